//! Every engine, forced, against the oracle.

mod cases;
mod multi;
mod work;

use nearmatch_tests::generate::{self, DNA};
use nearmatch_tests::{oracle, rng, seeded, tally};
use proptest::prelude::*;
use rand::{Rng, RngExt};

use crate::{Engine, Error, LetterClass, Pattern, Searcher, Symbol};

fn found<S: Symbol>(searcher: &Searcher<S>, text: &[S]) -> Vec<(usize, usize)> {
    searcher
        .find_iter(text)
        .map(|hit| (hit.start, hit.distance))
        .collect()
}

#[track_caller]
fn assert_all_engines<S: Symbol>(pattern: &[S], text: &[S], k: usize, expected: &[(usize, usize)]) {
    for &engine in Engine::ALL {
        let searcher = Searcher::with_engine(pattern, k, engine).unwrap();
        let m = pattern.len();
        assert_eq!(found(&searcher, text), expected, "{engine}, m={m}, k={k}");
    }
}

/// A pattern and a text that is random or shares its period, with copies planted on both sides of
/// the bound.
fn instance<S: Symbol>(
    rng: &mut impl Rng,
    alphabet: &[S],
    (m, n, k): (usize, usize, usize),
) -> (Vec<S>, Vec<S>) {
    let (pattern, mut text) = if rng.random() {
        (
            generate::random(rng, alphabet, m),
            generate::random(rng, alphabet, n),
        )
    } else {
        let period = rng.random_range(1..6);
        let unit = generate::random(rng, alphabet, period);
        (
            generate::nearly_periodic(rng, alphabet, &unit, m, k / 2),
            generate::nearly_periodic(rng, alphabet, &unit, n, n * k / (2 * m)),
        )
    };
    if let Some(last) = n.checked_sub(m) {
        let starts = [
            0,
            last,
            rng.random_range(0..=last),
            rng.random_range(0..=last),
        ];
        for (start, distance) in starts.into_iter().zip([k, k, k + 1, k]) {
            generate::plant(rng, alphabet, &pattern, &mut text, start, distance);
        }
    }
    (pattern, text)
}

fn check_instance<S: Symbol>(seed: u64, letters: u32, sizes: (usize, usize, usize)) {
    let spread = |letter: u32| S::truncate(letter.wrapping_mul(0x9e37_79b1));
    let alphabet: Vec<S> = (0..letters).map(spread).collect();
    let (pattern, text) = instance(&mut rng(seed), &alphabet, sizes);
    assert_all_engines(
        &pattern,
        &text,
        sizes.2,
        &oracle::matches(&pattern, &text, sizes.2),
    );
}

/// A pattern with classes, wildcards and pinned positions, and the oracle's matches.
fn with_classes<S: Symbol>(
    rng: &mut impl Rng,
    alphabet: &[S],
    (letters, text, k): (&[S], &[S], usize),
) -> (Pattern<S>, Vec<(usize, usize)>) {
    let m = letters.len();
    let mut members: Vec<Option<Vec<S>>> = letters.iter().map(|&s| Some(vec![s])).collect();
    let mut pattern = Pattern::new(letters).unwrap();
    let most_changes = if rng.random() { 4 } else { 2 * m };
    for _ in 0..rng.random_range(0..most_changes) {
        let (position, size) = (rng.random_range(0..m), rng.random_range(0..alphabet.len()));
        members[position] = (size > 0).then(|| generate::random(rng, alphabet, size));
        let class = members[position]
            .clone()
            .map(|letters| LetterClass::new(letters).unwrap());
        pattern
            .set(position, class.unwrap_or_else(LetterClass::any))
            .unwrap();
    }
    let rebuilt = Pattern::from_classes((0..m).map(|j| pattern.class(j).unwrap()));
    assert_eq!(rebuilt.as_ref(), Ok(&pattern));
    let pinned = m.saturating_sub(rng.random_range(0..3))..m;
    pattern.pin(pinned.clone()).unwrap();

    let accepts = |j: usize, s: &S| members[j].as_ref().is_none_or(|class| class.contains(s));
    let mut expected = oracle::class_matches(m, accepts, text, k);
    expected.retain(|&(start, _)| pinned.clone().all(|j| accepts(j, &text[start + j])));
    (pattern, expected)
}

