//! Chooses the transform's length, and limbs narrow enough to make rounding exact.

use super::line::{Line, WideLine};
use super::transform::{Grid, Transform};
use crate::{Error, Result};

/// The largest magnitude of an input value.
const MAX_MAGNITUDE: u64 = 1 << 62;
/// The longest input. It keeps every size computed here far from overflow.
const MAX_LEN: usize = 1 << (usize::BITS * 5 / 8 + 6);
/// The relative error of one stage of a transform, in units of 2^−53.
const STAGE_ERROR: f64 = 16.0;
/// The most memory spent on keeping the pattern's spectra from one block of text to the next.
const KEPT_PATTERN_BYTES: usize = 256 << 20;

/// One cross-correlation in a sum, described by the largest magnitudes on its two sides.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CorrelationTerm {
    pub(super) pattern_max: u64,
    pub(super) text_max: u64,
}

impl CorrelationTerm {
    /// A term whose pattern values lie in `-pattern_max..=pattern_max`, and likewise for the text.
    pub const fn new(pattern_max: u64, text_max: u64) -> Self {
        Self {
            pattern_max,
            text_max,
        }
    }
}

/// How the values of one operand are cut into signed limbs.
///
/// All but the top limb lie in `-2^(bits-1)..2^(bits-1)`, which makes their products a quarter of
/// those of unsigned limbs.
#[derive(Clone, Copy, Debug)]
pub(super) struct Limbs {
    pub(super) count: usize,
    bits: u32,
    /// Half the range of each limb but the top one, in that limb's place.
    bias: i64,
}

impl Limbs {
    pub(super) fn new(max: u64, bits: u32) -> Self {
        let count = max.max(1).ilog2() / bits + 1;
        Self {
            count: count as usize,
            bits,
            bias: (1..count).map(|limb| 1 << (limb * bits - 1)).sum(),
        }
    }

    /// The function that gives limb `index` of a value.
    #[inline(always)]
    pub(super) fn extractor(self, index: usize) -> impl Fn(i64) -> i64 {
        let shift = index as u32 * self.bits;
        let (mask, half) = if index + 1 == self.count {
            (-1, 0)
        } else {
            ((1 << self.bits) - 1, 1 << (self.bits - 1))
        };
        #[inline(always)]
        move |value: i64| ((value.wrapping_add(self.bias) >> shift) & mask).wrapping_sub(half)
    }

    /// The largest magnitude of each limb of values up to `max`, taken as at least 1.
    fn magnitudes(self, max: u64) -> impl Iterator<Item = f64> {
        let top = self.extractor(self.count - 1)(max.max(1) as i64);
        std::iter::repeat_n(1 << (self.bits - 1), self.count - 1)
            .chain([top])
            .map(|magnitude: i64| magnitude as f64)
    }
}

/// How a [`Correlator`](super::Correlator) will compute a sum of cross-correlations, and at what
/// cost. Making a plan is cheap.
///
/// # Why the results are exact
///
/// Let ε = 2^−53. A transform of length N is a product of s ≤ log₂ N + 3 stages, each a multiple of
/// a unitary map. A stage adds (error ε), multiplies by a root of unity (√5 ε), and has that root
/// from a sine and a cosine (10 ε, mostly from the angle), so its relative error is below η = 16 ε.
///
/// The spectra of x and y are then each off by a fraction sη of their Euclidean norms. By the
/// Cauchy–Schwarz inequality the errors of their pointwise products, divided by N, add up to at
/// most 2sη‖x‖‖y‖, and the products themselves to at most ‖x‖‖y‖. Each output of the inverse
/// transform is a sum of these with weights of modulus 1, computed along paths of s stages. So a
/// sum of p products is off by at most
///
/// (3sη + (p + 3) ε) · Σ ‖x‖‖y‖,
///
/// where (p + 3) ε pays for forming and adding the products. The plan cuts values into the widest
/// limbs for which this is below 1/2 with every input at its declared maximum, so that rounding
/// gives the true integer. The argument counts `realfft`'s wider butterflies as the radix-2 stages
/// they stand for, which multiply more often.
#[derive(Clone, Debug)]
pub struct CorrelationPlan {
    pub(super) pattern_len: usize,
    pub(super) text_len: usize,
    pub(super) terms: Vec<CorrelationTerm>,
    pub(super) grid: Grid,
    pub(super) limb_bits: u32,
    /// The most limbs of any term's text.
    pub(super) text_limbs: usize,
    /// The most limbs of any term's pattern.
    pub(super) pattern_limbs: usize,
    /// The limbs of the result. Limb d sums the products of the input limbs i and d − i.
    pub(super) sum_limbs: usize,
}

