//! Text on which filters collapse, and each engine on each kind of text.

use nearmatch_benches::{Bench, Figure, Row, large, short_count};
use nearmatch_kmismatch::{Engine, Searcher, Symbol};
use nearmatch_tests::generate::{self, DNA};
use nearmatch_tests::rng;

use crate::contenders::{nearmatch, vector_compare};
use crate::genome::genome;

/// A pattern and a text of period 3, each with `noise` changed letters in every `m`.
fn noisy_periodic(m: usize, n: usize, noise: usize) -> (Vec<u8>, Vec<u8>) {
    let rng = &mut rng(3);
    (
        generate::nearly_periodic(rng, DNA, b"ACG", m, noise),
        generate::nearly_periodic(rng, DNA, b"ACG", n, noise * n / m),
    )
}

pub(crate) fn periodic(bench: &mut Bench) {
    bench.table(
        "periodic",
        "Period 3 with sparse noise, k=16, set-up included",
        |table| {
            table.ours(["nearmatch"]).baselines(["vector compare"]);
            for (m, n) in [
                (10_000, 1_000_000),
                (100_000, 10_000_000),
                (1_000_000, 100_000_000),
            ] {
                table.row(
                    format!("m={}, n={}", short_count(m), short_count(n)),
                    |row| {
                        let (pattern, text) = noisy_periodic(m, n, 8);
                        // At the largest size the baseline would take a quarter of an hour.
                        let reference = if m <= 100_000 {
                            let started = std::time::Instant::now();
                            let digest = vector_compare(&pattern, &text, 16);
                            row.record("vector compare", started.elapsed());
                            digest
                        } else {
                            nearmatch(Engine::Convolution, &pattern, &text, 16)
                        };
                        if m == 100_000 {
                            row.target(100.0);
                        }
                        row.time("nearmatch", &reference, || {
                            nearmatch(Engine::Auto, &pattern, &text, 16)
                        });
                        row.record("matches", Figure::Count(reference.matches as f64));
                    },
                );
            }
        },
    );
}

/// Times every engine on as much of the text as it gets through in about a tenth of a second.
fn all_engines<S: Symbol>(row: &mut Row<'_, '_>, pattern: &[S], text: &[S], k: usize) {
    let m = pattern.len();
    for &engine in Engine::ALL {
        if !row.wants(engine.name()) {
            continue;
        }
        let mut n = text.len().min(2 * m + 20_000);
        loop {
            let started = std::time::Instant::now();
            nearmatch(engine, pattern, &text[..n], k);
            if n == text.len() || started.elapsed().as_millis() > 60 {
                break;
            }
            n = text.len().min(4 * n);
        }
        let other = if engine == Engine::Auto {
            Engine::BitParallel
        } else {
            Engine::Auto
        };
        let expected = nearmatch(other, pattern, &text[..n], k);
        row.bytes((n - m + 1) * size_of::<S>());
        row.time_quickly(engine.name(), &expected, || {
            nearmatch(engine, pattern, &text[..n], k)
        });
    }
    let searcher = Searcher::new(pattern, k).unwrap();
    let plan: Vec<_> = searcher.plan().iter().map(|engine| engine.name()).collect();
    row.record("plan", Figure::Text(plan.join(", ")));
}

pub(crate) fn engines(bench: &mut Bench) {
    bench.table("engines", "Each engine forced, set-up included", |table| {
        let n = if large() { 4_000_000 } else { 1_000_000 };
        let label = |kind, m, k| format!("{kind}, m={}, k={}", short_count(m), short_count(k));
        for (m, k) in [
            (23, 3),
            (100, 5),
            (300, 3),
            (1000, 10),
            (1000, 250),
            (10_000, 300),
            (10_000, 7000),
        ] {
            table.row(label("genome", m, k), |row| {
                all_engines(row, &genome()[5000..][..m], &genome()[..n], k);
            });
        }
        for (m, k) in [
            (100, 2),
            (1000, 2),
            (1000, 16),
            (10_000, 16),
            (10_000, 300),
            (50_000, 2000),
        ] {
            table.row(label("period 3", m, k), |row| {
                let (pattern, text) = noisy_periodic(m, n, k / 2);
                all_engines(row, &pattern, &text, k);
            });
        }
        for (m, k) in [(23, 3), (1000, 10), (10_000, 9000)] {
            table.row(label("10,000 letters", m, k), |row| {
                let alphabet: Vec<u32> = (0..10_000).collect();
                let text = generate::random(&mut rng(4), &alphabet, n);
                all_engines(row, &text[5000..][..m], &text, k);
            });
        }
    });
}
