//! The approximate structures against their promises.

use nearmatch_tests::generate::{DNA, mutate, random};
use nearmatch_tests::scores::{Operation, operations};
use nearmatch_tests::{oracle, rng, seeded, tally};
use proptest::prelude::*;
use rand::RngExt;

use super::shape::Shape;
use super::sketcher::Sketcher;
use super::*;
use crate::{ScoreEngine, ScoreOptions, Symbol};

/// Returns how many estimates were below the distance.
fn check_karloff<S: Symbol>(seed: u64, m: usize, epsilon: f64) -> usize {
    let rng = &mut rng(seed);
    let alphabet: Vec<S> = (0..5).map(|_| S::truncate(rng.random())).collect();
    let stream = operations(rng, &alphabet, (m, 2 * m), (1, 2), 60);
    let mut inexact = 0;
    for &engine in ScoreEngine::ALL {
        let (pattern, text) = (random(rng, &alphabet, m), random(rng, &alphabet, 2 * m));
        let options = ScoreOptions::default().engine(engine).rebuild_interval(25);
        let mut hamming =
            ApproximateHamming::with_options(&pattern, &text, epsilon, options).unwrap();
        for &operation in &stream {
            match operation {
                Operation::SetPattern(j, symbol) => hamming.set_pattern(j, symbol).unwrap(),
                Operation::SetText(i, symbol) => hamming.set_text(i, symbol).unwrap(),
                Operation::Query(start) => {
                    let distance =
                        oracle::hamming(hamming.pattern(), &hamming.text()[start..]) as f64;
                    let estimate = hamming.estimate(start).unwrap();
                    assert!(estimate <= distance && distance <= (1.0 + epsilon) * estimate + 1e-9);
                    inexact += usize::from(estimate < distance);
                }
            }
        }
    }
    inexact
}

#[test]
fn karloff_is_always_within_its_factor() {
    for (seed, m) in [(1, 1), (2, 7), (3, 90)] {
        let inexact = check_karloff::<u8>(seed, m, 0.2)
            + check_karloff::<u16>(seed, m, 0.5)
            + check_karloff::<u32>(seed, m, 1.0);
        assert!(inexact > 0, "the mappings were never used");
    }
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn sketches_by_transform_equal_those_by_updates(seed: u64, len in 150..400_usize, last in 1..9_u32) {
        let sketcher = Sketcher::new(Shape::new(last as usize, 0.4, 0.3).unwrap(), seed).unwrap();
        let letters = random(&mut rng(seed), &Vec::from_iter(0..=last), 2 * len);
        let (all, tally) = tally::during(|| sketcher.windows(&letters, len, 1).unwrap());
        tally.assert_reached(&["sketch by transform"]);
        let (halves, tally) = tally::during(|| sketcher.windows(&letters, len, len).unwrap());
        tally.assert_reached(&["sketch by entries"]);
        prop_assert_eq!(halves.get(1), all.get(len));
        for start in [0, 1, len / 2, len] {
            let mut sketch = vec![0; sketcher.rows()];
            for (position, &letter) in letters[start..][..len].iter().enumerate() {
                sketcher.substitute(&mut sketch, position, 0, letter);
            }
            prop_assert_eq!(sketch, all.get(start));
        }
    }
}

