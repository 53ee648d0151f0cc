//! Our structures and vectorized direct evaluation, behind one interface.

use nearmatch_dynamic::{DynamicHamming, DynamicInnerProduct, DynamicWildcardMatch, ScoreEngine};
use nearmatch_primitives::Kernels;

pub(crate) const WILDCARD: u8 = b'N';

pub(crate) trait Contender {
    fn set_pattern(&mut self, position: usize, symbol: u8);
    fn set_text(&mut self, position: usize, symbol: u8);
    fn query(&self, start: usize) -> u64;
}

/// One of our structures, with the way to evaluate its score directly.
pub(crate) trait Structure: Contender {
    const NAME: &str;

    fn build(pattern: &[u8], text: &[u8], engine: ScoreEngine) -> Self;
    fn evaluate(kernels: Kernels, pattern: &[u8], window: &[u8]) -> u64;
    fn rebuilds(&self) -> u64;
    fn memory_bytes(&self) -> usize;
}

macro_rules! structure {
    ($structure:ident, $name:literal, $query:ident, $evaluate:ident $(, $argument:expr)?) => {
        impl Contender for $structure<u8> {
            #[inline(always)]
            fn set_pattern(&mut self, position: usize, symbol: u8) {
                Self::set_pattern(self, position, symbol).unwrap();
            }

            #[inline(always)]
            fn set_text(&mut self, position: usize, symbol: u8) {
                Self::set_text(self, position, symbol).unwrap();
            }

            #[inline(always)]
            fn query(&self, start: usize) -> u64 {
                self.$query(start).unwrap() as u64
            }
        }

        impl Structure for $structure<u8> {
            const NAME: &str = $name;

            fn build(pattern: &[u8], text: &[u8], engine: ScoreEngine) -> Self {
                Self::with_engine(pattern, text, $($argument,)? engine).unwrap()
            }

            #[inline(always)]
            fn evaluate(kernels: Kernels, pattern: &[u8], window: &[u8]) -> u64 {
                $evaluate(kernels, pattern, window)
            }

            fn rebuilds(&self) -> u64 {
                Self::rebuilds(self)
            }

            fn memory_bytes(&self) -> usize {
                Self::memory_bytes(self)
            }
        }
    };
}

structure!(DynamicHamming, "Hamming", distance, hamming);
structure!(DynamicInnerProduct, "inner product", product, inner_product);
structure!(
    DynamicWildcardMatch,
    "wildcards",
    is_match,
    is_match,
    WILDCARD
);

#[inline(always)]
fn hamming(kernels: Kernels, pattern: &[u8], window: &[u8]) -> u64 {
    kernels.hamming(pattern, window) as u64
}

/// Sums in 32-bit lanes, as far as they hold.
#[inline(always)]
fn inner_product(kernels: Kernels, pattern: &[u8], window: &[u8]) -> u64 {
    kernels.vectorize(
        #[inline(always)]
        || {
            let mut total = 0;
            for (left, right) in pattern.chunks(1 << 16).zip(window.chunks(1 << 16)) {
                let products = left
                    .iter()
                    .zip(right)
                    .map(|(&a, &b)| u32::from(a) * u32::from(b));
                total += u64::from(products.sum::<u32>());
            }
            total
        },
    )
}

/// Stops soon after the first mismatch, and at once if that is among the first symbols.
#[inline(always)]
fn is_match(kernels: Kernels, pattern: &[u8], window: &[u8]) -> u64 {
    #[inline(always)]
    fn differ(left: &[u8], right: &[u8]) -> bool {
        let pairs = left.iter().zip(right);
        pairs.fold(false, |any, (&a, &b)| {
            any | (a != b) & (a != WILDCARD) & (b != WILDCARD)
        })
    }
    if pattern.len() >= 32 && differ(&pattern[..32], &window[..32]) {
        return 0;
    }
    kernels.vectorize(
        #[inline(always)]
        || {
            let (mut left, mut right) = (pattern.chunks_exact(512), window.chunks_exact(512));
            for (left, right) in left.by_ref().zip(right.by_ref()) {
                if differ(left, right) {
                    return 0;
                }
            }
            u64::from(!differ(left.remainder(), right.remainder()))
        },
    )
}

/// Stores each symbol, and evaluates the score of `T` at each query.
pub(crate) struct Direct<T> {
    pattern: Vec<u8>,
    text: Vec<u8>,
    kernels: Kernels,
    score: std::marker::PhantomData<T>,
}

impl<T> Direct<T> {
    pub(crate) fn new(pattern: &[u8], text: &[u8]) -> Self {
        Self {
            pattern: pattern.to_vec(),
            text: text.to_vec(),
            kernels: Kernels::detect(),
            score: std::marker::PhantomData,
        }
    }
}

impl<T: Structure> Contender for Direct<T> {
    #[inline(always)]
    fn set_pattern(&mut self, position: usize, symbol: u8) {
        self.pattern[position] = symbol;
    }

    #[inline(always)]
    fn set_text(&mut self, position: usize, symbol: u8) {
        self.text[position] = symbol;
    }

    #[inline(always)]
    fn query(&self, start: usize) -> u64 {
        let window = &self.text[start..][..self.pattern.len()];
        T::evaluate(self.kernels, &self.pattern, window)
    }
}
