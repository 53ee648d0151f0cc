//! The alignments that enough candidate sets agree on.

use crate::Result;
use crate::execution::Starts;
use crate::limits::Meter;

/// Lists, in ascending order, the alignments that at least `needed` of the ascending sets hold.
///
/// No such alignment lies before the `needed`-th least of the sets' next members, so the search
/// leaps there. Within any range it takes at most two steps for each member of the
/// `sets.len() - needed + 1` sets that are smallest in that range, however large the others are.
pub(super) struct Votes<'a> {
    sets: &'a [Starts],
    needed: usize,
    alignments: usize,
    from: usize,
    /// Each set's least member from `from` on, or `alignments`. A value below `from` is stale.
    heads: Vec<usize>,
    ranking: Vec<usize>,
}

impl<'a> Votes<'a> {
    pub(super) fn new(sets: &'a [Starts], needed: usize, alignments: usize) -> Self {
        let head = |set: &Starts| set.successor(0).unwrap_or(alignments);
        Self {
            sets,
            needed,
            alignments,
            from: 0,
            heads: sets.iter().map(head).collect(),
            ranking: Vec::new(),
        }
    }

    pub(super) fn next(&mut self, meter: &mut Meter) -> Result<Option<usize>> {
        while self.from < self.alignments {
            meter.charge(self.sets.len().max(1))?;
            let earliest = self.earliest();
            if earliest == self.from {
                self.from += 1;
                return Ok(Some(earliest));
            }
            self.from = earliest;
        }
        Ok(None)
    }

    /// The first alignment from `from` on that can have enough votes.
    fn earliest(&mut self) -> usize {
        if self.needed == 0 {
            return self.from;
        }
        for (head, set) in self.heads.iter_mut().zip(self.sets) {
            if *head < self.from {
                *head = set.successor(self.from).unwrap_or(self.alignments);
            }
        }
        self.ranking.clone_from(&self.heads);
        *self.ranking.select_nth_unstable(self.needed - 1).1
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::{btree_set, vec};
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(nearmatch_tests::seeded(200))]

        #[test]
        fn lists_the_alignments_with_enough_votes(
            sets in vec(btree_set(0..30usize, 0..25), 0..6),
            needed in 0..6usize,
        ) {
            let needed = needed.min(sets.len());
            let listed: Vec<_> =
                sets.iter().map(|set| Starts::listed(set.iter().copied().collect())).collect();
            let (mut votes, mut meter) = (Votes::new(&listed, needed, 30), Meter::new(1000, 0));
            let found: Vec<_> = std::iter::from_fn(|| votes.next(&mut meter).unwrap()).collect();
            let count = |start: &usize| sets.iter().filter(|set| set.contains(start)).count();
            let expected: Vec<_> = (0..30).filter(|start| count(start) >= needed).collect();
            prop_assert_eq!(found, expected);
        }
    }
}
