//! Benchmarks of the `cli` family.

fn main() {}
