//! The distance of every alignment, in counters of one, two or four bytes.

use std::ops::Range;

use nearmatch_primitives::{Kernels, Symbol};

use super::engine::Side;
use super::view::{View, Write};

/// One counter for each alignment, in one of three vectors. The other two are empty, so the bounds
/// checks of a look-up also find the width. The three symbol types serve as the widths.
#[derive(Clone, Debug, Default)]
pub(super) struct Table<S> {
    narrow: Vec<u8>,
    medium: Vec<u16>,
    wide: Vec<u32>,
    counter_bytes: usize,
    /// The pattern's letters from last to first, as a text update meets them. Classes are left blank.
    reversed: Vec<S>,
}

/// Evaluates `$body` on the vector that is in use.
macro_rules! with_counters {
    ($table:ident, $($borrow:ident)? |$counters:ident| $body:expr) => {
        match $table.counter_bytes {
            1 => {
                let $counters = &$($borrow)? $table.narrow;
                $body
            }
            2 => {
                let $counters = &$($borrow)? $table.medium;
                $body
            }
            _ => {
                let $counters = &$($borrow)? $table.wide;
                $body
            }
        }
    };
}

/// With up to this many alignments, counters of one byte would save next to nothing, and those of two
/// are looked up first (`grid` benchmark).
const FEW_ALIGNMENTS: usize = 1024;

/// The bytes of a counter for a pattern no longer than `u32::MAX`.
pub(super) fn counter_bytes(pattern_len: usize, alignments: usize) -> usize {
    match pattern_len {
        ..=0xff if alignments > FEW_ALIGNMENTS => 1,
        ..=0xffff => 2,
        _ => 4,
    }
}

impl<S: Symbol> Table<S> {
    pub(super) fn new(view: View<'_, S>) -> Self {
        let m = view.pattern.len();
        let letter = |at| view.pattern.class(at).and_then(|class| class.as_letter());
        let mut table = Self {
            reversed: (0..m)
                .rev()
                .map(|at| letter(at).unwrap_or_default())
                .collect(),
            counter_bytes: counter_bytes(m, view.alignments()),
            ..Self::default()
        };
        let searcher = view.unpinned_searcher(m);
        let distances = searcher.find_iter(view.text).map(|hit| hit.distance as u32);
        with_counters!(table, mut |all| fill(all, view.alignments(), distances));
        table
    }

    #[inline]
    pub(super) fn update(&mut self, view: View<'_, S>, write: Write<'_, S>) {
        let last = self.reversed.len() - 1;
        match write {
            Write::Letter(edit) if edit.side == Side::Text => {}
            Write::Letter(edit) => self.reversed[last - edit.position] = edit.new,
            Write::Class { position, new, .. } => {
                self.reversed[last - position] = new.as_letter().unwrap_or_default();
            }
        }
        with_counters!(self, mut |all| update(all, &self.reversed, view, write));
    }

    /// The distance of an alignment, if there is one at `start`.
    #[inline]
    pub(super) fn distance(&self, start: usize) -> Option<usize> {
        (self.short_distance(start))
            .or_else(|| self.wide.get(start).map(|&counter| counter as usize))
    }

    /// The same, but `None` for a pattern so long that the time of a look-up does not matter.
    #[inline(always)]
    pub(super) fn short_distance(&self, start: usize) -> Option<usize> {
        (self.medium.get(start).map(|&counter| counter.into()))
            .or_else(|| self.narrow.get(start).map(|&counter| counter.into()))
    }

    pub(super) fn matches(
        &self,
        starts: Range<usize>,
        k: usize,
        report: &mut dyn FnMut(usize, usize),
    ) {
        with_counters!(self, |all| matches(
            &all[starts.clone()],
            starts.start,
            k,
            report
        ));
    }

    pub(super) fn memory_bytes(&self) -> usize {
        with_counters!(self, |all| size_of_val(&all[..])) + size_of_val(&self.reversed[..])
    }
}

fn fill<C: Symbol>(counters: &mut Vec<C>, len: usize, distances: impl Iterator<Item = u32>) {
    counters.reserve_exact(len);
    counters.extend(distances.map(C::truncate));
}

#[inline]
fn update<S: Symbol, C: Symbol>(
    counters: &mut [C],
    reversed: &[S],
    view: View<'_, S>,
    write: Write<'_, S>,
) {
    // A text shorter than the pattern has no counter, and may end before the position.
    let facing = |position: usize| view.text.get(position..).unwrap_or_default();
    let edit = match write {
        Write::Letter(edit) => edit,
        Write::Class { position, old, new } => {
            let test = |&letter: &S| (old.contains(letter), new.contains(letter));
            return adjust(counters, facing(position).iter(), test);
        }
    };
    let (counters, letters) = if edit.side == Side::Pattern {
        (counters, facing(edit.position))
    } else {
        let starts = view.covering(edit.position..edit.position + 1);
        let offsets = edit.position + 1 - starts.end..edit.position + 1 - starts.start;
        if view.pattern.letters().is_none() {
            let test = |at| {
                (
                    view.pattern.accepts(at, edit.old),
                    view.pattern.accepts(at, edit.new),
                )
            };
            return adjust(&mut counters[starts], offsets.rev(), test);
        }
        (
            &mut counters[starts],
            &reversed[reversed.len() - offsets.end..],
        )
    };
    let (old, new) = (edit.old, edit.new);
    adjust(counters, letters.iter(), move |&letter| {
        (letter == old, letter == new)
    });
}

/// `test` tells whether the pair that a counter stands for matched before, and does now.
#[inline(always)]
fn adjust<C: Symbol, T>(
    counters: &mut [C],
    facing: impl Iterator<Item = T>,
    test: impl Fn(T) -> (bool, bool),
) {
    Kernels::detect().vectorize(
        #[inline(always)]
        move || {
            for (counter, item) in counters.iter_mut().zip(facing) {
                let (matched, matches) = test(item);
                let raised = counter.to_u32().wrapping_add(matched.into());
                *counter = C::truncate(raised.wrapping_sub(matches.into()));
            }
        },
    );
}

fn matches<C: Symbol>(
    counters: &[C],
    first: usize,
    k: usize,
    report: &mut dyn FnMut(usize, usize),
) {
    const CHUNK: usize = 64;

    let k = C::truncate(k as u32);
    for (chunk, first) in counters.chunks(CHUNK).zip((first..).step_by(CHUNK)) {
        // Without an early exit, this test is vectorized.
        if chunk
            .iter()
            .fold(false, |any, &counter| any | (counter <= k))
        {
            for (counter, start) in chunk.iter().zip(first..).filter(|(c, _)| **c <= k) {
                report(start, counter.to_u32() as usize);
            }
        }
    }
}
