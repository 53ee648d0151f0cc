//! The front door for any score, and the choice of its engine.

use std::fmt;

use super::amortized::{Amortized, Answer, Policy};
use super::correction::correction_nanos;
use super::options::{ScoreEngine, ScoreOptions};
use super::rebuild::{Input, Rebuild};
use super::score::sealed::Wrapping;
use super::score::{Score, ScoreTotal, plausible};
use super::strings::{Strings, View, string_accessors};
use super::table::{Table, Update};
use super::watch::Watch;
use super::worst_case::WorstCase;
use crate::blocks::Blocks;
use crate::error::check_limit;
use crate::journal::MAX_JOURNALED_LEN;
use crate::{Error, Result, Symbol};

/// A scan this short is as fast as a look into a table that is not in the cache (benchmark
/// `scores/never-slower`).
const SHORT_SCAN_NANOS: f64 = 150.0;
/// The fewest alignments in a block, so that a short pattern does not give a swarm of tiny ones.
const MIN_STRIDE: usize = 256;

#[derive(Clone)]
#[allow(clippy::large_enum_variant, reason = "it is always boxed")]
enum Tables<S: Symbol, T> {
    Amortized(Amortized<S, T>),
    WorstCase(WorstCase<S, T>),
}

impl<S: Symbol, T: ScoreTotal> Tables<S, T> {
    #[inline(never)]
    fn query(
        &self,
        score: &impl Score<S, Total = T>,
        strings: View<S>,
        start: usize,
        scan_nanos: f64,
    ) -> Result<Option<Answer<T>>> {
        match self {
            Self::Amortized(tables) => tables.query(score, strings, start, scan_nanos),
            Self::WorstCase(tables) => {
                let total = tables.query(score, start, strings.text);
                Ok(Some(Answer { total, nanos: 0.0 }))
            }
        }
    }

    /// Notes an update that is about to be made, and returns which of the next are to be reported.
    #[cold]
    #[inline(never)]
    fn update(
        this: Option<&mut Self>,
        score: &impl Score<S, Total = T>,
        strings: View<S>,
        (in_pattern, position, new): (bool, usize, S),
        watch: Watch,
    ) -> Result<Watch> {
        let string = if in_pattern {
            strings.pattern
        } else {
            strings.text
        };
        let update = Update {
            in_pattern,
            position,
            old: string[position],
            new,
        };
        Ok(match this {
            None => Watch::none(),
            Some(Self::Amortized(tables)) => match tables.update(score, strings, update) {
                Some(period) => watch.sample(period),
                None => watch,
            },
            Some(Self::WorstCase(tables)) => tables.update(score, update).map(|()| watch)?,
        })
    }
}

/// Any [`Score`] of a pattern against each window of a text, under substitutions in both.
///
/// This is Theorems 3 and 6 of Clifford, Grønlund, Larsen and Starikovskaya, "Upper and Lower
/// Bounds for Dynamic Data Structures on Strings". Let R be the time to score all alignments in 2m
/// symbols of text. [`ScoreDecomposition`](crate::ScoreDecomposition) gives it; on a small alphabet
/// it is O(m log m).
///
/// | operation | `Direct` | `Auto` and `Amortized`, amortized | `WorstCase`, worst-case |
/// | --- | --- | --- | --- |
/// | construction | O(n) | O(R n/m) | O(R n/m) |
/// | [`score`](Self::score) | O(m) | O(√R) | O(√R) |
/// | [`set_text`](Self::set_text) | O(1) | O(√R) | O(√R + √m log m) |
/// | [`set_pattern`](Self::set_pattern) | O(1) | n/m text updates | n/m text updates |
///
/// Memory is O(n). Queries take `&self` and may run on many threads at once.
///
/// ```
/// use nearmatch_dynamic::{DynamicScore, Score};
///
/// /// Rewards a match and penalizes a mismatch.
/// struct Similarity;
///
/// impl Score<u8> for Similarity {
///     type Total = i32;
///
///     fn pair(&self, pattern: u8, text: u8) -> i32 {
///         if pattern == text { 2 } else { -3 }
///     }
///
///     fn max_magnitude(&self) -> u64 {
///         3
///     }
/// }
///
/// let mut scores = DynamicScore::new(b"GATT", b"CGACTA", Similarity)?;
/// assert_eq!(scores.score(1)?, 3);
/// scores.set_text(3, b'T')?;
/// assert_eq!(scores.score(1)?, 8);
/// # Ok::<(), nearmatch_dynamic::Error>(())
/// ```
#[derive(Clone)]
pub struct DynamicScore<S: Symbol, F: Score<S>> {
    pub(super) strings: Strings<S>,
    // Updates and queries pass these two on, and never the address of `self`. So the compiler can
    // keep the other fields in registers over a loop of updates (benchmark `scores/never-slower`).
    pub(super) function: Box<F>,
    tables: Option<Box<Tables<S, F::Total>>>,
    watch: Watch,
    /// Whether a query may compare the strings, as it may under `Auto` and `Direct`.
    pub(super) may_scan: bool,
    /// The time to compare the pattern with a whole window.
    pub(super) scan_nanos: f64,
}

