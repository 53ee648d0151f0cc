//! A van Emde Boas set of the mismatches on each diagonal: Proposition 5.4 of the paper.
//!
//! The paper keeps each mismatching position of `2k + 1` diagonals. Here a set holds the blocks of
//! 64 positions that contain a mismatch, and only the `k + 1` or fewer diagonals that an alignment
//! within distance `k` can visit have one.

use std::ops::Range;

use nearmatch_primitives::{Kernels, Symbol, VebSet};

use super::pair::{Side, StringPair, short_match};
use crate::Result;

const BLOCK: usize = 64;

#[derive(Clone, Debug)]
pub(super) struct DiagonalSets<S> {
    strings: [Vec<S>; 2],
    first_diagonal: isize,
    /// For each diagonal, the blocks of `left` that have a mismatch on it.
    mismatching_blocks: Vec<VebSet>,
    kernels: Kernels,
}

/// The diagonals that an alignment within distance `k` can visit.
pub(super) fn band(lens: [usize; 2], k: usize) -> Range<isize> {
    let Some(spare) = k
        .min(lens[0].max(lens[1]))
        .checked_sub(lens[0].abs_diff(lens[1]))
    else {
        return 0..0;
    };
    let (goal, detour) = (lens[1] as isize - lens[0] as isize, (spare / 2) as isize);
    goal.min(0) - detour..goal.max(0) + detour + 1
}

impl<S: Symbol> DiagonalSets<S> {
    /// A bound on the memory of the sets.
    pub(super) fn index_bytes(lens: [usize; 2], k: usize) -> u128 {
        band(lens, k).len() as u128 * (lens[0] / BLOCK / 4 + 1024) as u128
    }

    pub(super) fn new(strings: [Vec<S>; 2], k: usize) -> Result<Self> {
        let band = band(strings.each_ref().map(Vec::len), k);
        let mut sets = Self {
            strings,
            first_diagonal: band.start,
            mismatching_blocks: Vec::with_capacity(band.len()),
            kernels: Kernels::detect(),
        };
        let blocks = sets.strings[0].len().div_ceil(BLOCK);
        for diagonal in band {
            let mut set = VebSet::new(blocks)?;
            for block in 0..blocks {
                let (left, right) = sets.block(diagonal, block);
                if short_match(left, right).is_some() || left != right {
                    set.insert(block)?;
                }
            }
            sets.mismatching_blocks.push(set);
        }
        Ok(sets)
    }

    /// The symbols that face each other on a diagonal within a block of `left`.
    #[inline]
    fn block(&self, diagonal: isize, block: usize) -> (&[S], &[S]) {
        let [left, right] = &self.strings;
        let start = ((block * BLOCK) as isize).max(-diagonal);
        let end =
            (left.len().min((block + 1) * BLOCK) as isize).min(right.len() as isize - diagonal);
        if start >= end {
            return (&[], &[]);
        }
        let shifted = (start + diagonal) as usize..(end + diagonal) as usize;
        (&left[start as usize..end as usize], &right[shifted])
    }

    pub(super) fn set(&mut self, side: Side, position: usize, symbol: S) -> Result<()> {
        let old = std::mem::replace(&mut self.strings[side as usize][position], symbol);
        for index in 0..self.mismatching_blocks.len() {
            let diagonal = self.first_diagonal + index as isize;
            let (i, facing) = match side {
                Side::Left => (
                    position,
                    self.strings[1].get(position.wrapping_add_signed(diagonal)),
                ),
                Side::Right => {
                    let i = position.wrapping_add_signed(-diagonal);
                    (i, self.strings[0].get(i))
                }
            };
            #[cfg(test)]
            nearmatch_tests::tally::add("diagonals updated", 1);
            let Some(&facing) = facing.filter(|&&facing| facing == old || facing == symbol) else {
                continue;
            };
            let (left, right) = self.block(diagonal, i / BLOCK);
            match self.kernels.hamming(left, right) {
                0 => self.mismatching_blocks[index].remove(i / BLOCK),
                1 if facing == old => self.mismatching_blocks[index].insert(i / BLOCK)?,
                _ => false,
            };
        }
        Ok(())
    }

    fn extend_far(&self, i: usize, j: usize) -> usize {
        let [left, right] = &self.strings;
        let len = (left.len() - i).min(right.len() - j);
        let scan_block = |from: usize| {
            let to = len.min(from + BLOCK);
            #[cfg(test)]
            nearmatch_tests::tally::add("symbols scanned", to - from);
            from + self
                .kernels
                .common_prefix(&left[i + from..i + to], &right[j + from..j + to])
        };
        let matched = scan_block(0);
        if matched < BLOCK {
            return matched;
        }
        #[cfg(test)]
        nearmatch_tests::tally::add("successor queries", 1);
        let set =
            &self.mismatching_blocks[(j as isize - i as isize - self.first_diagonal) as usize];
        set.successor(i / BLOCK + 1)
            .map_or(len, |block| scan_block(block * BLOCK - i))
    }
}

impl<S: Symbol> StringPair<S> for DiagonalSets<S> {
    fn len(&self, side: Side) -> usize {
        self.strings[side as usize].len()
    }

    fn get(&mut self, side: Side, position: usize) -> S {
        self.strings[side as usize][position]
    }

    fn to_vec(&self, side: Side) -> Vec<S> {
        self.strings[side as usize].clone()
    }

    #[inline(always)]
    fn extend(&mut self, i: usize, j: usize) -> usize {
        short_match(&self.strings[0][i..], &self.strings[1][j..])
            .unwrap_or_else(|| self.extend_far(i, j))
    }

    fn memory_bytes(&self) -> usize {
        let sets = self.mismatching_blocks.iter();
        sets.map(|set| set.memory_bytes() + size_of::<VebSet>())
            .sum::<usize>()
            + self
                .strings
                .iter()
                .map(|string| string.capacity() * size_of::<S>())
                .sum::<usize>()
    }
}
