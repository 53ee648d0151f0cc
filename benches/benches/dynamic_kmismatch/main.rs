//! Benchmarks of the `dynamic_kmismatch` family.

fn main() {}
