//! The shared grammar: interned symbols with reference counts.
//!
//! A string is parsed in rounds 1, 2, …. Odd rounds replace each maximal run of equal symbols by a
//! run symbol. Even rounds label every symbol left or right at random, and replace each left followed
//! by a right with a pair. Equal strings get the same root, and equal fragments get the same symbols
//! except near their ends.

use nearmatch_primitives::Kernels;
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

/// The index of a symbol.
pub(super) type Id = u32;

/// The number of a round. A string of 2^63 letters needs about 320.
pub(super) type Level = u16;

/// No symbol: the root of the empty string, and the end of a chain.
pub(super) const NONE: Id = Id::MAX;

/// A letter at level 0, a run at an odd level, a pair at an even one.
///
/// The first 16 bytes hold all that a descent reads, so that each step misses the cache once at most.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub(super) struct Node {
    /// The letter's value, the symbol repeated, or the left of the pair.
    pub(super) first: Id,
    /// The right of the pair, or [`NONE`].
    pub(super) second: Id,
    /// The length of `first`, or 0 if that does not fit.
    first_len: u32,
    /// The round that made the symbol.
    pub(super) level: Level,
    /// Whether the symbol is in `Grammar::unused`.
    listed: bool,
    /// The letters that the symbol expands to, or 0 in a free slot.
    pub(super) len: usize,
    /// The next symbol in the same bucket, or the next free slot.
    next: Id,
    /// The parents and strings that use the symbol. A count that reaches the maximum stays there.
    uses: u32,
}

impl Node {
    #[inline]
    pub(super) fn is_run(&self) -> bool {
        self.level % 2 == 1
    }
}

/// The labels of one even round: a pairwise independent multiply-shift hash of the symbol.
#[derive(Clone, Copy, Debug)]
pub(super) struct Labels {
    factor: u64,
    offset: u64,
}

impl Labels {
    #[inline]
    pub(super) fn is_left(self, id: Id) -> bool {
        let hash = self
            .factor
            .wrapping_mul(id.into())
            .wrapping_add(self.offset);
        hash >> 63 == 0
    }
}

/// Even rounds with labels of their own. Each one joins two neighbours with probability 1/4, so the
/// chance that any string needs more is below 2^-140.
const LABELLED_ROUNDS: usize = 512;

/// The symbols of all strings in a pool.
#[derive(Debug)]
pub(super) struct Grammar {
    nodes: Vec<Node>,
    /// A chained table that grows by linear hashing, so that no update rehashes all of it.
    buckets: Vec<Id>,
    /// Symbols that lost their last use, and are freed unless they have found a new one by then.
    unused: Vec<Id>,
    free: Id,
    /// The slots of `nodes` that are not free.
    symbols: usize,
    labels: Box<[Labels; LABELLED_ROUNDS]>,
    hash_keys: [u64; 2],
}

impl Grammar {
    /// The heap that one symbol takes, with its share of the buckets.
    pub(super) const BYTES_PER_SYMBOL: usize = size_of::<Node>() + 2 * size_of::<Id>();

    pub(super) fn new(seed: u64) -> Self {
        let mut rng = StdRng::seed_from_u64(seed);
        let labels = Box::new(std::array::from_fn(|_| Labels {
            factor: rng.random(),
            offset: rng.random(),
        }));
        Self {
            nodes: Vec::new(),
            buckets: vec![NONE; 2],
            unused: Vec::new(),
            free: NONE,
            symbols: 0,
            labels,
            hash_keys: rng.random(),
        }
    }

    #[inline]
    pub(super) fn node(&self, id: Id) -> &Node {
        &self.nodes[id as usize]
    }

    /// The length of a string's root, which may be [`NONE`].
    #[inline]
    pub(super) fn len(&self, root: Id) -> usize {
        self.nodes.get(root as usize).map_or(0, |node| node.len)
    }

    /// How many copies of its symbol a run has.
    #[inline]
    pub(super) fn copies(&self, run: &Node) -> usize {
        run.len / self.first_len(run)
    }

    /// The length of the first child of a run or a pair.
    #[inline]
    pub(super) fn first_len(&self, node: &Node) -> usize {
        match node.first_len {
            0 => self.node(node.first).len,
            len => len as usize,
        }
    }

    #[inline]
    pub(super) fn labels(&self, round: Level) -> Labels {
        self.labels[(round / 2) as usize % LABELLED_ROUNDS]
    }

    pub(super) fn symbols(&self) -> usize {
        self.symbols
    }

    pub(super) fn memory_bytes(&self) -> usize {
        self.nodes.capacity() * size_of::<Node>()
            + (self.buckets.capacity() + self.unused.capacity()) * size_of::<Id>()
            + size_of_val(&*self.labels)
    }

    #[inline]
    pub(super) fn letter(&mut self, value: u32) -> Id {
        self.intern(value, NONE, 1, 0)
    }

    #[inline]
    pub(super) fn run(&mut self, id: Id, copies: usize, round: Level) -> Id {
        self.intern(id, NONE, self.node(id).len * copies, round)
    }

    #[inline]
    pub(super) fn pair(&mut self, left: Id, right: Id, round: Level) -> Id {
        let len = self.node(left).len + self.node(right).len;
        self.intern(left, right, len, round)
    }

