//! The kangaroo and structural searches, in each case of the pattern's structure.

use nearmatch_benches::{Bench, Figure, Row, large, short_count};
use nearmatch_kmismatch::{
    Engine, Match, PatternAnalysis, PatternStructure, Searcher, structural_search,
};
use nearmatch_pillar::{CallCounter, DynamicString, Pillar, StringPool};
use nearmatch_primitives::Kernels;
use nearmatch_tests::generate::{self, DNA};
use nearmatch_tests::rng;
use rand::RngExt;

const K: usize = 16;
const COMPARISON: &str = "vector comparison";

pub(crate) fn run(bench: &mut Bench) {
    bench.table(
        "search",
        "Search on slices with k=16 and n=20m, time for each start",
        |table| {
            table
                .heading("Strings")
                .ours(["structural"])
                .baselines([COMPARISON]);
            for m in [10_000, 100_000] {
                let workloads = [
                    ("period 3, sparse noise", 3, K / 4),
                    ("period 3, dense noise", 3, 9 * K),
                    ("period m/1,000", m / 1000, K / 4),
                    ("random", 20 * m, 0),
                ];
                for (name, period, noise) in workloads {
                    table.row(format!("{name}, m={}", short_count(m)), |row| {
                        on_slices(row, m, period, noise)
                    });
                }
            }
        },
    );
    bench.table(
        "compressed",
        "Structural search on dynamic strings with k=16 and n=2m",
        |table| {
            table.heading("Strings");
            for log in [24, 36, 48]
                .into_iter()
                .filter(|&log| log < usize::BITS - 2)
            {
                let workloads = [
                    ("period 3, sparse noise", false, K / 4),
                    ("period 3, dense noise", false, 9 * K),
                    ("long period", true, K / 4),
                ];
                for (name, long_unit, noise) in workloads {
                    table.row(format!("{name}, m=2^{log}"), |row| {
                        compressed(row, 1 << log, long_unit, noise)
                    });
                }
            }
        },
    );
}

fn record_case<F: Pillar>(row: &mut Row<'_, '_>, pattern: F) {
    let case = match PatternAnalysis::new(pattern, K).unwrap().structure() {
        PatternStructure::Breaks(_) => "breaks",
        PatternStructure::Regions(_) => "regions",
        PatternStructure::Periodic(_) => "approximate period",
        _ => "other",
    };
    row.record("case", case);
}

/// The number of matches and a checksum.
fn digest(matches: impl Iterator<Item = Match>) -> (usize, usize) {
    matches.fold((0, 0), |(count, sum), found| {
        (
            count + 1,
            usize::wrapping_add(sum, found.start ^ found.distance),
        )
    })
}

/// Both strings repeat one unit, with `noise` changes in every `m` letters.
fn on_slices(row: &mut Row<'_, '_>, m: usize, period: usize, noise: usize) {
    let (mut rng, n) = (rng(3), 20 * m);
    let mut unit = generate::random(&mut rng, DNA, period);
    unit[..3].copy_from_slice(b"CAG");
    let pattern = generate::nearly_periodic(&mut rng, DNA, &unit, m, noise);
    let mut text = generate::nearly_periodic(&mut rng, DNA, &unit, n, 20 * noise);
    generate::plant(&mut rng, DNA, &pattern, &mut text, 9 * m, K);
    record_case(row, &pattern[..]);

    let kernels = Kernels::detect();
    let compare = || {
        digest(text.windows(m).enumerate().filter_map(|(start, window)| {
            let distance = kernels.hamming_within(&pattern, window, K)?;
            Some(Match { start, distance })
        }))
    };
    let expected = compare();
    row.operations(n - m + 1)
        .time_quickly(COMPARISON, &expected, compare);
    for engine in [Engine::Kangaroo, Engine::Structural] {
        let searcher = Searcher::with_engine(&pattern, K, engine).unwrap();
        let search = || digest(searcher.find_iter(&text));
        if large() && engine == Engine::Structural {
            row.time(engine.name(), &expected, search);
        } else {
            row.time_quickly(engine.name(), &expected, search);
        }
    }
}

/// The text is a repeated unit around the pattern, which has `noise` changes.
fn compressed(row: &mut Row<'_, '_>, m: usize, long_unit: bool, noise: usize) {
    let (mut rng, pool) = (rng(4), StringPool::new());
    let (mut unit, mut previous) = (pool.make(b"CAG").unwrap(), pool.make(b"CA").unwrap());
    while long_unit && unit.len() <= m / (128 * K) {
        (unit, previous) = (unit.concat(&previous).unwrap(), unit);
    }
    let repeated = |len: usize| -> DynamicString<u8> {
        let copies = unit.repeat(len.div_ceil(unit.len())).unwrap();
        copies.split(len).unwrap().0
    };
    let (mut pattern, mut text) = (repeated(m), repeated(2 * m));
    let planted = (m / 2).next_multiple_of(unit.len());
    for _ in 0..noise {
        let position = rng.random_range(0..m);
        pattern.substitute(position, b'N').unwrap();
        text.substitute(planted + position, b'N').unwrap();
    }
    let (pattern, text) = (pattern.fragment(), text.fragment());
    record_case(row, pattern);

    row.time_quickly("time", &vec![planted], || {
        let exact = structural_search(pattern, text, K)
            .unwrap()
            .filter(|found| found.distance == 0);
        Vec::from_iter(exact.flat_map(|found| found.starts))
    });
    let counter = CallCounter::new();
    let found = structural_search(counter.wrap(pattern), counter.wrap(text), K).unwrap();
    let matches: usize = found.map(|found| found.starts.len()).sum();
    row.record("queries", Figure::Count(counter.calls().queries() as f64));
    row.record("matches", Figure::Count(matches as f64));
}
