//! Wrong answers, counted over many seeds at a failure probability large enough to see them.

use nearmatch_tests::generate::{self, DNA};
use nearmatch_tests::hard_distributions::{Case, Instance, Spread};
use nearmatch_tests::{oracle, rng};

use super::{SAMPLING, options, tester};
use crate::TesterEngine;

const FAILURE: f64 = 0.3;
const SEEDS: u64 = 150;

/// Counts the seeds for which `is_wrong`, and checks that they are within the promise.
#[track_caller]
fn wrong_answers(engine: TesterEngine, is_wrong: impl Fn(u64) -> bool) -> usize {
    let wrong = (0..SEEDS).filter(|&seed| is_wrong(seed)).count();
    assert!(wrong as f64 <= FAILURE * SEEDS as f64, "{engine}: {wrong}");
    wrong
}

fn false_accepts(engine: TesterEngine, pattern: &[u32], text: &[u32], k: usize) -> usize {
    let options = options(engine).failure_probability(FAILURE);
    wrong_answers(engine, |seed| {
        let outcome = tester(k, seed, options).test(pattern, text);
        outcome.unwrap().witness.is_some()
    })
}

#[test]
fn barely_far_inputs_are_rarely_accepted() {
    let (m, k) = (2_500, 49);
    for engine in SAMPLING {
        let mut wrong = 0;
        for spread in Spread::ALL {
            // Every alignment has `k + 1` mismatches.
            let pattern: Vec<u32> = (0..m).map(|j| spread.holds(m, k + 1, j).into()).collect();
            for alignments in [1, 60] {
                wrong += false_accepts(engine, &pattern, &vec![0; m + alignments - 1], k);
            }
            // One has, and the others have far more.
            let (_, text) = Instance::uniform(m, m + 200, 2, Case::No, 1).strings();
            let copy: Vec<u32> = pattern
                .iter()
                .zip(&text[77..])
                .map(|(a, b)| a ^ b)
                .collect();
            wrong += false_accepts(engine, &copy, &text, k);
        }
        assert!(wrong > 0, "{engine} was never seen to fail");
    }
}

#[test]
fn the_hard_distributions_are_rarely_accepted() {
    let (m, k) = (1_000, 40);
    for instance in [
        Instance::sparse(m, 2 * m, k, Case::No, 1),
        Instance::hidden_block(m, m + 100, k, Case::No, 2),
        Instance::large_alphabet(m, 2 * m, Case::No, 3),
    ] {
        // The largest threshold for which the instance is far.
        let (pattern, text) = instance.strings();
        let nearest = oracle::distances(&pattern, &text)
            .into_iter()
            .min()
            .unwrap();
        assert!(nearest > k);
        for engine in SAMPLING {
            false_accepts(engine, &pattern, &text, nearest - 1);
        }
    }
}

#[test]
fn tolerant_testers_rarely_err_on_either_side() {
    let (m, k, tolerance) = (2_500, 249, 25);
    let text = generate::random(&mut rng(4), DNA, m + 1_500);
    let changed = |spread: Spread, count: usize| -> Vec<u8> {
        let change = |j: usize| text[333 + j] ^ u8::from(spread.holds(m, count, j));
        (0..m).map(change).collect()
    };
    for engine in SAMPLING
        .into_iter()
        .filter(|&it| it != TesterEngine::Adaptive)
    {
        let options = options(engine).failure_probability(FAILURE);
        let tester = |seed| tester(k, seed, options.tolerance(tolerance));
        for spread in [Spread::Burst, Spread::Stride] {
            let (near, far) = (changed(spread, tolerance), changed(spread, k + 1));
            let witness = |seed, pattern| tester(seed).test(pattern, &text).unwrap().witness;
            wrong_answers(engine, |seed| witness(seed, &near) != Some(333));
            wrong_answers(engine, |seed| witness(seed, &far).is_some());
        }
        let near = changed(Spread::Stride, tolerance);
        wrong_answers(engine, |seed| {
            tester(seed).report(&near, &text).unwrap().starts != [333]
        });
    }
}
