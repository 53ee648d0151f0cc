//! Exact convolution, text-to-pattern distances, and the search engines built on them.

mod correlate;
mod hamming;
mod inputs;
mod search;
mod trade_off;

use nearmatch_benches::Bench;

fn main() {
    let mut bench = Bench::new("distances");
    correlate::run(&mut bench);
    hamming::run(&mut bench);
    search::run(&mut bench);
    trade_off::run(&mut bench);
}
