//! Matches with at most `k` mismatches, kept current under substitutions in the pattern and the text.
//!
//! After Clifford, Gawrychowski, Kociumaka, Martin and Uznański, *The Dynamic k-Mismatch Problem*
//! (CPM 2022). `front` owns the strings, `state` holds one engine, and `auto` chooses it. The
//! structures with the paper's bounds are in `paper` and `trade_off`; `tracked` has their ideas with
//! practical constants, and shares `block` and `periodic` with them.

mod auto;
mod batch;
mod block;
mod changes;
mod engine;
mod front;
mod multi;
mod options;
mod paper;
mod periodic;
mod profile;
#[cfg(test)]
mod reduction_tests;
mod state;
mod table;
#[cfg(test)]
mod tests;
mod tracked;
mod trade_off;
mod view;

pub use changes::{KMismatchUpdate, MatchChange};
pub use front::DynamicKMismatch;
pub use multi::{DynamicMultiKMismatch, MultiMatchChange};
pub use nearmatch_kmismatch::{LetterClass, Match, Pattern};
pub use options::{KMismatchEngine, KMismatchOptions};
