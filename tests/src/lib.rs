//! Plain oracles, input generators and operation counters for the tests and benchmarks.
//!
//! Nothing here uses a nearmatch crate, so an oracle cannot share a bug with what it checks.

pub mod closest_string;
pub mod edit_distance;
pub mod generate;
pub mod hard_distributions;
pub mod languages;
pub mod oracle;
pub mod periods;
pub mod reductions;
pub mod scores;
pub mod tally;

use proptest::test_runner::{Config, RngSeed};
use rand::SeedableRng;
use rand::rngs::StdRng;

/// A generator that gives the same values for the same seed.
pub fn rng(seed: u64) -> StdRng {
    StdRng::seed_from_u64(seed)
}

/// Proptest settings for `cases` cases that are the same in every run.
pub fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(0x6e65_6172),
        failure_persistence: None,
        ..Config::default()
    }
}
