use nearmatch_tests::generate::{DNA, mutate, nearly_periodic, plant, random};
use nearmatch_tests::{oracle, rng, seeded, tally};
use proptest::prelude::*;
use rand::RngExt;

use super::*;
use crate::Error;

fn found<S: Symbol>(search: &ApproximatePeriodSearch<S>, text: &[S]) -> Vec<(usize, usize)> {
    let mut found = Vec::new();
    search.search(text, &mut found);
    found.iter().map(|hit| (hit.start, hit.distance)).collect()
}

fn alphabet(letters: u32) -> Vec<u32> {
    (0..letters).map(|letter| u32::MAX - letter).collect()
}

#[test]
fn matches_agree_with_the_oracle() {
    let ((), work) = tally::during(|| {
        proptest!(seeded(160), |(
            m in prop_oneof![1..12usize, 1..700usize],
            n in 0..2000usize,
            k in prop_oneof![4 => 0..8usize, 4 => 0..200usize, 1 => Just(usize::MAX)],
            letters in prop_oneof![1..5u32, 1..300u32],
            period in prop_oneof![1..6usize, 1..900usize],
            noise in 0..40usize,
            seed: u64,
        )| {
            let (rng, alphabet) = (&mut rng(seed), alphabet(letters));
            let unit = random(rng, &alphabet, period);
            let pattern = nearly_periodic(rng, &alphabet, &unit, m, noise / 4);
            let mut text = nearly_periodic(rng, &alphabet, &unit, n, noise);
            let scrambled = rng.random_range(0..=n);
            mutate(rng, &alphabet, &mut text[scrambled..n.min(scrambled + 5 * noise)], n);
            if m <= n {
                plant(rng, &alphabet, &pattern, &mut text, n - m, k);
            }
            let search = ApproximatePeriodSearch::new(&pattern, k);
            prop_assert_eq!(found(&search, &text), oracle::matches(&pattern, &text, k));
        });
    });
    work.assert_reached(&["verified candidates", "periodic block", "difference pairs"]);
}

/// Only the second half of the pattern has the letter that tells alignments apart.
#[test]
fn a_useless_projection_costs_only_time() {
    let mut text = vec![b'A'; 256];
    text.extend(random(&mut rng(1), b"AC", 4000));
    let pattern = &text[..2000];
    let mut search = ApproximatePeriodSearch::new(pattern, 5);
    let keeps_all = |projection: &Projection| {
        let mut alive = [true];
        projection.filter(b"A", b"C", 0, &mut alive);
        alive[0]
    };
    let rng = &mut rng(2);
    let mut draws = std::iter::repeat_with(|| Projection::random(rng));
    search.first_projection = draws.find(keeps_all).unwrap();

    let (hits, work) = tally::during(|| found(&search, &text));
    assert_eq!(hits, [(0, 0)]);
    work.assert_reached(&["period refused", "verified candidates"]);

    search.most_rounds = 1;
    let (hits, work) = tally::during(|| found(&search, &text));
    assert_eq!((hits, work["filter rounds"]), (vec![(0, 0)], 1));
    work.assert_reached(&["periodic block"]);
}

#[test]
fn matches_are_found_across_block_borders() {
    let rng = &mut rng(3);
    let pattern = nearly_periodic(rng, DNA, b"ACG", 60, 1);
    let text = nearly_periodic(rng, DNA, b"ACG", starts_per_block(60) + 500, 2000);
    let search = ApproximatePeriodSearch::new(&pattern, 3);
    assert_eq!(found(&search, &text), oracle::matches(&pattern, &text, 3));
}

