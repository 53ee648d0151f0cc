//! Hamming distance, inner product and wildcard matching under updates.

mod approximate;
mod contenders;
mod exact;
mod workload;

use nearmatch_benches::Bench;

fn main() {
    let bench = &mut Bench::new("scores");
    exact::against_direct(bench);
    exact::never_slower(bench);
    exact::growth(bench);
    exact::latency(bench);
    exact::costs(bench);
    exact::maximal(bench);
    approximate::speed(bench);
    approximate::failures(bench);
}