    /// Asks the memory for what [`pair`](Self::pair) will read for each of these pairs, so that the
    /// cache misses overlap.
    pub(super) fn prefetch_pairs(&self, pairs: impl Iterator<Item = (Id, Id)>) {
        let kernels = Kernels::detect();
        let buckets = Vec::from_iter(pairs.map(|(left, right)| {
            let bucket = self.bucket(left, right, self.node(left).len + self.node(right).len);
            kernels.prefetch(&self.buckets, bucket);
            bucket
        }));
        for bucket in buckets {
            kernels.prefetch(&self.nodes, self.buckets[bucket] as usize);
        }
    }

    /// Finds or adds a symbol. The first three arguments tell all symbols apart, kinds included.
    #[inline]
    fn intern(&mut self, first: Id, second: Id, len: usize, level: Level) -> Id {
        let bucket = self.bucket(first, second, len);
        let mut id = self.buckets[bucket];
        while let Some(node) = self.nodes.get(id as usize) {
            if (node.first, node.second, node.len) == (first, second, len) {
                return id;
            }
            id = node.next;
        }
        let node = Node {
            len,
            first,
            second,
            first_len: 0,
            level,
            next: self.buckets[bucket],
            uses: 0,
            listed: false,
        };
        self.add(node, bucket)
    }

    fn add(&mut self, mut node: Node, bucket: usize) -> Id {
        if node.level > 0 {
            node.first_len = self.node(node.first).len.try_into().unwrap_or(0);
            self.retain(node.first);
            self.retain(node.second);
        }
        let id = if let Some(slot) = self.nodes.get_mut(self.free as usize) {
            std::mem::replace(&mut self.free, std::mem::replace(slot, node).next)
        } else {
            self.nodes.push(node);
            (self.nodes.len() - 1) as Id
        };
        self.buckets[bucket] = id;
        self.symbols += 1;
        while self.buckets.len() / 2 < self.symbols {
            self.split_bucket();
        }
        id
    }

    #[inline]
    fn bucket(&self, first: Id, second: Id, len: usize) -> usize {
        let children = (u64::from(first) << 32 | u64::from(second)) ^ self.hash_keys[0];
        let product = u128::from(children) * u128::from(len as u64 ^ self.hash_keys[1]);
        let folded = (product >> 64) as u64 ^ product as u64;
        let hash = folded.wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(32) as usize;
        let half = 1 << self.buckets.len().ilog2();
        let bucket = hash & (2 * half - 1);
        if bucket < self.buckets.len() {
            bucket
        } else {
            bucket - half
        }
    }

    /// Adds one bucket, and shares an old one's chain with it.
    fn split_bucket(&mut self) {
        let old = self.buckets.len() - (1 << self.buckets.len().ilog2());
        self.buckets.push(NONE);
        let mut id = std::mem::replace(&mut self.buckets[old], NONE);
        while let Some(&node) = self.nodes.get(id as usize) {
            let bucket = self.bucket(node.first, node.second, node.len);
            self.nodes[id as usize].next = std::mem::replace(&mut self.buckets[bucket], id);
            id = node.next;
        }
    }

    /// Makes room for `more` symbols by rehashing all at once, if that takes no longer than reading
    /// `letters` letters. For each symbol this is several times cheaper than splitting buckets.
    pub(super) fn reserve(&mut self, more: usize, letters: usize) {
        if self.buckets.len() / 2 >= self.symbols + more || self.nodes.len() > letters {
            return;
        }
        self.buckets = vec![NONE; (2 * (self.symbols + more)).next_power_of_two()];
        for id in 0..self.nodes.len() {
            let node = self.nodes[id];
            if node.len > 0 {
                let bucket = self.bucket(node.first, node.second, node.len);
                self.nodes[id].next = std::mem::replace(&mut self.buckets[bucket], id as Id);
            }
        }
    }

    /// Adds a use of a symbol, or does nothing for [`NONE`].
    #[inline]
    pub(super) fn retain(&mut self, id: Id) {
        if let Some(node) = self.nodes.get_mut(id as usize) {
            node.uses = node.uses.saturating_add(1);
        }
    }

    /// Takes back a [`retain`](Self::retain). The symbol stays until it is collected.
    #[inline]
    pub(super) fn release(&mut self, id: Id) {
        if let Some(node) = self.nodes.get_mut(id as usize) {
            node.uses -= u32::from(node.uses < u32::MAX);
            if node.uses == 0 && !std::mem::replace(&mut node.listed, true) {
                self.unused.push(id);
            }
        }
    }

    /// Frees up to `count` symbols that nothing uses.
    pub(super) fn collect(&mut self, mut count: usize) {
        while count > 0
            && let Some(id) = self.unused.pop()
        {
            self.nodes[id as usize].listed = false;
            let node = self.nodes[id as usize];
            if node.uses > 0 {
                continue;
            }
            self.unlink(id, &node);
            self.nodes[id as usize].next = std::mem::replace(&mut self.free, id);
            self.nodes[id as usize].len = 0;
            self.symbols -= 1;
            if node.level > 0 {
                self.release(node.first);
                self.release(node.second);
            }
            count -= 1;
        }
    }

    fn unlink(&mut self, id: Id, node: &Node) {
        let bucket = self.bucket(node.first, node.second, node.len);
        let mut link = &mut self.buckets[bucket];
        while *link != id {
            let previous = *link as usize;
            link = &mut self.nodes[previous].next;
        }
        *link = node.next;
    }
}
