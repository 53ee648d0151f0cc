//! Hamming distance.

use nearmatch_primitives::Kernels;

use super::dynamic_score::DynamicScore;
use super::forward::{forward_to_scores, score_constructors};
use super::options::{ScoreEngine, ScoreOptions};
use super::score::{Score, ScoreDecomposition};
use crate::{Result, Symbol};

/// The time that a vectorized scan takes for each byte of the pattern (benchmark `scores/costs`).
pub(super) const SCAN_NANOS_PER_BYTE: f64 = 0.022;

#[derive(Clone)]
struct Mismatch(Kernels);

impl<S: Symbol> Score<S> for Mismatch {
    type Total = u32;

    #[inline(always)]
    fn pair(&self, pattern: S, text: S) -> u32 {
        u32::from(pattern != text)
    }

    fn max_magnitude(&self) -> u64 {
        1
    }

    fn decomposition(&self) -> ScoreDecomposition<S> {
        ScoreDecomposition::diagonal(1)
    }

    #[inline]
    fn compare(&self, pattern: &[S], window: &[S]) -> u32 {
        self.0.hamming(pattern, window) as u32
    }

    fn compare_nanos(&self) -> f64 {
        SCAN_NANOS_PER_BYTE * size_of::<S>() as f64
    }
}

/// The exact Hamming distance of each alignment, under substitutions in the pattern and the text.
///
/// This is Lemma 4 of Clifford, Grønlund, Larsen and Starikovskaya, "Upper and Lower Bounds for
/// Dynamic Data Structures on Strings". If only distances up to some k matter,
/// [`DynamicKMismatch`](crate::DynamicKMismatch) is much faster.
///
/// | operation | alphabet of constant size | any alphabet |
/// | --- | --- | --- |
/// | [`distance`](Self::distance), [`set_text`](Self::set_text) | O(√(m log m)) | O(m^¾ log^¼ m) |
/// | [`set_pattern`](Self::set_pattern) | n/m times that | n/m times that |
///
/// The bounds are amortized, and memory is O(n). [`DynamicScore`] gives the costs of each engine,
/// the worst-case one among them.
///
/// ```
/// use nearmatch_dynamic::DynamicHamming;
///
/// let mut hamming = DynamicHamming::new(b"GATT", b"CGACTA")?;
/// assert_eq!(hamming.distance(1)?, 1);
/// hamming.set_pattern(2, b'C')?;
/// assert_eq!(hamming.distance(1)?, 0);
/// # Ok::<(), nearmatch_dynamic::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct DynamicHamming<S: Symbol> {
    scores: DynamicScore<S, Mismatch>,
}

impl<S: Symbol> DynamicHamming<S> {
    score_constructors!();

    /// Like [`new`](Self::new), with the given settings.
    ///
    /// # Errors
    ///
    /// As for [`DynamicScore::with_options`]. The pattern must have from 1 to 2³² − 1 symbols.
    pub fn with_options(pattern: &[S], text: &[S], options: ScoreOptions) -> Result<Self> {
        let scores =
            DynamicScore::with_options(pattern, text, Mismatch(Kernels::detect()), options)?;
        Ok(Self { scores })
    }

    /// The number of positions at which the pattern differs from the window at `start`.
    ///
    /// # Errors
    ///
    /// As for [`DynamicScore::score`].
    #[inline(always)]
    pub fn distance(&self, start: usize) -> Result<usize> {
        Ok(self.scores.score(start)? as usize)
    }

    forward_to_scores!();

    /// The heap memory in use, in bytes, with the space kept for rebuilds.
    pub fn memory_bytes(&self) -> usize {
        self.scores.memory_bytes()
    }
}
