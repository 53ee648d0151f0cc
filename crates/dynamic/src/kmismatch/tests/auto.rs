//! `Auto` follows the operations and the strings, and memory stays bounded.

use nearmatch_tests::generate::{self, DNA};
use nearmatch_tests::{rng, tally};
use rand::RngExt;

use super::model::Checked;
use super::sequences::drift;
use crate::KMismatchEngine::*;
use crate::KMismatchUpdate::{PatternClass, Text};
use crate::{DynamicKMismatch, KMismatchOptions, LetterClass, Pattern};

/// Runs rounds of updates that leave the text as it was, and of queries at `start`.
fn run(
    structure: &mut DynamicKMismatch<u8>,
    rounds: usize,
    (updates, queries): (usize, usize),
    start: usize,
) {
    let (rng, expected) = (&mut rng(7), structure.distance(start).unwrap());
    for _ in 0..rounds {
        for _ in 0..updates / 2 {
            let at = rng.random_range(0..structure.text().len());
            let old = structure.text()[at];
            structure.apply(&[Text(at, b'N'), Text(at, old)]).unwrap();
        }
        assert!((0..queries).all(|_| structure.distance(start) == Ok(expected)));
    }
}

#[test]
fn the_hint_picks_the_first_engine() {
    let text = generate::random(&mut rng(1), DNA, 40_000);
    let first = |m: usize, k, updates, queries| {
        let options = KMismatchOptions::default().expected_mix(updates, queries);
        DynamicKMismatch::with_options(&text[..m], &text[..2 * m], k, options)
            .unwrap()
            .engine()
    };
    assert_eq!(first(20_000, 8, 1, 1), Tracked);
    assert_eq!(first(20_000, 8, 100_000, 1), Direct);
    assert_eq!(first(2000, 2000, 1, 100), Table);
    assert_eq!(first(2000, 2000, 100, 1), Direct);
}

#[test]
fn the_engine_follows_the_mix_of_operations() {
    let (m, text) = (10_000, generate::random(&mut rng(2), DNA, 20_000));
    let pattern = Pattern::new(&text[5..5 + m]).unwrap();
    for (k, for_queries) in [(8, Tracked), (m, Table)] {
        let wrong_hint = KMismatchOptions::default().expected_mix(1, 0);
        let mut structure =
            DynamicKMismatch::from_pattern(pattern.clone(), &text, k, wrong_hint).unwrap();
        let ((), tally) = tally::during(|| {
            for _ in 0..2 {
                assert_eq!(structure.engine(), Direct);
                run(&mut structure, 600, (2, 100), 5);
                assert_eq!(structure.engine(), for_queries);
                run(&mut structure, 1, (100_000, 0), 5);
            }
        });
        assert_eq!(tally["engine changes"], 4);
    }
}

#[test]
fn the_table_outlasts_runs_of_updates_that_bursts_of_queries_pay_for() {
    let text = generate::random(&mut rng(9), DNA, 2000);
    let options = KMismatchOptions::default().expected_mix(1, 100);
    let mut structure =
        DynamicKMismatch::with_options(&text[..1000], &text, 1000, options).unwrap();
    let ((), tally) = tally::during(|| {
        run(&mut structure, 40, (600, 30_000), 5);
        assert_eq!(structure.engine(), Table);
        run(&mut structure, 1, (100_000, 0), 5);
    });
    assert_eq!((structure.engine(), tally["engine changes"]), (Direct, 1));
}

#[test]
fn the_table_is_right_with_each_width_of_counter() {
    let text = generate::random(&mut rng(11), DNA, 70_000);
    let options = KMismatchOptions::default().engine(Table);
    for (m, alignments, bytes) in [
        (255, 1025, 1),
        (255, 1024, 2),
        (256, 1025, 2),
        (1 << 16, 9, 4),
    ] {
        let (pattern, text) = (vec![b'N'; m], &text[..m - 1 + alignments]);
        let mut checked = Checked::new(Pattern::new(&pattern).unwrap(), text, m, options);
        let strings = 2 * m + text.len();
        assert_eq!(
            checked.structure.memory_bytes(),
            strings + bytes * alignments
        );
        checked.apply_with_changes(&[Text(3, b'N'), PatternClass(9, b'A'.into())]);
        checked.check(1);
    }
}

#[test]
fn pins_hold_however_many_queries_come() {
    let text = generate::random(&mut rng(10), DNA, 200);
    let mut pattern = Pattern::new(&text[..100]).unwrap();
    pattern.pin(7..8).unwrap();
    pattern.set(7, b'N').unwrap();
    let auto = |updates, queries| KMismatchOptions::default().expected_mix(updates, queries);
    let forced = |engine| KMismatchOptions::default().engine(engine);
    for options in [auto(1, 0), auto(0, 1), forced(Direct), forced(Table)] {
        let mut structure =
            DynamicKMismatch::from_pattern(pattern.clone(), &text, 100, options).unwrap();
        assert_eq!(structure.distance(0), Ok(None));
        run(&mut structure, 2, (40, 20_000), 0);
    }
}

