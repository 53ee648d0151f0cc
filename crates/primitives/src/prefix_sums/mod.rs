//! Prefix sums under updates, after Fenwick, "A new data structure for cumulative frequency
//! tables".

#[cfg(test)]
mod tests;

use std::ops::Range;

use crate::error::{check_below, check_range};
use crate::{Error, Result};

/// The default for [`PrefixSums::with_memory_limit`].
const MEMORY_LIMIT: usize = 1 << 31;

/// An array of integers that sums any range while its values change: a Fenwick tree.
///
/// Arithmetic wraps modulo 2⁶⁴, so a sum that fits an `i64` is right even if its parts do not.
/// For unsigned values, cast on the way in and out.
///
/// | operation | worst-case time |
/// | --- | --- |
/// | [`new`](Self::new), [`collect`](Iterator::collect) | O(n), and 8 bytes a value |
/// | [`add`](Self::add), [`set`](Self::set), [`get`](Self::get) | O(log n) |
/// | [`prefix_sum`](Self::prefix_sum), [`range_sum`](Self::range_sum) | O(log n) |
///
/// ```
/// use nearmatch_primitives::PrefixSums;
///
/// let mut sums: PrefixSums = [5, 1, 2, 8].into_iter().collect();
/// sums.add(1, -4)?;
/// assert_eq!(sums.prefix_sum(3)?, 4);
/// assert_eq!(sums.range_sum(1..4)?, 7);
/// # Ok::<(), nearmatch_primitives::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct PrefixSums {
    /// Cell `i` is the sum of the values from `i & (i + 1)` to `i` inclusive.
    cells: Vec<i64>,
}

impl PrefixSums {
    /// An array of `len` zeros.
    ///
    /// # Errors
    ///
    /// [`Error::LimitExceeded`] if it would take more than 2 GiB.
    pub fn new(len: usize) -> Result<Self> {
        Self::with_memory_limit(len, MEMORY_LIMIT)
    }

    /// An array of `len` zeros, if it fits in `memory_limit` bytes.
    ///
    /// # Errors
    ///
    /// [`Error::LimitExceeded`] if it does not, or if the system has no such memory.
    pub fn with_memory_limit(len: usize, memory_limit: usize) -> Result<Self> {
        let needed = len as u128 * size_of::<i64>() as u128;
        let refusal = |what, limit| Error::LimitExceeded {
            what,
            needed,
            limit,
        };
        if needed > memory_limit as u128 {
            return Err(refusal("bytes for prefix sums", memory_limit as u128));
        }
        let mut cells = Vec::new();
        cells
            .try_reserve_exact(len)
            .map_err(|_| refusal("bytes from the allocator", needed - 1))?;
        cells.resize(len, 0);
        Ok(Self { cells })
    }

    /// The number of values.
    #[inline]
    pub fn len(&self) -> usize {
        self.cells.len()
    }

    /// Whether there are no values.
    pub fn is_empty(&self) -> bool {
        self.cells.is_empty()
    }

    /// Adds `delta` to a value.
    ///
    /// # Errors
    ///
    /// [`Error::OutOfRange`] if `index` is not below the length.
    #[inline]
    pub fn add(&mut self, mut index: usize, delta: i64) -> Result<()> {
        check_below("index", index, self.len())?;
        while let Some(cell) = self.cells.get_mut(index) {
            #[cfg(test)]
            nearmatch_tests::tally::add("prefix sum cell", 1);
            *cell = cell.wrapping_add(delta);
            index |= index + 1;
        }
        Ok(())
    }

    /// Replaces a value.
    ///
    /// # Errors
    ///
    /// [`Error::OutOfRange`] if `index` is not below the length.
    pub fn set(&mut self, index: usize, value: i64) -> Result<()> {
        self.add(index, value.wrapping_sub(self.get(index)?))
    }

    /// A value.
    ///
    /// # Errors
    ///
    /// [`Error::OutOfRange`] if `index` is not below the length.
    pub fn get(&self, index: usize) -> Result<i64> {
        check_below("index", index, self.len())?;
        self.range_sum(index..index + 1)
    }

    /// The sum of the first `end` values.
    ///
    /// # Errors
    ///
    /// [`Error::OutOfRange`] if there are fewer.
    #[inline]
    pub fn prefix_sum(&self, mut end: usize) -> Result<i64> {
        check_range(&(0..end), self.len())?;
        let mut sum = 0i64;
        while end > 0 {
            #[cfg(test)]
            nearmatch_tests::tally::add("prefix sum cell", 1);
            sum = sum.wrapping_add(self.cells[end - 1]);
            end &= end - 1;
        }
        Ok(sum)
    }

    /// The sum of the values in `range`.
    ///
    /// # Errors
    ///
    /// [`Error::OutOfRange`] if the range is reversed or ends after the array.
    #[inline]
    pub fn range_sum(&self, range: Range<usize>) -> Result<i64> {
        check_range(&range, self.len())?;
        Ok(self
            .prefix_sum(range.end)?
            .wrapping_sub(self.prefix_sum(range.start)?))
    }

    /// The heap memory in use.
    pub fn memory_bytes(&self) -> usize {
        self.cells.capacity() * size_of::<i64>()
    }
}

impl FromIterator<i64> for PrefixSums {
    fn from_iter<I: IntoIterator<Item = i64>>(values: I) -> Self {
        let mut cells = Vec::from_iter(values);
        for index in 0..cells.len() {
            let sum = cells[index];
            if let Some(parent) = cells.get_mut(index | (index + 1)) {
                *parent = parent.wrapping_add(sum);
            }
        }
        Self { cells }
    }
}
