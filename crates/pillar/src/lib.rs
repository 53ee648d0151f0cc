//! The PILLAR model.

#[cfg(test)]
mod conformance;
mod counting;
mod dynamic;
mod error;
mod gallop;
mod index;
mod model;
mod monte_carlo;
mod occurrences;
mod progression;
mod slices;
mod toolbox;

pub use counting::{CallCounter, Calls, Counted};
pub use dynamic::{DynamicFragment, DynamicString, StringPool, StringPoolOptions};
pub use error::{Error, Result};
pub use index::{IndexedFragment, LceIndex, LceIndexOptions};
pub use model::Pillar;
pub use monte_carlo::{MonteCarloFragment, MonteCarloString};
pub use nearmatch_primitives::Symbol;
pub use progression::Progression;
pub use toolbox::{
    Mismatches, PeriodicMismatches, exact_matches, mismatches, period, periodic_mismatches, verify,
};
