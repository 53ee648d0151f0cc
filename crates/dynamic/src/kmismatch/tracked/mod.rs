//! Epochs of adaptive length: the alignments within `k` plus a slack, block by block.
//!
//! An update moves a distance by at most one, so the alignments within `k + s` hold all matches for
//! `s` updates. Proposition 10 of *The Dynamic k-Mismatch Problem* takes `s = k` and rebuilds on
//! dynamic strings. We take `s` as large as keeps the list short, and rebuild by a static search. A
//! text update spends the slack of only the blocks that it touches, and with a long pattern only the
//! updates that meet one [`Piece`] of it do.

mod costs;
mod period;
mod piece;
mod rebuild;

use std::ops::Range;

use nearmatch_primitives::Symbol;

pub(super) use self::costs::Outlook;
use self::costs::{PERIODIC_QUERY_NANOS, Price, blocks, list_query_nanos, touched_share};
pub(super) use self::period::deviations;
use self::piece::Piece;
use self::rebuild::Prepared;
use super::block::{Block, List};
use super::engine::{Edit, Side};
use super::profile::Profile;
use super::view::{View, Write, step};
use crate::blocks::Blocks;

/// A block in its current epoch.
#[derive(Clone, Debug)]
struct Epoch<S> {
    block: Block<S>,
    /// Without one, every update that touches the block spends slack.
    piece: Option<Box<Piece>>,
    /// Alignments that the block does not keep are further than `k + slack`.
    slack: i64,
    /// The slack that the epoch began with, saturated.
    first_slack: u32,
    price: Price<f32>,
}

/// The tracked and the periodic engine.
#[derive(Clone, Debug)]
pub(super) struct Tracked<S: Symbol> {
    blocks: Blocks,
    epochs: Vec<Epoch<S>>,
    rebuilds: u64,
    profile: Profile,
    seeks_period: bool,
    periodic_blocks: usize,
    /// The sum of the epochs' prices.
    totals: Price<f64>,
    /// The time of the text updates since the last outlook.
    text_nanos: f64,

    prepared: Option<Box<Prepared<S>>>,
}

impl<S: Symbol> Tracked<S> {
    /// Keeps lists only, or also periodic states if `seeks_period`.
    pub(super) fn new(view: View<'_, S>, seeks_period: bool) -> Self {
        let profile = Profile::new(view);
        let blocks = blocks(&profile);
        let unbuilt = Epoch {
            block: Block::List(List::default()),
            piece: None,
            slack: -1,
            first_slack: 0,
            price: Price::default(),
        };
        let mut tracked = Self {
            blocks,
            epochs: vec![unbuilt; blocks.count()],
            rebuilds: 0,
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
        let (side, position) = match write {
            Write::Letter(edit) => (edit.side, edit.position),
            Write::Class { position, .. } => (Side::Pattern, position),
        };
        let touched = if side == Side::Text {
            self.blocks.covering(position)
        } else {
            self.prepared = None;
            0..self.epochs.len()
        };
        let (mut expired, mut nanos) = (false, 0.0);
        for epoch in &mut self.epochs[touched.clone()] {
            match (write, view.letters()) {
                (Write::Letter(edit), Some(letters)) => epoch.block.update(&letters, edit),
                _ => epoch.update_with_classes(view, write),
            }
            let spends = |piece: &mut Piece| piece.spends(side, position);
            epoch.slack -= i64::from(epoch.piece.as_deref_mut().is_none_or(spends));
            expired |= epoch.slack < 0;
            nanos += epoch.price.update;
        }
        if side == Side::Text {
            self.text_nanos += f64::from(nanos);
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
        let epoch = |epoch: &Epoch<S>| {
            epoch.block.memory_bytes() + epoch.piece.as_deref().map_or(0, Piece::memory_bytes)
        };
        size_of_val(&self.epochs[..])
            + self.epochs.iter().map(epoch).sum::<usize>()
            + self.prepared.as_deref().map_or(0, Prepared::memory_bytes)
    }
}

impl<S: Symbol> Epoch<S> {
    fn update_with_classes(&mut self, view: View<'_, S>, write: Write<'_, S>) {
        let Block::List(list) = &mut self.block else {
            // A periodic state knows only letters.
            self.slack = -1;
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
