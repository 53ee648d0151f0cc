//! Comparing two strings: distances, mismatches, common prefixes and suffixes.

use std::iter::FusedIterator;

use super::isa::{Isa, LINE, Line};
use super::{Kernels, dispatch};
use crate::Symbol;

impl Kernels {
    /// The number of positions at which two strings differ.
    #[inline(always)]
    pub fn hamming<S: Symbol>(self, left: &[S], right: &[S]) -> usize {
        self.hamming_until(left, right, usize::MAX).0
    }

    /// The number of positions at which two strings differ, if it is at most `k`.
    #[inline(always)]
    pub fn hamming_within<S: Symbol>(self, left: &[S], right: &[S], k: usize) -> Option<usize> {
        Some(self.hamming_until(left, right, k).0).filter(|&distance| distance <= k)
    }

    /// Compares until more than `k` mismatches are seen, or the strings end. Returns the number
    /// of mismatches seen and the length of the prefix compared, by which a filter can meter its work.
    #[inline(always)]
    pub fn hamming_until<S: Symbol>(self, left: &[S], right: &[S], k: usize) -> (usize, usize) {
        dispatch!(self, |isa| hamming_until(isa, left, right, k))
    }

    /// The positions at which two strings differ, ascending and found lazily.
    #[inline]
    pub fn mismatches<'a, S: Symbol>(self, left: &'a [S], right: &'a [S]) -> Mismatches<'a, S> {
        let (left, right) = common_length(left, right);
        Mismatches {
            kernels: self,
            left,
            right,
            line_start: 0,
            pending: 0,
            compared: 0,
        }
    }

    /// The length of the longest common prefix.
    #[inline(always)]
    pub fn common_prefix<S: Symbol>(self, left: &[S], right: &[S]) -> usize {
        match dispatch!(self, |isa| first_differing_line(isa, left, right)) {
            (_, 0) => left.len().min(right.len()),
            (start, differing) => start + differing.trailing_zeros() as usize,
        }
    }

    /// The length of the longest common suffix. The strings are aligned at their ends.
    #[inline(always)]
    pub fn common_suffix<S: Symbol>(self, left: &[S], right: &[S]) -> usize {
        dispatch!(self, |isa| common_suffix(isa, left, right))
    }
}

/// The iterator of [`Kernels::mismatches`].
#[derive(Clone, Debug)]
pub struct Mismatches<'a, S> {
    kernels: Kernels,
    left: &'a [S],
    right: &'a [S],
    line_start: usize,
    /// The mismatches not yet returned, as bits from `line_start`.
    pending: u64,
    compared: usize,
}

impl<S: Symbol> Iterator for Mismatches<'_, S> {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        if self.pending == 0 {
            let left = self.left.get(self.compared..)?;
            let right = &self.right[self.compared..];
            let (start, differing) =
                dispatch!(self.kernels, |isa| first_differing_line(isa, left, right));
            self.line_start = self.compared + start;
            self.compared = self.line_start + per_line::<S>();
            self.pending = differing;
        }
        let offset = (self.pending != 0).then(|| self.pending.trailing_zeros())?;
        self.pending &= self.pending - 1;
        Some(self.line_start + offset as usize)
    }
}

impl<S: Symbol> FusedIterator for Mismatches<'_, S> {}

const fn per_line<S>() -> usize {
    LINE / size_of::<S>()
}

#[inline(always)]
fn common_length<'a, S>(left: &'a [S], right: &'a [S]) -> (&'a [S], &'a [S]) {
    let len = left.len().min(right.len());
    (&left[..len], &right[..len])
}

#[inline(always)]
fn whole_lines<S: Symbol>(string: &[S]) -> &[Line] {
    S::as_bytes(string).as_chunks().0
}

#[inline(always)]
fn hamming_until<S: Symbol>(isa: impl Isa, left: &[S], right: &[S], k: usize) -> (usize, usize) {
    /// Lines counted between two looks at the bound, once the first few have not passed it.
    const BATCH: usize = 4;

    let (left, right) = common_length(left, right);
    let (left_lines, right_lines) = (whole_lines(left), whole_lines(right));
    let (mut distance, mut line) = (0, 0);
    while line < left_lines.len() {
        if line >= BATCH && line + BATCH <= left_lines.len() {
            let (a, b) = (&left_lines[line..][..BATCH], &right_lines[line..][..BATCH]);
            for i in 0..BATCH {
                distance += isa.count_differing::<S>(&a[i], &b[i]);
            }
            line += BATCH;
        } else {
            distance += isa.count_differing::<S>(&left_lines[line], &right_lines[line]);
            line += 1;
        }
        if distance > k {
            return (distance, line * per_line::<S>());
        }
    }
    let tail = line * per_line::<S>();
    let differing = isa.differing_short(&left[tail..], &right[tail..]);
    (distance + differing.count_ones() as usize, left.len())
}

/// The start and the mismatch bits of the first line that differs, or of the tail if none does.
#[inline(always)]
fn first_differing_line<S: Symbol>(isa: impl Isa, left: &[S], right: &[S]) -> (usize, u64) {
    let (left, right) = common_length(left, right);
    let mut start = 0;
    for (a, b) in whole_lines(left).iter().zip(whole_lines(right)) {
        let (a, b) = (isa.load(a), isa.load(b));
        if !isa.equal(a, b) {
            return (start, isa.differing::<S>(a, b));
        }
        start += per_line::<S>();
    }
    (start, isa.differing_short(&left[start..], &right[start..]))
}

#[inline(always)]
fn common_suffix<S: Symbol>(isa: impl Isa, left: &[S], right: &[S]) -> usize {
    let len = left.len().min(right.len());
    let (left, right) = (&left[left.len() - len..], &right[right.len() - len..]);
    let head = len % per_line::<S>();
    let lines = whole_lines(&left[head..])
        .iter()
        .zip(whole_lines(&right[head..]));
    for (line, (a, b)) in lines.enumerate().rev() {
        let (a, b) = (isa.load(a), isa.load(b));
        if !isa.equal(a, b) {
            let last = isa.differing::<S>(a, b).ilog2() as usize;
            return len - (head + line * per_line::<S>() + last + 1);
        }
    }
    let differing = isa.differing_short(&left[..head], &right[..head]);
    len - (u64::BITS - differing.leading_zeros()) as usize
}
