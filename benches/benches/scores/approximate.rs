//! Parity and the approximate structures, beside the exact one.

use std::time::Instant;

use nearmatch_benches::{Bench, Figure, Row, large, quick_time};
use nearmatch_dynamic::{
    ApproximateHamming, ApproximateHammingFixedPattern, ApproximateHammingFixedText,
    DynamicHamming, DynamicHammingParity, ScoreEngine,
};
use nearmatch_primitives::Kernels;
use nearmatch_tests::generate::{DNA, mutate, random};
use nearmatch_tests::rng;

use crate::workload::Workload;

const EPSILON: f64 = 0.5;
const FAILURE: f64 = 0.1;

/// Times a structure whose `step(structure, position, symbol, start)` makes an update to the text,
/// or else to the pattern, and then a query. `is_right` judges an answer by the distance.
fn measure<T>(
    row: &mut Row,
    (workload, in_text): (&Workload, bool),
    build: impl FnOnce(&[u8], &[u8]) -> (T, usize),
    step: impl Fn(&mut T, usize, u8, usize) -> f64,
    is_right: impl Fn(f64, f64) -> bool,
) {
    const STEPS: usize = 10_000;
    let (m, kernels, clock) = (workload.pattern.len(), Kernels::detect(), Instant::now());
    let (mut ours, bytes) = build(&workload.pattern, &workload.text);
    let construction = clock.elapsed();
    let operation = |i: usize| {
        (
            workload.start(2 * i) % m,
            workload.text[i % m],
            workload.start(2 * i + 1),
        )
    };

    let clock = Instant::now();
    let run = (0..STEPS)
        .map(operation)
        .map(|(position, symbol, start)| step(&mut ours, position, symbol, start));
    let answers: Vec<f64> = run.collect();
    row.record_seconds(
        "update and query",
        clock.elapsed().as_secs_f64() / STEPS as f64,
    );

    let (mut strings, mut wrong) = ([workload.pattern.clone(), workload.text.clone()], 0);
    for (i, (position, symbol, start)) in (0..STEPS).map(operation).enumerate() {
        strings[usize::from(in_text)][position] = symbol;
        if i % 100 == 0 {
            let distance = kernels.hamming(&strings[0], &strings[1][start..]);
            wrong += usize::from(!is_right(answers[i], distance as f64));
        }
    }
    assert_eq!(wrong, 0, "these seeds give no failure");
    let mut starts = (0..).map(|i| workload.start(i));
    let direct = || {
        starts
            .next()
            .map(|start| kernels.hamming(&strings[0], &strings[1][start..]))
    };
    row.record_seconds("direct", quick_time(direct));
    row.record("construction", construction);
    row.record("memory", Figure::Bytes(bytes as f64));
}

/// Builds a structure, and reads its memory.
macro_rules! built {
    ($structure:expr) => {{
        let structure = $structure.unwrap();
        let bytes = structure.memory_bytes();
        (structure, bytes)
    }};
}

/// The step of [`measure`] that calls the given methods.
macro_rules! step {
    ($update:ident, $query:ident $(as $number:ty)*) => {
        |ours, position, symbol, start| {
            ours.$update(position, symbol).unwrap();
            ours.$query(start).unwrap() $(as $number)*
        }
    };
}

