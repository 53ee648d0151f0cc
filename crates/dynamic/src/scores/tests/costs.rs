//! The bounds on time and memory, by counting.

use nearmatch_tests::generate::{DNA, random};
use nearmatch_tests::rng;
use nearmatch_tests::scores::operations;

use super::*;

fn dna(m: usize, n: usize) -> (Vec<u8>, Vec<u8>) {
    (random(&mut rng(1), DNA, m), random(&mut rng(2), DNA, n))
}

#[test]
fn work_grows_as_the_root_of_the_length_and_memory_as_the_length() {
    for engine in WITH_TABLES {
        let [small, large] = [1_usize << 10, 1 << 14].map(|m| {
            let (pattern, text) = dna(m, 2 * m);
            let mut hamming = DynamicHamming::build(&pattern, &text, forced(engine));
            let stream = operations(&mut rng(3), DNA, (m, 2 * m), (1, 1), 80 * m.isqrt());
            let work = work(&mut hamming, &stream) as f64 / stream.len() as f64;
            (work, hamming.memory_bytes() as f64)
        });
        let (work, memory) = (large.0 / small.0, large.1 / small.1);
        assert!((3.0..6.0).contains(&work), "{engine}: {work}");
        assert!((8.0..18.0).contains(&memory), "{engine}: {memory}");
    }
}

#[test]
fn a_large_alphabet_costs_the_power_three_quarters() {
    let [small, large] = [1_usize << 8, 1 << 12].map(|m| {
        // Rebuilds are slowest when the letters are on the border between rare and frequent.
        let alphabet: Vec<u16> = (0..m.isqrt() as u16 / 2).collect();
        let (pattern, text) = (
            random(&mut rng(1), &alphabet, m),
            random(&mut rng(2), &alphabet, 2 * m),
        );
        let mut hamming = DynamicHamming::build(&pattern, &text, forced(ScoreEngine::WorstCase));
        work(
            &mut hamming,
            &operations(&mut rng(3), &alphabet, (m, 2 * m), (1, 0), m),
        ) / m
    });
    assert!(large < 10 * small, "{small}, then {large}");
}

/// [`Skewed`], counting its evaluations. A rebuild evaluates it for all that it reads.
struct Counted;

impl Score<u8> for Counted {
    type Total = i64;

    fn pair(&self, pattern: u8, text: u8) -> i64 {
        tally::add("pair", 1);
        skewed(pattern, text)
    }

    fn max_magnitude(&self) -> u64 {
        24
    }
}

#[test]
fn the_worst_case_engine_spreads_its_rebuilds() {
    let m = 1 << 14;
    let (pattern, text) = dna(m, 2 * m);
    let [amortized, worst_case] = WITH_TABLES.map(|engine| {
        let mut scores = DynamicScore::with_engine(&pattern, &text, Counted, engine).unwrap();
        let (mut most_pairs, mut most_work, mut epochs) = (0, 0, 0);
        for operation in operations(&mut rng(3), DNA, (m, 2 * m), (1, 1), 3000) {
            let ((), tally) = tally::during(|| match operation {
                Operation::SetPattern(j, symbol) => scores.set_pattern(j, symbol).unwrap(),
                Operation::SetText(i, symbol) => scores.set_text(i, symbol).unwrap(),
                Operation::Query(start) => drop(scores.score(start).unwrap()),
            });
            most_pairs = most_pairs.max(tally["pair"]);
            most_work = most_work.max(tally["score work"]);
            epochs += tally["score epoch"] + tally["rebuild after corrections"];
        }
        assert!(epochs >= 1, "{engine}");
        (most_pairs, most_work)
    });
    assert!(amortized.0 >= 8 * m, "{amortized:?}");
    assert!(worst_case.0 <= 64 * m.isqrt(), "{worst_case:?}");
    assert!(
        worst_case.1 * 50 < amortized.1,
        "{worst_case:?} {amortized:?}"
    );
}

#[test]
fn a_text_update_costs_the_same_in_a_long_text() {
    let m = 1 << 10;
    let [short, long] = [4 * m, 40 * m].map(|n| {
        let (pattern, text) = dna(m, n);
        let mut hamming = DynamicHamming::build(&pattern, &text, forced(ScoreEngine::WorstCase));
        let mut stream = operations(&mut rng(3), DNA, (m, n), (2, 1), 2000);
        stream.retain(|operation| !matches!(operation, Operation::SetPattern(..)));
        work(&mut hamming, &stream)
    });
    assert!(long < short * 3 / 2, "{short}, then {long}");
}

#[test]
fn auto_does_little_more_work_than_scanning_and_often_far_less() {
    let m = 1 << 15;
    let (pattern, text) = dna(m, 2 * m);
    for (mix, rounds, most) in [
        ((30, 1), 3000, 1.3),
        ((1, 1), 15_000, 1.3),
        ((1, 8), 3000, 1.3),
        ((1, 500), 200, 0.3),
    ] {
        let mut hamming = DynamicHamming::build(&pattern, &text, ScoreOptions::default());
        let work = work(
            &mut hamming,
            &operations(&mut rng(3), DNA, (m, 2 * m), mix, rounds),
        );
        let scanning = (rounds * mix.1) as f64 * m as f64 * hamming::SCAN_NANOS_PER_BYTE;
        assert!(
            (work as f64) < most * scanning,
            "{mix:?}: {work} against {scanning}"
        );
    }
}

#[test]
fn auto_compares_short_patterns_and_early_mismatches_directly() {
    let (pattern, text) = dna(1 << 20, 1 << 21);
    assert_eq!(
        DynamicHamming::new(&pattern[..100], &text)
            .unwrap()
            .engine(),
        ScoreEngine::Direct
    );
    let matcher = DynamicWildcardMatch::new(&pattern, &text, b'N').unwrap();
    assert!((0..100_000).all(|start| matcher.is_match(start) == Ok(false)));
    assert_eq!(matcher.engine(), ScoreEngine::Direct);
    assert_eq!(
        DynamicInnerProduct::new(&pattern, &text).unwrap().engine(),
        ScoreEngine::Amortized
    );
}
