//! Static search: against the peers on a genome, engine by engine, and on hard text.

mod contenders;
#[cfg(feature = "sassy")]
mod gapped;
mod genome;
mod hard;

use nearmatch_benches::Bench;

fn main() {
    let mut bench = Bench::new("search");
    genome::peers(&mut bench);
    #[cfg(feature = "sassy")]
    gapped::against_sassy(&mut bench);
    genome::many_patterns(&mut bench);
    genome::growth(&mut bench);
    genome::short_texts(&mut bench);
    hard::periodic(&mut bench);
    hard::engines(&mut bench);
}
