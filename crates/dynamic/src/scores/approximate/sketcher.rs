//! Makes, updates and compares the sketches whose [`Shape`] was chosen.

use std::fmt;

use nearmatch_primitives::{
    CorrelationPlan, CorrelationSide, CorrelationTerm, Correlator, KarpRabin, Kernels,
};
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};
use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};

use super::mappings::parity;
use super::shape::Shape;
use crate::error::check_limit;
use crate::scores::score::map_symbols;
use crate::scores::strings::heap_bytes;
use crate::{Error, Result, Symbol};

const PRIME: u64 = KarpRabin::MODULUS;
/// The time to hash a position, or to add a symbol to one bucket.
const ENTRY_NANOS: f64 = 3.0;
/// The time for one row and one symbol when windows are sketched by FFT.
const TRANSFORM_NANOS: f64 = 4.0;

/// The letters of the string that never changes.
///
/// Any other symbol differs from all of that string, so the others can share one number.
#[derive(Clone, Debug)]
pub(super) struct Alphabet<S>(Vec<S>);

impl<S: Symbol> Alphabet<S> {
    pub(super) fn of(fixed: &[S]) -> Self {
        let mut distinct = FxHashSet::default();
        for &symbol in fixed {
            distinct.insert(symbol);
        }
        let mut letters: Vec<S> = distinct.into_iter().collect();
        letters.sort_unstable();
        Self(letters)
    }

    pub(super) fn last_number(&self) -> usize {
        self.0.len()
    }

    #[inline]
    pub(super) fn number(&self, symbol: S) -> u32 {
        self.0.binary_search(&symbol).unwrap_or(self.0.len()) as u32
    }

    pub(super) fn numbers(&self, string: &[S]) -> Vec<u32> {
        string.iter().map(|&symbol| self.number(symbol)).collect()
    }

    pub(super) fn memory_bytes(&self) -> usize {
        heap_bytes(&self.0)
    }
}

/// One mapping of symbols to bits, and one hash function of positions.
#[derive(Clone)]
struct Group {
    mask: u32,
    /// A random cubic modulo [`PRIME`], whose values are 4-wise independent.
    coefficients: [u64; 4],
}

impl Group {
    /// The bucket and the sign of a position.
    #[inline]
    fn entry(&self, position: usize, buckets: usize) -> (usize, i32) {
        let [first, rest @ ..] = self.coefficients;
        let hash = rest.into_iter().fold(first, |value, coefficient| {
            let sum = u128::from(value) * position as u128 + u128::from(coefficient);
            let folded = (sum as u64 & PRIME) + (sum >> 61) as u64;
            folded.min(folded.wrapping_sub(PRIME))
        });
        let bucket = (u128::from(hash) * buckets as u128) >> 61;
        (bucket as usize, 1 - 2 * (hash & 1) as i32)
    }
}

/// An empty vector with room for `len` values, which a raised memory limit can make too many.
fn reserve<T>(len: usize) -> Result<Vec<T>> {
    let (mut values, needed) = (Vec::new(), len as u128 * size_of::<T>() as u128);
    match values.try_reserve_exact(len) {
        Ok(()) => Ok(values),
        Err(_) => Err(Error::LimitExceeded {
            what: "bytes for sketches, of which the allocator grants fewer",
            needed,
            limit: needed - 1,
        }),
    }
}

/// Sketches of the same shape, one after another.
#[derive(Clone)]
pub(super) struct Sketches {
    rows: usize,
    values: Vec<i32>,
}

impl Sketches {
    fn zeros(count: usize, rows: usize) -> Result<Self> {
        let mut values = reserve(count * rows)?;
        values.resize(count * rows, 0);
        Ok(Self { rows, values })
    }

    #[inline]
    pub(super) fn get(&self, index: usize) -> &[i32] {
        &self.values[index * self.rows..][..self.rows]
    }

    /// The sketch at `index`, if there is one.
    pub(super) fn get_mut(&mut self, index: usize) -> Option<&mut [i32]> {
        self.values.chunks_exact_mut(self.rows).nth(index)
    }

    pub(super) fn memory_bytes(&self) -> usize {
        heap_bytes(&self.values)
    }
}

/// The size and the building time of a structure's sketches.
#[derive(Clone, Copy)]
pub(super) struct Demand {
    pub(super) bytes: f64,
    pub(super) nanos: f64,
}

