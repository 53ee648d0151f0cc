//! Benchmarks of the `scores` family.

fn main() {}
