//! Benchmarks of the `distances` family.

fn main() {}
