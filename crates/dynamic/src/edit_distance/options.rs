//! The engines and settings of [`DynamicEditDistance`](super::DynamicEditDistance).

use std::fmt;

/// How [`DynamicEditDistance`](super::DynamicEditDistance) finds the length of a match. Its table
/// has the costs. All engines are exact.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum EditDistanceEngine {
    /// Starts with [`MatchCache`](Self::MatchCache). Once that has spent more on comparing than an
    /// engine with a guarantee costs to build and run, it hands over: to
    /// [`DiagonalSets`](Self::DiagonalSets) if there were only substitutions, or else to
    /// [`DynamicStrings`](Self::DynamicStrings).
    #[default]
    Auto,
    /// Compares with vector instructions, and remembers the O(k) longest matches across updates.
    /// Repetitive strings can have more long matches than that.
    MatchCache,
    /// Keeps a van Emde Boas set of the mismatches on each diagonal. Substitutions only.
    DiagonalSets,
    /// Keeps both strings as the grammar-based dynamic strings of `nearmatch-pillar`.
    DynamicStrings,
}

impl EditDistanceEngine {
    /// Every engine.
    pub const ALL: &'static [Self] = &[
        Self::Auto,
        Self::MatchCache,
        Self::DiagonalSets,
        Self::DynamicStrings,
    ];

    /// The name in kebab case.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::MatchCache => "match-cache",
            Self::DiagonalSets => "diagonal-sets",
            Self::DynamicStrings => "dynamic-strings",
        }
    }
}

impl fmt::Display for EditDistanceEngine {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

/// The engine and limits of a [`DynamicEditDistance`](super::DynamicEditDistance).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct EditDistanceOptions {
    pub(super) engine: EditDistanceEngine,
    pub(super) memory_limit: usize,
    pub(super) work_limit: u64,
    pub(super) seed: u64,
}

impl Default for EditDistanceOptions {
    fn default() -> Self {
        Self {
            engine: EditDistanceEngine::Auto,
            memory_limit: usize::try_from(4_u64 << 30).unwrap_or(usize::MAX),
            work_limit: 1 << 32,
            seed: 0,
        }
    }
}

impl EditDistanceOptions {
    /// Forces an engine.
    pub fn engine(self, engine: EditDistanceEngine) -> Self {
        Self { engine, ..self }
    }

    /// The most bytes for an engine's index, and for the table behind an edit script. The default is
    /// 4 GiB. `Auto` does not hand over to an engine that would pass it.
    pub fn memory_limit(self, memory_limit: usize) -> Self {
        Self {
            memory_limit,
            ..self
        }
    }

    /// The largest value of `k²`, which bounds the matches that one query extends. A `k` above the
    /// longer string's length counts as that length. The default is 2³².
    pub fn work_limit(self, work_limit: u64) -> Self {
        Self { work_limit, ..self }
    }

    /// The seed of the dynamic strings, 0 by default. It affects time and never an answer.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }
}
