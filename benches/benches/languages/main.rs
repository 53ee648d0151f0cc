//! Disjoint factors and language membership under substitutions, against a fresh pass.

mod factors;
mod membership;

use nearmatch_benches::Bench;
use nearmatch_tests::generate;
use rand::{Rng, RngExt};

/// The length at which the targets are set.
const TARGET_LEN: usize = 10_000_000;

/// A position and its new letter.
type Update = (usize, u8);

fn main() {
    let mut bench = Bench::new("languages");
    bench.table(
        "disjoint-factors",
        "Disjoint factors: one update and one query",
        factors::updates,
    );
    bench.table(
        "membership",
        "Membership: one update and one query",
        membership::updates,
    );
    bench.table("compile", "Compiling a language", membership::compiling);
}

/// Random letters written at random positions of `word`, then the old ones written back. There are
/// enough that a long word's positions do not stay in the inner caches.
fn scattered_updates(rng: &mut impl Rng, word: &[u8], letters: &[u8]) -> Vec<Update> {
    let positions = Vec::from_iter((0..1 << 16).map(|_| rng.random_range(0..word.len())));
    let writes = positions
        .iter()
        .map(|&position| (position, generate::letter(rng, letters)));
    writes
        .chain(positions.iter().map(|&position| (position, word[position])))
        .collect()
}
