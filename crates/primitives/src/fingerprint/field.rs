//! Arithmetic modulo the Mersenne prime 2⁶¹ − 1. Arguments and results are below it.

pub(super) const MODULUS: u64 = (1 << 61) - 1;

#[inline]
pub(super) fn add(a: u64, b: u64) -> u64 {
    let sum = a + b;
    sum.min(sum.wrapping_sub(MODULUS))
}

#[inline]
pub(super) fn subtract(a: u64, b: u64) -> u64 {
    add(a, MODULUS - b)
}

/// The residue of a value below `MODULUS << 61`. That leaves room for one product of residues and
/// one more residue.
#[inline]
pub(super) fn reduce(value: u128) -> u64 {
    add(value as u64 & MODULUS, (value >> 61) as u64)
}

#[inline]
pub(super) fn multiply(a: u64, b: u64) -> u64 {
    multiply_add(a, b, 0)
}

#[inline]
pub(super) fn multiply_add(a: u64, b: u64, addend: u64) -> u64 {
    reduce(u128::from(a) * u128::from(b) + u128::from(addend))
}

pub(super) fn power(mut base: u64, mut exponent: u64) -> u64 {
    let mut result = 1;
    while exponent > 0 {
        if exponent & 1 == 1 {
            result = multiply(result, base);
        }
        base = multiply(base, base);
        exponent >>= 1;
    }
    result
}
