//! Answers against the oracle, at the default failure probability.

use nearmatch_tests::generate::{self, DNA};
use nearmatch_tests::hard_distributions::{Case, Instance, Spread};
use nearmatch_tests::{oracle, rng, seeded, tally};
use proptest::prelude::*;
use proptest::test_runner::TestRunner;
use rand::RngExt;

use super::{SAMPLING, options, tester};
use crate::{Constants, FnSource, Tester, TesterEngine, TesterOptions};

/// Checks both kinds of answer against the distance of every alignment.
#[track_caller]
fn check(pattern: &[u8], text: &[u8], distances: &[usize], k: usize, options: TesterOptions) {
    let tester = tester(k, (pattern.len() ^ text.len() << 8) as u64, options);
    let is_near = |&start: &usize| distances[start] <= options.tolerance;
    let near: Vec<usize> = (0..distances.len()).filter(is_near).collect();
    let outcome = tester.test(pattern, text).unwrap();
    match outcome.witness {
        Some(start) => assert!(distances[start] <= k, "{tester:?} gave the far {start}"),
        None => assert!(near.is_empty(), "{tester:?} missed {near:?}"),
    }
    assert_ne!(outcome.engine, TesterEngine::Auto);
    assert!([TesterEngine::Auto, outcome.engine].contains(&options.engine));
    if options.engine != TesterEngine::Adaptive {
        let starts = tester.report(pattern, text).unwrap().starts;
        assert!(starts.is_sorted_by(|a, b| a < b));
        assert!(starts.iter().all(|&start| distances[start] <= k));
        let missed = near.iter().find(|near| starts.binary_search(near).is_err());
        assert_eq!(missed, None, "{tester:?}");
    }
}

fn check_engines(pattern: &[u8], text: &[u8], k: usize, tolerance: usize) {
    let distances = oracle::distances(pattern, text);
    for &engine in TesterEngine::ALL {
        check(pattern, text, &distances, k, options(engine));
        if tolerance > 0 && engine != TesterEngine::Adaptive {
            let options = options(engine).tolerance(tolerance);
            check(pattern, text, &distances, k, options);
        }
    }
}

#[test]
fn every_engine_agrees_with_the_oracle() {
    let cases = (
        1..400usize,
        0..400usize,
        0..100usize,
        0..100usize,
        0..4,
        any::<u64>(),
    );
    let run = |(m, extra, k_percent, tolerance_percent, kind, seed)| {
        let rng = &mut rng(seed);
        let n: usize = m + if seed % 3 == 0 { extra / 20 } else { extra };
        let k: usize = m * k_percent / 100;
        let (period, noise) = (rng.random_range(1..6), rng.random_range(0..=2 * k + 1));
        let unit = generate::random(rng, DNA, period);
        let [pattern, mut text] = [m, n].map(|len| match kind {
            0 => generate::random(rng, DNA, len),
            1 => generate::periodic(&unit, len),
            2 => generate::nearly_periodic(rng, DNA, &unit, len, noise),
            _ => generate::fibonacci(len),
        });
        let tolerance = k * tolerance_percent * tolerance_percent / 10_000;
        let distance = [0, tolerance, k, k + 1][rng.random_range(0..4)];
        let start = rng.random_range(0..=n - m);
        generate::plant(rng, DNA, &pattern, &mut text, start, distance);
        check_engines(&pattern, &text, k, tolerance);
        Ok(())
    };
    let (result, tally) = tally::during(|| TestRunner::new(seeded(150)).run(&cases, run));
    result.unwrap();
    tally.assert_reached(&[
        "accepted by sampling",
        "compared in full",
        "levels",
        "strikes",
        "good blocks",
        "independent samples",
        "anchored samples",
        "handed over",
    ]);
}

#[test]
fn all_short_strings() {
    for text in generate::all_strings(b"ab", 4) {
        for pattern in (1..=4).flat_map(|m| generate::all_strings(b"ab", m)) {
            for k in 0..=pattern.len() {
                check_engines(&pattern, &text, k, k / 2);
            }
        }
    }
}

