//! Epochs of adaptive length: the alignments within `k` plus a slack, block by block.
//!
//! An update moves a distance by at most one, so the alignments within `k + s` hold all matches for
//! `s` updates. Proposition 10 of *The Dynamic k-Mismatch Problem* takes `s = k` and rebuilds on
//! dynamic strings. We take `s` as large as keeps the list short, and rebuild by a static search. A
//! text update spends the slack of only the blocks that it touches.

mod costs;
mod period;

use std::ops::Range;

use nearmatch_kmismatch::{Match, Searcher};
use nearmatch_primitives::Symbol;

pub(super) use self::costs::Outlook;
use self::costs::{
    BLOCK_NANOS, ENTRY_NANOS, LONG_PATTERN, PERIODIC_QUERY_NANOS, Price, blocks, list_query_nanos,
    touched_share, trim,
};
use self::period::Period;
use super::block::{Block, List};
use super::engine::{Edit, Side};
use super::periodic::MAX_PATTERN_LEN;
use super::profile::Profile;
use super::view::{View, Write, step};
use crate::blocks::Blocks;

/// The slack of a block that keeps every alignment.
const UNLIMITED: usize = usize::MAX >> 2;

/// A block in its current epoch.
#[derive(Clone, Debug)]
struct Epoch<S> {
    block: Block<S>,
    /// Alignments that the block does not keep are further than `k + expiry - clock`.
    expiry: i64,
    /// The slack that the epoch began with, saturated.
    slack: u32,
    price: Price<f32>,
}

/// The tracked and the periodic engine.
#[derive(Clone, Debug)]
pub(super) struct Tracked<S> {
    blocks: Blocks,
    epochs: Vec<Epoch<S>>,
    /// The number of pattern updates so far. Each spends slack in every block.
    clock: i64,
    profile: Profile,
    seeks_period: bool,
    periodic_blocks: usize,
    /// The sum of the epochs' prices.
    totals: Price<f64>,
    /// The time of the text updates since the last outlook.
    text_nanos: f64,
    /// What rebuilds know about the pattern, until it changes.
    prepared: Option<Box<Prepared<S>>>,
}

#[derive(Clone, Debug)]
struct Prepared<S> {
    period: Option<Period<S>>,
    threshold: usize,
    searcher: Option<Searcher<S>>,
}

impl<S: Symbol> Tracked<S> {
    /// Keeps lists only, or also periodic states if `seeks_period`.
    pub(super) fn new(view: View<'_, S>, seeks_period: bool) -> Self {
        let profile = Profile::new(view);
        let blocks = blocks(&profile);
        let unbuilt = Epoch {
            block: Block::List(List::default()),
            expiry: -1,
            slack: 0,
            price: Price::default(),
        };
        let mut tracked = Self {
            blocks,
            epochs: vec![unbuilt; blocks.count()],
            clock: 0,
            profile,
            seeks_period,
            periodic_blocks: 0,
            totals: Price::default(),
            text_nanos: 0.0,
            prepared: None,
        };
        tracked.rebuild_expired(view, 0..blocks.count());
        tracked
    }

    /// The costs as things stand, given the number of text updates since the last call.
    pub(super) fn take_outlook(&mut self, text_updates: f64) -> Outlook {
        let (count, totals) = (self.epochs.len().max(1) as f64, self.totals);
        let spent = std::mem::take(&mut self.text_nanos);
        let query = if self.has_periodic_block() {
            PERIODIC_QUERY_NANOS
        } else {
            list_query_nanos(totals.bytes / count)
        };
        Outlook {
            build: totals.build,
            text_update: if text_updates > 0.0 {
                spent / text_updates
            } else {
                totals.update * touched_share(&self.profile)
            },
            pattern_update: totals.update,
            query,
            bytes: totals.bytes + size_of_val(&self.epochs[..]) as f64,
        }
    }

    pub(super) fn seeks_period(&self) -> bool {
        self.seeks_period
    }

    pub(super) fn has_periodic_block(&self) -> bool {
        self.periodic_blocks > 0
    }

