//! The recursion, unrolled in types so that every shift is a constant.

use super::block::Block;
use super::directory::Directory;

type Node12 = Node<Block>;
pub(super) type Split24 = Split<Node12, Node12, 24>;
pub(super) type Split32 = Split<Node<Split24>, Node12, 32>;
pub(super) type Split64 = Split<Node<Split32>, Node<Split32>, 64>;

/// A set of keys of [`BITS`](Self::BITS) bits. No argument is wider.
pub(super) trait Level: Clone + Default {
    const BITS: u32;

    fn is_empty(&self) -> bool;
    fn first(&self) -> Option<u64>;
    fn last(&self) -> Option<u64>;
    fn contains(&self, key: u64) -> bool;
    fn insert(&mut self, key: u64) -> bool;
    fn remove(&mut self, key: u64) -> bool;
    fn predecessor(&self, bound: u64) -> Option<u64>;
    fn successor(&self, bound: u64) -> Option<u64>;
    fn memory_bytes(&self) -> usize;
}

/// A set that holds its extremes itself. Adding its first key, removing its last and finding that
/// a query has no answer all take constant time, which spares [`Split`] a second recursive call.
#[derive(Clone)]
pub(super) struct Node<L> {
    /// Above `max` when the set is empty.
    min: u32,
    max: u32,
    /// The keys strictly between the two. It is freed one key later than it could be, so that a
    /// key that comes and goes does not allocate each time.
    between: Option<Box<L>>,
}

impl<L> Default for Node<L> {
    fn default() -> Self {
        Self {
            min: u32::MAX,
            max: 0,
            between: None,
        }
    }
}

impl<L: Level> Node<L> {
    #[inline]
    fn between(&self) -> Option<&L> {
        #[cfg(test)]
        nearmatch_tests::tally::add("veb descent", 1);
        self.between.as_deref()
    }

    #[inline]
    fn between_mut(&mut self) -> &mut Option<Box<L>> {
        #[cfg(test)]
        nearmatch_tests::tally::add("veb descent", 1);
        &mut self.between
    }

    /// Removes and returns the inner key that `extreme` picks. If there is none, the set is about
    /// to have one key, and the memory is freed.
    fn take_between(&mut self, extreme: impl Fn(&L) -> Option<u64>) -> Option<u32> {
        let between = self.between_mut().as_mut()?;
        let Some(key) = extreme(between) else {
            self.between = None;
            return None;
        };
        between.remove(key);
        Some(key as u32)
    }
}

impl<L: Level> Level for Node<L> {
    const BITS: u32 = L::BITS;

    #[inline]
    fn is_empty(&self) -> bool {
        self.min > self.max
    }

    #[inline]
    fn first(&self) -> Option<u64> {
        (!self.is_empty()).then_some(self.min.into())
    }

    #[inline]
    fn last(&self) -> Option<u64> {
        (!self.is_empty()).then_some(self.max.into())
    }

    #[inline]
    fn contains(&self, key: u64) -> bool {
        let (min, max) = (self.min.into(), self.max.into());
        (min..=max).contains(&key)
            && (key == min || key == max || self.between().is_some_and(|set| set.contains(key)))
    }

    #[inline]
    fn insert(&mut self, key: u64) -> bool {
        let mut key = key as u32;
        if self.min >= self.max {
            let added = self.is_empty() || key != self.min;
            (self.min, self.max) = (self.min.min(key), self.max.max(key));
            return added;
        }
        if key == self.min || key == self.max {
            return false;
        }
        if key < self.min {
            std::mem::swap(&mut key, &mut self.min);
        } else if key > self.max {
            std::mem::swap(&mut key, &mut self.max);
        }
        let between = self.between_mut().get_or_insert_default();
        between.insert(key.into())
    }

    #[inline]
    fn remove(&mut self, key: u64) -> bool {
        let key = key as u32;
        if key < self.min || key > self.max {
            return false;
        }
        if self.min == self.max {
            *self = Self::default();
        } else if key == self.min {
            self.min = self.take_between(L::first).unwrap_or(self.max);
        } else if key == self.max {
            self.max = self.take_between(L::last).unwrap_or(self.min);
        } else {
            let between = self.between_mut().as_mut();
            return between.is_some_and(|set| set.remove(key.into()));
        }
        true
    }

