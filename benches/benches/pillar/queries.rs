//! Building each back end, its memory, and its LCP and IPM calls.

use std::cell::LazyCell;
use std::ops::Range;

use memchr::memmem;
use nearmatch_benches::{Bench, Figure, Row, corpus, large, short_count};
use nearmatch_pillar::{DynamicString, LceIndex, MonteCarloString, Pillar, StringPool};
use nearmatch_tests::{generate, rng};
use rand::RngExt;

use crate::{DYNAMIC, FAILURE_PROBABILITY, INDEX, MONTE_CARLO, SLICES};

/// Different queries in each cell.
const QUERIES: usize = 64;

pub(crate) fn run(bench: &mut Bench) {
    build(bench);
    let text = LazyCell::new(Text::new);
    bench.table("lce", "One LCP call", |table| {
        table.heading("Answer").x_label("letters in common");
        table.ours([INDEX]).baselines([SLICES]);
        for len in [10, 1000, 10_000, 100_000, 1_000_000, 10_000_000] {
            table.row(short_count(len), |row| text.extensions(row, len));
        }
    });
    bench.table("ipm", "One IPM call", |table| {
        table.heading("Pattern").x_label("pattern length");
        table.ours([INDEX]).baselines(["memmem"]);
        for m in [100, 10_000, 100_000, 1_000_000] {
            table.row(short_count(m), |row| text.occurrences(row, m));
        }
    });
}

fn build(bench: &mut Bench) {
    let title =
        "Building: time, and memory as a share of the text's (beyond the text, if it is kept)";
    bench.table("build", title, |table| {
        table.heading("Text");
        for n in [1_000_000, 10_000_000] {
            let label = format!("genome, n={}", short_count(n));
            table.row(label, |row| {
                build_all(row, &corpus().letters()[..n.min(corpus().letters().len())])
            });
        }
        table.row("whole corpus", |row| build_all(row, corpus().letters()));
        table.row("Fibonacci word, n=10^7", |row| {
            build_all(row, &generate::fibonacci(10_000_000));
        });
    });
}

fn build_all(row: &mut Row<'_, '_>, text: &[u8]) {
    let mut measure = |column: &str, build: &dyn Fn() -> (usize, usize)| {
        let mut bytes = None;
        row.time_quickly(column, &text.len(), || {
            let (len, memory) = build();
            bytes = Some(memory);
            len
        });
        if let Some(bytes) = bytes {
            row.record(
                &format!("{column}: memory"),
                Figure::Share(bytes as f64 / text.len() as f64),
            );
        }
    };
    measure(INDEX, &|| {
        let index = LceIndex::new(text).unwrap();
        (index.fragment().length(), index.memory_bytes() - text.len())
    });
    measure(MONTE_CARLO, &|| {
        let string = MonteCarloString::new(text, 1, FAILURE_PROBABILITY).unwrap();
        (
            string.fragment().length(),
            string.memory_bytes() - text.len(),
        )
    });
    if large() || text.len() <= 10_000_000 {
        measure(DYNAMIC, &|| {
            let string = StringPool::new().make(text).unwrap();
            (string.len(), string.pool().memory_bytes())
        });
    }
}

/// The corpus, with its last quarter overwritten by its first and a new letter at the very end.
struct Text {
    index: LceIndex<u8>,
    monte_carlo: MonteCarloString<u8>,
    dynamic: DynamicString<u8>,
    /// The letters of the copy, but for the last.
    copied: usize,
}

impl Text {
    fn new() -> Self {
        let mut letters = corpus().letters().to_vec();
        let (n, copied) = (letters.len(), letters.len() / 4);
        letters.copy_within(..copied, n - 1 - copied);
        letters[n - 1] = b'$';
        Self {
            monte_carlo: MonteCarloString::new(&letters[..], 1, FAILURE_PROBABILITY).unwrap(),
            dynamic: StringPool::new().make(&letters).unwrap(),
            index: LceIndex::new(letters).unwrap(),
            copied,
        }
    }

    /// Extensions that are at most a tenth longer than `len`.
    fn extensions(&self, row: &mut Row<'_, '_>, len: usize) {
        fn time<F: Pillar>(
            row: &mut Row<'_, '_>,
            column: &str,
            all: F,
            copied: usize,
            lengths: &[usize],
        ) {
            let ends = [copied, all.length() - 1];
            row.time_cycle(column, lengths, |i| {
                let [left, right] = ends.map(|end| all.skip(end - lengths[i]));
                left.lcp(right)
            });
        }

        if len + len / 10 > self.copied {
            return;
        }
        let mut rng = rng(1);
        let lengths = Vec::from_iter((0..QUERIES).map(|_| len + rng.random_range(0..=len / 10)));
        row.x(len as f64);
        if len == 1_000_000 {
            row.target(10.0);
        }
        time(row, SLICES, self.index.as_slice(), self.copied, &lengths);
        time(row, INDEX, self.index.fragment(), self.copied, &lengths);
        time(
            row,
            MONTE_CARLO,
            self.monte_carlo.fragment(),
            self.copied,
            &lengths,
        );
        time(row, DYNAMIC, self.dynamic.fragment(), self.copied, &lengths);
    }

    /// Patterns of `m` letters, each in a window of `2m` around it.
    fn occurrences(&self, row: &mut Row<'_, '_>, m: usize) {
        type Query = [Range<usize>; 2];

        fn time<F: Pillar>(
            row: &mut Row<'_, '_>,
            column: &str,
            all: F,
            queries: &[Query],
            expected: &[Vec<usize>],
        ) {
            row.time_cycle(column, expected, |i| {
                let [pattern, window] = queries[i].clone().map(|range| all.extract(range).unwrap());
                Vec::from_iter(pattern.ipm(window).unwrap())
            });
        }

        let (mut rng, letters) = (rng(2), self.index.as_slice());
        if 2 * m >= letters.len() {
            return;
        }
        let queries = Vec::from_iter((0..QUERIES).map(|_| {
            let window = rng.random_range(0..letters.len() - 2 * m);
            let start = window + rng.random_range(0..=m);
            [start..start + m, window..window + 2 * m]
        }));
        let by_memmem = |i: usize| {
            let [pattern, window] = queries[i].clone().map(|range| &letters[range]);
            let finder = memmem::Finder::new(pattern);
            let next = |from: usize| Some(from + finder.find(&window[from..])?);
            Vec::from_iter(std::iter::successors(next(0), |start| next(start + 1)))
        };
        let expected = Vec::from_iter((0..QUERIES).map(by_memmem));
        row.x(m as f64);
        row.time_cycle("memmem", &expected, by_memmem);
        time(row, SLICES, letters, &queries, &expected);
        time(row, INDEX, self.index.fragment(), &queries, &expected);
        time(row, DYNAMIC, self.dynamic.fragment(), &queries, &expected);
    }
}
