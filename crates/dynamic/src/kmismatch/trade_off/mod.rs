//! The trade-off between update time and query time for large `k`: Theorem 17 of Clifford,
//! Gawrychowski, Kociumaka, Martin and Uznański, *The Dynamic k-Mismatch Problem*.
//!
//! Every `k` updates a block of about 2m letters is searched with threshold 2k. Up to about 2m/k
//! alignments are kept as a list. If there are more, two are less than `k` apart, and their gap is an
//! approximate period at which [`Convolved`] keeps the distances. An update takes Õ(m/k + √(mk/x))
//! time for each block that it touches, and a query Õ(x).
//!
//! Departures from the paper: the update time is amortized, because an epoch or sub-epoch ends
//! within one update; and the static search uses seeded randomness, which affects only the time.

mod convolved;
mod matching;
#[cfg(test)]
mod tests;

use std::ops::Range;

use convolved::Convolved;
use nearmatch_kmismatch::{Match, Searcher};
use nearmatch_primitives::Symbol;

use super::block::{Block, List};
use super::engine::{Edit, LetterEngine, Side, Strings};
use super::options::KMismatchOptions;
use crate::Result;
use crate::blocks::Blocks;
use crate::error::check_limit;
use crate::journal::MAX_JOURNALED_LEN;

/// The fewest alignments in a block, so that a short pattern does not give many tiny ones.
const MIN_STRIDE: usize = 256;

/// By default x is this many times ∛(mk), where an update costs about as much as a query
/// (benchmark `distances/trade-off`).
const BALANCE: f64 = 4.0;

/// The distances of the alignments that were within 2k when a block's epoch began.
#[derive(Clone, Debug)]
enum Distances<S> {
    Few(Block<S>),
    Many(Box<Convolved<S>>),
}

#[derive(Clone, Debug)]
struct Epoch<S> {
    /// The updates that the block can still take in without missing a match.
    slack: usize,
    distances: Distances<S>,
}

/// The engine [`KMismatchEngine::TradeOff`](super::KMismatchEngine::TradeOff).
#[derive(Clone, Debug)]
pub(super) struct TradeOff<S> {
    k: usize,
    /// The changes after which a sub-epoch ends: the paper's x.
    sub_epoch: usize,
    blocks: Blocks,
    epochs: Vec<Epoch<S>>,
}

impl<S: Symbol> TradeOff<S> {
    /// Builds the engine for a `k` in `0..=m`, unless its largest form would pass the memory limit.
    pub(super) fn new(
        strings: Strings<'_, S>,
        k: usize,
        options: &KMismatchOptions,
    ) -> Result<Self> {
        let m = strings.pattern.len();
        let blocks = Blocks::new(strings.text.len(), m, m.max(MIN_STRIDE));
        if blocks.count() > 0 {
            let span = blocks.span(0).len();
            check_limit(
                "letters in a block",
                span as u128,
                MAX_JOURNALED_LEN as u128,
            )?;
            let (kept, passing) = Convolved::<S>::most_bytes(span, k);
            options.check_memory(blocks.count() as u128 * kept + passing)?;
        }
        let balanced = (BALANCE * (m as f64 * k as f64).cbrt()) as usize;
        let mut engine = Self {
            k,
            sub_epoch: options.trade_off.unwrap_or(balanced).min(k).max(1),
            blocks,
            epochs: Vec::new(),
        };
        let searcher = engine.searcher(strings);
        engine.epochs = (0..blocks.count())
            .map(|block| engine.begin_epoch(&searcher, strings, block))
            .collect();
        Ok(engine)
    }

    fn epoch_len(&self) -> usize {
        self.k.max(1)
    }

    fn searcher(&self, strings: Strings<'_, S>) -> Searcher<S> {
        Searcher::new(strings.pattern, self.k + self.epoch_len()).expect("the pattern is not empty")
    }

    fn begin_epoch(
        &self,
        searcher: &Searcher<S>,
        strings: Strings<'_, S>,
        block: usize,
    ) -> Epoch<S> {
        let span = self.blocks.span(block);
        let in_text = |hit: Match| Match {
            start: span.start + hit.start,
            ..hit
        };
        let near = searcher.find_iter(&strings.text[span.clone()]);
        let near: Vec<_> = near.map(in_text).collect();
        let is_few = near.len() <= span.len() / self.epoch_len();
        #[cfg(test)]
        nearmatch_tests::tally::add(
            if is_few {
                "few alignments"
            } else {
                "many alignments"
            },
            1,
        );
        Epoch {
            slack: self.epoch_len(),
            distances: if is_few {
                Distances::Few(Block::List(List::new(&near)))
            } else {
                Distances::Many(Box::new(Convolved::new(strings, &near)))
            },
        }
    }
}

impl<S: Symbol> LetterEngine<S> for TradeOff<S> {
    fn update(&mut self, strings: Strings<'_, S>, edit: Edit<S>) {
        let touched = match edit.side {
            Side::Pattern => 0..self.blocks.count(),
            Side::Text => self.blocks.covering(edit.position),
        };
        let mut searcher = None;
        for block in touched {
            let epoch = &mut self.epochs[block];
            if epoch.slack == 0 {
                epoch.distances = Distances::Few(Block::List(List::default()));
                let searcher = searcher.get_or_insert_with(|| self.searcher(strings));
                self.epochs[block] = self.begin_epoch(searcher, strings, block);
                continue;
            }
            epoch.slack -= 1;
            match &mut epoch.distances {
                Distances::Few(list) => list.update(&strings, edit),
                Distances::Many(convolved) => convolved.update(edit, self.sub_epoch),
            }
        }
    }

    fn distance(&self, strings: Strings<'_, S>, start: usize) -> Option<usize> {
        match &self.epochs[self.blocks.owner(start)].distances {
            Distances::Few(list) => list.distance(start).filter(|&distance| distance <= self.k),
            Distances::Many(convolved) => convolved.distance(strings, start, self.k),
        }
    }

    fn matches(
        &self,
        strings: Strings<'_, S>,
        starts: Range<usize>,
        report: &mut dyn FnMut(usize, usize),
    ) {
        if starts.is_empty() {
            return;
        }
        for epoch in
            &self.epochs[self.blocks.owner(starts.start)..=self.blocks.owner(starts.end - 1)]
        {
            match &epoch.distances {
                Distances::Few(list) => list.matches(&starts, self.k, report),
                Distances::Many(convolved) => convolved.matches(strings, &starts, self.k, report),
            }
        }
    }

    fn memory_bytes(&self) -> usize {
        let each = self.epochs.iter().map(|epoch| match &epoch.distances {
            Distances::Few(list) => list.memory_bytes(),
            Distances::Many(convolved) => size_of::<Convolved<S>>() + convolved.memory_bytes(),
        });
        self.epochs.capacity() * size_of::<Epoch<S>>() + each.sum::<usize>()
    }

    fn boxed_clone(&self) -> Box<dyn LetterEngine<S>> {
        Box::new(self.clone())
    }
}
