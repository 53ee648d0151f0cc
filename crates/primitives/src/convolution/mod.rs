//! Exact integer convolution and cross-correlation by floating-point FFT.
//!
//! [`convolve`] and [`correlate`] are the one-shot forms. A [`Correlator`] adds up several
//! cross-correlations under one inverse transform, reuses its memory, and can be paused.

mod correlator;
mod line;
mod plan;
#[cfg(test)]
mod tests;
mod transform;

pub use correlator::{CorrelationSide, Correlator};
pub use plan::{CorrelationPlan, CorrelationTerm};

use crate::Result;

/// The exact convolution: entry `i` is the sum of `left[j] * right[i - j]` over all `j`.
///
/// It has `left.len() + right.len() - 1` entries, or none if either input is empty, and takes
/// O(n log m) time for inputs of lengths n ≥ m.
///
/// ```
/// let product = nearmatch_primitives::convolve(&[1, -2], &[3, 0, 1 << 40])?;
/// assert_eq!(product, [3, -6, 1 << 40, -(1 << 41)]);
/// # Ok::<(), nearmatch_primitives::Error>(())
/// ```
///
/// # Errors
///
/// As for [`CorrelationPlan::new`] and [`Correlator::new`].
pub fn convolve(left: &[i64], right: &[i64]) -> Result<Vec<i128>> {
    let (short, long) = if left.len() <= right.len() {
        (left, right)
    } else {
        (right, left)
    };
    if short.is_empty() {
        return Ok(Vec::new());
    }
    let reversed: Vec<i64> = short.iter().rev().copied().collect();
    let padding = vec![0; short.len() - 1];
    correlate(&reversed, &[&padding, long, &padding].concat())
}

/// The exact cross-correlation: entry `i` is the sum of `pattern[j] * text[i + j]` over all `j`.
///
/// It has one entry for each alignment that lies wholly inside the text, and takes O(n log m)
/// time.
///
/// # Errors
///
/// As for [`CorrelationPlan::new`] and [`Correlator::new`].
pub fn correlate(pattern: &[i64], text: &[i64]) -> Result<Vec<i128>> {
    let largest = |values: &[i64]| values.iter().map(|v| v.unsigned_abs()).max().unwrap_or(0);
    let term = CorrelationTerm::new(largest(pattern), largest(text));
    let plan = CorrelationPlan::new(pattern.len(), text.len(), &[term])?;
    let mut sums = vec![0; plan.alignments()];
    Correlator::new(plan)?.run(
        |side, _, start, values| {
            let source = match side {
                CorrelationSide::Pattern => pattern,
                CorrelationSide::Text => text,
            };
            values.copy_from_slice(&source[start..][..values.len()]);
        },
        |start, values| sums[start..][..values.len()].copy_from_slice(values),
    )?;
    Ok(sums)
}
