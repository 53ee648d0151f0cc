//! Plans, hand-overs and counted work.

use nearmatch_tests::generate::{self, DNA};
use nearmatch_tests::{rng, tally};

use super::found;
use crate::{Engine, Searcher};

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
