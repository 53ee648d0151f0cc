//! Keeps every version of a chromosome under edits, and compares versions without reading them.
//!
//! The chromosome is made up: two random arms around a satellite array of 171-letter repeats.

use nearmatch_pillar::{DynamicString, Pillar, Result, StringPool, exact_matches, period};
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

const ARM: usize = 200_000;
const MONOMER: usize = 171;
const EDITS: usize = 1000;

fn bases(rng: &mut StdRng, len: usize) -> Vec<u8> {
    (0..len).map(|_| b"ACGT"[rng.random_range(0..4)]).collect()
}

/// Prints the shortest stretch outside which two versions agree.
fn compare(name: &str, old: &DynamicString<u8>, new: &DynamicString<u8>) {
    let (old, new) = (old.fragment(), new.fragment());
    let start = old.lcp(new);
    let shared_end = old.skip(start).lcp_reverse(new.skip(start));
    let [removed, added] = [old, new].map(|version| version.length() - shared_end - start);
    println!("{name}: at {start}, {removed} letters became {added}");
}

fn main() -> Result<()> {
    let (mut rng, pool) = (StdRng::seed_from_u64(1), StringPool::new());
    let satellite = pool.make(&bases(&mut rng, MONOMER))?.repeat(1_000_000)?;
    let arms = [
        pool.make(&bases(&mut rng, ARM))?,
        pool.make(&bases(&mut rng, ARM))?,
    ];
    let original = arms[0].concat(&satellite)?.concat(&arms[1])?;

    let mut versions = vec![original.clone()];
    let mut current = original.clone();
    for _ in 0..EDITS {
        let start = rng.random_range(0..current.len() - 10);
        let (removed, added) = (rng.random_range(0..10), rng.random_range(0..10));
        current.replace(start..start + removed, &bases(&mut rng, added))?;
        versions.push(current.clone());
    }
    println!(
        "{} versions of about {} letters take {} kB",
        versions.len(),
        current.len(),
        pool.memory_bytes() / 1000
    );
    compare("edit 500", &versions[499], &versions[500]);
    compare("all edits", &original, &current);

    let stretch = original.fragment().extract(ARM..ARM + 100 * MONOMER)?;
    if let Some(period) = period(stretch) {
        println!("the array has period {period}");
    }
    for (name, version) in [("first", &original), ("last", &current)] {
        let found = exact_matches(stretch, version.fragment())?;
        let count: usize = found.map(|starts| starts.len()).sum();
        println!("100 intact repeats in a row start at {count} places in the {name} version");
    }
    Ok(())
}
