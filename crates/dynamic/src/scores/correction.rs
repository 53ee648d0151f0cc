//! Brings the score of one alignment up to date by the changes since a table's snapshot.

use nearmatch_primitives::Kernels;

use super::batch::{BATCH, Batch};
use super::packed::Packed;
use super::score::{Score, ScoreTotal, plausible};
use super::table::Table;
use crate::Symbol;
use crate::journal::Change;

/// The longest pattern, in bytes, whose block stays in the second-level cache.
const CACHED_BYTES: usize = 1 << 18;
/// The fewest changes for which vector instructions pay (benchmark `scores/against-direct`).
const FEWEST_IN_BATCHES: usize = if cfg!(test) { 8 } else { 48 };

/// The time that a query takes for each change that it corrects, if the pattern takes so many
/// bytes. Most of it goes to fetching the symbol that the change is aligned with (benchmark
/// `scores/costs`).
pub(super) fn correction_nanos<S: Symbol>(score: &impl Score<S>, pattern_bytes: usize) -> f64 {
    let caches = pattern_bytes as f64 / CACHED_BYTES as f64;
    (0.6 * caches.sqrt()).clamp(0.6, 8.0) + 2.0 * plausible(score.pair_nanos())
}

/// The changes that bear on one alignment.
pub(super) struct Correction<'a, S, T> {
    table: &'a Table<S, T>,
    offset: usize,
    text_changes: &'a [Change<S>],
}

impl<'a, S: Symbol, T: ScoreTotal> Correction<'a, S, T> {
    /// What it takes to bring the alignment at `offset` in the block up to date.
    #[inline]
    pub(super) fn new(table: &'a Table<S, T>, offset: usize) -> Self {
        Self {
            table,
            offset,
            text_changes: (table.text_changes).within(offset..offset + table.pattern.len()),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.table.pattern_changes.len() + self.text_changes.len()
    }

    /// The score of the alignment. `text` is the text as it is now, from the block's start on.
    ///
    /// The text is first brought up to date under the old pattern, and then the pattern over the
    /// new text. So a pair is right even if both its sides have changed.
    pub(super) fn total(&self, score: &impl Score<S, Total = T>, text: &[S]) -> T {
        #[cfg(test)]
        nearmatch_tests::tally::add("score work", 1 + self.len());
        #[cfg(test)]
        nearmatch_tests::tally::add("correction", self.len());
        let (table, offset) = (self.table, self.offset);
        Kernels::detect().prefetch(&table.totals, offset);
        let narrow = u128::from(score.max_magnitude()) * 2 * BATCH as u128 <= i32::MAX as u128;
        let in_text = Aligned {
            changes: self.text_changes,
            others: &table.pattern,
            packed: table.packed_pattern(),
            shift: offset.wrapping_neg(),
        };
        let in_pattern = Aligned {
            changes: table.pattern_changes.changes(),
            others: &text[..offset + table.pattern.len()],
            packed: table.packed_text(),
            shift: offset,
        };
        let gains = (in_text.gains(narrow, |t, p| score.pair(p, t)))
            .plus(in_pattern.gains(narrow, |p, t| score.pair(p, t)));
        table.totals[offset].plus(gains)
    }
}

/// The changes in one string, and the other string.
struct Aligned<'a, S> {
    changes: &'a [Change<S>],
    others: &'a [S],
    /// A copy of `others`.
    packed: Option<&'a Packed<S>>,
    /// What to add to the position of a change, wrapping around, to get that of the symbol it meets.
    shift: usize,
}

impl<S: Symbol> Aligned<'_, S> {
    /// What the changes add to the score. If `narrow`, the gains of a batch fit an `i32`.
    #[inline(always)]
    fn gains<T: ScoreTotal>(&self, narrow: bool, pair: impl Fn(S, S) -> T) -> T {
        if self.changes.len() < FEWEST_IN_BATCHES {
            let other =
                |change: &Change<S>| self.others[change.position().wrapping_add(self.shift)];
            return sum_of_gains(self.changes, self.changes.iter().map(other), pair);
        }
        // Reading and adding are separate loops, since only the second vectorizes.
        let (mut total, mut others) = (T::default(), [S::MAX; BATCH]);
        for (index, changes) in self.changes.chunks(BATCH).enumerate() {
            let batch = Batch {
                changes: self.changes,
                first: index * BATCH,
                shift: self.shift,
            };
            match self.packed {
                Some(packed) => packed.gather(batch, &mut others),
                None => batch.gather::<S, 1>(self.others, &mut others),
            }
            total = total.plus(Kernels::detect().vectorize(
                #[inline(always)]
                || {
                    let others = others.iter().copied();
                    if narrow {
                        T::wrap(sum_of_gains(changes, others, |a, b| pair(a, b).low_bits()).into())
                    } else {
                        sum_of_gains(changes, others, &pair)
                    }
                },
            ));
        }
        total
    }
}

#[inline(always)]
fn sum_of_gains<S: Symbol, T: ScoreTotal>(
    changes: &[Change<S>],
    others: impl Iterator<Item = S>,
    pair: impl Fn(S, S) -> T,
) -> T {
    let mut total = T::default();
    for (change, other) in changes.iter().zip(others) {
        total = total.plus(pair(change.new, other).minus(pair(change.old, other)));
    }
    total
}
