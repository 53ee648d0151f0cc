//! The scores of a block as of a snapshot, and their correction by the changes since.

use nearmatch_primitives::Kernels;

use super::score::sealed::Wrapping;
use super::score::{Score, plausible};
use super::strings::heap_bytes;
use crate::Symbol;
use crate::journal::{Change, Journal};

/// The longest pattern, in bytes, whose block stays in the second-level cache.
const CACHED_BYTES: usize = 1 << 18;
/// How many changes ahead the symbols of a longer one are asked for (benchmark `scores/costs`).
const LOOKAHEAD: usize = 64;

/// The time that a query takes for each change that it corrects. Most of it goes to fetching the
/// symbol that the change is aligned with (benchmark `scores/costs`).
pub(super) fn correction_nanos<S: Symbol>(score: &impl Score<S>, pattern_len: usize) -> f64 {
    let caches = (pattern_len * size_of::<S>()) as f64 / CACHED_BYTES as f64;
    (0.6 * caches.sqrt()).clamp(0.6, 8.0) + 2.0 * plausible(score.pair_nanos())
}

/// One substitution, at a position counted from the start of the pattern or of a block.
#[derive(Clone, Copy)]
pub(super) struct Update<S> {
    pub(super) in_pattern: bool,
    pub(super) position: usize,
    pub(super) old: S,
    pub(super) new: S,
}

impl<S> Update<S> {
    /// The update as a block that starts at text position `first` sees it.
    pub(super) fn in_block(mut self, first: usize) -> Self {
        if !self.in_pattern {
            self.position -= first;
        }
        self
    }
}

#[derive(Clone)]
pub(super) struct Table<S, T> {
    /// The score of each alignment in the snapshot.
    pub(super) totals: Vec<T>,
    /// The pattern in the snapshot.
    pub(super) pattern: Vec<S>,
    pub(super) pattern_changes: Journal<S>,
    pub(super) text_changes: Journal<S>,
}

impl<S: Symbol, T: Wrapping + Copy> Table<S, T> {
    /// A snapshot of `pattern` whose totals are still to be computed.
    pub(super) fn new(pattern: &[S]) -> Self {
        Self {
            totals: Vec::new(),
            pattern: pattern.to_vec(),
            pattern_changes: Journal::default(),
            text_changes: Journal::default(),
        }
    }

    pub(super) fn bytes_needed(pattern_len: usize, alignments: usize) -> u128 {
        pattern_len as u128 * size_of::<S>() as u128 + alignments as u128 * size_of::<T>() as u128
    }

    pub(super) fn record(&mut self, update: Update<S>) {
        let journal = if update.in_pattern {
            &mut self.pattern_changes
        } else {
            &mut self.text_changes
        };
        journal.record(update.position, update.old, update.new);
        #[cfg(test)]
        nearmatch_tests::tally::add("score work", 1 + journal.len() / 32);
    }

    /// The number of positions that differ from the snapshot.
    pub(super) fn changes(&self) -> usize {
        self.pattern_changes.len() + self.text_changes.len()
    }

    /// What it takes to bring the alignment at `offset` up to date.
    #[inline]
    pub(super) fn correction(&self, offset: usize) -> Correction<'_, S, T> {
        Correction {
            table: self,
            offset,
            text_changes: (self.text_changes).within(offset..offset + self.pattern.len()),
        }
    }

    pub(super) fn memory_bytes(&self) -> usize {
        heap_bytes(&self.totals)
            + heap_bytes(&self.pattern)
            + self.pattern_changes.memory_bytes()
            + self.text_changes.memory_bytes()
    }
}

/// The changes that bear on one alignment.
pub(super) struct Correction<'a, S, T> {
    table: &'a Table<S, T>,
    offset: usize,
    text_changes: &'a [Change<S>],
}

impl<S: Symbol, T: Wrapping + Copy + Default> Correction<'_, S, T> {
    pub(super) fn len(&self) -> usize {
        self.table.pattern_changes.len() + self.text_changes.len()
    }

    /// The score of the alignment, which now covers `window`.
    ///
    /// The text is first brought up to date under the old pattern, and then the pattern over the
    /// new text. So a pair is right even if both its sides have changed.
    pub(super) fn total(&self, score: &impl Score<S, Total = T>, window: &[S]) -> T {
        #[cfg(test)]
        nearmatch_tests::tally::add("score work", 1 + self.len());
        #[cfg(test)]
        nearmatch_tests::tally::add("correction", self.len());
        let (table, offset) = (self.table, self.offset);
        Kernels::detect().prefetch(&table.totals, offset);
        let text = gains(self.text_changes, &table.pattern, offset, |t, p| {
            score.pair(p, t)
        });
        let pattern = gains(table.pattern_changes.changes(), window, 0, |p, t| {
            score.pair(p, t)
        });
        table.totals[offset].plus(text).plus(pattern)
    }
}

/// What `changes` add to a score, if the one at position `first + j` is aligned with `others[j]`.
#[inline(always)]
fn gains<S: Symbol, T: Wrapping + Default>(
    changes: &[Change<S>],
    others: &[S],
    first: usize,
    pair: impl Fn(S, S) -> T,
) -> T {
    let add = |total: T, change: &Change<S>| {
        let other = others[change.position() - first];
        total.plus(pair(change.new, other).minus(pair(change.old, other)))
    };
    let (mut total, mut rest) = (T::default(), changes);
    if size_of_val(others) > CACHED_BYTES {
        let kernels = Kernels::detect();
        let fetch = |change: &Change<S>| kernels.prefetch(others, change.position() - first);
        let (early, late) = changes.split_at(changes.len().min(LOOKAHEAD));
        early.iter().for_each(fetch);
        for (change, ahead) in changes.iter().zip(late) {
            fetch(ahead);
            total = add(total, change);
        }
        rest = &changes[late.len()..];
    }
    rest.iter().fold(total, add)
}
