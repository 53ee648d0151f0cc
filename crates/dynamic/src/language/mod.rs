//! Membership in a regular language under substitutions: Theorems 1.2 and 4.3 to 4.5 of Olkowski,
//! Pilipczuk, Rychlicki, Węgrzycki and Zych-Pawlewicz, "Dynamic Data Structures for Parameterized
//! String Problems".
//!
//! A sentence, a regular expression or an automaton becomes a minimal automaton, and that becomes
//! its monoid of state maps. A word is a member according to the product of its letters, which an
//! engine keeps current.
//!
//! Departure: the paper cites a Krohn–Rhodes recursion for aperiodic monoids. The layers used here
//! give the same O(log log n) with a factor of only the height of the monoid.

mod alphabet;
mod dfa;
mod layers;
mod limits;
mod membership;
mod minimize;
mod monoid;
mod product_tree;
#[cfg(feature = "regex")]
mod regex;
mod sentence;
mod table;
#[cfg(test)]
mod tests;

use std::fmt;
use std::sync::Arc;

use crate::{Result, Symbol};
pub use dfa::Dfa;
use limits::Budget;
pub use limits::LanguageOptions;
pub use membership::{DynamicMembership, MembershipEngine};
use monoid::Monoid;
use sentence::LeadingVariables;

/// A regular language, compiled for [`DynamicMembership`]: its minimal automaton and its syntactic
/// monoid. Clones share them.
///
/// A short description can have an enormous automaton or monoid, so compiling stops with
/// [`Error::LimitExceeded`](crate::Error::LimitExceeded) at the limits in [`LanguageOptions`].
///
/// ```
/// use nearmatch_dynamic::Language;
///
/// let language = Language::from_sentence("forall x. a(x) -> b(x + 1)", b"abc")?;
/// assert!(language.dfa().accepts(b"cabb")? && !language.dfa().accepts(b"aba")?);
/// assert_eq!(language.dfa().state_count(), 3);
/// assert!(language.is_aperiodic());
/// # Ok::<(), nearmatch_dynamic::Error>(())
/// ```
#[derive(Clone)]
pub struct Language(Arc<Compiled>);

struct Compiled {
    dfa: Dfa,
    monoid: Monoid,
    /// For each state, whether the answer is settled once it is reached.
    sinks: Vec<bool>,
    variables: Option<LeadingVariables>,
}

impl Language {
    /// The words over `alphabet` that satisfy a first-order sentence about their positions.
    ///
    /// | syntax | meaning |
    /// | --- | --- |
    /// | `x`, `first`, `last`, each optionally with `+ 3` or `- 3` | a position |
    /// | `a(x)`, `'#'(x)`, `35(x)` | the position holds this ASCII letter, character or value |
    /// | `x < y`, `<=`, `=`, `!=`, `>=`, `>`; chains such as `x < y <= z` | order of positions |
    /// | `true`, `false`, `( … )` | constants and grouping |
    /// | `not`, `and`, `or`, `->`, `<->` | connectives, from the tightest to the loosest |
    /// | `exists x, y. …`, `forall x. …` | quantifiers, which reach as far right as they can |
    ///
    /// `!`, `&`, `|` and `∃ ∀ ¬ ∧ ∨ → ↔ ≤ ≥ ≠` are accepted too, and `->` groups to the right. A test
    /// or comparison is false if one of its positions lies outside the word, so `x + 1 != y` is not
    /// the same as `not x + 1 = y`. Parentheses, negations, arrows and variables may nest 200 deep.
    ///
    /// # Errors
    ///
    /// [`Error::Syntax`](crate::Error::Syntax) for a malformed sentence, an unbound variable or a
    /// letter outside the alphabet; [`Error::InvalidParameter`](crate::Error::InvalidParameter) if
    /// the alphabet is empty or repeats a symbol;
    /// [`Error::LimitExceeded`](crate::Error::LimitExceeded) at a limit.
    pub fn from_sentence<S: Symbol>(sentence: &str, alphabet: &[S]) -> Result<Self> {
        Self::from_sentence_with_options(sentence, alphabet, LanguageOptions::default())
    }

