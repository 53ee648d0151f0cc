//! The kmismatch crate.

mod error;
mod approximate_period;
mod distances;
mod kangaroo;
mod structural;

pub use error::{Error, Result};
pub use approximate_period::*;
pub use distances::*;
pub use kangaroo::*;
pub use structural::*;