    #[inline]
    pub(super) fn update(&mut self, view: View<'_, S>, write: Write<'_, S>) {
        let (touched, cost) = match write {
            Write::Letter(edit) if edit.side == Side::Text => {
                (self.blocks.covering(edit.position), 1)
            }
            _ => {
                self.clock += 1;
                self.prepared = None;
                (0..self.epochs.len(), 0)
            }
        };
        let mut expired = false;
        for epoch in &mut self.epochs[touched.clone()] {
            match (write, view.letters()) {
                (Write::Letter(edit), Some(letters)) => epoch.block.update(&letters, edit),
                _ => epoch.update_with_classes(view, write),
            }
            epoch.expiry -= cost;
            expired |= epoch.expiry < self.clock;
            self.text_nanos += f64::from(epoch.price.update) * cost as f64;
        }
        if expired {
            self.rebuild_expired(view, touched);
        }
    }

    /// The distance of an alignment if it is kept, as it is if it is a match.
    #[inline]
    pub(super) fn distance(&self, start: usize) -> Option<usize> {
        self.epochs[self.blocks.owner(start)].block.distance(start)
    }

    pub(super) fn matches(
        &self,
        starts: Range<usize>,
        k: usize,
        report: &mut dyn FnMut(usize, usize),
    ) {
        for epoch in &self.epochs[self.blocks.owning(&starts)] {
            epoch.block.matches(&starts, k, report);
        }
    }

    pub(super) fn memory_bytes(&self) -> usize {
        let prepared = self.prepared.as_deref().map_or(0, |prepared| {
            let searcher = prepared.searcher.as_ref();
            prepared.period.as_ref().map_or(0, Period::memory_bytes)
                + searcher.map_or(0, |searcher| searcher.pattern().memory_bytes())
        });
        let blocks = self.epochs.iter().map(|epoch| epoch.block.memory_bytes());
        size_of_val(&self.epochs[..]) + blocks.sum::<usize>() + prepared
    }

    /// Rebuilds the expired blocks among `touched`, each run of them by one search.
    #[cold]
    fn rebuild_expired(&mut self, view: View<'_, S>, touched: Range<usize>) {
        let mut prepared = self.prepared.take().unwrap_or_else(|| self.prepare(view));
        let (clock, count) = (self.clock, self.epochs.len());
        let mut next = touched.start;
        while let Some(first) = (next..touched.end).find(|&b| self.epochs[b].expiry < clock) {
            let end = (first..count).find(|&b| self.epochs[b].expiry >= clock);
            let end = end.unwrap_or(count);
            // A neighbour that is half spent shares most of the search, so it comes along.
            let tired = |block: Option<&Epoch<S>>| {
                block.is_some_and(|epoch| epoch.expiry - clock < i64::from(epoch.slack / 2))
            };
            next = end + usize::from(tired(self.epochs.get(end)));
            let first = first - usize::from(tired(self.epochs[..first].last()));
            self.rebuild(view, first..next, &mut prepared);
        }
        // The index of a long pattern would outweigh the text.
        if view.pattern.len() >= LONG_PATTERN {
            prepared.searcher = None;
        }
        self.prepared = Some(prepared);
    }

    fn prepare(&mut self, view: View<'_, S>) -> Box<Prepared<S>> {
        // Sampling the letters again is free beside a search of this many alignments.
        if self.clock > 0 && view.alignments() >= 1 << 17 {
            self.profile = Profile::new(view);
        }
        self.profile.has_classes = view.pattern.letters().is_none();
        let can_be_periodic = (LONG_PATTERN..=MAX_PATTERN_LEN).contains(&view.pattern.len());
        let letters = view
            .pattern
            .letters()
            .filter(|_| self.seeks_period && can_be_periodic);
        Box::new(Prepared {
            period: letters.and_then(Period::find),
            threshold: self.profile.rebuild_threshold(),
            searcher: None,
        })
    }

    fn rebuild(&mut self, view: View<'_, S>, run: Range<usize>, prepared: &mut Prepared<S>) {
        let mut listed_from = run.start;
        if let (Some(strings), true) = (view.letters(), prepared.period.is_some()) {
            for index in run.clone() {
                let fit =
                    |period: &Period<S>| period.fit(strings, self.blocks.starts(index), view.k);
                if let Some(fit) = prepared.period.as_ref().and_then(fit) {
                    self.begin_epoch(
                        index,
                        fit.block,
                        fit.slack,
                        fit.update_nanos,
                        fit.rebuild_nanos,
                    );
                    self.rebuild_lists(view, listed_from..index, prepared);
                    listed_from = index + 1;
                }
            }
        }
        self.rebuild_lists(view, listed_from..run.end, prepared);
    }

