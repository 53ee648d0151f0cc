//! The engines that look up each factor in the occurrences of its letter.

use std::ops::Range;

use super::occurrences::Occurrences;
use super::subsets::SubsetTables;
use super::{letter, members};
use crate::{Result, Symbol};

#[derive(Clone, Debug)]
pub(super) struct Successors {
    positions: Vec<Occurrences>,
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
fn next_factor<S: Symbol>(
    word: &[S],
    positions: &Occurrences,
    from: usize,
) -> Option<Range<usize>> {
    #[cfg(test)]
    nearmatch_tests::tally::add("factor looked up", 1);
    let [first, last] = positions.next_two(word, from)?;
    Some(first..last + 1)
}

impl Successors {
    pub(super) fn new<S: Symbol>(word: &[S], k: usize, greedy_first: bool) -> Result<Self> {
        let empty = (0..k).map(|letter| Occurrences::new(letter, word.len()));
        let mut positions = empty.collect::<Result<Vec<_>>>()?;
        for (position, &symbol) in word.iter().enumerate() {
            positions[letter(symbol)].add(position);
        }
        Ok(Self {
            positions,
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

    /// Notes that a position of `word` has gone from the letter `old` to another, `new`.
    #[inline]
    pub(super) fn replace<S: Symbol>(
        &mut self,
        word: &[S],
        position: usize,
        old: usize,
        new: usize,
    ) {
        self.positions[old].remove(word, position);
        self.positions[new].add(position);
        let factor = &self.factors[old];
        let at_an_end = (position == factor.start) | (position + 1 == factor.end);
        self.missing |= usize::from(at_an_end) << old;
        self.solvable = (self.greedy_first && self.missing == 0).then_some(true);
    }

    #[inline]
    pub(super) fn factors<S: Symbol>(&mut self, word: &[S]) -> Option<&[Range<usize>]> {
        let solvable = self.solvable.unwrap_or_else(|| self.solve(word));
        self.solvable = Some(solvable);
        solvable.then_some(&self.factors)
    }

    fn all_letters(&self) -> usize {
        (1 << self.factors.len()) - 1
    }

    fn solve<S: Symbol>(&mut self, word: &[S]) -> bool {
        if self.greedy_first {
            if members(self.missing).any(|letter| self.positions[letter].count() < 2) {
                #[cfg(test)]
                nearmatch_tests::tally::add("factors refuted by a count", 1);
                return false;
            }
            if self.missing != self.all_letters() && self.fill_gaps(word).is_some() {
                #[cfg(test)]
                nearmatch_tests::tally::add("factors repaired", 1);
                return true;
            }
            if self.take_earliest_factors(word).is_some() {
                #[cfg(test)]
                nearmatch_tests::tally::add("factors by greed", 1);
                return true;
            }
        }
        let next = |letter: usize, from| next_factor(word, &self.positions[letter], from);
        let solvable = self.tables.solve(&mut self.factors, next).is_some();
        self.missing = if solvable { 0 } else { self.all_letters() };
        solvable
    }

    /// Finds each missing factor between those that are left. A failure proves nothing.
    fn fill_gaps<S: Symbol>(&mut self, word: &[S]) -> Option<()> {
        for letter in members(self.missing) {
            let mut from = 0;
            self.factors[letter] = loop {
                let factor = next_factor(word, &self.positions[letter], from)?;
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
    fn take_earliest_factors<S: Symbol>(&mut self, word: &[S]) -> Option<()> {
        self.missing = self.all_letters();
        let mut from = 0;
        while self.missing != 0 {
            for letter in members(self.missing) {
                if from == 0 || self.factors[letter].start < from {
                    self.factors[letter] = next_factor(word, &self.positions[letter], from)?;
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
                .map(Occurrences::memory_bytes)
                .sum::<usize>()
            + size_of_val(&self.factors[..])
            + self.tables.memory_bytes()
    }
}
