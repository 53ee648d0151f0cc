//! The engines and settings of the score structures.

use std::fmt;

/// The default limit on the estimated time of a construction, in nanoseconds.
pub(super) const WORK_LIMIT: u64 = 1 << 38;

/// How a [`DynamicScore`](crate::DynamicScore), or a structure built on one, answers queries.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ScoreEngine {
    /// [`Amortized`](Self::Amortized) in the blocks where a table pays for itself, and
    /// [`Direct`](Self::Direct) elsewhere: for short patterns, while updates far outnumber queries,
    /// and when tables would pass a limit.
    ///
    /// For patterns of about a million symbols and more, construction builds the tables. Otherwise
    /// a block gets one when its queries have shown the need.
    #[default]
    Auto,
    /// Stores the strings, and compares them at each query.
    Direct,
    /// Corrects a table of all scores. Now and then a query rebuilds the table of its block.
    Amortized,
    /// Corrects a table of all scores, while each update does a small part of the next table.
    WorstCase,
}

impl ScoreEngine {
    /// Every engine.
    pub const ALL: &'static [Self] = &[Self::Auto, Self::Direct, Self::Amortized, Self::WorstCase];

    /// The name in kebab case.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Direct => "direct",
            Self::Amortized => "amortized",
            Self::WorstCase => "worst-case",
        }
    }
}

impl fmt::Display for ScoreEngine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// The settings of a [`DynamicScore`](crate::DynamicScore), or of a structure built on one.
///
/// The limits are checked at construction. Beyond one, a forced engine is refused with
/// [`Error::LimitExceeded`](crate::Error::LimitExceeded), and `Auto` compares directly.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ScoreOptions {
    pub(super) engine: ScoreEngine,
    pub(super) rebuild_interval: Option<usize>,
    pub(super) memory_limit: usize,
    pub(super) work_limit: u64,
}

impl Default for ScoreOptions {
    fn default() -> Self {
        Self {
            engine: ScoreEngine::Auto,
            rebuild_interval: None,
            memory_limit: usize::try_from(4_u64 << 30).unwrap_or(1 << 30),
            work_limit: WORK_LIMIT,
        }
    }
}

impl ScoreOptions {
    /// Chooses the engine.
    #[must_use]
    pub fn engine(mut self, engine: ScoreEngine) -> Self {
        self.engine = engine;
        self
    }

    /// Replaces a block's table after about this many updates, at least 1, and not by cost.
    ///
    /// For [`ScoreEngine::WorstCase`], a shorter interval gives faster queries and slower updates.
    #[must_use]
    pub fn rebuild_interval(mut self, updates: usize) -> Self {
        self.rebuild_interval = Some(updates.max(1));
        self
    }

    /// Limits the bytes of the tables and of the space for rebuilding them. The default is 4 GiB.
    #[must_use]
    pub fn memory_limit(mut self, bytes: usize) -> Self {
        self.memory_limit = bytes;
        self
    }

    /// Limits the estimated nanoseconds for building all tables once. The default is 2³⁸, which is
    /// between four and five minutes.
    #[must_use]
    pub fn work_limit(mut self, nanos: u64) -> Self {
        self.work_limit = nanos;
        self
    }
}
