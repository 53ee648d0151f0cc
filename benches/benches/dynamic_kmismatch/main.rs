//! `DynamicKMismatch` against comparing at query time, keeping a table, and searching again.

mod contenders;
mod grid;
mod long;
mod resources;
mod short;
mod stream;

use nearmatch_benches::Bench;

fn main() {
    let mut bench = Bench::new("dynamic_kmismatch");
    long::update_and_query(&mut bench);
    long::reductions(&mut bench);
    short::changes(&mut bench);
    short::variants(&mut bench);
    resources::tails(&mut bench);
    resources::memory(&mut bench);
    grid::run(&mut bench);
}
