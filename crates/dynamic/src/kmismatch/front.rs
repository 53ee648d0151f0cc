//! The front door: owns the strings, checks every argument, and hands the work to an engine.

use std::ops::Range;

use nearmatch_kmismatch::{LetterClass, Match, Pattern};
use nearmatch_primitives::{Kernels, Symbol};

use super::auto::{Meter, Pilot};
use super::changes::push_to;
use super::engine::{Edit, Side};
use super::options::{KMismatchEngine, KMismatchOptions};
use super::state::{State, no_classes};
use super::view::{View, Write};
use crate::error::check_below;
use crate::{Error, Result};

/// The matches of a pattern in a text with at most `k` mismatches, kept current while letters of
/// either are replaced.
///
/// ```
/// use nearmatch_dynamic::{DynamicKMismatch, KMismatchUpdate};
///
/// let mut sites = DynamicKMismatch::new(b"GATTC", b"TATTCGGTAC", 1)?;
/// assert_eq!(sites.distance(0)?, Some(1));
/// assert_eq!(sites.distance(5)?, None);
///
/// sites.set_text(6, b'A')?;
/// assert!(sites.matches().map(|hit| (hit.start, hit.distance)).eq([(0, 1), (5, 1)]));
///
/// let changes = sites.apply_with_changes(&[KMismatchUpdate::Pattern(3, b'A')])?;
/// let changes = changes.iter().map(|change| (change.start, change.before, change.after));
/// assert!(changes.eq([(0, Some(1), None), (5, Some(1), Some(0))]));
/// # Ok::<(), nearmatch_dynamic::Error>(())
/// ```
///
/// # Costs
///
/// These are for a text of at most `2m` letters, where `m` is the pattern's length. A longer text is
/// cut into overlapping blocks: a query and a text update cost the same, and a pattern update and
/// the memory cost `n / m` times as much. `w` is the number of letters in a vector.
///
/// | [engine](KMismatchEngine) | update | [`distance`](Self::distance) | memory beside the strings |
/// | --- | --- | --- | --- |
/// | `Direct` | O(1) | O(m / w) | none |
/// | `Table` | O(m / w) | O(1) | O(m) |
/// | `Tracked` | O(l + R / s), amortized | O(log l) | O(l) |
/// | `Periodic` | O(d + m / (w·s)), amortized | O(log d) | O(min(d², m)) |
/// | `Kangaroo` | O(log n) † | O(k log n) † | O(m) |
/// | `MonteCarloKangaroo` | O(log n) | O(k log² n) | O(m) |
/// | `Recompute` | O(k² log² n) † | O(log log n) † | O(m) |
/// | `Epochs` | O(k log² n), amortized † | O(log log n) † | O(m) |
/// | `WorstCase` | O(k log² n) † | O(log log n) † | O(m) |
/// | `TradeOff` | Õ(m / k + √(mk / x)), amortized | Õ(x) | O(m) |
///
/// A bound is for the worst case unless it says otherwise; † marks those that hold with high
/// probability. The dynamic strings behind those grow their tables by doubling, which is amortized,
/// and the bound of `WorstCase` counts the allocation of a zeroed table of O(k²) entries as one step.
/// `Tracked` keeps `l` alignments, and runs a static search of time `R` every `s` updates; on ordinary
/// text `l` is about the number of matches and `s` a fixed share of `m`. `Periodic` has its own costs
/// where the strings are `d` letters away from periodic, and elsewhere those of `Tracked`. `Auto` moves
/// among `Direct`, `Table`, `Tracked`, `Periodic` and `TradeOff` as the strings and the operations
/// change, so one of its updates or queries may have to build an engine.
///
/// Letter classes need `Auto`, `Direct`, `Table`, `Tracked` or `Periodic`. Every engine takes
/// pinned positions, which are checked one by one at each alignment that is otherwise a match.
///
/// For many short patterns over one text, see [`DynamicMultiKMismatch`](crate::DynamicMultiKMismatch).
#[derive(Clone, Debug)]
pub struct DynamicKMismatch<S: Symbol> {
    pattern: Pattern<S>,
    text: Vec<S>,
    k: usize,
    alignments: usize,
    /// Whether no position is pinned.
    is_unpinned: bool,
    kernels: Kernels,
    state: State<S>,
    /// Present under `Auto`.
    pilot: Option<Box<Pilot<S>>>,
    /// It is cloned after the pilot. So if the clone gets an engine that another thread's query has
    /// just built, it also gets the meter that this query woke, and the engine misses no update.
    meter: Meter,
}

