//! The structure of Theorem 1.1 of the paper, whose "yes" can be wrong.

use nearmatch_primitives::Symbol;

use super::color_coding::{ColorCoding, Plan};
use super::dictionary::Dictionary;
use super::far_words::Work;
use super::search::{Findings, Search};
use super::{ClosestStringEngine, ClosestStringOptions};
use crate::error::check_limit;
use crate::{Error, Result};

/// How a [`RandomizedClosestString`] colors the words.
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct Colorings {
    seed: u64,
    amount: Amount,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Amount {
    FailureProbability(f64),
    Count(usize),
}

impl Colorings {
    /// As many colorings as make a query wrong with at most this probability, which lies strictly
    /// between 0 and 1.
    pub fn for_failure_probability(seed: u64, failure_probability: f64) -> Self {
        Self {
            seed,
            amount: Amount::FailureProbability(failure_probability),
        }
    }

    /// Exactly `count` colorings, at least one. Each overlooks a given far word with probability
    /// below 2/3, and the proven number is far more than most inputs need.
    pub fn with_count(seed: u64, count: usize) -> Self {
        Self {
            seed,
            amount: Amount::Count(count),
        }
    }

    fn plan<S: Symbol>(self, dictionary: &Dictionary<S>, d: usize) -> Result<Plan> {
        let invalid = |name, value: String, expected: &str| {
            Err(Error::InvalidParameter {
                name,
                value,
                expected: expected.into(),
            })
        };
        match self.amount {
            Amount::FailureProbability(p) if p > 0.0 && p < 1.0 => Ok(Plan::new(dictionary, d, p)),
            Amount::FailureProbability(p) => {
                invalid("failure probability", p.to_string(), "above 0 and below 1")
            }
            Amount::Count(0) => invalid("number of colorings", "0".into(), "at least 1"),
            Amount::Count(count) => Ok(Plan {
                colorings: count,
                pair_colorings: count,
                ..Plan::new(dictionary, d, 0.5)
            }),
        }
    }
}

/// [`ClosestString`](crate::ClosestString) with far words found by color coding.
///
/// **"No center" is certain. A center can be wrong**, by being farther than `d` from some word. That
/// has at most the given failure probability `δ` in each query, if the updates do not depend on the
/// seed or on earlier answers and the seeded hash acts as a random function. Asking again gives the
/// same answer. The exact type is faster on every input measured; this one has the better bound.
///
/// There are `r` = O(d log(nL) + log(1/δ)) colorings. Each sorts the words into at most
/// `c` = min(n, 2^O(d²)) classes.
///
/// | operation | time |
/// | --- | --- |
/// | [`new`](Self::new) | O(rnL + rnd²) |
/// | [`set`](Self::set) | O(σ + rd²), amortized and expected |
/// | [`probably_has_center`](Self::probably_has_center) | the [engine](ClosestStringEngine)'s far-word queries, each O(rcd² + rσd) |
/// | [`probable_center`](Self::probable_center) | that, and O(L) to write it out |
/// | [`far_pair`](Self::far_pair) | O(c²d² log(1/δ)) |
///
/// ```
/// use nearmatch_dynamic::RandomizedClosestString;
///
/// let words = [b"AACGT".to_vec(), b"ATCGA".to_vec(), b"CTCGT".to_vec()];
/// let mut motif = RandomizedClosestString::new(&words, 1, 42, 1e-9)?;
/// assert_eq!(motif.probable_center()?, Some(b"ATCGT".to_vec()));
/// motif.set(2, 2, b'G')?;
/// assert_eq!(motif.probable_center()?, None);
/// # Ok::<(), nearmatch_dynamic::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct RandomizedClosestString<S = u8> {
    dictionary: Dictionary<S>,
    d: usize,
    options: ClosestStringOptions,
    colors: ColorCoding,
    findings: Findings<S>,
    /// The outcome of the search that left the `findings`, while it holds.
    answer: Option<bool>,
}

