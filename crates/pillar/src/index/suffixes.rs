//! The sorted suffixes of a string of names, and their common prefixes.

use super::range_minimum::RangeMinimum;

/// The ranks of the suffixes of a string whose last name is unique.
#[derive(Clone, Debug)]
pub(super) struct Suffixes {
    ranks: Vec<u32>,
    /// By rank, the common prefix of each suffix with the one before it.
    common: RangeMinimum,
}

impl Suffixes {
    /// Returns the suffix array too.
    pub(super) fn new(names: &[u32]) -> (Self, Vec<u32>) {
        let (sorted, ranks) = sort_by_doubling(names);
        // Kasai et al.: the next suffix shares at most one name less with its neighbour.
        let (mut common, mut len) = (vec![0; names.len()], 0);
        for (start, &rank) in ranks.iter().enumerate() {
            let Some(previous) = (rank as usize).checked_sub(1) else {
                len = 0;
                continue;
            };
            while names[start + len] == names[sorted[previous] as usize + len] {
                len += 1;
            }
            common[rank as usize] = len as u32;
            len = len.saturating_sub(1);
        }
        let common = RangeMinimum::new(common);
        (Self { ranks, common }, sorted)
    }

    #[inline]
    pub(super) fn rank(&self, start: usize) -> usize {
        self.ranks[start] as usize
    }

    /// The number of names that two different suffixes start with alike.
    #[inline]
    pub(super) fn common_prefix(&self, left: usize, right: usize) -> usize {
        let (a, b) = (self.rank(left), self.rank(right));
        self.common.minimum(a.min(b) + 1..a.max(b) + 1) as usize
    }

    pub(super) fn memory_bytes(&self) -> usize {
        size_of_val(&self.ranks[..]) + self.common.memory_bytes()
    }
}

/// The suffix array and its inverse. Each pass sorts only the groups that are still tied.
fn sort_by_doubling(names: &[u32]) -> (Vec<u32>, Vec<u32>) {
    let mut sorted = Vec::from_iter((0..names.len() as u32).map(|start| (0, start)));
    let mut ranks = names.to_vec();
    let mut tied = Vec::from_iter(std::iter::once(0..names.len()));
    let mut shift = 0;
    while !tied.is_empty() {
        // A tied suffix does not reach the unique last name, so it is longer than `shift`.
        for group in &tied {
            for (key, start) in &mut sorted[group.clone()] {
                *key = ranks[*start as usize + shift];
            }
        }
        for group in std::mem::take(&mut tied) {
            let mut rank = group.start;
            let group = &mut sorted[group];
            group.sort_unstable_by_key(|&(key, _)| key);
            for equal in group.chunk_by(|a, b| a.0 == b.0) {
                equal
                    .iter()
                    .for_each(|&(_, start)| ranks[start as usize] = rank as u32);
                tied.extend((equal.len() > 1).then_some(rank..rank + equal.len()));
                rank += equal.len();
            }
        }
        shift = (2 * shift).max(1);
    }
    (sorted.iter().map(|&(_, start)| start).collect(), ranks)
}
