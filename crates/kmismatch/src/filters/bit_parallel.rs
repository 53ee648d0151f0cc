//! Counting mismatches in bit planes, for short patterns and large `k`.
//!
//! The count is a lower bound on the distance: it covers only the start of a long pattern, wide
//! symbols are hashed to bytes, and the letters of a large alphabet share planes.

use nearmatch_primitives::{BitPlanes, ByteClasses, Column, Kernels};
use rustc_hash::FxHashMap;

use super::narrow;
use crate::{Pattern, Symbol};

/// The alignments that one vector counts.
const LANES: usize = 512;

/// Vectors in a block for one pattern: the block, the next one and the planes fit the first-level
/// cache together (benchmark `search/peers`).
const BLOCK_VECTORS: usize = 15;

/// The same for several patterns, where only the planes have to fit (benchmark `search/many`).
const SHARED_BLOCK_VECTORS: usize = 47;

const NANOS_PER_LOADED_BYTE: f64 = 0.03;
const NANOS_PER_COLUMN: f64 = 0.55;

/// The cost for each alignment when `columns` positions are counted before all are past `k`.
pub(crate) fn nanos_per_start<S>(columns: f64) -> f64 {
    NANOS_PER_LOADED_BYTE * size_of::<S>() as f64 + columns * NANOS_PER_COLUMN / LANES as f64
}

/// The most positions counted: enough to pass `k` mismatches when half of the letters agree.
pub(crate) fn most_columns(k: usize) -> usize {
    k.saturating_mul(3).saturating_add(48)
}

/// One or more patterns as columns over shared classes.
#[derive(Clone, Debug)]
pub(crate) struct BitParallel {
    classes: ByteClasses,
    columns: Vec<Vec<Column>>,
    span: usize,
    k: usize,
}

/// The memory in which one search keeps its block.
#[derive(Clone, Debug, Default)]
pub(crate) struct Block {
    planes: BitPlanes,
    narrowed: Vec<u8>,
}

impl BitParallel {
    pub(crate) fn new<S: Symbol>(patterns: &[&Pattern<S>], k: usize) -> Self {
        let mut numbers: FxHashMap<Vec<u8>, usize> = FxHashMap::default();
        let mut sets: Vec<Vec<u8>> = Vec::new();
        let mut bytes = Vec::new();
        let mut columns = Vec::new();
        for pattern in patterns {
            let of_pattern = counted_positions(pattern, k).into_iter().map(|offset| {
                bytes.clear();
                if let Some(class) = pattern.class(offset) {
                    bytes.extend(
                        class
                            .letters()
                            .unwrap_or_default()
                            .iter()
                            .map(|&s| narrow(s)),
                    );
                }
                let class = numbers.get(&bytes).copied().unwrap_or_else(|| {
                    numbers.insert(bytes.clone(), sets.len());
                    sets.push(bytes.clone());
                    sets.len() - 1
                });
                Column { offset, class }
            });
            columns.push(of_pattern.collect::<Vec<_>>());
        }

        // Eight shared planes filter well enough for one plain pattern. More pay off where they
        // keep all IUPAC codes apart, or serve many patterns.
        let plain = sets.iter().all(|set| set.len() == 1);
        let most_planes = if patterns.len() == 1 && plain { 8 } else { 24 };
        let mut classes = ByteClasses::new();
        for plane in 0..sets.len().min(most_planes) {
            classes.push(sets[plane..].iter().step_by(most_planes).flatten().copied());
        }
        let mut span = 0;
        for column in columns.iter_mut().flatten() {
            column.class %= most_planes;
            span = span.max(column.offset + 1);
        }
        Self {
            classes,
            columns,
            span,
            k,
        }
    }

    /// A block size at which the overlap of the stripes adds at most half to the cost of loading.
    pub(crate) fn starts_per_block(&self) -> usize {
        let vectors = if self.columns.len() > 2 {
            SHARED_BLOCK_VECTORS
        } else {
            BLOCK_VECTORS
        };
        // An odd number keeps the stripes of the text in different cache sets.
        (vectors.max(self.span.div_ceil(32)) | 1) * LANES
    }

    /// Makes the first `starts` alignments of `text` the block.
    pub(crate) fn load<S: Symbol>(&self, text: &[S], starts: usize, block: &mut Block) {
        let bytes = if S::BITS == u8::BITS {
            S::as_bytes(text)
        } else {
            let covered = &text[..text.len().min(starts + self.span)];
            block.narrowed.resize(covered.len(), 0);
            Kernels::detect().vectorize(
                #[inline(always)]
                || {
                    for (byte, &symbol) in block.narrowed.iter_mut().zip(covered) {
                        *byte = narrow(symbol);
                    }
                },
            );
            &block.narrowed
        };
        block.planes.load(&self.classes, bytes, starts, self.span);
    }

    /// Replaces `out` by the block's candidates for a pattern, ascending. The end of a candidate
    /// may lie outside the text. Returns the nanoseconds spent.
    pub(crate) fn candidates(
        &self,
        pattern: usize,
        block: &mut Block,
        out: &mut Vec<usize>,
    ) -> f64 {
        #[cfg(test)]
        nearmatch_tests::tally::add("bit-parallel blocks", 1);
        out.clear();
        let counted = block.planes.find(&self.columns[pattern], self.k, out);
        counted.expect("the block was loaded with these classes and span") as f64 * NANOS_PER_COLUMN
    }
}

/// The positions to count, those that accept the fewest letters first.
fn counted_positions<S: Symbol>(pattern: &Pattern<S>, k: usize) -> Vec<usize> {
    /// A class with this many letters, such as N, seldom mismatches and is not worth a plane.
    const WIDE: usize = 12;

    let width = |position| Some(pattern.class(position)?.letters()?.len());
    let mut positions: Vec<(usize, usize)> = (0..pattern.len())
        .filter_map(|position| Some((width(position)?, position)))
        .take(most_columns(k))
        .collect();
    positions.sort_unstable();
    let narrow_ones = positions.partition_point(|&(width, _)| width < WIDE);
    if narrow_ones / 2 >= k.saturating_add(4) {
        positions.truncate(narrow_ones);
    }
    positions
        .into_iter()
        .map(|(_, position)| position)
        .collect()
}
