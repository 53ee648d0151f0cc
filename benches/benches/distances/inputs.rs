//! The strings that the tables share.

use nearmatch_primitives::{Kernels, Symbol};

/// The distance of an alignment, by the vector kernel.
pub(crate) fn compare<S: Symbol>(pattern: &[S], text: &[S], start: usize) -> usize {
    Kernels::detect().hamming(pattern, &text[start..start + pattern.len()])
}

/// About `count` of the first `starts` alignments, spread evenly and over all small residues.
pub(crate) fn sample(starts: usize, count: usize) -> Vec<usize> {
    let stride = starts.div_ceil(count);
    let run_starts = (0..starts).step_by(30 * stride);
    run_starts
        .flat_map(|first| first..starts.min(first + 30))
        .collect()
}
