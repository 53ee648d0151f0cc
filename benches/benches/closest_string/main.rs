//! Benchmarks of the `closest_string` family.

fn main() {}
