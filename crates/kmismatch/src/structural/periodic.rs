//! Matching a nearly periodic fragment: the paper's `PeriodicMatches`.
//!
//! In phase with the unit, a distance is the fragment's mismatches against the repeated unit, plus the
//! text's in the window, less a discount wherever two of them meet.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;
use std::ops::Range;

use nearmatch_pillar::{Pillar, Progression, periodic_mismatches};

use super::analysis::{Repetition, letter};
use crate::Symbol;

/// A start at which a mismatch of the text meets one of the fragment.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Meeting {
    start: usize,
    /// An index into `Sweep::mismatches`.
    in_text: usize,
    /// An index into `Repetition::by_residue`.
    in_fragment: usize,
}

/// A left-to-right pass over the in-phase starts of one group.
#[derive(Clone, Debug, Default)]
pub(super) struct Sweep<S> {
    /// The starts still to come: every period-th of this range.
    starts: Range<usize>,
    /// The largest distance to report.
    limit: usize,
    /// The text's mismatches against the repeated unit, ascending, with their letters.
    mismatches: Vec<(usize, S)>,
    /// Those of them that lie in the current window.
    covered: Range<usize>,
    /// The next meeting of each mismatch of the text.
    meetings: BinaryHeap<Reverse<Meeting>>,
}

impl<S: Symbol> Sweep<S> {
    pub(super) fn is_done(&self) -> bool {
        self.starts.is_empty()
    }

    /// Prepares to find `fragment` within `limit` mismatches at `group`, which holds at most half as many
    /// starts as it has letters. Returns the work done, which is O(`limit` + its mismatches).
    pub(super) fn begin<F: Pillar<Symbol = S>>(
        &mut self,
        pattern: F,
        fragment: &Repetition<S>,
        limit: usize,
        text: F,
        group: Range<usize>,
    ) -> usize {
        let (len, unit) = (fragment.range().len(), fragment.unit());
        let period = unit.len();
        // No occurrence covers more mismatches of the text, and each covers the core.
        let allowed = fragment.mismatches().len() + limit;
        let (last, core_end) = (group.end - 1, group.start + len);
        let square = pattern.skip(unit.start).prefix(2 * period - 1);
        let (phase, mut work) =
            find_phase(text.prefix(core_end).skip(last), square, period, allowed);
        let Some(phase) = phase else {
            return work;
        };
        let against_unit = |range: Range<usize>, phase| {
            let part = text.prefix(range.end).skip(range.start);
            let found = periodic_mismatches(part, square.prefix(period), phase);
            found
                .expect("a period is positive")
                .map(move |offset| range.start + offset)
        };

        // Go both ways from the last start, and stop short of the first mismatch too many.
        self.mismatches.clear();
        let unread = |position| (position, S::default());
        let mut rightwards = against_unit(last..last + len, phase);
        self.mismatches
            .extend(rightwards.by_ref().take(allowed).map(unread));
        let end = rightwards.next().unwrap_or(last + len);
        let on_the_right = self.mismatches.len();
        work += 4 * (on_the_right + 1);
        if end < core_end {
            #[cfg(test)]
            nearmatch_tests::tally::add("core too noisy", 1);
            return work;
        }
        let in_core = self
            .mismatches
            .partition_point(|&(position, _)| position < core_end);
        let first_phase = phase + period - (last - group.start) % period;
        let mut leftwards = against_unit(group.start..last, first_phase).rev();
        self.mismatches
            .extend(leftwards.by_ref().take(allowed - in_core).map(unread));
        let start = leftwards
            .next()
            .map_or(group.start, |position| position + 1);
        self.mismatches[on_the_right..].reverse();
        self.mismatches.rotate_left(on_the_right);
        work += 4 * (self.mismatches.len() - on_the_right + 1);

        // Each of the text's mismatches can cancel at most one of the fragment's.
        if self.mismatches.len() + limit >= fragment.mismatches().len() {
            for (position, symbol) in &mut self.mismatches {
                *symbol = letter(text, *position);
            }
            let first = start + (last - start + period - phase) % period;
            (self.starts, self.limit) = (first..end - len + 1, limit);
            self.find_first_meetings(fragment);
        }
        work
    }

