//! The sizes and letter statistics of an input, and what searching it costs.
//!
//! Times are nanoseconds on one core with AVX-512, fitted to the `grid` table of the
//! `dynamic_kmismatch` benchmark. Only their ratios matter, and no answer depends on them.

use nearmatch_kmismatch::LetterClass;
use nearmatch_primitives::Symbol;

use super::view::View;

/// Comparing one byte of the pattern with one of the text.
pub(super) const COMPARE_NANOS: f64 = 0.024;
/// Counting one position of the pattern in one bit of one alignment's counter, in a bit-parallel scan.
const SCAN_NANOS: f64 = 0.004;
/// Computing one alignment's distance by convolution, for each letter that is frequent.
const CONVOLUTION_NANOS: f64 = 28.0;
/// Counting one pair of equal letters, where letters are rare.
const PAIR_NANOS: f64 = 1.5;
/// Indexing or looking up one q-gram.
const GRAM_NANOS: f64 = 6.0;
/// Setting up a search.
const SETUP_NANOS: f64 = 2500.0;

/// What the cost models know about an input.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Profile {
    pub(super) pattern_len: usize,
    pub(super) text_len: usize,
    pub(super) k: usize,
    pub(super) symbol_bytes: usize,
    pub(super) has_classes: bool,
    /// The chance that a random position of the pattern accepts a random letter of the text.
    pub(super) agreement: f64,
}

impl Profile {
    /// Reads a bounded sample of both strings.
    pub(super) fn new<S: Symbol>(view: View<'_, S>) -> Self {
        let mut letters: Vec<S> = sample(view.text.len()).map(|at| view.text[at]).collect();
        letters.sort_unstable();
        let count = |&letter: &S| {
            letters.partition_point(|&l| l <= letter) - letters.partition_point(|&l| l < letter)
        };
        let accepted = |class: LetterClass<S>| match class.letters() {
            Some(members) if members.len() <= 16 => members.iter().map(count).sum(),
            _ => letters.iter().filter(|&&l| class.contains(l)).count(),
        };
        let positions = sample(view.pattern.len());
        let pairs = positions.len() * letters.len();
        let classes = positions.filter_map(|position| view.pattern.class(position));
        let agreeing: usize = classes.map(accepted).sum();
        Self {
            pattern_len: view.pattern.len(),
            text_len: view.text.len(),
            k: view.k,
            symbol_bytes: size_of::<S>(),
            has_classes: view.pattern.letters().is_none(),
            agreement: ((agreeing + 1) as f64 / (pairs + 1) as f64).min(0.99),
        }
    }

    pub(super) fn alignments(&self) -> usize {
        self.text_len.saturating_sub(self.pattern_len - 1)
    }

    /// The mean and standard deviation of the distance at an unrelated alignment.
    fn unrelated(&self) -> (f64, f64) {
        let mean = self.pattern_len as f64 * (1.0 - self.agreement);
        (mean, (mean * self.agreement).sqrt())
    }

    /// The time to compare one alignment until it has more than `threshold` mismatches, if it is
    /// unrelated. A threshold of `m` gives the time of a whole comparison.
    pub(super) fn compare_nanos(&self, threshold: usize) -> f64 {
        let letters = self.letters_to_refute(threshold);
        // With classes, mismatches are looked at one by one.
        let steps = if self.has_classes { 2 * threshold } else { 0 };
        letters * self.symbol_bytes as f64 * COMPARE_NANOS + letters.min(steps as f64)
    }

    /// The letters of an unrelated alignment that hold more than `threshold` mismatches.
    pub(super) fn letters_to_refute(&self, threshold: usize) -> f64 {
        ((threshold as f64 + 1.0) / (1.0 - self.agreement)).min(self.pattern_len as f64)
    }

    /// The length of a q-gram that unrelated strings of the pattern's length rarely share.
    fn gram_len(&self) -> f64 {
        let rare = (self.pattern_len as f64 * 64.0).ln() / -self.agreement.ln();
        rare.max(8.0 / self.symbol_bytes as f64)
    }

    /// The same input with a piece of the pattern in place of it.
    pub(super) fn piece(&self, len: usize) -> Self {
        Self {
            pattern_len: len,
            ..*self
        }
    }

    /// A high threshold at which the q-gram filter still has long q-grams.
    pub(super) fn filter_threshold(&self) -> usize {
        (self.pattern_len as f64 / (2.0 * self.gram_len() + 2.0)) as usize
    }

    /// The time to find those of `alignments` alignments that are within `threshold`, if few are.
    pub(super) fn search_nanos(&self, alignments: usize, threshold: usize) -> f64 {
        let (m, alignments, grams) = (
            self.pattern_len as f64,
            alignments as f64,
            threshold as f64 + 2.0,
        );
        let needed = grams * self.gram_len();
        let filter = if 1.5 * needed <= m {
            let indexed = (32.0 * needed)
                .clamp(2048.0, 32_768.0)
                .max(1.5 * needed)
                .min(m);
            GRAM_NANOS * (indexed + (alignments + indexed) * grams / indexed)
        } else {
            f64::INFINITY
        };
        SETUP_NANOS + filter.min(alignments * self.scan_nanos(threshold))
    }

    /// The time for one alignment of a search that no input slows down.
    pub(super) fn scan_nanos(&self, threshold: usize) -> f64 {
        let counter_bits = (threshold as f64 + 2.0).log2();
        let scan = SCAN_NANOS * counter_bits * (self.letters_to_refute(threshold) + 8.0);
        let counting =
            4.0 * CONVOLUTION_NANOS + PAIR_NANOS * self.pattern_len as f64 * self.agreement;
        scan.min(CONVOLUTION_NANOS / self.agreement).min(counting)
    }

    /// The threshold that makes rebuilds cheapest for each update that they allow, among those that
    /// few unrelated alignments are within. It is `m` if there is none above `k`.
    pub(super) fn rebuild_threshold(&self) -> usize {
        let (mean, deviation) = self.unrelated();
        // In a long text each entry of a list is a cache miss, so there have to be fewer.
        let deviations = if self.alignments() > 1 << 20 {
            4.2
        } else {
            3.5
        };
        // The agreement is an estimate, so a long pattern keeps a relative margin.
        let highest = (mean - (deviations * deviation).max(0.15 * mean)) as usize;
        let per_update = |threshold: usize| {
            self.search_nanos(self.pattern_len, threshold) / (threshold - self.k + 1) as f64
        };
        [self.filter_threshold(), highest]
            .into_iter()
            .filter(|threshold| (self.k + 1..=highest).contains(threshold))
            .min_by(|&a, &b| per_update(a).total_cmp(&per_update(b)))
            .unwrap_or(self.pattern_len)
    }
}

/// Up to 256 positions below `len`.
fn sample(len: usize) -> impl ExactSizeIterator<Item = usize> {
    const SIZE: usize = 256;

    (0..len.min(SIZE)).map(move |index| {
        if len <= SIZE {
            index
        } else {
            scattered(index as u64, len)
        }
    })
}

/// A sequence that spreads evenly below `len`, and favours no short period.
pub(super) fn scattered(index: u64, len: usize) -> usize {
    const GOLDEN_RATIO: u64 = 0x9e37_79b9_7f4a_7c15;

    ((u128::from(index.wrapping_mul(GOLDEN_RATIO)) * len as u128) >> 64) as usize
}