/// For each variant and each of the distances 0, 1, √m and m, the share of seeds that miss.
fn failure_rates(
    alphabet: &[u16],
    m: usize,
    (epsilon, failure): (f64, f64),
    seeds: u64,
) -> [[f64; 4]; 2] {
    let mut rates = [[0.0; 4]; 2];
    for seed in 0..seeds {
        let rng = &mut rng(seed);
        let (text, start) = (random(rng, alphabet, m + 40), rng.random_range(0..=40));
        let window = &text[start..][..m];
        let mut fixed_text =
            ApproximateHammingFixedText::new(window, &text, epsilon, failure, seed).unwrap();
        let mut fixed_pattern =
            ApproximateHammingFixedPattern::new(window, &text, epsilon, failure, seed).unwrap();
        // Going down to 0 also shows that updates undo each other.
        for (index, distance) in [0, 1, m.isqrt(), m].into_iter().enumerate().rev() {
            let mut changed = window.to_vec();
            mutate(rng, alphabet, &mut changed, distance);
            for (j, &symbol) in changed.iter().enumerate() {
                if fixed_text.pattern()[j] != symbol {
                    fixed_text.set_pattern(j, symbol).unwrap();
                    fixed_pattern.set_text(start + j, symbol).unwrap();
                }
            }
            let (estimates, tally) =
                tally::during(|| [fixed_text.estimate(start), fixed_pattern.estimate(start)]);
            assert!(
                tally["sketch work"] > tally::during(|| fixed_text.estimate(0)).1["sketch work"]
            );
            for (rates, estimate) in rates.iter_mut().zip(estimates) {
                let missed =
                    (estimate.unwrap() - distance as f64).abs() > epsilon * distance as f64;
                rates[index] += f64::from(u8::from(missed)) / seeds as f64;
            }
        }
    }
    rates
}

#[test]
fn sketches_fail_no_more_often_than_promised() {
    let large: Vec<u16> = (0..2000).collect();
    let cases: [(&[u16], _, _, _); 3] = [
        (&[0, 1], 256, (0.5, 0.25), 100),
        (&[0, 1, 2, 3], 512, (0.7, 0.03), 40),
        (&large, 512, (0.9, 0.2), 30),
    ];
    for (alphabet, m, promise, seeds) in cases {
        for rates in failure_rates(alphabet, m, promise, seeds) {
            assert_eq!(rates[0], 0.0, "a distance of 0 is certain");
            assert!(
                rates.iter().all(|&rate| rate <= promise.1),
                "{rates:?} for {promise:?}"
            );
        }
    }
}

#[test]
fn every_window_is_cut_into_the_right_pieces() {
    let rng = &mut rng(1);
    for m in [1, 3, 4, 7, 8, 9, 31, 32, 33, 100] {
        let (pattern, text) = (random(rng, DNA, m), random(rng, DNA, 3 * m + 5));
        let mut hamming =
            ApproximateHammingFixedPattern::new(&pattern, &text, 1.0, 0.6, 7).unwrap();
        for start in 0..hamming.alignments() {
            for (j, &symbol) in pattern.iter().enumerate() {
                hamming.set_text(start + j, symbol).unwrap();
            }
            assert_eq!(hamming.estimate(start), Ok(0.0));
            // A lone mismatch collides with nothing, so a small alphabet gives it exactly.
            hamming
                .set_text(start + rng.random_range(0..m), b'N')
                .unwrap();
            assert!((hamming.estimate(start).unwrap() - 1.0).abs() < 1e-9);
        }
    }
}

#[test]
fn sketch_operations_are_independent_of_or_logarithmic_in_the_length() {
    let [short, long] = [1 << 8, 1 << 12].map(|m| {
        let text = random(&mut rng(1), DNA, 2 * m);
        let mut fixed_text =
            ApproximateHammingFixedText::new(&text[..m], &text, 0.8, 0.3, 1).unwrap();
        let mut fixed_pattern =
            ApproximateHammingFixedPattern::new(&text[..m], &text, 0.8, 0.3, 1).unwrap();
        let tallies = [
            tally::during(|| (fixed_text.set_pattern(1, 0), fixed_text.estimate(1))).1,
            tally::during(|| (fixed_pattern.set_text(1, 0), fixed_pattern.estimate(1))).1,
        ];
        tallies.map(|tally| tally["sketch work"])
    });
    assert!(short[0] > 0 && short[0] == long[0]);
    assert!(
        short[1] < long[1] && long[1] < 3 * short[1],
        "{short:?} {long:?}"
    );
}

