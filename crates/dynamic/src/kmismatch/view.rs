//! A pattern, with its classes and pinned positions, against a text: what needs no index.

use std::ops::Range;

use nearmatch_kmismatch::{Engine, LetterClass, Match, Pattern, Searcher};
use nearmatch_primitives::Symbol;

use super::engine::{Edit, Strings};
use crate::blocks::starts_covering;

/// The current strings and the threshold, which is at most the pattern's length.
#[derive(Clone, Copy, Debug)]
pub(super) struct View<'a, S> {
    pub(super) pattern: &'a Pattern<S>,
    pub(super) text: &'a [S],
    pub(super) k: usize,
}

/// An update that changed something.
#[derive(Clone, Copy, Debug)]
pub(super) enum Write<'a, S> {
    /// One letter replaced another. Other positions of the pattern may be classes.
    Letter(Edit<S>),
    /// A position of the pattern was a class, or became one.
    Class {
        position: usize,
        old: &'a LetterClass<S>,
        new: &'a LetterClass<S>,
    },
}

/// Up to this many alignments are compared one by one, which is cheaper than setting up a search.
const FEW_ALIGNMENTS: usize = 256;

impl<'a, S: Symbol> View<'a, S> {
    #[inline]
    pub(super) fn new(pattern: &'a Pattern<S>, text: &'a [S], k: usize) -> Self {
        let k = k.min(pattern.len());
        Self { pattern, text, k }
    }

    #[inline]
    pub(super) fn alignments(self) -> usize {
        self.text.len().saturating_sub(self.pattern.len() - 1)
    }

    /// The alignments that cover any of `positions`.
    #[inline]
    pub(super) fn covering(self, positions: Range<usize>) -> Range<usize> {
        let starts = |position| starts_covering(position, self.pattern.len(), self.alignments());
        if positions.is_empty() {
            return 0..0;
        }
        starts(positions.start).start..starts(positions.end - 1).end
    }

    /// The text that `starts` cover.
    pub(super) fn span(self, starts: &Range<usize>) -> &'a [S] {
        if starts.is_empty() {
            return &[];
        }
        &self.text[starts.start..starts.end - 1 + self.pattern.len()]
    }

    /// Both strings, if the pattern has no class.
    #[inline]
    pub(super) fn letters(self) -> Option<Strings<'a, S>> {
        let (pattern, text) = (self.pattern.letters()?, self.text);
        Some(Strings { pattern, text })
    }

    /// Whether an alignment matches at every pinned position.
    #[inline]
    pub(super) fn pins_hold(self, start: usize) -> bool {
        let holds = |&position| self.pattern.accepts(position, self.text[start + position]);
        self.pattern.pinned().iter().all(holds)
    }

    /// Reports the matches among `starts` in ascending order, by a static search.
    pub(super) fn search(self, starts: Range<usize>, report: &mut dyn FnMut(usize, usize)) {
        if starts.len() <= FEW_ALIGNMENTS {
            for start in starts {
                if let Some(distance) = self.pattern.distance_within(&self.text[start..], self.k) {
                    report(start, distance);
                }
            }
        } else {
            let searcher = searcher(self.pattern.clone(), self.k);
            for Match { start, distance } in searcher.find_iter(self.span(&starts)) {
                report(starts.start + start, distance);
            }
        }
    }

    /// A searcher that ignores the pins. Indexes keep such distances, because only those move by at
    /// most one in an update.
    pub(super) fn unpinned_searcher(self, threshold: usize) -> Searcher<S> {
        if self.pattern.pinned().is_empty() {
            return searcher(self.pattern.clone(), threshold);
        }
        let classes = (0..self.pattern.len()).filter_map(|position| self.pattern.class(position));
        let unpinned = Pattern::from_classes(classes).expect("a pattern is not empty");
        searcher(unpinned, threshold)
    }
}

pub(super) fn searcher<S: Symbol>(pattern: Pattern<S>, k: usize) -> Searcher<S> {
    Searcher::from_pattern(pattern, k, Engine::Auto).expect("`Auto` takes every pattern")
}

/// The change of a distance, given whether the updated pair matched before and does now.
#[inline(always)]
pub(super) fn step(matched: bool, matches: bool) -> isize {
    isize::from(matched) - isize::from(matches)
}