#[test]
fn the_papers_constants_give_right_answers_and_read_more_than_everything() {
    let (m, n, k) = (120, 130, 30);
    for case in [Case::Yes, Case::No] {
        let (pattern, text) = Instance::sparse(m, n, k, case, 3).strings();
        let [pattern, text] = [pattern, text].map(|it| Vec::from_iter(it.iter().map(|&s| s as u8)));
        let distances = oracle::distances(&pattern, &text);
        for &engine in TesterEngine::ALL {
            let paper = options(engine).constants(Constants::Paper);
            check(&pattern, &text, &distances, k, paper);
        }
        let paper = options(TesterEngine::NonAdaptive).constants(Constants::Paper);
        check(&pattern, &text, &distances, k, paper.tolerance(1));
        let (outcome, tally) = tally::during(|| tester(k, 1, paper).test(&pattern, &text));
        assert_eq!(tally["executions"], (216.0 * 130f64.ln()).ceil() as usize);
        assert!(outcome.unwrap().symbols_read > (m + n) as u64);
    }
    let auto = tester(
        1 << 22,
        1,
        TesterOptions::default().constants(Constants::Paper),
    );
    assert_eq!(auto.engine(1 << 29, 1 << 30), TesterEngine::Exact);
    assert_eq!(auto.engine(1 << 29, 1 << 29), TesterEngine::Exact);
}

#[test]
fn an_exact_occurrence_is_never_missed() {
    // Even when everything else may go wrong.
    let (m, k) = (6_000, 300);
    for seed in 0..25 {
        for (instance, k) in [
            (Instance::sparse(m, 2 * m, k, Case::Yes, seed), k),
            (Instance::hidden_block(m, m + 500, k, Case::Yes, seed), k),
            (Instance::large_alphabet(m, 2 * m, Case::Yes, seed), m - 1),
        ] {
            let (pattern, text) = instance.strings();
            for engine in SAMPLING {
                let tester = tester(k, seed, options(engine).failure_probability(0.99));
                assert!(tester.test(&pattern, &text).unwrap().witness.is_some());
                if engine != TesterEngine::Adaptive {
                    let starts = tester.report(&pattern, &text).unwrap().starts;
                    assert!(starts.contains(&instance.planted.unwrap()));
                }
            }
        }
    }
}

#[test]
fn reports_lie_between_the_two_sets_of_occurrences() {
    let (m, k, tolerance) = (2_000, 400, 20);
    let rng = &mut rng(5);
    let pattern = generate::random(rng, DNA, m);
    let mut text = generate::random(rng, DNA, 8 * m);
    for (copy, distance) in [0, 1, tolerance, k / 2, k, k + 1].into_iter().enumerate() {
        generate::plant(rng, DNA, &pattern, &mut text, copy * (m + 321), distance);
    }
    let (_, tally) = tally::during(|| check_engines(&pattern, &text, k, tolerance));
    tally.assert_reached(&["levels", "accepted by sampling"]);
}

#[test]
fn the_adaptive_tester_zips_several_blocks() {
    // Each of six far-apart stretches refutes only the alignments with one bit of their start
    // differing from that of the occurrence.
    let (stretch, alignments) = (1usize << 16, 1 << 14);
    let m = 6 * stretch;
    let symbol = |position: usize| (position >> (position / stretch % 6 * 2) & 1) as u8;
    let (_, tally) = tally::during(|| {
        for seed in 0..10 {
            let planted = 1_000 * seed + 7;
            let pattern = FnSource::new(m, |position| symbol(planted + position));
            let text = FnSource::new(m + alignments - 1, symbol);
            let tester = Tester::with_engine(100, seed as u64, TesterEngine::Adaptive);
            let start = tester.test(pattern, text).unwrap().witness.unwrap();
            let mismatches = (0..m).filter(|&j| symbol(planted + j) != symbol(start + j));
            assert!(mismatches.count() <= 100);
        }
    });
    tally.assert_reached(&["good positions", "good blocks", "zips of several blocks"]);
}