fn check_classes<S: Symbol>(seed: u64, alphabet: &[S], sizes: (usize, usize, usize)) {
    let (rng, k) = (&mut rng(seed), sizes.2);
    let (letters, text) = instance(rng, alphabet, sizes);
    let (pattern, expected) = with_classes(rng, alphabet, (&letters, &text, k));
    for &engine in Engine::ALL {
        match Searcher::from_pattern(pattern.clone(), k, engine) {
            Ok(searcher) => assert_eq!(found(&searcher, &text), expected, "{engine}"),
            Err(refusal) => {
                assert!(matches!(refusal, Error::Unsupported { .. }));
                assert!(pattern.letters().is_none() && engine != Engine::Auto);
            }
        }
    }
}

fn sizes() -> impl Strategy<Value = (usize, usize, usize)> {
    prop_oneof![
        (1usize..30, 0usize..700, 0usize..32),
        (30usize..300, 0usize..1500, 0usize..8),
        (30usize..200, 0usize..800, 0usize..200),
    ]
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn engines_agree_with_the_oracle(
        seed: u64,
        letters in prop::sample::select(vec![2u32, 4, 20, 400]),
        sizes in sizes(),
    ) {
        check_instance::<u8>(seed, letters, sizes);
        check_instance::<u16>(seed, letters, sizes);
        check_instance::<u32>(seed, letters, sizes);
    }

    #[test]
    fn classes_and_pins_agree_with_the_oracle(seed: u64, sizes in sizes()) {
        check_classes(seed, DNA, sizes);
        check_classes(seed, &(0..40).map(|letter| letter * 0x0101).collect::<Vec<u32>>(), sizes);
    }
}

#[test]
fn engines_agree_on_all_short_binary_strings() {
    for pattern in (1..=3).flat_map(|m| generate::all_strings(b"ab", m)) {
        for text in (0..=6).flat_map(|n| generate::all_strings(b"ab", n)) {
            for k in 0..=pattern.len() {
                assert_all_engines(&pattern, &text, k, &oracle::matches(&pattern, &text, k));
            }
        }
    }
}

#[test]
fn filters_find_matches_on_both_sides_of_their_block_borders() {
    let rng = &mut rng(1);
    let (m, k) = (90, 2);
    let pattern = generate::random(rng, DNA, m);
    let background = generate::random(rng, DNA, 140_000);
    let (_, work) = tally::during(|| {
        for engine in [Engine::BitParallel, Engine::QGram] {
            let searcher = Searcher::with_engine(&pattern, k, engine).unwrap();
            let border = searcher.stage(0).starts_per_block();
            for start in border - m..border + m {
                let mut text = background.clone();
                generate::plant(rng, DNA, &pattern, &mut text, start, k);
                assert_eq!(found(&searcher, &text), [(start, k)], "{engine}");
            }
        }
    });
    work.assert_reached(&["bit-parallel blocks", "q-gram probes"]);
}

#[test]
fn one_clean_q_gram_is_enough_wherever_it_lies() {
    // Evenly spread mismatches spoil as many probes as k mismatches can.
    let rng = &mut rng(2);
    for (m, k, gap) in [(63, 6, 8), (127, 6, 16), (200, 6, 16), (3000, 1, 16)] {
        let pattern = generate::random(rng, DNA, m);
        let searcher = Searcher::with_engine(&pattern, k, Engine::QGram).unwrap();
        for (start, first) in (0..130).flat_map(|start| (0..3 * gap).map(move |j| (start, j))) {
            let mut text = [vec![b'x'; start], pattern.clone()].concat();
            (0..k).for_each(|i| text[start + (first + i * gap) % m] = b'x');
            assert_eq!(found(&searcher, &text), [(start, k)]);
        }
    }
}
