//! Seeded operation sequences on every engine.

use nearmatch_primitives::Symbol;
use nearmatch_tests::generate::{self, DNA};
use nearmatch_tests::tally::{self, Tally};
use nearmatch_tests::{rng, seeded};
use proptest::prelude::*;
use rand::RngExt;
use rand::rngs::StdRng;

use super::model::{Change, Checked};
use crate::KMismatchEngine::{self, *};
use crate::KMismatchUpdate::{self, PatternClass, Text};
use crate::{KMismatchOptions, LetterClass, Pattern};

const TAKES_CLASSES: [KMismatchEngine; 5] = [Auto, Direct, Table, Tracked, Periodic];

fn forced(engine: KMismatchEngine) -> KMismatchOptions {
    KMismatchOptions::default().engine(engine)
}

pub(super) fn random_class<S: Symbol>(rng: &mut StdRng, alphabet: &[S]) -> LetterClass<S> {
    match rng.random_range(0..6) {
        0 => LetterClass::any(),
        1 | 2 => LetterClass::new(generate::random(rng, alphabet, 2)).unwrap(),
        _ => generate::letter(rng, alphabet).into(),
    }
}

/// Every kind of operation on short strings.
fn short_sequence<S: Symbol>(
    engine: KMismatchEngine,
    alphabet: &[S],
    (m, n, k): (usize, usize, usize),
    seed: u64,
) {
    let rng = &mut rng(seed);
    let classes = TAKES_CLASSES.contains(&engine) && rng.random_bool(0.5);
    let mut pattern = Pattern::new(&generate::random(rng, alphabet, m)).unwrap();
    if rng.random_bool(0.3) {
        pattern.pin(m / 2..m / 2 + 1).unwrap();
    }
    let text = generate::random(rng, alphabet, n);
    let mut checked = Checked::new(pattern, &text, k, forced(engine).seed(seed));
    let update = |rng: &mut StdRng| match rng.random_range(0..4) {
        0 if classes => PatternClass(rng.random_range(0..m), random_class(rng, alphabet)),
        1 | 2 if n > 0 => Text(rng.random_range(0..n), generate::letter(rng, alphabet)),
        _ => KMismatchUpdate::Pattern(rng.random_range(0..m), generate::letter(rng, alphabet)),
    };
    for round in 0..12 {
        let batch: Vec<_> = (0..1 + round % 3).map(|_| update(rng)).collect();
        checked.apply_with_changes(&batch);
        checked.check(1);
        if round == 5 {
            // A clone must go its own way.
            let clone = checked.clone();
            let mut original = std::mem::replace(&mut checked, clone);
            original.apply(update(rng));
        }
    }

    let Checked { structure, model } = &checked;
    for (start, answer) in model.answers().into_iter().enumerate() {
        let expected = answer.map(|_| model.mismatches(start).collect());
        assert_eq!(structure.mismatches(start), Ok(expected));
    }
    if n > 0 {
        let position = rng.random_range(0..n);
        let len = rng.random_range(0..=(n - position).min(4));
        let letters = generate::random(rng, alphabet, len);
        let updates: Vec<_> = (position..)
            .zip(&letters)
            .map(|(at, &s)| Text(at, s))
            .collect();
        let changes = structure.preview_text(position, &letters).unwrap();
        let changes: Vec<Change> = changes
            .iter()
            .map(|c| (c.start, c.before, c.after))
            .collect();
        assert_eq!(changes, model.clone().changes(&updates));
    }
    assert_eq!(structure.text(), model.text);
    assert!((0..m).all(|at| structure.pattern().class(at).as_ref() == Some(&model.pattern[at])));
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn every_engine_agrees_on_short_strings(
        m in 1..20_usize, n in 0..48_usize, k in 0..9_usize, letters in 1..4_usize, seed: u64,
    ) {
        for &engine in KMismatchEngine::ALL {
            short_sequence(engine, &[0, b'A', u8::MAX][..letters], (m, n, k), seed);
        }
    }
}

#[test]
fn every_engine_agrees_on_wide_symbols() {
    for &engine in KMismatchEngine::ALL {
        short_sequence(engine, &[0, 0x101, u32::MAX], (6, 30, 3), 1);
    }
}

#[test]
fn classes_hold_across_blocks_of_a_long_text() {
    for (engine, seed) in TAKES_CLASSES
        .into_iter()
        .zip(0..)
        .chain([(Tracked, 7), (Tracked, 8)])
    {
        short_sequence(engine, DNA, (14, 4500, 3), seed);
    }
}