#[test]
fn the_adaptive_tester_copes_with_light_blocks_and_stalls() {
    // Zeros against ones at the squares: most blocks have few, and half the residues have none.
    let (m, k) = (1 << 22, (1 << 11) - 1);
    let (_, tally) = tally::during(|| {
        for seed in 0..4 {
            let pattern = FnSource::new(m, |j| u8::from(Spread::Squares.holds(m, k + 1, j)));
            let text = FnSource::new(m + (1 << 18), |_| 0);
            let tester = Tester::with_engine(k, seed, TesterEngine::Adaptive);
            assert_eq!(tester.test(pattern, text).unwrap().witness, None);
        }
        // Far fewer mismatches than `k` would put in a good block.
        let pattern = FnSource::new(m, |j| u8::from(j % 4_001 == 0));
        for seed in 0..40 {
            let tester = Tester::with_engine(m / 100, seed, TesterEngine::Adaptive);
            let outcome = tester.test(pattern, FnSource::new(m + (1 << 18), |_| 0));
            assert!(outcome.unwrap().symbols_read < m as u64 / 2);
        }
    });
    tally.assert_reached(&["stalls", "light blocks"]);
}

#[test]
fn a_long_text_is_filtered_in_portions() {
    let (m, n, k) = (1 << 10, 1 << 28, 1 << 8);
    let instance = Instance::uniform(m, n, 256, Case::No, 2);
    let pattern: Vec<u32> = (n - m..n).map(|at| instance.text_at(at)).collect();
    let text = FnSource::new(n, |at| instance.text_at(at));
    let (report, tally) = tally::during(|| Tester::new(k, 1).report(pattern, text).unwrap());
    assert_eq!(report.starts, [n - m]);
    assert!(tally["portions"] > tally["executions"], "{tally:?}");
}

#[test]
fn auto_picks_the_regime() {
    let tester = Tester::new(10_000, 0);
    assert_eq!(tester.engine(1_000_000, 1_010_000), TesterEngine::Adaptive);
    assert_eq!(tester.engine(1_000_000, 2_000_000), TesterEngine::Filter);
    assert_eq!(Tester::new(2, 0).engine(100, 1_000), TesterEngine::Exact);
    let tolerant = super::tester(10_000, 0, TesterOptions::default().tolerance(10));
    assert_eq!(tolerant.engine(1_000_000, 1_010_000), TesterEngine::Filter);
}

#[test]
fn auto_hands_over_within_its_budget_and_says_so() {
    let (m, n) = (20_000, 60_000);
    let (pattern, text) = (vec![7u16; m], vec![7u16; n]);
    let (report, tally) = tally::during(|| Tester::new(2_000, 1).report(&pattern, &text).unwrap());
    tally.assert_reached(&["handed over"]);
    assert_eq!(report.engine, TesterEngine::Exact);
    assert!(report.starts.into_iter().eq(0..=n - m));
    assert!(((m + n) as u64..=(m + n) as u64 * 5 / 4).contains(&report.symbols_read));
}

#[test]
fn exact_search_crosses_blocks_and_streams_a_pattern_that_does_not_fit() {
    let (m, n) = (5_000, 150_000);
    let rng = &mut rng(8);
    let pattern = generate::random(rng, DNA, m);
    let mut text = generate::random(rng, DNA, n);
    let starts = [0, (1 << 16) - 1, 1 << 17, n - m];
    for start in starts {
        generate::plant(rng, DNA, &pattern, &mut text, start, 0);
    }
    let lazy = FnSource::new(n, |position| text[position]);
    let exact = options(TesterEngine::Exact);
    let whole = tester(9, 1, exact).report(&pattern, &text).unwrap();
    assert_eq!(
        (&whole.starts[..], whole.symbols_read),
        (&starts[..], 155_000)
    );
    assert_eq!(tester(9, 1, exact).report(&pattern, lazy).unwrap(), whole);

    let cramped = tester(9, 1, exact.memory_limit(1_000));
    let (streamed, tally) = tally::during(|| cramped.report(&pattern, lazy).unwrap());
    tally.assert_reached(&["streamed"]);
    assert_eq!(streamed.starts, starts);
}
