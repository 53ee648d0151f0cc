//! Disjoint Factors, from Sections 5.1 and 6.1 of Olkowski, Pilipczuk, Rychlicki, Węgrzycki and
//! Zych-Pawlewicz, "Dynamic Data Structures for Parameterized String Problems".
//!
//! Departures:
//!
//! - A factor ends at the next occurrence *after* its start, and the next factor starts after that.
//! - Theorem 1.3 solves the instance after every update. Here a query does, and keeps the answer.
//! - The static algorithm replaces the table of Corollary 5.2 by one sweep, which saves a factor
//!   of `k` in the time for the word and all of the table's memory.

mod binary;
mod occurrences;
mod subsets;
mod successors;
mod sweep;
#[cfg(test)]
mod tests;

use std::fmt;
use std::ops::Range;

use crate::error::check_below;
use crate::{Error, Result, Symbol};
use binary::Binary;
use successors::Successors;

const DEFAULT_MEMORY_LIMIT: usize = 1 << 27;

/// How a [`DisjointFactors`] answers queries.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum DisjointFactorsEngine {
    /// [`Binary`](Self::Binary) for `k = 2`, otherwise [`GreedyFirst`](Self::GreedyFirst). The
    /// `languages` benchmark compares them.
    #[default]
    Auto,
    /// A van Emde Boas set for each letter, and a dynamic program over the subsets of the alphabet
    /// at the first query after an update (Lemma 5.1).
    Subsets,
    /// The same, but only after three cheap tests: a letter occurs less than twice; the factors
    /// that updates broke can be replaced without moving the others; always taking the factor that
    /// ends first succeeds. The last holds whenever each letter occurs more than `k` times
    /// (Lemma 6.3).
    GreedyFirst,
    /// Constant time for `k = 2` (Lemma 6.4). Any other `k` is an error.
    Binary,
}

impl DisjointFactorsEngine {
    /// Every engine.
    pub const ALL: &'static [Self] = &[Self::Auto, Self::Subsets, Self::GreedyFirst, Self::Binary];

    /// The engine's name, in kebab-case.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Subsets => "subsets",
            Self::GreedyFirst => "greedy-first",
            Self::Binary => "binary",
        }
    }
}

impl fmt::Display for DisjointFactorsEngine {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

/// Settings for [`DisjointFactors::with_options`] and [`disjoint_factors_with_options`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DisjointFactorsOptions {
    engine: DisjointFactorsEngine,
    memory_limit: usize,
}

impl Default for DisjointFactorsOptions {
    fn default() -> Self {
        Self {
            engine: DisjointFactorsEngine::Auto,
            memory_limit: DEFAULT_MEMORY_LIMIT,
        }
    }
}

impl DisjointFactorsOptions {
    /// Forces an engine. The static function has only one, and ignores this.
    #[must_use]
    pub fn engine(mut self, engine: DisjointFactorsEngine) -> Self {
        self.engine = engine;
        self
    }

    /// Limits the table of subsets, which takes `8 · 2ᵏ` bytes. The default of 128 MiB allows
    /// `k ≤ 24`, and no setting allows `k > 32`. This also bounds the time of a query.
    #[must_use]
    pub fn memory_limit(mut self, bytes: usize) -> Self {
        self.memory_limit = bytes;
        self
    }
}

/// Decides, while a word over the letters `0..k` changes, whether it has `k` disjoint *factors*:
/// for each letter, a stretch of two or more symbols that starts and ends with that letter.
///
/// | operation | time | for `k = 2` |
/// | --- | --- | --- |
/// | [`new`](Self::new) | O(n log log n) | O(n) |
/// | [`set`](Self::set) | O(log log n) | O(1) |
/// | [`is_solvable`](Self::is_solvable), [`factors`](Self::factors) after an update | O(k 2ᵏ log log n) | O(1) |
/// | the same, if each letter occurs more than `k` times | O(k² log log n) | O(1) |
/// | [`is_solvable`](Self::is_solvable) again | O(1) | O(1) |
///
/// Answers are exact. Times are worst-case, except that beyond 2³⁰ symbols they are expected and
/// amortized like those of a [`VebSet`](nearmatch_primitives::VebSet). Beside the word, the memory
/// is about `k` bits for each 64 symbols, and the table of subsets once a query needs it.
///
/// ```
/// use nearmatch_dynamic::DisjointFactors;
///
/// let mut word = DisjointFactors::new(&[0u8, 1, 0, 2, 2, 1, 1], 3)?;
/// assert_eq!(word.factors(), Some(vec![0..3, 5..7, 3..5]));
/// word.set(6, 0)?;
/// assert!(!word.is_solvable());
/// # Ok::<(), nearmatch_dynamic::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct DisjointFactors<S> {
    word: Vec<S>,
    k: usize,
    index: Index,
}

#[derive(Clone, Debug)]
enum Index {
    Successors(Successors),
    Binary(Binary),
}

impl<S: Symbol> DisjointFactors<S> {
    /// Copies `word`, whose letters are `0..k`.
    ///
    /// # Errors
    ///
    /// [`Error::OutOfRange`] for a letter that is not below `k`, and [`Error::LimitExceeded`] if `k`
    /// is beyond the [memory limit](DisjointFactorsOptions::memory_limit).
    pub fn new(word: &[S], k: usize) -> Result<Self> {
        Self::with_options(word, k, DisjointFactorsOptions::default())
    }

