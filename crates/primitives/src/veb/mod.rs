//! Sets of integers with predecessor and successor queries in O(log log U) time.
//!
//! The structure is that of van Emde Boas, "Preserving order in a forest in less than logarithmic
//! time and linear space". A key is split in two: the high bits name a cluster, the low bits are
//! stored in that cluster, and a summary holds the names of the clusters in use. Each operation
//! makes only one call into either that takes more than constant time.
//!
//! Departures from the textbook form:
//!
//! - The widths are 64 = 32 + 32, 32 = 20 + 12, 24 = 12 + 12 and 12 = 6 + 6 bits, so that the
//!   recursion ends in full machine words.
//! - A node keeps both its least and its greatest key out of its clusters, and allocates nothing
//!   until it has a third.
//! - Clusters are found by hashing while few are in use, and in a table once many are.

mod block;
mod directory;
mod node;
#[cfg(test)]
mod tests;

use std::fmt;

use crate::{Error, Result};
use node::{Level, Split24, Split32, Split64};

/// The largest universe whose clusters are in a table from the start. That table takes 64 KiB.
const TABLE_UNIVERSE: u64 = 1 << 24;

/// A set of integers below a fixed bound, the *universe* `U`: a van Emde Boas tree.
///
/// | operation | time |
/// | --- | --- |
/// | [`insert`](Self::insert), [`remove`](Self::remove), [`contains`](Self::contains) | O(log log U) |
/// | [`predecessor`](Self::predecessor), [`successor`](Self::successor) | O(log log U) |
/// | [`first`](Self::first), [`last`](Self::last), [`len`](Self::len) | O(1) |
///
/// The bounds are worst-case up to `U` = 2²⁴. Larger universes use hash tables, which make them
/// expected, and amortized for updates.
///
/// Memory follows the keys and not the universe: at most 64 KiB and a constant amount for each key
/// present. A dense set takes little more than one bit for each value of the universe.
///
/// ```
/// use nearmatch_primitives::VebSet;
///
/// let mut set = VebSet::new(usize::MAX)?;
/// set.insert(7)?;
/// set.insert(1 << 30)?;
/// assert_eq!(set.predecessor(1000), Some(7));
/// assert_eq!(set.successor(8), Some(1 << 30));
/// assert!(set.memory_bytes() < 1000);
/// # Ok::<(), nearmatch_primitives::Error>(())
/// ```
#[derive(Clone)]
pub struct VebSet {
    root: Root,
    universe: usize,
    len: usize,
}

/// The narrowest tree that covers the universe.
#[derive(Clone)]
enum Root {
    Bits24(Split24),
    Bits32(Split32),
    Bits64(Split64),
}

/// Evaluates `$body` with `$tree` bound to whichever tree `$root` holds.
macro_rules! with_tree {
    ($root:expr, $tree:ident => $body:expr) => {
        match $root {
            Root::Bits24($tree) => $body,
            Root::Bits32($tree) => $body,
            Root::Bits64($tree) => $body,
        }
    };
}

impl Root {
    fn new(universe: u64) -> Self {
        if universe <= TABLE_UNIVERSE {
            Self::Bits24(Split24::with_table(universe))
        } else if universe <= 1 << 32 {
            Self::Bits32(Split32::with_universe(universe))
        } else {
            Self::Bits64(Split64::with_universe(universe))
        }
    }
}

impl VebSet {
    /// An empty set for the keys `0..universe`.
    ///
    /// # Errors
    ///
    /// None at present: every universe from 0 to `usize::MAX` is accepted.
    pub fn new(universe: usize) -> Result<Self> {
        Ok(Self {
            root: Root::new(universe as u64),
            universe,
            len: 0,
        })
    }

    /// The smallest value that is too large to be a key.
    pub fn universe(&self) -> usize {
        self.universe
    }

    /// The number of keys.
    #[inline]
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there is no key.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// Adds `key`, and returns whether it was absent.
    ///
    /// # Errors
    ///
    /// [`Error::OutOfRange`] if `key` is not below the universe.
    #[inline]
    pub fn insert(&mut self, key: usize) -> Result<bool> {
        if key >= self.universe {
            return Err(Error::OutOfRange {
                what: "key",
                value: key,
                limit: self.universe,
            });
        }
        let added = self.insert_valid(key as u64);
        self.len += usize::from(added);
        Ok(added)
    }

    fn insert_valid(&mut self, key: u64) -> bool {
        with_tree!(&mut self.root, tree => tree.insert(key))
    }

    /// Removes `key`, and returns whether it was present.
    pub fn remove(&mut self, key: usize) -> bool {
        let removed =
            key < self.universe && with_tree!(&mut self.root, tree => tree.remove(key as u64));
        self.len -= usize::from(removed);
        removed
    }

    /// Removes every key.
    pub fn clear(&mut self) {
        self.root = Root::new(self.universe as u64);
        self.len = 0;
    }

    /// Whether `key` is present.
    pub fn contains(&self, key: usize) -> bool {
        key < self.universe && with_tree!(&self.root, tree => tree.contains(key as u64))
    }

    /// The largest key that is at most `bound`, which may lie beyond the universe.
    #[inline]
    pub fn predecessor(&self, bound: usize) -> Option<usize> {
        let bound = bound.min(self.universe.checked_sub(1)?) as u64;
        with_tree!(&self.root, tree => tree.predecessor(bound)).map(|key| key as usize)
    }

    /// The smallest key that is at least `bound`, which may lie beyond the universe.
    #[inline]
    pub fn successor(&self, bound: usize) -> Option<usize> {
        if bound >= self.universe {
            return None;
        }
        with_tree!(&self.root, tree => tree.successor(bound as u64)).map(|key| key as usize)
    }

    /// The smallest key.
    pub fn first(&self) -> Option<usize> {
        with_tree!(&self.root, tree => tree.first()).map(|key| key as usize)
    }

    /// The largest key.
    pub fn last(&self) -> Option<usize> {
        with_tree!(&self.root, tree => tree.last()).map(|key| key as usize)
    }

    /// The keys in ascending order, at one successor query each.
    pub fn iter(&self) -> impl Iterator<Item = usize> + Clone {
        self.iter_from(0)
    }

    /// The keys that are at least `bound`, in ascending order, at one successor query each.
    pub fn iter_from(&self, mut bound: usize) -> impl Iterator<Item = usize> + Clone {
        std::iter::from_fn(move || {
            let key = self.successor(bound)?;
            bound = key + 1;
            Some(key)
        })
    }

    /// The heap memory in use. This visits every cluster.
    pub fn memory_bytes(&self) -> usize {
        with_tree!(&self.root, tree => tree.memory_bytes())
    }
}

impl fmt::Debug for VebSet {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_set().entries(self.iter()).finish()
    }
}

/// Sets are equal when they hold the same keys, whatever their universes.
impl PartialEq for VebSet {
    fn eq(&self, other: &Self) -> bool {
        self.len == other.len && self.iter().eq(other.iter())
    }
}

impl Eq for VebSet {}
