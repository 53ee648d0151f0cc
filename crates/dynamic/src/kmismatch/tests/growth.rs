//! Counted work against the theorems. A unit is a PILLAR query, or an entry that is adjusted.

use nearmatch_tests::generate::{self, DNA};
use nearmatch_tests::rng;
use nearmatch_tests::tally::{self, Tally};
use rand::RngExt;

use crate::DynamicKMismatch;
use crate::KMismatchEngine::{self, *};

/// A random pattern in the middle of a random text.
fn random(engine: KMismatchEngine, m: usize, n: usize, k: usize) -> DynamicKMismatch<u8> {
    let text = generate::random(&mut rng(1), DNA, n);
    DynamicKMismatch::with_engine(&text[(n - m) / 2..][..m], &text, k, engine).unwrap()
}

/// One letter repeated, with noise in proportion to `k`, and long enough for the periodic case.
fn periodic(engine: KMismatchEngine, k: usize) -> DynamicKMismatch<u8> {
    let (rng, m) = (&mut rng(2), 4000 * k);
    let pattern = generate::nearly_periodic(rng, DNA, b"A", m, k / 2);
    let text = generate::nearly_periodic(rng, DNA, b"A", m + m / 2, k / 2);
    DynamicKMismatch::with_engine(&pattern, &text, k, engine).unwrap()
}

/// What each of `count` updates reports. They write a new letter and the old one back, in turn in
/// the pattern and the text.
fn updates(structure: &mut DynamicKMismatch<u8>, count: usize) -> Vec<Tally> {
    let (rng, m) = (&mut rng(3), structure.pattern().len());
    let mut tallies = Vec::new();
    for round in 0..count / 2 {
        let at = rng.random_range(m / 2..m);
        let (set, old) = match round % 2 {
            0 => (
                DynamicKMismatch::set_pattern as fn(&mut _, _, _) -> crate::Result<()>,
                structure.pattern().letters().unwrap()[at],
            ),
            _ => (DynamicKMismatch::set_text as _, structure.text()[at]),
        };
        for symbol in [b'N', old] {
            tallies.push(tally::during(|| set(structure, at, symbol).unwrap()).1);
        }
    }
    tallies
}

/// The mean and the largest work of an update.
fn work(mut structure: DynamicKMismatch<u8>, count: usize) -> (f64, f64) {
    let work = updates(&mut structure, count)
        .into_iter()
        .map(|tally| tally["work"] as f64);
    let (sum, most) = work.fold((0.0, 0.0), |(sum, most), w| (sum + w, w.max(most)));
    (sum / count as f64, most)
}

fn query(structure: &DynamicKMismatch<u8>, start: usize) -> Tally {
    tally::during(|| structure.distance(start).unwrap()).1
}

/// Panics unless work grows like this power of `k` when `k` is multiplied by four.
#[track_caller]
fn assert_power(small: f64, large: f64, power: f64) {
    let measured = (large / small).log(4.0);
    assert!(
        (measured - power).abs() < 0.35,
        "{small} to {large} is a power of {measured}"
    );
}

#[test]
fn a_kangaroo_query_jumps_once_for_each_mismatch_and_an_update_only_writes() {
    for (m, k) in [(200, 0), (200, 5), (200, 20), (3200, 20)] {
        for engine in [Kangaroo, MonteCarloKangaroo] {
            let structure = random(engine, m, 2 * m, k);
            assert_eq!(query(&structure, 0)["work"], k + 1);
            assert_eq!(query(&structure, m / 2)["work"], 1);
        }
        for tally in updates(&mut random(Kangaroo, m, 2 * m, k), 4) {
            assert_eq!((tally["substitutions"], tally["work"]), (1, 0));
        }
    }
}

#[test]
fn recomputing_is_quadratic_in_k_and_flat_in_n() {
    let mean = |m, k| work(random(Recompute, m, m + m / 2, k), 4).0;
    let base = mean(4000, 3);
    assert_power(base, mean(4000, 12), 2.0);
    assert_power(base, mean(16_000, 3), 0.0);

    let tally = query(&random(Recompute, 1000, 2000, 3), 500);
    assert_eq!((tally["predecessor searches"], tally["work"]), (1, 0));
}

