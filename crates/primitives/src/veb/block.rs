//! The base of the recursion: 12-bit keys in 64 words, with one more word as their summary.

use std::hint::select_unpredictable;

use super::node::Level;

#[derive(Clone)]
pub(super) struct Block {
    /// Bit `i` is set when word `i` is not zero.
    summary: u64,
    words: [u64; 64],
}

impl Default for Block {
    fn default() -> Self {
        Self {
            summary: 0,
            words: [0; 64],
        }
    }
}

/// The word and the bit of a key.
#[inline]
fn locate(key: u64) -> (usize, u64) {
    ((key >> 6 & 63) as usize, key & 63)
}

#[inline]
fn highest_key(index: usize, word: u64) -> Option<u64> {
    Some((index as u64) << 6 | u64::from(word.checked_ilog2()?))
}

#[inline]
fn lowest_key(index: usize, word: u64) -> Option<u64> {
    (word != 0).then(|| (index as u64) << 6 | u64::from(word.trailing_zeros()))
}

impl Level for Block {
    const BITS: u32 = 12;

    #[inline]
    fn is_empty(&self) -> bool {
        self.summary == 0
    }

    #[inline]
    fn first(&self) -> Option<u64> {
        let index = (self.summary.trailing_zeros() & 63) as usize;
        lowest_key(index, self.words[index])
    }

    #[inline]
    fn last(&self) -> Option<u64> {
        let index = self.summary.checked_ilog2()? as usize;
        highest_key(index, self.words[index])
    }

    #[inline]
    fn contains(&self, key: u64) -> bool {
        let (index, bit) = locate(key);
        self.words[index] >> bit & 1 == 1
    }

    #[inline]
    fn insert(&mut self, key: u64) -> bool {
        let added = !self.contains(key);
        let (index, bit) = locate(key);
        // The summary is usually in another cache line, which most updates need not touch.
        if self.words[index] == 0 {
            self.summary |= 1 << index;
        }
        self.words[index] |= 1 << bit;
        added
    }

    #[inline]
    fn remove(&mut self, key: u64) -> bool {
        let removed = self.contains(key);
        let (index, bit) = locate(key);
        self.words[index] &= !(1 << bit);
        if self.words[index] == 0 {
            self.summary &= !(1 << index);
        }
        removed
    }

    // Whether the answer is in the bound's own word is a coin toss at middling densities, so both
    // queries read the other candidate word too and choose without a branch.
    #[inline]
    fn predecessor(&self, bound: u64) -> Option<u64> {
        let (index, bit) = locate(bound);
        let own = self.words[index] & u64::MAX >> (63 - bit);
        let earlier = self.summary & !(u64::MAX << index);
        let other_index = (earlier | 1).ilog2() as usize;
        let other = select_unpredictable(earlier != 0, self.words[other_index], 0);
        highest_key(
            select_unpredictable(own != 0, index, other_index),
            select_unpredictable(own != 0, own, other),
        )
    }

    #[inline]
    fn successor(&self, bound: u64) -> Option<u64> {
        let (index, bit) = locate(bound);
        let own = self.words[index] & u64::MAX << bit;
        let later = self.summary & !1 << index;
        let other_index = (later | 1 << 63).trailing_zeros() as usize;
        let other = select_unpredictable(later != 0, self.words[other_index], 0);
        lowest_key(
            select_unpredictable(own != 0, index, other_index),
            select_unpredictable(own != 0, own, other),
        )
    }

    fn memory_bytes(&self) -> usize {
        0
    }
}
