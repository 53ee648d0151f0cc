//! The exact structure, which keeps its last answer for as long as the proof of it stands.

use nearmatch_primitives::Symbol;

use super::deviations::Deviations;
use super::dictionary::{Dictionary, Replacement};
use super::far_words::{Exact, FarWords, Wanted, Work};
use super::search::{Findings, Search};
use super::word_set::WordSet;
use super::{ClosestStringEngine, ClosestStringOptions};
use crate::Result;

/// Keeps `n` words of length `L` under substitutions, and finds a *center*: a word within Hamming
/// distance `d` of them all.
///
/// The problem is NP-hard, so a query has a [work limit](ClosestStringOptions::work_limit). Running
/// out is an error and never a "no". `σ` is the most symbols at one position of the words.
///
/// | operation | time |
/// | --- | --- |
/// | [`new`](Self::new) | O(nL), and sorting the symbols that differ from the majority |
/// | [`set`](Self::set) | O(σ), amortized and expected |
/// | [`has_center`](Self::has_center), while the last center or conflict stands | O(σd) for each word changed since |
/// | [`has_center`](Self::has_center) otherwise | the [engine](ClosestStringEngine)'s far-word queries, each O(nσd) at worst |
/// | [`center`](Self::center) | that, and O(L) to write it out |
///
/// Words are stored as their differences from a majority word, so similar words take O(L + nσd)
/// memory. [`RandomizedClosestString`](crate::RandomizedClosestString) has the paper's far-word
/// query, whose bound does not grow linearly with `n`.
///
/// ```
/// use nearmatch_dynamic::ClosestString;
///
/// let words = [b"AACGT".to_vec(), b"ATCGA".to_vec(), b"CTCGT".to_vec()];
/// let mut motif = ClosestString::new(&words, 1)?;
/// assert_eq!(motif.center()?, Some(b"ATCGT".to_vec()));
///
/// motif.set(2, 2, b'G')?;
/// assert_eq!(motif.center()?, None);
/// assert!(motif.conflicting_words()?.unwrap().contains(&2));
/// # Ok::<(), nearmatch_dynamic::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct ClosestString<S = u8> {
    dictionary: Dictionary<S>,
    d: usize,
    options: ClosestStringOptions,
    /// The center found last. It is within `d` of all words but perhaps the `suspects`.
    center: Option<Deviations<S>>,
    suspects: WordSet,
    findings: Findings<S>,
    /// Whether the last search failed, and none of the words it met has changed since.
    conflict_stands: bool,
}

impl<S: Symbol> ClosestString<S> {
    /// Takes one or more words of equal length.
    ///
    /// # Errors
    ///
    /// [`InvalidParameter`](crate::Error::InvalidParameter) if there is no word or the lengths
    /// differ, and [`LimitExceeded`](crate::Error::LimitExceeded) over the memory limit.
    pub fn new(words: &[Vec<S>], d: usize) -> Result<Self> {
        Self::with_options(words, d, ClosestStringOptions::default())
    }

    /// Like [`new`](Self::new), with the search forced.
    pub fn with_engine(words: &[Vec<S>], d: usize, engine: ClosestStringEngine) -> Result<Self> {
        Self::with_options(words, d, ClosestStringOptions::default().engine(engine))
    }

    /// Like [`new`](Self::new), with other settings.
    pub fn with_options(words: &[Vec<S>], d: usize, options: ClosestStringOptions) -> Result<Self> {
        let dictionary = Dictionary::new(words, options.memory_limit)?;
        Ok(Self {
            d: d.min(dictionary.origin().len()),
            options,
            center: None,
            suspects: WordSet::new(words.len()),
            findings: Findings::new(&dictionary),
            conflict_stands: false,
            dictionary,
        })
    }

    /// The search that the next query would run.
    pub fn engine(&self) -> ClosestStringEngine {
        self.options
            .engine
            .resolve(self.dictionary.alphabet_size(), self.d)
    }

    /// The number of words.
    pub fn word_count(&self) -> usize {
        self.dictionary.word_count()
    }

    /// The length of each word.
    pub fn word_len(&self) -> usize {
        self.dictionary.origin().len()
    }

    /// A copy of a word as it is now.
    pub fn word(&self, word: usize) -> Result<Vec<S>> {
        self.dictionary.word(word)
    }

    /// The *origin word*: an approximate center that takes no search. If a center exists, every word
    /// is within `4σd` of the origin.
    pub fn origin(&self) -> &[S] {
        self.dictionary.origin()
    }

