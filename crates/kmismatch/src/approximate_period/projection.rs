//! The filter: distances after mapping the alphabet to two letters at random, after Karloff, *Fast
//! Algorithms for Approximately Counting Mismatches*.
//!
//! Such a distance is never above the true distance d, and is d/2 on average. So it is above d/4
//! with probability at least 1/3.

use nearmatch_primitives::{CorrelationSide, CorrelationTerm, Kernels, Symbol};
use rand::Rng;

use crate::distances::{HAS_MEMORY, sum_correlations};

/// A map from letters to ±1, from the pairwise independent multiply-add-shift family.
#[derive(Clone, Copy, Debug)]
pub(super) struct Projection {
    factor: u64,
    offset: u64,
}

impl Projection {
    pub(super) fn random(rng: &mut impl Rng) -> Self {
        Self {
            factor: rng.next_u64(),
            offset: rng.next_u64(),
        }
    }

    /// Among a few random maps, the one that splits the start of `pattern` most evenly. On a small
    /// alphabet one random map often sends every letter to the same side, and filters nothing.
    pub(super) fn balanced<S: Symbol>(pattern: &[S], rng: &mut impl Rng) -> Self {
        let imbalance = |map: &Self| {
            let signs = pattern.iter().take(256).map(|&letter| map.sign(letter));
            signs.sum::<i64>().abs()
        };
        let maps = (0..12).map(|_| Self::random(rng));
        maps.min_by_key(imbalance).expect("some were drawn")
    }

    #[inline(always)]
    fn sign<S: Symbol>(self, letter: S) -> i64 {
        let hash = self.factor.wrapping_mul(letter.to_u32().into());
        (hash.wrapping_add(self.offset) as i64 >> 63) | 1
    }

    /// Clears `alive` for the alignments whose projected distance is above `k`.
    pub(super) fn filter<S: Symbol>(self, pattern: &[S], text: &[S], k: usize, alive: &mut [bool]) {
        #[cfg(test)]
        nearmatch_tests::tally::add("filter rounds", 1);
        let kernels = Kernels::detect();
        // A match adds 1 to the correlation and a mismatch −1.
        let least = pattern.len() as i128 - 2 * k as i128;
        sum_correlations(
            (pattern.len(), text.len()),
            &[CorrelationTerm::new(1, 1)],
            &mut |side, _, start, values| {
                let string = match side {
                    CorrelationSide::Pattern => pattern,
                    CorrelationSide::Text => text,
                };
                kernels.vectorize(
                    #[inline(always)]
                    || {
                        for (value, &letter) in values.iter_mut().zip(&string[start..]) {
                            *value = self.sign(letter);
                        }
                    },
                );
            },
            &mut |start, sums| {
                for (alive, &sum) in alive[start..].iter_mut().zip(sums) {
                    *alive &= sum >= least;
                }
            },
        )
        .expect(HAS_MEMORY);
    }
}
