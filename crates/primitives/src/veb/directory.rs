//! The clusters of a node by name, in memory proportional to the number in use.

use rustc_hash::FxHashMap;

use super::node::Level;

/// A hash table becomes a plain table when one name in this many is in use.
const DENSE_SHARE: usize = 16;
/// It turns back below one in this many. The gap pays for the conversions.
const SPARSE_SHARE: usize = 64;

#[derive(Clone)]
pub(super) struct Directory<C> {
    /// A cluster for every name, or nothing while `hashed` is in charge.
    table: Box<[C]>,
    hashed: FxHashMap<u32, C>,
    /// The number of possible names.
    names: usize,
    /// The number of clusters that are not empty.
    used: usize,
    /// Whether the table stays however few clusters are in use.
    pinned: bool,
}

impl<C: Level> Directory<C> {
    pub(super) fn new(names: usize) -> Self {
        Self {
            table: Box::default(),
            hashed: FxHashMap::default(),
            names,
            used: 0,
            pinned: false,
        }
    }

    /// A directory that never hashes.
    pub(super) fn with_table(names: usize) -> Self {
        let mut directory = Self::new(names);
        directory.switch_to_table();
        directory.pinned = true;
        directory
    }

    /// A cluster, which may be empty or absent if its name is not in use.
    #[inline]
    pub(super) fn get(&self, name: u64) -> Option<&C> {
        match self.table.get(name as usize) {
            Some(cluster) => Some(cluster),
            None => self.get_hashed(name),
        }
    }

    #[inline(never)]
    fn get_hashed(&self, name: u64) -> Option<&C> {
        self.hashed.get(&(name as u32))
    }

    #[inline]
    pub(super) fn get_mut(&mut self, name: u64) -> Option<&mut C> {
        match self.table.get_mut(name as usize) {
            Some(cluster) => Some(cluster),
            None => self.hashed.get_mut(&(name as u32)),
        }
    }

    /// Takes a name into use, and returns its empty cluster.
    pub(super) fn open(&mut self, name: u64) -> &mut C {
        self.used += 1;
        if self.table.is_empty() && self.used > self.names / DENSE_SHARE {
            self.switch_to_table();
        }
        match self.table.get_mut(name as usize) {
            Some(cluster) => cluster,
            None => self.hashed.entry(name as u32).or_default(),
        }
    }

    /// Gives up a name whose cluster has become empty.
    pub(super) fn close(&mut self, name: u64) {
        self.used -= 1;
        if self.table.is_empty() {
            self.hashed.remove(&(name as u32));
            if self.used < self.hashed.capacity() / 8 {
                self.hashed.shrink_to(2 * self.used);
            }
        } else if !self.pinned && self.used < self.names / SPARSE_SHARE {
            self.switch_to_hashing();
        }
    }

    #[cold]
    fn switch_to_table(&mut self) {
        #[cfg(test)]
        nearmatch_tests::tally::add("veb to table", self.hashed.len());
        self.table = vec![C::default(); self.names].into();
        for (name, cluster) in std::mem::take(&mut self.hashed) {
            self.table[name as usize] = cluster;
        }
    }

    #[cold]
    fn switch_to_hashing(&mut self) {
        #[cfg(test)]
        nearmatch_tests::tally::add("veb to hashing", 1);
        let clusters = std::mem::take(&mut self.table).into_iter().enumerate();
        self.hashed = clusters
            .filter(|(_, cluster)| !cluster.is_empty())
            .map(|(name, cluster)| (name as u32, cluster))
            .collect();
    }

    pub(super) fn memory_bytes(&self) -> usize {
        // A hash table is at most seven eighths full, and has a control byte for each bucket.
        let buckets = (self.hashed.capacity() * 8).div_ceil(7);
        let clusters = self.table.iter().chain(self.hashed.values());
        size_of_val(&*self.table)
            + buckets * (size_of::<(u32, C)>() + 1)
            + clusters.map(C::memory_bytes).sum::<usize>()
    }
}
