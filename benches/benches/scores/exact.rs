//! The exact structures against direct evaluation.

use std::time::Instant;

use nearmatch_benches::{Bench, Figure, Latencies, Table, large};
use nearmatch_dynamic::ScoreEngine::{Amortized, Auto, WorstCase};
use nearmatch_dynamic::{DynamicHamming, DynamicInnerProduct, DynamicWildcardMatch, ScoreOptions};

use crate::contenders::Structure;
use crate::workload::{Mix, Workload};

type Hamming = DynamicHamming<u8>;
type Product = DynamicInnerProduct<u8>;
type Wildcards = DynamicWildcardMatch<u8>;

fn genome(m: usize) -> Workload {
    Workload::genome(m, 2 * m)
}

pub(crate) fn against_direct(bench: &mut Bench) {
    fn rows<T: Structure>(table: &mut Table, workload: fn(usize) -> Workload) {
        for (mix, target) in [(Mix::EVEN, 2.0), (Mix::QUERIES, 50.0)] {
            table.row(format!("{}, {mix}", T::NAME), |row| {
                let workload = workload(1 << 22);
                let seconds = workload.epoch_seconds(&mut workload.build::<T>(Auto), mix);
                row.target(target).record_seconds("auto", seconds);
                row.record_seconds("direct", workload.direct_seconds::<T>());
            });
        }
    }
    let title = "Time for each query at m=2^22 and n=2m, with updates and rebuilds";
    bench.table("against-direct", title, |table| {
        table
            .heading("Score, updates:queries")
            .ours(["auto"])
            .baselines(["direct"]);
        rows::<Hamming>(table, genome);
        rows::<Product>(table, genome);
        rows::<Wildcards>(table, Workload::masked_repeat);
    });
}

pub(crate) fn never_slower(bench: &mut Bench) {
    fn row<T: Structure>(
        table: &mut Table,
        note: &str,
        bits: u32,
        mix: Mix,
        workload: fn(usize) -> Workload,
    ) {
        table.row(format!("{}{note}, m=2^{bits}, {mix}", T::NAME), |row| {
            let workload = workload(1 << bits);
            // Long enough for a table to be built, used and given up.
            let probe = workload.run(&mut workload.direct::<T>(), mix, 20).0 / 20.0;
            let seconds = if bits > 16 { 0.25 } else { 0.015 };
            let rounds = ((seconds / probe) as usize).max(30_000 / mix.updates.max(mix.queries));
            let (mut ours, mut direct) = (f64::INFINITY, f64::INFINITY);
            for _ in 0..if bits > 16 { 3 } else { 9 } {
                let (time, digest) = workload.run(&mut workload.build::<T>(Auto), mix, rounds);
                let (direct_time, expected) =
                    workload.run(&mut workload.direct::<T>(), mix, rounds);
                assert_eq!(digest, expected);
                (ours, direct) = (ours.min(time), direct.min(direct_time));
            }
            row.target(1.0 / 1.5).operations(rounds * mix.queries);
            row.record_seconds("auto", ours);
            row.record_seconds("direct", direct);
        });
    }
    let title = "Time for each query from construction on, with updates and rebuilds";
    bench.table("never-slower", title, |table| {
        table
            .heading("Score, length, updates:queries")
            .ours(["auto"])
            .baselines(["direct"]);
        let (flood, many) = (Mix::new(1000, 1), Mix::new(4, 1));
        for bits in [4, 10, 13, 16, 18] {
            for mix in [flood, many, Mix::EVEN, Mix::QUERIES] {
                row::<Hamming>(table, "", bits, mix, genome);
            }
        }
        row::<Hamming>(table, "", 20, flood, genome);
        row::<Hamming>(table, ", n=64m", 14, Mix::EVEN, |m| {
            Workload::genome(m, 64 * m)
        });
        for bits in [6, 16] {
            for mix in [flood, Mix::EVEN] {
                row::<Product>(table, "", bits, mix, genome);
                row::<Wildcards>(table, "", bits, mix, Workload::masked_repeat);
            }
        }
        row::<Wildcards>(table, ", early mismatches", 22, Mix::EVEN, genome);
    });
}

