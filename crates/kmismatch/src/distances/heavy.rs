//! The choice, for each letter, between one convolution and visiting its pairs of positions.

use nearmatch_primitives::{CorrelationPlan, CorrelationSide, CorrelationTerm, Correlator};
use rustc_hash::FxHashSet;

use crate::{Result, Symbol};

/// The cost of visiting one pair (benchmark `distances/hamming`).
pub(super) const PAIR_NANOS: f64 = 1.1;

/// The terms that share one inverse transform. More would save little and need narrower limbs.
const TERMS_PER_SUM: usize = 64;

/// The cost of one letter's convolution, for each of `len` values (benchmark `distances/hamming`).
pub(super) fn term_nanos(len: usize) -> f64 {
    (f64::from(len.max(1).ilog2()) - 6.0).max(7.0)
}

/// Whether a convolution of length `len` costs less than visiting `left` × `right` pairs.
pub(crate) fn is_heavy(left: usize, right: usize, len: usize) -> bool {
    left as f64 * right as f64 * PAIR_NANOS > len as f64 * term_nanos(len)
}

/// The most that convolutions of length about `len` and pairs cost together for each text letter,
/// if no text letter is in more than `pairs` pairs.
pub(crate) fn nanos_per_letter(len: usize, alphabet: usize, pairs: f64) -> f64 {
    let term = term_nanos(4 * len);
    let all_heavy = (alphabet + 1) as f64 * term;
    // With h equally frequent letters, pairs cost pairs / h and convolutions cost h.
    let balanced = (pairs * PAIR_NANOS * term).sqrt();
    all_heavy.min(balanced).min(pairs * PAIR_NANOS)
}

/// The distinct letters in a sample that is large enough to hold those that can be heavy.
pub(crate) fn sampled_alphabet<S: Symbol>(string: &[S]) -> usize {
    let samples = string.len().min(256 + 2 * string.len().isqrt());
    // Runs, unlike single letters at a stride, see all of a short period.
    let runs = string.chunks((string.len() / samples.div_ceil(64).max(1)).max(1));
    let letters = runs.flat_map(|run| run.iter().take(64));
    letters.collect::<FxHashSet<_>>().len()
}

/// Fills a slice with the values of one side of one term, from a start on.
type Read<'a> = &'a mut dyn FnMut(CorrelationSide, usize, usize, &mut [i64]);

/// Runs a [`Correlator`] on any number of terms. `add` must add up what it is given, since each
/// group of terms reports its own sums.
pub(crate) fn sum_correlations(
    (pattern_len, text_len): (usize, usize),
    terms: &[CorrelationTerm],
    read: Read,
    add: &mut dyn FnMut(usize, &[i128]),
) -> Result<()> {
    #[cfg(test)]
    nearmatch_tests::tally::add("convolved values", terms.len() * text_len);
    for (group, terms) in terms.chunks(TERMS_PER_SUM).enumerate() {
        Correlator::new(CorrelationPlan::new(pattern_len, text_len, terms)?)?.run(
            |side, term, start, values| read(side, group * TERMS_PER_SUM + term, start, values),
            &mut *add,
        )?;
    }
    Ok(())
}
