//! The distance of every alignment, and the search engine that computes them all.

mod abrahamson;
mod counting;
mod heavy;
#[cfg(test)]
mod tests;

use std::marker::PhantomData;

use abrahamson::LetterIndex;
pub(crate) use heavy::{is_heavy, nanos_per_letter, sampled_alphabet, sum_correlations};

use crate::{Error, Match, Pattern, Result, Symbol};

/// The Hamming distance between `pattern` and each window of `text`, by ascending start.
///
/// A pattern longer than the text gives an empty list. The worst-case time is O(n √(m log m)) on
/// any alphabet, and O(σ n log m) on one of σ letters, by the method of Abrahamson, *Generalized
/// String Matching*: one exact convolution for each frequent letter, and counting for the rare
/// ones. Where comparing every letter by vectors costs less, it does that instead. Beside the
/// result it takes 4 bytes for each letter of the text, and O(m) for the convolutions.
///
/// ```
/// let distances = nearmatch_kmismatch::hamming_distances(b"AG", b"CCAGC")?;
/// assert_eq!(distances, [2, 2, 0, 2]);
/// # Ok::<(), nearmatch_kmismatch::Error>(())
/// ```
///
/// # Errors
///
/// [`Error::EmptyPattern`], and [`Error::Primitives`] if there is no memory for the convolutions.
pub fn hamming_distances<S: Symbol>(pattern: &[S], text: &[S]) -> Result<Vec<usize>> {
    if pattern.is_empty() {
        return Err(Error::EmptyPattern);
    }
    if text.len() < pattern.len() {
        return Ok(Vec::new());
    }
    let direct_nanos = counting::nanos::<S>(pattern.len(), text.len());
    if direct_nanos > abrahamson::least_nanos(pattern.len(), text.len()) {
        let index = LetterIndex::new(pattern, &[]);
        let text = index.encode(text);
        if index.nanos(&text) < direct_nanos {
            return index.distances(&text);
        }
    }
    Ok(counting::distances(pattern, text))
}

/// The alignments that an engine on convolutions takes at once: enough to spread the cost of
/// preparing a transform, and of transforming the pattern.
pub(crate) fn starts_per_block(pattern_len: usize) -> usize {
    let patterns = (1usize << 22).div_ceil(pattern_len).clamp(3, 12);
    pattern_len * patterns.max((1usize << 16).div_ceil(pattern_len))
}

/// Cuts a text into overlapping pieces of up to `starts` alignments, each with its first start.
pub(crate) fn pieces<S>(
    text: &[S],
    pattern_len: usize,
    starts: usize,
) -> impl Iterator<Item = (usize, &[S])> {
    let firsts = (0..text.len().saturating_sub(pattern_len - 1)).step_by(starts);
    firsts.map(move |first| {
        (
            first,
            &text[first..text.len().min(first + starts + pattern_len - 1)],
        )
    })
}

/// Appends the matches among consecutive alignments from `first` on.
pub(crate) fn report_within(
    k: usize,
    first: usize,
    distances: impl IntoIterator<Item = usize>,
    out: &mut Vec<Match>,
) {
    let all = (first..).zip(distances);
    let within = all.filter(|&(_, distance)| distance <= k);
    out.extend(within.map(|(start, distance)| Match { start, distance }));
}

/// Why a search may take the result of a convolution for granted. Its lengths and values are far
/// within the limits, so it fails only as any allocation in proportion to the input can.
pub(crate) const HAS_MEMORY: &str = "there is memory for a convolution of the pattern's length";

/// Search by Abrahamson's method, whose time does not depend on `k`.
#[derive(Clone, Debug)]
pub(crate) struct ConvolutionSearch<S> {
    index: LetterIndex,
    k: usize,
    symbol: PhantomData<S>,
}

impl<S: Symbol> ConvolutionSearch<S> {
    /// Pinned positions are ignored.
    pub(crate) fn new(pattern: &Pattern<S>, k: usize) -> Self {
        Self {
            index: LetterIndex::new(pattern.representatives(), pattern.classes()),
            k,
            symbol: PhantomData,
        }
    }

    /// The cost on a text that has just enough of as many letters as possible to make them heavy.
    pub(crate) fn nanos_per_start(pattern: &Pattern<S>) -> f64 {
        let m = pattern.len();
        let in_classes = pattern
            .classes()
            .iter()
            .take(64)
            .filter_map(|(_, c)| c.letters());
        let widest_class = in_classes.map(<[S]>::len).max().unwrap_or(0);
        let alphabet = sampled_alphabet(pattern.representatives()).max(widest_class);
        let accepted = m as f64 + pattern.classes().len() as f64 * widest_class as f64;
        abrahamson::LETTER_NANOS + nanos_per_letter(m, alphabet, accepted)
    }

    pub(crate) fn starts_per_block(&self) -> usize {
        starts_per_block(self.index.pattern_len())
    }

    /// Appends all matches in `window`, by ascending start.
    pub(crate) fn search(&self, window: &[S], out: &mut Vec<Match>) {
        for (first, piece) in pieces(window, self.index.pattern_len(), self.starts_per_block()) {
            let distances = self.index.distances(&self.index.encode(piece));
            report_within(self.k, first, distances.expect(HAS_MEMORY), out);
        }
    }
}
