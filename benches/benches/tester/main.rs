//! Benchmarks of the `tester` family.

fn main() {}
