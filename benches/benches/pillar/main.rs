//! Benchmarks of the `pillar` family.

fn main() {}
