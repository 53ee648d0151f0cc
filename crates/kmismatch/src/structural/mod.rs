//! Search guided by the structure of the pattern, in O(k²·n/m) PILLAR calls.
//!
//! After Charalampopoulos, Kociumaka and Wellnitz, *Faster Approximate Pattern Matching: A Unified
//! Approach*, Main Theorem 8, which is Theorem 5 of Clifford, Gawrychowski, Kociumaka, Martin and
//! Uznański, *The Dynamic k-Mismatch Problem*. A pattern has 2k aperiodic breaks, or long regions that
//! are nearly periodic with too many mismatches, or an approximate period. In the first two cases the
//! pieces vote for O(k·n/m) starts, which are verified; in the last, distances follow from the few
//! mismatches against the period.
//!
//! Departures: a heap and a hash table stand in for integer sorting, so the time beside the calls is
//! O(k² log k · n/m) in expectation, not O(k² log log k · n/m); a text fragment is cut off at the exact
//! number of mismatches that an occurrence can cover; and voting stops once no start can win.

mod analysis;
mod ballot;
mod engine;
mod periodic;
mod progress;
mod search;
#[cfg(test)]
mod tests;

pub use analysis::{AnalysisOptions, PatternAnalysis, PatternStructure, Repetition};
pub(crate) use engine::StructuralSearch;
pub use search::{MatchProgression, ResumableSearch, structural_search};
