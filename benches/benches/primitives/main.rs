//! Benchmarks of the `primitives` family.

fn main() {}
