//! Deterministic approximation under updates to both strings (Lemma 7 and Corollary 8).
//!
//! The paper keeps one exact structure for each mapping and adds their answers. That sum is itself
//! a score of aligned pairs, so one table holds it here: memory does not depend on ε, and the time
//! of an operation grows with the square root of the number of mappings.

use std::sync::Arc;

use nearmatch_primitives::Kernels;

use super::check_epsilon;
use super::mappings::{Mappings, parity};
use crate::scores::dynamic_score::DynamicScore;
use crate::scores::forward::{forward_to_scores, score_constructors};
use crate::scores::hamming::SCAN_NANOS_PER_BYTE;
use crate::scores::{Score, ScoreDecomposition, ScoreEngine, ScoreOptions};
use crate::{Error, Result, Symbol};

/// The most mappings in a family. Each takes two transforms in every rebuild.
const MAX_MAPPINGS: usize = 1 << 18;

/// The number of mappings under which two symbols agree, less the number under which they differ.
#[derive(Clone)]
struct Agreement {
    mappings: Mappings,
    /// For each byte of a symbol and each value of it, its polynomial's value at every point.
    values: Arc<[u16]>,
}

impl Agreement {
    fn new<S: Symbol>(mappings: Mappings) -> Self {
        let symbols = (0..S::BITS)
            .step_by(8)
            .flat_map(|shift| (0..256).map(move |b| b << shift));
        let values = symbols.flat_map(|symbol| {
            (0..mappings.points).map(move |point| mappings.evaluate(symbol, point) as u16)
        });
        Self {
            mappings,
            values: values.collect(),
        }
    }
}

impl<S: Symbol> Score<S> for Agreement {
    type Total = i64;

    /// The q − 1 mappings of a point give q − 1 if the two values there are equal, and else −1.
    #[inline]
    fn pair(&self, pattern: S, text: S) -> i64 {
        let (points, difference) = (self.mappings.points, pattern.to_u32() ^ text.to_u32());
        // The first row belongs to a zero byte, so it also stands in for the bytes that `S` lacks.
        let [a, b, c, d] = [0, 1, 2, 3].map(|index| {
            let byte = usize::from(difference.to_le_bytes()[index]);
            let row = if index < size_of::<S>() {
                256 * index + byte
            } else {
                0
            };
            &self.values[row * points..][..points]
        });
        let equal: u32 = (0..points)
            .map(|i| u32::from(a[i] ^ b[i] == c[i] ^ d[i]))
            .sum();
        i64::from(equal) * self.mappings.field_size() as i64 - points as i64
    }

    fn max_magnitude(&self) -> u64 {
        self.mappings.len() as u64
    }

    fn decomposition(&self) -> ScoreDecomposition<S> {
        let masks: Arc<[u32]> = self.mappings.masks().into();
        let bounds = std::iter::repeat_n((1, 1), masks.len());
        let sign =
            move |term: usize, symbol: S| 1 - 2 * i64::from(parity(symbol.to_u32(), masks[term]));
        ScoreDecomposition::products(bounds, sign.clone(), sign)
    }

    fn pair_nanos(&self) -> f64 {
        3.0 + 0.2 * self.mappings.points as f64
    }

    /// The time of an exact comparison, which takes the place of `compare`.
    fn compare_nanos(&self) -> f64 {
        SCAN_NANOS_PER_BYTE * size_of::<S>() as f64
    }
}

/// The Hamming distance of each alignment within a factor of 1 + ε, under substitutions in the
/// pattern and the text, at a cost that hardly depends on the alphabet.
///
/// The estimate of a distance d always lies between d / (1 + ε) and d. Nothing is random. Where the
/// strings are compared directly, it is d.
///
/// This is Lemma 7 and Corollary 8 of Clifford, Grønlund, Larsen and Starikovskaya, "Upper and
/// Lower Bounds for Dynamic Data Structures on Strings", after Karloff, "Fast algorithms for
/// approximately counting mismatches". Symbols of w bits take O((w/ε)²) mappings, and a rebuild
/// correlates each. So the exact [`DynamicHamming`](crate::DynamicHamming) is faster unless more
/// letters than that are frequent in the pattern.
///
/// | operation | amortized time |
/// | --- | --- |
/// | [`estimate`](Self::estimate), [`set_text`](Self::set_text) | O((w/ε)^1.5 √(m log m)) |
/// | [`set_pattern`](Self::set_pattern) | n/m times that |
///
/// Memory is O(n + (w/ε)²). [`DynamicScore`] gives the costs of each engine.
///
/// ```
/// use nearmatch_dynamic::ApproximateHamming;
///
/// let mut hamming = ApproximateHamming::new(&[7_u16, 8, 9], &[7, 8, 9, 1], 0.25)?;
/// assert_eq!(hamming.estimate(0)?, 0.0);
/// hamming.set_pattern(2, 1)?;
/// assert!((2.0 / 1.25..=2.0).contains(&hamming.estimate(1)?));
/// # Ok::<(), nearmatch_dynamic::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct ApproximateHamming<S: Symbol> {
    scores: DynamicScore<S, Agreement>,
}

impl<S: Symbol> ApproximateHamming<S> {
    score_constructors!(epsilon: f64);

    /// Like [`new`](Self::new), with the given settings.
    ///
    /// # Errors
    ///
    /// As for [`DynamicScore::with_options`], and [`Error::InvalidParameter`] unless `epsilon` is
    /// finite and positive. A forced engine with tables is refused if it would take more than 2¹⁸
    /// mappings, which happens only for `u32` and an `epsilon` below 0.007.
    pub fn with_options(
        pattern: &[S],
        text: &[S],
        epsilon: f64,
        mut options: ScoreOptions,
    ) -> Result<Self> {
        check_epsilon(epsilon)?;
        let mappings = match Mappings::new(S::BITS, epsilon / (1.0 + epsilon)) {
            Some(mappings) if mappings.len() <= MAX_MAPPINGS => mappings,
            _ if matches!(options.engine, ScoreEngine::Auto | ScoreEngine::Direct) => {
                options = options.engine(ScoreEngine::Direct);
                Mappings::new(S::BITS, 1.0).expect("any field of 8 bits will do")
            }
            mappings => {
                return Err(Error::LimitExceeded {
                    what: "mappings for this epsilon",
                    needed: mappings.map_or(u32::MAX.into(), |family| family.len() as u128),
                    limit: MAX_MAPPINGS as u128,
                });
            }
        };
        let scores =
            DynamicScore::with_options(pattern, text, Agreement::new::<S>(mappings), options)?;
        Ok(Self { scores })
    }

    /// An estimate of the distance between the pattern and the window at `start`.
    ///
    /// # Errors
    ///
    /// As for [`DynamicScore::score`].
    pub fn estimate(&self, start: usize) -> Result<f64> {
        let window = self.scores.strings.window(start)?;
        let Some(answer) = self.scores.look_up(start, self.scores.scan_nanos)? else {
            return Ok(Kernels::detect().hamming(self.pattern(), window) as f64);
        };
        let mappings = self.scores.function.mappings;
        let full_agreement = mappings.len() as i64 * window.len() as i64;
        let differing_values = (full_agreement - answer.total) / mappings.field_size() as i64;
        Ok(differing_values as f64 / mappings.points as f64)
    }

    forward_to_scores!();

    /// The heap memory in use, in bytes, with the space kept for rebuilds.
    pub fn memory_bytes(&self) -> usize {
        self.scores.memory_bytes() + size_of_val(&*self.scores.function.values)
    }
}
