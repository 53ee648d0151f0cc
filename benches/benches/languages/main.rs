//! Benchmarks of the `languages` family.

fn main() {}
