//! The dynamic program over subsets of the alphabet.

use std::ops::Range;

use super::members;

/// The end of factors that do not exist.
const NEVER: usize = usize::MAX;
/// The number of positions whose next factors are remembered. Few distinct positions turn up as
/// ends, so this saves most successor queries.
const REMEMBERED: usize = 64;

/// Tables that are kept from one query to the next, to save allocating them.
#[derive(Clone, Debug, Default)]
pub(super) struct SubsetTables {
    /// For each subset, the shortest prefix that holds disjoint factors for its letters.
    ends: Vec<usize>,
    /// Rows of a position and, for each letter, the end of its first factor from there.
    remembered: Vec<usize>,
}

impl SubsetTables {
    /// Fills `factors`, one for each letter, or gives nothing if there are none.
    /// `next_factor(letter, from)` is the first factor that starts at or after `from`.
    pub(super) fn solve(
        &mut self,
        factors: &mut [Range<usize>],
        next_factor: impl Fn(usize, usize) -> Option<Range<usize>>,
    ) -> Option<()> {
        #[cfg(test)]
        nearmatch_tests::tally::add("factors by subsets", 1);
        let k = factors.len();
        let everything = (1 << k) - 1;
        let Self { ends, remembered } = self;
        for (table, len) in [
            (&mut *ends, 1 << k),
            (&mut *remembered, REMEMBERED * (k + 1)),
        ] {
            table.clear();
            table.resize(len, NEVER);
        }
        ends[0] = 0;
        for subset in 0..everything {
            let from = ends[subset];
            if from == NEVER {
                continue;
            }
            let row = &mut remembered[from % REMEMBERED * (k + 1)..][..=k];
            if std::mem::replace(&mut row[k], from) != from {
                for (letter, end) in row[..k].iter_mut().enumerate() {
                    *end = next_factor(letter, from).map_or(NEVER, |factor| factor.end);
                }
            }
            for letter in members(everything ^ subset) {
                let end = &mut ends[subset | 1 << letter];
                *end = row[letter].min(*end);
            }
        }

        let mut subset = everything;
        while subset != 0 {
            let (letter, factor) = members(subset).find_map(|letter| {
                let factor = next_factor(letter, ends[subset ^ 1 << letter])?;
                (factor.end == ends[subset]).then_some((letter, factor))
            })?;
            factors[letter] = factor;
            subset ^= 1 << letter;
        }
        Some(())
    }

    pub(super) fn memory_bytes(&self) -> usize {
        (self.ends.capacity() + self.remembered.capacity()) * size_of::<usize>()
    }
}
