//! Places a long read in a tandem repeat while its base calls are corrected one by one.
//!
//! Every copy of the repeat is a plausible place, so each correction is followed by a query at each
//! of them. The score is our own: a transition (A↔G or C↔T) costs less than a transversion.

use nearmatch_dynamic::{DynamicScore, Result, Score};
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

const UNIT: usize = 171;
const READ_LEN: usize = 400 * UNIT;
const ORIGIN: usize = 250 * UNIT;

struct Substitutions;

impl Score<u8> for Substitutions {
    type Total = i32;

    fn pair(&self, read: u8, reference: u8) -> i32 {
        let is_purine = |base| (base == b'A') | (base == b'G');
        match (read == reference, is_purine(read) == is_purine(reference)) {
            (true, _) => 2,
            (false, true) => -1,
            (false, false) => -3,
        }
    }

    fn max_magnitude(&self) -> u64 {
        3
    }
}

fn base(rng: &mut StdRng) -> u8 {
    b"ACGT"[rng.random_range(0..4)]
}

/// A copy of `bases` in which each is drawn anew with the given probability.
fn noisy(rng: &mut StdRng, bases: &[u8], rate: f64) -> Vec<u8> {
    let call = |&old: &u8| {
        if rng.random_bool(rate) {
            base(rng)
        } else {
            old
        }
    };
    bases.iter().map(call).collect()
}

fn main() -> Result<()> {
    let rng = &mut StdRng::seed_from_u64(1);
    let unit: Vec<u8> = (0..UNIT).map(|_| base(rng)).collect();
    let reference = noisy(rng, &unit.repeat(1000), 0.002);
    let truth = &reference[ORIGIN..][..READ_LEN];
    let read = noisy(rng, truth, 0.05);

    let mut scores = DynamicScore::new(&read, &reference, Substitutions)?;
    let errors: Vec<usize> = (0..READ_LEN).filter(|&j| read[j] != truth[j]).collect();
    println!("corrected\tbest start\tscore\tlead");
    for (done, &position) in (1..).zip(&errors) {
        scores.set_pattern(position, truth[position])?;
        let mut places = Vec::new();
        for start in (0..scores.alignments()).step_by(UNIT) {
            places.push((scores.score(start)?, start));
        }
        if done % 500 == 0 || done == errors.len() {
            places.sort_unstable_by(|a, b| b.cmp(a));
            let (best, start) = places[0];
            println!("{done}\t{start}\t{best}\t{}", best - places[1].0);
        }
    }
    println!(
        "The read came from {ORIGIN}. Tables built: {}.",
        scores.rebuilds()
    );
    Ok(())
}
