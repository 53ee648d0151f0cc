//! The edit distance of two changing strings, up to a bound.
//!
//! This is Section 5.2 of Olkowski, Pilipczuk, Rychlicki, Węgrzycki and Zych-Pawlewicz, "Dynamic Data
//! Structures for Parameterized String Problems": the algorithm of Landau and Vishkin over a
//! structure that gives the length of a match. The paper's structure is `diagonal_sets`. The other
//! two also take insertions and deletions, which the paper does not consider. The paper queries after
//! every update; here a query runs on demand, and its last answer narrows the next one's band.

mod backend;
mod chunked;
mod diagonal_sets;
mod grammar_pair;
mod match_cache;
mod options;
mod pair;
#[cfg(test)]
mod tests;
mod waves;

use nearmatch_primitives::Symbol;

use self::backend::{Backend, Fallback, with_pair};
pub use self::options::{EditDistanceEngine, EditDistanceOptions};
use self::pair::{Change, Side, StringPair};
use self::waves::Waves;
use crate::error::check_limit;
use crate::{Error, Result};

/// One step of an edit script, which turns the left string into the right one.
///
/// Positions are those of the left string before any step, so apply a script from its last step to
/// its first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum EditOperation<S = u8> {
    /// Replaces a symbol.
    Substitute {
        /// The position of the symbol.
        position: usize,
        /// The new symbol.
        symbol: S,
    },
    /// Inserts a symbol.
    Insert {
        /// The position that it goes before, which may be the length.
        position: usize,
        /// The new symbol.
        symbol: S,
    },
    /// Deletes a symbol.
    Delete {
        /// The position of the symbol.
        position: usize,
    },
}

/// Keeps two strings under substitutions, insertions and deletions, and gives their edit
/// (Levenshtein) distance while it is at most `k`.
///
/// With `n` the longer length and `e` the smaller of `k` and the distance:
///
/// | [engine](EditDistanceEngine) | build | substitution | insertion, deletion | [`distance`](Self::distance) |
/// | --- | --- | --- | --- | --- |
/// | `DiagonalSets`, worst-case¹ | O(kn) | O(k log log n) | refused | O(k + e² log log n) |
/// | `DynamicStrings`, expected | O(n) | O(log n) | O(log n) | O(k + e² log n) |
/// | `MatchCache`, amortized | O(n) | O(k log k + log n) | that and O(n / 8192) | O(k + e² log n), and up to O(en + e²k) for matches that are not in the cache |
///
/// ¹ Up to n = 2³⁰, and expected beyond.
///
/// Over any sequence of operations, `Auto` spends on comparing about as much at most as building and
/// querying the engine that it would hand over to. The query that hands over takes the time of that
/// build. Without an update in between, a query takes constant time.
///
/// ```
/// use nearmatch_dynamic::{DynamicEditDistance, EditOperation};
///
/// let mut pair = DynamicEditDistance::new(b"kitten", b"sitting", 2)?;
/// assert_eq!(pair.distance(), None);
/// pair.set_left(0, b's')?;
/// assert_eq!(pair.distance(), Some(2));
/// pair.delete_right(6)?;
/// let script = [EditOperation::Substitute { position: 4, symbol: b'i' }];
/// assert_eq!(pair.edit_script()?.unwrap(), script);
/// # Ok::<(), nearmatch_dynamic::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct DynamicEditDistance<S: Symbol = u8> {
    backend: Backend<S>,
    k: usize,
    options: EditDistanceOptions,
    waves: Waves,
    /// The answer, if there was no update since the last query.
    answer: Option<Option<usize>>,
    /// A bound on the distance: an update adds at most 1.
    ceiling: usize,
    had_indels: bool,
    /// The work of the match cache beyond what the [`Fallback`] would have spent.
    debt: u64,
}

impl<S: Symbol> DynamicEditDistance<S> {
    /// Copies two strings of any lengths, empty ones included.
    ///
    /// # Errors
    ///
    /// [`Error::LimitExceeded`] if `k` and the longer length both pass the square root of the
    /// [work limit](EditDistanceOptions::work_limit), or a forced engine passes the memory limit.
    pub fn new(left: &[S], right: &[S], k: usize) -> Result<Self> {
        Self::with_options(left, right, k, EditDistanceOptions::default())
    }

    /// Like [`new`](Self::new), with the engine forced.
    pub fn with_engine(
        left: &[S],
        right: &[S],
        k: usize,
        engine: EditDistanceEngine,
    ) -> Result<Self> {
        Self::with_options(
            left,
            right,
            k,
            EditDistanceOptions::default().engine(engine),
        )
    }

    /// Like [`new`](Self::new), with other settings.
    pub fn with_options(
        left: &[S],
        right: &[S],
        k: usize,
        options: EditDistanceOptions,
    ) -> Result<Self> {
        check_work(k.min(left.len().max(right.len())), options)?;
        Ok(Self {
            backend: Backend::new([left.to_vec(), right.to_vec()], k, options)?,
            k,
            options,
            waves: Waves::default(),
            answer: None,
            ceiling: usize::MAX,
            had_indels: false,
            debt: 0,
        })
    }

    /// The engine now in use, which is never `Auto`.
    pub fn engine(&self) -> EditDistanceEngine {
        self.backend.engine()
    }

    /// The largest distance that is reported.
    pub fn k(&self) -> usize {
        self.k
    }

    /// The length of the left string.
    pub fn left_len(&self) -> usize {
        self.lens()[0]
    }

    /// The length of the right string.
    pub fn right_len(&self) -> usize {
        self.lens()[1]
    }

    /// A copy of the left string, in linear time.
    pub fn left_to_vec(&self) -> Vec<S> {
        with_pair!(&self.backend, pair => pair.to_vec(Side::Left))
    }

