//! A string of a pool, and its updates.

use std::fmt;
use std::ops::Range;

use nearmatch_primitives::Symbol;

use super::grammar::{Id, NONE};
use super::{DynamicFragment, StringPool};
use crate::error::{check_below, check_range};
use crate::{Error, Pillar, Result};

/// An exact, persistent string under concatenation, splitting and edits.
///
/// A clone is a snapshot: it takes constant time, and later updates to either string leave the other
/// as it was. Dropping a string hands its symbols back to the [`StringPool`]. Equal parts are stored
/// once, so a repetitive string may be far longer than memory, up to `isize::MAX` letters.
///
/// With `n` the total length of the pool's strings, these times hold with high probability over the
/// pool's seed. Answers never depend on the seed.
///
/// | operation | time |
/// | --- | --- |
/// | [`StringPool::make`] of `l` letters | O(l + log n), expected |
/// | `clone`, `drop`, `==`, `len`, `fragment` | O(1), worst-case |
/// | `substitute`, `insert`, `delete`, `concat`, `split` | O(log n) |
/// | `replace` with `l` letters | O(l + log n), expected |
/// | `repeat`, `c` times | O(log c · log n) |
/// | `access`, `lcp`, `lcp_reverse` | O(log n) |
/// | `ipm` | O(log² n) |
///
/// Updates are amortized only in that the pool's arrays double now and then. Strings of different pools
/// cannot be joined, and are compared letter by letter.
///
/// ```
/// use nearmatch_pillar::{Pillar, StringPool};
///
/// let pool = StringPool::<u8>::new();
/// let before = pool.make(b"GATTACA")?.repeat(100_000_000)?;
/// let mut after = before.clone();
/// after.substitute(500_000_000, b'N')?;
/// assert_eq!(before.fragment().lcp(after.fragment()), 500_000_000);
/// assert!(pool.memory_bytes() < 100_000);
/// # Ok::<(), nearmatch_pillar::Error>(())
/// ```
pub struct DynamicString<S> {
    pub(super) pool: StringPool<S>,
    pub(super) root: Id,
    len: usize,
}

impl<S: Symbol> DynamicString<S> {
    /// Takes over a use of `root` that was already counted.
    pub(super) fn from_retained(pool: StringPool<S>, root: Id, len: usize) -> Self {
        Self { pool, root, len }
    }

    /// The number of letters.
    #[inline]
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there is no letter.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The pool that the string belongs to.
    pub fn pool(&self) -> &StringPool<S> {
        &self.pool
    }

    /// The whole string as a fragment, on which the [`Pillar`] operations are called.
    #[inline]
    pub fn fragment(&self) -> DynamicFragment<'_, S> {
        DynamicFragment::whole(self)
    }

    /// Sets the letter at `position`.
    ///
    /// # Errors
    /// If `position` is not below the length, or the pool would pass its memory limit.
    pub fn substitute(&mut self, position: usize, symbol: S) -> Result<()> {
        check_below("position", position, self.len)?;
        self.replace(position..position + 1, &[symbol])
    }

    /// Inserts a letter before `position`, which may be the length.
    ///
    /// # Errors
    /// If `position` is above the length, or the string or the pool would pass its limit.
    pub fn insert(&mut self, position: usize, symbol: S) -> Result<()> {
        check_below("position", position, self.len + 1)?;
        self.replace(position..position, &[symbol])
    }

    /// Removes the letter at `position`.
    ///
    /// # Errors
    /// If `position` is not below the length, or the pool would pass its memory limit.
    pub fn delete(&mut self, position: usize) -> Result<()> {
        check_below("position", position, self.len)?;
        self.replace(position..position + 1, &[])
    }

    /// Replaces the letters at `range`, however many, by `letters`.
    ///
    /// # Errors
    /// If the range does not lie in the string, or the string or the pool would pass its limit.
    pub fn replace(&mut self, range: Range<usize>, letters: &[S]) -> Result<()> {
        check_range(&range, self.len)?;
        let (prefix, suffix) = ((self.root, range.start), (self.root, range.end));
        *self = self.pool.join(prefix, letters, suffix)?;
        Ok(())
    }

    /// This string followed by `other`.
    ///
    /// # Errors
    /// If the strings belong to different pools, or the result or the pool would pass its limit.
    pub fn concat(&self, other: &Self) -> Result<Self> {
        if !self.pool.is(&other.pool) {
            return Err(Error::DifferentPools);
        }
        self.pool.join((self.root, self.len), &[], (other.root, 0))
    }

    /// The letters before `position`, and the rest.
    ///
    /// # Errors
    /// If `position` is above the length, or the pool would pass its memory limit.
    pub fn split(&self, position: usize) -> Result<(Self, Self)> {
        check_below("position", position, self.len + 1)?;
        let (cut, nothing) = ((self.root, position), (NONE, 0));
        let before = self.pool.join(cut, &[], nothing)?;
        Ok((before, self.pool.join(nothing, &[], cut)?))
    }

    /// This string `times` times over, built by doubling.
    ///
    /// # Errors
    /// If the result or the pool would pass its limit.
    pub fn repeat(&self, times: usize) -> Result<Self> {
        let mut result = self.pool.make(&[])?;
        for bit in (0..usize::BITS - times.leading_zeros()).rev() {
            result = result.concat(&result)?;
            if times >> bit & 1 == 1 {
                result = result.concat(self)?;
            }
        }
        Ok(result)
    }
}

impl<S: Symbol> Clone for DynamicString<S> {
    fn clone(&self) -> Self {
        self.pool.write().retain(self.root);
        Self::from_retained(self.pool.clone(), self.root, self.len)
    }
}

impl<S> Drop for DynamicString<S> {
    fn drop(&mut self) {
        self.pool.write().release(self.root);
    }
}

impl<S: Symbol> PartialEq for DynamicString<S> {
    fn eq(&self, other: &Self) -> bool {
        if self.pool.is(&other.pool) {
            self.root == other.root
        } else {
            self.len == other.len && self.fragment().lcp(other.fragment()) == self.len
        }
    }
}

impl<S: Symbol> Eq for DynamicString<S> {}

impl<S> fmt::Debug for DynamicString<S> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("DynamicString")
            .field("len", &self.len)
            .finish_non_exhaustive()
    }
}
