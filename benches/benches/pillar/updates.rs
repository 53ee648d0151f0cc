//! Updates: their time, their tail, and the memory that a long stream of them leaves.

use std::time::Instant;

use nearmatch_benches::{Bench, Figure, Latencies, Row, large, short_count};
use nearmatch_pillar::{DynamicString, MonteCarloString, Pillar, StringPool};
use nearmatch_tests::generate::{self, DNA};
use nearmatch_tests::rng;
use rand::RngExt;

use crate::{DYNAMIC, FAILURE_PROBABILITY, MONTE_CARLO};

pub(crate) fn run(bench: &mut Bench) {
    bench.table("substitute", "One substitution in random DNA", |table| {
        table.heading("Length");
        for n in [100_000, 1_000_000, 10_000_000] {
            table.row(short_count(n), |row| substitute(row, n));
        }
    });
    bench.table(
        "move",
        "One deletion and one insertion in random DNA",
        |table| {
            table.heading("Length").ours([DYNAMIC]).baselines(["Vec"]);
            for n in [100_000, 1_000_000, 10_000_000] {
                table.row(short_count(n), |row| move_letters(row, n));
            }
        },
    );
    bench.table(
        "churn",
        "A dynamic string of random DNA through a million substitutions",
        |table| {
            table.heading("Length");
            let n = if large() { 1_000_000 } else { 100_000 };
            table.row(short_count(n), |row| churn(row, n));
        },
    );
}

/// Times `update(position, other position, letter)` on a seeded stream, and returns the number of calls.
fn time_stream(
    row: &mut Row<'_, '_>,
    column: &str,
    n: usize,
    mut update: impl FnMut(usize, usize, u8),
) -> u64 {
    let (mut next, mut total) = (stream(n), 0);
    row.time_custom(column, |calls| {
        let start = Instant::now();
        for _ in 0..calls {
            let (position, other, letter) = next();
            update(position, other, letter);
        }
        total += calls;
        start.elapsed()
    });
    total
}

fn stream(n: usize) -> impl FnMut() -> (usize, usize, u8) {
    let mut rng = rng(2);
    move || {
        (
            rng.random_range(0..n),
            rng.random_range(0..n),
            generate::letter(&mut rng, DNA),
        )
    }
}

/// What the first `calls` substitutions of the stream make of `letters`.
fn substituted(letters: &[u8], calls: u64) -> Vec<u8> {
    let (mut letters, mut next) = (letters.to_vec(), stream(letters.len()));
    for (position, _, letter) in (0..calls).map(|_| next()) {
        letters[position] = letter;
    }
    letters
}

fn substitute(row: &mut Row<'_, '_>, n: usize) {
    let letters = generate::random(&mut rng(1), DNA, n);
    let build = |letters: Vec<u8>| MonteCarloString::new(letters, 1, FAILURE_PROBABILITY).unwrap();
    let mut string = build(letters.clone());
    let calls = time_stream(row, MONTE_CARLO, n, |position, _, letter| {
        string.substitute(position, letter).unwrap();
    });
    assert_eq!(
        string
            .fragment()
            .lcp(build(substituted(&letters, calls)).fragment()),
        n
    );

    let mut string = StringPool::new().make(&letters).unwrap();
    let calls = time_stream(row, DYNAMIC, n, |position, _, letter| {
        string.substitute(position, letter).unwrap();
    });
    assert!(string.fragment().letters().eq(substituted(&letters, calls)));
}

fn move_letters(row: &mut Row<'_, '_>, n: usize) {
    let mut letters = generate::random(&mut rng(1), DNA, n);
    let mut string = StringPool::new().make(&letters).unwrap();
    let in_string = |string: &mut DynamicString<u8>, from, to, letter| {
        string.delete(from).unwrap();
        string.insert(to, letter).unwrap();
    };
    let in_vec = |letters: &mut Vec<u8>, from, to, letter| {
        letters.remove(from);
        letters.insert(to, letter);
    };
    // The timed runs differ in length, so the two are compared on a run of their own.
    for (from, to, letter) in std::iter::repeat_with(stream(n)).take(300) {
        in_string(&mut string, from, to, letter);
        in_vec(&mut letters, from, to, letter);
    }
    assert!(string.fragment().letters().eq(letters.iter().copied()));
    time_stream(row, DYNAMIC, n, |from, to, letter| {
        in_string(&mut string, from, to, letter)
    });
    time_stream(row, "Vec", n, |from, to, letter| {
        in_vec(&mut letters, from, to, letter)
    });
    std::hint::black_box(letters);
}

fn churn(row: &mut Row<'_, '_>, n: usize) {
    const UPDATES: usize = 1_000_000;

    let (pool, letters) = (StringPool::new(), generate::random(&mut rng(1), DNA, n));
    let (mut string, mut next) = (pool.make(&letters).unwrap(), stream(n));
    row.record("symbols before", Figure::Count(pool.grammar_size() as f64));
    row.record("memory before", Figure::Bytes(pool.memory_bytes() as f64));
    let latencies = Latencies::measure(UPDATES, |_| {
        let (position, _, letter) = next();
        string.substitute(position, letter).unwrap();
    });
    assert!(
        string
            .fragment()
            .letters()
            .eq(substituted(&letters, UPDATES as u64))
    );
    row.record("symbols after", Figure::Count(pool.grammar_size() as f64));
    row.record("memory after", Figure::Bytes(pool.memory_bytes() as f64));
    for (column, percent) in [("median", 50.0), ("99%", 99.0), ("99.9%", 99.9)] {
        row.record(column, latencies.percentile(percent));
    }
}
