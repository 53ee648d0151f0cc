//! Inner product.

use nearmatch_primitives::Kernels;

use super::dynamic_score::DynamicScore;
use super::forward::{forward_to_scores, score_constructors};
use super::options::{ScoreEngine, ScoreOptions};
use super::score::{Score, ScoreDecomposition};
use crate::{Error, Result, Symbol};

/// The products of bytes that a `u32` can sum.
const CHUNK: usize = 1 << 16;

#[derive(Clone)]
struct Product(Kernels);

impl<S: Symbol> Score<S> for Product {
    type Total = u128;

    #[inline(always)]
    fn pair(&self, pattern: S, text: S) -> u128 {
        product(pattern, text).into()
    }

    fn max_magnitude(&self) -> u64 {
        product(S::MAX, S::MAX)
    }

    fn decomposition(&self) -> ScoreDecomposition<S> {
        let (largest, value) = (S::MAX.to_u32().into(), |_, symbol: S| {
            symbol.to_u32().into()
        });
        ScoreDecomposition::products([(largest, largest)], value, value)
    }

    #[inline]
    fn compare(&self, pattern: &[S], window: &[S]) -> u128 {
        self.0.vectorize(
            #[inline(always)]
            || {
                let mut total = 0;
                for (pattern, window) in pattern.chunks(CHUNK).zip(window.chunks(CHUNK)) {
                    total += chunk_product(pattern, window);
                }
                total
            },
        )
    }

    fn compare_nanos(&self) -> f64 {
        // Benchmark `scores/costs`.
        if S::BITS == 8 { 0.03 } else { 0.1 }
    }
}

#[inline(always)]
fn product<S: Symbol>(left: S, right: S) -> u64 {
    u64::from(left.to_u32()) * u64::from(right.to_u32())
}

/// Sums at most [`CHUNK`] products in the narrowest lanes that hold them.
#[inline(always)]
fn chunk_product<S: Symbol>(pattern: &[S], window: &[S]) -> u128 {
    let pairs = pattern.iter().zip(window);
    if S::BITS == 8 {
        let mut sum = 0_u32;
        for (p, t) in pairs {
            sum = sum.wrapping_add(p.to_u32() * t.to_u32());
        }
        return sum.into();
    }
    // The sum modulo 2^64, and the sum of the high halves, determine the sum of the low halves.
    let (mut wrapped, mut high) = (0_u64, 0_u64);
    for (&p, &t) in pairs {
        wrapped = wrapped.wrapping_add(product(p, t));
        high = high.wrapping_add(product(p, t) >> 32);
    }
    (u128::from(high) << 32) + u128::from(wrapped.wrapping_sub(high << 32))
}

/// The exact inner product of the pattern with each window of the text, under substitutions in both.
///
/// This is Lemma 5 of Clifford, Grønlund, Larsen and Starikovskaya, "Upper and Lower Bounds for
/// Dynamic Data Structures on Strings". It is exact for all values of `u32`.
///
/// | operation | amortized time |
/// | --- | --- |
/// | [`product`](Self::product), [`product_mod`](Self::product_mod), [`set_text`](Self::set_text) | O(√(m log m)) |
/// | [`set_pattern`](Self::set_pattern) | n/m times that |
///
/// Memory is O(n). [`DynamicScore`] gives the costs of each engine, the worst-case one among them.
///
/// ```
/// use nearmatch_dynamic::DynamicInnerProduct;
///
/// let mut products = DynamicInnerProduct::new(&[1_u32, 2], &[3, 4, 5])?;
/// assert_eq!(products.product(1)?, 14);
/// products.set_text(2, u32::MAX)?;
/// assert_eq!(products.product(1)?, 4 + 2 * u128::from(u32::MAX));
/// assert_eq!(products.product_mod(1, 10)?, 4);
/// # Ok::<(), nearmatch_dynamic::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct DynamicInnerProduct<S: Symbol> {
    scores: DynamicScore<S, Product>,
}

impl<S: Symbol> DynamicInnerProduct<S> {
    score_constructors!();

    /// Like [`new`](Self::new), with the given settings.
    ///
    /// # Errors
    ///
    /// As for [`DynamicScore::with_options`].
    pub fn with_options(pattern: &[S], text: &[S], options: ScoreOptions) -> Result<Self> {
        let scores =
            DynamicScore::with_options(pattern, text, Product(Kernels::detect()), options)?;
        Ok(Self { scores })
    }

    /// The sum of `pattern[j] * text[start + j]` over all `j`.
    ///
    /// # Errors
    ///
    /// As for [`DynamicScore::score`].
    #[inline(always)]
    pub fn product(&self, start: usize) -> Result<u128> {
        self.scores.score(start)
    }

    /// The remainder of [`product`](Self::product) on division by `modulus`.
    ///
    /// # Errors
    ///
    /// As for [`DynamicScore::score`], and [`Error::InvalidParameter`] if `modulus` is 0.
    pub fn product_mod(&self, start: usize, modulus: u64) -> Result<u64> {
        if modulus == 0 {
            return Err(Error::InvalidParameter {
                name: "modulus",
                value: modulus.to_string(),
                expected: "at least 1".into(),
            });
        }
        Ok((self.product(start)? % u128::from(modulus)) as u64)
    }

    forward_to_scores!();

    /// The heap memory in use, in bytes, with the space kept for rebuilds.
    pub fn memory_bytes(&self) -> usize {
        self.scores.memory_bytes()
    }
}
