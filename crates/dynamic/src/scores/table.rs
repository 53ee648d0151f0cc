//! The scores of a block as of a snapshot, and the changes since.

use super::correction::correction_nanos;
use super::packed::{FifthLetter, Packed};
use super::score::Score;
use super::strings::heap_bytes;
use crate::Symbol;
use crate::journal::Journal;

/// The longest pattern, in bytes, that is read as fast without a packed copy (benchmark
/// `scores/growth`).
const UNPACKED_BYTES: usize = if cfg!(test) { 1 << 6 } else { 1 << 20 };

/// One substitution, at a position counted from the start of the pattern or of a block.
#[derive(Clone, Copy)]
pub(super) struct Update<S> {
    pub(super) in_pattern: bool,
    pub(super) position: usize,
    pub(super) old: S,
    pub(super) new: S,
}

impl<S> Update<S> {
    /// The update as a block that starts at text position `first` sees it.
    pub(super) fn in_block(mut self, first: usize) -> Self {
        if !self.in_pattern {
            self.position -= first;
        }
        self
    }
}

#[derive(Clone)]
pub(super) struct Table<S, T> {
    /// The score of each alignment in the snapshot.
    pub(super) totals: Vec<T>,
    /// The pattern in the snapshot.
    pub(super) pattern: Vec<S>,
    pub(super) pattern_changes: Journal<S>,
    pub(super) text_changes: Journal<S>,
    /// A copy of `pattern`.
    packed_pattern: Option<Packed<S>>,
    /// A copy of the block's text as it is now.
    packed_text: Option<Packed<S>>,
}

impl<S: Symbol, T> Table<S, T> {
    /// A snapshot of the pattern and a block's text whose totals are still to be computed.
    pub(super) fn new(pattern: &[S], text: &[S], fifth_letter: FifthLetter) -> Self {
        let packs = size_of_val(pattern) > UNPACKED_BYTES;
        let pack = |string| packs.then(|| Packed::new(string, fifth_letter)).flatten();
        Self {
            totals: Vec::new(),
            pattern: pattern.to_vec(),
            pattern_changes: Journal::default(),
            text_changes: Journal::default(),
            packed_pattern: pack(pattern),
            packed_text: pack(text),
        }
    }

    pub(super) fn bytes_needed(pattern_len: usize, alignments: usize) -> u128 {
        let pattern = pattern_len as u128 * size_of::<S>() as u128;
        let copies = [pattern_len, pattern_len + alignments - 1].map(Packed::<S>::bytes_needed);
        let packed = u128::from(pattern > UNPACKED_BYTES as u128) * (copies[0] + copies[1]);
        pattern + packed + alignments as u128 * size_of::<T>() as u128
    }

    pub(super) fn record(&mut self, update: Update<S>) {
        let journal = if update.in_pattern {
            &mut self.pattern_changes
        } else {
            if let Some(packed) = &mut self.packed_text {
                packed.set(update.position, update.new);
            }
            &mut self.text_changes
        };
        journal.record(update.position, update.old, update.new);
        #[cfg(test)]
        nearmatch_tests::tally::add("score work", 1 + journal.len() / 32);
    }

    /// The number of positions that differ from the snapshot.
    pub(super) fn changes(&self) -> usize {
        self.pattern_changes.len() + self.text_changes.len()
    }

    /// Makes the strings as they are now the snapshot. The totals are left to the caller.
    pub(super) fn take_snapshot(&mut self) {
        self.pattern_changes.apply(&mut self.pattern);
        if let Some(packed) = &mut self.packed_pattern {
            for change in self.pattern_changes.changes() {
                packed.set(change.position(), change.new);
            }
        }
        self.pattern_changes.clear();
        self.text_changes.clear();
    }

    pub(super) fn packed_pattern(&self) -> Option<&Packed<S>> {
        self.packed_pattern.as_ref().filter(|copy| copy.is_valid())
    }

    pub(super) fn packed_text(&self) -> Option<&Packed<S>> {
        self.packed_text.as_ref().filter(|copy| copy.is_valid())
    }

    /// The time that a query takes for each change that it corrects.
    pub(super) fn correction_nanos(&self, score: &impl Score<S>) -> f64 {
        // The text is the longer string, and most changes are corrected by reading it.
        let bits = self.packed_text().map_or(S::BITS as usize, Packed::bits);
        correction_nanos(score, self.pattern.len() / 8 * bits)
    }

    pub(super) fn memory_bytes(&self) -> usize {
        let copies = self.packed_pattern.iter().chain(&self.packed_text);
        copies.map(Packed::memory_bytes).sum::<usize>()
            + heap_bytes(&self.totals)
            + heap_bytes(&self.pattern)
            + self.pattern_changes.memory_bytes()
            + self.text_changes.memory_bytes()
    }
}
