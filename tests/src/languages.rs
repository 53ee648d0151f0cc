//! Disjoint factors, automata and first-order sentences by their definitions, and the sentences of Lemmas 4.6
//! and 4.8 in Olkowski et al., "Dynamic Data Structures for Parameterized String Problems".

use std::collections::BTreeSet;
use std::fmt;
use std::ops::Range;

use rand::{Rng, RngExt};

use crate::generate::{all_strings, letter as pick};

/// Whether `word` has disjoint factors for the letters `0..k`, by trying every order.
pub fn has_disjoint_factors(word: &[u8], k: usize) -> bool {
    fn search(word: &[u8], missing: &[u8]) -> bool {
        missing.is_empty()
            || missing.iter().any(|&letter| {
                let second = (0..word.len()).filter(|&at| word[at] == letter).nth(1);
                second.is_some_and(|at| search(&word[at + 1..], &without(missing, letter)))
            })
    }
    search(word, &Vec::from_iter(0..k as u8))
}

fn without(letters: &[u8], unwanted: u8) -> Vec<u8> {
    letters
        .iter()
        .copied()
        .filter(|&letter| letter != unwanted)
        .collect()
}

/// Panics unless `factors` are disjoint factors of `word` for the letters `0..k`, in that order.
pub fn assert_factors(word: &[u8], k: usize, factors: &[Range<usize>]) {
    assert_eq!(factors.len(), k);
    for (letter, factor) in factors.iter().enumerate() {
        assert!(factor.len() >= 2, "{factors:?}");
        assert_eq!(
            [word[factor.start], word[factor.end - 1]],
            [letter as u8; 2]
        );
        let apart = |other: &Range<usize>| other.end <= factor.start || factor.end <= other.start;
        assert!(factors[..letter].iter().all(apart), "{factors:?}");
    }
}

/// Lemma 4.6: a sentence that holds for the words over `0..k` that have disjoint factors.
pub fn disjoint_factors_sentence(k: usize) -> String {
    fn orders(index: usize, missing: &[u8]) -> Vec<String> {
        if missing.is_empty() {
            return vec!["true".to_owned()];
        }
        let starting_with = |&letter: &u8| {
            let rests = orders(index + 1, &without(missing, letter)).into_iter();
            rests.map(move |rest| format!("{letter}(x{index}) & {letter}(y{index}) & {rest}"))
        };
        missing.iter().flat_map(starting_with).collect()
    }
    let variables = Vec::from_iter((0..k).flat_map(|i| [format!("x{i}"), format!("y{i}")]));
    let (list, chain) = (variables.join(", "), variables.join(" < "));
    let cases = orders(0, &Vec::from_iter(0..k as u8)).into_iter();
    Vec::from_iter(cases.map(|case| format!("(exists {list}. {chain} & {case})"))).join(" | ")
}

/// The word `left ⊗ right` over pairs of letters from `0..=sigma`, where `sigma` is the padding.
pub fn zip_words(left: &[u8], right: &[u8], sigma: u8) -> Vec<u8> {
    let padded = |word: &[u8], at: usize| word.get(at).copied().unwrap_or(sigma);
    (0..left.len().max(right.len()))
        .map(|at| padded(left, at) * (sigma + 1) + padded(right, at))
        .collect()
}

/// Lemma 4.8: a sentence that holds for [`zip_words`] of two words within edit distance `k`.
///
/// Like the paper's, it guesses where the next edit is and compares the stretch before it at a
/// fixed shift. It also covers insertions after the end of the left word.
pub fn edit_distance_sentence(k: usize, sigma: u8) -> String {
    /// From the first `y` with `begun`, the left word is within `edits` of the right one read
    /// `shift` places later.
    fn rest(begun: &dyn Fn(&str) -> String, shift: isize, edits: usize, sigma: u8) -> String {
        let any_of = |pairs: &mut dyn Iterator<Item = u8>, at: &str| {
            format!(
                "({})",
                Vec::from_iter(pairs.map(|pair| format!("{pair}({at})"))).join(" | ")
            )
        };
        let left =
            |letter, at: &str| any_of(&mut (0..=sigma).map(|b| letter * (sigma + 1) + b), at);
        let right =
            |letter, at: &str| any_of(&mut (0..=sigma).map(|a| a * (sigma + 1) + letter), at);
        let (shifted, leftover) = (
            format!("y{shift:+}"),
            format!("last{:+}", shift + edits as isize + 1),
        );
        let same = (0..sigma)
            .map(|letter| format!("({} <-> {})", left(letter, "y"), right(letter, &shifted)));
        let same = Vec::from_iter(same).join(" & ");
        let ended =
            Vec::from_iter((0..sigma).map(|letter| format!("!{}", right(letter, &leftover))));
        let unedited = format!(
            "(forall y. {} -> {same}) & {}",
            begun("y"),
            ended.join(" & ")
        );
        if edits == 0 {
            return unedited;
        }
        let z = format!("z{edits}");
        let after = |at: &str| format!("{z} < {at}");
        let substitution = rest(&after, shift, edits - 1, sigma);
        let deletion = rest(&after, shift - 1, edits - 1, sigma);
        let insertion = rest(&|at| format!("{z} <= {at}"), shift + 1, edits - 1, sigma);
        format!(
            "{unedited} | (exists {z}. {} & (forall y. {} & y < {z} -> {same}) \
             & ({substitution} | {deletion} | {insertion}))",
            begun(&z),
            begun("y"),
        )
    }
    rest(&|_| "true".to_owned(), 0, k, sigma)
}

