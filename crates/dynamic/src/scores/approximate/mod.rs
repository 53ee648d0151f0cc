//! Hamming distances within a factor of 1 + ε.
//!
//! After Section 4 of Clifford, Grønlund, Larsen and Starikovskaya, "Upper and Lower Bounds for
//! Dynamic Data Structures on Strings". Each module names its departures.

mod fixed_pattern;
mod fixed_text;
mod karloff;
mod mappings;
mod shape;
mod sketcher;
#[cfg(test)]
mod tests;

pub use fixed_pattern::ApproximateHammingFixedPattern;
pub use fixed_text::ApproximateHammingFixedText;
pub use karloff::ApproximateHamming;
pub use shape::SketchOptions;

use crate::{Error, Result};

fn check_epsilon(epsilon: f64) -> Result<()> {
    if epsilon > 0.0 && epsilon.is_finite() {
        return Ok(());
    }
    Err(Error::InvalidParameter {
        name: "epsilon",
        value: epsilon.to_string(),
        expected: "a finite number above 0".into(),
    })
}
