//! Benchmarks of the `edit_distance` family.

fn main() {}
