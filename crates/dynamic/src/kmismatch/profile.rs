//! The sizes and letter statistics of an input, and what searching it costs.
//!
//! Times are nanoseconds on one core with AVX-512, fitted to the `grid` and `slack` tables of the
//! `dynamic_kmismatch` benchmark. Only their ratios matter, and no answer depends on them.

use nearmatch_primitives::Symbol;

use super::view::View;

/// Comparing one byte of the pattern with one of the text.
pub(super) const COMPARE_NANOS: f64 = 0.02;
/// Counting one position of the pattern for one alignment of a bit-parallel scan.
const SCAN_NANOS: f64 = 0.004;
/// Computing one alignment's distance by convolution, for each letter that is frequent.
const CONVOLUTION_NANOS: f64 = 20.0;
/// Indexing or looking up one q-gram.
const GRAM_NANOS: f64 = 2.5;
/// Setting up a search.
const SETUP_NANOS: f64 = 600.0;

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
        let mut counts = [0_u32; 256];
        for position in sample(view.text.len()) {
            counts[bucket(view.text[position])] += 1;
        }
        let total: u32 = counts.iter().sum();
        let accepted = |position| match view.pattern.class(position).as_ref().map(|c| c.letters()) {
            Some(Some(letters)) if letters.len() <= counts.len() => {
                let in_class: u32 = letters.iter().map(|&letter| counts[bucket(letter)]).sum();
                in_class.min(total)
            }
            _ => total,
        };
        let positions = sample(view.pattern.len());
        let pairs = positions.len() as f64 * f64::from(total.max(1));
        Self {
            pattern_len: view.pattern.len(),
            text_len: view.text.len(),
            k: view.k,
            symbol_bytes: size_of::<S>(),
            has_classes: view.pattern.letters().is_none(),
            agreement: (f64::from(positions.map(accepted).sum::<u32>()) / pairs).clamp(0.004, 0.99),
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

    /// The time to find those of `alignments` alignments that are within `threshold`, if few are.
    pub(super) fn search_nanos(&self, alignments: usize, threshold: usize) -> f64 {
        let (m, alignments) = (self.pattern_len as f64, alignments as f64);
        let indexed = (threshold as f64 + 2.0) * self.gram_len();
        let filter = if indexed <= m {
            let probes =
                (alignments + indexed) * (threshold as f64 + 1.0) / indexed.max(2048.0).min(m);
            GRAM_NANOS * (indexed + probes)
        } else {
            f64::INFINITY
        };
        SETUP_NANOS + filter.min(alignments * self.scan_nanos(threshold))
    }

    /// The time for one alignment of a search that no input slows down.
    pub(super) fn scan_nanos(&self, threshold: usize) -> f64 {
        let scan = 0.1 + SCAN_NANOS * (self.letters_to_refute(threshold) + 16.0);
        let frequent = (1.0 / self.agreement).min(16.0);
        if self.has_classes {
            return scan;
        }
        scan.min(CONVOLUTION_NANOS * frequent)
    }

    /// The threshold that makes rebuilds cheapest for each update that they allow, among those that
    /// few unrelated alignments are within. It is `m` if there is none above `k`.
    pub(super) fn rebuild_threshold(&self) -> usize {
        let (mean, deviation) = self.unrelated();
        // The agreement is an estimate, so a long pattern keeps a relative margin.
        let highest = (mean - (3.5 * deviation).max(0.15 * mean)) as usize;
        let filtered = (self.pattern_len as f64 / self.gram_len() / 4.0) as usize;
        let per_update = |threshold: usize| {
            self.search_nanos(self.pattern_len, threshold) / (threshold - self.k + 1) as f64
        };
        [filtered, 3 * filtered, highest]
            .into_iter()
            .filter(|threshold| (self.k + 1..=highest).contains(threshold))
            .min_by(|&a, &b| per_update(a).total_cmp(&per_update(b)))
            .unwrap_or(self.pattern_len)
    }
}

/// Up to 512 positions below `len`, spread so that no short period is favoured.
fn sample(len: usize) -> impl ExactSizeIterator<Item = usize> {
    const SIZE: usize = 512;
    const GOLDEN_RATIO: u64 = 0x9e37_79b9_7f4a_7c15;

    (0..len.min(SIZE)).map(move |index| {
        let fraction = u128::from((index as u64).wrapping_mul(GOLDEN_RATIO));
        if len <= SIZE {
            index
        } else {
            ((fraction * len as u128) >> 64) as usize
        }
    })
}

/// A letter folded into `0..256`. Bytes stay apart.
#[inline]
pub(super) fn bucket<S: Symbol>(letter: S) -> usize {
    usize::from((letter.to_u32().to_le_bytes().into_iter()).fold(0, |all, byte| all ^ byte))
}