impl CorrelationPlan {
    /// Plans the sum of `terms`, each the cross-correlation of a pattern of `pattern_len` values
    /// with a text of `text_len`.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidParameter`] for an empty pattern or no terms. [`Error::LimitExceeded`] for a
    /// magnitude above 2^62, a length above 2^46 (2^26 on 32-bit targets), a sum that might not fit
    /// an `i128`, or more terms than any width of limb keeps exact.
    pub fn new(pattern_len: usize, text_len: usize, terms: &[CorrelationTerm]) -> Result<Self> {
        for (name, value) in [("pattern length", pattern_len), ("term count", terms.len())] {
            if value == 0 {
                return Err(Error::InvalidParameter {
                    name,
                    value: value.to_string(),
                    expected: "at least 1".into(),
                });
            }
        }
        let longest = pattern_len.max(text_len);
        within("correlation length", longest as u128, MAX_LEN as u128)?;
        let mut largest_sum = 0u128;
        for term in terms {
            let magnitude = term.pattern_max.max(term.text_max);
            within("value magnitude", magnitude.into(), MAX_MAGNITUDE.into())?;
            let product = u128::from(term.pattern_max) * u128::from(term.text_max);
            largest_sum = largest_sum.saturating_add(product.saturating_mul(pattern_len as u128));
        }
        within("sum magnitude", largest_sum, i128::MAX as u128)?;

        let mut plan = Self {
            pattern_len,
            text_len,
            terms: terms.to_vec(),
            grid: choose_grid(pattern_len, text_len),
            limb_bits: 0,
            text_limbs: 0,
            pattern_limbs: 0,
            sum_limbs: 0,
        };
        for bits in (2..=44).rev() {
            plan.set_limb_bits(bits);
            if plan.error_bound() < 0.5 {
                return Ok(plan);
            }
        }
        Err(Error::LimitExceeded {
            what: "terms in one exact sum of this length",
            needed: terms.len() as u128,
            limit: (terms.len() as f64 * 0.5 / plan.error_bound()) as u128,
        })
    }

    /// The number of sums: one for each alignment that lies wholly inside the text.
    pub fn alignments(&self) -> usize {
        (self.text_len + 1).saturating_sub(self.pattern_len)
    }

    /// The number of [steps](super::Correlator::step) in one run.
    pub fn steps(&self) -> usize {
        let passes = self.transforms().saturating_mul(self.grid.strips());
        // One step finishes a strip of every limb of the result.
        let merged = self.blocks() * (self.sum_limbs - 1) * self.grid.strips();
        let rows = (self.blocks() * self.grid.rows).saturating_mul(self.terms.len());
        (passes - merged).saturating_add(rows).max(1)
    }

    /// The heap memory of a [`Correlator`](super::Correlator) with this plan, in bytes.
    pub fn memory_bytes(&self) -> usize {
        let strip = self.grid.rows * (size_of::<Line>() + 2 * size_of::<WideLine>());
        self.plane_bytes(self.planes())
            .saturating_add(strip + Transform::memory_bytes(self.grid))
    }

    /// An estimate of the time of one run, in nanoseconds, for choosing between methods. It is
    /// fitted to the benchmark `distances/correlate`.
    pub fn estimated_nanos(&self) -> f64 {
        let len = self.grid.len() as f64;
        self.transforms() as f64 * len * (0.45 * len.log2() - 3.4).max(3.0)
    }

    fn set_limb_bits(&mut self, bits: u32) {
        self.limb_bits = bits;
        (self.pattern_limbs, self.text_limbs, self.sum_limbs) = (0, 0, 0);
        for term in 0..self.terms.len() {
            let (pattern, text) = self.limbs(term);
            self.pattern_limbs = self.pattern_limbs.max(pattern.count);
            self.text_limbs = self.text_limbs.max(text.count);
            self.sum_limbs = self.sum_limbs.max(pattern.count + text.count - 1);
        }
    }

