//! The distances in a block with many near alignments, kept through differences at a period.
//!
//! The paper stores one convolution for each letter, and recomputes that of a heavy letter. Since
//! convolution is linear, we keep only the sum and add the convolutions of the changes. A letter is
//! heavy when its pairs of differences outnumber the steps of an FFT, which is never dearer than the
//! paper's fixed threshold.

use std::ops::Range;

use nearmatch_kmismatch::{Match, PeriodDifferences, SecondDifferences};
use nearmatch_primitives::Symbol;

use super::matching::Matching;
use crate::journal::Journal;
use crate::kmismatch::engine::{Edit, Side, Strings};

/// One string as it was when the sub-epoch began, and its changes since.
#[derive(Clone, Debug)]
struct Snapshot<S> {
    differences: PeriodDifferences,
    journal: Journal<S>,
}

impl<S: Symbol> Snapshot<S> {
    fn new(string: &[S], period: usize) -> Self {
        Self {
            differences: PeriodDifferences::new(string, period).expect("the period is below k"),
            journal: Journal::default(),
        }
    }

    /// Takes in the journal, and returns what that added to the differences.
    fn catch_up(&mut self) -> PeriodDifferences {
        let changes = self.journal.changes().iter();
        let substitutions = changes.map(|change| (change.position(), change.old, change.new));
        let added = self.differences.of_substitutions(substitutions);
        let added = added.expect("the journal's positions are in the string");
        self.differences
            .add(&added)
            .expect("both are for one string");
        self.journal.clear();
        added
    }

    fn memory_bytes(&self) -> usize {
        self.differences.memory_bytes() + self.journal.memory_bytes()
    }
}

#[derive(Clone, Debug)]
pub(super) struct Convolved<S> {
    /// The part of the text that the near alignments cover. Positions below count from its start.
    fragment: Range<usize>,
    /// The near alignments, ascending.
    starts: Box<[u32]>,
    pattern: Snapshot<S>,
    text: Snapshot<S>,
    /// For the two snapshots.
    matching: Matching,
}

impl<S: Symbol> Convolved<S> {
    /// `near` is ascending, and has two alignments that are less than a pattern's length apart.
    pub(super) fn new(strings: Strings<'_, S>, near: &[Match]) -> Self {
        let m = strings.pattern.len();
        let fragment = near[0].start..near[near.len() - 1].start + m;
        let gaps = near.windows(2).map(|pair| pair[1].start - pair[0].start);
        let period = gaps.fold(m, usize::min);
        let pattern = Snapshot::new(strings.pattern, period);
        let text = Snapshot::new(&strings.text[fragment.clone()], period);
        let second = correlate(&pattern.differences, &text.differences);
        Self {
            starts: near
                .iter()
                .map(|hit| (hit.start - fragment.start) as u32)
                .collect(),
            matching: Matching::new(fragment.len(), period, &second.entries),
            fragment,
            pattern,
            text,
        }
    }

    /// About the most bytes that a block of `span` letters keeps, and that a rebuild takes besides.
    pub(super) fn most_bytes(span: usize, k: usize) -> (u128, u128) {
        let (span, k) = (span as u128, k as u128);
        // The period is a 6k-period of the pattern and a 19k-period of the fragment, and below k.
        let differences = (54 * k).min(4 * span);
        let kept = size_of::<Self>() as u128 + 24 * (span + k) + 4 * span + 16 * (differences + k);
        (kept, 96 * span)
    }

    /// Notes an edit, and ends the sub-epoch once `sub_epoch` letters differ from the snapshots.
    pub(super) fn update(&mut self, edit: Edit<S>, sub_epoch: usize) {
        let (journal, position) = match edit.side {
            Side::Pattern => (&mut self.pattern.journal, edit.position),
            Side::Text if self.fragment.contains(&edit.position) => {
                (&mut self.text.journal, edit.position - self.fragment.start)
            }
            Side::Text => return,
        };
        journal.record(position, edit.old, edit.new);
        if self.pattern.journal.len() + self.text.journal.len() >= sub_epoch {
            self.end_sub_epoch();
        }
    }

    /// Changes the pattern over the old text, and then the text under the new pattern.
    fn end_sub_epoch(&mut self) {
        #[cfg(test)]
        nearmatch_tests::tally::add("sub-epochs", 1);
        let second = correlate(&self.pattern.catch_up(), &self.text.differences);
        self.matching.add(&second.entries);
        let second = correlate(&self.pattern.differences, &self.text.catch_up());
        self.matching.add(&second.entries);
    }

    pub(super) fn distance(
        &self,
        strings: Strings<'_, S>,
        start: usize,
        k: usize,
    ) -> Option<usize> {
        let offset = u32::try_from(start.checked_sub(self.fragment.start)?).ok()?;
        self.starts.binary_search(&offset).ok()?;
        self.near_distance(strings, offset as usize, k)
    }

    pub(super) fn matches(
        &self,
        strings: Strings<'_, S>,
        starts: &Range<usize>,
        k: usize,
        report: &mut dyn FnMut(usize, usize),
    ) {
        let first = self.fragment.start;
        let rank = |start| {
            self.starts
                .partition_point(|&offset| first + (offset as usize) < start)
        };
        for &offset in &self.starts[rank(starts.start)..rank(starts.end)] {
            if let Some(distance) = self.near_distance(strings, offset as usize, k) {
                report(first + offset as usize, distance);
            }
        }
    }

    pub(super) fn memory_bytes(&self) -> usize {
        size_of_val(&*self.starts)
            + self.pattern.memory_bytes()
            + self.text.memory_bytes()
            + self.matching.memory_bytes()
    }

    /// The distance in the snapshots, corrected by the journals.
    fn near_distance(&self, strings: Strings<'_, S>, offset: usize, k: usize) -> Option<usize> {
        let m = strings.pattern.len();
        let mut distance = m - self.matching.at(offset + m - 1);
        let in_pattern = self.pattern.journal.changes();
        let in_text = self.text.journal.within(offset..offset + m);
        if distance > k + in_pattern.len() + in_text.len() {
            return None;
        }
        #[cfg(test)]
        nearmatch_tests::tally::add("corrections", in_pattern.len() + in_text.len());

        // The text changes under the old pattern, and then the pattern over the new text. So a pair
        // is right even if both its letters have changed.
        let mut ahead = in_pattern;
        for change in in_text {
            let position = change.position() - offset;
            while ahead.first().is_some_and(|next| next.position() < position) {
                ahead = &ahead[1..];
            }
            let letter = match ahead.first() {
                Some(next) if next.position() == position => next.old,
                _ => strings.pattern[position],
            };
            distance =
                distance + usize::from(letter == change.old) - usize::from(letter == change.new);
        }
        let window = &strings.text[self.fragment.start + offset..];
        for change in in_pattern {
            let letter = window[change.position()];
            distance =
                distance + usize::from(letter == change.old) - usize::from(letter == change.new);
        }
        (distance <= k).then_some(distance)
    }
}

fn correlate(pattern: &PeriodDifferences, text: &PeriodDifferences) -> SecondDifferences {
    let second = pattern.correlate(text);
    let second = second.expect("the periods are equal, and the memory limit allows an FFT");
    #[cfg(test)]
    {
        nearmatch_tests::tally::add("light pairs", second.light_pairs);
        nearmatch_tests::tally::add("heavy letters", second.heavy_letters);
    }
    second
}
