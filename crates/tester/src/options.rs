//! The settings of a tester.

use std::fmt;

use crate::limits::{DEFAULT_MEMORY_LIMIT, DEFAULT_WORK_LIMIT, Meter};
use crate::{Error, Result};

/// The algorithm of a [`Tester`](crate::Tester). The [crate's page](crate#engines) has their costs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TesterEngine {
    /// `Adaptive` if at most a tenth of the text's positions start an alignment and it can answer
    /// the request, else `Filter`. It uses `Exact` where sampling would cost more, from the start
    /// or once it sees so.
    #[default]
    Auto,
    /// Algorithm 1, made stronger until few candidates are left, which are then verified.
    Filter,
    /// Algorithm 2 (Theorem 1.5), for a text that is little longer than the pattern. It has no
    /// tolerance and does not report.
    Adaptive,
    /// Executions of Algorithm 1 and a sample for verification, all fixed in advance (Theorems 1.3
    /// and 1.9, Fact 2).
    NonAdaptive,
    /// Independent samples of both strings, compared at every alignment (Fact 1). It reads little,
    /// but its time is at least linear.
    Folklore,
    /// Reads the input and finds the alignments within the tolerance. It is never wrong.
    Exact,
}

impl TesterEngine {
    /// Every engine, `Auto` included.
    pub const ALL: &'static [Self] = &[
        Self::Auto,
        Self::Filter,
        Self::Adaptive,
        Self::NonAdaptive,
        Self::Folklore,
        Self::Exact,
    ];

    /// The engine's name in kebab case.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Filter => "filter",
            Self::Adaptive => "adaptive",
            Self::NonAdaptive => "non-adaptive",
            Self::Folklore => "folklore",
            Self::Exact => "exact",
        }
    }

    pub(crate) fn unsupported(self, reason: &'static str) -> Error {
        let engine = self.name();
        Error::Unsupported { engine, reason }
    }
}

impl fmt::Display for TesterEngine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// The constants that size the samples. The failure probability holds with either set.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Constants {
    /// Chosen by a cost model, and by what the engine has seen if it is adaptive.
    #[default]
    Practical,
    /// The paper's, with 1 for each constant hidden by Θ and logarithms to base 2.
    ///
    /// | Where | Constants |
    /// | --- | --- |
    /// | Fact 1 | rates with the product `2 ln n / k`, or more if the failure probability needs it |
    /// | Algorithm 1 | a prime in `[p̂, 2p̂]` for `p̂ = n^(4k'/k) k log⁹ m`, and residues at the rate `1 − n^(−4/k)` |
    /// | Theorem 1.9 | `216 n^(4k'/k) ln n` executions, and half of the expected votes |
    /// | Algorithm 2 | `ε = 1/(20 log⁴ m)`, `5 ln n / ε²` sampled candidates, and `k₀ = ⌈εkΔ/64n⌉ − 1` |
    ///
    /// `p̂` is capped at `n`, from where on no two positions share a residue. With these constants
    /// the testers of Theorems 1.3 and 1.5 cost more than reading the input at every size that fits
    /// a computer, so `Auto` takes `Exact`. Force an engine to run them.
    Paper,
}

/// The settings of a [`Tester`](crate::Tester), for
/// [`with_options`](crate::Tester::with_options).
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct TesterOptions {
    pub(crate) engine: TesterEngine,
    pub(crate) failure_probability: f64,
    pub(crate) tolerance: usize,
    pub(crate) constants: Constants,
    pub(crate) sampling_budget: f64,
    memory_limit: usize,
    work_limit: u64,
}

impl Default for TesterOptions {
    fn default() -> Self {
        Self {
            engine: TesterEngine::Auto,
            failure_probability: 1e-9,
            tolerance: 0,
            constants: Constants::Practical,
            sampling_budget: 0.25,
            memory_limit: DEFAULT_MEMORY_LIMIT,
            work_limit: DEFAULT_WORK_LIMIT,
        }
    }
}

impl TesterOptions {
    /// Forces an engine. The default is [`TesterEngine::Auto`].
    pub fn engine(mut self, engine: TesterEngine) -> Self {
        self.engine = engine;
        self
    }

    /// Bounds the probability δ that one call gives a wrong answer. It lies strictly between 0 and
    /// 1, and is 10⁻⁹ by default.
    pub fn failure_probability(mut self, probability: f64) -> Self {
        self.failure_probability = probability;
        self
    }

    /// Makes the tester tolerant: it must also find occurrences with up to `tolerance` mismatches,
    /// the paper's `k'`. It is 0 (the default) or below `k`.
    ///
    /// Above 0, No is no longer certain: it misses such an occurrence with probability at most δ.
    /// The cost grows quickly as the tolerance nears `k`.
    pub fn tolerance(mut self, tolerance: usize) -> Self {
        self.tolerance = tolerance;
        self
    }

    /// Chooses the constants. The default is [`Constants::Practical`].
    pub fn constants(mut self, constants: Constants) -> Self {
        self.constants = constants;
        self
    }

    /// The share of the input's `n + m` symbols that `Auto` may sample before it prefers exact
    /// search. It is at least 0, and 0.25 by default.
    ///
    /// The default suits sources whose cost is the number of symbols read. For slices in memory a
    /// scan is far cheaper by the symbol than a sample, so a smaller share can be faster (benchmark
    /// `tester/crossover`).
    pub fn sampling_budget(mut self, share: f64) -> Self {
        self.sampling_budget = share;
        self
    }

    /// Limits the heap memory of one call, in bytes. The default is 1 GiB. It counts samples,
    /// fingerprints, candidates, answers and copies of the input, but not small buffers or the index
    /// that exact search builds.
    pub fn memory_limit(mut self, bytes: usize) -> Self {
        self.memory_limit = bytes;
        self
    }

    /// Limits the steps of one call: symbols read, and comparisons of symbols read before. The
    /// default is 2³⁶.
    pub fn work_limit(mut self, steps: u64) -> Self {
        self.work_limit = steps;
        self
    }

    pub(crate) fn meter(&self) -> Meter {
        Meter::new(self.work_limit, self.memory_limit)
    }

    pub(crate) fn validate(&self, k: usize) -> Result<()> {
        let invalid = |name, value: &dyn ToString, expected: &str| {
            Err(Error::InvalidParameter {
                name,
                value: value.to_string(),
                expected: expected.to_owned(),
            })
        };
        let (failure, budget) = (self.failure_probability, self.sampling_budget);
        if !(failure > 0.0 && failure < 1.0) {
            return invalid("failure probability", &failure, "above 0 and below 1");
        }
        if budget.is_nan() || budget < 0.0 {
            return invalid("sampling budget", &budget, "at least 0");
        }
        if self.tolerance > 0 && self.tolerance >= k {
            let expected = format!("0, or below k = {k}");
            return invalid("tolerance", &self.tolerance, &expected);
        }
        if self.tolerance > 0 && self.engine == TesterEngine::Adaptive {
            return Err(self.engine.unsupported("it has no tolerance"));
        }
        Ok(())
    }
}