/// A position in a [`Formula`]: a base and an offset.
#[derive(Clone, Copy, Debug)]
pub enum Term {
    /// The variable bound by the quantifier at this depth.
    Variable(usize, isize),
    /// The first position.
    First(isize),
    /// The last position.
    Last(isize),
}

/// A first-order formula over positions. `Display` writes it in the syntax of sentences.
#[derive(Clone, Debug)]
pub enum Formula {
    /// A position holds a letter.
    Letter(char, Term),
    /// Two positions are related by `<`, `<=`, `=`, `!=`, `>=` or `>`.
    Compare(Term, &'static str, Term),
    /// A negation.
    Not(Box<Formula>),
    /// Two formulas joined by `and`, `or`, `->` or `<->`.
    Join(Box<Formula>, &'static str, Box<Formula>),
    /// `exists` or `forall`, and the depth that names its variable.
    Quantify(&'static str, usize, Box<Formula>),
}

impl Term {
    fn random(rng: &mut impl Rng, bound: usize) -> Self {
        let offset = pick(rng, &[0, 0, 0, 0, 1, -1, 2]);
        match rng.random_range(0..6 * bound + 2) {
            0 => Self::First(offset),
            1 => Self::Last(offset),
            choice => Self::Variable(choice % bound, offset),
        }
    }

    fn position(self, len: usize, values: &[usize]) -> Option<usize> {
        let position = match self {
            Self::Variable(depth, offset) => values[depth].checked_add_signed(offset),
            Self::First(offset) => 0usize.checked_add_signed(offset),
            Self::Last(offset) => len.checked_sub(1)?.checked_add_signed(offset),
        };
        position.filter(|&position| position < len)
    }
}

impl Formula {
    /// A formula over `a` and `b` of at most `depth` levels, inside `bound` quantifiers.
    pub fn random(rng: &mut impl Rng, bound: usize, depth: usize) -> Self {
        let choice = if depth == 0 {
            rng.random_range(0..2)
        } else {
            rng.random_range(1..8 + 8 / (bound * bound + 1))
        };
        let inner = |rng: &mut _, bound| Box::new(Self::random(rng, bound, depth - 1));
        match choice {
            0 => Self::Compare(
                Term::random(rng, bound),
                pick(rng, &["<", "<=", "=", "!=", ">=", ">"]),
                Term::random(rng, bound),
            ),
            1 => Self::Letter(pick(rng, &['a', 'b']), Term::random(rng, bound)),
            2 => Self::Not(inner(rng, bound)),
            3..=6 => Self::Join(
                inner(rng, bound),
                pick(rng, &["and", "and", "or", "->", "<->"]),
                inner(rng, bound),
            ),
            _ => Self::Quantify(
                pick(rng, &["exists", "forall"]),
                bound,
                inner(rng, bound + 1),
            ),
        }
    }

    /// Whether the formula holds in `word`, with `values` for its free variables, outermost first.
    pub fn holds(&self, word: &[u8], values: &[usize]) -> bool {
        let position = |term: &Term| term.position(word.len(), values);
        match self {
            Self::Letter(letter, term) => {
                position(term).is_some_and(|at| word[at] == *letter as u8)
            }
            Self::Compare(left, relation, right) => position(left)
                .zip(position(right))
                .is_some_and(|(left, right)| match *relation {
                    "<" => left < right,
                    "<=" => left <= right,
                    "=" => left == right,
                    "!=" => left != right,
                    ">=" => left >= right,
                    _ => left > right,
                }),
            Self::Not(inner) => !inner.holds(word, values),
            Self::Join(left, connective, right) => {
                let (left, right) = (left.holds(word, values), right.holds(word, values));
                match *connective {
                    "and" => left && right,
                    "or" => left || right,
                    "->" => !left || right,
                    _ => left == right,
                }
            }
            Self::Quantify(quantifier, _, body) => {
                let mut cases =
                    (0..word.len()).map(|at| body.holds(word, &[values, &[at]].concat()));
                if *quantifier == "exists" {
                    cases.any(|holds| holds)
                } else {
                    cases.all(|holds| holds)
                }
            }
        }
    }
}

impl fmt::Display for Term {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Variable(depth, offset) => write!(formatter, "x{depth}{offset:+}"),
            Self::First(offset) => write!(formatter, "first{offset:+}"),
            Self::Last(offset) => write!(formatter, "last{offset:+}"),
        }
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Letter(letter, term) => write!(formatter, "{letter}({term})"),
            Self::Compare(left, relation, right) => write!(formatter, "{left} {relation} {right}"),
            Self::Not(inner) => write!(formatter, "not {inner}"),
            Self::Join(left, connective, right) => {
                write!(formatter, "({left} {connective} {right})")
            }
            Self::Quantify(quantifier, depth, body) => {
                write!(formatter, "({quantifier} x{depth}. {body})")
            }
        }
    }
}

