//! What a tester answers.

use crate::TesterEngine;

/// The answer of [`Tester::test`](crate::Tester::test).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Outcome {
    /// `Some(start)` is Yes: the alignment at `start` is within distance `k`, but for the failure
    /// probability. It need not be the first such alignment, nor an exact occurrence.
    ///
    /// `None` is No: there is **certainly** no exact occurrence. With a tolerance there is no
    /// occurrence within it either, but for the failure probability.
    pub witness: Option<usize>,
    /// The symbols read from both strings, a position counting each time that it was read.
    pub symbols_read: u64,
    /// The engine that gave the answer, never `Auto`. `Exact` says that the input was searched
    /// rather than sampled, and that the answer is certain.
    pub engine: TesterEngine,
}

/// The answer of [`Tester::report`](crate::Tester::report).
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Report {
    /// Starts in ascending order. Every exact occurrence is **certainly** among them. But for the
    /// failure probability, so is every alignment within the tolerance, and none beyond `k`.
    pub starts: Vec<usize>,
    /// The symbols read from both strings, a position counting each time that it was read.
    pub symbols_read: u64,
    /// The engine that gave the answer, as in [`Outcome::engine`].
    pub engine: TesterEngine,
}

/// What a non-adaptive tester reads, from [`Tester::positions`](crate::Tester::positions).
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Positions {
    /// Distinct positions of the pattern, ascending.
    pub pattern: Vec<usize>,
    /// Distinct positions of the text, ascending.
    pub text: Vec<usize>,
}
