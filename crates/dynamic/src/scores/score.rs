//! What a score is, and how all its alignments are computed at once.

use std::fmt::{self, Debug};
use std::sync::Arc;

use nearmatch_primitives::{CorrelationSide, Kernels};

use crate::Symbol;

/// A score that is a sum over the aligned pairs of symbols. [`DynamicScore`](crate::DynamicScore)
/// keeps any such score under updates, and has an example.
///
/// Two methods are enough. The others make it faster, and must agree with [`pair`](Self::pair). A
/// score that contradicts itself, or panics, gets wrong totals or errors from then on.
pub trait Score<S: Symbol> {
    /// The integer type of a sum. A narrow one saves memory.
    type Total: ScoreTotal;

    /// The score of one pair. It must depend on nothing but the two symbols and `self`.
    fn pair(&self, pattern: S, text: S) -> Self::Total;

    /// A bound on the absolute value of [`pair`](Self::pair). A tight one makes rebuilds faster.
    ///
    /// A pattern whose length times this bound does not fit [`Total`](Self::Total) is refused.
    fn max_magnitude(&self) -> u64;

    /// How to score all alignments at once. The default suits any score on a small alphabet.
    fn decomposition(&self) -> ScoreDecomposition<S> {
        ScoreDecomposition::by_letter()
    }

    /// The sum of [`pair`](Self::pair) over two strings of the same length.
    fn compare(&self, pattern: &[S], window: &[S]) -> Self::Total {
        Kernels::detect().vectorize(
            #[inline(always)]
            || {
                let pairs = pattern.iter().zip(window);
                pairs.fold(Self::Total::default(), |total, (&p, &t)| {
                    sealed::Wrapping::plus(total, self.pair(p, t))
                })
            },
        )
    }

    /// About how many nanoseconds one call of [`pair`](Self::pair) takes.
    fn pair_nanos(&self) -> f64 {
        0.25
    }

    /// About how many nanoseconds [`compare`](Self::compare) takes for each pair.
    fn compare_nanos(&self) -> f64 {
        self.pair_nanos()
    }
}

pub(super) mod sealed {
    /// Arithmetic modulo the size of the type. A total that fits is right even if its parts do not.
    pub trait Wrapping {
        const LARGEST: u128;

        fn plus(self, other: Self) -> Self;
        fn minus(self, other: Self) -> Self;
        fn wrap(value: i128) -> Self;
        /// The value modulo 2³².
        fn low_bits(self) -> i32;
        /// The nearest `i64`.
        fn saturate(self) -> i64;
    }
}

/// The type of a sum of scores: `u32`, `u64`, `u128`, `i32`, `i64` or `i128`. The trait is sealed.
pub trait ScoreTotal:
    sealed::Wrapping + Copy + Default + Debug + Ord + Send + Sync + 'static
{
}

macro_rules! impl_total {
    ($($integer:ty),*) => {$(
        impl sealed::Wrapping for $integer {
            const LARGEST: u128 = <$integer>::MAX as u128;

            #[inline(always)]
            fn plus(self, other: Self) -> Self {
                self.wrapping_add(other)
            }

            #[inline(always)]
            fn minus(self, other: Self) -> Self {
                self.wrapping_sub(other)
            }

            #[inline(always)]
            fn wrap(value: i128) -> Self {
                value as Self
            }

            #[inline(always)]
            fn low_bits(self) -> i32 {
                self as i32
            }

            #[inline(always)]
            fn saturate(self) -> i64 {
                i64::try_from(self).unwrap_or(if self > 0 { i64::MAX } else { i64::MIN })
            }
        }

        impl ScoreTotal for $integer {}
    )*};
}

impl_total!(u32, u64, u128, i32, i64, i128);

/// Writes one factor of a product for each symbol of a string.
pub(super) type Factors<S> = dyn Fn(CorrelationSide, usize, &[S], &mut [i64]) + Send + Sync;

#[derive(Clone)]
pub(super) enum Shape<S> {
    ByLetter,
    Diagonal { unequal: i64 },
    Products(Arc<[(u64, u64)]>, Arc<Factors<S>>),
}

