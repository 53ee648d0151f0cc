use nearmatch_tests::generate::{self, DNA};
use nearmatch_tests::{oracle, rng, seeded, tally};
use proptest::prelude::*;
use proptest::test_runner::TestRunner;
use rand::RngExt;

use super::single::cover_lone_mismatches;
use super::{CoverOptions, MismatchCover, cover_isolated_mismatches};
use crate::Error;

/// Copies of one unit with a few changes, which has many pairs of nearly equal windows.
fn repetitive(seed: u64, period: usize, len: usize, noise: usize) -> Vec<u8> {
    let rng = &mut rng(seed);
    let unit = generate::random(rng, DNA, period);
    generate::nearly_periodic(rng, DNA, &unit, len, noise)
}

/// Theorem 4.1 by its definition.
#[track_caller]
fn assert_covers(cover: &MismatchCover, pattern: &[u8], text: &[u8], k: usize) {
    for (start, window) in text.windows(pattern.len()).enumerate() {
        let mismatches = oracle::mismatches(pattern, window);
        let covered = mismatches.iter().filter(|&&j| {
            cover.pattern_positions().binary_search(&j).is_ok()
                || cover.text_positions().binary_search(&(start + j)).is_ok()
        });
        let needed = k.min(mismatches.len());
        assert_eq!(covered.take(needed).count(), needed, "alignment {start}");
    }
}

#[test]
fn lone_mismatches_are_covered() {
    let cases = (1..70usize, 1..40usize, 0..8usize, any::<u64>());
    let run = |(window, period, noise, seed)| {
        let string = repetitive(seed, period, 160, noise);
        let marked = cover_lone_mismatches(&string, window, seed).unwrap();
        for (i, left) in string.windows(window).enumerate() {
            for (j, right) in string.windows(window).enumerate().take(i) {
                let mut mismatches = (0..window).filter(|&at| left[at] != right[at]);
                if let (Some(at), None) = (mismatches.next(), mismatches.next()) {
                    tally::add("lone mismatches", 1);
                    prop_assert!(marked[i + at] || marked[j + at], "{i} {j} {at}");
                }
            }
        }
        Ok(())
    };
    let (result, tally) = tally::during(|| TestRunner::new(seeded(200)).run(&cases, run));
    result.unwrap();
    tally.assert_reached(&["lone mismatches", "runs", "light edges"]);
}

#[test]
fn few_positions_cover_lone_mismatches() {
    let (len, window) = (30_000, 3_000);
    for period in [1, 50, 700, len] {
        let marked = cover_lone_mismatches(&repetitive(1, period, len, 20), window, 1).unwrap();
        let pieces = (len / window) as f64;
        let size = marked.iter().filter(|&&marked| marked).count() as f64;
        assert!(
            size <= 40.0 * pieces * (2.0 * pieces).log2(),
            "{period}: {size}"
        );
    }
}

#[test]
fn mismatches_alone_in_their_residue_class_are_covered() {
    let (m, prime, mut checked) = (600, 5, 0);
    for period in [1, 3, 97] {
        let string = repetitive(2, period, 1_000, 6);
        let mut set = cover_isolated_mismatches(&string, m, prime, 3).unwrap();
        set.sort_unstable();
        assert!(set.len() < string.len() * 9 / 10);
        for shift in (period..=string.len() - m).step_by(period) {
            let mismatches = oracle::mismatches(&string[..m], &string[shift..]);
            for &j in &mismatches {
                if mismatches
                    .iter()
                    .all(|&other| other == j || other % prime != j % prime)
                {
                    checked += 1;
                    assert!(
                        set.binary_search(&j)
                            .or(set.binary_search(&(j + shift)))
                            .is_ok()
                    );
                }
            }
        }
    }
    assert!(checked > 100);
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn every_alignment_has_its_mismatches_covered(
        m in 1..300usize,
        extra in 0..300usize,
        k in 0..12usize,
        period in prop_oneof![1..4usize, 4..600usize],
        noise in 0..10usize,
        seed: u64,
    ) {
        let text = repetitive(seed, period, m + extra, noise);
        let rng = &mut rng(!seed);
        let mut pattern = text[rng.random_range(0..=extra)..][..m].to_vec();
        generate::mutate(rng, DNA, &mut pattern, noise / 2);
        assert_covers(&MismatchCover::new(&pattern, &text, k, seed).unwrap(), &pattern, &text, k);
    }
}

#[test]
fn the_cover_does_not_grow_with_the_strings() {
    let k = 2;
    for period in [1, 7, 300, 100_000] {
        let [small, large] = [20_000, 80_000].map(|m| {
            let text = repetitive(3, period, m + 100, 3);
            let mut pattern = text[42..][..m].to_vec();
            generate::mutate(&mut rng(4), DNA, &mut pattern, k);
            let cover = MismatchCover::new(&pattern, &text, k, 5).unwrap();
            if m == 20_000 {
                assert_covers(&cover, &pattern, &text, k);
            }
            cover.len()
        });
        assert!(small.max(large) < 4_000, "{period}: {small}, {large}");
    }
}

#[test]
fn extremes() {
    let text = b"GATTACA";
    assert_eq!(
        MismatchCover::new(b"", text, 1, 0),
        Err(Error::EmptyPattern)
    );
    assert!(MismatchCover::new(text, b"GA", 1, 0).unwrap().is_empty());
    let cover = MismatchCover::new(b"TTC", text, usize::MAX, 0).unwrap();
    assert_covers(&cover, b"TTC", text, usize::MAX);
    let default = CoverOptions::default();
    for options in [default.work_limit(15), default.memory_limit(15)] {
        let refused = MismatchCover::with_options(b"TTC", text, 1, 0, options);
        assert!(matches!(
            refused,
            Err(Error::LimitExceeded { limit: 15, .. })
        ));
    }
}
