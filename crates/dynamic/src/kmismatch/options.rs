//! The choice of engine and the other settings.

use std::fmt;

use crate::error::check_limit;
use crate::{Error, Result};

/// The algorithm behind a [`DynamicKMismatch`](crate::DynamicKMismatch), whose documentation
/// tabulates the costs.
///
/// Theorems and propositions are those of Clifford, Gawrychowski, Kociumaka, Martin and Uznański,
/// *The Dynamic k-Mismatch Problem* (CPM 2022).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum KMismatchEngine {
    /// Watches the operations and the strings, and moves to the exact engine that costs least.
    #[default]
    Auto,
    /// Stores the letter, and compares at query time.
    Direct,
    /// Keeps the distance of every alignment.
    Table,
    /// Keeps the alignments within `k` plus a slack, and rebuilds when updates have spent the slack.
    Tracked,
    /// Like [`Tracked`](Self::Tracked), but keeps a nearly periodic block as its deviations from
    /// the period (Proposition 8).
    Periodic,
    /// Jumps from mismatch to mismatch on exact dynamic strings (Theorem 3).
    Kangaroo,
    /// Jumps from mismatch to mismatch on fingerprints (Theorem 3).
    ///
    /// A collision can hide a mismatch, so a distance can be too small, with at most the
    /// [failure probability](KMismatchOptions::failure_probability) for each query. The answer
    /// `None` is certain.
    MonteCarloKangaroo,
    /// Searches again after each update, and stores the answers as runs (Proposition 6).
    Recompute,
    /// Rebuilds a list or a periodic state every `k` updates (Proposition 10).
    Epochs,
    /// Like [`Epochs`](Self::Epochs), with each rebuild spread over many updates (Theorem 11).
    WorstCase,
    /// Trades query time for update time when `k` is large (Theorem 17).
    TradeOff,
}

impl KMismatchEngine {
    /// Every engine.
    pub const ALL: &'static [Self] = &[
        Self::Auto,
        Self::Direct,
        Self::Table,
        Self::Tracked,
        Self::Periodic,
        Self::Kangaroo,
        Self::MonteCarloKangaroo,
        Self::Recompute,
        Self::Epochs,
        Self::WorstCase,
        Self::TradeOff,
    ];

    /// The engine's name, in kebab case.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Direct => "direct",
            Self::Table => "table",
            Self::Tracked => "tracked",
            Self::Periodic => "periodic",
            Self::Kangaroo => "kangaroo",
            Self::MonteCarloKangaroo => "monte-carlo-kangaroo",
            Self::Recompute => "recompute",
            Self::Epochs => "epochs",
            Self::WorstCase => "worst-case",
            Self::TradeOff => "trade-off",
        }
    }
}

impl fmt::Display for KMismatchEngine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// The settings of a [`DynamicKMismatch`](crate::DynamicKMismatch).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct KMismatchOptions {
    pub(super) engine: KMismatchEngine,
    /// Updates and queries.
    pub(super) expected_mix: Option<(u32, u32)>,
    /// The parameter `x` of Theorem 17, at least 1.
    pub(super) trade_off: Option<usize>,
    pub(super) seed: u64,
    pub(super) failure_probability: f64,
    pub(super) memory_limit: usize,
    pub(super) work_limit: u64,
}

impl Default for KMismatchOptions {
    fn default() -> Self {
        Self {
            engine: KMismatchEngine::Auto,
            expected_mix: None,
            trade_off: None,
            seed: 0,
            failure_probability: 1e-6,
            memory_limit: usize::try_from(4_u64 << 30).unwrap_or(usize::MAX),
            work_limit: 1 << 28,
        }
    }
}

impl KMismatchOptions {
    /// Forces an engine. The default is [`KMismatchEngine::Auto`].
    #[must_use]
    pub fn engine(mut self, engine: KMismatchEngine) -> Self {
        self.engine = engine;
        self
    }

    /// Tells `Auto` to expect `updates` updates for every `queries` queries, so that it starts with
    /// the engine that suits them. It still moves on if the hint turns out wrong.
    #[must_use]
    pub fn expected_mix(mut self, updates: u32, queries: u32) -> Self {
        self.expected_mix = Some((updates, queries));
        self
    }

    /// Sets the parameter `x` of [`KMismatchEngine::TradeOff`]: a larger one makes updates cheaper
    /// and queries dearer. It must be at least 1, and acts like `k` if it is larger. By default the
    /// two costs are balanced.
    #[must_use]
    pub fn trade_off(mut self, x: usize) -> Self {
        self.trade_off = Some(x);
        self
    }

    /// Seeds the randomized engines. Only the answers of [`KMismatchEngine::MonteCarloKangaroo`]
    /// can depend on it. The default is 0.
    #[must_use]
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// Bounds the probability that one query of [`KMismatchEngine::MonteCarloKangaroo`] is wrong.
    /// The default is 10⁻⁶.
    #[must_use]
    pub fn failure_probability(mut self, probability: f64) -> Self {
        self.failure_probability = probability;
        self
    }

    /// Limits the bytes that an engine may take beyond the two strings. A forced engine that would
    /// need more when it is built is refused, and `Auto` passes it over. Updates never fail, so a forced
    /// engine's lists may grow past the limit later. The default is 4 GiB.
    #[must_use]
    pub fn memory_limit(mut self, bytes: usize) -> Self {
        self.memory_limit = bytes;
        self
    }

    /// Limits the string operations that one rebuild of the whole text may take in the engines that
    /// need `k²` of them for each block. The default is 2²⁸, which is some minutes.
    #[must_use]
    pub fn work_limit(mut self, operations: u64) -> Self {
        self.work_limit = operations;
        self
    }

    pub(super) fn validate(&self) -> Result<()> {
        let invalid = |name, value: String, expected: &str| {
            Err(Error::InvalidParameter {
                name,
                value,
                expected: expected.into(),
            })
        };
        if self.expected_mix == Some((0, 0)) {
            return invalid("expected mix", "0:0".into(), "at least one operation");
        }
        if self.trade_off == Some(0) {
            return invalid("trade-off parameter", "0".into(), "at least 1");
        }
        if !(self.failure_probability > 0.0 && self.failure_probability < 1.0) {
            let value = self.failure_probability.to_string();
            return invalid("failure probability", value, "a number between 0 and 1");
        }
        Ok(())
    }

    /// Refuses an engine that would take `bytes` bytes, if they pass the memory limit.
    pub(super) fn check_memory(&self, bytes: u128) -> Result<()> {
        check_limit("memory in bytes", bytes, self.memory_limit as u128)
    }

    /// Refuses an engine whose rebuild would take `operations` operations, if they pass the work
    /// limit.
    pub(super) fn check_work(&self, operations: u128) -> Result<()> {
        check_limit(
            "operations in a rebuild",
            operations,
            self.work_limit.into(),
        )
    }
}