impl<S: Symbol> RandomizedClosestString<S> {
    /// Takes one or more words of equal length.
    ///
    /// # Errors
    ///
    /// Those of [`ClosestString::new`](crate::ClosestString::new), and
    /// [`InvalidParameter`](Error::InvalidParameter) unless `0 < failure_probability < 1`.
    pub fn new(words: &[Vec<S>], d: usize, seed: u64, failure_probability: f64) -> Result<Self> {
        let colorings = Colorings::for_failure_probability(seed, failure_probability);
        Self::with_options(words, d, colorings, ClosestStringOptions::default())
    }

    /// Like [`new`](Self::new), with a choice of colorings, search and limits.
    pub fn with_options(
        words: &[Vec<S>],
        d: usize,
        colorings: Colorings,
        options: ClosestStringOptions,
    ) -> Result<Self> {
        let dictionary = Dictionary::new(words, options.memory_limit)?;
        let d = d.min(dictionary.origin().len());
        let plan = colorings.plan(&dictionary, d)?;
        let needed = plan
            .bytes(words.len())
            .saturating_add(dictionary.memory_bytes() as u128);
        check_limit(
            "bytes for the colorings",
            needed,
            options.memory_limit as u128,
        )?;
        Ok(Self {
            colors: ColorCoding::new(&dictionary, d, plan, colorings.seed),
            findings: Findings::new(&dictionary),
            answer: None,
            dictionary,
            d,
            options,
        })
    }

    /// The search that the next query would run.
    pub fn engine(&self) -> ClosestStringEngine {
        self.options
            .engine
            .resolve(self.dictionary.alphabet_size(), self.d)
    }

    /// The number of independent colorings.
    pub fn coloring_count(&self) -> usize {
        self.colors.colorings()
    }

    /// A copy of a word as it is now.
    pub fn word(&self, word: usize) -> Result<Vec<S>> {
        self.dictionary.word(word)
    }

    /// Replaces one symbol of a word.
    ///
    /// # Errors
    ///
    /// [`OutOfRange`](Error::OutOfRange) if there is no such word or position.
    pub fn set(&mut self, word: usize, position: usize, symbol: S) -> Result<()> {
        if let Some(update) = self.dictionary.set(word, position, symbol)? {
            self.colors.apply(word, update);
            // A kept "yes" would carry its chance of error into later queries.
            self.answer = self
                .answer
                .filter(|&yes| !yes && !self.findings.conflict.contains(word));
        }
        Ok(())
    }

    /// Whether a center exists. `false` is certain.
    ///
    /// # Errors
    ///
    /// [`LimitExceeded`](Error::LimitExceeded) if the search runs out of work.
    pub fn probably_has_center(&mut self) -> Result<bool> {
        if self.answer.is_none() && self.dictionary.origin_is_good(self.d) {
            let work = &mut Work::new(self.options.work_limit);
            let search = Search::new(
                &self.dictionary,
                &self.colors,
                &mut self.findings,
                work,
                self.d,
            );
            self.answer = Some(search.run(self.options.engine)?);
        }
        Ok(self.answer == Some(true))
    }

    /// A word that is probably a center, or `None` if there is certainly none. Fails as
    /// [`probably_has_center`](Self::probably_has_center) does.
    pub fn probable_center(&mut self) -> Result<Option<Vec<S>>> {
        Ok(self.probably_has_center()?.then(|| {
            self.dictionary
                .spell(&Vec::from_iter(self.findings.candidate.deviations()))
        }))
    }

    /// The indices of two words that are certainly more than `2d` apart, and so rule out a center.
    /// `None` is wrong with at most the failure probability.
    ///
    /// # Errors
    ///
    /// [`LimitExceeded`](Error::LimitExceeded) if the query runs out of work.
    pub fn far_pair(&self) -> Result<Option<(usize, usize)>> {
        self.colors
            .far_pair(&mut Work::new(self.options.work_limit))
    }

    /// Changes the [work limit](ClosestStringOptions::work_limit) of later queries.
    pub fn set_work_limit(&mut self, work_limit: u64) {
        self.options.work_limit = work_limit;
    }

    /// The heap memory in use.
    pub fn memory_bytes(&self) -> usize {
        self.dictionary.memory_bytes() + self.colors.memory_bytes() + self.findings.memory_bytes()
    }
}
