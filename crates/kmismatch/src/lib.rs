//! The kmismatch crate.

mod approximate_period;
mod distances;
mod engine;
mod error;
mod filters;
mod kangaroo;
mod letter_class;
mod pattern;
mod search;
mod structural;

pub use approximate_period::*;
pub use distances::*;
pub use engine::Engine;
pub use error::{Error, Result};
pub use kangaroo::*;
pub use letter_class::LetterClass;
pub use nearmatch_primitives::Symbol;
pub use pattern::Pattern;
pub use search::{Match, MultiMatch, MultiSearcher, Searcher, find_all};
pub use structural::*;