    /// Like [`from_sentence`](Self::from_sentence), with other limits.
    ///
    /// # Errors
    ///
    /// The same.
    pub fn from_sentence_with_options<S: Symbol>(
        sentence: &str,
        alphabet: &[S],
        options: LanguageOptions,
    ) -> Result<Self> {
        let mut budget = Budget::new(options);
        let (dfa, variables) =
            sentence::compile(sentence, &alphabet::values(alphabet), &mut budget)?;
        Self::compile(&dfa, variables, budget)
    }

    /// The strings of bytes that match `pattern` from their first byte to their last.
    ///
    /// The syntax is that of the `regex` crate, except that Unicode mode is off until `(?u)` and
    /// that `.` matches every byte. To ask whether a word contains a match, write `.*(…).*`. This
    /// needs the `regex` feature.
    ///
    /// # Errors
    ///
    /// [`Error::Syntax`](crate::Error::Syntax) for a malformed pattern or a Unicode word boundary;
    /// [`Error::LimitExceeded`](crate::Error::LimitExceeded) at a limit.
    #[cfg(feature = "regex")]
    pub fn from_regex(pattern: &str) -> Result<Self> {
        Self::from_regex_with_options(pattern, LanguageOptions::default())
    }

    /// Like [`from_regex`](Self::from_regex), with other limits.
    ///
    /// # Errors
    ///
    /// The same.
    #[cfg(feature = "regex")]
    pub fn from_regex_with_options(pattern: &str, options: LanguageOptions) -> Result<Self> {
        let mut budget = Budget::new(options);
        Self::compile(&regex::compile(pattern, &mut budget)?, None, budget)
    }

    /// The words that `dfa` accepts.
    ///
    /// # Errors
    ///
    /// [`Error::LimitExceeded`](crate::Error::LimitExceeded) at a limit.
    pub fn from_dfa(dfa: &Dfa) -> Result<Self> {
        Self::from_dfa_with_options(dfa, LanguageOptions::default())
    }

    /// Like [`from_dfa`](Self::from_dfa), with other limits.
    ///
    /// # Errors
    ///
    /// The same.
    pub fn from_dfa_with_options(dfa: &Dfa, options: LanguageOptions) -> Result<Self> {
        Self::compile(dfa, None, Budget::new(options))
    }

    fn compile(dfa: &Dfa, variables: Option<LeadingVariables>, mut budget: Budget) -> Result<Self> {
        let dfa = dfa.minimized(&mut budget)?;
        let monoid = Monoid::new(&dfa.table, &mut budget)?;
        let sinks = dfa.table.sinks();
        Ok(Self(Arc::new(Compiled {
            dfa,
            monoid,
            sinks,
            variables,
        })))
    }

    /// The minimal automaton, which starts in state 0. Two languages over one alphabet are equal
    /// exactly when these are.
    pub fn dfa(&self) -> &Dfa {
        &self.0.dfa
    }

    /// The number of elements of the syntactic monoid, with its identity.
    pub fn monoid_size(&self) -> usize {
        self.0.monoid.size()
    }

    /// Whether the monoid contains no group but the trivial one. By the theorem of Schützenberger,
    /// McNaughton and Papert, that is so exactly when a first-order sentence defines the language.
    pub fn is_aperiodic(&self) -> bool {
        self.0.monoid.ideals().is_some()
    }

    /// The heap memory in use, which clones share.
    pub fn memory_bytes(&self) -> usize {
        let Compiled {
            dfa,
            monoid,
            sinks,
            variables,
        } = &*self.0;
        size_of::<Compiled>()
            + dfa.memory_bytes()
            + monoid.memory_bytes()
            + sinks.len()
            + variables.as_ref().map_or(0, LeadingVariables::memory_bytes)
    }
}

impl fmt::Debug for Language {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Language")
            .field("state_count", &self.dfa().state_count())
            .field("monoid_size", &self.monoid_size())
            .field("is_aperiodic", &self.is_aperiodic())
            .finish_non_exhaustive()
    }
}
