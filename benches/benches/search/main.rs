//! Benchmarks of the `search` family.

fn main() {}
