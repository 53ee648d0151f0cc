//! Matches with at most `k` mismatches, kept current under substitutions in the pattern and the text.

mod engine;
mod options;
#[cfg(test)]
mod reduction_tests;
mod trade_off;

pub use options::{KMismatchEngine, KMismatchOptions};
