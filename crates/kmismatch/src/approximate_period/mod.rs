//! Search in Õ(n + nk/√m) expected time, after Gawrychowski and Uznański, *Towards Unified
//! Approximate Pattern Matching for Hamming and L1 Distance*.
//!
//! A filter leaves the alignments within O(k). In a block of m alignments either few are left, and
//! each is verified, or two lie close together. Their gap is then an approximate period of the
//! pattern and of the text around them, and the differences at that period are sparse enough to
//! convolve.
//!
//! The paper filters once, and is right with high probability. Here the filter never drops a match
//! and runs again until its outcome can be seen to be good enough, so chance affects only the time.
//! Differences at the period take the place of the paper's run-length encodings.

mod differences;
mod projection;
#[cfg(test)]
mod tests;

pub use differences::{PeriodDifferences, SecondDifferences};
use nearmatch_primitives::Kernels;
use projection::Projection;
use rand::SeedableRng;
use rand::rngs::StdRng;

use crate::distances::{
    HAS_MEMORY, nanos_per_letter, pieces, report_within, sampled_alphabet, starts_per_block,
};
use crate::kangaroo::{LazyIndex, jump};
use crate::{Match, Symbol};

/// Each round of the filter drops an alignment further than this many times `k` with probability at
/// least 1/3.
const FAR: usize = 4;

const SEED: u64 = 0x6761_7075;

/// Search by a filter and a sparse convolution.
#[derive(Clone, Debug)]
pub(crate) struct ApproximatePeriodSearch<S> {
    pattern: Vec<S>,
    /// At most the pattern's length.
    k: usize,
    first_projection: Projection,
    /// After this many rounds the filter has failed, which chance alone all but never brings about.
    most_rounds: u32,
}

impl<S: Symbol> ApproximatePeriodSearch<S> {
    /// The pattern must not be empty.
    pub(crate) fn new(pattern: &[S], k: usize) -> Self {
        Self {
            pattern: pattern.to_vec(),
            k: k.min(pattern.len()),
            first_projection: Projection::balanced(pattern, &mut StdRng::seed_from_u64(SEED)),
            most_rounds: 4 * starts_per_block(pattern.len()).ilog2(),
        }
    }

    /// The cost on nearly periodic strings with about `k` differences in every `m` letters
    /// (benchmark `distances/search`).
    pub(crate) fn nanos_per_start(pattern: &[S], k: usize) -> f64 {
        let m = pattern.len();
        let k = k.min(m) as f64;
        let filter = nanos_per_letter(m, 1, f64::INFINITY);
        // The differences are convolved over three letters for each start.
        let pairs = 4.0 * k * k / m as f64;
        let convolution = 3.0 * nanos_per_letter(m, sampled_alphabet(pattern), pairs / 3.0);
        let sorting = 240.0 * (k + 2.0) / m as f64;
        5.0 + filter + convolution + sorting
    }

    pub(crate) fn starts_per_block(&self) -> usize {
        starts_per_block(self.pattern.len())
    }

    /// Appends all matches in `window`, by ascending start.
    pub(crate) fn search(&self, window: &[S], out: &mut Vec<Match>) {
        for (first, piece) in pieces(window, self.pattern.len(), self.starts_per_block()) {
            let old_len = out.len();
            self.search_piece(piece, out);
            let found = &mut out[old_len..];
            // Each round reports its blocks in order, and the stable sort merges those runs.
            found.sort();
            found.iter_mut().for_each(|hit| hit.start += first);
        }
    }

    fn search_piece(&self, text: &[S], out: &mut Vec<Match>) {
        let m = self.pattern.len();
        let mut alive = vec![true; text.len() - m + 1];
        let mut open_blocks: Vec<usize> = (0..alive.len()).step_by(m).collect();
        let (mut candidates, mut to_verify) = (Vec::new(), Vec::new());
        let (mut projection, mut rng) = (self.first_projection, StdRng::seed_from_u64(!SEED));
        for round in 1.. {
            let (Some(&first), Some(&last)) = (open_blocks.first(), open_blocks.last()) else {
                break;
            };
            let end = alive.len().min(last + m);
            let span = &text[first..end + m - 1];
            projection.filter(&self.pattern, span, self.k, &mut alive[first..end]);
            projection = Projection::random(&mut rng);

            open_blocks.retain(|&first| {
                candidates.clear();
                candidates.extend((first..end.min(first + m)).filter(|&start| alive[start]));
                if candidates.len() <= m.div_ceil(self.longest_period()) {
                    to_verify.extend_from_slice(&candidates);
                    return false;
                }
                !self.convolve(text, &candidates, round >= self.most_rounds, out)
            });
        }
        self.verify(text, &to_verify, out);
    }

    /// The largest gap that is tried as a period. One of √m adds only O(m) to a convolution, and
    /// saves verifying many candidates when `k` is small.
    fn longest_period(&self) -> usize {
        self.k.max(self.pattern.len().isqrt())
    }

    /// Reports the matches from the first candidate to the last, using the smallest gap as a
    /// period. Unless `insist`, it gives up if the strings are so far from having that period that
    /// some candidate must be [`FAR`].
    fn convolve(
        &self,
        text: &[S],
        candidates: &[usize],
        insist: bool,
        out: &mut Vec<Match>,
    ) -> bool {
        let (pattern, first) = (&self.pattern[..], candidates[0]);
        let text = &text[first..candidates[candidates.len() - 1] + pattern.len()];
        let gaps = candidates.windows(2).map(|pair| pair[1] - pair[0]);
        let period = gaps.fold(pattern.len(), usize::min);
        let has_period = |string: &[S], mismatches| {
            let (head, tail) = (&string[..string.len() - period], &string[period..]);
            let found = Kernels::detect().hamming_within(head, tail, mismatches);
            found.is_some()
        };
        // Lemma 13 of The Dynamic k-Mismatch Problem.
        let near = FAR * self.longest_period();
        if !(insist || has_period(pattern, 2 * near) && has_period(text, 8 * near + period)) {
            #[cfg(test)]
            nearmatch_tests::tally::add("period refused", 1);
            return false;
        }
        #[cfg(test)]
        nearmatch_tests::tally::add("periodic block", 1);
        let [pattern, text] = [pattern, text].map(|string| {
            PeriodDifferences::new(string, period).expect("the period is within the pattern")
        });
        report_within(
            self.k,
            first,
            pattern.distances(&text).expect(HAS_MEMORY),
            out,
        );
        true
    }

    /// Reports the matches among `starts`, by O(k) kangaroo jumps each.
    fn verify(&self, text: &[S], starts: &[usize], out: &mut Vec<Match>) {
        #[cfg(test)]
        nearmatch_tests::tally::add("verified candidates", starts.len());
        let index = LazyIndex::new(&self.pattern, text);
        let (pattern, text) = index.fragments();
        out.extend(
            starts
                .iter()
                .filter_map(|&start| jump(pattern, text, start, self.k)),
        );
    }
}