/// Steers the pattern and the text letter by letter to the goals, in random order.
pub(super) fn drift(
    checked: &mut Checked<u8>,
    pattern: &[u8],
    text: &[u8],
    rng: &mut StdRng,
    check_every: usize,
) {
    let model = &checked.model;
    let in_pattern = (0..pattern.len()).filter(|&at| !model.pattern[at].contains(pattern[at]));
    let in_text = (0..text.len()).filter(|&at| model.text[at] != text[at]);
    let mut updates: Vec<_> = (in_pattern.map(|at| KMismatchUpdate::Pattern(at, pattern[at])))
        .chain(in_text.map(|at| Text(at, text[at])))
        .collect();
    rand::seq::SliceRandom::shuffle(&mut updates[..], rng);
    for (index, update) in updates.into_iter().enumerate() {
        checked.apply(update);
        if index % check_every == 0 {
            checked.check(7);
        }
    }
    checked.check(1);
}

/// Matches form from far away and dissolve again, at and beside the borders of blocks.
fn planted_sequence(engine: KMismatchEngine, m: usize, k: usize, distance: usize) -> Tally {
    let rng = &mut rng(m as u64);
    let pattern = generate::random(rng, DNA, m);
    let mut text = generate::random(rng, DNA, 5 * m);
    let stride = m / 2 + 1;
    let mut goal = text.clone();
    for start in [0, 3 * stride - 1, 5 * stride, 4 * m] {
        generate::plant(rng, DNA, &pattern, &mut text, start, distance);
        generate::plant(rng, DNA, &pattern, &mut goal, start, 1);
    }
    let mut checked = Checked::new(Pattern::new(&pattern).unwrap(), &text, k, forced(engine));
    let mut mutant = pattern.clone();
    generate::mutate(rng, DNA, &mut mutant, 2 * k);
    let check_every = if matches!(engine, Kangaroo | MonteCarloKangaroo) {
        32
    } else {
        1
    };
    let ((), tally) = tally::during(|| {
        drift(&mut checked, &pattern, &goal, rng, check_every);
        assert_eq!(checked.structure.matches().count(), 4);
        drift(&mut checked, &mutant, &goal, rng, check_every);
        assert_eq!(checked.structure.matches().count(), 0);
        drift(&mut checked, &pattern, &goal, rng, check_every);
    });
    tally
}

#[test]
fn matches_form_and_dissolve_at_block_borders() {
    for &engine in KMismatchEngine::ALL {
        let tally = planted_sequence(engine, 200, 4, 14);
        tally.assert_reached(match engine {
            Recompute => &["single runs"],
            Epochs => &["epochs with few occurrences"],
            WorstCase => &[
                "epochs with few occurrences",
                "paused rebuilds",
                "handovers",
            ],
            _ => &[],
        });
    }
}

#[test]
fn tracked_finds_matches_that_were_beyond_its_slack() {
    planted_sequence(Tracked, 600, 5, 450).assert_reached(&["list rebuilds"]);
}

#[test]
fn a_piece_notices_matches_that_form_under_it() {
    // The noise is dense enough to put every piece beyond its threshold.
    for (m, distance) in [(4200, 500), (4300, 900)] {
        let rng = &mut rng(m as u64);
        let pattern = generate::random(rng, DNA, m);
        let mut text = generate::random(rng, DNA, 2 * m + 700);
        let start = rng.random_range(0..=text.len() - m);
        generate::plant(rng, DNA, &pattern, &mut text, start, distance);
        // Half of the way is made by the pattern, and half by the text.
        let halves = (0..m).map(|at| {
            if at % 2 == 0 {
                pattern[at]
            } else {
                text[start + at]
            }
        });
        let (meeting, mut goal): (Vec<u8>, _) = (halves.collect(), text.clone());
        goal[start..start + m].copy_from_slice(&meeting);

        let mut checked = Checked::new(Pattern::new(&pattern).unwrap(), &text, 3, forced(Tracked));
        let ((), tally) = tally::during(|| drift(&mut checked, &meeting, &goal, rng, 20));
        tally.assert_reached(&["piece rebuilds"]);
        assert_eq!(checked.structure.distance(start), Ok(Some(0)));
    }
}

#[test]
fn a_piece_that_is_near_everywhere_gives_way_to_the_whole_pattern() {
    periodic_sequence(Tracked, b"ACG", 4200, 3, &[(1, 2)])
        .assert_reached(&["pieces that told too little", "list rebuilds"]);
}

#[test]
fn worst_case_replays_its_backlog_on_lagging_strings() {
    // With two letters and a short pattern, updates to both strings often face each other.
    let (rng, m, n) = (&mut rng(3), 60, 130);
    let pattern = Pattern::new(&generate::random(rng, b"AC", m)).unwrap();
    let mut checked = Checked::new(
        pattern,
        &generate::random(rng, b"AC", n),
        24,
        forced(WorstCase),
    );
    let ((), tally) = tally::during(|| {
        let (pattern, text) = (
            generate::random(rng, b"AC", m),
            generate::random(rng, b"AC", n),
        );
        drift(&mut checked, &pattern, &text, rng, 1);
    });
    tally.assert_reached(&["paused rebuilds", "replayed updates", "handovers"]);
}