impl<S: Symbol, F: Score<S>> DynamicScore<S, F> {
    /// Copies the strings, and lets [`ScoreEngine::Auto`] choose how to answer.
    ///
    /// # Errors
    ///
    /// [`Error::EmptyPattern`], or [`Error::LimitExceeded`] if a total might not fit its type.
    pub fn new(pattern: &[S], text: &[S], score: F) -> Result<Self> {
        Self::with_engine(pattern, text, score, ScoreEngine::Auto)
    }

    /// Like [`new`](Self::new), with the given engine.
    ///
    /// # Errors
    ///
    /// As for [`with_options`](Self::with_options).
    pub fn with_engine(pattern: &[S], text: &[S], score: F, engine: ScoreEngine) -> Result<Self> {
        Self::with_options(pattern, text, score, ScoreOptions::default().engine(engine))
    }

    /// Like [`new`](Self::new), with the given settings.
    ///
    /// # Errors
    ///
    /// As for [`new`](Self::new). A forced engine with tables is also refused if they would pass a
    /// limit of `options`, if the pattern has 2³¹ symbols or more, or if exact FFTs cannot hold the
    /// score's values.
    pub fn with_options(
        pattern: &[S],
        text: &[S],
        score: F,
        options: ScoreOptions,
    ) -> Result<Self> {
        Self::with_early_exit(pattern, text, score, options, &|_| 1.0)
    }

    /// For a caller whose scans may end early, and who can guess after what share of the pattern.
    pub(super) fn with_early_exit(
        pattern: &[S],
        text: &[S],
        function: F,
        options: ScoreOptions,
        scanned_share: &dyn Fn(&F) -> f64,
    ) -> Result<Self> {
        let largest = u128::from(function.max_magnitude()) * pattern.len() as u128;
        check_limit("magnitude of a total", largest, F::Total::LARGEST)?;
        let mut this = Self {
            strings: Strings::new(pattern, text)?,
            tables: None,
            watch: Watch::default(),
            may_scan: matches!(options.engine, ScoreEngine::Auto | ScoreEngine::Direct),
            scan_nanos: pattern.len() as f64 * plausible(function.compare_nanos()),
            function: Box::new(function),
        };
        let tables = match options.engine {
            ScoreEngine::Direct => None,
            ScoreEngine::Auto if this.scan_nanos < SHORT_SCAN_NANOS => None,
            ScoreEngine::Auto => match this.tables(options, scanned_share) {
                Err(Error::LimitExceeded { .. } | Error::Primitives(_)) => None,
                tables => Some(tables?),
            },
            ScoreEngine::Amortized | ScoreEngine::WorstCase => {
                Some(this.tables(options, &|_| 1.0)?)
            }
        };
        this.tables = tables.map(Box::new);
        Ok(this)
    }

    fn tables(
        &self,
        options: ScoreOptions,
        scanned_share: &dyn Fn(&F) -> f64,
    ) -> Result<Tables<S, F::Total>> {
        let (score, strings, m) = (&*self.function, &self.strings, self.strings.pattern.len());
        let longest = MAX_JOURNALED_LEN as u128 / 2;
        check_limit("pattern symbols for a table", m as u128, longest)?;
        let layout = Blocks::new(strings.text.len(), m, MIN_STRIDE.max(m + 1));
        let steady = options.engine == ScoreEngine::WorstCase;
        let mut rebuild = Rebuild::new(score.decomposition().0, steady);

        let mut rebuild_nanos = 0.0;
        if let count @ 1.. = layout.count() as u128 {
            let input = Input {
                score,
                pattern: &strings.pattern,
                text: &strings.text[layout.span(0)],
            };
            let (stride, working) = (
                layout.starts(0).len(),
                rebuild.bytes_needed(&input)? as u128,
            );
            let bytes = if steady {
                count * (WorstCase::<S, F::Total>::block_bytes(m, stride) + working)
            } else {
                // A table that a query has replaced is freed by the next update.
                2 * count * Table::<S, F::Total>::bytes_needed(m, stride) + working
            };
            check_limit(
                "bytes for score tables",
                bytes,
                options.memory_limit as u128,
            )?;
            rebuild_nanos = rebuild.estimate(&input)?;
            let (nanos, limit) = (count * rebuild_nanos as u128, options.work_limit.into());
            check_limit("estimated nanoseconds for score tables", nanos, limit)?;
        }

        let interval = options.rebuild_interval;
        if steady {
            let tables = WorstCase::new(score, strings, layout, &rebuild, interval)?;
            return Ok(Tables::WorstCase(tables));
        }
        let policy = Policy {
            may_scan: self.may_scan,
            interval,
            correction_nanos: correction_nanos(score, m * size_of::<S>()),
            scan_nanos: if self.may_scan {
                self.scan_nanos
            } else {
                f64::INFINITY
            },
        };
        let tables = Amortized::new(layout, rebuild.fresh(), rebuild_nanos, policy);
        // Tables are built ahead of need if they pay even with an update for each query.
        let balanced_nanos = (2.0 * rebuild_nanos * policy.correction_nanos).sqrt();
        if balanced_nanos < policy.scan_nanos * scanned_share(score) {
            tables.build_all(score, strings.view())?;
        }
        Ok(Tables::Amortized(tables))
    }

