//! One update and one query of `DynamicEditDistance`, against computing the distance again.

mod diagonal;

use nearmatch_benches::{Bench, Figure, Row, Table, corpus, large, short_count};
use nearmatch_dynamic::{DynamicEditDistance, EditDistanceEngine};
use nearmatch_tests::edit_distance::{Step, random_step};
use nearmatch_tests::generate::{self, DNA};
use nearmatch_tests::rng;
use rapidfuzz::distance::levenshtein;

const RAPIDFUZZ: &str = "rapidfuzz";
const DIAGONAL: &str = "diagonal";

fn rapidfuzz(left: &[u8], right: &[u8], k: usize) -> Option<usize> {
    let arguments = levenshtein::Args::default().score_cutoff(k);
    levenshtein::distance_with_args(left.iter().copied(), right.iter().copied(), &arguments)
}

type Baseline = fn(&[u8], &[u8], usize) -> Option<usize>;
const BASELINES: [(&str, Baseline); 2] = [(DIAGONAL, diagonal::distance), (RAPIDFUZZ, rapidfuzz)];

/// Two strings at a distance of exactly `k / 2`, by edits of all kinds to `base`.
fn pair_from(base: &[u8], k: usize) -> [Vec<u8>; 2] {
    let (rng, mut strings) = (&mut rng(0), [base.to_vec(), base.to_vec()]);
    // Edits can cancel, and none adds more than 1.
    while let Some(distance) = diagonal::distance(&strings[0], &strings[1], k / 2 - 1) {
        for _ in distance..k / 2 {
            random_step(rng, DNA, &strings, true).map(|step| step.apply(&mut strings));
        }
    }
    strings
}

fn genome_pair(n: usize, k: usize) -> [Vec<u8>; 2] {
    pair_from(&corpus().letters()[..n], k)
}

/// Times a stream of random edits, each followed by its undoing, with a query after every step.
fn time_stream(
    row: &mut Row<'_, '_>,
    mut strings: [Vec<u8>; 2],
    k: usize,
    indels: bool,
    edits: usize,
) {
    let (rng, mut steps, mut expected) = (&mut rng(1), Vec::new(), Vec::new());
    let at_rest = diagonal::distance(&strings[0], &strings[1], k);
    for _ in 0..edits {
        let step = random_step(rng, DNA, &strings, indels).expect("the strings are not empty");
        let inverse = step.apply(&mut strings);
        expected.extend([diagonal::distance(&strings[0], &strings[1], k), at_rest]);
        inverse.apply(&mut strings);
        steps.extend([step, inverse]);
    }
    for &engine in EditDistanceEngine::ALL {
        if row.wants(engine.name()) && !(indels && engine == EditDistanceEngine::DiagonalSets) {
            let mut pair =
                DynamicEditDistance::with_engine(&strings[0], &strings[1], k, engine).unwrap();
            let mut step = |i: usize| {
                apply(&mut pair, steps[i]).unwrap();
                pair.distance()
            };
            // Past the first query and an early handover, whose costs the table `build` has.
            assert!((0..200).all(|i| step(i) == expected[i]));
            row.time_cycle(engine.name(), &expected, step);
        }
    }
    for (name, distance) in BASELINES {
        let mut strings = strings.clone();
        row.time_cycle(name, &expected, |i| {
            steps[i].apply(&mut strings);
            distance(&strings[0], &strings[1], k)
        });
    }
}

fn apply(pair: &mut DynamicEditDistance, step: Step<u8>) -> nearmatch_dynamic::Result<()> {
    let position = step.position;
    match (step.side == 0, step.inserts) {
        (true, Some(symbol)) if step.removes => pair.set_left(position, symbol),
        (false, Some(symbol)) if step.removes => pair.set_right(position, symbol),
        (true, Some(symbol)) => pair.insert_left(position, symbol),
        (false, Some(symbol)) => pair.insert_right(position, symbol),
        (true, None) => pair.delete_left(position),
        (false, None) => pair.delete_right(position),
    }
}

fn declare(table: &mut Table<'_>, heading: &str) {
    table
        .heading(heading)
        .ours(["auto"])
        .baselines([DIAGONAL, RAPIDFUZZ]);
}

fn growth(table: &mut Table<'_>, lengths: &[usize], indels: bool) {
    declare(table, "Length");
    for &n in lengths {
        table.row(format!("n={}", short_count(n)), |row| {
            row.x(n as f64);
            match (n, indels) {
                (1_000_000, false) => row
                    .target_against(RAPIDFUZZ, 1000.0)
                    .target_against(DIAGONAL, 10.0),
                (10_000_000, true) => row.target_against(RAPIDFUZZ, 20.0),
                _ => row,
            };
            time_stream(row, genome_pair(n, 16), 16, indels, 1000);
        });
    }
}

fn main() {
    let mut bench = Bench::new("edit_distance");
    let lengths: &[usize] = if large() {
        &[100, 10_000, 1_000_000, 10_000_000]
    } else {
        &[100, 10_000, 1_000_000]
    };
    bench.table(
        "substitutions",
        "A substitution and a query, k=16",
        |table| growth(table, lengths, false),
    );
    bench.table("indels", "An edit of any kind and a query, k=16", |table| {
        growth(table, lengths, true)
    });
    bench.table("bounds", "A substitution and a query, n=10^6", |table| {
        declare(table, "Bound");
        for k in [2, 128] {
            table.row(format!("k={k}"), |row| {
                time_stream(row, genome_pair(1_000_000, k), k, false, 1000)
            });
        }
    });
    bench.table(
        "repeats",
        "An edit and a query on a tandem repeat, n=10^6",
        |table| {
            declare(table, "Workload");
            table.amortized();
            for (unit, k, indels) in [("CA", 16, false), ("CA", 64, true), ("A", 256, false)] {
                let kind = if indels { "all edits" } else { "substitutions" };
                table.row(format!("({unit})n, k={k}, {kind}"), |row| {
                    time_stream(
                        row,
                        pair_from(&generate::periodic(unit.as_bytes(), 1_000_000), k),
                        k,
                        indels,
                        100,
                    );
                });
            }
        },
    );
    let sizes = &lengths[lengths.len() - 2..];
    let build = |[left, right]: &[Vec<u8>; 2], engine| {
        let mut pair = DynamicEditDistance::with_engine(left, right, 16, engine).unwrap();
        (pair.distance(), pair)
    };
    bench.table("build", "Building and one query, k=16", |table| {
        declare(table, "Length");
        for &n in sizes {
            table.row(format!("n={}", short_count(n)), |row| {
                let strings = genome_pair(n, 16);
                for &engine in EditDistanceEngine::ALL {
                    row.time_quickly(engine.name(), &Some(8), || build(&strings, engine).0);
                }
                for (name, distance) in BASELINES {
                    row.time_quickly(name, &Some(8), || distance(&strings[0], &strings[1], 16));
                }
            });
        }
    });
    bench.table("memory", "Heap memory with the strings, k=16", |table| {
        table.heading("Length");
        for &n in sizes {
            table.row(format!("n={}", short_count(n)), |row| {
                let strings = genome_pair(n, 16);
                for &engine in &EditDistanceEngine::ALL[1..] {
                    row.record(
                        engine.name(),
                        Figure::Bytes(build(&strings, engine).1.memory_bytes() as f64),
                    );
                }
            });
        }
    });
}
