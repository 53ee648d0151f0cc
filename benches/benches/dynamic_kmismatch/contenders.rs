//! The three baselines, each vectorized, behind the same two calls as the structure.

use std::ops::{AddAssign, SubAssign};

use nearmatch_dynamic::{DynamicKMismatch, KMismatchOptions};
use nearmatch_kmismatch::{Match, find_all};
use nearmatch_primitives::{Kernels, Symbol};

use crate::stream::{Stream, Update};

pub(crate) const BASELINES: [&str; 3] = ["plain direct", "plain table", "plain rescan"];

pub(crate) trait Contender<S> {
    fn update(&mut self, update: Update<S>);
    fn distance(&self, start: usize) -> Option<usize>;
}

/// Something to do with a contender of any type.
pub(crate) trait Trial<S> {
    fn run(&mut self, name: &str, contender: impl Contender<S>);
}

/// Runs a trial on each baseline. It may ask only about the alignments `asked`.
pub(crate) fn baselines<S: Symbol>(stream: &Stream<S>, asked: &[usize], trial: &mut impl Trial<S>) {
    let [direct, table, rescan] = BASELINES;
    trial.run(direct, Direct::new(stream));
    match stream.pattern.len() {
        ..=0xff => trial.run(table, Table::<S, u8>::new(stream, asked)),
        0x100..=0xffff => trial.run(table, Table::<S, u16>::new(stream, asked)),
        _ => trial.run(table, Table::<S, u32>::new(stream, asked)),
    }
    // A hundred searches with a large k or of the longest pattern would take most of the benchmark's time.
    if stream.pattern.len().saturating_mul(stream.k.max(32)) <= 1 << 28 {
        trial.run(rescan, Rescan::new(stream));
    }
}

/// The structure for a stream's input, unless the options' limits refuse it.
pub(crate) fn structure<S: Symbol>(
    stream: &Stream<S>,
    options: KMismatchOptions,
) -> Option<DynamicKMismatch<S>> {
    DynamicKMismatch::with_options(&stream.pattern, &stream.text, stream.k, options).ok()
}

impl<S: Symbol> Contender<S> for &mut DynamicKMismatch<S> {
    #[inline(always)]
    fn update(&mut self, update: Update<S>) {
        let written = if update.in_pattern {
            self.set_pattern(update.position as usize, update.symbol)
        } else {
            self.set_text(update.position as usize, update.symbol)
        };
        written.expect("the position is valid");
    }

    #[inline(always)]
    fn distance(&self, start: usize) -> Option<usize> {
        DynamicKMismatch::distance(self, start).expect("the alignment is valid")
    }
}

/// Stores the letter, and compares at query time until more than `k` letters differ.
struct Direct<S> {
    /// The text and then the pattern.
    strings: [Vec<S>; 2],
    k: usize,
    kernels: Kernels,
}

impl<S: Symbol> Direct<S> {
    fn new(stream: &Stream<S>) -> Self {
        Self {
            strings: [stream.text.clone(), stream.pattern.clone()],
            k: stream.k,
            kernels: Kernels::detect(),
        }
    }

    /// Returns the old letter.
    #[inline(always)]
    fn write(&mut self, update: Update<S>) -> S {
        let string = &mut self.strings[usize::from(update.in_pattern)];
        std::mem::replace(&mut string[update.position as usize], update.symbol)
    }
}

impl<S: Symbol> Contender<S> for Direct<S> {
    #[inline(always)]
    fn update(&mut self, update: Update<S>) {
        self.write(update);
    }

    #[inline(always)]
    fn distance(&self, start: usize) -> Option<usize> {
        let [text, pattern] = &self.strings;
        self.kernels.hamming_within(pattern, &text[start..], self.k)
    }
}

/// Keeps every distance in the narrowest counter that holds it, and the pattern also reversed.
struct Table<S, C> {
    direct: Direct<S>,
    reversed: Vec<S>,
    distances: Vec<C>,
}

impl<S: Symbol, C: Symbol> Table<S, C> {
    /// Building is not timed, so only the counters that will be read get their true value. The others
    /// start in the middle of their range and are updated all the same.
    fn new(stream: &Stream<S>, asked: &[usize]) -> Self {
        let direct = Direct::new(stream);
        let alignments = stream.text.len() - stream.pattern.len() + 1;
        let mut distances = vec![C::truncate(C::MAX.to_u32() / 2); alignments];
        for start in asked
            .iter()
            .copied()
            .collect::<std::collections::BTreeSet<_>>()
        {
            let distance = direct
                .kernels
                .hamming(&stream.pattern, &stream.text[start..]);
            distances[start] = C::truncate(distance as u32);
        }
        let reversed = stream.pattern.iter().rev().copied().collect();
        Self {
            direct,
            reversed,
            distances,
        }
    }
}

impl<S: Symbol, C: Symbol + From<bool> + AddAssign + SubAssign> Contender<S> for Table<S, C> {
    #[inline(always)]
    fn update(&mut self, update: Update<S>) {
        let (old, new) = (self.direct.write(update), update.symbol);
        let (position, last) = (update.position as usize, self.reversed.len() - 1);
        let (distances, facing) = if update.in_pattern {
            self.reversed[last - position] = new;
            (&mut self.distances[..], &self.direct.strings[0][position..])
        } else {
            let first = position.saturating_sub(last);
            (
                &mut self.distances[first..],
                &self.reversed[last + first - position..],
            )
        };
        self.direct.kernels.vectorize(
            #[inline(always)]
            move || {
                for (distance, &letter) in distances.iter_mut().zip(facing) {
                    *distance += C::from(letter == old);
                    *distance -= C::from(letter == new);
                }
            },
        );
    }

    #[inline(always)]
    fn distance(&self, start: usize) -> Option<usize> {
        Some(self.distances[start].to_u32() as usize).filter(|&distance| distance <= self.direct.k)
    }
}

/// Runs the fastest static search after each update.
struct Rescan<S> {
    direct: Direct<S>,
    matches: Vec<Match>,
}

impl<S: Symbol> Rescan<S> {
    fn new(stream: &Stream<S>) -> Self {
        let matches =
            find_all(&stream.pattern, &stream.text, stream.k).expect("there is a pattern");
        Self {
            direct: Direct::new(stream),
            matches,
        }
    }
}

impl<S: Symbol> Contender<S> for Rescan<S> {
    fn update(&mut self, update: Update<S>) {
        self.direct.write(update);
        let [text, pattern] = &self.direct.strings;
        self.matches = find_all(pattern, text, self.direct.k).expect("there is a pattern");
    }

    fn distance(&self, start: usize) -> Option<usize> {
        let slot = self.matches.binary_search_by_key(&start, |hit| hit.start);
        slot.ok().map(|slot| self.matches[slot].distance)
    }
}
