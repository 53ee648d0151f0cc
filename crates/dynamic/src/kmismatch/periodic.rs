//! The distances of a nearly periodic pattern and text, kept as their deviations from the period.
//!
//! This is Proposition 8 of *The Dynamic k-Mismatch Problem*. Against a word `Q` repeated, an
//! alignment in phase with `Q` has the distance `|M(P, Q*)| + |M(T, Q*) in its window| - μ`, where
//! the *overlap* `μ` corrects for the deviations of the two strings that face each other.
//!
//! Unlike the paper we do not keep `Q`: a position that deviates remembers the letter of `Q`, and
//! any other holds it. So a state is built by writing the deviations into two periodic strings.

use std::ops::Range;

use nearmatch_primitives::{Symbol, VebSet};
use rustc_hash::FxHashMap;

use super::engine::{Edit, Side, map_bytes};

/// The longest pattern for which positions in a block and overlaps fit `u32`.
pub(super) const MAX_PATTERN_LEN: usize = (u32::MAX / 2) as usize;

/// The alignments `first`, `first + period` and so on, at most half the pattern's length apart.
#[derive(Clone, Copy, Debug)]
pub(super) struct Lattice {
    pub(super) first: usize,
    pub(super) period: usize,
    pub(super) count: usize,
}

impl Lattice {
    /// The text that the alignments cover. There is at least one.
    pub(super) fn span(self, pattern_len: usize) -> Range<usize> {
        self.first..self.first + (self.count - 1) * self.period + pattern_len
    }

    /// The indices of the alignments that lie among `starts`.
    pub(super) fn indices(self, starts: &Range<usize>) -> Range<usize> {
        let index = |start: usize| start.saturating_sub(self.first).div_ceil(self.period);
        index(starts.start)..index(starts.end).min(self.count)
    }
}

/// A position `cycle * period + phase` that does not hold the period's letter.
#[derive(Clone, Copy, Debug)]
struct Deviation<S> {
    phase: u32,
    cycle: u32,
    letter: S,
    expected: S,
}

/// The distances at a lattice of alignments.
#[derive(Clone, Debug)]
pub(super) struct Periodic<S> {
    lattice: Lattice,
    pattern_len: usize,
    /// Both lists ascend by phase and then by cycle, so those that can face each other are together.
    in_pattern: Vec<Deviation<S>>,
    in_text: Vec<Deviation<S>>,
    /// The text's deviations again, ascending and counted from the first alignment.
    positions: Vec<u32>,
    ranks: Option<Ranks>,
    overlaps: Overlaps,
}

impl<S: Symbol> Periodic<S> {
    /// The state of two exactly periodic strings, with room for `pairs` facing deviations.
    ///
    /// A query searches the `d` deviations of the text, in `O(log d)`.
    pub(super) fn new(lattice: Lattice, pattern_len: usize, pairs: usize) -> Self {
        let overlaps = if lattice.count / Overlaps::DENSE_PER_PAIR <= pairs {
            Overlaps::Dense(vec![0; lattice.count])
        } else {
            Overlaps::Sparse(FxHashMap::with_capacity_and_hasher(pairs, <_>::default()))
        };
        Self {
            lattice,
            pattern_len,
            in_pattern: Vec::new(),
            in_text: Vec::new(),
            positions: Vec::new(),
            ranks: None,
            overlaps,
        }
    }

    /// Gives a new state the paper's `O(log log n)` queries, which for the usual `d` are slower.
    pub(super) fn with_predecessor_search(mut self) -> Self {
        self.ranks = Some(Ranks {
            set: VebSet::new(self.lattice.span(self.pattern_len).len()).expect("any universe"),
            through: FxHashMap::default(),
        });
        self
    }

    /// Takes in an edit in `O(d)`.
    pub(super) fn update(&mut self, edit: Edit<S>) {
        let span = self.lattice.span(self.pattern_len);
        let (position, own, other) = match edit.side {
            Side::Pattern => (edit.position, &mut self.in_pattern, &self.in_text),
            Side::Text if span.contains(&edit.position) => {
                let position = edit.position - span.start;
                (position, &mut self.in_text, &self.in_pattern)
            }
            Side::Text => return,
        };
        let (position, period) = (position as u32, self.lattice.period as u32);
        let (phase, cycle) = (position % period, position / period);

        let slot = own.binary_search_by_key(&(phase, cycle), |d| (d.phase, d.cycle));
        let expected = slot.map_or(edit.old, |slot| own[slot].expected);
        match slot {
            Ok(slot) if edit.new == expected => drop(own.remove(slot)),
            Ok(slot) => own[slot].letter = edit.new,
            Err(slot) => {
                let deviation = Deviation {
                    phase,
                    cycle,
                    letter: edit.new,
                    expected,
                };
                own.insert(slot, deviation);
            }
        }

        let facing = &other[other.partition_point(|d| d.phase < phase)..];
        let facing = &facing[..facing.partition_point(|d| d.phase == phase)];
        for partner in facing {
            let index = match edit.side {
                Side::Pattern => partner.cycle.wrapping_sub(cycle),
                Side::Text => cycle.wrapping_sub(partner.cycle),
            };
            if (index as usize) < self.lattice.count {
                // Two deviations that face each other were counted twice. They mismatch at most once.
                let overlap = |s: S| u32::from(s != expected) + u32::from(s == partner.letter);
                let change = overlap(edit.new).wrapping_sub(overlap(edit.old));
                self.overlaps.add(index, change);
            }
        }
        #[cfg(test)]
        nearmatch_tests::tally::add("work", 1 + facing.len());
        if edit.side == Side::Text && (edit.old == expected || edit.new == expected) {
            self.toggle(position);
        }
    }