    /// Like [`new`](Self::new), with a forced engine.
    ///
    /// # Errors
    ///
    /// Those of [`new`](Self::new), and [`Error::Unsupported`] if the engine cannot handle `k`.
    pub fn with_engine(word: &[S], k: usize, engine: DisjointFactorsEngine) -> Result<Self> {
        Self::with_options(word, k, DisjointFactorsOptions::default().engine(engine))
    }

    /// Like [`new`](Self::new), with settings.
    ///
    /// # Errors
    ///
    /// Those of [`with_engine`](Self::with_engine).
    pub fn with_options(word: &[S], k: usize, options: DisjointFactorsOptions) -> Result<Self> {
        use DisjointFactorsEngine as Engine;
        check_instance(word, k, options)?;
        let index = match options.engine {
            Engine::Auto | Engine::Binary if k == 2 => Index::Binary(Binary::new(word)),
            Engine::Binary => {
                return Err(Error::Unsupported {
                    engine: Engine::Binary.name(),
                    reason: "k must be 2",
                });
            }
            engine => Index::Successors(Successors::new(word, k, engine != Engine::Subsets)?),
        };
        Ok(Self {
            word: word.to_vec(),
            k,
            index,
        })
    }

    /// The current word.
    pub fn word(&self) -> &[S] {
        &self.word
    }

    /// The number of letters in the alphabet.
    pub fn k(&self) -> usize {
        self.k
    }

    /// The engine in use, which is never `Auto`.
    pub fn engine(&self) -> DisjointFactorsEngine {
        match &self.index {
            Index::Successors(index) if index.greedy_first() => DisjointFactorsEngine::GreedyFirst,
            Index::Successors(_) => DisjointFactorsEngine::Subsets,
            Index::Binary(_) => DisjointFactorsEngine::Binary,
        }
    }

    /// Writes `symbol` at `position`.
    ///
    /// # Errors
    ///
    /// [`Error::OutOfRange`] if the position is not in the word or the symbol is not below `k`.
    pub fn set(&mut self, position: usize, symbol: S) -> Result<()> {
        check_below("position", position, self.word.len())?;
        let new = letter(symbol);
        check_below("letter", new, self.k)?;
        let old = letter(std::mem::replace(&mut self.word[position], symbol));
        match &mut self.index {
            _ if old == new => {}
            Index::Successors(index) => index.replace(&self.word, position, old, new),
            Index::Binary(index) => index.flip(position),
        }
        Ok(())
    }

    /// Whether the word has disjoint factors for all `k` letters.
    pub fn is_solvable(&mut self) -> bool {
        match &mut self.index {
            Index::Successors(index) => index.factors(&self.word).is_some(),
            Index::Binary(index) => index.is_solvable(),
        }
    }

    /// Disjoint factors, indexed by their letters, if there are any. Which ones are returned
    /// depends on the engine and on earlier queries.
    pub fn factors(&mut self) -> Option<Vec<Range<usize>>> {
        match &mut self.index {
            Index::Successors(index) => index.factors(&self.word).map(<[_]>::to_vec),
            Index::Binary(index) => index.factors(),
        }
    }

    /// The heap memory in use, with the copy of the word.
    pub fn memory_bytes(&self) -> usize {
        let index = match &self.index {
            Index::Successors(index) => index.memory_bytes(),
            Index::Binary(index) => index.memory_bytes(),
        };
        size_of_val(&self.word[..]) + index
    }
}

/// The factors that [`DisjointFactors`] looks for, in a word that does not change, in O(n + k 2ᵏ)
/// worst-case time (Corollary 5.2). They are indexed by their letters, and end as early as any can.
///
/// # Errors
///
/// Those of [`DisjointFactors::new`].
pub fn disjoint_factors<S: Symbol>(word: &[S], k: usize) -> Result<Option<Vec<Range<usize>>>> {
    disjoint_factors_with_options(word, k, DisjointFactorsOptions::default())
}

/// Like [`disjoint_factors()`], with another memory limit.
///
/// # Errors
///
/// Those of [`DisjointFactors::new`].
pub fn disjoint_factors_with_options<S: Symbol>(
    word: &[S],
    k: usize,
    options: DisjointFactorsOptions,
) -> Result<Option<Vec<Range<usize>>>> {
    check_instance(word, k, options)?;
    Ok(sweep::solve(word, k))
}

#[inline]
fn letter<S: Symbol>(symbol: S) -> usize {
    symbol.to_u32() as usize
}

fn check_instance<S: Symbol>(word: &[S], k: usize, options: DisjointFactorsOptions) -> Result<()> {
    let needed = 8u128 << k.min(124);
    // A subset is a `u32`.
    let limit = (options.memory_limit as u128).min(8 << u32::BITS);
    if needed > limit {
        return Err(Error::LimitExceeded {
            what: "bytes for the 2^k subsets of the alphabet",
            needed,
            limit,
        });
    }
    // A query cannot fail, so a raised limit that the system cannot meet must show now.
    if needed > DEFAULT_MEMORY_LIMIT as u128
        && Vec::<u8>::new().try_reserve_exact(needed as usize).is_err()
    {
        return Err(Error::LimitExceeded {
            what: "bytes from the allocator",
            needed,
            limit: needed - 1,
        });
    }
    if word.is_empty() {
        return Ok(());
    }
    let largest = word.iter().copied().fold(S::default(), S::max);
    check_below("letter", letter(largest), k)
}

/// The letters of a subset, ascending.
#[inline]
fn members(mut subset: usize) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let letter = (subset != 0).then(|| subset.trailing_zeros() as usize)?;
        subset &= subset - 1;
        Some(letter)
    })
}