    /// Replaces one symbol of a word.
    ///
    /// # Errors
    ///
    /// [`OutOfRange`](crate::Error::OutOfRange) if there is no such word or position.
    pub fn set(&mut self, word: usize, position: usize, symbol: S) -> Result<()> {
        let Some(update) = self.dictionary.set(word, position, symbol)? else {
            return Ok(());
        };
        self.conflict_stands &= !self.findings.conflict.contains(word);
        if let Some(center) = &mut self.center {
            self.suspects.insert(word);
            if let Some(Replacement { position, old, new }) = update.origin {
                let symbol = center.get(position).unwrap_or(old);
                center.set(position, (symbol != new).then_some(symbol));
            }
        }
        Ok(())
    }

    /// Whether a center exists.
    ///
    /// # Errors
    ///
    /// [`LimitExceeded`](crate::Error::LimitExceeded) if the search runs out of work. The structure
    /// stays usable, also after [`set_work_limit`](Self::set_work_limit).
    pub fn has_center(&mut self) -> Result<bool> {
        if self.conflict_stands {
            #[cfg(test)]
            nearmatch_tests::tally::add("conflicts kept", 1);
            return Ok(false);
        }
        if !self.dictionary.origin_is_good(self.d) {
            #[cfg(test)]
            nearmatch_tests::tally::add("bad origins", 1);
            return Ok(false);
        }
        if self.options.engine == ClosestStringEngine::Auto && self.dictionary.radius() <= self.d {
            self.findings.candidate.load(&[]);
        } else if self.center_stands() {
            #[cfg(test)]
            nearmatch_tests::tally::add("centers kept", 1);
            return Ok(true);
        } else {
            let work = &mut Work::new(self.options.work_limit);
            let search = Search::new(&self.dictionary, &Exact, &mut self.findings, work, self.d);
            if !search.run(self.options.engine)? {
                self.conflict_stands = true;
                return Ok(false);
            }
        }
        self.center = Some(Deviations::new(
            self.findings.candidate.deviations().collect(),
        ));
        self.suspects.clear();
        Ok(true)
    }

    /// A center, if one exists. Fails as [`has_center`](Self::has_center) does.
    pub fn center(&mut self) -> Result<Option<Vec<S>>> {
        let exists = self.has_center()?;
        let center = self.center.as_ref().filter(|_| exists);
        Ok(center.map(|center| self.dictionary.spell(center.entries())))
    }

    /// If no center exists, the indices of words that have none even without the others, ascending.
    /// They are often few, but not always the fewest. Fails as [`has_center`](Self::has_center) does.
    pub fn conflicting_words(&mut self) -> Result<Option<Vec<usize>>> {
        if self.has_center()? {
            return Ok(None);
        }
        if !self.conflict_stands {
            // The origin is not good, so some word is more than 2d from the outlier.
            let (
                outlier,
                Findings {
                    candidate,
                    conflict,
                },
            ) = (self.dictionary.outlier(), &mut self.findings);
            candidate.load(self.dictionary.deviations(outlier).entries());
            let wanted = Wanted {
                above: 2 * self.d,
                enough: 2 * self.d,
            };
            let far = Exact.find(
                &self.dictionary,
                candidate,
                wanted,
                &mut Work::new(u64::MAX),
            )?;
            conflict.clear();
            conflict.insert(outlier);
            far.inspect(|far| conflict.insert(far.word));
            self.conflict_stands = true;
        }
        let mut words = self.findings.conflict.members().to_vec();
        words.sort_unstable();
        Ok(Some(words))
    }

    /// Changes the [work limit](ClosestStringOptions::work_limit) of later queries.
    pub fn set_work_limit(&mut self, work_limit: u64) {
        self.options.work_limit = work_limit;
    }

    /// The heap memory in use.
    pub fn memory_bytes(&self) -> usize {
        self.dictionary.memory_bytes()
            + self.center.as_ref().map_or(0, Deviations::memory_bytes)
            + self.suspects.memory_bytes()
            + self.findings.memory_bytes()
    }

    /// Clears the suspects that the last center still serves, up to the first that it does not.
    fn center_stands(&mut self) -> bool {
        let Some(center) = &self.center else {
            return false;
        };
        let candidate = &mut self.findings.candidate;
        candidate.load(center.entries());
        while let Some(&word) = self.suspects.members().last() {
            if candidate.distance(self.dictionary.deviations(word)) > self.d {
                return false;
            }
            self.suspects.pop();
        }
        true
    }
}
