use nearmatch_primitives::{CorrelationSide, CorrelationTerm};
use nearmatch_tests::generate::{DNA, nearly_periodic, plant, random};
use nearmatch_tests::{oracle, rng, seeded, tally};
use proptest::prelude::*;
use rand::{Rng, RngExt};

use super::*;
use crate::LetterClass;

fn search<S: Symbol>(pattern: &Pattern<S>, text: &[S], k: usize) -> Vec<(usize, usize)> {
    let mut found = Vec::new();
    ConvolutionSearch::new(pattern, k).search(text, &mut found);
    found.iter().map(|hit| (hit.start, hit.distance)).collect()
}

/// Half of the letters are 0 or `u32::MAX`, and the others are spread over `rare` values.
fn skewed(rng: &mut impl Rng, rare: u32, len: usize) -> Vec<u32> {
    let letter = |_| match rng.random_range(0..4) {
        0 => 0,
        1 => u32::MAX,
        _ => rng.random_range(0..rare) * 7,
    };
    (0..len).map(letter).collect()
}

fn agrees_in_every_way<S: Symbol>(pattern: &[u32], text: &[u32], k: usize) {
    let narrow = |string: &[u32]| -> Vec<S> { string.iter().map(|&s| S::truncate(s)).collect() };
    let (pattern, text) = (narrow(pattern), narrow(text));
    let expected = oracle::distances(&pattern, &text);
    assert_eq!(hamming_distances(&pattern, &text).as_ref(), Ok(&expected));
    let within = expected.into_iter().enumerate().filter(|&(_, d)| d <= k);
    assert!(within.eq(search(&Pattern::new(&pattern).unwrap(), &text, k)));
}

#[test]
fn distances_agree_with_the_oracle() {
    let ((), work) = tally::during(|| {
        proptest!(seeded(40), |(m in 1..600usize, n in 0..1500usize, rare in 1..500u32, seed: u64)| {
            let rng = &mut rng(seed);
            let (pattern, text) = (skewed(rng, rare, m), skewed(rng, rare, n));
            agrees_in_every_way::<u8>(&pattern, &text, usize::MAX);
            agrees_in_every_way::<u16>(&pattern, &text, m * 7 / 8);
            agrees_in_every_way::<u32>(&pattern, &text, m);
        });
    });
    work.assert_reached(&[
        "convolved values",
        "counted pairs",
        "later parts",
        "vector counting",
    ]);
}

#[test]
fn classes_agree_with_the_oracle() {
    let ((), work) = tally::during(|| {
        proptest!(seeded(24), |(m in 1..300usize, n in 0..900usize, seed: u64)| {
            let rng = &mut rng(seed);
            let shared = LetterClass::new([0, 7, 700]).unwrap();
            let classes: Vec<_> = (0..m).map(|_| match rng.random_range(0..8) {
                0 => LetterClass::any(),
                1 => shared.clone(),
                size => LetterClass::new(skewed(rng, 120, size / 2)).unwrap(),
            }).collect();
            let (text, k) = (skewed(rng, 150, n), m * 2 / 3);
            let expected = oracle::class_matches(m, |j, &s| classes[j].contains(s), &text, k);
            prop_assert_eq!(search(&Pattern::from_classes(classes).unwrap(), &text, k), expected);
        });
    });
    work.assert_reached(&["convolved values", "counted pairs"]);
}

#[test]
fn counters_do_not_overflow() {
    for m in [255, 256, 257, 511, 65_536] {
        let text = vec![0u8; m + 129];
        assert_eq!(counting::distances(&text[..m], &text), [0; 130]);
        assert_eq!(counting::distances(&vec![1; m], &text), [m; 130]);
    }
    let text = vec![u16::MAX; 65_537 + 127];
    assert_eq!(counting::distances(&text[..65_537], &text), [0; 128]);
}

#[test]
fn an_empty_pattern_is_refused() {
    assert_eq!(hamming_distances(b"", b"A"), Err(Error::EmptyPattern));
}

#[test]
fn matches_are_found_across_block_borders() {
    let rng = &mut rng(1);
    let pattern = random(rng, DNA, 40);
    let border = starts_per_block(40);
    let mut text = nearly_periodic(rng, DNA, b"ACG", 2 * border + 40, 100);
    for start in [0, border - 1, 2 * border] {
        plant(rng, DNA, &pattern, &mut text, start, 3);
    }
    let found = search(&Pattern::new(&pattern).unwrap(), &text, 3);
    assert_eq!(found, [(0, 3), (border - 1, 3), (2 * border, 3)]);
}

#[test]
fn many_heavy_letters_are_summed_in_groups() {
    let (terms, mut total) = ([CorrelationTerm::new(150, 1); 150], 0);
    let mut read = |side, term, _, values: &mut [i64]| {
        let is_pattern = side == CorrelationSide::Pattern;
        values.fill(if is_pattern { term as i64 } else { 1 });
    };
    sum_correlations((2, 2), &terms, &mut read, &mut |_, sums| total += sums[0]).unwrap();
    assert_eq!(total, 149 * 150);
}

/// On any alphabet the work for each letter stays within a constant times √m.
#[test]
fn work_grows_with_the_square_root_of_the_pattern() {
    for m in [1usize << 10, 1 << 14] {
        for letters in [4, m.isqrt() / 8, m.isqrt() / 4, m.isqrt(), m] {
            let alphabet: Vec<u32> = (0..letters as u32).collect();
            let text = random(&mut rng(2), &alphabet, 2 * m);
            let (distances, work) = tally::during(|| hamming_distances(&text[..m], &text).unwrap());
            for start in (0..=m).step_by(m / 8) {
                assert_eq!(
                    distances[start],
                    oracle::hamming(&text[..m], &text[start..])
                );
            }
            assert!(m < 1 << 14 || work["vector counting"] == 0);
            let total = work["counted pairs"] + 8 * work["convolved values"];
            assert!(total <= 4 * text.len() * m.isqrt(), "{work:?}");
        }
    }
}
