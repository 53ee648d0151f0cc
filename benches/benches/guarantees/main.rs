//! Benchmarks of the `guarantees` family.

fn main() {}
