//! Proposition 10: every `k` updates a block is rebuilt with the threshold `2k`, and in between it
//! keeps the distances that this found.

use std::ops::Range;

use nearmatch_primitives::Symbol;

use super::rebuild::Rebuild;
use super::strings::{Exact, Mirror, metered};
use super::{checked_blocks, touched};
use crate::Result;
use crate::blocks::Blocks;
use crate::kmismatch::block::Block;
use crate::kmismatch::engine::{Edit, LetterEngine, Strings};
use crate::kmismatch::options::KMismatchOptions;

/// The blocks' states and the strings that they are rebuilt from, with or without pauses.
#[derive(Clone, Debug)]
pub(super) struct Serving<S: Symbol> {
    pub(super) mirror: Exact<S>,
    pub(super) blocks: Blocks,
    k: usize,
    /// The number of updates for which a state stays valid.
    pub(super) slack: usize,
    pub(super) states: Vec<Block<S>>,
}

impl<S: Symbol> Serving<S> {
    /// As yet without states. A block will take `block_bytes` beside its state.
    pub(super) fn new(
        strings: Strings<'_, S>,
        k: usize,
        slack: usize,
        block_bytes: usize,
        options: &KMismatchOptions,
    ) -> Result<Self> {
        let blocks = checked_blocks(
            strings,
            k + slack,
            size_of::<Block<S>>() + block_bytes,
            options,
        )?;
        Ok(Self {
            mirror: Exact::new(strings, options)?,
            blocks,
            k,
            slack,
            states: Vec::with_capacity(blocks.count()),
        })
    }

    pub(super) fn begin_rebuild(&self, block: usize) -> Rebuild<S> {
        Rebuild::new(self.blocks.span(block).start, self.k + self.slack)
    }

    /// A block's state now, and the steps that it took.
    pub(super) fn rebuild(&self, block: usize) -> (Block<S>, usize) {
        let fragments = self.mirror.fragments(self.blocks.span(block));
        self.begin_rebuild(block).finish(metered(fragments))
    }

    pub(super) fn distance(&self, start: usize) -> Option<usize> {
        let distance = self.states[self.blocks.owner(start)].distance(start);
        distance.filter(|&distance| distance <= self.k)
    }

    pub(super) fn matches(&self, starts: Range<usize>, report: &mut dyn FnMut(usize, usize)) {
        for state in &self.states[self.blocks.owning(&starts)] {
            state.matches(&starts, self.k, report);
        }
    }

    pub(super) fn memory_bytes(&self) -> usize {
        let states = self.states.iter().map(Block::memory_bytes);
        self.mirror.memory_bytes() + size_of_val(&self.states[..]) + states.sum::<usize>()
    }
}

#[derive(Clone, Debug)]
pub(super) struct Epochs<S: Symbol> {
    serving: Serving<S>,
    /// The updates that each block has seen in its epoch.
    ages: Vec<usize>,
}

impl<S: Symbol> Epochs<S> {
    pub(super) fn new(
        strings: Strings<'_, S>,
        k: usize,
        options: &KMismatchOptions,
    ) -> Result<Self> {
        let mut serving = Serving::new(strings, k, k.max(1), size_of::<usize>(), options)?;
        let count = serving.blocks.count();
        serving.states = (0..count).map(|block| serving.rebuild(block).0).collect();
        let ages = vec![0; count];
        Ok(Self { serving, ages })
    }
}

impl<S: Symbol> LetterEngine<S> for Epochs<S> {
    fn update(&mut self, strings: Strings<'_, S>, edit: Edit<S>) {
        let serving = &mut self.serving;
        serving.mirror.write(edit);
        for block in touched(serving.blocks, &edit) {
            if self.ages[block] < serving.slack {
                serving.states[block].update(&strings, edit);
                self.ages[block] += 1;
            } else {
                serving.states[block] = serving.rebuild(block).0;
                self.ages[block] = 0;
            }
        }
    }

    fn distance(&self, _: Strings<'_, S>, start: usize) -> Option<usize> {
        self.serving.distance(start)
    }

    fn matches(
        &self,
        _: Strings<'_, S>,
        starts: Range<usize>,
        report: &mut dyn FnMut(usize, usize),
    ) {
        self.serving.matches(starts, report);
    }

    fn memory_bytes(&self) -> usize {
        self.serving.memory_bytes() + size_of_val(&self.ages[..])
    }

    fn boxed_clone(&self) -> Box<dyn LetterEngine<S>> {
        Box::new(self.clone())
    }
}
