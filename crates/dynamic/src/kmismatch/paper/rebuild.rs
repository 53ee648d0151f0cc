//! Lemma 9: the few occurrences of a block, or else its periodic state, built in small steps.
//!
//! A step takes `O(k)` PILLAR calls and other work, and a rebuild takes `O(k)` steps. It holds only
//! positions, so it can rest between steps for as long as its strings stay frozen.

use std::ops::Range;

use nearmatch_kmismatch::{
    AnalysisOptions, Match, PatternAnalysis, PatternStructure, Repetition, ResumableSearch,
};
use nearmatch_pillar::{Pillar, periodic_mismatches};
use nearmatch_primitives::Symbol;

use crate::kmismatch::block::{Block, List};
use crate::kmismatch::engine::{Edit, Side};
use crate::kmismatch::periodic::{Lattice, Periodic};

/// More occurrences than this for each allowed mismatch prove periodicity (Proposition 7).
const FEW_PER_MISMATCH: usize = 864;

pub(super) const SAME_STRINGS: &str = "a search sees the strings that it began with";

/// The structure of a pattern. Its memory is covered by the check of the work limit.
pub(super) fn analyze<F: Pillar>(pattern: F, threshold: usize) -> PatternAnalysis<F::Symbol> {
    let unlimited = AnalysisOptions::default().memory_limit(usize::MAX);
    PatternAnalysis::with_options(pattern, threshold, unlimited).expect("the pattern is not empty")
}

/// A rebuild of one block in progress.
#[derive(Clone, Debug)]
pub(super) struct Rebuild<S> {
    /// The position in the whole text at which the block begins.
    origin: usize,
    threshold: usize,
    stage: Stage<S>,
}

#[derive(Clone, Debug)]
enum Stage<S> {
    Analyzing,
    Searching(Box<Searching<S>>),
    Deviating(Box<Deviating<S>>),
}

#[derive(Clone, Debug)]
struct Searching<S> {
    search: ResumableSearch<S>,
    /// The occurrences, until there are too many.
    few: Vec<Match>,
    count: usize,
    /// From the first occurrence to just past the last, counted from the block's beginning.
    extent: Range<usize>,
}

#[derive(Clone, Debug)]
struct Deviating<S> {
    state: Box<Periodic<S>>,
    repetition: Repetition<S>,
    /// The fragment `T'` of the block, and how much of it has been compared with the period.
    fragment: Range<usize>,
    compared: usize,
    /// The number of the pattern's deviations that the state has.
    written: usize,
}

impl<S: Symbol> Rebuild<S> {
    pub(super) fn new(origin: usize, threshold: usize) -> Self {
        Self {
            origin,
            threshold,
            stage: Stage::Analyzing,
        }
    }

    /// Takes all steps. Returns the block and their number.
    pub(super) fn finish<F: Pillar<Symbol = S>>(
        mut self,
        (pattern, text): (F, F),
    ) -> (Block<S>, usize) {
        (1..)
            .find_map(|steps| Some((self.step(pattern, text)?, steps)))
            .expect("a rebuild ends")
    }

    /// Takes one step on the block's text, and returns the block if that was the last.
    pub(super) fn step<F: Pillar<Symbol = S>>(&mut self, pattern: F, text: F) -> Option<Block<S>> {
        let (origin, threshold) = (self.origin, self.threshold);
        self.stage = match std::mem::replace(&mut self.stage, Stage::Analyzing) {
            Stage::Analyzing => Stage::Searching(Box::new(Searching {
                search: ResumableSearch::new(analyze(pattern, threshold), text.length()),
                few: Vec::new(),
                count: 0,
                extent: 0..0,
            })),
            Stage::Searching(mut searching) => {
                if !searching.step(pattern, text, origin, threshold) {
                    Stage::Searching(searching)
                } else if let Some(repetition) = searching.periodicity(threshold) {
                    let extent = searching.extent.clone();
                    let deviating = Deviating::new(repetition.clone(), extent, origin, threshold);
                    Stage::Deviating(Box::new(deviating))
                } else {
                    #[cfg(test)]
                    nearmatch_tests::tally::add("epochs with few occurrences", 1);
                    return Some(Block::List(List::hashed(&searching.few)));
                }
            }
            Stage::Deviating(mut deviating) => {
                if deviating.step(pattern, text, origin) {
                    #[cfg(test)]
                    nearmatch_tests::tally::add("periodic epochs", 1);
                    return Some(Block::Periodic(deviating.state));
                }
                Stage::Deviating(deviating)
            }
        };
        None
    }

