//! Finds the approximate period of a pattern, and the periodic state of a block.
//!
//! The paper's analysis is certain to find a period, but only one of at most `m / 256k` with fewer
//! than `4k` deviations. We guess one from samples, whatever `k` is, and prove what we need of it:
//! a failed guess only leaves the block a list.

use std::ops::Range;

use nearmatch_pillar::periodic_mismatches;
use nearmatch_primitives::{Kernels, Symbol};

use super::rebuild::Built;
use crate::kmismatch::block::{Block, List};
use crate::kmismatch::engine::{Edit, Side, Strings};
use crate::kmismatch::periodic::{Lattice, Periodic};
use crate::kmismatch::profile::COMPARE_NANOS;

/// With a longer period than this share of the pattern, a list is as fast.
const MIN_REPEATS: usize = 64;
/// The letters that suggest a period if they recur.
const PROBE: usize = 16;
/// One level of the searches in an update of a periodic state, and each deviation that it moves,
/// from the `grid` benchmark.
const LEVEL_NANOS: f64 = 14.0;
const DEVIATION_NANOS: f64 = 0.1;

/// A primitive word that the pattern nearly repeats.
#[derive(Clone, Debug)]
pub(super) struct Period<S> {
    /// The word twice over, in phase with the pattern's start.
    doubled: Vec<S>,
    /// Where the pattern differs from the word repeated.
    deviations: Vec<usize>,
    /// A lower bound on the distance between the word and any rotation of it.
    separation: usize,
}

impl<S: Symbol> Period<S> {
    /// Takes `O(m)` time. The pattern has at least `8 * PROBE` letters.
    pub(super) fn find(pattern: &[S]) -> Option<Self> {
        let (m, kernels) = (pattern.len(), Kernels::detect());
        let probes = [m / 7, m / 2, m - m / 4];
        let probe = |at: usize| pattern[at..].first_chunk::<PROBE>();
        let mut budget = 4 * m;
        for period in 1..=m / MIN_REPEATS {
            if probes.iter().all(|&at| probe(at) != probe(at + period)) {
                continue;
            }
            let allowed = most_deviations(m, period);
            let (differing, read) = kernels.hamming_until(pattern, &pattern[period..], 2 * allowed);
            if differing <= 2 * allowed {
                return Self::with_unit(pattern, majority(pattern, period), allowed);
            }
            budget = budget.checked_sub(read)?;
        }
        None
    }

    fn with_unit(pattern: &[S], unit: Vec<S>, allowed: usize) -> Option<Self> {
        let (period, doubled) = (unit.len(), unit.repeat(2));
        let distance = |shift: usize| Kernels::detect().hamming(&unit, &doubled[shift..]);
        let shifts = 1..=period / 2;
        let separation = if period.saturating_mul(period) <= 16 * pattern.len() {
            shifts.map(distance).min()
        } else {
            // The word is primitive if no divisor is a period, and then rotations differ twice.
            let divisors = shifts.filter(|&shift| period.is_multiple_of(shift));
            divisors.map(|shift| distance(shift).min(2)).min()
        };
        let found = periodic_mismatches(pattern, &unit[..], 0).ok()?;
        let deviations: Vec<usize> = found.take(allowed + 1).collect();
        (separation != Some(0) && deviations.len() <= allowed).then_some(Self {
            doubled,
            deviations,
            // A word of one letter has no other rotation.
            separation: separation.unwrap_or(usize::MAX),
        })
    }

