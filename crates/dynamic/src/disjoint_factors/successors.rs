//! The engines that keep the positions of each letter in a van Emde Boas set.

use std::hint::select_unpredictable;
use std::ops::Range;

use nearmatch_primitives::VebSet;

use super::subsets::SubsetTables;
use super::{letter, members};
use crate::{Result, Symbol};

/// The most updates that wait to enter the sets. In a long word, reading the old letter and changing
/// its set are two cache misses, of which the second waits for the first. A batch lets the misses of
/// different updates overlap: see "scattered updates" in the `languages` benchmark.
const BATCH: usize = 16;

#[derive(Clone, Debug)]
pub(super) struct Successors {
    positions: Vec<VebSet>,
    /// The position, old letter and new letter of each update that the sets do not show yet.
    waiting: Vec<(usize, usize, usize)>,
    greedy_first: bool,
    /// The answer, unless an update may have changed it.
    solvable: Option<bool>,
    /// Disjoint factors of the letters that are not in `missing`.
    factors: Vec<Range<usize>>,
    /// A bit for each letter.
    missing: usize,
    tables: SubsetTables,
}

/// The first factor of a letter that starts at or after `from`.
#[inline]
fn next_factor(positions: &VebSet, from: usize) -> Option<Range<usize>> {
    #[cfg(test)]
    nearmatch_tests::tally::add("factor looked up", 1);
    let start = positions.successor(from)?;
    Some(start..positions.successor(start + 1)? + 1)
}

impl Successors {
    pub(super) fn new<S: Symbol>(word: &[S], k: usize, greedy_first: bool) -> Result<Self> {
        let mut positions = vec![VebSet::new(word.len())?; k];
        for (position, &symbol) in word.iter().enumerate() {
            positions[letter(symbol)].insert(position)?;
        }
        Ok(Self {
            positions,
            waiting: Vec::with_capacity(BATCH),
            greedy_first,
            solvable: None,
            factors: vec![0..0; k],
            missing: (1 << k) - 1,
            tables: SubsetTables::default(),
        })
    }

    pub(super) fn greedy_first(&self) -> bool {
        self.greedy_first
    }

    /// Changes the letter at a position of the word, with no branch that waits for `old`.
    #[inline]
    pub(super) fn replace(&mut self, position: usize, old: usize, new: usize) {
        if self.waiting.len() == BATCH {
            self.update_sets();
        }
        self.waiting.push((position, old, new));
        let factor = &self.factors[old];
        let at_an_end = (position == factor.start) | (position + 1 == factor.end);
        self.missing |= usize::from(at_an_end & (old != new)) << old;
        let still_known = (self.greedy_first && self.missing == 0).then_some(true);
        self.solvable = select_unpredictable(old == new, self.solvable, still_known);
    }

    fn update_sets(&mut self) {
        for (position, old, new) in self.waiting.drain(..) {
            self.positions[old].remove(position);
            let inserted = self.positions[new].insert(position);
            debug_assert_eq!(inserted, Ok(true));
        }
    }

    #[inline]
    pub(super) fn factors(&mut self) -> Option<&[Range<usize>]> {
        let solvable = self.solvable.unwrap_or_else(|| self.solve());
        self.solvable = Some(solvable);
        solvable.then_some(&self.factors)
    }

    fn all_letters(&self) -> usize {
        (1 << self.factors.len()) - 1
    }

    fn solve(&mut self) -> bool {
        self.update_sets();
        if self.greedy_first {
            if members(self.missing).any(|letter| self.positions[letter].len() < 2) {
                #[cfg(test)]
                nearmatch_tests::tally::add("factors refuted by a count", 1);
                return false;
            }
            if self.missing != self.all_letters() && self.fill_gaps().is_some() {
                #[cfg(test)]
                nearmatch_tests::tally::add("factors repaired", 1);
                return true;
            }
            if self.take_earliest_factors().is_some() {
                #[cfg(test)]
                nearmatch_tests::tally::add("factors by greed", 1);
                return true;
            }
        }
        let next = |letter: usize, from| next_factor(&self.positions[letter], from);
        let solvable = self.tables.solve(&mut self.factors, next).is_some();
        self.missing = if solvable { 0 } else { self.all_letters() };
        solvable
    }

    /// Finds each missing factor between those that are left. A failure proves nothing.
    fn fill_gaps(&mut self) -> Option<()> {
        for letter in members(self.missing) {
            let mut from = 0;
            self.factors[letter] = loop {
                let factor = next_factor(&self.positions[letter], from)?;
                let kept =
                    members(self.all_letters() ^ self.missing).map(|other| &self.factors[other]);
                let in_the_way =
                    kept.filter(|other| other.start < factor.end && factor.start < other.end);
                match in_the_way.map(|other| other.end).max() {
                    Some(end) => from = end,
                    None => break factor,
                }
            };
            self.missing ^= 1 << letter;
        }
        Some(())
    }

    /// Takes the factor that ends first, again and again. A failure proves nothing.
    fn take_earliest_factors(&mut self) -> Option<()> {
        self.missing = self.all_letters();
        let mut from = 0;
        while self.missing != 0 {
            for letter in members(self.missing) {
                if from == 0 || self.factors[letter].start < from {
                    self.factors[letter] = next_factor(&self.positions[letter], from)?;
                }
            }
            let earliest = members(self.missing).min_by_key(|&letter| self.factors[letter].end)?;
            from = self.factors[earliest].end;
            self.missing ^= 1 << earliest;
        }
        Some(())
    }

    pub(super) fn memory_bytes(&self) -> usize {
        size_of_val(&self.positions[..])
            + self
                .positions
                .iter()
                .map(VebSet::memory_bytes)
                .sum::<usize>()
            + self.waiting.capacity() * size_of::<(usize, usize, usize)>()
            + size_of_val(&self.factors[..])
            + self.tables.memory_bytes()
    }
}
