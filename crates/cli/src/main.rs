//! The `nearmatch` command.

fn main() {}