/// [`DynamicKMismatch::matches`] finds the matches of at least this many alignments at a time.
const LISTED_AT_ONCE: usize = 1 << 18;

/// Moves the branch that calls this out of the way of operations that take a few nanoseconds.
#[cold]
#[inline]
fn rarely() {}

impl<S: Symbol> DynamicKMismatch<S> {
    /// Copies both strings, and leaves the choice of engine to [`KMismatchEngine::Auto`].
    ///
    /// # Errors
    /// [`Error::EmptyPattern`].
    pub fn new(pattern: &[S], text: &[S], k: usize) -> Result<Self> {
        Self::with_options(pattern, text, k, KMismatchOptions::default())
    }

    /// Like [`new`](Self::new), with the given engine.
    ///
    /// # Errors
    /// Those of [`with_options`](Self::with_options).
    pub fn with_engine(
        pattern: &[S],
        text: &[S],
        k: usize,
        engine: KMismatchEngine,
    ) -> Result<Self> {
        Self::with_options(pattern, text, k, KMismatchOptions::default().engine(engine))
    }

    /// Like [`new`](Self::new), with the given settings.
    ///
    /// # Errors
    /// [`Error::EmptyPattern`]; [`Error::InvalidParameter`] for a setting that makes no sense;
    /// [`Error::LimitExceeded`] if a forced engine would pass a limit.
    pub fn with_options(
        pattern: &[S],
        text: &[S],
        k: usize,
        options: KMismatchOptions,
    ) -> Result<Self> {
        let pattern = Pattern::new(pattern).map_err(|_| Error::EmptyPattern)?;
        Self::from_pattern(pattern, text, k, options)
    }

    /// A structure for a pattern that may have letter classes and pinned positions. An alignment
    /// with a mismatch at a pinned position is no match.
    ///
    /// # Errors
    /// Those of [`with_options`](Self::with_options), and [`Error::Unsupported`] if the pattern has a
    /// class and the engine is one for plain letters.
    pub fn from_pattern(
        pattern: Pattern<S>,
        text: &[S],
        k: usize,
        options: KMismatchOptions,
    ) -> Result<Self> {
        options.validate()?;
        let text = text.to_vec();
        let view = View::new(&pattern, &text, k);
        let is_unpinned = pattern.pinned().is_empty();
        let (pilot, meter, state) = if options.engine == KMismatchEngine::Auto {
            let (pilot, meter, state) = Pilot::new(view, options);
            (Some(Box::new(pilot)), meter, state)
        } else {
            let meter = Meter::idle(options.engine == KMismatchEngine::Direct, is_unpinned);
            (None, meter, State::new(options.engine, view, &options)?)
        };
        Ok(Self {
            alignments: view.alignments(),
            is_unpinned,
            kernels: Kernels::detect(),
            pattern,
            text,
            k,
            state,
            meter,
            pilot,
        })
    }

    /// The current pattern.
    pub fn pattern(&self) -> &Pattern<S> {
        &self.pattern
    }

    /// The current text.
    pub fn text(&self) -> &[S] {
        &self.text
    }

    /// The most mismatches that a match may have.
    pub fn k(&self) -> usize {
        self.k
    }

    /// The number of alignments: `n - m + 1`, or 0 if the pattern is longer than the text.
    pub fn alignments(&self) -> usize {
        self.alignments
    }

