//! The slowest updates, and memory.

use nearmatch_benches::{Bench, Figure, Latencies, corpus, large, short_count};
use nearmatch_dynamic::{DynamicKMismatch, KMismatchEngine, KMismatchOptions};
use nearmatch_tests::oracle;

use crate::contenders::{Contender, structure};
use crate::stream::Stream;

fn build(stream: &Stream<u8>, engine: KMismatchEngine) -> DynamicKMismatch<u8> {
    structure(stream, KMismatchOptions::default().engine(engine)).expect("no limit is near")
}

/// Panics unless the structure agrees with the definition at the stream's first match.
fn check(structure: &DynamicKMismatch<u8>, stream: &Stream<u8>) {
    let (pattern, start) = (
        structure.pattern().letters().expect("there is no class"),
        stream.matches[0],
    );
    let distance = oracle::hamming(pattern, &structure.text()[start..]);
    assert_eq!(structure.distance(start), Ok(Some(distance)));
}

pub(crate) fn tails(bench: &mut Bench) {
    use KMismatchEngine::{Auto, Epochs, WorstCase};

    bench.table("tails", "The time of single updates, n=2m", |table| {
        let inputs = [
            (
                "genome",
                Stream::genome as fn(_, _, _) -> _,
                100_000,
                if large() { 32 } else { 16 },
            ),
            ("periodic", Stream::periodic, 1_000_000, 64),
        ];
        for (data, make, m, k) in inputs {
            for (engine, updates) in [(Epochs, 1000), (WorstCase, 1000), (Auto, 200_000)] {
                table.row(
                    format!("{data}, m={}, k={k}, {engine}", short_count(m)),
                    |row| {
                        let stream = make(m, k, updates);
                        let replay = || {
                            let mut structure = build(&stream, engine);
                            let latencies = Latencies::measure(updates, |step| {
                                (&mut structure).update(stream.updates[step]);
                                structure.distance(stream.matches[0])
                            });
                            check(&structure, &stream);
                            latencies
                        };
                        let latencies = replay().best_with(&replay());
                        row.record("mean", latencies.mean());
                        for (column, percent) in [
                            ("median", 50.0),
                            ("p99", 99.0),
                            ("p99.9", 99.9),
                            ("maximum", 100.0),
                        ] {
                            row.record(column, latencies.percentile(percent));
                        }
                    },
                );
            }
        }
    });
}

pub(crate) fn memory(bench: &mut Bench) {
    use KMismatchEngine::*;

    let per_byte = |structure: &DynamicKMismatch<u8>| {
        let input = structure.text().len() + structure.pattern().len();
        Figure::Factor(structure.memory_bytes() as f64 / input as f64)
    };
    bench.table(
        "memory",
        "Memory as a multiple of the input, which it includes",
        |table| {
            table.row("auto, whole corpus, m=23, k=3", |row| {
                let text = corpus().letters();
                let mut structure =
                    DynamicKMismatch::new(&text[..23], text, 3).expect("there is a pattern");
                row.record("when built", per_byte(&structure));
                for (column, updates) in [("after a tenth", 0..10), ("at the end", 10..100)] {
                    for update in updates {
                        structure
                            .set_pattern(update % 23, text[update])
                            .expect("the position is valid");
                        assert!(structure.matches().all(|hit| hit.distance <= 3));
                    }
                    row.record(column, per_byte(&structure));
                }
                row.record("updates", Figure::Count(100.0));
            });

            let mut run = |data: &str, make: fn(_, _, _) -> _, m, k, engine, updates: usize| {
                table.row(
                    format!("{engine}, {data}, m={}, k={k}", short_count(m)),
                    |row| {
                        let stream: Stream<u8> = make(m, k, updates.min(1 << 20));
                        let mut structure = build(&stream, engine);
                        row.record("when built", per_byte(&structure));
                        let mut cycle = stream.updates.iter().cycle();
                        for (column, tenths) in [("after a tenth", 1), ("at the end", 9)] {
                            for &update in cycle.by_ref().take(updates / 10 * tenths) {
                                (&mut structure).update(update);
                                assert!(structure.distance(stream.matches[0]).is_ok());
                            }
                            row.record(column, per_byte(&structure));
                        }
                        row.record("updates", Figure::Count(updates as f64));
                        check(&structure, &stream);
                    },
                );
            };
            run("genome", Stream::genome, 1_000_000, 16, Auto, 10_000_000);
            run(
                "periodic",
                Stream::periodic,
                1_000_000,
                64,
                Auto,
                10_000_000,
            );
            let scale = if large() { 5 } else { 1 };
            let updates = [
                (Table, 20_000),
                (Kangaroo, 20_000),
                (MonteCarloKangaroo, 100_000),
                (Recompute, 1000),
                (Epochs, 2000),
                (WorstCase, 2000),
                (TradeOff, 20_000),
            ];
            for (engine, updates) in updates {
                run("genome", Stream::genome, 10_000, 2, engine, scale * updates);
            }
        },
    );
}
