//! The PILLAR back ends, and the searches that run on them.

mod queries;
mod search;
mod updates;

use nearmatch_benches::Bench;

const SLICES: &str = "slices";
const INDEX: &str = "LCE index";
const MONTE_CARLO: &str = "Monte Carlo";
const DYNAMIC: &str = "dynamic strings";

const FAILURE_PROBABILITY: f64 = 1e-9;

fn main() {
    let mut bench = Bench::new("pillar");
    queries::run(&mut bench);
    updates::run(&mut bench);
    search::run(&mut bench);
}