    /// The score of the pattern against the window that begins at `start`.
    ///
    /// # Errors
    ///
    /// [`Error::OutOfRange`] if `start` is not below [`alignments`](Self::alignments).
    /// [`Error::Primitives`] if a rebuild gets no memory, or meets a value beyond the score's bounds.
    #[inline(always)]
    pub fn score(&self, start: usize) -> Result<F::Total> {
        let window = self.strings.window(start)?;
        if let Some(answer) = self.look_up(start, self.scan_nanos)? {
            return Ok(answer.total);
        }
        Ok(self.function.compare(&self.strings.pattern, window))
    }

    /// The score at a valid `start`, unless a scan that takes `scan_nanos` is the better way.
    #[inline(always)]
    pub(super) fn look_up(
        &self,
        start: usize,
        scan_nanos: f64,
    ) -> Result<Option<Answer<F::Total>>> {
        match &self.tables {
            Some(tables) if !(self.may_scan && scan_nanos < SHORT_SCAN_NANOS) => {
                let answer =
                    tables.query(&*self.function, self.strings.view(), start, scan_nanos)?;
                if answer.is_some() {
                    self.watch.all();
                }
                Ok(answer)
            }
            _ => Ok(None),
        }
    }

    #[inline(always)]
    pub(super) fn never_has_tables(&self) -> bool {
        self.tables.is_none()
    }

    /// Replaces a symbol of the text.
    ///
    /// # Errors
    ///
    /// [`Error::OutOfRange`] if there is no such position. Under [`ScoreEngine::WorstCase`],
    /// [`Error::Primitives`] if the rebuild under way meets a value beyond the score's bounds.
    #[inline(always)]
    pub fn set_text(&mut self, position: usize, symbol: S) -> Result<()> {
        self.strings.check_text(position)?;
        self.report(false, position, symbol)?;
        self.strings.text[position] = symbol;
        Ok(())
    }

    /// Replaces a symbol of the pattern.
    ///
    /// # Errors
    ///
    /// As for [`set_text`](Self::set_text).
    #[inline(always)]
    pub fn set_pattern(&mut self, position: usize, symbol: S) -> Result<()> {
        self.strings.check_pattern(position)?;
        self.report(true, position, symbol)?;
        self.strings.pattern[position] = symbol;
        Ok(())
    }

    /// Tells the tables of an update that is about to be made, if they are to hear of it.
    #[inline(always)]
    fn report(&mut self, in_pattern: bool, position: usize, new: S) -> Result<()> {
        if self.watch.reports(position) {
            let (tables, strings) = (self.tables.as_deref_mut(), self.strings.view());
            let (update, watch) = ((in_pattern, position, new), std::mem::take(&mut self.watch));
            self.watch = Tables::update(tables, &*self.function, strings, update, watch)?;
        }
        Ok(())
    }

    string_accessors!(strings);

    /// The engine now in use. Under `Auto` it is `Amortized` while any block has a table.
    pub fn engine(&self) -> ScoreEngine {
        match self.tables.as_deref() {
            Some(Tables::Amortized(tables)) if tables.is_in_use() => ScoreEngine::Amortized,
            Some(Tables::WorstCase(_)) => ScoreEngine::WorstCase,
            _ => ScoreEngine::Direct,
        }
    }

    /// How often a block's table has been built or brought up to date, construction included.
    pub fn rebuilds(&self) -> u64 {
        match self.tables.as_deref() {
            None => 0,
            Some(Tables::Amortized(tables)) => tables.rebuilds(),
            Some(Tables::WorstCase(tables)) => tables.rebuilds(),
        }
    }

    /// The heap memory in use, in bytes, with the space kept for rebuilds.
    pub fn memory_bytes(&self) -> usize {
        self.strings.memory_bytes()
            + match self.tables.as_deref() {
                None => 0,
                Some(Tables::Amortized(tables)) => tables.memory_bytes(),
                Some(Tables::WorstCase(tables)) => tables.memory_bytes(),
            }
    }
}

impl<S: Symbol, F: Score<S>> fmt::Debug for DynamicScore<S, F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("DynamicScore")
            .field("strings", &self.strings)
            .field("engine", &self.engine())
            .finish_non_exhaustive()
    }
}