    /// The engine that was forced, or the one that `Auto` uses now. It is never `Auto`.
    pub fn engine(&self) -> KMismatchEngine {
        match (&self.pilot, &self.state) {
            (None, State::Tracked(tracked)) if tracked.seeks_period() => KMismatchEngine::Periodic,
            _ => self.serving().engine(),
        }
    }

    /// The heap memory in use, the copies of both strings included.
    pub fn memory_bytes(&self) -> usize {
        self.pattern.memory_bytes()
            + size_of_val(&self.text[..])
            + self.state.memory_bytes()
            + self.pilot.as_deref().map_or(0, Pilot::memory_bytes)
    }

    /// The number of mismatches at an alignment, or `None` if it is no match.
    ///
    /// # Errors
    /// [`Error::OutOfRange`] unless `start` is below [`alignments`](Self::alignments).
    #[inline(always)]
    pub fn distance(&self, start: usize) -> Result<Option<usize>> {
        // A look-up or a short comparison takes less time than a call, so both are made here.
        if let State::Table(table) = &self.state
            && let Some(distance) = table.short_distance(start)
        {
            if self.meter.ignores_look_ups() {
                return Ok((distance <= self.k).then_some(distance));
            }
            rarely();
            if self.is_unpinned {
                self.meter.count_look_up(distance <= self.k);
                return Ok((distance <= self.k).then_some(distance));
            }
        }
        check_below("alignment", start, self.alignments)?;
        if self.meter.is_unwatched()
            && let Some(letters) = self.pattern.letters()
        {
            let (distance, read) =
                (self.kernels).hamming_until(letters, &self.text[start..], self.k);
            self.meter.count_query(distance <= self.k, read);
            return Ok((distance <= self.k).then_some(distance));
        }
        rarely();
        Ok(self.ask_engine(start))
    }

    #[inline(never)]
    fn ask_engine(&self, start: usize) -> Option<usize> {
        if let (State::Direct, Some(pilot)) = (&self.state, &self.pilot) {
            return pilot.compare(&self.meter, self.view(), start);
        }
        let distance = self.state.distance(self.view(), start);
        self.meter.count_query(distance.is_some(), 0);
        distance
    }

    /// The positions of the pattern that mismatch at an alignment, ascending, or `None` if it is no
    /// match.
    ///
    /// The kangaroo engines take the time of two queries, and the others compare the whole pattern.
    ///
    /// # Errors
    /// [`Error::OutOfRange`] unless `start` is below [`alignments`](Self::alignments).
    pub fn mismatches(&self, start: usize) -> Result<Option<Vec<usize>>> {
        Ok((self.distance(start)?).map(|_| self.serving().mismatches(self.view(), start)))
    }