    /// A copy of the right string, in linear time.
    pub fn right_to_vec(&self) -> Vec<S> {
        with_pair!(&self.backend, pair => pair.to_vec(Side::Right))
    }

    /// Replaces a symbol of the left string.
    ///
    /// # Errors
    ///
    /// [`Error::OutOfRange`] unless `position` is below the length, and [`Error::LimitExceeded`] if
    /// the dynamic strings would pass the memory limit.
    pub fn set_left(&mut self, position: usize, symbol: S) -> Result<()> {
        self.update(Side::Left, position, Change::Set(symbol))
    }

    /// Like [`set_left`](Self::set_left), for the right string.
    pub fn set_right(&mut self, position: usize, symbol: S) -> Result<()> {
        self.update(Side::Right, position, Change::Set(symbol))
    }

    /// Inserts a symbol before `position` of the left string, or at its end.
    ///
    /// # Errors
    ///
    /// [`Error::OutOfRange`] if `position` is above the length, [`Error::Unsupported`] if
    /// `DiagonalSets` was forced, and [`Error::LimitExceeded`] if the longer string passes a limit.
    pub fn insert_left(&mut self, position: usize, symbol: S) -> Result<()> {
        self.update(Side::Left, position, Change::Insert(symbol))
    }

    /// Like [`insert_left`](Self::insert_left), for the right string.
    pub fn insert_right(&mut self, position: usize, symbol: S) -> Result<()> {
        self.update(Side::Right, position, Change::Insert(symbol))
    }

    /// Deletes a symbol of the left string.
    ///
    /// # Errors
    ///
    /// Those of [`set_left`](Self::set_left), and [`Error::Unsupported`] if `DiagonalSets` was forced.
    pub fn delete_left(&mut self, position: usize) -> Result<()> {
        self.update(Side::Left, position, Change::Delete)
    }

    /// Like [`delete_left`](Self::delete_left), for the right string.
    pub fn delete_right(&mut self, position: usize) -> Result<()> {
        self.update(Side::Right, position, Change::Delete)
    }

    /// The edit distance, or `None` if it is above `k`.
    pub fn distance(&mut self) -> Option<usize> {
        if let Some(answer) = self.answer {
            return answer;
        }
        let [left_len, right_len] = self.lens();
        let bound = self.k.min(self.ceiling).min(left_len.max(right_len));
        let answer = with_pair!(&mut self.backend, pair => self.waves.distance(pair, bound));
        self.answer = Some(answer);
        self.ceiling = answer.unwrap_or(self.ceiling);
        self.hand_over_if_losing(answer.unwrap_or(bound));
        answer
    }

    /// A shortest script that turns the left string into the right one, by ascending position, or
    /// `None` if the distance is above `k`. It takes the time of a query and O(e²) memory.
    ///
    /// # Errors
    ///
    /// [`Error::LimitExceeded`] if that memory passes the limit.
    pub fn edit_script(&mut self) -> Result<Option<Vec<EditOperation<S>>>> {
        let Some(distance) = self.distance() else {
            return Ok(None);
        };
        let limit = self.options.memory_limit as u128;
        check_limit(
            "bytes for the edit script's table",
            Waves::script_bytes(distance),
            limit,
        )?;
        Ok(Some(
            with_pair!(&mut self.backend, pair => self.waves.script(pair, distance)),
        ))
    }

    /// The heap memory in use, with the strings. Clones share the pool of `DynamicStrings`.
    pub fn memory_bytes(&self) -> usize {
        with_pair!(&self.backend, pair => pair.memory_bytes()) + self.waves.memory_bytes()
    }

    fn lens(&self) -> [usize; 2] {
        with_pair!(&self.backend, pair => [pair.len(Side::Left), pair.len(Side::Right)])
    }

    fn update(&mut self, side: Side, position: usize, change: Change<S>) -> Result<()> {
        let limit = self.lens()[side as usize] + usize::from(matches!(change, Change::Insert(_)));
        if position >= limit {
            return Err(Error::OutOfRange {
                what: "position",
                value: position,
                limit,
            });
        }
        let is_indel = !matches!(change, Change::Set(_));
        if is_indel {
            check_work(self.k.min(limit), self.options)?;
            if self.is_auto() && self.engine() == EditDistanceEngine::DiagonalSets {
                self.switch_to(EditDistanceEngine::MatchCache)?;
            }
        }
        self.backend.apply(side, position, change)?;
        self.had_indels |= is_indel;
        self.answer = None;
        self.ceiling = self.ceiling.saturating_add(1);
        Ok(())
    }

    fn is_auto(&self) -> bool {
        self.options.engine == EditDistanceEngine::Auto
    }

    fn hand_over_if_losing(&mut self, distance: usize) {
        let (lens, is_auto) = (self.lens(), self.is_auto());
        let Backend::Cache(cache) = &mut self.backend else {
            return;
        };
        let fallback = Fallback::new(lens, self.k, distance, self.had_indels);
        self.debt = self
            .debt
            .saturating_add(cache.take_work())
            .saturating_sub(fallback.query);
        if is_auto && self.debt > fallback.build {
            // After a refusal the cache stays, and runs up as much debt again before the next try.
            self.debt = 0;
            self.switch_to(fallback.engine).ok();
        }
    }

    fn switch_to(&mut self, engine: EditDistanceEngine) -> Result<()> {
        let strings = [self.left_to_vec(), self.right_to_vec()];
        self.backend = Backend::new(strings, self.k, self.options.engine(engine))?;
        Ok(())
    }
}

fn check_work(k: usize, options: EditDistanceOptions) -> Result<()> {
    check_limit(
        "steps of a query (k squared)",
        (k as u128).pow(2),
        options.work_limit.into(),
    )
}