pub(crate) fn speed(bench: &mut Bench) {
    let title =
        "Approximate distances and parity at n=2m, with ε=0.5 and a failure probability of 0.1";
    bench.table("approximate", title, |table| {
        table
            .heading("Structure")
            .ours(["update and query"])
            .baselines(["direct"]);
        let close =
            |estimate: f64, distance: f64| (estimate - distance).abs() <= EPSILON * distance;
        for m in [10_000, if large() { 1_000_000 } else { 100_000 }] {
            let genome = || Workload::genome(m, 2 * m);
            table.row(format!("exact, m={m}"), |row| {
                let build = |p: &[u8], t: &[u8]| built!(DynamicHamming::new(p, t));
                measure(
                    row,
                    (&genome(), true),
                    build,
                    step!(set_text, distance as f64),
                    |a, b| a == b,
                );
            });
            table.row(format!("Karloff, m={m}"), |row| {
                let engine = ScoreEngine::WorstCase;
                let build = |p: &[u8], t: &[u8]| {
                    built!(ApproximateHamming::with_engine(p, t, EPSILON, engine))
                };
                measure(
                    row,
                    (&genome(), true),
                    build,
                    step!(set_text, estimate),
                    close,
                );
            });
            table.row(format!("fixed text, m={m}"), |row| {
                let build = |p: &[u8], t: &[u8]| {
                    built!(ApproximateHammingFixedText::new(p, t, EPSILON, FAILURE, 1))
                };
                measure(
                    row,
                    (&genome(), false),
                    build,
                    step!(set_pattern, estimate),
                    close,
                );
            });
            table.row(format!("fixed pattern, m={m}"), |row| {
                let build = |p: &[u8], t: &[u8]| {
                    built!(ApproximateHammingFixedPattern::new(
                        p, t, EPSILON, FAILURE, 1
                    ))
                };
                measure(
                    row,
                    (&genome(), true),
                    build,
                    step!(set_text, estimate),
                    close,
                );
            });
            table.row(format!("parity, m={m}"), |row| {
                let build = |p: &[u8], t: &[u8]| built!(DynamicHammingParity::new(p, t));
                let workload = Workload::random(&[0, 1], m);
                measure(
                    row,
                    (&workload, true),
                    build,
                    step!(set_text, is_odd as u8 as f64),
                    |odd, d| odd == d % 2.0,
                );
            });
        }
    });
}

pub(crate) fn failures(bench: &mut Bench) {
    const M: usize = 1 << 11;
    let seeds = if large() { 500 } else { 100 };
    let title = format!(
        "Share of {seeds} seeds that miss by more than ε=0.5 at m=2^11, of at most 0.1 promised"
    );
    bench.table("failures", &title, |table| {
        table.heading("Structure");
        for (name, fixed_text) in [("fixed text", true), ("fixed pattern", false)] {
            table.row(name, |row| {
                let distances = [("distance 0", 0), ("1", 1), ("√m", M.isqrt()), ("m", M)];
                let (mut misses, mut worst) = ([0_u32; 4], 0.0_f64);
                for seed in 0..seeds {
                    let rng = &mut rng(seed);
                    let (pattern, mut text) =
                        (random(rng, DNA, M), random(rng, DNA, seed as usize));
                    let first = text.len();
                    text.extend(&pattern);
                    let mut estimate = sketch(fixed_text, &pattern, &text, seed);
                    for (misses, (_, distance)) in misses.iter_mut().zip(distances) {
                        let mut changed = pattern.clone();
                        mutate(rng, DNA, &mut changed, distance);
                        let error = (estimate(first, &changed) - distance as f64).abs();
                        *misses += u32::from(error > EPSILON * distance as f64);
                        worst = worst.max(error / distance.max(1) as f64);
                    }
                }
                for (misses, (column, _)) in misses.into_iter().zip(distances) {
                    let share = f64::from(misses) / seeds as f64;
                    assert!(share <= FAILURE);
                    row.record(column, Figure::Share(share));
                }
                row.record("largest relative error", Figure::Share(worst));
            });
        }
    });
}

/// A function that overwrites the changing side of the alignment at a start, and estimates it.
type Overwrite = Box<dyn FnMut(usize, &[u8]) -> f64>;

fn sketch(fixed_text: bool, pattern: &[u8], text: &[u8], seed: u64) -> Overwrite {
    if fixed_text {
        let mut ours =
            ApproximateHammingFixedText::new(pattern, text, EPSILON, FAILURE, seed).unwrap();
        return Box::new(move |start, symbols| {
            (0..)
                .zip(symbols)
                .for_each(|(j, &symbol)| ours.set_pattern(j, symbol).unwrap());
            ours.estimate(start).unwrap()
        });
    }
    let mut ours =
        ApproximateHammingFixedPattern::new(pattern, text, EPSILON, FAILURE, seed).unwrap();
    Box::new(move |start, symbols| {
        (start..)
            .zip(symbols)
            .for_each(|(i, &symbol)| ours.set_text(i, symbol).unwrap());
        ours.estimate(start).unwrap()
    })
}