/// The hardest alphabets have about k/√m letters, so that each is on the verge of being heavy.
#[test]
fn work_is_near_n_plus_nk_over_the_root_of_m() {
    let mut heavy_somewhere = false;
    for (m, k) in [
        (1usize << 12, 16),
        (1 << 12, 512),
        (1 << 15, 64),
        (1 << 15, 1024),
        (1 << 15, 4096),
    ] {
        for letters in [2, 2 + k / m.isqrt(), k] {
            let (rng, alphabet) = (&mut rng(4), alphabet(letters as u32));
            let pattern = nearly_periodic(rng, &alphabet, &alphabet[..2], m, k / 2);
            let text = nearly_periodic(rng, &alphabet, &alphabet[..2], 2 * m - 1, k);
            let search = ApproximatePeriodSearch::new(&pattern, k);
            let (hits, work) = tally::during(|| found(&search, &text));
            for start in (0..m).step_by(m / 16 + 1) {
                let distance = oracle::hamming(&pattern, &text[start..]);
                assert_eq!(
                    hits.binary_search(&(start, distance)).is_ok(),
                    distance <= k
                );
            }
            assert_eq!(
                (work["periodic block"], work["verified candidates"]),
                (1, 0)
            );
            heavy_somewhere |= work["convolved values"] > work["filter rounds"] * text.len();
            let total = work["difference pairs"] + 8 * work["convolved values"];
            assert!(
                total <= 24 * text.len() * (1 + k / m.isqrt()),
                "m = {m}, k = {k}: {work:?}"
            );
        }
    }
    assert!(heavy_somewhere);
}

/// The matching letters when the pattern's last letter lies at `end`, which may be negative.
fn matching(pattern: &[u32], text: &[u32], end: isize) -> i64 {
    let covered = &text[..(end + 1).max(0) as usize];
    let pairs = pattern.iter().rev().zip(covered.iter().rev());
    pairs.filter(|(p, t)| p == t).count() as i64
}

#[test]
fn second_differences_agree_with_their_definition() {
    let ((), work) = tally::during(|| {
        proptest!(seeded(60), |(
            (m, period) in (1..300usize).prop_flat_map(|m| (Just(m), prop_oneof![1..=m, 1..=m.min(3)])),
            extra in 0..900usize,
            noise in prop_oneof![0..3usize, 0..900usize],
            letters in 1..9u32,
            seed: u64,
        )| {
            let (rng, alphabet) = (&mut rng(seed), alphabet(letters));
            let unit = random(rng, &alphabet, period);
            let pattern = nearly_periodic(rng, &alphabet, &unit, m, noise);
            let text = nearly_periodic(rng, &alphabet, &unit, m + extra, noise);
            let expected = (0..text.len()).map(|end| {
                let back = |steps| matching(&pattern, &text, end as isize - steps * period as isize);
                (end, back(0) - 2 * back(1) + back(2))
            });
            let expected: Vec<_> = expected.filter(|&(_, value)| value != 0).collect();
            let [p, t] = [&pattern, &text].map(|s| PeriodDifferences::new(s, period).unwrap());
            prop_assert_eq!(p.correlate(&t).unwrap().entries, expected);
            prop_assert!(t.weight() <= 2 * (oracle::hamming(&text, &text[period..]) + period));

            let mut changed = text.clone();
            mutate(rng, &alphabet, &mut changed, 20);
            let positions = oracle::mismatches(&text, &changed).into_iter();
            let mut sum = t.of_substitutions(positions.map(|i| (i, text[i], changed[i]))).unwrap();
            sum.add(&t).unwrap();
            prop_assert_eq!(sum, PeriodDifferences::new(&changed, period).unwrap());
        });
    });
    work.assert_reached(&["convolved values", "difference pairs"]);
}

#[test]
fn differences_refuse_what_does_not_fit() {
    let invalid = |result: crate::Result<()>| matches!(result, Err(Error::InvalidParameter { .. }));
    for period in [0, 4, usize::MAX] {
        assert!(invalid(PeriodDifferences::new(b"abc", period).map(drop)));
    }
    let new = |string: &[u8], period| PeriodDifferences::new(string, period).unwrap();
    let mut differences = new(b"abc", 1);
    assert!(invalid(differences.correlate(&new(b"abc", 2)).map(drop)));
    assert!(invalid(differences.add(&new(b"abc", 2))));
    assert!(invalid(differences.add(&new(b"abcd", 1))));
    let outside = differences.of_substitutions([(3, 0u8, 1)]);
    assert!(matches!(
        outside,
        Err(Error::OutOfRange {
            value: 3,
            limit: 3,
            ..
        })
    ));
    assert_eq!(differences, new(b"abc", 1));
}
