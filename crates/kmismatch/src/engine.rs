//! The names of the search algorithms.

use std::fmt;

/// An algorithm for [`Searcher`](crate::Searcher). All give the same matches.
///
/// The crate's front page tabulates their costs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// Starts with the engine that is fastest on ordinary text, and hands over while it is losing.
    #[default]
    Auto,
    /// Compares each alignment by vectors, until it is past `k` mismatches.
    Direct,
    /// Counts mismatches in the start of the pattern for 512 alignments at once, and verifies
    /// those that remain.
    BitParallel,
    /// Looks up a sample of the text's q-grams in the pattern, and verifies the alignments that
    /// they suggest. With `k >= m` that is all of them.
    QGram,
    /// Jumps from mismatch to mismatch in each alignment (Landau and Vishkin). No letter classes.
    Kangaroo,
    /// Follows the breaks or the approximate period of the pattern (Charalampopoulos, Kociumaka and
    /// Wellnitz). No letter classes.
    Structural,
    /// Computes every distance, by convolution for frequent letters and by counting for rare ones
    /// (Abrahamson).
    Convolution,
    /// Filters, then convolves the differences at an approximate period (Gawrychowski and
    /// Uznański). No letter classes.
    ApproximatePeriod,
}

impl Engine {
    /// Every engine, [`Auto`](Self::Auto) included.
    pub const ALL: &'static [Self] = &[
        Self::Auto,
        Self::Direct,
        Self::BitParallel,
        Self::QGram,
        Self::Kangaroo,
        Self::Structural,
        Self::Convolution,
        Self::ApproximatePeriod,
    ];

    /// The name in kebab case.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Direct => "direct",
            Self::BitParallel => "bit-parallel",
            Self::QGram => "q-gram",
            Self::Kangaroo => "kangaroo",
            Self::Structural => "structural",
            Self::Convolution => "convolution",
            Self::ApproximatePeriod => "approximate-period",
        }
    }
}

impl fmt::Display for Engine {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}