    fn rebuild_lists(&mut self, view: View<'_, S>, run: Range<usize>, prepared: &mut Prepared<S>) {
        if run.is_empty() {
            return;
        }
        let (threshold, profile) = (prepared.threshold, self.profile);
        let searcher = (prepared.searcher).get_or_insert_with(|| view.unpinned_searcher(threshold));
        let starts = self.blocks.starts(run.start).start..self.blocks.starts(run.end - 1).end;
        let placed = |Match { start, distance }| Match {
            start: starts.start + start,
            distance,
        };
        let mut found = searcher
            .find_iter(view.span(&starts))
            .map(placed)
            .peekable();

        let search_nanos = profile.search_nanos(starts.len(), threshold) / run.len() as f64;
        let (verify_nanos, scan_nanos) = (
            profile.compare_nanos(profile.pattern_len),
            profile.scan_nanos(profile.pattern_len),
        );
        let widest = if threshold < profile.pattern_len {
            threshold - view.k
        } else {
            UNLIMITED
        };
        let mut entries = Vec::new();
        for index in run {
            let starts = self.blocks.starts(index);
            entries.clear();
            entries.extend(std::iter::from_fn(|| {
                found.next_if(|hit| hit.start < starts.end)
            }));
            let verifying = entries.len() as f64 * verify_nanos;
            let rebuild_nanos = search_nanos + verifying.min(starts.len() as f64 * scan_nanos);
            let slack = trim(&mut entries, view.k, widest, rebuild_nanos);
            #[cfg(test)]
            nearmatch_tests::tally::add("list rebuilds", 1);
            let (block, nanos) = (
                Block::List(List::new(&entries)),
                ENTRY_NANOS * entries.len() as f64,
            );
            self.begin_epoch(index, block, slack, nanos, rebuild_nanos);
        }
    }

    fn begin_epoch(
        &mut self,
        index: usize,
        block: Block<S>,
        slack: usize,
        update_nanos: f64,
        rebuild_nanos: f64,
    ) {
        let price = Price {
            update: (BLOCK_NANOS + update_nanos + rebuild_nanos / (slack as f64 + 1.0)) as f32,
            build: rebuild_nanos as f32,
            bytes: block.memory_bytes() as f32,
        };
        let epoch = Epoch {
            block,
            expiry: self.clock.saturating_add(slack as i64),
            slack: u32::try_from(slack).unwrap_or(u32::MAX),
            price,
        };
        let is_periodic = |epoch: &Epoch<S>| usize::from(matches!(epoch.block, Block::Periodic(_)));
        self.periodic_blocks += is_periodic(&epoch);
        let ended = std::mem::replace(&mut self.epochs[index], epoch);
        self.periodic_blocks -= is_periodic(&ended);
        self.totals.replace(ended.price, price);
    }
}

impl<S: Symbol> Epoch<S> {
    fn update_with_classes(&mut self, view: View<'_, S>, write: Write<'_, S>) {
        let Block::List(list) = &mut self.block else {
            // A periodic state knows only letters.
            self.expiry = -1;
            return;
        };
        let facing = |start: usize, position: usize| view.text[start + position];
        match write {
            Write::Class { position, old, new } => list.adjust_all(|start| {
                let letter = facing(start, position);
                step(old.contains(letter), new.contains(letter))
            }),
            Write::Letter(Edit {
                side: Side::Pattern,
                position,
                old,
                new,
            }) => {
                list.adjust_all(|start| {
                    step(
                        facing(start, position) == old,
                        facing(start, position) == new,
                    )
                });
            }
            Write::Letter(Edit {
                side: Side::Text,
                position,
                old,
                new,
            }) => {
                let accepts = |offset, letter| view.pattern.accepts(offset, letter);
                let change = |offset| step(accepts(offset, old), accepts(offset, new));
                list.adjust_covering(position, view.pattern.len(), change);
            }
        }
    }
}