/// A deterministic automaton over the letters `0..4`.
#[derive(Clone, Debug)]
pub struct Automaton {
    /// For each state, its successor on each letter.
    pub transitions: Vec<[usize; 4]>,
    /// The first state.
    pub start: usize,
    /// The accepting states.
    pub accepting: Vec<usize>,
}

/// An automaton on which letter 0 does nothing. If it is `monotone`, every letter keeps the order
/// of the states and moves them little, which makes its monoid aperiodic and deep.
pub fn random_automaton(rng: &mut impl Rng, states: usize, monotone: bool) -> Automaton {
    let reach = if monotone { 1 } else { states };
    let maps: [Vec<usize>; 3] = std::array::from_fn(|_| {
        let near = |state: usize| state.saturating_sub(reach)..states.min(state + reach + 1);
        let mut map = Vec::from_iter((0..states).map(|state| rng.random_range(near(state))));
        if monotone {
            map.sort_unstable();
        }
        map
    });
    Automaton {
        transitions: (0..states)
            .map(|q| [q, maps[0][q], maps[1][q], maps[2][q]])
            .collect(),
        start: rng.random_range(0..states),
        accepting: (0..states).filter(|_| rng.random()).collect(),
    }
}

impl Automaton {
    fn run(&self, state: usize, word: &[u8]) -> usize {
        word.iter().fold(state, |state, &letter| {
            self.transitions[state][usize::from(letter)]
        })
    }

    /// Whether the automaton accepts `word`.
    pub fn accepts(&self, word: &[u8]) -> bool {
        self.accepting.contains(&self.run(self.start, word))
    }

    /// The reachable states, merged when no word shorter than their number tells them apart.
    pub fn minimal(&self) -> Self {
        let lengths = 0..self.transitions.len() as u32;
        let words = Vec::from_iter(lengths.flat_map(|len| all_strings(&[0, 1, 2, 3], len)));
        let verdicts = |state| {
            Vec::from_iter(
                words
                    .iter()
                    .map(|word| self.accepting.contains(&self.run(state, word))),
            )
        };
        let behaviours = Vec::from_iter((0..self.transitions.len()).map(verdicts));
        let mut kept = Vec::from_iter(words.iter().map(|word| self.run(self.start, word)));
        kept.sort_by_key(|&state| &behaviours[state]);
        kept.dedup_by_key(|state| &behaviours[*state]);
        let rename =
            |state: usize| kept.partition_point(|&other| behaviours[other] < behaviours[state]);
        Self {
            transitions: kept
                .iter()
                .map(|&state| self.transitions[state].map(rename))
                .collect(),
            start: rename(self.start),
            accepting: (0..kept.len())
                .filter(|&state| self.accepting.contains(&kept[state]))
                .collect(),
        }
    }

    fn append(&self, map: &[usize], letter: u8) -> Vec<usize> {
        map.iter()
            .map(|&state| self.run(state, &[letter]))
            .collect()
    }

    /// The maps from states to states that words give.
    pub fn monoid(&self) -> BTreeSet<Vec<usize>> {
        let (mut maps, mut open) = (
            BTreeSet::new(),
            vec![Vec::from_iter(0..self.transitions.len())],
        );
        while let Some(map) = open.pop() {
            if maps.insert(map.clone()) {
                open.extend((0..4).map(|letter| self.append(&map, letter)));
            }
        }
        maps
    }

    /// Whether repeating `map` brings every state to rest, and not round a cycle.
    pub fn settles(map: &[usize]) -> bool {
        let eventually = |state| map.iter().fold(state, |state: usize, _| map[state]);
        (0..map.len())
            .map(eventually)
            .all(|state| map[state] == state)
    }

    /// A word without letter 0 that seldom merges states it could keep apart.
    pub fn gentle_walk(&self, rng: &mut impl Rng, len: usize) -> Vec<u8> {
        let mut map = Vec::from_iter(0..self.transitions.len());
        let mut step = || {
            let tries: [u8; 6] = std::array::from_fn(|_| rng.random_range(1..4));
            let rank = |&letter: &u8| BTreeSet::from_iter(self.append(&map, letter)).len();
            let letter = tries.into_iter().max_by_key(rank).unwrap_or(1);
            map = self.append(&map, letter);
            letter
        };
        (0..len).map(|_| step()).collect()
    }
}
