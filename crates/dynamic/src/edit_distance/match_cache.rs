//! Vector comparison that remembers the long matches it has found.
//!
//! An update cuts the remembered matches that cover it and shifts those behind it, so the next
//! query compares little more than the surroundings of the edits.

use std::cmp::Reverse;

use nearmatch_primitives::{Kernels, Symbol};

use super::chunked::Chunked;
use super::pair::{Change, Side, StringPair, short_match};

/// Comparing a shorter match again is as quick as looking it up (`edit_distance/substitutions`).
const SHORTEST_KEPT: usize = if cfg!(test) { 12 } else { 256 };

/// The symbols that can be compared in the time of one lookup (`edit_distance/repeats`).
const LOOKUP_WORK: u64 = 1024;

/// `left[starts[0]..]` and `right[starts[1]..]` agree on `len` symbols.
#[derive(Clone, Copy, Debug)]
struct Stretch {
    starts: [usize; 2],
    len: usize,
}

impl Stretch {
    fn diagonal(&self) -> isize {
        self.starts[1] as isize - self.starts[0] as isize
    }

    fn end(&self) -> usize {
        self.starts[0] + self.len
    }

    fn key(&self) -> (isize, usize) {
        (self.diagonal(), self.starts[0])
    }
}

#[derive(Clone, Debug)]
pub(super) struct MatchCache<S> {
    strings: [Chunked<S>; 2],
    /// Sorted by their keys. Those of one diagonal are disjoint.
    stretches: Vec<Stretch>,
    /// The most stretches to keep, which bounds the time of an update.
    capacity: usize,
    /// The work since [`take_work`](Self::take_work), in symbols compared.
    work: u64,
    kernels: Kernels,
}

impl<S: Symbol> MatchCache<S> {
    pub(super) fn new(strings: [Vec<S>; 2], k: usize) -> Self {
        Self {
            strings: strings.map(Chunked::new),
            stretches: Vec::new(),
            capacity: k.saturating_add(4).saturating_mul(8),
            work: 0,
            kernels: Kernels::detect(),
        }
    }

    pub(super) fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.work)
    }

    pub(super) fn apply(&mut self, side: Side, position: usize, change: Change<S>) {
        let side = side as usize;
        self.strings[side].apply(position, change);
        // The old symbols from `resume` on are unchanged, but lie `shift` further on.
        let (resume, shift) = match change {
            Change::Set(_) => (position + 1, 0),
            Change::Insert(_) => (position, 1),
            Change::Delete => (position + 1, -1),
        };
        for index in 0..self.stretches.len() {
            let stretch = &mut self.stretches[index];
            let start = stretch.starts[side];
            if start >= resume {
                stretch.starts[side] = start.wrapping_add_signed(shift);
            } else if start + stretch.len > position {
                let mut tail = Stretch {
                    starts: stretch.starts.map(|at| at + resume - start),
                    len: stretch.len - (resume - start),
                };
                tail.starts[side] = resume.wrapping_add_signed(shift);
                stretch.len = position - start;
                self.stretches.push(tail);
            }
        }
        self.stretches
            .retain(|stretch| stretch.len >= SHORTEST_KEPT);
        self.restore_order();
    }

    /// Sorts the stretches, first dropping the shorter half if there are too many.
    fn restore_order(&mut self) {
        if self.stretches.len() > self.capacity {
            #[cfg(test)]
            nearmatch_tests::tally::add("evictions", 1);
            let kept = self.capacity / 2;
            self.stretches
                .select_nth_unstable_by_key(kept, |stretch| Reverse(stretch.len));
            self.stretches.truncate(kept);
        }
        self.stretches.sort_by_key(Stretch::key);
    }

    /// Compares at most `limit` symbols.
    fn scan(&mut self, i: usize, j: usize, limit: usize) -> usize {
        let [left, right] = &mut self.strings;
        let mut matched = 0;
        while matched < limit {
            let (left, right) = (left.piece(i + matched), right.piece(j + matched));
            let len = left.len().min(right.len()).min(limit - matched);
            let common = self.kernels.common_prefix(&left[..len], &right[..len]);
            matched += common;
            if common < len {
                break;
            }
        }
        #[cfg(test)]
        nearmatch_tests::tally::add("symbols scanned", matched);
        self.work += matched as u64;
        matched
    }

    /// Jumps over the diagonal's stretches and compares the gaps, then joins all into one stretch.
    #[inline(never)]
    fn extend_far(&mut self, i: usize, j: usize) -> usize {
        self.work += LOOKUP_WORK;
        let diagonal = j as isize - i as isize;
        let facing = |row: usize| row.wrapping_add_signed(diagonal);
        let last_row = i + (self.len(Side::Left) - i).min(self.len(Side::Right) - j);
        let first = self
            .stretches
            .partition_point(|s| (s.diagonal(), s.end()) < (diagonal, i));
        let (mut start, mut row, mut next) = (i, i, first);
        loop {
            let ahead = self
                .stretches
                .get(next)
                .filter(|s| s.diagonal() == diagonal)
                .copied();
            let gap = ahead.map_or(last_row, |s| s.starts[0]).saturating_sub(row);
            let matched = self.scan(row, facing(row), gap);
            row += matched;
            let Some(stretch) = ahead.filter(|_| matched == gap) else {
                break;
            };
            #[cfg(test)]
            nearmatch_tests::tally::add("cache hits", 1);
            (start, row, next) = (start.min(stretch.starts[0]), stretch.end(), next + 1);
        }
        let joined = Stretch {
            starts: [start, facing(start)],
            len: row - start,
        };
        if next > first {
            self.stretches[first] = joined;
            self.stretches.drain(first + 1..next);
        } else if joined.len >= SHORTEST_KEPT {
            self.stretches.insert(first, joined);
            if self.stretches.len() > self.capacity {
                self.restore_order();
            }
        }
        row - i
    }
}

impl<S: Symbol> StringPair<S> for MatchCache<S> {
    fn len(&self, side: Side) -> usize {
        self.strings[side as usize].len()
    }

    fn get(&mut self, side: Side, position: usize) -> S {
        self.strings[side as usize].piece(position)[0]
    }

    fn to_vec(&self, side: Side) -> Vec<S> {
        self.strings[side as usize].to_vec()
    }

    #[inline(always)]
    fn extend(&mut self, i: usize, j: usize) -> usize {
        let [left, right] = &mut self.strings;
        short_match(left.piece(i), right.piece(j)).unwrap_or_else(|| self.extend_far(i, j))
    }

    fn memory_bytes(&self) -> usize {
        self.strings
            .iter()
            .map(Chunked::memory_bytes)
            .sum::<usize>()
            + self.stretches.capacity() * size_of::<Stretch>()
    }
}
