//! New epochs for the blocks whose slack is spent.

use std::ops::Range;

use nearmatch_kmismatch::{Match, Searcher};
use nearmatch_primitives::Symbol;

use super::costs::{BLOCK_NANOS, ENTRY_NANOS, LONG_PATTERN, PiecePlan, Price, trim};
use super::period::Period;
use super::piece::{self, Piece};
use super::{Epoch, Tracked};
use crate::kmismatch::block::{Block, List};
use crate::kmismatch::periodic::MAX_PATTERN_LEN;
use crate::kmismatch::profile::{Profile, scattered};
use crate::kmismatch::view::View;

/// The slack of a block that keeps every alignment.
const UNLIMITED: usize = usize::MAX >> 2;
/// A piece that is near at more alignments of a block than this tells too little.
const NEAR_PIECES: usize = 8;

/// What rebuilds know about the pattern, until it changes.
#[derive(Clone, Debug)]
pub(super) struct Prepared<S: Symbol> {
    period: Option<Period<S>>,
    piece: Option<PiecePlan>,
    threshold: usize,
    searcher: Option<Searcher<S>>,
}

impl<S: Symbol> Prepared<S> {
    pub(super) fn memory_bytes(&self) -> usize {
        let searcher = self.searcher.as_ref();
        size_of::<Self>()
            + self.period.as_ref().map_or(0, Period::memory_bytes)
            + searcher.map_or(0, |searcher| searcher.pattern().memory_bytes())
    }
}

/// The beginning of an epoch.
pub(super) struct Built<S> {
    pub(super) block: Block<S>,
    /// The updates for which the alignments that the block leaves out are certain to be no matches.
    pub(super) slack: usize,
    pub(super) update_nanos: f64,
    pub(super) rebuild_nanos: f64,
}

impl<S> Built<S> {
    fn list(entries: &[Match], slack: usize, rebuild_nanos: f64) -> Self {
        Self {
            block: Block::List(List::new(entries)),
            slack,
            update_nanos: ENTRY_NANOS * entries.len() as f64,
            rebuild_nanos,
        }
    }
}