#[test]
fn an_engine_that_queries_built_hears_of_the_next_update() {
    let text = generate::random(&mut rng(3), DNA, 6000);
    let options = KMismatchOptions::default().expected_mix(1, 0);
    for update in [
        Text(100, b'N'),
        PatternClass(3, LetterClass::new(*b"XY").unwrap()),
    ] {
        let mut checked = Checked::new(Pattern::new(&text[9..4009]).unwrap(), &text, 4, options);
        let ((), tally) = tally::during(|| run(&mut checked.structure, 1, (0, 20_000), 9));
        tally.assert_reached(&["engines built by a query"]);
        let mut clone = checked.structure.clone();
        clone.apply(std::slice::from_ref(&update)).unwrap();
        assert_eq!(clone.distance(9), Ok(Some(1)));
        checked.apply_with_changes(&[update]);
        assert_eq!(checked.structure.distance(9), Ok(Some(1)));
    }
}

#[test]
fn listing_the_changes_of_pattern_updates_builds_a_list() {
    let text = generate::random(&mut rng(4), DNA, 100_000);
    let mut checked = Checked::new(
        Pattern::new(&text[50..73]).unwrap(),
        &text,
        3,
        <_>::default(),
    );
    assert_eq!(checked.structure.engine(), Direct);
    for at in 0..20 {
        checked.apply_with_changes(&[PatternClass(at % 5, DNA[at % 4].into())]);
    }
    assert_eq!(checked.structure.engine(), Tracked);
    assert!(checked.structure.memory_bytes() < text.len() + text.len() / 8);
}

#[test]
fn the_state_follows_the_strings_into_and_out_of_periodicity() {
    let (rng, m, k) = (&mut rng(5), 8000, 16);
    let periodic = [m, 2 * m].map(|len| generate::nearly_periodic(rng, DNA, b"ACGTA", len, 4));
    let mut noisy = periodic.clone();
    generate::mutate(rng, DNA, &mut noisy[1], m);
    noisy[0] = noisy[1][500..500 + m].to_vec();

    let mut checked = Checked::new(
        Pattern::new(&periodic[0]).unwrap(),
        &periodic[1],
        k,
        <_>::default(),
    );
    assert_eq!(checked.structure.engine(), Periodic);
    for (goal, engine) in [(&noisy, Tracked), (&periodic, Periodic)] {
        drift(&mut checked, &goal[0], &goal[1], rng, 500);
        run(&mut checked.structure, 4000, (2, 2), 500);
        assert_eq!(checked.structure.engine(), engine);
        checked.check(1);
    }
}

#[test]
fn matches_everywhere_on_periodic_strings_use_the_trade_off_until_a_class_comes() {
    let (m, text) = (1 << 16, generate::periodic(b"AC", 1 << 17));
    let options = KMismatchOptions::default().expected_mix(1, 1);
    let mut structure = DynamicKMismatch::with_options(&text[..m], &text, m, options).unwrap();
    structure.set_text(9, b'N').unwrap();
    assert_eq!(
        (structure.engine(), structure.distance(2)),
        (TradeOff, Ok(Some(1)))
    );
    structure.set_pattern_class(0, LetterClass::any()).unwrap();
    assert_eq!(
        (structure.engine(), structure.distance(11)),
        (Direct, Ok(Some(m - 1)))
    );
}

#[test]
fn few_matches_take_at_most_two_bytes_for_each_of_the_input() {
    let text = generate::random(&mut rng(6), DNA, 60_000);
    for (m, k) in [(23, 3), (300, 10), (30_000, 16)] {
        for (updates, queries) in [(100, 1), (1, 1), (1, 100_000)] {
            let options = KMismatchOptions::default().expected_mix(updates, queries);
            let mut structure =
                DynamicKMismatch::with_options(&text[..m], &text, k, options).unwrap();
            run(&mut structure, 20, (2, 500), 0);
            assert!(
                structure.memory_bytes() <= 2 * (m + text.len()),
                "m={m}, {}",
                structure.engine()
            );
        }
    }
}

#[test]
fn memory_stays_flat_under_updates() {
    let random = generate::random(&mut rng(8), DNA, 4000);
    let periodic = generate::periodic(b"ACGTA", 4000);
    let fast = [(Tracked, &random, 200_000), (Periodic, &periodic, 200_000)];
    let slow = [Kangaroo, Recompute, Epochs, WorstCase].map(|engine| (engine, &random, 800));
    for (engine, text, updates) in fast.into_iter().chain(slow) {
        let mut structure = DynamicKMismatch::with_engine(&text[..2000], text, 1, engine).unwrap();
        run(&mut structure, 1, (updates / 4, 1), 0);
        let settled = structure.memory_bytes();
        run(&mut structure, 1, (updates, 1), 0);
        assert!(
            structure.memory_bytes() <= settled + settled / 8,
            "{engine}"
        );
    }
}
