//! The dynamic crate.

mod error;
mod blocks;
mod closest_string;
mod disjoint_factors;
mod edit_distance;
mod journal;
mod kmismatch;
mod language;
mod scores;

pub use error::{Error, Result};
pub use closest_string::*;
pub use disjoint_factors::*;
pub use edit_distance::*;
pub use kmismatch::*;
pub use language::*;
pub use scores::*;

pub use nearmatch_primitives::Symbol;