/// Noise comes and goes in periodic strings, so that blocks go into and out of their periodic state.
fn periodic_sequence(
    engine: KMismatchEngine,
    unit: &[u8],
    m: usize,
    k: usize,
    noise: &[(usize, usize)],
) -> Tally {
    let rng = &mut rng(unit.len() as u64);
    let n = 2 * m + m / 4;
    let (pattern, text) = (generate::periodic(unit, m), generate::periodic(unit, n + 1));
    let text = &text[1..];
    let ((), tally) = tally::during(|| {
        let mut checked = Checked::new(Pattern::new(&pattern).unwrap(), text, k, forced(engine));
        for &(in_pattern, in_text) in noise {
            let (mut pattern, mut text) = (pattern.clone(), text.to_vec());
            generate::mutate(rng, DNA, &mut pattern, in_pattern);
            generate::mutate(rng, DNA, &mut text, in_text);
            drift(
                &mut checked,
                &pattern,
                &text,
                rng,
                1 + (in_pattern + in_text) / 16,
            );
        }
    });
    tally
}

#[test]
fn the_papers_engines_go_into_and_out_of_periodicity() {
    // The periodic case needs 864 occurrences in a block for each mismatch of the threshold.
    let noise = [(1, 2), (0, 5), (9, 3), (1, 1), (0, 0), (1, 3)];
    let cases = [
        "periodic epochs",
        "epochs with few occurrences",
        "predecessor searches",
    ];
    periodic_sequence(Epochs, b"AC", 7400, 1, &noise).assert_reached(&cases);
    periodic_sequence(WorstCase, b"A", 9000, 1, &noise).assert_reached(&cases);
    periodic_sequence(Recompute, b"ACG", 1600, 3, &noise).assert_reached(&["long runs"]);
}

#[test]
fn the_other_engines_agree_on_periodic_strings() {
    for engine in [
        Auto,
        Direct,
        Table,
        Tracked,
        Kangaroo,
        MonteCarloKangaroo,
        TradeOff,
    ] {
        periodic_sequence(engine, b"ACGTA", 520, 3, &[(1, 3), (2, 1)]);
    }
}

#[test]
fn the_periodic_engine_goes_into_and_out_of_periodicity() {
    let noise = [(4, 20), (10, 8), (120, 60), (3, 400), (2, 10), (0, 0)];
    for unit in [&b"A"[..], b"ACGTA", b"AAAAAAAC"] {
        let tally = periodic_sequence(Periodic, unit, 1100, 16, &noise);
        tally.assert_reached(&["periodic rebuilds", "list rebuilds"]);
    }
}

#[test]
fn periodic_stretches_of_different_phases_lie_in_a_random_text() {
    let (rng, m, unit) = (&mut rng(5), 1200, b"CAG");
    let pattern = generate::nearly_periodic(rng, DNA, unit, m, 3);
    let mut text = generate::random(rng, DNA, 6 * m);
    for (from, len) in [(350, 1500), (1900, 2100), (4000, 1300)] {
        text[from..from + len].copy_from_slice(&generate::nearly_periodic(rng, DNA, unit, len, 4));
    }
    // The stretches grow into the random text between them, and the pattern changes its noise.
    let mut goal = text.clone();
    goal[200..1900].copy_from_slice(&generate::periodic(unit, 1700));
    let ((), tally) = tally::during(|| {
        let mut checked =
            Checked::new(Pattern::new(&pattern).unwrap(), &text, 12, forced(Periodic));
        drift(
            &mut checked,
            &generate::nearly_periodic(rng, DNA, unit, m, 4),
            &goal,
            rng,
            2,
        );
        // A class ends every periodic state, and its removal changes nothing more.
        checked.apply_with_changes(&[PatternClass(7, LetterClass::any()), Text(2000, b'T')]);
        checked.apply_with_changes(&[KMismatchUpdate::Pattern(7, b'A')]);
        checked.check(1);
    });
    tally.assert_reached(&[
        "partly periodic blocks",
        "periodic rebuilds",
        "list rebuilds",
    ]);
}

#[test]
fn tracked_gives_up_slack_to_keep_its_list_short() {
    let (rng, m) = (&mut rng(9), 40);
    let pattern = [
        generate::periodic(b"AC", 28),
        generate::random(rng, b"GT", 12),
    ]
    .concat();
    let text = [
        generate::periodic(b"AC", 2500),
        generate::random(rng, DNA, 9000),
    ]
    .concat();
    let mut goal = text.clone();
    generate::mutate(rng, DNA, &mut goal[..2500], 40);
    let ((), tally) = tally::during(|| {
        let mut checked = Checked::new(Pattern::new(&pattern).unwrap(), &text, 2, forced(Tracked));
        drift(&mut checked, &generate::periodic(b"AC", m), &goal, rng, 1);
    });
    tally.assert_reached(&["trimmed lists"]);
}