#[test]
fn epochs_are_linear_in_k_on_average_and_quadratic_at_a_rebuild() {
    let measure = |m, k| work(random(Epochs, m, m + m / 2, k), 2 * (k + 1));
    let (small, large) = (measure(4000, 3), measure(4000, 12));
    assert_power(small.0, large.0, 1.0);
    assert_power(small.1, large.1, 2.0);
    assert_power(small.0, measure(16_000, 3).0, 0.0);

    let tally = query(&periodic(Epochs, 2), 2000);
    assert_eq!((tally["predecessor searches"], tally["work"]), (2, 0));
}

#[test]
fn the_costliest_worst_case_update_is_linear_in_k() {
    let most = |engine, m, k| work(random(engine, m, m + m / 2, k), k + 2).1;
    let (small, large) = (most(WorstCase, 6000, 6), most(WorstCase, 6000, 24));
    assert_power(small, large, 1.0);
    assert_power(small, most(WorstCase, 24_000, 6), 0.0);
    assert!(4.0 * large < most(Epochs, 6000, 24));
}

#[test]
fn the_costliest_worst_case_update_is_linear_in_k_on_periodic_strings() {
    for k in [8, 32, 128] {
        let tallies = updates(&mut periodic(WorstCase, k), 2 * k);
        let total = |name| tallies.iter().map(|tally| tally[name]).sum::<usize>();
        assert!(total("periodic epochs") >= 4 && total("replayed updates") > 0);
        let most = tallies.iter().map(|tally| tally["work"]).max().unwrap();
        assert!(most <= 16 * k, "{most} at k={k}");
    }
}

#[test]
fn a_rebuild_that_outgrows_its_plan_still_takes_several_updates() {
    // At first no occurrence is within 2k, so the rebuild is short. Then nearly all of them are.
    let (k, rng) = (96, &mut rng(4));
    let mut pattern = vec![b'A'; 4000 * k];
    let text = generate::nearly_periodic(rng, DNA, b"A", 6000 * k, 2);
    let noise = |index: usize| 1000 * index + 17;
    (0..2 * k + 4).for_each(|index| pattern[noise(index)] = b'N');
    let mut structure = DynamicKMismatch::with_engine(&pattern, &text, k, WorstCase).unwrap();
    let (most, tally) = tally::during(|| {
        let heal =
            |index| tally::during(|| structure.set_pattern(noise(index), b'A').unwrap()).1["work"];
        (0..2 * k).map(heal).max().unwrap()
    });
    tally.assert_reached(&["hastened rebuilds", "periodic epochs"]);
    assert!(most <= 32 * k, "{most}");
    assert_eq!(structure.matches().count(), structure.alignments());
}

#[test]
fn a_text_update_touches_few_blocks_and_a_pattern_update_all() {
    for engine in [Recompute, Epochs, WorstCase] {
        let [short, long] = [4, 16].map(|times| {
            let mut structure = random(engine, 400, 400 * (times + 1), 1);
            let flips = [b'N', b'A'].into_iter().cycle().take(4);
            let text =
                tally::during(|| flips.clone().try_for_each(|s| structure.set_text(800, s))).1;
            let pattern =
                tally::during(|| flips.clone().try_for_each(|s| structure.set_pattern(9, s))).1;
            [text["work"] as f64, pattern["work"] as f64]
        });
        assert_power(short[0], long[0], 0.0);
        assert_power(short[1], long[1], 1.0);
    }
}

#[test]
fn the_slack_of_the_tracked_engine_grows_with_the_pattern() {
    let rebuilds = |m| {
        let tallies = updates(&mut random(Tracked, m, 2 * m, 4), 6000);
        tallies
            .iter()
            .map(|tally| tally["list rebuilds"] + tally["piece rebuilds"])
            .sum::<usize>()
    };
    // Two blocks, and a slack of at least m / 128.
    for m in [2000, 16_000] {
        assert!((1..=2 * 6000 * 128 / m).contains(&rebuilds(m)));
    }
}