#[test]
fn oversized_sketches_are_refused_with_their_size() {
    let text = random(&mut rng(1), DNA, 2000);
    let build = |limit| {
        let options = SketchOptions::default().memory_limit(limit);
        let fixed_text =
            ApproximateHammingFixedText::with_options(&text[..1000], &text, 0.5, 0.2, 1, options);
        let fixed_pattern = ApproximateHammingFixedPattern::with_options(
            &text[..1000],
            &text,
            0.5,
            0.2,
            1,
            options,
        );
        [
            fixed_text.map(|h| h.memory_bytes()),
            fixed_pattern.map(|h| h.memory_bytes()),
        ]
    };
    for (variant, refusal) in build(1000).into_iter().enumerate() {
        let Err(Error::LimitExceeded {
            needed,
            limit: 1000,
            ..
        }) = refusal
        else {
            panic!("{refusal:?}");
        };
        let used = build(needed as usize)[variant].clone().unwrap();
        assert!(
            used.abs_diff(needed as usize) < used / 50,
            "{used} against {needed}"
        );
    }
    let hurried = SketchOptions::default().work_limit(10);
    let refusal =
        ApproximateHammingFixedText::with_options(&text[..9], &text, 0.5, 0.2, 1, hurried);
    assert!(matches!(
        refusal,
        Err(Error::LimitExceeded { limit: 10, .. })
    ));
}

#[test]
fn extreme_parameters_give_an_answer_or_an_error() {
    let invalid = |result: Result<()>| matches!(result, Err(Error::InvalidParameter { .. }));
    let too_large = |result: Result<()>| matches!(result, Err(Error::LimitExceeded { .. }));
    let (pattern, text) = ([1_u32, 2], [1, 2, u32::MAX]);
    let sketches = |epsilon, failure| {
        [
            ApproximateHammingFixedText::new(&pattern, &text, epsilon, failure, 0).map(drop),
            ApproximateHammingFixedPattern::new(&pattern, &text, epsilon, failure, 0).map(drop),
        ]
    };
    for bad in [f64::NAN, 0.0, -1.0, f64::INFINITY] {
        assert!(invalid(
            ApproximateHamming::new(&pattern, &text, bad).map(drop)
        ));
        assert!(
            sketches(bad, 0.1)
                .into_iter()
                .chain(sketches(0.1, bad))
                .all(invalid)
        );
    }
    assert!(sketches(0.1, 1.0).into_iter().all(invalid));
    assert_eq!(sketches(f64::MAX, f64::MIN_POSITIVE), [Ok(()), Ok(())]);
    for tiny in [1e-6, 5e-324] {
        assert!(sketches(tiny, 0.1).into_iter().all(too_large));
        assert!(too_large(
            ApproximateHamming::with_engine(&pattern, &text, tiny, ScoreEngine::Amortized)
                .map(drop)
        ));
        assert_eq!(
            ApproximateHamming::new(&pattern, &text, tiny)
                .unwrap()
                .estimate(1),
            Ok(2.0)
        );
    }
    let coarse =
        ApproximateHamming::with_engine(&pattern, &text, f64::MAX, ScoreEngine::Amortized).unwrap();
    assert!(coarse.estimate(1).unwrap() > 0.0);

    let mut fixed_text = ApproximateHammingFixedText::new(&text, &[], 0.5, 0.5, 0).unwrap();
    let mut fixed_pattern =
        ApproximateHammingFixedPattern::new(&[0; 99], &text, 0.9, 0.9, 0).unwrap();
    assert_eq!(
        (fixed_text.set_pattern(2, 0), fixed_pattern.set_text(2, 0)),
        (Ok(()), Ok(()))
    );
    assert!(
        fixed_text.set_pattern(3, 0).is_err() && fixed_pattern.set_text(usize::MAX, 0).is_err()
    );
    assert!(fixed_text.estimate(0).is_err() && fixed_pattern.estimate(0).is_err());
    assert_eq!(
        ApproximateHammingFixedText::new(&[], &text, 0.5, 0.5, 0).err(),
        Some(Error::EmptyPattern)
    );
}