impl Demand {
    /// What the hash functions take, with one sketch so that its size is checked in any case.
    pub(super) fn new(shape: Shape, pattern_len: usize) -> Result<Self> {
        // A difference of two buckets must fit an `i32`.
        check_limit(
            "pattern symbols for a sketch",
            pattern_len as u128,
            i32::MAX as u128,
        )?;
        Ok(Self {
            bytes: shape.all_groups() * size_of::<Group>() as f64
                + shape.rows() * size_of::<i32>() as f64,
            nanos: 0.0,
        })
    }

    /// Adds what [`Sketcher::windows`] takes for a string of `total` symbols.
    pub(super) fn add_windows(&mut self, shape: Shape, total: usize, len: usize, step: usize) {
        let count = window_count(total, len, step) as f64;
        if count > 0.0 {
            let by_entries = shape.all_groups() * (count + 1.0) * len as f64 * ENTRY_NANOS;
            self.bytes += count * shape.rows() * size_of::<i32>() as f64;
            self.nanos += by_entries.min(shape.rows() * total as f64 * TRANSFORM_NANOS);
        }
    }
}

fn window_count(total: usize, len: usize, step: usize) -> usize {
    (total + 1).saturating_sub(len).div_ceil(step)
}

/// For each repetition, the squared distance of the sketches compared so far.
pub(super) type Squares = SmallVec<[f64; 16]>;

/// A random linear map from strings of letter numbers to sketches.
#[derive(Clone)]
pub(super) struct Sketcher {
    groups: Vec<Group>,
    buckets: usize,
    repetitions: usize,
    /// What one mismatch adds to the squares of a repetition, on average and at most.
    mismatch_weight: f64,
}

impl Sketcher {
    /// Draws the map. The shape has passed the memory limit.
    pub(super) fn new(shape: Shape, seed: u64) -> Result<Self> {
        let count = shape.all_groups() as usize;
        let mut groups = reserve(count)?;
        let (mut rng, masks) = (StdRng::seed_from_u64(seed), shape.mappings.masks());
        groups.extend(masks.into_iter().cycle().take(count).map(|mask| Group {
            mask,
            coefficients: [(); 4].map(|()| rng.random_range(0..PRIME)),
        }));
        Ok(Self {
            groups,
            buckets: shape.buckets as usize,
            repetitions: shape.repetitions as usize,
            mismatch_weight: shape.groups * shape.mappings.separation(),
        })
    }

    pub(super) fn rows(&self) -> usize {
        self.groups.len() * self.buckets
    }

    /// The sketches of the windows of `len` letters that start at the multiples of `step`.
    pub(super) fn windows(&self, letters: &[u32], len: usize, step: usize) -> Result<Sketches> {
        let count = window_count(letters.len(), len, step);
        let mut sketches = Sketches::zeros(count, self.rows())?;
        if count == 0 {
            return Ok(sketches);
        }
        let transform_nanos = self.buckets as f64 * letters.len() as f64 * TRANSFORM_NANOS;
        let by_transform = step == 1 && transform_nanos < count as f64 * len as f64 * ENTRY_NANOS;
        let (mut entries, mut correlator) = (Vec::new(), None);
        for (index, group) in self.groups.iter().enumerate() {
            entries.clear();
            entries.extend((0..len).map(|position| group.entry(position, self.buckets)));
            let rows = &mut sketches.values[index * self.buckets..];
            if by_transform {
                self.correlate(group.mask, &entries, letters, rows, &mut correlator)?;
                continue;
            }
            #[cfg(test)]
            nearmatch_tests::tally::add("sketch by entries", 1);
            for (window, sketch) in letters
                .windows(len)
                .step_by(step)
                .zip(rows.chunks_mut(self.rows()))
            {
                for (&letter, &(bucket, sign)) in window.iter().zip(&entries) {
                    sketch[bucket] += sign * parity(letter, group.mask) as i32;
                }
            }
        }
        Ok(sketches)
    }

