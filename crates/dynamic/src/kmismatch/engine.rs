//! What the engines have in common: the strings they read, the updates they hear of, and the
//! interface of those that compare plain letters.

use std::fmt::Debug;
use std::ops::Range;

use nearmatch_primitives::{Kernels, Symbol};

/// The current pattern and text, which the front door owns. The pattern is not empty.
#[derive(Clone, Copy, Debug)]
pub(super) struct Strings<'a, S> {
    pub(super) pattern: &'a [S],
    pub(super) text: &'a [S],
}

impl<S: Symbol> Strings<'_, S> {
    /// The positions of the pattern that mismatch at an alignment, by comparing all of it.
    pub(super) fn mismatches(self, start: usize) -> Vec<usize> {
        (Kernels::detect().mismatches(self.pattern, &self.text[start..])).collect()
    }
}

/// Single letters of a pattern and a text, now or as they were some updates ago.
pub(super) trait Letters<S> {
    fn pattern_len(&self) -> usize;
    fn pattern(&self, position: usize) -> S;
    fn text(&self, position: usize) -> S;
}

impl<S: Symbol> Letters<S> for Strings<'_, S> {
    #[inline]
    fn pattern_len(&self) -> usize {
        self.pattern.len()
    }

    #[inline]
    fn pattern(&self, position: usize) -> S {
        self.pattern[position]
    }

    #[inline]
    fn text(&self, position: usize) -> S {
        self.text[position]
    }
}

/// The string that an update writes to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Side {
    Pattern,
    Text,
}

/// One substitution, at a valid position, of two different symbols.
#[derive(Clone, Copy, Debug)]
pub(super) struct Edit<S> {
    pub(super) side: Side,
    pub(super) position: usize,
    pub(super) old: S,
    pub(super) new: S,
}

/// An engine for a pattern of plain letters.
///
/// Its constructor takes the strings, a threshold `k` in `0..=m` and the options, and refuses
/// whatever could fail later: an update cannot. The text may be shorter than the pattern. Positions
/// and alignments are valid, and pinned positions are the front door's business.
pub(super) trait LetterEngine<S: Symbol>: Debug + Send + Sync {
    /// Takes in an edit that `strings` already shows.
    fn update(&mut self, strings: Strings<'_, S>, edit: Edit<S>);

    /// The distance of an alignment, if it is at most `k`.
    fn distance(&self, strings: Strings<'_, S>, start: usize) -> Option<usize>;

    /// Reports the start and distance of each match among `starts`, in ascending order.
    fn matches(
        &self,
        strings: Strings<'_, S>,
        starts: Range<usize>,
        report: &mut dyn FnMut(usize, usize),
    ) {
        for start in starts {
            if let Some(distance) = self.distance(strings, start) {
                report(start, distance);
            }
        }
    }

    /// The positions of the pattern that mismatch at an alignment that is a match.
    fn mismatches(&self, strings: Strings<'_, S>, start: usize) -> Vec<usize> {
        strings.mismatches(start)
    }

    /// The heap memory in use, without the two strings.
    fn memory_bytes(&self) -> usize;

    /// A copy that shares nothing that can change.
    fn boxed_clone(&self) -> Box<dyn LetterEngine<S>>;
}

impl<S: Symbol> Clone for Box<dyn LetterEngine<S>> {
    fn clone(&self) -> Self {
        self.boxed_clone()
    }
}

/// About the heap memory of a hash table: an entry and a control byte a slot, one in eight empty.
pub(super) fn map_bytes<K, V>(map: &rustc_hash::FxHashMap<K, V>) -> usize {
    map.capacity() * (size_of::<(K, V)>() + 1) * 8 / 7
}
