//! The positions of a string that have changed since a snapshot, with their old symbols.

use std::ops::Range;

use nearmatch_primitives::Symbol;

/// A position whose symbol differs from the snapshot's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Change<S> {
    // Queries stream through all changes, so a change is kept small.
    position: u32,
    /// The symbol in the snapshot.
    pub(crate) old: S,
    /// The symbol now.
    pub(crate) new: S,
}

impl<S> Change<S> {
    #[inline(always)]
    pub(crate) fn position(&self) -> usize {
        self.position as usize
    }
}

/// The difference between a string and a snapshot of it, in ascending order of position.
///
/// A position is listed once however often it is written, and not at all once it has its old
/// symbol back. With `u` changes listed, a search takes `O(log u)` and a write moves at most `u`
/// entries, both in the worst case.
#[derive(Clone, Debug, Default)]
pub(crate) struct Journal<S> {
    changes: Vec<Change<S>>,
}

/// The length of the longest string that a [`Journal`] can follow.
pub(crate) const MAX_JOURNALED_LEN: usize = u32::MAX as usize;

impl<S: Symbol> Journal<S> {
    /// Notes that `position`, which is below [`MAX_JOURNALED_LEN`], went from `previous` to `new`.
    pub(crate) fn record(&mut self, position: usize, previous: S, new: S) {
        let index = self.rank(position);
        match self.changes.get_mut(index) {
            Some(change) if change.position() == position => {
                change.new = new;
                if change.old == new {
                    self.changes.remove(index);
                }
            }
            _ if previous == new => {}
            _ => {
                let change = Change {
                    position: u32::try_from(position).expect("the string's length was checked"),
                    old: previous,
                    new,
                };
                self.changes.insert(index, change);
            }
        }
    }

    /// The number of positions that differ from the snapshot.
    pub(crate) fn len(&self) -> usize {
        self.changes.len()
    }

    /// Every change.
    pub(crate) fn changes(&self) -> &[Change<S>] {
        &self.changes
    }

    /// The changes at `positions`.
    pub(crate) fn within(&self, positions: Range<usize>) -> &[Change<S>] {
        &self.changes[self.rank(positions.start)..self.rank(positions.end)]
    }

    /// Brings a copy of the snapshot up to date.
    pub(crate) fn apply(&self, snapshot: &mut [S]) {
        for change in &self.changes {
            snapshot[change.position()] = change.new;
        }
    }

    /// Makes the string as it is now the snapshot.
    pub(crate) fn clear(&mut self) {
        self.changes.clear();
    }

    pub(crate) fn memory_bytes(&self) -> usize {
        self.changes.capacity() * size_of::<Change<S>>()
    }

    /// The number of changes before `position`.
    fn rank(&self, position: usize) -> usize {
        self.changes
            .partition_point(|change| change.position() < position)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(nearmatch_tests::seeded(64))]

        #[test]
        fn lists_exactly_the_positions_that_differ(
            writes in prop::collection::vec((0..12_usize, 0..3_u8), 0..60),
            from in 0..12_usize,
            len in 0..12_usize,
        ) {
            let snapshot = [0_u8; 12];
            let (mut string, mut journal) = (snapshot, Journal::default());
            for (position, symbol) in writes {
                journal.record(position, string[position], symbol);
                string[position] = symbol;
            }
            let listed: Vec<_> = journal
                .within(from..from + len)
                .iter()
                .map(|change| (change.position(), change.old, change.new))
                .collect();
            let differing: Vec<_> = (from..12.min(from + len))
                .filter(|&i| string[i] != snapshot[i])
                .map(|i| (i, snapshot[i], string[i]))
                .collect();
            prop_assert_eq!(listed, differing);

            let mut copy = snapshot;
            journal.apply(&mut copy);
            prop_assert_eq!(copy, string);
        }
    }
}