    /// Adds a text position to the deviations, or takes it out.
    fn toggle(&mut self, position: u32) {
        let slot = self.positions.binary_search(&position);
        match slot {
            Ok(slot) => drop(self.positions.remove(slot)),
            Err(slot) => self.positions.insert(slot, position),
        }
        let Some(ranks) = &mut self.ranks else { return };
        if ranks.set.remove(position as usize) {
            ranks.through.remove(&position);
        } else {
            (ranks.set.insert(position as usize)).expect("the position lies in the span");
        }
        let (Ok(slot) | Err(slot)) = slot;
        ranks
            .through
            .extend((self.positions[slot..].iter().copied()).zip(slot as u32 + 1..));
        #[cfg(test)]
        nearmatch_tests::tally::add("work", self.positions.len() - slot);
    }

    /// The distance of an alignment, if it is on the lattice.
    #[inline]
    pub(super) fn distance(&self, start: usize) -> Option<usize> {
        let offset = u32::try_from(start.checked_sub(self.lattice.first)?).ok()?;
        let period = self.lattice.period as u32;
        let index = offset / period;
        if offset % period != 0 || index as usize >= self.lattice.count {
            return None;
        }
        let covered = self.rank(offset + self.pattern_len as u32) - self.rank(offset);
        Some(self.in_pattern.len() + covered - self.overlaps.get(index))
    }

    /// The number of the text's deviations before `position`.
    #[inline]
    fn rank(&self, position: u32) -> usize {
        let Some(ranks) = &self.ranks else {
            return self.positions.partition_point(|&p| p < position);
        };
        #[cfg(test)]
        nearmatch_tests::tally::add("predecessor searches", 1);
        (position.checked_sub(1))
            .and_then(|bound| ranks.set.predecessor(bound as usize))
            .map_or(0, |last| ranks.through[&(last as u32)] as usize)
    }

    /// Reports the alignments among `starts` that are within `k`, in one sweep of the lattice.
    pub(super) fn matches(
        &self,
        starts: &Range<usize>,
        k: usize,
        report: &mut dyn FnMut(usize, usize),
    ) {
        let (mut left, mut right) = (0, 0);
        let advance = |rank: &mut usize, bound: usize| {
            while (self.positions.get(*rank)).is_some_and(|&p| (p as usize) < bound) {
                *rank += 1;
            }
        };
        for index in self.lattice.indices(starts) {
            let offset = index * self.lattice.period;
            advance(&mut left, offset);
            advance(&mut right, offset + self.pattern_len);
            let distance = self.in_pattern.len() + (right - left) - self.overlaps.get(index as u32);
            if distance <= k {
                report(self.lattice.first + offset, distance);
            }
        }
    }

    pub(super) fn memory_bytes(&self) -> usize {
        let deviations = self.in_pattern.capacity() + self.in_text.capacity();
        let ranks = self.ranks.as_ref();
        let overlaps = match &self.overlaps {
            Overlaps::Dense(all) => all.capacity() * size_of::<u32>(),
            Overlaps::Sparse(some) => map_bytes(some),
        };
        deviations * size_of::<Deviation<S>>()
            + self.positions.capacity() * size_of::<u32>()
            + ranks.map_or(0, |r| r.set.memory_bytes() + map_bytes(&r.through))
            + overlaps
    }
}

/// The text's deviations in a van Emde Boas set, each with the number of them up to itself.
#[derive(Clone, Debug)]
struct Ranks {
    set: VebSet,
    through: FxHashMap<u32, u32>,
}

/// The overlap of each alignment of the lattice.
#[derive(Clone, Debug)]
enum Overlaps {
    Dense(Vec<u32>),
    Sparse(FxHashMap<u32, u32>),
}

impl Overlaps {
    /// About this many dense counters take the memory of one entry of a hash table.
    const DENSE_PER_PAIR: usize = 4;

    #[inline]
    fn get(&self, index: u32) -> usize {
        match self {
            Self::Dense(all) => all[index as usize] as usize,
            Self::Sparse(some) => some.get(&index).map_or(0, |&overlap| overlap as usize),
        }
    }

    /// Adds modulo 2³². An entry that returns to zero stays until the next rebuild, because removals
    /// would make the table rehash at a time that nobody chose.
    #[inline]
    fn add(&mut self, index: u32, change: u32) {
        let overlap = match self {
            Self::Dense(all) => &mut all[index as usize],
            Self::Sparse(some) => some.entry(index).or_default(),
        };
        *overlap = overlap.wrapping_add(change);
    }
}