pub(crate) fn growth(bench: &mut Bench) {
    let title = "Hamming distance at n=2m: time for an update and a query, with rebuilds";
    bench.table("growth", title, |table| {
        table.heading("Length").x_label("pattern length");
        table.ours(["amortized"]).baselines(["direct"]);
        for bits in (16..=if large() { 24 } else { 22 }).step_by(2) {
            table.row(format!("m=2^{bits}"), |row| {
                let (m, workload) = (f64::from(1 << bits), genome(1 << bits));
                row.x(m);
                let mut memory = Vec::new();
                for engine in [Amortized, WorstCase] {
                    let mut ours = workload.build::<Hamming>(engine);
                    row.record_seconds(engine.name(), workload.epoch_seconds(&mut ours, Mix::EVEN));
                    memory.push((engine, ours.memory_bytes()));
                }
                row.record_seconds("direct", workload.direct_seconds::<Hamming>());
                let seconds = row.get("amortized").and_then(Figure::value).unwrap_or(0.0);
                row.record_seconds("amortized / √m", seconds / m.sqrt());
                for (engine, bytes) in memory {
                    row.record(&format!("{engine} memory"), Figure::Bytes(bytes as f64));
                }
            });
        }
    });
}

pub(crate) fn latency(bench: &mut Bench) {
    let title = "Hamming distance at m=2^20 and n=2m: time for an update and a query";
    bench.table("latency", title, |table| {
        table.heading("Engine");
        for engine in [Amortized, WorstCase] {
            table.row(engine, |row| {
                let workload = genome(1 << 20);
                let [first, second] = [(); 2].map(|()| {
                    let (mut ours, mut answers) = (
                        workload.build::<Hamming>(engine),
                        Vec::with_capacity(30_000),
                    );
                    let step = |round| answers.push(workload.round(&mut ours, Mix::EVEN, round));
                    let latencies = Latencies::measure(30_000, step);
                    assert!(ours.rebuilds() >= 2);
                    workload.check::<Hamming>(Mix::EVEN, &answers);
                    latencies
                });
                let latencies = first.best_with(&second);
                row.record("mean", latencies.mean());
                for (column, percent) in [("median", 50.0), ("99.9%", 99.9), ("worst", 100.0)] {
                    row.record(column, latencies.percentile(percent));
                }
            });
        }
    });
}

/// What the cost model's constants are fitted to.
pub(crate) fn costs(bench: &mut Bench) {
    const CHANGES: usize = 1000;
    fn row<T: Structure>(
        table: &mut Table,
        note: &str,
        bits: u32,
        workload: fn(usize) -> Workload,
    ) {
        table.row(format!("{}{note}, m=2^{bits}", T::NAME), |row| {
            let (workload, clock) = (workload(1 << bits), Instant::now());
            let mut ours = workload.build::<T>(Amortized);
            row.record("construction", clock.elapsed());
            row.record_seconds("direct query", workload.direct_seconds::<T>());
            let mix = Mix::new(CHANGES, 1);
            workload.check::<T>(mix, &[workload.round(&mut ours, mix, 0)]);
            let runs = [(); 3].map(|()| workload.run(&mut ours, Mix::new(0, 1), 300).0 / 300.0);
            assert_eq!(ours.rebuilds(), 1);
            row.record_seconds(
                "query after 1,000 updates",
                runs.into_iter().fold(1.0, f64::min),
            );
            row.record("memory", Figure::Bytes(ours.memory_bytes() as f64));
        });
    }
    bench.table("costs", "The parts of an epoch at n=2m", |table| {
        table.heading("Score");
        for bits in [16, 22] {
            row::<Hamming>(table, "", bits, genome);
            row::<Product>(table, "", bits, genome);
            row::<Wildcards>(table, "", bits, Workload::masked_repeat);
        }
        row::<Hamming>(table, ", 20 letters", 18, |m| {
            Workload::random(&Vec::from_iter(0..20), m)
        });
        row::<Hamming>(table, ", 256 letters", 18, |m| {
            Workload::random(&Vec::from_iter(0..=255), m)
        });
    });
}

pub(crate) fn maximal(bench: &mut Bench) {
    let title = "Inner products of strings of the largest u32, at n=2m, each one checked";
    bench.table("maximal", title, |table| {
        table.heading("Length");
        for bits in [20, if large() { 24 } else { 21 }] {
            table.row(format!("m=2^{bits}"), |row| {
                let (m, clock) = (1 << bits, Instant::now());
                let (text, options) = (
                    vec![u32::MAX; 2 * m],
                    ScoreOptions::default().engine(Amortized),
                );
                let ours = DynamicInnerProduct::with_options(&text[..m], &text, options).unwrap();
                row.record("construction", clock.elapsed());
                let expected = u128::from(u32::MAX).pow(2) * m as u128;
                assert!((0..=m).all(|start| ours.product(start) == Ok(expected)));
                row.record("memory", Figure::Bytes(ours.memory_bytes() as f64));
            });
        }
    });
}
