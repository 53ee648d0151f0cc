//! Groups the pattern's positions by letter, in steps of bounded size.

use std::ops::Range;

use crate::Symbol;
use crate::scores::strings::heap_bytes;

/// The pass of a radix sort that is under way.
#[derive(Clone, Copy)]
enum Pass {
    Number,
    Count { shift: u32 },
    Scatter { shift: u32 },
    Split,
}

/// The frequent letters of a pattern, and the positions of its rare ones.
#[derive(Clone)]
pub(super) struct Letters<S> {
    pub(super) frequent: Vec<S>,
    /// The other letters, ascending.
    pub(super) rare: Vec<S>,
    /// The part of `order` that each rare letter takes.
    runs: Vec<Range<u32>>,
    /// The positions, sorted by letter and then by position.
    order: Vec<u32>,
    scratch: Vec<u32>,
    cursors: Box<[u32; 256]>,
    pass: Pass,
    done: usize,
}

impl<S: Symbol> Letters<S> {
    pub(super) fn new() -> Self {
        Self {
            frequent: Vec::new(),
            rare: Vec::new(),
            runs: Vec::new(),
            order: Vec::new(),
            scratch: Vec::new(),
            cursors: Box::new([0; 256]),
            pass: Pass::Number,
            done: 0,
        }
    }

    /// The most distinct letters that a pattern can have.
    fn most_letters(pattern_len: usize) -> usize {
        pattern_len.min((S::MAX.to_u32() as usize).saturating_add(1))
    }

    pub(super) fn bytes_needed(pattern_len: usize) -> usize {
        let per_letter = 2 * size_of::<S>() + size_of::<Range<u32>>();
        (pattern_len.saturating_mul(8))
            .saturating_add(Self::most_letters(pattern_len).saturating_mul(per_letter))
    }

    /// Starts over, with all memory reserved so that no step has to move a vector.
    pub(super) fn restart(&mut self, pattern_len: usize) {
        fn reset<T>(values: &mut Vec<T>, capacity: usize) {
            values.clear();
            values.reserve_exact(capacity);
        }
        let letters = Self::most_letters(pattern_len);
        reset(&mut self.frequent, letters);
        reset(&mut self.rare, letters);
        reset(&mut self.runs, letters);
        reset(&mut self.order, pattern_len);
        reset(&mut self.scratch, pattern_len);
        (self.pass, self.done) = (Pass::Number, 0);
    }

    /// Handles about `chunk` positions, and tells whether the grouping is complete. A letter is
    /// rare if it occurs at most `threshold` times.
    pub(super) fn step(&mut self, pattern: &[S], threshold: usize, chunk: usize) -> bool {
        let range = self.done..pattern.len().min(self.done + chunk);
        let digit = |symbol: S, shift: u32| usize::from((symbol.to_u32() >> shift) as u8);
        self.done = range.end;
        match self.pass {
            Pass::Number => {
                self.scratch.resize(range.end, 0);
                self.order.extend(range.start as u32..range.end as u32);
            }
            Pass::Count { shift } => {
                for &symbol in &pattern[range] {
                    self.cursors[digit(symbol, shift)] += 1;
                }
            }
            Pass::Scatter { shift } => {
                for &position in &self.order[range] {
                    let cursor = &mut self.cursors[digit(pattern[position as usize], shift)];
                    self.scratch[*cursor as usize] = position;
                    *cursor += 1;
                }
            }
            Pass::Split => {
                self.done = range.start;
                while self.done < range.end {
                    self.split_off_letter(pattern, threshold);
                }
                return self.done == pattern.len();
            }
        }
        if self.done == pattern.len() {
            self.next_pass();
        }
        false
    }

    fn next_pass(&mut self) {
        let shift = match self.pass {
            Pass::Number | Pass::Split => 0,
            // A digit that all letters share needs no scattering.
            Pass::Count { shift } if self.cursors.contains(&(self.done as u32)) => shift + 8,
            Pass::Count { shift } => {
                let mut before = 0;
                for cursor in self.cursors.iter_mut() {
                    before += std::mem::replace(cursor, before);
                }
                (self.pass, self.done) = (Pass::Scatter { shift }, 0);
                return;
            }
            Pass::Scatter { shift } => {
                std::mem::swap(&mut self.order, &mut self.scratch);
                shift + 8
            }
        };
        self.cursors.fill(0);
        self.done = 0;
        self.pass = if shift < S::BITS {
            Pass::Count { shift }
        } else {
            Pass::Split
        };
    }

    fn split_off_letter(&mut self, pattern: &[S], threshold: usize) {
        let rest = &self.order[self.done..];
        let letter = pattern[rest[0] as usize];
        let has_letter = |&position: &u32| pattern[position as usize] == letter;
        let mut bound = 1;
        while rest.get(bound).is_some_and(has_letter) {
            bound *= 2;
        }
        let count = rest[..bound.min(rest.len())].partition_point(has_letter);
        if count > threshold {
            self.frequent.push(letter);
        } else {
            self.rare.push(letter);
            self.runs.push(self.done as u32..(self.done + count) as u32);
        }
        self.done += count;
    }

    /// The positions of `rare[index]`, ascending.
    #[inline]
    pub(super) fn positions(&self, index: usize) -> &[u32] {
        let run = &self.runs[index];
        &self.order[run.start as usize..run.end as usize]
    }

    pub(super) fn memory_bytes(&self) -> usize {
        heap_bytes(&self.frequent)
            + heap_bytes(&self.rare)
            + heap_bytes(&self.runs)
            + heap_bytes(&self.order)
            + heap_bytes(&self.scratch)
            + size_of_val(&*self.cursors)
    }
}