    fn find_first_meetings(&mut self, fragment: &Repetition<S>) {
        self.covered = 0..0;
        self.meetings.clear();
        let period = fragment.unit().len();
        for (in_text, &(position, _)) in self.mismatches.iter().enumerate() {
            let Some(offset) = position.checked_sub(self.starts.start) else {
                continue;
            };
            let key = (offset % period, offset);
            let end = fragment
                .by_residue
                .partition_point(|own| (own.0, own.1) <= key);
            let meeting = meeting_before(fragment, end, key.0, (in_text, position));
            self.meetings.extend(meeting.map(Reverse));
        }
    }

    /// Passes the next starts of equal distance, and reports them if it is within the limit.
    /// Returns the work done, which is at most the number of the text's mismatches plus one.
    pub(super) fn step(
        &mut self,
        fragment: &Repetition<S>,
        report: impl FnOnce(Progression, usize),
    ) -> usize {
        let (len, period) = (fragment.range().len(), fragment.unit().len());
        let start = self.starts.start;
        let position = |index: usize| self.mismatches.get(index).map_or(usize::MAX, |m| m.0);
        while position(self.covered.end) < start + len {
            self.covered.end += 1;
        }
        while position(self.covered.start) < start {
            self.covered.start += 1;
        }
        let mut distance = fragment.mismatches().len() + self.covered.len();
        let entering = position(self.covered.end).saturating_add(1) - len;
        let leaving = position(self.covered.start).saturating_add(1);
        let mut end = self.starts.end.min(entering).min(leaving);

        let mut work = 1;
        while let Some(mut top) = self.meetings.peek_mut() {
            let Reverse(meeting) = *top;
            if meeting.start > start {
                end = end.min(meeting.start);
                break;
            }
            let (position, text_letter) = self.mismatches[meeting.in_text];
            let (residue, _, own_letter) = fragment.by_residue[meeting.in_fragment];
            distance -= 1 + usize::from(text_letter == own_letter);
            (end, work) = (start + 1, work + 1);
            match meeting_before(
                fragment,
                meeting.in_fragment,
                residue,
                (meeting.in_text, position),
            ) {
                Some(next) => *top = Reverse(next),
                None => drop(PeekMut::pop(top)),
            }
        }
        self.starts.start += (end - start).next_multiple_of(period);
        if distance <= self.limit {
            report(Progression::new(start..end, period), distance);
        }
        work
    }

    pub(super) fn memory_bytes(&self) -> usize {
        self.mismatches.capacity() * size_of::<(usize, S)>()
            + self.meetings.capacity() * size_of::<Meeting>()
    }
}

/// The meeting of a text mismatch, given as its index and position, with the entry of `by_residue`
/// just before `end`, if that has the right residue. As the start grows, the offset met shrinks.
#[inline]
fn meeting_before<S>(
    fragment: &Repetition<S>,
    end: usize,
    residue: usize,
    (in_text, position): (usize, usize),
) -> Option<Meeting> {
    let in_fragment = end.checked_sub(1)?;
    let own = &fragment.by_residue[in_fragment];
    (own.0 == residue).then(|| Meeting {
        start: position - own.1,
        in_text,
        in_fragment,
    })
}

/// The letter of the unit that `core` starts with, if it has at most `allowed` mismatches against some
/// rotation; and the work done. `square` is the unit twice, less one letter.
///
/// Most of the first `2 * allowed + 1` blocks are then that rotation, so Boyer–Moore voting finds it.
fn find_phase<F: Pillar>(
    core: F,
    square: F,
    period: usize,
    allowed: usize,
) -> (Option<usize>, usize) {
    let blocks = 2 * allowed + 1;
    let core = core.prefix(blocks * period);
    let block = |index: usize| core.skip(index * period).prefix(period);
    let (mut candidate, mut lead, mut index, mut work) = (0, 0, 0, 1);
    while index + lead < blocks {
        // One call passes all the equal blocks in a row.
        let rest = core.skip(index * period);
        let equal = 1 + rest.lcp(rest.skip(period)) / period;
        if lead > 0 && block(candidate).lcp(rest) == period {
            lead += equal;
        } else if lead >= equal {
            lead -= equal;
        } else {
            (candidate, lead) = (index, equal - lead);
        }
        (index, work) = (index + equal, work + 2);
    }
    let rotations = block(candidate)
        .ipm(square)
        .expect("the core holds all the blocks");
    (rotations.first(), work)
}
