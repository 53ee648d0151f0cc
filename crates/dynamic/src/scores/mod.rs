//! Scores that sum over aligned pairs, kept under substitutions in the pattern and the text.
//!
//! After Clifford, Grønlund, Larsen and Starikovskaya, "Upper and Lower Bounds for Dynamic Data
//! Structures on Strings". Their Theorem 3 keeps the score of every alignment as of a snapshot, and
//! corrects the one asked for by the positions changed since. Theorem 6 cuts a long text into
//! blocks.
//!
//! Departures from the paper:
//!
//! - The amortized engine has no fixed rebuild interval. It rebuilds a block once the corrections
//!   made there have cost as much as a rebuild, which suits any mix of updates and queries.
//! - `Auto` folds a few changes straight into a table when that is cheaper than a rebuild.
//! - Corrections read long strings of at most 16 letters from copies at two or four bits a symbol.
//! - Long texts take pattern updates too. Such an update reaches every block.
//! - The worst-case engine pauses a rebuild between passes of the FFT, which take O(√m log m) each.

mod amortized;
mod approximate;
mod batch;
mod correction;
mod counter;
mod dynamic_score;
mod forward;
mod hamming;
mod inner_product;
mod options;
mod packed;
mod parity;
mod patch;
mod rebuild;
mod score;
mod strings;
mod table;
#[cfg(test)]
mod tests;
mod watch;
mod wildcard;
mod worst_case;

pub use approximate::{
    ApproximateHamming, ApproximateHammingFixedPattern, ApproximateHammingFixedText, SketchOptions,
};
pub use dynamic_score::DynamicScore;
pub use hamming::DynamicHamming;
pub use inner_product::DynamicInnerProduct;
pub use options::{ScoreEngine, ScoreOptions};
pub use parity::DynamicHammingParity;
pub use score::{Score, ScoreDecomposition, ScoreTotal};
pub use wildcard::DynamicWildcardMatch;