/// A way to write a [`Score`] so that exact FFTs can compute it for all alignments.
///
/// | decomposition | time of a rebuild, for a block of at most 2m symbols |
/// | --- | --- |
/// | [`by_letter`](Self::by_letter) | O(σ m log m) for σ distinct letters in the pattern, and at most O(m²) |
/// | [`diagonal`](Self::diagonal) | the same, and at most O(m √(m log m)) |
/// | [`products`](Self::products) | O(t m log m) for t products |
#[derive(Clone)]
pub struct ScoreDecomposition<S>(pub(super) Shape<S>);

impl<S: Symbol> ScoreDecomposition<S> {
    /// One cross-correlation for each frequent letter of the pattern, and one pass over the text
    /// for each occurrence of a rare one. It holds for every score of magnitude at most 2⁶¹.
    pub fn by_letter() -> Self {
        Self(Shape::ByLetter)
    }

    /// For a score that gives `unequal` to every pair of different symbols. A rare letter then
    /// visits only its own occurrences, as in Abrahamson, "Generalized string matching".
    pub fn diagonal(unequal: i64) -> Self {
        Self(Shape::Diagonal { unequal })
    }

    /// For a score that is the sum of `pattern_factor(i, p) * text_factor(i, t)` over a few `i`.
    ///
    /// `bounds` has one entry for each `i`: the largest absolute values of the two factors, each
    /// at most 2⁶².
    ///
    /// ```
    /// # use nearmatch_dynamic::ScoreDecomposition;
    /// // (p − t)² = p² · 1 − 2p · t + 1 · t²
    /// ScoreDecomposition::<u8>::products(
    ///     [(255 * 255, 1), (2 * 255, 255), (1, 255 * 255)],
    ///     |i, p| [i64::from(p).pow(2), -2 * i64::from(p), 1][i],
    ///     |i, t| [1, i64::from(t), i64::from(t).pow(2)][i],
    /// );
    /// ```
    pub fn products(
        bounds: impl IntoIterator<Item = (u64, u64)>,
        pattern_factor: impl Fn(usize, S) -> i64 + Send + Sync + 'static,
        text_factor: impl Fn(usize, S) -> i64 + Send + Sync + 'static,
    ) -> Self {
        let factors = move |side, term, symbols: &[S], values: &mut [i64]| match side {
            CorrelationSide::Pattern => map_symbols(symbols, values, |s| pattern_factor(term, s)),
            CorrelationSide::Text => map_symbols(symbols, values, |s| text_factor(term, s)),
        };
        Self(Shape::Products(
            bounds.into_iter().collect(),
            Arc::new(factors),
        ))
    }
}

impl<S> Debug for ScoreDecomposition<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Shape::ByLetter => f.write_str("ByLetter"),
            Shape::Diagonal { unequal } => f.debug_tuple("Diagonal").field(unequal).finish(),
            Shape::Products(bounds, _) => f.debug_tuple("Products").field(bounds).finish(),
        }
    }
}

/// Fills `values` with the images of the first symbols.
#[inline(always)]
pub(super) fn map_symbols<S: Symbol>(symbols: &[S], values: &mut [i64], map: impl Fn(S) -> i64) {
    Kernels::detect().vectorize(
        #[inline(always)]
        || {
            // A local array cannot alias what `map` reads, which lets the loop vectorize.
            let (chunks, rest) = values.as_chunks_mut::<64>();
            let (whole, last) = symbols.split_at(64 * chunks.len());
            for (values, symbols) in chunks.iter_mut().zip(whole.as_chunks::<64>().0) {
                let mut images = [0; 64];
                for (image, &symbol) in images.iter_mut().zip(symbols) {
                    *image = map(symbol);
                }
                *values = images;
            }
            for (value, &symbol) in rest.iter_mut().zip(last) {
                *value = map(symbol);
            }
        },
    );
}

/// A cost that a [`Score`] gave, made finite and positive.
pub(super) fn plausible(nanos: f64) -> f64 {
    if nanos.is_nan() {
        return 1.0;
    }
    nanos.clamp(1e-3, 1e9)
}
