//! The engines and settings of the closest-string structures.

use std::fmt;

/// The search that looks for a center. Both are exact.
///
/// `σ` is the most symbols that one position of the words has held.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ClosestStringEngine {
    /// Picks a search by `σ` and `d`, and needs none while the origin word is a center.
    #[default]
    Auto,
    /// Changes one position at a time, in O((d + 1)ᵈ) far-word queries. After Gramm, Niedermeier and
    /// Rossmanith.
    PositionBranching,
    /// Settles all positions that differ from a far word at once, in (σ − 1)ᵈ · 2^O(d) far-word
    /// queries. After Ma and Sun.
    SubsetBranching,
}

impl ClosestStringEngine {
    /// Every engine.
    pub const ALL: &'static [Self] = &[Self::Auto, Self::PositionBranching, Self::SubsetBranching];

    /// The name in kebab case.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::PositionBranching => "position-branching",
            Self::SubsetBranching => "subset-branching",
        }
    }

    /// Subsets win on two symbols in the benchmark `closest_string/searches`, and positions on more.
    /// The bounds of the two searches cross near `d = 16(σ - 1)`.
    pub(super) fn resolve(self, alphabet_size: usize, d: usize) -> Self {
        match self {
            Self::Auto if alphabet_size <= 2 || d / 16 >= alphabet_size - 1 => {
                Self::SubsetBranching
            }
            Self::Auto => Self::PositionBranching,
            forced => forced,
        }
    }
}

impl fmt::Display for ClosestStringEngine {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

/// The engine and limits of a closest-string structure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct ClosestStringOptions {
    pub(super) engine: ClosestStringEngine,
    pub(super) memory_limit: usize,
    pub(super) work_limit: u64,
}

impl Default for ClosestStringOptions {
    fn default() -> Self {
        Self {
            engine: ClosestStringEngine::Auto,
            memory_limit: usize::try_from(4_u64 << 30).unwrap_or(usize::MAX),
            work_limit: 1 << 30,
        }
    }
}

impl ClosestStringOptions {
    /// Forces a search.
    pub fn engine(self, engine: ClosestStringEngine) -> Self {
        Self { engine, ..self }
    }

    /// The most bytes that building may take. The default is 4 GiB.
    pub fn memory_limit(self, memory_limit: usize) -> Self {
        Self {
            memory_limit,
            ..self
        }
    }

    /// The most steps that one query may take, each about the comparison of one symbol. The default
    /// is 2³⁰.
    pub fn work_limit(self, work_limit: u64) -> Self {
        Self { work_limit, ..self }
    }
}
