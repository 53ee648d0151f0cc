//! The search itself, as a machine that holds only positions and moves in small steps.

use std::ops::Range;

use nearmatch_pillar::{Pillar, Progression};

use super::PatternStructure::{Breaks, Exact, Periodic, Regions, Short};
use super::ballot::Ballot;
use super::periodic::Sweep;
use super::{MatchProgression, PatternAnalysis};
use crate::Symbol;
use crate::kangaroo::jump;

/// How far a search has come.
///
/// The starts are taken in groups. In each, the pattern's pieces scan one after another, and then the
/// starts that they elected are verified. A pattern without breaks or regions is its own only piece,
/// and reports what it finds at once.
#[derive(Clone, Debug, Default)]
pub(super) struct Progress<S> {
    /// The number of alignments.
    starts: usize,
    group: Range<usize>,
    /// The pieces that have not begun with this group. The one before them is scanning.
    waiting: Range<usize>,
    /// The starts of the group that the current piece has yet to scan.
    unscanned: Range<usize>,
    sweep: Sweep<S>,
    ballot: Ballot,
}

impl<S: Symbol> Progress<S> {
    pub(super) fn new(analysis: &PatternAnalysis<S>, text_len: usize) -> Self {
        Self {
            starts: text_len
                .checked_sub(analysis.m)
                .map_or(0, |last| last.saturating_add(1)),
            ..Self::default()
        }
    }

    /// Takes one step of O(k) work, and returns how much, or nothing once the search is over.
    #[inline]
    pub(super) fn step<F: Pillar<Symbol = S>>(
        &mut self,
        analysis: &PatternAnalysis<S>,
        pattern: F,
        text: F,
        report: &mut impl FnMut(MatchProgression),
    ) -> Option<usize> {
        let mut report = |starts, distance| report(MatchProgression { starts, distance });
        if !self.sweep.is_done() {
            return Some(self.sweep(analysis, &mut report));
        }
        if !self.unscanned.is_empty() {
            return Some(self.scan(analysis, pattern, text, &mut report));
        }
        if let Some(piece) = self.waiting.next() {
            self.begin_piece(analysis, piece);
        } else if let Some(start) = self.ballot.next_elected() {
            #[cfg(test)]
            nearmatch_tests::tally::add("start elected", 1);
            return Some(verify(analysis, pattern, text, start, &mut report));
        } else if self.group.end < self.starts {
            self.begin_group(analysis);
        } else {
            return None;
        }
        Some(1)
    }

    fn begin_group(&mut self, analysis: &PatternAnalysis<S>) {
        let (pieces, size) = match &analysis.structure {
            Exact | Short | Periodic(_) => (1, self.starts),
            // The mismatches spoil at most k of the 2k breaks.
            Breaks(breaks) => {
                self.ballot.open(breaks.len(), analysis.k);
                (breaks.len(), analysis.m)
            }
            // A region that is not found has over 4k/m mismatches a letter, so under m/4 letters are in such.
            Regions(regions) => {
                let total = regions.iter().map(|region| region.range().len()).sum();
                self.ballot.open(total, total - analysis.m / 4);
                (regions.len(), analysis.m)
            }
        };
        self.group = take(&mut (self.group.end..self.starts), size);
        self.waiting = 0..pieces;
    }

    fn begin_piece(&mut self, analysis: &PatternAnalysis<S>, piece: usize) {
        let matters = match &analysis.structure {
            Exact | Short | Periodic(_) => true,
            Breaks(_) => self.ballot.call(1),
            Regions(regions) => self.ballot.call(regions[piece].range().len()),
        };
        if matters {
            self.unscanned = self.group.clone();
        } else {
            self.waiting = 0..0;
        }
    }

    /// Looks for the current piece at the next few starts.
    fn scan<F: Pillar<Symbol = S>>(
        &mut self,
        analysis: &PatternAnalysis<S>,
        pattern: F,
        text: F,
        report: &mut impl FnMut(Progression, usize),
    ) -> usize {
        let (m, k, piece) = (analysis.m, analysis.k, self.waiting.start - 1);
        match &analysis.structure {
            Short => {
                let start = take(&mut self.unscanned, 1).start;
                verify(analysis, pattern, text, start, report)
            }
            Exact => {
                let found = find_exact(pattern, text, 0..m, &mut self.unscanned);
                // A long step need not be the pattern's period, and progressions are to share theirs.
                if found.step() > m / 2 {
                    found.iter().for_each(|start| report(single(start), 0));
                } else if !found.is_empty() {
                    report(found, 0);
                }
                1
            }
            Breaks(breaks) => {
                let found = find_exact(pattern, text, breaks[piece].clone(), &mut self.unscanned);
                found.iter().for_each(|start| self.ballot.vote(start));
                1 + found.len()
            }
            Regions(regions) => {
                let (region, range) = (&regions[piece], regions[piece].range());
                let limit = (4 * k as u128 * range.len() as u128 / m as u128) as usize;
                let starts = take(&mut self.unscanned, range.len() / 2);
                self.sweep
                    .begin(pattern, region, limit, text.skip(range.start), starts)
            }
            Periodic(whole) => {
                let starts = take(&mut self.unscanned, m / 2);
                self.sweep.begin(pattern, whole, k, text, starts)
            }
        }
    }

    #[inline]
    fn sweep(
        &mut self,
        analysis: &PatternAnalysis<S>,
        report: &mut impl FnMut(Progression, usize),
    ) -> usize {
        match &analysis.structure {
            Periodic(whole) => self.sweep.step(whole, report),
            // A region has more mismatches than its limit, so it is found only at single starts.
            Regions(regions) => self
                .sweep
                .step(&regions[self.waiting.start - 1], |starts, _| {
                    starts.iter().for_each(|start| self.ballot.vote(start));
                }),
            Exact | Short | Breaks(_) => unreachable!("only repetitions begin a sweep"),
        }
    }

    pub(super) fn memory_bytes(&self) -> usize {
        self.sweep.memory_bytes() + self.ballot.memory_bytes()
    }
}

/// Removes up to `count` positions from the front of a range, and returns them.
fn take(range: &mut Range<usize>, count: usize) -> Range<usize> {
    let start = range.start;
    range.start += count.min(range.len());
    start..range.start
}

fn single(start: usize) -> Progression {
    Progression::new(start..start + 1, 0)
}

/// Takes as many starts as one IPM call covers, and returns those at which `piece` of the pattern matches.
fn find_exact<F: Pillar>(
    pattern: F,
    text: F,
    piece: Range<usize>,
    unscanned: &mut Range<usize>,
) -> Progression {
    let starts = take(unscanned, piece.len());
    let window = text
        .skip(starts.start + piece.start)
        .prefix(starts.len() + piece.len() - 1);
    let found = pattern.prefix(piece.end).skip(piece.start).ipm(window);
    let found = found.expect("the piece has letters and the window is short enough");
    let range = found.range();
    Progression::new(
        starts.start + range.start..starts.start + range.end,
        found.step(),
    )
}

/// Reports `start` if it is a match, and returns the work done.
fn verify<F: Pillar>(
    analysis: &PatternAnalysis<F::Symbol>,
    pattern: F,
    text: F,
    start: usize,
    report: &mut impl FnMut(Progression, usize),
) -> usize {
    let found = jump(pattern, text, start, analysis.k);
    if let Some(found) = found {
        report(single(start), found.distance);
    }
    found.map_or(analysis.k, |found| found.distance) + 1
}
