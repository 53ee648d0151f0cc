//! Eight complex numbers side by side, in a form that the compiler turns into vector code.

use std::f64::consts::TAU;
use std::ops::{Add, Mul, Sub};

use realfft::num_complex::Complex64;

pub(super) const LANES: usize = 8;

/// The point of the unit circle that lies `turns` of a full turn from 1.
pub(super) fn unit(turns: f64) -> Complex64 {
    // The subtraction is exact, and a small angle carries a small rounding error.
    Complex64::cis(TAU * (turns - turns.round()))
}

#[derive(Clone, Copy, Default)]
#[repr(C, align(64))]
pub(super) struct Lanes {
    pub(super) re: [f64; LANES],
    pub(super) im: [f64; LANES],
}

/// The `Lanes` whose lane `$i` has the given real and imaginary parts.
macro_rules! lanes {
    (|$i:ident| $re:expr, $im:expr) => {
        lanes!(|$i| $re, $im; 0 1 2 3 4 5 6 7)
    };
    (|$i:ident| $re:expr, $im:expr; $($lane:literal)*) => {
        Lanes {
            re: [$({ let $i = $lane; $re }),*],
            im: [$({ let $i = $lane; $im }),*],
        }
    };
}
pub(super) use lanes;

impl Lanes {
    #[inline(always)]
    pub(super) fn splat(value: Complex64) -> Self {
        Self {
            re: [value.re; LANES],
            im: [value.im; LANES],
        }
    }

    /// The product with the conjugate of `other`.
    #[inline(always)]
    pub(super) fn mul_conj(self, other: Self) -> Self {
        lanes!(
            |i| self.re[i] * other.re[i] + self.im[i] * other.im[i],
            self.im[i] * other.re[i] - self.re[i] * other.im[i]
        )
    }
}

impl Add for Lanes {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        lanes!(|i| self.re[i] + other.re[i], self.im[i] + other.im[i])
    }
}

impl Sub for Lanes {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        lanes!(|i| self.re[i] - other.re[i], self.im[i] - other.im[i])
    }
}

impl Mul for Lanes {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        lanes!(
            |i| self.re[i] * other.re[i] - self.im[i] * other.im[i],
            self.im[i] * other.re[i] + self.re[i] * other.im[i]
        )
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
