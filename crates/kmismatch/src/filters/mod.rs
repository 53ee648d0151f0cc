//! The engines that are fast on ordinary text: each proposes alignments, which are then verified.
//!
//! They can be made slow, so they report their work to a [`Meter`] and stop when it runs out.

pub(crate) mod bit_parallel;
pub(crate) mod qgram;

use nearmatch_primitives::Kernels;

use crate::{Match, Pattern, Symbol};

// Costs here are nanoseconds with AVX-512, fitted to the `search/engines` benchmark. They decide
// only which engine runs.
const NANOS_PER_COMPARISON: f64 = 3.0;
const NANOS_PER_COMPARED_BYTE: f64 = 0.01;
const NANOS_PER_COMPARED_CLASS: f64 = 2.0;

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

/// The cost of comparing `symbols` symbols by vectors and `steps` positions one by one.
#[inline]
pub(crate) fn comparison_nanos<S>(symbols: f64, steps: f64) -> f64 {
    NANOS_PER_COMPARISON
        + symbols * (size_of::<S>() as f64 * NANOS_PER_COMPARED_BYTE)
        + steps * NANOS_PER_COMPARED_CLASS
}

/// The most that verifying one alignment can cost.
#[inline]
pub(crate) fn whole_comparison_nanos<S: Symbol>(pattern: &Pattern<S>) -> f64 {
    let m = pattern.len() as f64;
    comparison_nanos::<S>(m, if pattern.classes().is_empty() { 0.0 } else { m })
}

/// Appends the matches among the `candidates`, each of which lies wholly inside the text.
#[inline]
pub(crate) fn verify<S: Symbol>(
    pattern: &Pattern<S>,
    k: usize,
    text: &[S],
    candidates: impl Iterator<Item = usize>,
    meter: &mut Meter,
    out: &mut Vec<Match>,
) -> Result<(), Losing> {
    if candidates.size_hint().1 == Some(0) {
        return Ok(());
    }
    let kernels = Kernels::detect();
    kernels.vectorize(
        #[inline(always)]
        move || {
            let mut nanos_left = *meter;
            for start in candidates {
                #[cfg(test)]
                nearmatch_tests::tally::add("verifications", 1);
                let found = pattern.compare(kernels, &text[start..], k);
                nanos_left.spend(comparison_nanos::<S>(
                    found.symbols as f64,
                    found.steps as f64,
                ))?;
                if found.distance <= k {
                    out.push(Match {
                        start,
                        distance: found.distance,
                    });
                }
            }
            *meter = nanos_left;
            Ok(())
        },
    )
}

/// A byte that depends on all of a symbol, and is the symbol if that is a byte.
#[inline(always)]
pub(crate) fn narrow<S: Symbol>(symbol: S) -> u8 {
    let halves = symbol.to_u32() ^ symbol.to_u32() >> 16;
    (halves ^ halves >> 8) as u8
}