impl<S: Symbol> Tracked<S> {
    /// Rebuilds the expired blocks among `touched`, each run of them by one search.
    #[cold]
    pub(super) fn rebuild_expired(&mut self, view: View<'_, S>, touched: Range<usize>) {
        let mut prepared = self.prepared.take().unwrap_or_else(|| self.prepare(view));
        let (count, mut next) = (self.epochs.len(), touched.start);
        while let Some(first) = (next..touched.end).find(|&block| self.epochs[block].slack < 0) {
            let end = (first..count).find(|&block| self.epochs[block].slack >= 0);
            let end = end.unwrap_or(count);
            // A neighbour that is half spent shares most of the search, so it comes along.
            let tired = |block: Option<&Epoch<S>>| {
                block.is_some_and(|epoch| epoch.slack < i64::from(epoch.first_slack / 2))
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
        if self.rebuilds > 0 && view.alignments() >= 1 << 19 {
            self.profile = Profile::new(view);
        }
        self.profile.has_classes = view.pattern.letters().is_none();
        let can_be_periodic = (LONG_PATTERN..=MAX_PATTERN_LEN).contains(&view.pattern.len());
        let letters = view
            .pattern
            .letters()
            .filter(|_| self.seeks_period && can_be_periodic);
        let period = letters.and_then(Period::find);
        Box::new(Prepared {
            piece: PiecePlan::new(&self.profile).filter(|_| period.is_none()),
            period,
            threshold: self.profile.rebuild_threshold(),
            searcher: None,
        })
    }

    fn rebuild(&mut self, view: View<'_, S>, run: Range<usize>, prepared: &mut Prepared<S>) {
        self.rebuilds = self.rebuilds.wrapping_add(1);
        if prepared
            .piece
            .is_some_and(|plan| self.rebuild_by_piece(view, run.clone(), plan))
        {
            return;
        }
        let mut listed_from = run.start;
        if let (Some(strings), true) = (view.letters(), prepared.period.is_some()) {
            for index in run.clone() {
                let fit =
                    |period: &Period<S>| period.fit(strings, self.blocks.starts(index), view.k);
                if let Some(built) = prepared.period.as_ref().and_then(fit) {
                    self.begin_epoch(index, built, None);
                    self.rebuild_lists(view, listed_from..index, prepared);
                    listed_from = index + 1;
                }
            }
        }
        self.rebuild_lists(view, listed_from..run.end, prepared);
    }

    /// Returns false, and changes nothing, if the piece is near at too many alignments.
    fn rebuild_by_piece(&mut self, view: View<'_, S>, run: Range<usize>, plan: PiecePlan) -> bool {
        let offset = scattered(self.rebuilds, view.pattern.len() - plan.len + 1);
        let (range, starts) = (offset..offset + plan.len, self.starts(&run));
        let most = NEAR_PIECES * run.len();
        let search = |strings| piece::search(strings, &range, plan.threshold, starts.clone(), most);
        let Some(found) = view.letters().and_then(search) else {
            #[cfg(test)]
            nearmatch_tests::tally::add("pieces that told too little", 1);
            return false;
        };
        let rebuild_nanos =
            plan.rebuild_nanos(&self.profile, starts.len(), found.len()) / run.len() as f64;
        let mut rest = &found[..];
        for index in run {
            let (starts, entries);
            starts = self.blocks.starts(index);
            (entries, rest) = rest.split_at(rest.partition_point(|hit| hit.start < starts.end));
            let built = Built::list(entries, plan.threshold - view.k, rebuild_nanos);
            #[cfg(test)]
            nearmatch_tests::tally::add("piece rebuilds", 1);
            self.begin_epoch(index, built, Some((Piece::new(&range, starts), plan.share)));
        }
        true
    }

    fn rebuild_lists(&mut self, view: View<'_, S>, run: Range<usize>, prepared: &mut Prepared<S>) {
        if run.is_empty() {
            return;
        }
        let (threshold, profile, starts) = (prepared.threshold, self.profile, self.starts(&run));
        let searcher = (prepared.searcher).get_or_insert_with(|| view.unpinned_searcher(threshold));
        let placed = |Match { start, distance }| Match {
            start: starts.start + start,
            distance,
        };
        let mut found = searcher
            .find_iter(view.span(&starts))
            .map(placed)
            .peekable();

        let m = profile.pattern_len;
        let search_nanos = profile.search_nanos(starts.len(), threshold) / run.len() as f64;
        let (verify_nanos, scan_nanos) = (profile.compare_nanos(m), profile.scan_nanos(m));
        let widest = if threshold < m {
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
            self.begin_epoch(index, Built::list(&entries, slack, rebuild_nanos), None);
        }
    }

    /// The alignments of a run of blocks that is not empty.
    fn starts(&self, run: &Range<usize>) -> Range<usize> {
        self.blocks.starts(run.start).start..self.blocks.starts(run.end - 1).end
    }

    /// A piece comes with the share of the updates that are expected to spend slack.
    fn begin_epoch(&mut self, index: usize, built: Built<S>, piece: Option<(Piece, f64)>) {
        let share = piece.as_ref().map_or(1.0, |piece| piece.1);
        let rebuilding = share * built.rebuild_nanos / (built.slack as f64 + 1.0);
        let price = Price {
            update: (BLOCK_NANOS + built.update_nanos + rebuilding) as f32,
            build: built.rebuild_nanos as f32,
            bytes: built.block.memory_bytes() as f32,
        };
        let epoch = Epoch {
            block: built.block,
            piece: piece.map(|piece| Box::new(piece.0)),
            slack: built.slack as i64,
            first_slack: u32::try_from(built.slack).unwrap_or(u32::MAX),
            price,
        };
        let is_periodic = |epoch: &Epoch<S>| usize::from(matches!(epoch.block, Block::Periodic(_)));
        self.periodic_blocks += is_periodic(&epoch);
        let ended = std::mem::replace(&mut self.epochs[index], epoch);
        self.periodic_blocks -= is_periodic(&ended);
        self.totals.replace(ended.price, price);
    }
}
