//! A changing word and whether it belongs to a language.

use std::fmt;

use super::layers::{Algebra, Layers};
use super::monoid::{Element, IDENTITY};
use super::product_tree::{LEAF_LEN, ProductTree, multiply_leaf};
use super::{Compiled, Language};
use crate::{Error, Result, Symbol};

/// How a [`DynamicMembership`] keeps its answer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum MembershipEngine {
    /// The [`ProductTree`](Self::ProductTree), which is the faster and the smaller in every case of
    /// the `languages` benchmark.
    #[default]
    Auto,
    /// A balanced tree of products in the monoid, for every regular language.
    ProductTree,
    /// Layers of van Emde Boas sets, with O(log log n) updates (Theorem 4.5). A language that is
    /// not [aperiodic](Language::is_aperiodic) is an error.
    Layers,
}

impl MembershipEngine {
    /// Every engine.
    pub const ALL: &'static [Self] = &[Self::Auto, Self::ProductTree, Self::Layers];

    /// The engine's name, in kebab-case.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::ProductTree => "product-tree",
            Self::Layers => "layers",
        }
    }
}

impl fmt::Display for MembershipEngine {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

/// Whether a word belongs to a regular [`Language`], kept current under substitutions.
///
/// | operation | product tree | layers |
/// | --- | --- | --- |
/// | [`new`](Self::new) | O(n) | O(n log log n) |
/// | [`set`](Self::set) | O(log n) | O(h log log n) |
/// | [`is_member`](Self::is_member), [`end_state`](Self::end_state) | O(1) | O(1) |
/// | [`deciding_prefix`](Self::deciding_prefix) | O(log n) | O(n) |
/// | [`assignment`](Self::assignment) | O(n) for a fixed sentence | the same |
/// | memory beside the word | at most half a byte a symbol | about five bytes a symbol |
///
/// Here `h` is the length of the longest chain of ideals in the monoid, or log₂ n + 1 if that is
/// less. Answers are exact. Times are worst-case, except that beyond 2²⁴ symbols those of the layers
/// are expected and amortized like those of a [`VebSet`](nearmatch_primitives::VebSet).
///
/// ```
/// use nearmatch_dynamic::{DynamicMembership, Language};
///
/// let sentence = "exists x, y. x < y and G(x) and T(x + 1) and A(y) and G(y + 1)";
/// let language = Language::from_sentence(sentence, b"ACGT")?;
/// let mut word = DynamicMembership::new(&language, b"CGTCCACC")?;
/// assert!(!word.is_member());
/// word.set(6, b'G')?;
/// assert!(word.is_member());
/// assert_eq!(word.assignment(), Some(vec![("x", 1), ("y", 5)]));
/// assert_eq!(word.deciding_prefix(), Some(7));
/// # Ok::<(), nearmatch_dynamic::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct DynamicMembership<S> {
    language: Language,
    word: Vec<S>,
    products: Products,
}

#[derive(Clone, Debug)]
enum Products {
    Tree(ProductTree),
    Layers(Layers),
}

impl Compiled {
    fn algebra(&self) -> Result<Algebra<'_>> {
        let ideals = self.monoid.ideals().ok_or(Error::Unsupported {
            engine: MembershipEngine::Layers.name(),
            reason: "the language is not aperiodic",
        })?;
        Ok(Algebra {
            monoid: &self.monoid,
            ideals,
        })
    }

    /// The elements of a word whose symbols have been checked.
    #[inline]
    fn elements<S: Symbol>(&self, word: &[S]) -> impl Iterator<Item = Element> {
        self.dfa
            .alphabet
            .classes(word)
            .map(|class| self.monoid.generator(class))
    }

    #[inline]
    fn leaf_product<S: Symbol>(&self, letters: &[S]) -> Element {
        let mut elements = [IDENTITY; LEAF_LEN];
        for (slot, element) in elements.iter_mut().zip(self.elements(letters)) {
            *slot = element;
        }
        multiply_leaf(&self.monoid, elements)
    }
}

impl<S: Symbol> DynamicMembership<S> {
    /// Copies `word`.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidParameter`] for a symbol outside the language's alphabet.
    pub fn new(language: &Language, word: &[S]) -> Result<Self> {
        Self::with_engine(language, word, MembershipEngine::Auto)
    }

