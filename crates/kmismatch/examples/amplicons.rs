//! Predicts the products of a PCR with degenerate primers.
//!
//! A primer binds with up to two mismatches, but none in the three bases at its 3' end.

use nearmatch_kmismatch::{LetterClass, MultiSearcher, Pattern, Result};
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

const LONGEST_PRODUCT: usize = 2000;

/// A pattern from the IUPAC codes that these primers use.
fn primer(codes: &[u8]) -> Result<Pattern<u8>> {
    let class = |&code: &u8| match code {
        b'B' => LetterClass::new(*b"CGT"),
        b'M' => LetterClass::new(*b"AC"),
        b'W' => LetterClass::new(*b"AT"),
        b'Y' => LetterClass::new(*b"CT"),
        b'N' => Ok(LetterClass::any()),
        base => Ok(base.into()),
    };
    Pattern::from_classes(codes.iter().map(class).collect::<Result<Vec<_>>>()?)
}

fn random_bases(seed: u64, len: usize) -> Vec<u8> {
    let mut rng = StdRng::seed_from_u64(seed);
    (0..len).map(|_| b"ACGT"[rng.random_range(0..4)]).collect()
}

fn main() -> Result<()> {
    // The 16S primers 515F and 806R, the second as it reads on the forward strand.
    let mut forward = primer(b"GTGYCAGCMGCCGCGGTAA")?;
    let mut reverse = primer(b"ATTAGAWACCCBNGTAGTCC")?;
    forward.pin(forward.len() - 3..forward.len())?;
    reverse.pin(0..3)?;
    let reverse_len = reverse.len();

    // Three copies of the gene: intact, with a harmless variant, and with one at a 3' end.
    let mut genome = random_bases(1, 4_000_000);
    for (start, site) in [
        (200_000, b"GTGCCAGCAGCCGCGGTAA"),
        (1_300_000, b"GTGTCAGTCGCCGCGGTAA"),
        (3_100_000, b"GTGCCAGCAGCCGCGGTAC"),
    ] {
        genome[start..][..site.len()].copy_from_slice(site);
        genome[start + 272..][..reverse_len].copy_from_slice(b"ATTAGATACCCTGGTAGTCC");
    }

    let searcher = MultiSearcher::new([forward, reverse], 2)?;
    let mut last_forward = None;
    for site in searcher.find_iter(&genome) {
        match last_forward {
            _ if site.pattern == 0 => last_forward = Some(site),
            Some(first) if site.start - first.start < LONGEST_PRODUCT => println!(
                "product {}..{}, with {} + {} mismatches",
                first.start,
                site.start + reverse_len,
                first.distance,
                site.distance,
            ),
            _ => println!("reverse site at {} has no partner", site.start),
        }
    }
    Ok(())
}
