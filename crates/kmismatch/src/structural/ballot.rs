//! Weighted votes of a pattern's pieces for starts.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

/// The votes in one group of starts. The pieces vote one after another, each at most once for a start.
#[derive(Clone, Debug, Default)]
pub(super) struct Ballot {
    totals: FxHashMap<usize, usize>,
    elected: BinaryHeap<Reverse<usize>>,
    /// The total that elects a start.
    quorum: usize,
    /// The weight of the piece now voting.
    weight: usize,
    /// The weight of that piece and all later ones.
    outstanding: usize,
}

impl Ballot {
    /// Starts over, before the first of pieces that weigh `total` together.
    pub(super) fn open(&mut self, total: usize, quorum: usize) {
        self.totals.clear();
        (self.quorum, self.weight, self.outstanding) = (quorum, 0, total);
    }

    /// Turns to the next piece. Returns whether its votes could still elect a start.
    pub(super) fn call(&mut self, weight: usize) -> bool {
        self.outstanding -= std::mem::replace(&mut self.weight, weight);
        self.outstanding >= self.quorum || !self.totals.is_empty()
    }

    #[inline]
    pub(super) fn vote(&mut self, start: usize) {
        let total = if self.outstanding >= self.quorum {
            self.totals.entry(start).or_default()
        } else if let Some(total) = self.totals.get_mut(&start) {
            total
        } else {
            return;
        };
        if *total < self.quorum && *total + self.weight >= self.quorum {
            self.elected.push(Reverse(start));
        }
        *total += self.weight;
    }

    /// Removes the smallest elected start.
    pub(super) fn next_elected(&mut self) -> Option<usize> {
        self.elected.pop().map(|Reverse(start)| start)
    }

    pub(super) fn memory_bytes(&self) -> usize {
        (2 * self.totals.capacity() + self.elected.capacity()) * size_of::<usize>()
            + self.totals.capacity()
    }
}
