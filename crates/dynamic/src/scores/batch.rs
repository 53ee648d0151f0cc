//! Fetches the symbols that a run of changes is aligned with.

use nearmatch_primitives::Kernels;

use crate::journal::Change;

/// The most changes in a batch.
pub(super) const BATCH: usize = 256;
/// The longest string, in bytes, that is read as fast without asking for symbols in advance.
const NEAR_BYTES: usize = if cfg!(test) { 1 << 8 } else { 3 << 19 };
/// How many changes ahead the symbols of a longer one are asked for (benchmark `scores/growth`).
const LOOKAHEAD: usize = 128;

/// Up to [`BATCH`] of `changes`, from `first` on.
#[derive(Clone, Copy)]
pub(super) struct Batch<'a, S> {
    pub(super) changes: &'a [Change<S>],
    pub(super) first: usize,
    /// What to add to the position of a change, wrapping around, to get that of the symbol it meets.
    pub(super) shift: usize,
}

impl<S> Batch<'_, S> {
    /// Copies the word that each change meets, in a string with `PER_WORD` symbols to a word.
    ///
    /// The loops do nothing but load, so that the processor waits for many cache lines at once.
    #[inline(never)]
    pub(super) fn gather<W: Copy, const PER_WORD: usize>(
        self,
        string: &[W],
        words: &mut [W; BATCH],
    ) {
        let index = |change: &Change<S>| change.position().wrapping_add(self.shift) / PER_WORD;
        let (changes, mut done) = (&self.changes[self.first..], 0);
        if size_of_val(string) > NEAR_BYTES {
            #[cfg(test)]
            nearmatch_tests::tally::add(
                if PER_WORD == 1 {
                    "read ahead"
                } else {
                    "packed read ahead"
                },
                1,
            );
            let kernels = Kernels::detect();
            let fetch = |change| kernels.prefetch_for_reuse(string, index(change));
            let (early, late) = changes.split_at(changes.len().min(LOOKAHEAD));
            if self.first == 0 {
                early.iter().for_each(fetch);
            }
            for ((word, change), ahead) in words.iter_mut().zip(changes).zip(late) {
                fetch(ahead);
                *word = string[index(change)];
            }
            done = late.len().min(BATCH);
        }
        for (word, change) in words[done..].iter_mut().zip(&changes[done..]) {
            *word = string[index(change)];
        }
    }
}
