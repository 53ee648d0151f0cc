//! Proposition 6: search again after each update, and store the answers run-length encoded.

use std::ops::Range;

use nearmatch_kmismatch::{MatchProgression, ResumableSearch};
use nearmatch_primitives::{Symbol, VebSet};
use rustc_hash::FxHashMap;

use super::rebuild::{SAME_STRINGS, analyze};
use super::strings::{Exact, Mirror, metered};
use super::{checked_blocks, touched};
use crate::Result;
use crate::blocks::Blocks;
use crate::kmismatch::engine::{Edit, LetterEngine, Strings, map_bytes};
use crate::kmismatch::options::KMismatchOptions;

#[derive(Clone, Debug)]
pub(super) struct Recompute<S: Symbol> {
    mirror: Exact<S>,
    blocks: Blocks,
    k: usize,
    answers: Vec<Runs>,
}

impl<S: Symbol> Recompute<S> {
    pub(super) fn new(
        strings: Strings<'_, S>,
        k: usize,
        options: &KMismatchOptions,
    ) -> Result<Self> {
        let blocks = checked_blocks(strings, k, size_of::<Runs>(), options)?;
        let mut engine = Self {
            mirror: Exact::new(strings, options)?,
            blocks,
            k,
            answers: Vec::new(),
        };
        engine.answers = (0..blocks.count())
            .map(|block| engine.search(block))
            .collect();
        Ok(engine)
    }

    fn search(&self, block: usize) -> Runs {
        let span = self.blocks.span(block);
        let (pattern, text) = metered(self.mirror.fragments(span.clone()));
        let mut found = Vec::new();
        ResumableSearch::new(analyze(pattern, self.k), span.len())
            .advance(pattern, text, usize::MAX, &mut found)
            .expect(SAME_STRINGS);
        Runs::new(found, self.blocks.starts(block).len())
    }
}

impl<S: Symbol> LetterEngine<S> for Recompute<S> {
    fn update(&mut self, _: Strings<'_, S>, edit: Edit<S>) {
        self.mirror.write(edit);
        for block in touched(self.blocks, &edit) {
            self.answers[block] = self.search(block);
        }
    }

    fn distance(&self, _: Strings<'_, S>, start: usize) -> Option<usize> {
        let block = self.blocks.owner(start);
        self.answers[block].distance(start - self.blocks.starts(block).start)
    }

    fn matches(
        &self,
        _: Strings<'_, S>,
        starts: Range<usize>,
        report: &mut dyn FnMut(usize, usize),
    ) {
        for block in self.blocks.owning(&starts) {
            let first = self.blocks.starts(block).start;
            let all = self.answers[block]
                .runs
                .iter()
                .flat_map(|run| run.matches());
            for hit in all.filter(|hit| starts.contains(&(first + hit.start))) {
                report(first + hit.start, hit.distance);
            }
        }
    }

    fn memory_bytes(&self) -> usize {
        let answers = self.answers.iter().map(Runs::memory_bytes);
        self.mirror.memory_bytes() + size_of_val(&self.answers[..]) + answers.sum::<usize>()
    }

    fn boxed_clone(&self) -> Box<dyn LetterEngine<S>> {
        Box::new(self.clone())
    }
}

/// The matches of a block. With its alignments ordered by their remainder modulo the progressions'
/// common step, and then by start, each progression is a run of equal answers.
#[derive(Clone, Debug)]
struct Runs {
    /// Ascending, and counted from the block's first alignment.
    runs: Vec<MatchProgression>,
    step: usize,
    /// The most alignments that have the same remainder.
    per_remainder: usize,
    /// The place of each run's first alignment in that order, and the index of the run.
    places: VebSet,
    indices: FxHashMap<usize, usize>,
}

impl Runs {
    fn new(runs: Vec<MatchProgression>, alignments: usize) -> Self {
        let step = runs.iter().map(|run| run.starts.step()).fold(1, usize::max);
        let per_remainder = alignments.div_ceil(step);
        let mut answers = Self {
            runs,
            step,
            per_remainder,
            places: VebSet::new(step * per_remainder).expect("any universe"),
            indices: FxHashMap::default(),
        };
        for (index, run) in answers.runs.iter().enumerate() {
            #[cfg(test)]
            nearmatch_tests::tally::add(
                if run.starts.len() > 1 {
                    "long runs"
                } else {
                    "single runs"
                },
                1,
            );
            let place = answers.place(run.starts.range().start);
            answers
                .places
                .insert(place)
                .expect("an alignment has a place");
            answers.indices.insert(place, index);
        }
        answers
    }

    fn place(&self, start: usize) -> usize {
        start % self.step * self.per_remainder + start / self.step
    }

    fn distance(&self, start: usize) -> Option<usize> {
        #[cfg(test)]
        nearmatch_tests::tally::add("predecessor searches", 1);
        let run = self.runs[self.indices[&self.places.predecessor(self.place(start))?]];
        run.starts.contains(start).then_some(run.distance)
    }

    fn memory_bytes(&self) -> usize {
        self.runs.capacity() * size_of::<MatchProgression>()
            + self.places.memory_bytes()
            + map_bytes(&self.indices)
    }
}
