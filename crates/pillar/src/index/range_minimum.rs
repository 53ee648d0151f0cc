//! Range minima in constant time, from a sparse table over blocks.

use std::ops::Range;

const BLOCK: usize = 32;

/// Values with the minimum of any range of them.
#[derive(Clone, Debug)]
pub(super) struct RangeMinimum {
    values: Vec<u32>,
    /// Row `r` holds the minimum of each stretch of `1 << r` blocks.
    rows: Vec<Vec<u32>>,
}

/// The minimum, or `u32::MAX` of nothing.
#[inline]
fn least(values: &[u32]) -> u32 {
    values.iter().copied().fold(u32::MAX, u32::min)
}

impl RangeMinimum {
    pub(super) fn new(values: Vec<u32>) -> Self {
        let mut rows = Vec::new();
        let mut row = Vec::from_iter(values.chunks_exact(BLOCK).map(least));
        while !row.is_empty() {
            let later = row.iter().skip(1 << rows.len());
            let next = row.iter().zip(later).map(|(&a, &b)| a.min(b)).collect();
            rows.push(std::mem::replace(&mut row, next));
        }
        Self { values, rows }
    }

    #[inline]
    pub(super) fn minimum(&self, range: Range<usize>) -> u32 {
        let blocks = range.start.div_ceil(BLOCK)..range.end / BLOCK;
        let Some(level) = blocks.len().checked_ilog2() else {
            return least(&self.values[range]);
        };
        let row = &self.rows[level as usize];
        least(&[
            least(&self.values[range.start..blocks.start * BLOCK]),
            row[blocks.start],
            row[blocks.end - (1 << level)],
            least(&self.values[blocks.end * BLOCK..range.end]),
        ])
    }

    pub(super) fn memory_bytes(&self) -> usize {
        let rows = self.rows.iter().chain([&self.values]);
        rows.map(|row| size_of_val(row) + size_of_val(&row[..]))
            .sum()
    }
}
