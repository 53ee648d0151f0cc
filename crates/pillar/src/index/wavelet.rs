//! A wavelet matrix, for the smallest large-enough value in a range.

use std::ops::Range;

/// One bit of every value, in the order that the higher bits left them in.
#[derive(Clone, Debug)]
struct Level {
    words: Vec<u64>,
    ones_before_word: Vec<u32>,
    zeros: usize,
}

impl Level {
    /// Where the values of `range` with a zero, and those with a one, are on the next level.
    #[inline]
    fn split(&self, range: Range<usize>) -> [Range<usize>; 2] {
        let ones = |end: usize| {
            let in_word = self.words[end / 64] & ((1 << (end % 64)) - 1);
            (self.ones_before_word[end / 64] + in_word.count_ones()) as usize
        };
        let (before, through) = (ones(range.start), ones(range.end));
        [
            range.start - before..range.end - through,
            self.zeros + before..self.zeros + through,
        ]
    }
}

/// A permutation of `0..n`.
#[derive(Clone, Debug)]
pub(super) struct WaveletMatrix {
    /// Indexed by bit.
    levels: Vec<Level>,
}

impl WaveletMatrix {
    pub(super) fn new(permutation: &[u32]) -> Self {
        let mut values = permutation.to_vec();
        let bits = usize::BITS - values.len().leading_zeros();
        let mut levels = Vec::from_iter((0..bits).rev().map(|bit| {
            let mut words = vec![0u64; values.len() / 64 + 1];
            for (index, value) in values.iter().enumerate() {
                words[index / 64] |= u64::from(value >> bit & 1) << (index % 64);
            }
            let mut ones = 0;
            let ones_before_word = Vec::from_iter(words.iter().map(|word| {
                ones += word.count_ones();
                ones - word.count_ones()
            }));
            values.sort_by_key(|value| value >> bit & 1);
            Level {
                words,
                ones_before_word,
                zeros: values.len() - ones as usize,
            }
        }));
        levels.reverse();
        Self { levels }
    }

    /// The smallest value at the indices `range` that is at least `lowest`, which is at most `n`.
    pub(super) fn successor(&self, mut range: Range<usize>, lowest: usize) -> Option<usize> {
        // Follow the bits of `lowest`, and remember the last chance to go above it.
        let mut above = None;
        for (bit, level) in self.levels.iter().enumerate().rev() {
            let [zeros, ones] = level.split(range);
            if lowest >> bit & 1 == 1 {
                range = ones;
            } else {
                above = (!ones.is_empty()).then_some((bit, ones)).or(above);
                range = zeros;
            }
        }
        if !range.is_empty() {
            return Some(lowest);
        }
        let (bit, mut range) = above?;
        let mut value = lowest >> bit | 1;
        for level in self.levels[..bit].iter().rev() {
            let [zeros, ones] = level.split(range);
            value = value << 1 | usize::from(zeros.is_empty());
            range = if zeros.is_empty() { ones } else { zeros };
        }
        Some(value)
    }

    pub(super) fn memory_bytes(&self) -> usize {
        let bytes = |level: &Level| {
            size_of_val(level)
                + size_of_val(&level.words[..])
                + size_of_val(&level.ones_before_word[..])
        };
        self.levels.iter().map(bytes).sum()
    }
}
