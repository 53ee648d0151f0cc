use std::collections::BTreeSet;

use nearmatch_tests::languages::{assert_factors, has_disjoint_factors};
use nearmatch_tests::{generate, rng, seeded, tally};
use proptest::prelude::*;
use rand::RngExt;

use super::*;

fn every_engine<S: Symbol>(word: &[S], k: usize) -> Vec<DisjointFactors<S>> {
    let engines = DisjointFactorsEngine::ALL.iter();
    engines
        .filter(|&&engine| engine != DisjointFactorsEngine::Binary || k == 2)
        .map(|&engine| {
            let built = DisjointFactors::with_engine(word, k, engine).unwrap();
            assert_eq!(
                built.engine() == engine,
                engine != DisjointFactorsEngine::Auto
            );
            built
        })
        .collect()
}

/// Checks the structures and the static function, and returns the answer.
fn check(structures: &mut [DisjointFactors<u8>], word: &[u8], k: usize) -> bool {
    let expected = has_disjoint_factors(word, k);
    let mut answers = vec![disjoint_factors(word, k).unwrap()];
    for structure in structures {
        assert_eq!(
            structure.is_solvable(),
            expected,
            "{} on {word:?}",
            structure.engine()
        );
        answers.push(structure.factors());
    }
    for answer in answers {
        assert_eq!(answer.is_some(), expected, "{word:?}");
        answer.inspect(|factors| assert_factors(word, k, factors));
    }
    expected
}

#[test]
fn all_short_words_agree_with_the_definition() {
    for (k, longest) in [(0, 0), (1, 3), (2, 9), (3, 8)] {
        for word in (0..=longest).flat_map(|len| generate::all_strings(&[0, 1, 2][..k], len)) {
            check(&mut every_engine(&word, k), &word, k);
        }
    }
}

#[test]
fn every_engine_follows_updates_that_cross_between_yes_and_no() {
    let ((), tally) = tally::during(|| {
        proptest!(seeded(60), |(seed: u64, k in 1..=6usize, spread in prop_oneof![Just(1usize), 1..40usize])| {
                   let mut rng = rng(seed);
                   let mut word = vec![0u8; 4 * k * spread];
                   let mut structures = every_engine(&word, k);
                   for step in 0..150 {
                       let position = rng.random_range(0..4 * k) * spread;
                       word[position] = rng.random_range(0..k as u8);
                       for structure in &mut structures {
                           structure.set(position, word[position])?;
                       }
                       // Some updates come many in a row, with no query between them.
        if !(50..90).contains(&step) && rng.random_bool(0.9) {
                           tally::add(if check(&mut structures, &word, k) { "yes" } else { "no" }, 1);
                       }
                   }
               });
    });
    assert!(tally["yes"] > 1000 && tally["no"] > 1000, "{tally:?}");
    tally.assert_reached(&[
        "factors refuted by a count",
        "factors repaired",
        "factors by greed",
        "factors by subsets",
    ]);
}

#[test]
fn a_failure_of_greed_is_not_taken_for_no() {
    let mut word = DisjointFactors::new(&[1u8, 0, 0, 1, 0, 0, 2, 2], 3).unwrap();
    let (factors, work) = tally::during(|| word.factors());
    assert_eq!(factors, Some(vec![4..6, 0..4, 6..8]));
    assert_eq!(work["factors by subsets"], 1);
}

#[test]
fn work_does_not_grow_with_the_word() {
    let k = 8;
    for n in [1000, 100_000] {
        let mut word = generate::random(&mut rng(5), &[0u8, 1, 2, 3, 4, 5, 6], n);
        word.extend([7, 7]);
        let (_, work) = tally::during(|| disjoint_factors(&word, k));
        assert!((1 << k..=k << k).contains(&work["subset extended"]));
        for mut structure in every_engine(&word, k) {
            let greedy = structure.engine() == DisjointFactorsEngine::GreedyFirst;
            let (solvable, work) = tally::during(|| structure.is_solvable());
            assert!(solvable && work["factor looked up"] <= if greedy { k * k } else { k << k });
            assert_eq!(
                tally::during(|| structure.factors()).1["factor looked up"],
                0
            );
            structure.set(n / 2, (word[n / 2] + 1) % 7).unwrap();
            let (_, work) = tally::during(|| structure.is_solvable());
            assert_eq!(work["factor looked up"] == 0, greedy);
        }
    }
}

