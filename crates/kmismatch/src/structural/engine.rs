//! The structural search on slices, as an engine.

use super::progress::Progress;
use super::{MatchProgression, PatternAnalysis};
use crate::kangaroo::{KangarooSearch, LazyIndex};
use crate::{Match, Symbol};

/// The structural engine of [`Searcher`](crate::Searcher): O(n + k² log n · n/m) expected time.
#[derive(Clone, Debug)]
pub(crate) struct StructuralSearch<S> {
    pattern: Vec<S>,
    analysis: PatternAnalysis<S>,
}

impl<S: Symbol> StructuralSearch<S> {
    /// Takes O(m) time, since the analysis reads each letter a few times at most.
    pub(crate) fn new(pattern: &[S], k: usize) -> Self {
        Self {
            analysis: PatternAnalysis::without_limit(pattern, k),
            pattern: pattern.to_vec(),
        }
    }

    /// The cost on strings that nearly have a short period, from the `pillar/search` benchmark.
    pub(crate) fn nanos_per_start(m: usize, k: usize) -> f64 {
        if k > m / 8 {
            return KangarooSearch::<S>::nanos_per_start(m, k);
        }
        let (m, k) = (m as f64, k as f64);
        // Below this length even a period of 3 is too long to be an approximate period, and the
        // pattern falls into breaks that match nearly everywhere.
        if m < 3.0 * 128.0 * k {
            40.0 + 1800.0 * k * k / m
        } else {
            0.3 + (200.0 + 150.0 * k * k) / m
        }
    }

    pub(crate) fn starts_per_block(&self) -> usize {
        // Whole groups of m starts waste no call, and several share the cost of indexing the pattern.
        let m = self.pattern.len().max(1);
        m.saturating_mul(4 + (1 << 14) / m)
    }

    /// Appends the matches in `window`, ascending. An empty pattern has none.
    pub(crate) fn search(&self, window: &[S], out: &mut Vec<Match>) {
        if self.pattern.is_empty() {
            return;
        }
        let index = LazyIndex::new(&self.pattern, window);
        let (pattern, text) = index.fragments();
        let mut progress = Progress::new(&self.analysis, window.len());
        let mut report = |found: MatchProgression| out.extend(found.matches());
        while progress
            .step(&self.analysis, pattern, text, &mut report)
            .is_some()
        {}
    }
}
