//! The vector operations on AVX2, two registers to a vector.
//!
//! SAFETY, for every intrinsic here: an `Avx2` exists only where its features were detected.

use std::arch::x86_64::*;

use super::byte_classes::ClassGroup;
use super::isa::{Isa, Line};
use crate::Symbol;

type Pair = [__m256i; 2];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Avx2(());

impl Avx2 {
    pub(super) fn detect() -> Option<Self> {
        let supported = is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("fma")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("lzcnt")
            && is_x86_feature_detected!("popcnt");
        supported.then_some(Self(()))
    }

    /// # Safety
    /// [`detect`](Self::detect) must have succeeded in this process.
    #[inline]
    pub(super) unsafe fn new() -> Self {
        Self(())
    }
}

/// Applies an intrinsic to both halves of its arguments.
macro_rules! on_halves {
    ($intrinsic:ident($($pair:expr),*)) => {
        unsafe { [$intrinsic($($pair[0]),*), $intrinsic($($pair[1]),*)] }
    };
}

impl Isa for Avx2 {
    type Vector = Pair;

    #[inline(always)]
    fn run<T>(self, work: impl FnOnce() -> T) -> T {
        #[inline]
        #[target_feature(enable = "avx2,fma,bmi1,bmi2,lzcnt,popcnt")]
        fn enabled<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        unsafe { enabled(work) }
    }

    #[inline(always)]
    fn load(self, line: &Line) -> Pair {
        // SAFETY: each half of a line is as long as a register.
        on_halves!(_mm256_loadu_si256([
            line.as_ptr().cast(),
            line[32..].as_ptr().cast()
        ]))
    }

    #[inline(always)]
    fn store(self, vector: Pair) -> Line {
        // SAFETY: both types are 64 bytes of plain data.
        unsafe { std::mem::transmute(vector) }
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> Pair {
        [unsafe { _mm256_set1_epi8(byte as i8) }; 2]
    }

    #[inline(always)]
    fn and(self, a: Pair, b: Pair) -> Pair {
        on_halves!(_mm256_and_si256(a, b))
    }

    #[inline(always)]
    fn or(self, a: Pair, b: Pair) -> Pair {
        on_halves!(_mm256_or_si256(a, b))
    }

    #[inline(always)]
    fn xor(self, a: Pair, b: Pair) -> Pair {
        on_halves!(_mm256_xor_si256(a, b))
    }

    #[inline(always)]
    fn shift_left(self, vector: Pair, bits: u32) -> Pair {
        on_halves!(_mm256_sll_epi64(
            vector,
            [_mm_cvtsi32_si128(bits as i32); 2]
        ))
    }

    #[inline(always)]
    fn shift_right(self, vector: Pair, bits: u32) -> Pair {
        on_halves!(_mm256_srl_epi64(
            vector,
            [_mm_cvtsi32_si128(bits as i32); 2]
        ))
    }

    #[inline(always)]
    fn classify(self, line: &Line, group: &ClassGroup) -> Pair {
        let bytes = self.load(line);
        let mut classes = self.splat(0);
        for row in &group.rows {
            // Bytes of this row keep their low nibble; all others get the top bit, and so look up 0.
            let in_row = self.xor(bytes, self.load(&row.first_byte));
            let index = on_halves!(_mm256_adds_epu8(in_row, self.splat(0x70)));
            let entries = self.load(&row.entries);
            classes = self.or(classes, on_halves!(_mm256_shuffle_epi8(entries, index)));
        }
        classes
    }

    #[inline(always)]
    fn equal(self, a: Pair, b: Pair) -> bool {
        let [low, high] = self.xor(a, b);
        unsafe {
            let either = _mm256_or_si256(low, high);
            _mm256_testz_si256(either, either) == 1
        }
    }

    #[inline(always)]
    fn differing<S: Symbol>(self, a: Pair, b: Pair) -> u64 {
        match S::BITS {
            8 => {
                let same = on_halves!(_mm256_cmpeq_epi8(a, b));
                let [low, high] = on_halves!(_mm256_movemask_epi8(same));
                !(u64::from(low as u32) | u64::from(high as u32) << 32)
            }
            16 => {
                let [low, high] = on_halves!(_mm256_cmpeq_epi16(a, b));
                let same = unsafe {
                    let interleaved = _mm256_packs_epi16(low, high);
                    _mm256_movemask_epi8(_mm256_permute4x64_epi64::<0b11_01_10_00>(interleaved))
                };
                u64::from(!same as u32)
            }
            _ => {
                let same = on_halves!(_mm256_cmpeq_epi32(a, b));
                let same = on_halves!(_mm256_castsi256_ps(same));
                let [low, high] = on_halves!(_mm256_movemask_ps(same));
                u64::from(!(low | high << 8) as u16)
            }
        }
    }
}
