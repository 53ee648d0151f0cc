//! A Fenwick tree of Karp–Rabin fingerprints over blocks of letters.

use nearmatch_primitives::{BasePower, Fingerprint, KarpRabin, Symbol};

/// The letters under one leaf.
const BLOCK: usize = 128;

/// The fingerprints of a string's prefixes under one function. The letters are kept by the caller.
#[derive(Clone, Debug)]
pub(super) struct FingerprintTree {
    function: KarpRabin,
    /// Node `i` covers the `1 << i.trailing_zeros()` whole blocks before block `i`. Node 0 is unused.
    nodes: Vec<Fingerprint>,
    /// The power for `BLOCK << level` letters.
    powers: Vec<BasePower>,
}

impl FingerprintTree {
    pub(super) fn new<S: Symbol>(letters: &[S], seed: u64) -> Self {
        let function = KarpRabin::new(seed);
        let count = letters.len() / BLOCK + 1;
        let levels = 0..=count.ilog2();
        let powers = Vec::from_iter(levels.map(|level| function.power(BLOCK << level)));
        let mut nodes = Vec::with_capacity(count);
        nodes.push(Fingerprint::EMPTY);
        for block in letters.chunks_exact(BLOCK) {
            let index = nodes.len();
            let mut node = function.fingerprint(block);
            for level in 0..index.trailing_zeros() as usize {
                node = nodes[index - (1 << level)].concat(node, powers[level]);
            }
            nodes.push(node);
        }
        Self {
            function,
            nodes,
            powers,
        }
    }

    pub(super) fn substitute<S: Symbol>(&mut self, position: usize, old: S, new: S) {
        let mut index = position / BLOCK + 1;
        let mut rest = self.function.power(BLOCK - 1 - position % BLOCK);
        while let Some(node) = self.nodes.get_mut(index) {
            *node = node.substitute(old, new, rest);
            let level = index.trailing_zeros() as usize;
            rest = rest * self.powers[level];
            index += 1 << level;
        }
    }

    /// The fingerprint of the `len` letters from `start`.
    pub(super) fn fingerprint<S: Symbol>(
        &self,
        letters: &[S],
        start: usize,
        len: usize,
    ) -> Fingerprint {
        #[cfg(test)]
        nearmatch_tests::tally::add("fingerprints", 1);
        let before = self.prefix(&letters[..start]);
        let through = self.prefix(&letters[..start + len]);
        through.strip_prefix(before, self.function.power(len))
    }

    fn prefix<S: Symbol>(&self, prefix: &[S]) -> Fingerprint {
        let blocks = prefix.len() / BLOCK;
        let (mut covered, mut fingerprint) = (0, Fingerprint::EMPTY);
        while let Some(level) = (blocks - covered).checked_ilog2() {
            covered += 1 << level;
            fingerprint = fingerprint.concat(self.nodes[covered], self.powers[level as usize]);
        }
        self.function.extend(fingerprint, &prefix[blocks * BLOCK..])
    }

    pub(super) fn memory_bytes(&self) -> usize {
        size_of::<Self>() + size_of_val(&self.nodes[..]) + size_of_val(&self.powers[..])
    }
}