    pub(super) fn memory_bytes(&self) -> usize {
        match &self.stage {
            Stage::Analyzing => 0,
            Stage::Searching(stage) => {
                let few = stage.few.capacity() * size_of::<Match>();
                size_of_val(&**stage) + stage.search.memory_bytes() + few
            }
            Stage::Deviating(stage) => size_of_val(&**stage) + stage.state.memory_bytes(),
        }
    }
}

impl<S: Symbol> Searching<S> {
    /// Returns whether the search is over.
    fn step<F: Pillar<Symbol = S>>(
        &mut self,
        pattern: F,
        text: F,
        origin: usize,
        threshold: usize,
    ) -> bool {
        let mut found = Vec::new();
        let done = self.search.advance(pattern, text, threshold, &mut found);
        for progression in found {
            let range = progression.starts.range();
            if self.count == 0 {
                self.extent.start = range.start;
            }
            self.extent.end = range.end;
            self.count += progression.starts.len();
            if self.periodicity(threshold).is_none() {
                self.few.extend(progression.matches().map(|hit| Match {
                    start: origin + hit.start,
                    ..hit
                }));
            }
        }
        done.expect(SAME_STRINGS)
    }

    /// The pattern's approximate period, once there are more than a few occurrences.
    fn periodicity(&self, threshold: usize) -> Option<&Repetition<S>> {
        match self.search.analysis().structure() {
            PatternStructure::Periodic(repetition)
                if self.count / FEW_PER_MISMATCH >= threshold =>
            {
                Some(repetition)
            }
            _ => None,
        }
    }
}

impl<S: Symbol> Deviating<S> {
    fn new(
        repetition: Repetition<S>,
        extent: Range<usize>,
        origin: usize,
        threshold: usize,
    ) -> Self {
        let (m, period) = (repetition.range().len(), repetition.unit().len());
        let lattice = Lattice {
            first: origin + extent.start,
            period,
            count: extent.len().div_ceil(period),
        };
        // The first and the last occurrence cover the fragment, and an epoch is shorter than the
        // threshold. With room for every pair that can arise, no update has to grow the table.
        let in_pattern = repetition.mismatches().len() + threshold;
        let pairs = in_pattern.saturating_mul(2 * in_pattern + threshold);
        Self {
            state: Box::new(Periodic::new(lattice, m, pairs).with_predecessor_search()),
            repetition,
            fragment: extent.start..extent.end - 1 + m,
            compared: 0,
            written: 0,
        }
    }

    /// Writes one deviation into the state, or returns true if it has them all.
    fn step<F: Pillar<Symbol = S>>(&mut self, pattern: F, text: F, origin: usize) -> bool {
        let unit = self.repetition.unit();
        let (period, unit) = (unit.len(), pattern.prefix(unit.end).skip(unit.start));
        let letter = |string: F, at| string.access(at).expect("the position lies in the string");

        let fragment = text.prefix(self.fragment.end).skip(self.fragment.start);
        let mut deviations = periodic_mismatches(fragment.skip(self.compared), unit, self.compared)
            .expect("the unit is not empty");
        let (side, position, offset, new) = if let Some(gap) = deviations.next() {
            let offset = self.compared + gap;
            self.compared = offset + 1;
            let position = origin + self.fragment.start + offset;
            (Side::Text, position, offset, letter(fragment, offset))
        } else if let Some(&(offset, new)) = self.repetition.mismatches().get(self.written) {
            (self.compared, self.written) = (self.fragment.len(), self.written + 1);
            (Side::Pattern, offset, offset, new)
        } else {
            return true;
        };
        let old = letter(unit, offset % period);
        self.state.update(Edit {
            side,
            position,
            old,
            new,
        });
        false
    }
}
