//! Plans, hand-overs and counted work.

use nearmatch_tests::generate::{self, DNA};
use nearmatch_tests::{rng, tally};

use super::found;
use crate::{Engine, LetterClass, Pattern, Searcher};

#[test]
fn auto_starts_with_the_engine_that_suits_the_sizes() {
    let letters = generate::random(&mut rng(5), DNA, 1_000_000);
    for (m, k, engine) in [
        (23, 3, Engine::BitParallel),
        (1000, 10, Engine::QGram),
        (1000, 250, Engine::BitParallel),
        (1_000_000, 8000, Engine::QGram),
        (20, 20, Engine::Direct),
    ] {
        assert_eq!(
            Searcher::new(&letters[..m], k).unwrap().engine(),
            engine,
            "m={m}, k={k}"
        );
    }
    for &engine in &Engine::ALL[1..] {
        assert_eq!(
            Searcher::with_engine(b"GAT", 1, engine).unwrap().plan(),
            [engine]
        );
    }
}

#[test]
fn filters_verify_little_of_a_random_text() {
    let text = generate::random(&mut rng(6), DNA, 1_000_000);
    for (m, k) in [(23, 3), (100, 5), (1000, 10), (1000, 250)] {
        let searcher = Searcher::new(&text[5000..5000 + m], k).unwrap();
        let (matches, work) = tally::during(|| found(&searcher, &text));
        assert_eq!(matches, [(5000, 0)]);
        assert!(work["verifications"] < 100, "{work:?}");
        assert!(
            work["q-gram probes"] <= 2 * text.len() * (k + 1) / m,
            "{work:?}"
        );
        assert_eq!(work["hand-overs"], 0);
    }
}

#[test]
fn the_first_match_costs_one_block() {
    let text = vec![b'A'; 1_000_000];
    let searcher = Searcher::new(b"AAAA", 1).unwrap();
    let (first, work) = tally::during(|| searcher.find_iter(&text).next());
    assert_eq!(first.unwrap().start, 0);
    assert_eq!(work["bit-parallel blocks"], 1);
}

#[test]
fn auto_ends_with_the_guarantee_that_suits_the_sizes() {
    let letters = generate::random(&mut rng(7), DNA, 100_000);
    for (k, engine) in [(16, Engine::Structural), (20_000, Engine::Convolution)] {
        assert_eq!(
            Searcher::new(&letters, k).unwrap().plan().last(),
            Some(&engine)
        );
    }
    let mut pattern = Pattern::new(&letters).unwrap();
    pattern.set(9, LetterClass::any()).unwrap();
    let searcher = Searcher::from_pattern(pattern, 16, Engine::Auto).unwrap();
    assert_eq!(
        searcher.plan(),
        [Engine::QGram, Engine::BitParallel, Engine::Convolution]
    );
}

/// The filters' metered work for each letter, with the matches checked against another engine.
fn filter_work(pattern: &[u8], text: &[u8], k: usize) -> f64 {
    let searcher = Searcher::new(pattern, k).unwrap();
    let (matches, work) = tally::during(|| found(&searcher, text));
    work.assert_reached(&["hand-overs"]);
    let reference = Searcher::with_engine(pattern, k, Engine::Convolution).unwrap();
    assert_eq!(matches, found(&reference, text));
    work["filter nanos"] as f64 / text.len() as f64
}

#[test]
fn periodic_text_makes_no_filter_quadratic() {
    for m in [4000, 40_000] {
        let rng = &mut rng(8);
        let noisy = generate::nearly_periodic(rng, DNA, b"ACG", m, 2);
        let text = generate::nearly_periodic(rng, DNA, b"ACG", 12 * m, 24);
        assert!(filter_work(&noisy, &text, 4) < 4.0);

        // Every alignment fails, but only at the pattern's very end.
        let late_failure = [vec![b'A'; m - 5], vec![b'C'; 5]].concat();
        assert!(filter_work(&late_failure, &vec![b'A'; 12 * m], 4) < 4.0);
    }
}

#[test]
fn the_filter_takes_over_again_after_a_periodic_stretch() {
    let rng = &mut rng(9);
    let pattern = generate::nearly_periodic(rng, DNA, b"ACG", 4000, 2);
    let mut text = generate::random(rng, DNA, 4_000_000);
    text[200_000..260_000].copy_from_slice(&generate::periodic(b"ACG", 60_000));
    generate::plant(rng, DNA, &pattern, &mut text, 3_900_000, 4);

    let (_, undisturbed) = tally::during(|| {
        found(
            &Searcher::new(&pattern, 4).unwrap(),
            &text[300_000..3_900_000],
        )
    });
    let (matches, work) = tally::during(|| found(&Searcher::new(&pattern, 4).unwrap(), &text));
    assert_eq!(
        matches,
        found(
            &Searcher::with_engine(&pattern, 4, Engine::BitParallel).unwrap(),
            &text
        )
    );
    assert_eq!(matches.last(), Some(&(3_900_000, 4)));
    assert!(work["hand-overs"] >= 2 && undisturbed["hand-overs"] == 0);
    assert!(
        4 * work["q-gram probes"] > 3 * undisturbed["q-gram probes"],
        "{work:?}"
    );
}