    /// The most by which a limb of the result can be off before it is rounded.
    pub(super) fn error_bound(&self) -> f64 {
        // For each limb of the result, the number of its products and their total magnitude.
        let mut limbs = vec![(0.0, 0.0); self.sum_limbs];
        for (index, term) in self.terms.iter().enumerate() {
            let (pattern, text) = self.limbs(index);
            for (i, x) in pattern.magnitudes(term.pattern_max).enumerate() {
                for (j, y) in text.magnitudes(term.text_max).enumerate() {
                    limbs[i + j].0 += 1.0;
                    limbs[i + j].1 += x * y;
                }
            }
        }
        let len = self.grid.len() as f64;
        let stages = len.log2().ceil() + 3.0;
        let norms = (self.pattern_len as f64 * len).sqrt();
        let error = |(products, total): (f64, f64)| {
            (3.0 * stages * STAGE_ERROR + products + 3.0) * (f64::EPSILON / 2.0) * total * norms
        };
        limbs.into_iter().map(error).fold(0.0, f64::max)
    }

    /// The limbs of a term's pattern and text.
    pub(super) fn limbs(&self, term: usize) -> (Limbs, Limbs) {
        let term = self.terms[term];
        (
            Limbs::new(term.pattern_max, self.limb_bits),
            Limbs::new(term.text_max, self.limb_bits),
        )
    }

    /// The alignments that one block of the text gives.
    pub(super) fn starts_per_block(&self) -> usize {
        self.grid.len() + 1 - self.pattern_len
    }

    pub(super) fn blocks(&self) -> usize {
        self.alignments().div_ceil(self.starts_per_block())
    }

    /// Whether the pattern is transformed for the first block only.
    pub(super) fn keeps_pattern(&self) -> bool {
        let planes = self.terms.len() * self.pattern_limbs;
        self.blocks() > 2 && self.plane_bytes(planes) <= KEPT_PATTERN_BYTES
    }

    /// The first plane of a term's pattern. The text's planes come before, from 0.
    pub(super) fn pattern_plane(&self, term: usize) -> usize {
        self.text_limbs + usize::from(self.keeps_pattern()) * term * self.pattern_limbs
    }

    /// The first plane of the result, which overwrites the inputs if nothing reads them again.
    pub(super) fn sum_plane(&self) -> usize {
        if self.terms.len() == 1 && !self.keeps_pattern() {
            0
        } else {
            self.pattern_plane(self.terms.len() - 1) + self.pattern_limbs
        }
    }

    /// The number of matrices held at once.
    pub(super) fn planes(&self) -> usize {
        (self.sum_plane() + self.sum_limbs).max(self.text_limbs + self.pattern_limbs)
    }

    fn plane_bytes(&self, planes: usize) -> usize {
        planes.saturating_mul(self.grid.plane_lines() * size_of::<Line>())
    }

    /// The forward and inverse transforms in one run.
    fn transforms(&self) -> usize {
        let (mut per_pattern, mut per_block) = (0, self.sum_limbs);
        for term in 0..self.terms.len() {
            let (pattern, text) = self.limbs(term);
            per_pattern += pattern.count;
            per_block += text.count;
        }
        let patterns = if self.keeps_pattern() {
            1
        } else {
            self.blocks()
        };
        (per_block.saturating_mul(self.blocks()))
            .saturating_add(per_pattern.saturating_mul(patterns))
    }
}

/// The grid for equal blocks of text, each long enough that most of it yields alignments.
fn choose_grid(pattern_len: usize, text_len: usize) -> Grid {
    let overlap = pattern_len - 1;
    let alignments = text_len.saturating_sub(overlap).max(1);
    let most_starts = (8 * pattern_len)
        .clamp(1 << 11, 1 << 17)
        .max(3 * pattern_len);
    Grid::holding(overlap + alignments.div_ceil(alignments.div_ceil(most_starts)))
}

fn within(what: &'static str, needed: u128, limit: u128) -> Result<()> {
    if needed > limit {
        return Err(Error::LimitExceeded {
            what,
            needed,
            limit,
        });
    }
    Ok(())
}