    /// Fills one group's buckets in the sketches of all windows. `rows` begins at the first of them.
    ///
    /// A bucket's sums are small, so one correlation computes several buckets, each in its own bits.
    fn correlate(
        &self,
        mask: u32,
        entries: &[(usize, i32)],
        letters: &[u32],
        rows: &mut [i32],
        kept: &mut Option<(usize, Correlator)>,
    ) -> Result<()> {
        #[cfg(test)]
        nearmatch_tests::tally::add("sketch by transform", 1);
        let mut loads = vec![0_u32; self.buckets];
        entries.iter().for_each(|&(bucket, _)| loads[bucket] += 1);
        let needed = loads.into_iter().fold(1, u32::max).ilog2() as usize + 2;
        let slots = |width: usize| (62 / width + 1).min(self.buckets);
        let (width, correlator) = match kept {
            Some((width, correlator)) if *width >= needed => (*width, correlator),
            _ => {
                let term = CorrelationTerm::new(1 << (needed * (slots(needed) - 1)), 1);
                let plan = CorrelationPlan::new(entries.len(), letters.len(), &[term])?;
                (needed, &mut kept.insert((needed, Correlator::new(plan)?)).1)
            }
        };
        let (slots, stride) = (slots(width), self.rows());
        for first in (0..self.buckets).step_by(slots) {
            let read = |side, _, start: usize, values: &mut [i64]| match side {
                CorrelationSide::Text => {
                    map_symbols(&letters[start..], values, |letter| {
                        parity(letter, mask).into()
                    });
                }
                CorrelationSide::Pattern => {
                    for (value, &(bucket, sign)) in values.iter_mut().zip(&entries[start..]) {
                        let slot = bucket.wrapping_sub(first);
                        *value = i64::from(sign * i32::from(slot < slots))
                            << (slot.min(slots - 1) * width);
                    }
                }
            };
            let write = |start: usize, sums: &[i128]| {
                for (window, &sum) in (start..).zip(sums) {
                    let buckets = &mut rows[window * stride..][first..self.buckets];
                    let mut rest = sum;
                    for bucket in buckets.iter_mut().take(slots) {
                        *bucket = ((rest as i64) << (64 - width) >> (64 - width)) as i32;
                        rest = (rest - i128::from(*bucket)) >> width;
                    }
                }
            };
            correlator.run(read, write)?;
        }
        Ok(())
    }

    /// Changes the letter at `position` of the string that `sketch` stands for.
    pub(super) fn substitute(&self, sketch: &mut [i32], position: usize, old: u32, new: u32) {
        #[cfg(test)]
        nearmatch_tests::tally::add("sketch work", self.groups.len());
        for (group, buckets) in self
            .groups
            .iter()
            .zip(sketch.chunks_exact_mut(self.buckets))
        {
            let change = parity(new, group.mask) as i32 - parity(old, group.mask) as i32;
            let (bucket, sign) = group.entry(position, self.buckets);
            buckets[bucket] += sign * change;
        }
    }

    pub(super) fn no_squares(&self) -> Squares {
        smallvec![0.0; self.repetitions]
    }

    /// Adds the squared distance of two sketches.
    pub(super) fn add_squares(&self, squares: &mut [f64], left: &[i32], right: &[i32]) {
        #[cfg(test)]
        nearmatch_tests::tally::add("sketch work", self.rows());
        let len = self.rows() / self.repetitions;
        Kernels::detect().vectorize(
            #[inline(always)]
            || {
                let repetitions = left.chunks_exact(len).zip(right.chunks_exact(len));
                for (sum, (left, right)) in squares.iter_mut().zip(repetitions) {
                    // Summing the halves of the squares apart cannot overflow, and vectorizes.
                    let (mut low, mut high) = (0_u64, 0_u64);
                    for (a, b) in left.iter().zip(right) {
                        let difference = u64::from(a.abs_diff(*b));
                        low = low.wrapping_add((difference * difference) & u64::from(u32::MAX));
                        high = high.wrapping_add((difference * difference) >> 32);
                    }
                    *sum += low as f64 + high as f64 * (1_u64 << 32) as f64;
                }
            },
        );
    }

    /// The distance that the median of the repetitions stands for.
    pub(super) fn median(&self, squares: &mut [f64]) -> f64 {
        *squares
            .select_nth_unstable_by(self.repetitions / 2, f64::total_cmp)
            .1
            / self.mismatch_weight
    }

    pub(super) fn memory_bytes(&self) -> usize {
        heap_bytes(&self.groups)
    }
}

impl fmt::Debug for Sketches {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "[{} sketches]", self.values.len() / self.rows)
    }
}

impl fmt::Debug for Sketcher {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Sketcher")
            .field("repetitions", &self.repetitions)
            .field("groups", &(self.groups.len() / self.repetitions))
            .field("buckets", &self.buckets)
            .finish_non_exhaustive()
    }
}
