//! The distance of every alignment, in the narrowest counters that hold it.

use std::ops::Range;

use nearmatch_primitives::{Kernels, Symbol};

use super::engine::Side;
use super::view::{View, Write, step};

/// One counter for each alignment. The three symbol types serve as the three widths.
#[derive(Clone, Debug)]
pub(super) enum Table {
    Narrow(Vec<u8>),
    Medium(Vec<u16>),
    Wide(Vec<u32>),
}

macro_rules! with_counters {
    ($table:expr, $counters:ident => $body:expr) => {
        match $table {
            Table::Narrow($counters) => $body,
            Table::Medium($counters) => $body,
            Table::Wide($counters) => $body,
        }
    };
}

impl Table {
    /// The bytes of a counter for a pattern no longer than `u32::MAX`.
    pub(super) fn counter_bytes(pattern_len: usize) -> usize {
        match pattern_len {
            ..=0xff => 1,
            0x100..=0xffff => 2,
            _ => 4,
        }
    }

    pub(super) fn new<S: Symbol>(view: View<'_, S>) -> Self {
        let mut table = match Self::counter_bytes(view.pattern.len()) {
            1 => Self::Narrow(Vec::new()),
            2 => Self::Medium(Vec::new()),
            _ => Self::Wide(Vec::new()),
        };
        let searcher = view.unpinned_searcher(view.pattern.len());
        let distances = searcher.find_iter(view.text).map(|hit| hit.distance as u32);
        with_counters!(&mut table, counters => fill(counters, view.alignments(), distances));
        table
    }

    #[inline]
    pub(super) fn update<S: Symbol>(&mut self, view: View<'_, S>, write: Write<'_, S>) {
        with_counters!(self, counters => update(counters, view, write));
    }

    #[inline]
    pub(super) fn distance(&self, start: usize) -> usize {
        with_counters!(self, counters => counters[start].to_u32() as usize)
    }

    pub(super) fn matches(
        &self,
        starts: Range<usize>,
        k: usize,
        report: &mut dyn FnMut(usize, usize),
    ) {
        with_counters!(self, counters => matches(&counters[starts.clone()], starts.start, k, report));
    }

    pub(super) fn memory_bytes(&self) -> usize {
        with_counters!(self, counters => size_of_val(&counters[..]))
    }
}

fn fill<C: Symbol>(counters: &mut Vec<C>, len: usize, distances: impl Iterator<Item = u32>) {
    counters.reserve_exact(len);
    counters.extend(distances.map(C::truncate));
}

fn update<S: Symbol, C: Symbol>(counters: &mut [C], view: View<'_, S>, write: Write<'_, S>) {
    // A text shorter than the pattern has no counter, and may end before the position.
    let facing = |position: usize| {
        view.text
            .get(position..)
            .unwrap_or_default()
            .iter()
            .copied()
    };
    match write {
        Write::Class { position, old, new } => {
            let change = |letter| step(old.contains(letter), new.contains(letter));
            add(counters, facing(position), change);
        }
        Write::Letter(edit) => {
            let change = move |letter| step(letter == edit.old, letter == edit.new);
            if edit.side == Side::Pattern {
                return add(counters, facing(edit.position), change);
            }
            let starts = view.covering(edit.position..edit.position + 1);
            let offsets = edit.position + 1 - starts.end..edit.position + 1 - starts.start;
            let counters = &mut counters[starts];
            match view.pattern.letters() {
                _ if counters.is_empty() => {}
                Some(letters) => add(counters, letters[offsets].iter().rev().copied(), change),
                None => {
                    let accepts = |offset, letter| view.pattern.accepts(offset, letter);
                    let change = |at| step(accepts(at, edit.old), accepts(at, edit.new));
                    add(counters, offsets.rev(), change);
                }
            }
        }
    }
}

#[inline(always)]
fn add<C: Symbol, T>(
    counters: &mut [C],
    facing: impl Iterator<Item = T>,
    change: impl Fn(T) -> isize,
) {
    #[cfg(test)]
    nearmatch_tests::tally::add("work", counters.len());
    Kernels::detect().vectorize(
        #[inline(always)]
        move || {
            for (counter, item) in counters.iter_mut().zip(facing) {
                *counter = C::truncate(counter.to_u32().wrapping_add(change(item) as u32));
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
