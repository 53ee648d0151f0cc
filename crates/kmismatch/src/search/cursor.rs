//! Running a search block by block, and handing over when an engine is losing.
//!
//! Each engine but the last earns, for each alignment, the time that the next would take for it.
//! When it overspends, its block is redone by the next engine, which keeps the text for a stretch
//! that doubles each time. So the time lost is within a constant of the last engine's own.

use super::stage::{Scratch, Stage};
use crate::filters::{Meter, whole_comparison_nanos};
use crate::{Match, Searcher, Symbol};

/// With no more alignments than this, `Auto` compares them directly and prepares nothing.
const FEW_STARTS: usize = 24;

/// The same goes for as many alignments as are compared in the time it takes to set up a filter.
const NANOS_PER_SETUP: f64 = 450.0;

/// A search in progress. It does not borrow the text, so a reader can own the text beside it.
pub(super) trait Scan<S> {
    type Item: Copy;

    /// Replaces `out` by the matches of the next block, in order. Only starts below `end` count.
    /// Returns false when no block is left.
    fn advance(&mut self, text: &[S], end: usize, out: &mut Vec<Self::Item>) -> bool;

    /// Goes back to start 0, for another text.
    fn restart(&mut self);

    /// The length of the longest pattern.
    fn reach(&self) -> usize;

    /// The same match, `offset` positions later.
    fn shifted(item: Self::Item, offset: usize) -> Self::Item;
}

/// The matches of a [`Scan`], one by one.
#[derive(Clone, Debug)]
pub(super) struct Buffered<C, Item> {
    pub(super) scan: C,
    block: Vec<Item>,
    returned: usize,
}

impl<C, Item: Copy> Buffered<C, Item> {
    pub(super) fn new(scan: C) -> Self {
        Self {
            scan,
            block: Vec::new(),
            returned: 0,
        }
    }

    /// The next match that starts below `end`, which stays unconsumed until [`Self::consume`].
    #[inline]
    pub(super) fn peek<S>(&mut self, text: &[S], end: usize) -> Option<Item>
    where
        C: Scan<S, Item = Item>,
    {
        loop {
            if let Some(&item) = self.block.get(self.returned) {
                return Some(item);
            }
            self.returned = 0;
            if !self.scan.advance(text, end, &mut self.block) {
                return None;
            }
        }
    }

    #[inline]
    pub(super) fn consume(&mut self) {
        self.returned += 1;
    }

    #[inline]
    pub(super) fn next<S>(&mut self, text: &[S], end: usize) -> Option<Item>
    where
        C: Scan<S, Item = Item>,
    {
        self.peek(text, end).inspect(|_| self.consume())
    }

    pub(super) fn restart<S>(&mut self)
    where
        C: Scan<S, Item = Item>,
    {
        self.block.clear();
        self.scan.restart();
    }
}

/// The [`Scan`] of one pattern.
#[derive(Clone, Debug)]
pub(super) struct Cursor<'s, S> {
    searcher: &'s Searcher<S>,
    next_start: usize,
    /// For each engine but the last.
    standings: [Standing; 2],
    scratch: Scratch,
}

/// How an engine has fared on this text.
#[derive(Clone, Copy, Debug, Default)]
struct Standing {
    /// Nanoseconds spent beyond those earned, since it last took over.
    debt: f64,
    /// The start from which it is tried again.
    resumes_at: usize,
    /// The alignments it sat out last time, while it has not won a block since.
    stretch: usize,
}

impl<'s, S: Symbol> Cursor<'s, S> {
    pub(super) fn new(searcher: &'s Searcher<S>) -> Self {
        Self {
            searcher,
            next_start: 0,
            standings: Default::default(),
            scratch: Scratch::default(),
        }
    }

    /// Searches a block of the `remaining` alignments at the start of `text`. Returns its size.
    fn search_block(&mut self, text: &[S], remaining: usize, out: &mut Vec<Match>) -> usize {
        let searcher = self.searcher;
        let query = (searcher.pattern(), searcher.k());
        let mut run = |stage: &Stage<S>, meter: &mut Meter| {
            let starts = remaining.min(stage.starts_from(text));
            out.clear();
            let outcome = stage.run(query, (text, starts), &mut self.scratch, meter, out);
            (starts, outcome)
        };
        let direct = whole_comparison_nanos(query.0);
        if searcher.is_auto()
            && (remaining <= FEW_STARTS || remaining as f64 * direct <= NANOS_PER_SETUP)
        {
            return run(&Stage::Direct, &mut { Meter::UNLIMITED }).0;
        }

        let last = searcher.plan().len() - 1;
        for (level, standing) in self.standings[..last].iter_mut().enumerate() {
            if self.next_start < standing.resumes_at {
                continue;
            }
            let stage = searcher.stage(level);
            let rate = searcher.nanos_per_start(level + 1);
            // Setting up the next engine costs about as much as running it over the pattern.
            let credit = rate * query.0.len() as f64;
            let earned = rate * remaining.min(stage.starts_from(text)) as f64;
            let mut meter = Meter(credit + earned - standing.debt);
            let (starts, outcome) = run(stage, &mut meter);
            if outcome.is_ok() {
                standing.debt = (credit - meter.0).max(0.0);
                standing.stretch /= 2;
                return starts;
            }
            #[cfg(test)]
            nearmatch_tests::tally::add("hand-overs", 1);
            standing.debt = 0.0;
            standing.stretch = standing
                .stretch
                .max(starts + query.0.len())
                .saturating_mul(2);
            standing.resumes_at = self.next_start.saturating_add(standing.stretch);
        }
        run(searcher.stage(last), &mut { Meter::UNLIMITED }).0
    }
}

impl<S: Symbol> Scan<S> for Cursor<'_, S> {
    type Item = Match;

    fn advance(&mut self, text: &[S], end: usize, out: &mut Vec<Match>) -> bool {
        let pattern = self.searcher.pattern();
        let end = end.min((text.len() + 1).saturating_sub(pattern.len()));
        let first = self.next_start;
        if first >= end {
            out.clear();
            return false;
        }
        self.next_start += self.search_block(&text[first..], end - first, out);
        for found in out.iter_mut() {
            found.start += first;
        }
        if !pattern.pinned().is_empty() {
            out.retain(|found| pattern.pins_hold(&text[found.start..]));
        }
        true
    }

    fn restart(&mut self) {
        for standing in &mut self.standings {
            standing.resumes_at = standing.resumes_at.saturating_sub(self.next_start);
        }
        self.next_start = 0;
    }

    fn reach(&self) -> usize {
        self.searcher.pattern().len()
    }

    fn shifted(found: Match, offset: usize) -> Match {
        Match {
            start: found.start + offset,
            ..found
        }
    }
}
