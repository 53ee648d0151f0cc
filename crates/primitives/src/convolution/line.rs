//! Runs of numbers laid out so that plain loops over them compile to vector code.

use std::f64::consts::TAU;

use realfft::num_complex::Complex64;

/// The numbers in a [`Line`].
pub(super) const STRIP: usize = 64;

/// The point of the unit circle that lies `turns` of a full turn from 1.
pub(super) fn unit(turns: f64) -> Complex64 {
    // The subtraction is exact, and a small angle carries a small rounding error.
    Complex64::cis(TAU * (turns - turns.round()))
}

/// Consecutive complex numbers, with the real parts apart from the imaginary ones.
#[derive(Clone, Copy)]
#[repr(C, align(64))]
pub(super) struct Line {
    pub(super) re: [f64; STRIP],
    pub(super) im: [f64; STRIP],
}

impl Line {
    pub(super) const ZERO: Self = Self {
        re: [0.0; STRIP],
        im: [0.0; STRIP],
    };

    #[inline(always)]
    pub(super) fn get(&self, i: usize) -> Complex64 {
        Complex64::new(self.re[i], self.im[i])
    }

    #[inline(always)]
    pub(super) fn set(&mut self, i: usize, value: Complex64) {
        (self.re[i], self.im[i]) = (value.re, value.im);
    }
}

/// Consecutive 128-bit integers, with the low words apart from the high ones.
#[derive(Clone, Copy)]
#[repr(C, align(64))]
pub(super) struct WideLine {
    low: [u64; STRIP],
    high: [i64; STRIP],
}

impl WideLine {
    pub(super) const ZERO: Self = Self {
        low: [0; STRIP],
        high: [0; STRIP],
    };

    /// Shifts number `i` left by `bits`, from 1 to 63, and adds `limb`, modulo 2^128.
    #[inline(always)]
    pub(super) fn append(&mut self, i: usize, bits: u32, limb: i64) {
        let (low, high) = (self.low[i], self.high[i]);
        let (shifted, spilled) = (low << bits, (low >> (64 - bits)) as i64);
        self.low[i] = shifted.wrapping_add(limb as u64);
        let carry = i64::from(self.low[i] < shifted) + (limb >> 63);
        self.high[i] = (high << bits | spilled).wrapping_add(carry);
    }

    #[inline(always)]
    pub(super) fn get(&self, i: usize) -> i128 {
        i128::from(self.high[i]) << 64 | i128::from(self.low[i])
    }
}

/// Around 1.5 · 2^52 consecutive floats are consecutive integers. Going through it converts
/// between the two in vector code, for which AVX2 has no instruction.
const INTEGER_RANGE: f64 = (3u64 << 51) as f64;

/// Converts an integer of magnitude below 2^51.
#[inline(always)]
pub(super) fn to_float(value: i64) -> f64 {
    f64::from_bits(INTEGER_RANGE.to_bits().wrapping_add(value as u64)) - INTEGER_RANGE
}

/// Rounds a float of magnitude below 2^51 to the nearest integer.
#[inline(always)]
pub(super) fn to_integer(value: f64) -> i64 {
    (value + INTEGER_RANGE)
        .to_bits()
        .wrapping_sub(INTEGER_RANGE.to_bits()) as i64
}
