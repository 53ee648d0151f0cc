//! Adding shifted bit planes in bit-sliced counters.

use super::isa::{Isa, LINE, Line};
use super::planes::{AlignedLine, STRIPES, prefetch_share};
use super::{Kernels, dispatch};

/// Columns added by one tree of full adders, between two looks at the counters.
pub(super) const BATCH: usize = 8;

/// The lines of a plane in which some alignment stayed within the bound, with those alignments.
#[derive(Clone, Debug, Default)]
pub(super) struct Survivors(Vec<(usize, Line)>);

impl Survivors {
    /// Appends the starts below `limit` in ascending order.
    pub(super) fn list(&self, kernels: Kernels, stripe: usize, limit: usize, out: &mut Vec<usize>) {
        if !self.0.is_empty() {
            dispatch!(kernels, |isa| self.list_with(isa, stripe, limit, out));
        }
    }

    #[inline(always)]
    fn list_with(&self, isa: impl Isa, stripe_len: usize, limit: usize, out: &mut Vec<usize>) {
        for stripe in 0..STRIPES {
            for (line, alive) in &self.0 {
                let in_stripe = isa.and(isa.load(alive), isa.splat(1 << stripe));
                let mut bits = isa.differing::<u8>(in_stripe, isa.splat(0));
                while bits != 0 {
                    let start = stripe * stripe_len + line * LINE + bits.trailing_zeros() as usize;
                    if start >= limit {
                        return;
                    }
                    out.push(start);
                    bits &= bits - 1;
                }
            }
        }
    }
}

/// Finds the bits of `line_count` lines at which at most `k` of the planes that start at the byte
/// `addresses` are set. Returns the number of lines added.
pub(super) fn count(
    kernels: Kernels,
    planes: &[AlignedLine],
    addresses: &[usize],
    line_count: usize,
    k: usize,
    unfetched: Option<usize>,
    survivors: &mut Survivors,
) -> usize {
    let last_address = addresses.iter().copied().max().unwrap_or(0);
    let room = size_of_val(planes).checked_sub(last_address);
    assert!(room.is_some_and(|bytes| line_count <= bytes / LINE));
    survivors.0.clear();
    let task = Task {
        planes,
        batches: addresses.as_chunks().0,
        line_count,
        k: k as u64,
        unfetched,
    };
    match usize::BITS - k.leading_zeros() {
        0..=2 => dispatch!(kernels, |isa| task.run::<_, 2>(isa, survivors)),
        3 => dispatch!(kernels, |isa| task.run::<_, 3>(isa, survivors)),
        4 => dispatch!(kernels, |isa| task.run::<_, 4>(isa, survivors)),
        5..=6 => dispatch!(kernels, |isa| task.run::<_, 6>(isa, survivors)),
        7..=8 => dispatch!(kernels, |isa| task.run::<_, 8>(isa, survivors)),
        9..=11 => dispatch!(kernels, |isa| task.run::<_, 11>(isa, survivors)),
        12..=18 => dispatch!(kernels, |isa| task.run::<_, 18>(isa, survivors)),
        _ => dispatch!(kernels, |isa| task.run::<_, 64>(isa, survivors)),
    }
}

/// Made only by [`count`], which checks that `line_count` lines from each address lie in `planes`.
#[derive(Clone, Copy)]
struct Task<'a> {
    planes: &'a [AlignedLine],
    batches: &'a [[usize; BATCH]],
    line_count: usize,
    k: u64,
    unfetched: Option<usize>,
}

impl Task<'_> {
    #[inline(always)]
    fn run<I: Isa, const BITS: usize>(self, isa: I, survivors: &mut Survivors) -> usize {
        let ones = isa.splat(0xff);
        // Starting at the complement of k, a counter overflows at the first mismatch too many.
        let mut initial = [ones; BITS];
        for (bit, digit) in initial.iter_mut().enumerate() {
            *digit = isa.splat(if self.k >> bit & 1 == 0 { 0xff } else { 0 });
        }
        let mut batches_added = 0;
        'lines: for line in 0..self.line_count {
            if let Some(address) = self.unfetched {
                prefetch_share(address, line);
            }
            let mut digits = initial;
            let mut overflowed = isa.splat(0);
            for batch in self.batches {
                let mut columns = [ones; BATCH];
                for (column, address) in columns.iter_mut().zip(batch) {
                    // SAFETY: see the type's invariant; a `Line` needs no alignment.
                    *column = isa.load(unsafe {
                        &*self
                            .planes
                            .as_ptr()
                            .add(line)
                            .byte_add(*address)
                            .cast::<Line>()
                    });
                }
                overflowed = isa.or(overflowed, add_batch(isa, &mut digits, columns));
                batches_added += 1;
                if isa.equal(overflowed, ones) {
                    continue 'lines;
                }
            }
            survivors
                .0
                .push((line, isa.store(isa.xor(overflowed, ones))));
        }
        batches_added * BATCH
    }
}

/// Adds eight bits to each counter, and returns the counters that overflowed.
#[inline(always)]
fn add_batch<I: Isa, const BITS: usize>(
    isa: I,
    digits: &mut [I::Vector; BITS],
    columns: [I::Vector; BATCH],
) -> I::Vector {
    let mut fours = [columns[0]; 2];
    for (half, four) in fours.iter_mut().enumerate() {
        let (first_two, second_two);
        (digits[0], first_two) = isa.full_add(digits[0], columns[4 * half], columns[4 * half + 1]);
        (digits[0], second_two) =
            isa.full_add(digits[0], columns[4 * half + 2], columns[4 * half + 3]);
        (digits[1], *four) = isa.full_add(digits[1], first_two, second_two);
    }
    let [_, _, third, higher @ ..] = digits.as_mut_slice() else {
        return isa.or(fours[0], fours[1]);
    };
    let mut carry;
    (*third, carry) = isa.full_add(*third, fours[0], fours[1]);
    for digit in higher {
        (*digit, carry) = (isa.xor(*digit, carry), isa.and(*digit, carry));
    }
    carry
}
