//! Symbols read, which do not depend on the machine.

use nearmatch_benches::{Bench, Figure, Row, short_count};
use nearmatch_tester::{Tester, TesterEngine, TesterOptions};
use nearmatch_tests::hard_distributions::{
    Case, Instance, adaptive_lower_bound, non_adaptive_lower_bound, query_complexity,
};

use crate::test_lazily;

/// Records an engine's mean reads over as many Yes as No instances.
fn record_reads(
    row: &mut Row<'_, '_>,
    engine: TesterEngine,
    k: usize,
    instance: impl Fn(Case, u64) -> Instance,
) {
    if !row.wants(engine.name()) {
        return;
    }
    // A non-adaptive tester's reads hardly vary.
    let runs = if engine == TesterEngine::NonAdaptive {
        2
    } else {
        8
    };
    let cases = (0..runs).zip([Case::Yes, Case::No].into_iter().cycle());
    let reads = cases.map(|(seed, case)| {
        test_lazily(&Tester::with_engine(k, seed, engine), &instance(case, seed)).symbols_read
    });
    row.record(
        engine.name(),
        Figure::Count((reads.sum::<u64>() / runs) as f64),
    );
}

pub(crate) fn by_threshold(bench: &mut Bench) {
    let (m, n) = (1 << 24, 1 << 25);
    let title = "Symbols read from sparse strings, n = 2^25, m = 2^24";
    bench.table("threshold", title, |table| {
        table.heading("k").x_label("k");
        for k in [
            4_000, 12_000, 40_000, 120_000, 400_000, 1_200_000, 4_000_000,
        ] {
            table.row(short_count(k), |row| {
                row.x(k as f64);
                for engine in [TesterEngine::Filter, TesterEngine::NonAdaptive] {
                    record_reads(row, engine, k, |case, seed| {
                        Instance::sparse(m, n, k, case, seed)
                    });
                }
                // Its time is linear, so it lists its reads and is not run.
                let folklore = Tester::with_engine(k, 0, TesterEngine::Folklore);
                let listed = folklore.positions(m, n).expect("within the limits");
                let count = listed.pattern.len() + listed.text.len();
                row.record("folklore", Figure::Count(count as f64));
                row.record("√(nm/k) + n/k", Figure::Count(query_complexity(m, n, k)));
                row.record("lower bound", Figure::Count(adaptive_lower_bound(m, n, k)));
            });
        }
    });
}

pub(crate) fn by_alignments(bench: &mut Bench) {
    let (m, k) = (1 << 24, 1 << 15);
    let title = "Symbols read from strings with one hidden block, m = 2^24, k = 2^15";
    bench.table("adaptivity", title, |table| {
        table.heading("Alignments").x_label("n − m + 1");
        table.ours(["adaptive"]).baselines(["non-adaptive"]);
        for alignments in [10, 100, 1_000, 10_000, 100_000, 1_000_000, 10_000_000] {
            let n = m + alignments - 1;
            table.row(short_count(alignments), |row| {
                row.x(alignments as f64);
                if alignments <= m / 10 {
                    row.target(5.0);
                }
                use TesterEngine::{Adaptive, Filter, NonAdaptive};
                for engine in [Adaptive, NonAdaptive, Filter] {
                    let instance = |case, seed| Instance::hidden_block(m, n, k, case, seed);
                    record_reads(row, engine, k, instance);
                }
                let bounds = [
                    (
                        "non-adaptive lower bound",
                        non_adaptive_lower_bound(m, n, k),
                    ),
                    ("adaptive lower bound", adaptive_lower_bound(m, n, k)),
                ];
                for (column, bound) in bounds {
                    row.record(column, Figure::Count(bound));
                }
            });
        }
    });
}

pub(crate) fn by_tolerance(bench: &mut Bench) {
    let (m, n) = (1 << 25, 1 << 26);
    let k = m / 10;
    let title = "Share of the input read with a tolerance, n = 2^26, m = 2^25, k = m/10";
    bench.table("tolerance", title, |table| {
        table.heading("k'/k");
        for percent in [0, 1, 3, 10, 30] {
            table.row(format!("{percent}%"), |row| {
                let options = TesterOptions::default().engine(TesterEngine::Filter);
                let options = options.tolerance(k * percent / 100);
                let tester = Tester::with_options(k, 1, options).expect("valid options");
                for (column, instance) in [
                    ("random", Instance::uniform(m, n, 256, Case::No, 1)),
                    ("sparse", Instance::sparse(m, n, k, Case::No, 1)),
                ] {
                    let reads = test_lazily(&tester, &instance).symbols_read;
                    row.record(column, Figure::Share(reads as f64 / (m + n) as f64));
                }
            });
        }
    });
}