    /// Like [`new`](Self::new), with a forced engine.
    ///
    /// # Errors
    ///
    /// Those of [`new`](Self::new), and [`Error::Unsupported`] if the engine cannot handle the
    /// language.
    pub fn with_engine(language: &Language, word: &[S], engine: MembershipEngine) -> Result<Self> {
        let compiled = &*language.0;
        for &symbol in word {
            compiled.dfa.alphabet.class(symbol)?;
        }
        let products = match engine {
            MembershipEngine::Auto | MembershipEngine::ProductTree => {
                let leaves = Vec::from_iter(
                    word.chunks(LEAF_LEN)
                        .map(|leaf| compiled.leaf_product(leaf)),
                );
                Products::Tree(ProductTree::new(&compiled.monoid, &leaves))
            }
            MembershipEngine::Layers => Products::Layers(Layers::new(
                compiled.algebra()?,
                compiled.elements(word).collect(),
            )?),
        };
        Ok(Self {
            language: language.clone(),
            word: word.to_vec(),
            products,
        })
    }

    /// The language.
    pub fn language(&self) -> &Language {
        &self.language
    }

    /// The current word.
    pub fn word(&self) -> &[S] {
        &self.word
    }

    /// The engine in use, which is never `Auto`.
    pub fn engine(&self) -> MembershipEngine {
        match self.products {
            Products::Tree(_) => MembershipEngine::ProductTree,
            Products::Layers(_) => MembershipEngine::Layers,
        }
    }

    /// Writes `symbol` at `position`.
    ///
    /// # Errors
    ///
    /// [`Error::OutOfRange`] if the position is not in the word; [`Error::InvalidParameter`] if the
    /// symbol is not in the alphabet.
    pub fn set(&mut self, position: usize, symbol: S) -> Result<()> {
        let (compiled, len) = (&*self.language.0, self.word.len());
        if position >= len {
            return Err(Error::OutOfRange {
                what: "position",
                value: position,
                limit: len,
            });
        }
        let element = compiled
            .monoid
            .generator(compiled.dfa.alphabet.class(symbol)?);
        self.word[position] = symbol;
        match &mut self.products {
            Products::Tree(tree) => {
                let leaf = position / LEAF_LEN;
                let letters = &self.word[leaf * LEAF_LEN..len.min((leaf + 1) * LEAF_LEN)];
                tree.set_leaf(&compiled.monoid, leaf, compiled.leaf_product(letters));
                Ok(())
            }
            Products::Layers(layers) => layers.set(compiled.algebra()?, position, element),
        }
    }

    /// Whether the word belongs to the language.
    pub fn is_member(&self) -> bool {
        self.language.dfa().is_accepting(self.end_state())
    }

    /// The state in which the word leaves the [minimal automaton](Language::dfa).
    pub fn end_state(&self) -> usize {
        self.language.0.monoid.end_state(self.product()) as usize
    }

    pub(super) fn product(&self) -> Element {
        match &self.products {
            Products::Tree(tree) => tree.product(),
            Products::Layers(layers) => layers.product(),
        }
    }

    /// A witness for either answer: the length of the shortest prefix after which no continuation
    /// could change it. For a language of words that contain or avoid something, this is where its
    /// first occurrence ends. There is none if a longer word could still get the other answer.
    pub fn deciding_prefix(&self) -> Option<usize> {
        let Compiled {
            dfa, monoid, sinks, ..
        } = &*self.language.0;
        if !sinks[self.end_state()] {
            return None;
        }
        let (leaf, before) = match &self.products {
            Products::Tree(tree) => {
                tree.descend(monoid, |prefix| sinks[monoid.end_state(prefix) as usize])
            }
            Products::Layers(_) => (0, IDENTITY),
        };
        let mut state = monoid.end_state(before);
        let undecided = dfa
            .alphabet
            .classes(&self.word[leaf * LEAF_LEN..])
            .take_while(|&class| {
                let next = dfa.table.step(state, class);
                !sinks[std::mem::replace(&mut state, next) as usize]
            });
        Some(leaf * LEAF_LEN + undecided.count())
    }

    /// A witness for a language given by a sentence: positions for the variables that it starts by
    /// quantifying, in their order.
    ///
    /// If the sentence is `exists x, y. …` and the word is a member, they make the rest true. If it
    /// is `forall x, y. …` and the word is not, they make the rest false. A leading `not` swaps the
    /// two answers. In all other cases there is no assignment. Of several, the lexicographically
    /// least is returned.
    pub fn assignment(&self) -> Option<Vec<(&str, usize)>> {
        self.language
            .0
            .variables
            .as_ref()?
            .assign(&self.word, self.is_member())
    }

    /// The heap memory in use, with the copy of the word but without the shared [`Language`].
    pub fn memory_bytes(&self) -> usize {
        let products = match &self.products {
            Products::Tree(tree) => tree.memory_bytes(),
            Products::Layers(layers) => layers.memory_bytes(),
        };
        size_of_val(&self.word[..]) + products
    }
}
