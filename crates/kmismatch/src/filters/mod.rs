//! The engines that are fast on ordinary text: each proposes alignments, which are then verified.
//!
//! They can be made slow, so they report their work to a [`Meter`] and stop when it runs out.

pub(crate) mod bit_parallel;
pub(crate) mod qgram;

use nearmatch_primitives::Kernels;

use crate::{Match, Pattern, Symbol};

// Costs are times with AVX-512, fitted to the `search/engines` benchmark. They decide only which
// engine runs. Those of a comparison are in units of one compared byte.
const NANOS_PER_COMPARED_BYTE: f64 = 0.015;
const COMPARISON_OVERHEAD: usize = 200;
const SINGLE_STEP: usize = 130;

/// After this many verifications their mean cost is taken for that of the block's other candidates.
const FORECAST_AFTER: usize = 32;

/// The time that a filter may still spend, in nanoseconds estimated from counted operations.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Meter(pub(crate) f64);

/// A filter ran out of time, and its output for the block is incomplete.
#[derive(Debug)]
pub(crate) struct Losing;

impl Meter {
    pub(crate) const UNLIMITED: Self = Self(f64::INFINITY);

    #[inline]
    pub(crate) fn spend(&mut self, nanos: f64) -> Result<(), Losing> {
        #[cfg(test)]
        nearmatch_tests::tally::add("filter nanos", nanos.ceil() as usize);
        self.0 -= nanos;
        if self.0 >= 0.0 { Ok(()) } else { Err(Losing) }
    }
}

/// The cost, in compared bytes, of comparing `symbols` by vectors and `steps` positions one by one.
#[inline(always)]
fn comparison_cost<S>(symbols: usize, steps: usize) -> u64 {
    (COMPARISON_OVERHEAD + symbols * size_of::<S>()) as u64 + steps as u64 * SINGLE_STEP as u64
}

/// The time of a comparison that ends after `symbols` plain letters.
fn comparison_nanos<S>(symbols: usize) -> f64 {
    comparison_cost::<S>(symbols, 0) as f64 * NANOS_PER_COMPARED_BYTE
}

/// The most that verifying one alignment can cost.
#[inline]
pub(crate) fn whole_comparison_nanos<S: Symbol>(pattern: &Pattern<S>) -> f64 {
    let steps = if pattern.classes().is_empty() {
        0
    } else {
        pattern.len()
    };
    comparison_cost::<S>(pattern.len(), steps) as f64 * NANOS_PER_COMPARED_BYTE
}

/// Appends the matches among the `candidates`, each of which lies wholly inside the text.
#[inline]
pub(crate) fn verify<S: Symbol>(
    pattern: &Pattern<S>,
    k: usize,
    text: &[S],
    candidates: impl ExactSizeIterator<Item = usize>,
    meter: &mut Meter,
    out: &mut Vec<Match>,
) -> Result<(), Losing> {
    let count = candidates.len();
    if count == 0 {
        return Ok(());
    }
    let budget = (meter.0 / NANOS_PER_COMPARED_BYTE) as u64;
    let kernels = Kernels::detect();
    let (cost, outcome) = kernels.vectorize(
        #[inline(always)]
        move || {
            let mut cost = 0;
            for (done, start) in candidates.enumerate() {
                let forecast = || (cost / FORECAST_AFTER as u64).saturating_mul(count as u64);
                if cost > budget || (done == FORECAST_AFTER && forecast() > budget) {
                    return (cost, Err(Losing));
                }
                #[cfg(test)]
                nearmatch_tests::tally::add("verifications", 1);
                let found = pattern.compare(kernels, &text[start..], k);
                cost += comparison_cost::<S>(found.symbols, found.steps);
                if found.distance <= k {
                    out.push(Match {
                        start,
                        distance: found.distance,
                    });
                }
            }
            (cost, Ok(()))
        },
    );
    meter
        .spend(cost as f64 * NANOS_PER_COMPARED_BYTE)
        .and(outcome)
}

/// A byte that depends on all of a symbol, and is the symbol if that is a byte.
#[inline(always)]
pub(crate) fn narrow<S: Symbol>(symbol: S) -> u8 {
    let halves = symbol.to_u32() ^ symbol.to_u32() >> 16;
    (halves ^ halves >> 8) as u8
}
