//! Brings a table up to date by adding each change to all the alignments that it bears on.
//!
//! That takes O(m) for each change, but in vector instructions. It beats a rebuild while the
//! changes are few, which is when queries far outnumber updates.

use std::ops::Range;

use nearmatch_primitives::Kernels;

use super::score::sealed::Wrapping;
use super::score::{Score, ScoreTotal, plausible};
use super::table::Table;
use crate::Symbol;
use crate::blocks::starts_covering;

/// The alignments whose gains stay in the first-level cache while all changes are added to them.
const TILE: usize = 4096;
/// The time to add the gains of an alignment to its total, for each byte of that.
const MERGE_NANOS: f64 = 0.1;

impl<S: Symbol, T: ScoreTotal> Table<S, T> {
    /// Whether the gain of an alignment fits an `i32`, of which a vector holds many.
    fn has_narrow_gains(&self, score: &impl Score<S>) -> bool {
        2 * u128::from(score.max_magnitude()) * self.changes() as u128 <= i32::MAX as u128
    }

    /// The time that [`patch`](Self::patch) would take (benchmark `scores/against-direct`).
    pub(super) fn patch_nanos(&self, score: &impl Score<S>) -> f64 {
        let width = if self.has_narrow_gains(score) {
            4
        } else {
            size_of::<T>()
        };
        let gain_nanos = plausible(score.pair_nanos()) * width as f64 / 20.0;
        // A change in the text bears on half of the alignments, on average.
        let passes = self.pattern_changes.len() + self.text_changes.len().div_ceil(2);
        self.totals.len() as f64
            * (MERGE_NANOS * size_of::<T>() as f64 + passes as f64 * gain_nanos)
    }

    /// Makes the present strings the snapshot. `text` is the block's part of the text.
    pub(super) fn patch(&mut self, score: &impl Score<S, Total = T>, text: &[S]) {
        #[cfg(test)]
        nearmatch_tests::tally::add("score work", self.patch_nanos(score) as usize);
        if self.has_narrow_gains(score) {
            #[cfg(test)]
            nearmatch_tests::tally::add("narrow patch", 1);
            let pair = |pattern, text| score.pair(pattern, text).low_bits();
            self.add_gains(text, pair, |gain: i32| T::wrap(gain.into()));
        } else {
            #[cfg(test)]
            nearmatch_tests::tally::add("wide patch", 1);
            self.add_gains(text, |pattern, text| score.pair(pattern, text), |gain| gain);
        }
        self.take_snapshot();
    }

    fn add_gains<G: ScoreTotal>(
        &mut self,
        text: &[S],
        pair: impl Fn(S, S) -> G,
        widen: impl Fn(G) -> T,
    ) {
        for first in (0..self.totals.len()).step_by(TILE) {
            let tile = first..self.totals.len().min(first + TILE);
            Kernels::detect().vectorize(
                #[inline(always)]
                || {
                    // A local array cannot alias the score's fields, which lets the loops vectorize.
                    let mut gains = [G::default(); TILE];
                    self.gains_in(tile.clone(), text, &pair, &mut gains[..tile.len()]);
                    for (total, &gain) in self.totals[tile].iter_mut().zip(&gains) {
                        *total = total.plus(widen(gain));
                    }
                },
            );
        }
    }

    /// As in a correction, the text changes under the old pattern, and the pattern over the new text.
    #[inline(always)]
    fn gains_in<G: Wrapping + Copy>(
        &self,
        tile: Range<usize>,
        text: &[S],
        pair: &impl Fn(S, S) -> G,
        gains: &mut [G],
    ) {
        let m = self.pattern.len();
        for &change in self.text_changes.within(tile.start..tile.end + m - 1) {
            let position = change.position() - tile.start;
            let starts = starts_covering(position, m, tile.len());
            let met = &self.pattern[position + 1 - starts.end..=position - starts.start];
            for (gain, &symbol) in gains[starts].iter_mut().zip(met.iter().rev()) {
                *gain = gain.plus(pair(symbol, change.new).minus(pair(symbol, change.old)));
            }
        }
        for &change in self.pattern_changes.changes() {
            for (gain, &symbol) in gains
                .iter_mut()
                .zip(&text[tile.start + change.position()..])
            {
                *gain = gain.plus(pair(change.new, symbol).minus(pair(change.old, symbol)));
            }
        }
    }
}
