//! A static index for longest common extensions.
//!
//! After Kempa and Kociumaka, *String Synchronizing Sets: Sublinear-Time BWT Construction and Optimal
//! LCE Data Structure*. The synchronizing positions, here called samples, cut the text into blocks
//! that depend on the letters alone. Equal blocks get equal names, and a suffix array of the names
//! skips any number of equal blocks at once. We depart from the paper in that τ is a constant well above
//! log n, which trades some vector comparisons for a small index, and in adding pattern matching.

mod extension;
mod fragment;
mod range_minimum;
mod samples;
mod suffixes;
#[cfg(test)]
mod tests;
mod wavelet;

use std::fmt;

use nearmatch_primitives::{Symbol, synchronizing_set};

pub use fragment::IndexedFragment;
use samples::Samples;
use suffixes::Suffixes;
use wavelet::WaveletMatrix;

use crate::{Error, Pillar, Result};

/// The settings of an [`LceIndex`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LceIndexOptions {
    tau: usize,
    seed: u64,
}

impl Default for LceIndexOptions {
    fn default() -> Self {
        Self { tau: 512, seed: 0 }
    }
}

impl LceIndexOptions {
    /// The sampling distance τ, 512 by default (see the `pillar/lce` benchmark). A query compares up
    /// to 6τ letters, and the index takes under 40 bytes a sample. Text without repeats has about
    /// two samples in τ letters.
    #[must_use]
    pub fn tau(self, tau: usize) -> Self {
        Self { tau, ..self }
    }

    /// The seed of the sample, 0 by default. It affects time and memory, never an answer.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }
}

/// A fixed text with a small, exact index for LCP in both directions and for IPM.
///
/// To compare several strings, index their concatenation; no separator is needed. Fragments of
/// different indexes are compared as plain slices.
///
/// | operation | time |
/// | --- | --- |
/// | `new` | O(n + (n/τ) log² n) expected, and O(n log n) letters of vector comparison |
/// | `length`, `access`, `extract` | O(1) worst-case |
/// | `lcp`, `lcp_reverse` | O(τ) worst-case, whatever the answer |
/// | `ipm` | O(τ log n) worst-case |
///
/// The index takes O(n/τ) words beside the text.
///
/// ```
/// use nearmatch_pillar::{LceIndex, Pillar};
///
/// let mut text = b"GATTACA".repeat(10_000);
/// text[60_000] = b'N';
/// let index = LceIndex::new(text)?;
/// let all = index.fragment();
/// assert_eq!(all.lcp(all.skip(7)), 59_993);
/// # Ok::<(), nearmatch_pillar::Error>(())
/// ```
#[derive(Clone)]
pub struct LceIndex<S> {
    text: Vec<S>,
    tau: usize,
    samples: Samples,
    /// The suffixes of the block names, which sort as the text's suffixes at the samples do.
    forward: Suffixes,
    /// The same for the reversed text, in an order of no meaning.
    backward: Suffixes,
    /// The samples' indices in the order of their suffixes, plain and searchable.
    sorted: Vec<u32>,
    sorted_search: WaveletMatrix,
}

impl<S: Symbol> LceIndex<S> {
    /// Indexes a text with the default options. A slice is copied and a vector is taken over.
    ///
    /// # Errors
    /// If the text needs 2³² samples or more, which takes tens of billions of letters.
    pub fn new(text: impl Into<Vec<S>>) -> Result<Self> {
        Self::with_options(text, LceIndexOptions::default())
    }

    /// Indexes a text.
    ///
    /// # Errors
    /// If τ is 0, or the text needs 2³² samples or more.
    pub fn with_options(text: impl Into<Vec<S>>, options: LceIndexOptions) -> Result<Self> {
        Self::build(text.into(), options)
    }

    fn build(mut text: Vec<S>, options: LceIndexOptions) -> Result<Self> {
        text.shrink_to_fit();
        // Above the length every τ means the same: no samples.
        let tau = options.tau.min(text.len() + 1);
        let positions = synchronizing_set(&text, tau, options.seed)?;
        if u32::try_from(positions.len()).is_err() {
            return Err(Error::LimitExceeded {
                what: "samples of an LCE index",
                needed: positions.len() as u128,
                limit: u32::MAX.into(),
            });
        }
        let mut names = name_blocks(&text, &positions, tau);
        let (forward, sorted) = Suffixes::new(&names);
        // Read backwards the blocks are the same, but for the last, whose name stays unique.
        if let Some((_, whole_blocks)) = names.split_last_mut() {
            whole_blocks.reverse();
        }
        Ok(Self {
            samples: Samples::new(positions, text.len(), tau),
            backward: Suffixes::new(&names).0,
            sorted_search: WaveletMatrix::new(&sorted),
            text,
            tau,
            forward,
            sorted,
        })
    }

    /// The text.
    #[inline]
    pub fn as_slice(&self) -> &[S] {
        &self.text
    }

    /// The whole text as a fragment, on which the [`Pillar`] operations are called.
    #[inline]
    pub fn fragment(&self) -> IndexedFragment<'_, S> {
        IndexedFragment::whole(self)
    }

    /// The heap memory of the index and its text.
    pub fn memory_bytes(&self) -> usize {
        size_of_val(&self.text[..])
            + size_of_val(&self.sorted[..])
            + self.samples.memory_bytes()
            + self.forward.memory_bytes()
            + self.backward.memory_bytes()
            + self.sorted_search.memory_bytes()
    }
}

/// The rank of each block among the distinct ones. A block runs from a sample to 2τ letters past the
/// next, or to the end of the text. By consistency only that last one can be a prefix of another.
fn name_blocks<S: Symbol>(text: &[S], samples: &[usize], tau: usize) -> Vec<u32> {
    let block = |index: u32| {
        let next = samples.get(index as usize + 1);
        &text[samples[index as usize]..next.map_or(text.len(), |next| next + 2 * tau)]
    };
    // The first letters, packed, settle most comparisons without a look at the text.
    let head = |index: u32| {
        let letters = (0..u128::BITS / S::BITS).map(|i| block(index).get(i as usize));
        letters.fold(0, |head, letter| {
            head << S::BITS | u128::from(letter.map_or(0, |l| l.to_u32()))
        })
    };
    let compare = |a: &(u128, u32), b: &(u128, u32)| {
        a.0.cmp(&b.0).then_with(|| {
            let (left, right) = (block(a.1), block(b.1));
            let common = left.lcp(right);
            left.get(common).cmp(&right.get(common))
        })
    };
    let mut blocks = Vec::from_iter((0..samples.len() as u32).map(|index| (head(index), index)));
    blocks.sort_unstable_by(compare);
    let mut names = vec![0; samples.len()];
    for (equal, name) in blocks.chunk_by(|a, b| compare(a, b).is_eq()).zip(0..) {
        equal
            .iter()
            .for_each(|&(_, index)| names[index as usize] = name);
    }
    names
}

impl<S> fmt::Debug for LceIndex<S> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("LceIndex")
            .field("len", &self.text.len())
            .field("tau", &self.tau)
            .field("samples", &self.samples.len())
            .finish_non_exhaustive()
    }
}
