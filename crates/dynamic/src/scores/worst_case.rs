//! Tables whose successors are built a little at each update.
//!
//! An update gives each block that it reaches about √(Rc) of time, where a rebuild takes R and a
//! correction c for each change. So a rebuild spans √(R/c) updates, and a table in use is never
//! more than two such epochs old.

use super::correction::Correction;
use super::packed::FifthLetter;
use super::rebuild::{Input, Rebuild};
use super::score::{Score, ScoreTotal};
use super::strings::{Strings, heap_bytes};
use super::table::{Table, Update};
use crate::blocks::Blocks;
use crate::{Result, Symbol};

#[derive(Clone)]
struct Block<S, T> {
    /// The table that answers queries.
    current: Table<S, T>,
    /// The table under construction.
    next: Table<S, T>,
    /// The block's text in the snapshot of `next`.
    text: Vec<S>,
    rebuild: Rebuild<S>,
    /// The time that building `current` took.
    last_nanos: f64,
    /// The time spent on `next` so far.
    spent_nanos: f64,
    /// The time that updates have granted and steps have not used. A long step overdraws it.
    granted_nanos: f64,
    rebuilds: u64,
}

impl<S: Symbol, T: ScoreTotal> Block<S, T> {
    fn advance(&mut self, score: &impl Score<S, Total = T>, interval: Option<usize>) -> Result<()> {
        // If the strings have become costlier to score, the pace follows within the epoch.
        let rebuild_nanos = self.last_nanos.max(self.spent_nanos);
        self.granted_nanos += match interval {
            Some(updates) => rebuild_nanos / updates as f64,
            None => (rebuild_nanos * self.current.correction_nanos(score)).sqrt(),
        };
        while self.granted_nanos > 0.0 {
            let input = Input {
                score,
                pattern: &self.next.pattern,
                text: &self.text,
            };
            let nanos = self.rebuild.step(&input, &mut self.next.totals)?;
            self.granted_nanos -= nanos;
            self.spent_nanos += nanos;
            if self.rebuild.is_done() {
                self.begin_epoch();
            }
        }
        Ok(())
    }

    /// Puts the finished table to use, and takes a new snapshot by replaying the journals.
    fn begin_epoch(&mut self) {
        std::mem::swap(&mut self.current, &mut self.next);
        #[cfg(test)]
        nearmatch_tests::tally::add("score work", self.current.changes() + self.next.changes());
        #[cfg(test)]
        nearmatch_tests::tally::add("score epoch", 1);
        self.current.text_changes.apply(&mut self.text);
        self.next.take_snapshot();
        self.rebuild.restart();
        self.last_nanos = std::mem::take(&mut self.spent_nanos);
        self.granted_nanos = 0.0;
        self.rebuilds += 1;
    }
}

#[derive(Clone)]
pub(super) struct WorstCase<S, T> {
    layout: Blocks,
    blocks: Vec<Block<S, T>>,
    interval: Option<usize>,
}

impl<S: Symbol, T: ScoreTotal> WorstCase<S, T> {
    /// The bytes that a block needs beside those of its rebuild.
    pub(super) fn block_bytes(pattern_len: usize, alignments: usize) -> u128 {
        let text = (pattern_len + alignments) as u128 * size_of::<S>() as u128;
        2 * Table::<S, T>::bytes_needed(pattern_len, alignments)
            + text
            + size_of::<Block<S, T>>() as u128
    }

    /// Builds every table. `rebuild` is a steady one.
    pub(super) fn new(
        score: &impl Score<S, Total = T>,
        strings: &Strings<S>,
        layout: Blocks,
        rebuild: &Rebuild<S>,
        interval: Option<usize>,
    ) -> Result<Self> {
        let build = |index| {
            let (pattern, text) = (&strings.pattern[..], &strings.text[layout.span(index)]);
            let mut rebuild = rebuild.fresh();
            let mut current = Table::new(pattern, text, FifthLetter::Abandons);
            let input = Input {
                score,
                pattern,
                text,
            };
            let last_nanos = rebuild.run(&input, &mut current.totals)?;
            rebuild.restart();
            Ok(Block {
                next: current.clone(),
                current,
                text: text.to_vec(),
                rebuild,
                last_nanos,
                spent_nanos: 0.0,
                granted_nanos: 0.0,
                rebuilds: 1,
            })
        };
        Ok(Self {
            layout,
            blocks: (0..layout.count()).map(build).collect::<Result<_>>()?,
            interval,
        })
    }

    pub(super) fn update(
        &mut self,
        score: &impl Score<S, Total = T>,
        update: Update<S>,
    ) -> Result<()> {
        let reached = if update.in_pattern {
            0..self.blocks.len()
        } else {
            self.layout.covering(update.position)
        };
        // All that can fail comes first, so that no block sees an update that is refused.
        for block in &mut self.blocks[reached.clone()] {
            block.advance(score, self.interval)?;
        }
        for index in reached {
            let update = update.in_block(self.layout.starts(index).start);
            self.blocks[index].current.record(update);
            self.blocks[index].next.record(update);
        }
        Ok(())
    }

    /// The score at a valid `start` in `text`.
    pub(super) fn query(&self, score: &impl Score<S, Total = T>, start: usize, text: &[S]) -> T {
        let index = self.layout.owner(start);
        let first = self.layout.starts(index).start;
        Correction::new(&self.blocks[index].current, start - first).total(score, &text[first..])
    }

    pub(super) fn rebuilds(&self) -> u64 {
        self.blocks.iter().map(|block| block.rebuilds).sum()
    }

    pub(super) fn memory_bytes(&self) -> usize {
        let block_bytes = |block: &Block<S, T>| {
            block.current.memory_bytes()
                + block.next.memory_bytes()
                + block.rebuild.memory_bytes()
                + heap_bytes(&block.text)
        };
        heap_bytes(&self.blocks) + self.blocks.iter().map(block_bytes).sum::<usize>()
    }
}
