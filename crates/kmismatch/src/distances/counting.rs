//! All distances by comparing every letter, many alignments at a time.

use nearmatch_primitives::{Kernels, Symbol};

/// The alignments whose counters stay in registers together.
const TILE: usize = 128;

/// The cost of comparing one byte (benchmark `distances/hamming`).
const BYTE_NANOS: f64 = 0.012;

/// The cost of [`distances`].
pub(super) fn nanos<S: Symbol>(pattern_len: usize, text_len: usize) -> f64 {
    let starts = text_len - pattern_len + 1;
    starts as f64 * pattern_len as f64 * size_of::<S>() as f64 * BYTE_NANOS
}

/// The distances of a pattern that is not empty and not longer than the text.
pub(super) fn distances<S: Symbol>(pattern: &[S], text: &[S]) -> Vec<usize> {
    #[cfg(test)]
    nearmatch_tests::tally::add("vector counting", 1);
    let kernels = Kernels::detect();
    let mut distances = vec![pattern.len(); text.len() - pattern.len() + 1];
    let (tiles, rest) = distances.as_chunks_mut::<TILE>();
    kernels.vectorize(
        #[inline(always)]
        || {
            for (index, tile) in tiles.iter_mut().enumerate() {
                subtract_matches(pattern, &text[index * TILE..], tile);
            }
        },
    );
    let windows = text[tiles.len() * TILE..].windows(pattern.len());
    for (distance, window) in rest.iter_mut().zip(windows) {
        *distance = kernels.hamming(pattern, window);
    }
    distances
}

#[inline(always)]
fn subtract_matches<S: Symbol>(pattern: &[S], text: &[S], distances: &mut [usize; TILE]) {
    // A counter is as wide as a symbol, and is emptied before it can overflow.
    let most = S::MAX.to_u32() as usize;
    for (index, part) in pattern.chunks(most).enumerate() {
        let mut counts = [S::default(); TILE];
        for (&letter, column) in part.iter().zip(text[index * most..].windows(TILE)) {
            for (count, &symbol) in counts.iter_mut().zip(column) {
                *count = S::truncate(count.to_u32() + u32::from(symbol == letter));
            }
        }
        for (distance, count) in distances.iter_mut().zip(counts) {
            *distance -= count.to_u32() as usize;
        }
    }
}
