//! Which variants create or destroy the sites of a CRISPR guide, and does a clone still carry its
//! construct?
//!
//! ```text
//! cargo run --release -p nearmatch-dynamic --example track_variants [GENOME.fa]
//! ```
//!
//! Without a file, the genome is a million seeded random bases.

use std::error::Error;

use nearmatch_dynamic::{DynamicKMismatch, DynamicMultiKMismatch, LetterClass, Pattern};
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

const BASES: &[u8; 4] = b"ACGT";
const GUIDE_LEN: usize = 20;

fn main() -> Result<(), Box<dyn Error>> {
    let mut rng = StdRng::seed_from_u64(1);
    let genome: Vec<u8> = match std::env::args_os().nth(1) {
        Some(path) => first_record(&std::fs::read_to_string(path)?),
        None => (0..1_000_000)
            .map(|_| BASES[rng.random_range(0..4)])
            .collect(),
    };
    judge_variants(&genome)?;
    follow_clone(&genome, &mut rng)
}

/// Judges every possible substitution on its own, against a guide on both strands.
fn judge_variants(genome: &[u8]) -> Result<(), Box<dyn Error>> {
    // A site is twenty bases and then NGG. Up to three of the twenty may mismatch, but not the GG.
    let mut sites = genome.windows(GUIDE_LEN + 3).skip(genome.len() / 2);
    let site = sites
        .find(|site| site.ends_with(b"GG"))
        .ok_or("the genome has no site")?;
    let mut forward = Pattern::new(site)?;
    forward.set(GUIDE_LEN, LetterClass::any())?;
    forward.pin(GUIDE_LEN..GUIDE_LEN + 3)?;
    let mut reverse = Pattern::new(&reverse_complement(site))?;
    reverse.set(2, LetterClass::any())?;
    reverse.pin(0..3)?;
    println!("guide {}", site[..GUIDE_LEN].escape_ascii());

    let sites = DynamicMultiKMismatch::new([forward, reverse], [genome], 3);
    let mut weakened = 0;
    for (position, &reference) in genome.iter().enumerate() {
        for &base in BASES.iter().filter(|&&base| base != reference) {
            for change in sites.preview_text(0, position, &[base])? {
                let effect = match (change.before, change.after) {
                    (None, _) => "creates",
                    (_, None) => "destroys",
                    (before, after) => {
                        weakened += usize::from(after > before);
                        continue;
                    }
                };
                let (reference, base) = (char::from(reference), char::from(base));
                let (start, strand) = (change.start, ["+", "-"][change.pattern]);
                println!("{position}:{reference}>{base} {effect} the site at {start} ({strand})");
            }
        }
    }
    println!("{weakened} other substitutions add a mismatch to a site");
    Ok(())
}

/// Lets mutations pile up until a tenth of the genome differs from its original in over 100 bases.
fn follow_clone(genome: &[u8], rng: &mut StdRng) -> Result<(), Box<dyn Error>> {
    let (start, len) = (genome.len() / 3, genome.len() / 10);
    let mut clone = DynamicKMismatch::new(&genome[start..start + len], genome, 100)?;
    for mutations in 1..=genome.len() {
        clone.set_text(
            rng.random_range(0..genome.len()),
            BASES[rng.random_range(0..4)],
        )?;
        if clone.distance(start)?.is_none() {
            let engine = clone.engine();
            println!(
                "the construct of {len} bases is lost after {mutations} mutations ({engine} engine)"
            );
            break;
        }
    }
    Ok(())
}

fn first_record(fasta: &str) -> Vec<u8> {
    let lines = fasta.lines().skip_while(|line| line.starts_with('>'));
    (lines.take_while(|line| !line.starts_with('>')))
        .flat_map(|line| line.trim().bytes())
        .map(|base| base.to_ascii_uppercase())
        .collect()
}

fn reverse_complement(bases: &[u8]) -> Vec<u8> {
    let complement = |base: &u8| {
        BASES
            .iter()
            .position(|b| b == base)
            .map_or(b'N', |i| BASES[3 - i])
    };
    bases.iter().rev().map(complement).collect()
}