    /// The state of at most `m / 2 + 1` alignments, if the text that all of them cover is periodic.
    pub(super) fn fit(
        &self,
        Strings { pattern, text }: Strings<'_, S>,
        starts: Range<usize>,
        k: usize,
    ) -> Option<Built<S>> {
        let (m, period, own) = (pattern.len(), self.doubled.len() / 2, self.deviations.len());
        let (span, core) = (
            starts.start..starts.end - 1 + m,
            starts.end - 1..starts.start + m,
        );
        let word = majority(&text[core.clone()], period);
        let rotation = self.doubled.windows(period).position(|w| w == word)?;
        let phase = |position: usize| (position + rotation + period - core.start % period) % period;
        let deviations = |range: Range<usize>| {
            let unit = &self.doubled[..period];
            periodic_mismatches(&text[range.clone()], unit, phase(range.start))
                .expect("the unit is not empty")
                .map(move |offset| range.start + offset)
        };

        let allowed = most_deviations(m, period);
        let inner: Vec<usize> = deviations(core.clone()).take(allowed + 1).collect();
        // Out of phase, each whole period of the core mismatches unless a deviation hides it.
        let out_of_phase = self.separation.saturating_mul(core.len() / period);
        let mut slack = (out_of_phase.checked_sub(own + inner.len() + k + 1))
            .filter(|_| inner.len() <= allowed)?
            .min(own + 8 * m.isqrt());

        // In phase, an alignment that covers more than `flank` deviations on one side of the core
        // is further than `flank - own`.
        let flank = (2 * own + k + m.isqrt() / 2).min(allowed);
        let mut left: Vec<usize> =
            (deviations(span.start..core.start).rev().take(flank + 1)).collect();
        let mut right: Vec<usize> = deviations(core.end..span.end).take(flank + 1).collect();
        let stop = |side: &mut Vec<usize>| (side.len() > flank).then(|| side.remove(flank));
        let (left_stop, right_stop) = (stop(&mut left), stop(&mut right));
        if left_stop.or(right_stop).is_some() {
            #[cfg(test)]
            nearmatch_tests::tally::add("partly periodic blocks", 1);
            slack = slack.min(flank.checked_sub(own + k)?);
        }
        if slack < m.isqrt() / 4 {
            return None;
        }

        let lowest = left_stop.map_or(span.start, |stop| stop + 1);
        let first = lowest + (period - phase(lowest)) % period;
        let end = (right_stop.unwrap_or(span.end) + 1).saturating_sub(m);
        let count = end.saturating_sub(first).div_ceil(period);
        let total = own + left.len() + inner.len() + right.len();
        let scans = 2.0 * size_of_val(&text[span]) as f64 * COMPARE_NANOS;
        let update = LEVEL_NANOS * (total as f64 + 2.0).log2()
            + total as f64 * (DEVIATION_NANOS + 0.5 / period as f64);
        let fit = |block| Built {
            block,
            slack,
            update_nanos: update,
            rebuild_nanos: 1000.0 + scans + update * total as f64,
        };
        if count == 0 {
            return Some(fit(Block::List(List::default())));
        }

        let lattice = Lattice {
            first,
            period,
            count,
        };
        let mut state = Periodic::new(lattice, m, (own + 8).saturating_mul(total + 8));
        let mut deviate = |side, position, phase: usize, new| {
            let old = self.doubled[phase];
            state.update(Edit {
                side,
                position,
                old,
                new,
            });
        };
        for position in left.into_iter().rev().chain(inner).chain(right) {
            deviate(Side::Text, position, phase(position), text[position]);
        }
        for &position in &self.deviations {
            deviate(
                Side::Pattern,
                position,
                position % period,
                pattern[position],
            );
        }
        #[cfg(test)]
        nearmatch_tests::tally::add("periodic rebuilds", 1);
        Some(fit(Block::Periodic(Box::new(state))))
    }

    pub(super) fn memory_bytes(&self) -> usize {
        size_of_val(&self.doubled[..]) + self.deviations.capacity() * size_of::<usize>()
    }
}

/// The letters by which a long string deviates from a periodic one, if they are few.
pub(in crate::kmismatch) fn deviations<S: Symbol>(string: &[S]) -> Option<usize> {
    Period::find(string).map(|period| period.deviations.len())
}

/// Beyond this many deviations, a list of the alignments in phase is as fast as a periodic state.
fn most_deviations(pattern_len: usize, period: usize) -> usize {
    (pattern_len / period)
        .min(pattern_len / 16)
        .min(16 * pattern_len.isqrt())
}

/// The letter-by-letter majority of the first, the middle and the last whole period of `string`.
fn majority<S: Symbol>(string: &[S], period: usize) -> Vec<S> {
    let copies = string.len() / period;
    let [a, b, c] = [0, copies / 2, copies - 1].map(|copy| &string[copy * period..][..period]);
    (0..period)
        .map(|i| if b[i] == c[i] { b[i] } else { a[i] })
        .collect()
}
