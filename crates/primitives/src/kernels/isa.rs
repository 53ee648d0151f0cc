//! The few vector operations that the kernels are written in.

use super::byte_classes::ClassGroup;
use super::planes::STRIPES;
use crate::Symbol;

/// The bytes in a vector. Narrower instruction sets use several registers for one.
pub(super) const LINE: usize = 64;

/// One vector's worth of memory.
pub(super) type Line = [u8; LINE];

/// An instruction set. Holding a value proves that the processor supports it.
pub(super) trait Isa: Copy {
    type Vector: Copy;

    /// Calls `work` from a function compiled with these instructions.
    fn run<T>(self, work: impl FnOnce() -> T) -> T;

    fn load(self, line: &Line) -> Self::Vector;
    fn store(self, vector: Self::Vector) -> Line;
    fn splat(self, byte: u8) -> Self::Vector;

    fn and(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn or(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn xor(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;

    /// Shifts each 64-bit word.
    fn shift_left(self, vector: Self::Vector, bits: u32) -> Self::Vector;
    /// Shifts each 64-bit word.
    fn shift_right(self, vector: Self::Vector, bits: u32) -> Self::Vector;

    /// Replaces each byte by its entry in the group's table.
    fn classify(self, line: &Line, group: &ClassGroup) -> Self::Vector;

    /// [`classify`](Self::classify) for one line of each stripe.
    #[inline(always)]
    fn classify_all(self, lines: [&Line; STRIPES], group: &ClassGroup) -> [Self::Vector; STRIPES] {
        classify_each(self, lines, group)
    }

    fn equal(self, a: Self::Vector, b: Self::Vector) -> bool;

    /// One bit for each symbol of the vectors, set where they differ.
    fn differing<S: Symbol>(self, a: Self::Vector, b: Self::Vector) -> u64;

    /// The number of symbols in which two lines differ.
    #[inline(always)]
    fn count_differing<S: Symbol>(self, a: &Line, b: &Line) -> usize {
        self.differing::<S>(self.load(a), self.load(b)).count_ones() as usize
    }

    /// [`differing`](Self::differing) for strings of one length that is less than a line.
    #[inline(always)]
    fn differing_short<S: Symbol>(self, a: &[S], b: &[S]) -> u64 {
        let per_word = 8 / size_of::<S>();
        let Some(last_word) = a.len().checked_sub(per_word) else {
            let pairs = a.iter().zip(b).rev();
            return pairs.fold(0, |mask, (x, y)| mask << 1 | u64::from(x != y));
        };
        let word = |string: &[S], at: usize| {
            let mut bytes = [0; 8];
            bytes.copy_from_slice(S::as_bytes(&string[at..at + per_word]));
            u64::from_le_bytes(bytes)
        };
        let bits = |at: usize| nonzero_symbols::<S>(word(a, at) ^ word(b, at)) << at;
        (0..last_word)
            .step_by(per_word)
            .fold(bits(last_word), |mask, at| mask | bits(at))
    }

    /// Adds three bits in each lane, giving the sum's low bit and its carry.
    #[inline(always)]
    fn full_add(
        self,
        a: Self::Vector,
        b: Self::Vector,
        c: Self::Vector,
    ) -> (Self::Vector, Self::Vector) {
        let odd = self.xor(b, c);
        (self.xor(a, odd), self.or(self.and(b, c), self.and(a, odd)))
    }

    /// The bits of `ones` where `mask` is set, and of `zeros` elsewhere.
    #[inline(always)]
    fn select(self, mask: Self::Vector, ones: Self::Vector, zeros: Self::Vector) -> Self::Vector {
        self.xor(zeros, self.and(mask, self.xor(ones, zeros)))
    }
}

#[inline(always)]
pub(super) fn classify_each<I: Isa>(
    isa: I,
    lines: [&Line; STRIPES],
    group: &ClassGroup,
) -> [I::Vector; STRIPES] {
    let mut rows = [isa.splat(0); STRIPES];
    for (row, line) in rows.iter_mut().zip(lines) {
        *row = isa.classify(line, group);
    }
    rows
}

/// One bit for each symbol packed in `word`, set unless the symbol is zero.
#[inline(always)]
pub(super) fn nonzero_symbols<S: Symbol>(word: u64) -> u64 {
    let lanes = 64 / S::BITS;
    let lowest = u64::MAX / u64::from(S::MAX.to_u32());
    let below_top = !(lowest << (S::BITS - 1));
    let flags = ((((word & below_top) + below_top) | word) >> (S::BITS - 1)) & lowest;
    // The product moves each lane's flag to its own bit at the top of the word.
    let gather = const {
        let (mut factor, mut lane) = (0u64, 0);
        while lane < 64 / S::BITS {
            factor |= 1 << (64 - 64 / S::BITS - lane * (S::BITS - 1));
            lane += 1;
        }
        factor
    };
    flags.wrapping_mul(gather) >> (64 - lanes)
}

/// Asks for the cache line at an address, which need not be valid. With `ONCE` it is kept out of
/// the outer caches, and otherwise out of the innermost.
#[inline(always)]
pub(super) fn prefetch<const ONCE: bool>(address: usize) {
    // SAFETY: every x86-64 processor has SSE, and a prefetch of any address is harmless.
    #[cfg(target_arch = "x86_64")]
    unsafe {
        use std::arch::x86_64::{_MM_HINT_NTA, _MM_HINT_T2, _mm_prefetch};
        let pointer = std::ptr::without_provenance(address);
        if ONCE {
            _mm_prefetch::<_MM_HINT_NTA>(pointer);
        } else {
            _mm_prefetch::<_MM_HINT_T2>(pointer);
        }
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = address;
}
