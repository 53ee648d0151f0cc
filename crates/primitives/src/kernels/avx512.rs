//! The vector operations on AVX-512.
//!
//! SAFETY, for every intrinsic here: an `Avx512` exists only where its features were detected.

use std::arch::x86_64::*;

use super::avx2::Avx2;
use super::byte_classes::ClassGroup;
use super::isa::{Isa, LINE, Line, classify_each};
use super::planes::STRIPES;
use crate::Symbol;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Avx512(());

impl Avx512 {
    pub(super) fn detect() -> Option<Self> {
        let supported = Avx2::detect().is_some()
            && is_x86_feature_detected!("avx512f")
            && is_x86_feature_detected!("avx512bw")
            && is_x86_feature_detected!("avx512dq")
            && is_x86_feature_detected!("avx512vl")
            && is_x86_feature_detected!("avx512vbmi");
        supported.then_some(Self(()))
    }

    /// # Safety
    /// [`detect`](Self::detect) must have succeeded in this process.
    #[inline]
    pub(super) unsafe fn new() -> Self {
        Self(())
    }

    /// Looks up the low seven bits of each byte in one half of the group's table.
    #[inline(always)]
    fn look_up(self, bytes: __m512i, group: &ClassGroup, half: usize) -> __m512i {
        let quarters = &group.table.as_chunks::<LINE>().0[2 * half..];
        unsafe { _mm512_permutex2var_epi8(self.load(&quarters[0]), bytes, self.load(&quarters[1])) }
    }
}

impl Isa for Avx512 {
    type Vector = __m512i;

    #[inline(always)]
    fn run<T>(self, work: impl FnOnce() -> T) -> T {
        #[inline]
        #[target_feature(enable = "avx2,fma,bmi1,bmi2,lzcnt,popcnt")]
        #[target_feature(enable = "avx512f,avx512bw,avx512dq,avx512vl,avx512vbmi")]
        fn enabled<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        unsafe { enabled(work) }
    }

    #[inline(always)]
    fn load(self, line: &Line) -> __m512i {
        // SAFETY: a line is as long as a vector.
        unsafe { _mm512_loadu_si512(line.as_ptr().cast()) }
    }

    #[inline(always)]
    fn store(self, vector: __m512i) -> Line {
        // SAFETY: both types are 64 bytes of plain data.
        unsafe { std::mem::transmute(vector) }
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> __m512i {
        unsafe { _mm512_set1_epi8(byte as i8) }
    }

    #[inline(always)]
    fn and(self, a: __m512i, b: __m512i) -> __m512i {
        unsafe { _mm512_and_si512(a, b) }
    }

    #[inline(always)]
    fn or(self, a: __m512i, b: __m512i) -> __m512i {
        unsafe { _mm512_or_si512(a, b) }
    }

    #[inline(always)]
    fn xor(self, a: __m512i, b: __m512i) -> __m512i {
        unsafe { _mm512_xor_si512(a, b) }
    }

    #[inline(always)]
    fn shift_left(self, vector: __m512i, bits: u32) -> __m512i {
        unsafe { _mm512_sll_epi64(vector, _mm_cvtsi32_si128(bits as i32)) }
    }

    #[inline(always)]
    fn shift_right(self, vector: __m512i, bits: u32) -> __m512i {
        unsafe { _mm512_srl_epi64(vector, _mm_cvtsi32_si128(bits as i32)) }
    }

    #[inline(always)]
    fn classify(self, line: &Line, group: &ClassGroup) -> __m512i {
        let bytes = self.load(line);
        let (low, high) = (self.look_up(bytes, group, 0), self.look_up(bytes, group, 1));
        unsafe { _mm512_mask_blend_epi8(_mm512_movepi8_mask(bytes), low, high) }
    }

    #[inline(always)]
    fn classify_all(self, lines: [&Line; STRIPES], group: &ClassGroup) -> [__m512i; STRIPES] {
        let mut rows = [self.splat(0); STRIPES];
        let mut any = self.splat(0);
        for (row, line) in rows.iter_mut().zip(lines) {
            any = self.or(any, self.load(line));
            *row = self.look_up(self.load(line), group, 0);
        }
        let is_ascii = unsafe { _mm512_movepi8_mask(any) == 0 };
        if is_ascii {
            rows
        } else {
            classify_each(self, lines, group)
        }
    }

    #[inline(always)]
    fn equal(self, a: __m512i, b: __m512i) -> bool {
        self.differing::<u32>(a, b) == 0
    }

    #[inline(always)]
    fn differing<S: Symbol>(self, a: __m512i, b: __m512i) -> u64 {
        unsafe {
            match S::BITS {
                8 => _mm512_cmpneq_epi8_mask(a, b),
                16 => _mm512_cmpneq_epi16_mask(a, b).into(),
                _ => _mm512_cmpneq_epi32_mask(a, b).into(),
            }
        }
    }

    #[inline(always)]
    fn differing_short<S: Symbol>(self, a: &[S], b: &[S]) -> u64 {
        let bytes = size_of_val(a).min(size_of_val(b)).min(LINE);
        // SAFETY: a masked load touches only the selected bytes, which lie in both strings.
        unsafe {
            let mask = _bzhi_u64(u64::MAX, bytes as u32);
            self.differing::<S>(
                _mm512_maskz_loadu_epi8(mask, a.as_ptr().cast()),
                _mm512_maskz_loadu_epi8(mask, b.as_ptr().cast()),
            )
        }
    }

    #[inline(always)]
    fn full_add(self, a: __m512i, b: __m512i, c: __m512i) -> (__m512i, __m512i) {
        const PARITY: i32 = 0x96;
        // The majority of three bits, from two of them and their parity. Unlike the plain
        // majority it may overwrite an input, which saves a copy.
        const CARRY_FROM_PARITY: i32 = 0xd4;
        unsafe {
            let sum = _mm512_ternarylogic_epi64::<PARITY>(a, b, c);
            (
                sum,
                _mm512_ternarylogic_epi64::<CARRY_FROM_PARITY>(b, c, sum),
            )
        }
    }

    #[inline(always)]
    fn select(self, mask: __m512i, ones: __m512i, zeros: __m512i) -> __m512i {
        unsafe { _mm512_ternarylogic_epi64::<0xca>(mask, ones, zeros) }
    }
}
