//! Karp–Rabin fingerprints, as in Lemma 3.1 of Jin and Kociumaka, "Near-Optimal Property Testers
//! for Pattern Matching".
//!
//! Departures: the modulus is always 2⁶¹ − 1; the first symbol has the highest power of the base;
//! and a symbol counts as its value plus one, so that the bound holds for unequal lengths too.

mod field;
mod rolling;
mod substrings;
#[cfg(test)]
mod tests;

use std::ops::Mul;

use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

use crate::Symbol;
pub use rolling::RollingFingerprint;
pub use substrings::SubstringFingerprints;

/// The number of symbols summed between two reductions.
const CHUNK: usize = 32;

/// A random fingerprint function: a string as a polynomial, evaluated modulo 2⁶¹ − 1 at a base
/// drawn from a seed.
///
/// **Unequal fingerprints prove that two strings differ. Equal ones can be wrong.** Two different
/// strings of at most `n` symbols, chosen without knowledge of the seed, get the same fingerprint
/// for at most `n − 1` of the 2⁶¹ − 2 bases: see
/// [`collision_probability`](Self::collision_probability). Only values that come from the same
/// seed can be compared or combined.
///
/// | operation | worst-case time |
/// | --- | --- |
/// | [`fingerprint`](Self::fingerprint) of `n` symbols | O(n) |
/// | [`power`](Self::power) for a length `n` | O(log n) |
/// | [`push`](Self::push); [`Fingerprint::concat`], [`strip_prefix`](Fingerprint::strip_prefix), [`substitute`](Fingerprint::substitute) | O(1) |
/// | moving either end of a [`RollingFingerprint`] | O(1) |
/// | any substring from [`SubstringFingerprints`] | O(1), after O(n) |
///
/// ```
/// use nearmatch_primitives::KarpRabin;
///
/// let function = KarpRabin::new(42);
/// let (left, right) = (function.fingerprint(b"GATT"), function.fingerprint(b"ACA"));
/// assert_eq!(left.concat(right, function.power(3)), function.fingerprint(b"GATTACA"));
/// assert!(KarpRabin::collision_probability(1_000_000) < 1e-12);
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct KarpRabin {
    /// The powers of the base from `CHUNK` down to 0.
    descending_powers: [u64; CHUNK + 1],
    inverse_base: u64,
}

/// The fingerprint of a string under a [`KarpRabin`] function.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Fingerprint(u64);

/// The base of a [`KarpRabin`] function raised to a length: what a fingerprint is multiplied by
/// when that many symbols follow. The product of two powers is the power for the sum of the lengths.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct BasePower(u64);

/// What a symbol counts as.
#[inline]
fn coefficient<S: Symbol>(symbol: S) -> u64 {
    u64::from(symbol.to_u32()) + 1
}

impl KarpRabin {
    /// The prime that fingerprints are residues of.
    pub const MODULUS: u64 = field::MODULUS;

    /// The function whose base is drawn from `seed`.
    pub fn new(seed: u64) -> Self {
        Self::with_base(StdRng::seed_from_u64(seed).random_range(1..Self::MODULUS))
    }

    fn with_base(base: u64) -> Self {
        let mut descending_powers = [1; CHUNK + 1];
        for i in (0..CHUNK).rev() {
            descending_powers[i] = field::multiply(descending_powers[i + 1], base);
        }
        Self {
            descending_powers,
            inverse_base: field::power(base, Self::MODULUS - 2),
        }
    }

    #[inline]
    fn base(&self) -> u64 {
        self.descending_powers[CHUNK - 1]
    }

    /// The most that the probability of a collision can be, over a uniformly random base, for two
    /// fixed different strings of at most `len` symbols: `(len − 1) / (2⁶¹ − 2)`. For several
    /// comparisons, add their bounds.
    pub fn collision_probability(len: usize) -> f64 {
        (len.saturating_sub(1) as f64 / (Self::MODULUS - 1) as f64).min(1.0)
    }

    /// The fingerprint of `string`.
    #[inline]
    pub fn fingerprint<S: Symbol>(&self, string: &[S]) -> Fingerprint {
        self.extend(Fingerprint::EMPTY, string)
    }

    /// The fingerprint of a string after `symbol` is appended to it.
    #[inline]
    pub fn push<S: Symbol>(&self, string: Fingerprint, symbol: S) -> Fingerprint {
        Fingerprint(field::multiply_add(
            string.0,
            self.base(),
            coefficient(symbol),
        ))
    }

    /// The fingerprint of a string after `suffix` is appended to it. This is several times faster
    /// than a [`push`](Self::push) for each symbol.
    pub fn extend<S: Symbol>(&self, string: Fingerprint, suffix: &[S]) -> Fingerprint {
        let (chunks, rest) = suffix.as_chunks::<CHUNK>();
        let string = chunks
            .iter()
            .fold(string, |string, chunk| self.extend_by_chunk(string, chunk));
        self.extend_by_chunk(string, rest)
    }

    #[inline(always)]
    fn extend_by_chunk<S: Symbol>(&self, string: Fingerprint, chunk: &[S]) -> Fingerprint {
        let powers = &self.descending_powers[CHUNK - chunk.len()..];
        let terms = chunk.iter().zip(&powers[1..]);
        let sum = terms
            .map(|(&symbol, &power)| u128::from(coefficient(symbol)) * u128::from(power))
            .sum();
        string.concat(Fingerprint(field::reduce(sum)), BasePower(powers[0]))
    }

    /// The base raised to `len`.
    pub fn power(&self, len: usize) -> BasePower {
        BasePower(field::power(self.base(), len as u64))
    }

    /// The base raised to 0, 1, 2 and so on without end, in O(1) time each.
    pub fn powers(&self) -> impl Iterator<Item = BasePower> + Clone + use<> {
        let base = BasePower(self.base());
        std::iter::successors(Some(BasePower::ONE), move |&power| Some(power * base))
    }
}

impl Fingerprint {
    /// The fingerprint of the empty string under every function.
    pub const EMPTY: Self = Self(0);

    /// The residue, which is below [`KarpRabin::MODULUS`].
    #[inline]
    pub fn value(self) -> u64 {
        self.0
    }

    /// The fingerprint of this string followed by `right`, given the power for the length of
    /// `right`.
    #[inline]
    #[must_use]
    pub fn concat(self, right: Self, right_power: BasePower) -> Self {
        Self(field::multiply_add(self.0, right_power.0, right.0))
    }

    /// The fingerprint of what is left of this string without its `prefix`, given the power for
    /// the length of what is left.
    #[inline]
    #[must_use]
    pub fn strip_prefix(self, prefix: Self, rest_power: BasePower) -> Self {
        Self(field::subtract(
            self.0,
            field::multiply(prefix.0, rest_power.0),
        ))
    }

    /// The fingerprint of this string with one symbol changed from `old` to `new`, given the power
    /// for the number of symbols after it.
    #[inline]
    #[must_use]
    pub fn substitute<S: Symbol>(self, old: S, new: S, rest_power: BasePower) -> Self {
        let change = field::subtract(coefficient(new), coefficient(old));
        Self(field::multiply_add(change, rest_power.0, self.0))
    }
}

impl BasePower {
    /// The power for the length 0 under every function.
    pub const ONE: Self = Self(1);
}

impl Mul for BasePower {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        Self(field::multiply(self.0, other.0))
    }
}
