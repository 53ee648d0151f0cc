//! Finds the long regions that two genomes share, by comparing a small sample of each.
//!
//! Equal substrings contain the same synchronizing positions, so a fingerprint at each such position
//! finds every long shared region that is not periodic.

use std::collections::{BTreeSet, HashMap};

use nearmatch_primitives::{KarpRabin, Kernels, Result, synchronizing_set};
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

const TAU: usize = 100;

fn random_bases(seed: u64, len: usize) -> Vec<u8> {
    let mut rng = StdRng::seed_from_u64(seed);
    (0..len).map(|_| b"ACGT"[rng.random_range(0..4)]).collect()
}

fn main() -> Result<()> {
    let phage = random_bases(1, 50_000);
    let mut host = random_bases(2, 2_000_000);
    host[700_000..712_000].copy_from_slice(&phage[3_000..15_000]);
    host[1_500_000..1_500_900].copy_from_slice(&phage[40_000..40_900]);

    // One set over both strings makes their samples agree.
    let both = [&phage[..], &host].concat();
    let anchors = synchronizing_set(&both, TAU, 7)?;
    println!("{} anchors in {} bases", anchors.len(), both.len());

    let (function, kernels) = (KarpRabin::new(7), Kernels::detect());
    let mut in_phage = HashMap::new();
    let mut regions = BTreeSet::new();
    for anchor in anchors {
        let fingerprint = function.fingerprint(&both[anchor..anchor + 2 * TAU]);
        let Some(at_host) = anchor.checked_sub(phage.len()) else {
            in_phage.insert(fingerprint, anchor);
            continue;
        };
        if let Some(&at_phage) = in_phage.get(&fingerprint) {
            let before = kernels.common_suffix(&phage[..at_phage], &host[..at_host]);
            let after = kernels.common_prefix(&phage[at_phage..], &host[at_host..]);
            regions.insert((at_host - before, at_phage - before, before + after));
        }
    }
    for (at_host, at_phage, len) in regions {
        println!("host {at_host} = phage {at_phage}, for {len} bases");
    }
    Ok(())
}