    /// All matches by ascending start, found a stretch of the text at a time as they are asked for.
    ///
    /// `Direct` searches the text; `Table`, `TradeOff` and the kangaroo engines look at each
    /// alignment that may match; the others read what they keep.
    pub fn matches(&self) -> impl Iterator<Item = Match> + Clone + '_ {
        let (all, at_once) = (
            self.alignments(),
            LISTED_AT_ONCE.max(2 * self.pattern.len()),
        );
        (0..all).step_by(at_once).flat_map(move |first| {
            let mut found = Vec::new();
            self.list(first..first + at_once.min(all - first), &mut found);
            found
        })
    }

    /// Replaces a letter of the text.
    ///
    /// # Errors
    /// [`Error::OutOfRange`].
    #[inline(always)]
    pub fn set_text(&mut self, position: usize, symbol: S) -> Result<()> {
        check_below("text position", position, self.text.len())?;
        let letter = &mut self.text[position];
        if self.meter.count_update(Side::Text) {
            rarely();
            self.write_letter(Side::Text, position, symbol);
        } else {
            *letter = symbol;
        }
        Ok(())
    }

    /// Replaces a position of the pattern by a letter. A pinned position stays pinned.
    ///
    /// # Errors
    /// [`Error::OutOfRange`].
    #[inline(always)]
    pub fn set_pattern(&mut self, position: usize, symbol: S) -> Result<()> {
        if self.pattern.letters().is_none() {
            rarely();
            return self.set_pattern_class(position, symbol.into());
        }
        check_below("pattern position", position, self.pattern.len())?;
        if self.meter.count_update(Side::Pattern) {
            rarely();
            self.write_letter(Side::Pattern, position, symbol);
            return Ok(());
        }
        Ok(self.pattern.set(position, symbol)?)
    }

    /// Replaces a position of the pattern by a class of letters. A pinned position stays pinned.
    ///
    /// # Errors
    /// [`Error::OutOfRange`]; [`Error::Unsupported`] if the class has several letters and an engine
    /// for plain letters was forced.
    pub fn set_pattern_class(&mut self, position: usize, class: LetterClass<S>) -> Result<()> {
        self.check_class(position, &class)?;
        let old = self
            .pattern
            .class(position)
            .expect("the position was checked");
        self.pattern.set(position, class.clone())?;
        if let (Some(old), Some(new)) = (old.as_letter(), class.as_letter()) {
            self.meter.count_update(Side::Pattern);
            self.announce_letter(Side::Pattern, position, old, new);
        } else if old != class {
            if let Some(pilot) = &mut self.pilot {
                pilot.before_update(&mut self.meter, &mut self.state);
                if matches!(self.state, State::Letters(..)) {
                    let view = View::new(&self.pattern, &self.text, self.k);
                    pilot.fall_back(&mut self.meter, &mut self.state, view);
                }
            }
            self.meter.count_update(Side::Pattern);
            self.announce(Some(Write::Class {
                position,
                old: &old,
                new: &class,
            }));
        }
        Ok(())
    }

    #[inline(always)]
    pub(super) fn view(&self) -> View<'_, S> {
        View::new(&self.pattern, &self.text, self.k)
    }

    fn serving(&self) -> &State<S> {
        (self.pilot.as_ref()).map_or(&self.state, |pilot| pilot.serving(&self.state))
    }

    /// Appends the matches among `starts`.
    pub(super) fn list(&self, starts: Range<usize>, found: &mut Vec<Match>) {
        let state = match &self.pilot {
            Some(pilot) => pilot.listing(&self.meter, &self.state, self.view(), &starts),
            None => &self.state,
        };
        state.matches(self.view(), starts, &mut push_to(found));
    }

    /// Writes at a valid position of the text or of a pattern without classes, and announces it.
    #[inline(never)]
    fn write_letter(&mut self, side: Side, position: usize, new: S) {
        let old = match side {
            Side::Text => std::mem::replace(&mut self.text[position], new),
            Side::Pattern => {
                let old = self.pattern.letters().expect("there is no class")[position];
                (self.pattern.set(position, new)).expect("the position was checked");
                old
            }
        };
        self.announce_letter(side, position, old, new);
    }

    #[inline(always)]
    fn announce_letter(&mut self, side: Side, position: usize, old: S, new: S) {
        self.announce((old != new).then_some(Write::Letter(Edit {
            side,
            position,
            old,
            new,
        })));
    }

    /// Tells the engine and the pilot of an update that has been written and counted.
    #[inline(always)]
    fn announce(&mut self, write: Option<Write<'_, S>>) {
        let view = View::new(&self.pattern, &self.text, self.k);
        if let Some(pilot) = &mut self.pilot {
            pilot.before_update(&mut self.meter, &mut self.state);
        }
        if let Some(write) = write {
            self.state.update(view, write);
        }
        if let Some(pilot) = &mut self.pilot {
            pilot.after_update(&mut self.meter, &mut self.state, view);
        }
    }

    /// Refuses a class that cannot be written at a position.
    pub(super) fn check_class(&self, position: usize, class: &LetterClass<S>) -> Result<()> {
        check_below("pattern position", position, self.pattern.len())?;
        match (&self.pilot, &self.state, class.as_letter()) {
            (None, State::Letters(engine, _), None) => Err(no_classes(*engine)),
            _ => Ok(()),
        }
    }
}