    #[inline]
    fn predecessor(&self, bound: u64) -> Option<u64> {
        if bound >= self.max.into() {
            return self.last();
        }
        if bound < self.min.into() {
            return None;
        }
        let inner = self.between().and_then(|set| set.predecessor(bound));
        inner.or(Some(self.min.into()))
    }

    #[inline]
    fn successor(&self, bound: u64) -> Option<u64> {
        if bound <= self.min.into() {
            return self.first();
        }
        if bound > self.max.into() {
            return None;
        }
        let inner = self.between().and_then(|set| set.successor(bound));
        inner.or(Some(self.max.into()))
    }

    fn memory_bytes(&self) -> usize {
        let between = self.between.as_deref();
        between.map_or(0, |set| size_of::<L>() + set.memory_bytes())
    }
}

/// A set that keeps the low bits of a key in the cluster named by its high bits.
#[derive(Clone)]
pub(super) struct Split<S, C, const BITS: u32> {
    /// The names of the clusters that are not empty.
    summary: S,
    clusters: Directory<C>,
}

impl<S: Level, C: Level, const BITS: u32> Split<S, C, BITS> {
    pub(super) fn with_universe(universe: u64) -> Self {
        Self {
            summary: S::default(),
            clusters: Directory::new(universe.div_ceil(1 << C::BITS) as usize),
        }
    }

    pub(super) fn with_table(universe: u64) -> Self {
        Self {
            summary: S::default(),
            clusters: Directory::with_table(universe.div_ceil(1 << C::BITS) as usize),
        }
    }

    #[inline]
    fn split(key: u64) -> (u64, u64) {
        (key >> C::BITS, key & ((1 << C::BITS) - 1))
    }

    /// The whole key of what `query` finds in a cluster.
    #[inline]
    fn find(&self, name: u64, query: impl FnOnce(&C) -> Option<u64>) -> Option<u64> {
        Some(name << C::BITS | query(self.clusters.get(name)?)?)
    }
}

impl<S: Level, C: Level, const BITS: u32> Default for Split<S, C, BITS> {
    fn default() -> Self {
        Self::with_universe(u64::MAX >> (64 - BITS))
    }
}

impl<S: Level, C: Level, const BITS: u32> Level for Split<S, C, BITS> {
    const BITS: u32 = BITS;

    fn is_empty(&self) -> bool {
        self.summary.is_empty()
    }

    fn first(&self) -> Option<u64> {
        self.find(self.summary.first()?, C::first)
    }

    fn last(&self) -> Option<u64> {
        self.find(self.summary.last()?, C::last)
    }

    fn contains(&self, key: u64) -> bool {
        let (name, low) = Self::split(key);
        let cluster = self.clusters.get(name);
        cluster.is_some_and(|cluster| cluster.contains(low))
    }

    fn insert(&mut self, key: u64) -> bool {
        let (name, low) = Self::split(key);
        match self.clusters.get_mut(name) {
            Some(cluster) if !cluster.is_empty() => cluster.insert(low),
            _ => {
                self.summary.insert(name);
                self.clusters.open(name).insert(low)
            }
        }
    }

    fn remove(&mut self, key: u64) -> bool {
        let (name, low) = Self::split(key);
        let Some(cluster) = self.clusters.get_mut(name) else {
            return false;
        };
        let removed = cluster.remove(low);
        if removed && cluster.is_empty() {
            self.summary.remove(name);
            self.clusters.close(name);
        }
        removed
    }

    #[inline]
    fn predecessor(&self, bound: u64) -> Option<u64> {
        let (name, low) = Self::split(bound);
        self.find(name, |cluster| cluster.predecessor(low))
            .or_else(|| self.find(self.summary.predecessor(name.checked_sub(1)?)?, C::last))
    }

    #[inline]
    fn successor(&self, bound: u64) -> Option<u64> {
        let (name, low) = Self::split(bound);
        self.find(name, |cluster| cluster.successor(low))
            .or_else(|| {
                let next = Some(name + 1).filter(|next| next >> S::BITS == 0)?;
                self.find(self.summary.successor(next)?, C::first)
            })
    }

    fn memory_bytes(&self) -> usize {
        self.summary.memory_bytes() + self.clusters.memory_bytes()
    }
}