#[test]
fn two_letters_are_followed_across_blocks() {
    let mut rng = rng(6);
    for common in [0u8, 1] {
        let mut word = vec![common; 300];
        let mut structures = every_engine(&word, 2);
        for _ in 0..1500 {
            let position = [0, 1, 2, 63, 64, 130, 200, 297, 298, 299][rng.random_range(0..10)];
            word[position] = common ^ u8::from(rng.random_bool(0.25));
            structures
                .iter_mut()
                .for_each(|each| each.set(position, word[position]).unwrap());
            check(&mut structures, &word, 2);
        }
    }
}

/// Lemma 6.2: the word `1 α₁ … αₙ 0 # 0 0` answers whether a set has an element up to a threshold.
#[test]
fn prefix_u1_reduces_to_disjoint_factors() {
    const HASH: u8 = 2;
    let (n, mut rng) = (200, rng(7));
    let word = [&[1][..], &vec![0; n], &[0, HASH, 0, 0]].concat();
    for mut structure in every_engine(&word, 3) {
        let (mut set, mut positives) = (BTreeSet::new(), 0);
        for _ in 0..1000 {
            if set.len() < 3 {
                let element = rng.random_range(1..=n);
                set.insert(element);
                structure.set(element, 1).unwrap();
            } else {
                let element = *set.iter().nth(rng.random_range(0..3)).unwrap();
                set.remove(&element);
                structure.set(element, 0).unwrap();
            }
            let threshold = rng.random_range(1..=n);
            let covered = structure.word()[threshold + 1];
            structure.set(threshold + 1, HASH).unwrap();
            assert_eq!(
                structure.is_solvable(),
                set.range(..=threshold).next().is_some()
            );
            positives += usize::from(structure.is_solvable());
            structure.set(threshold + 1, covered).unwrap();
        }
        assert!((100..900).contains(&positives));
    }
}

#[test]
fn bad_arguments_are_refused_and_change_nothing() {
    for k in [25, 64, 200, usize::MAX] {
        assert!(matches!(
            DisjointFactors::new(&[0u8], k),
            Err(Error::LimitExceeded { .. })
        ));
        assert!(matches!(
            disjoint_factors(&[0u8], k),
            Err(Error::LimitExceeded { .. })
        ));
    }
    let roomy = DisjointFactorsOptions::default().memory_limit(usize::MAX);
    assert!(
        !DisjointFactors::with_options(&[0u8], 25, roomy)
            .unwrap()
            .is_solvable()
    );
    assert!(DisjointFactors::with_options(&[0u8], 33, roomy).is_err());
    assert!(DisjointFactors::new(&[0u8], 0).is_err());
    assert!(disjoint_factors(&[0, u32::MAX], 2).is_err());
    let forced = DisjointFactors::with_engine(&[0u8], 3, DisjointFactorsEngine::Binary);
    assert!(matches!(forced, Err(Error::Unsupported { .. })));
    for mut structure in every_engine(&[0u16, 0, 1, 1], 2) {
        let refusal = Error::OutOfRange {
            what: "letter",
            value: 2,
            limit: 2,
        };
        assert_eq!(structure.set(0, 2), Err(refusal));
        assert!(structure.set(4, 0).is_err() && structure.set(usize::MAX, 0).is_err());
        assert_eq!(structure.factors(), Some(vec![0..2, 2..4]));
    }
}
