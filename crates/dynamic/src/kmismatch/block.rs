//! What an epoch keeps about one block: a list of alignments, or a periodic state.

use std::ops::Range;

use nearmatch_kmismatch::Match;
use nearmatch_primitives::Symbol;
use rustc_hash::FxHashMap;

use super::engine::{Edit, Letters, Side, map_bytes};
use super::periodic::Periodic;
use super::view::step;

/// The exact distances of some alignments of a block. The others are no matches while the epoch lasts.
#[derive(Clone, Debug)]
pub(super) enum Block<S> {
    List(List),
    Periodic(Box<Periodic<S>>),
}

impl<S: Symbol> Block<S> {
    /// Takes in an edit. `letters` is asked only about the string that was not edited.
    #[inline]
    pub(super) fn update(&mut self, letters: &impl Letters<S>, edit: Edit<S>) {
        let change = |letter: S| step(letter == edit.old, letter == edit.new);
        match (self, edit.side) {
            (Self::Periodic(periodic), _) => periodic.update(edit),
            (Self::List(list), Side::Pattern) => {
                list.adjust_all(|start| change(letters.text(start + edit.position)));
            }
            (Self::List(list), Side::Text) => {
                let change = |offset| change(letters.pattern(offset));
                list.adjust_covering(edit.position, letters.pattern_len(), change);
            }
        }
    }

    /// The distance of an alignment, if it is kept.
    #[inline]
    pub(super) fn distance(&self, start: usize) -> Option<usize> {
        match self {
            Self::List(list) => list.distance(start),
            Self::Periodic(periodic) => periodic.distance(start),
        }
    }

    /// Reports the alignments among `starts` that are within `k`.
    pub(super) fn matches(
        &self,
        starts: &Range<usize>,
        k: usize,
        report: &mut dyn FnMut(usize, usize),
    ) {
        match self {
            Self::List(list) => {
                let from = list.entries.partition_point(|hit| hit.start < starts.start);
                let among = (list.entries[from..].iter()).take_while(|hit| hit.start < starts.end);
                for hit in among.filter(|hit| hit.distance <= k) {
                    report(hit.start, hit.distance);
                }
            }
            Self::Periodic(periodic) => periodic.matches(starts, k, report),
        }
    }

    pub(super) fn memory_bytes(&self) -> usize {
        match self {
            Self::List(list) => {
                let slots = list.slots.as_deref().map_or(0, map_bytes);
                list.entries.len() * size_of::<Match>() + slots
            }
            Self::Periodic(periodic) => size_of::<Periodic<S>>() + periodic.memory_bytes(),
        }
    }
}

/// Alignments in ascending order, with their distances.
#[derive(Clone, Debug, Default)]
pub(super) struct List {
    entries: Box<[Match]>,
    /// The entry of each start, where queries have to take constant time.
    slots: Option<Box<FxHashMap<usize, usize>>>,
}

impl List {
    /// Up to this many entries are scanned, not searched.
    const SHORT: usize = 8;

    /// A list whose queries are binary searches.
    pub(super) fn new(entries: &[Match]) -> Self {
        Self {
            entries: entries.into(),
            slots: None,
        }
    }

    /// A list whose queries take expected constant time.
    pub(super) fn hashed(entries: &[Match]) -> Self {
        let slots = || entries.iter().map(|hit| hit.start).zip(0..).collect();
        Self {
            slots: (entries.len() > Self::SHORT).then(|| Box::new(slots())),
            ..Self::new(entries)
        }
    }

    /// Adds `change(start)` to each distance.
    #[inline]
    pub(super) fn adjust_all(&mut self, change: impl Fn(usize) -> isize) {
        #[cfg(test)]
        nearmatch_tests::tally::add("work", self.entries.len());
        for hit in &mut self.entries {
            hit.distance = hit.distance.wrapping_add_signed(change(hit.start));
        }
    }

    /// Adds `change(offset)` to the distance of each alignment that has the text's `position` at an
    /// offset below `pattern_len`.
    #[inline]
    pub(super) fn adjust_covering(
        &mut self,
        position: usize,
        pattern_len: usize,
        change: impl Fn(usize) -> isize,
    ) {
        let mut entries = &mut self.entries[..];
        if entries.len() > Self::SHORT {
            let from = entries.partition_point(|hit| hit.start + pattern_len <= position);
            let to = entries.partition_point(|hit| hit.start <= position);
            entries = &mut entries[from..to];
        }
        #[cfg(test)]
        nearmatch_tests::tally::add("work", entries.len());
        for hit in entries {
            let offset = position.wrapping_sub(hit.start);
            if offset < pattern_len {
                hit.distance = hit.distance.wrapping_add_signed(change(offset));
            }
        }
    }

    #[inline]
    fn distance(&self, start: usize) -> Option<usize> {
        let slot = match &self.slots {
            Some(slots) => *slots.get(&start)?,
            None => (self.entries.binary_search_by_key(&start, |hit| hit.start)).ok()?,
        };
        Some(self.entries[slot].distance)
    }
}
