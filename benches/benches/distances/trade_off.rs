//! How the parameter x of `KMismatchEngine::TradeOff` moves time between updates and queries.

use std::time::Instant;

use nearmatch_benches::{Bench, Figure, Row, large, short_count};
use nearmatch_dynamic::{DynamicKMismatch, KMismatchEngine, KMismatchOptions};
use nearmatch_tests::generate::{letter, nearly_periodic};
use nearmatch_tests::rng;
use rand::RngExt;

use crate::inputs::compare;

pub(crate) fn run(bench: &mut Bench) {
    let title = "The trade-off engine on period 3 with noise, at n = 2m − 1 and k = m/8";
    bench.table("trade-off", title, |table| {
        table
            .x_label("x")
            .ours(["update and query"])
            .baselines(["direct query"]);
        let lengths: &[usize] = if large() {
            &[100_000, 1_000_000]
        } else {
            &[100_000]
        };
        for &m in lengths {
            for letters in [4, 250].into_iter().take(if m > 100_000 { 1 } else { 2 }) {
                for x in [m / 1000, m / 200, m / 40] {
                    let label = format!(
                        "m={}, {letters} letters, x={}",
                        short_count(m),
                        short_count(x)
                    );
                    table.row(label, |row| measure(row, m, letters, x));
                }
            }
        }
    });
}

fn measure(row: &mut Row, m: usize, letters: u8, x: usize) {
    let (rng, alphabet, k) = (&mut rng(1), Vec::from_iter(0..letters), m / 8);
    let mut pattern = nearly_periodic(rng, &alphabet, &[0, 1, 2], m, k / 8);
    let mut text = nearly_periodic(rng, &alphabet, &[0, 1, 2], 2 * m - 1, k / 4);
    let options = KMismatchOptions::default()
        .engine(KMismatchEngine::TradeOff)
        .trade_off(x);
    let built = Instant::now();
    let mut structure = DynamicKMismatch::with_options(&pattern, &text, k, options).unwrap();
    // An epoch of k updates begins with the same work as the build.
    let rebuild = built.elapsed().as_secs_f64() / k as f64;

    // Updates alternate between the strings. The queries come halfway through a sub-epoch.
    let (timed, total) = (2 * x, 2 * x + x / 2);
    let fresh = |step: usize| {
        let string = if step.is_multiple_of(2) {
            &mut pattern
        } else {
            &mut text
        };
        let position = rng.random_range(0..string.len());
        let old = string[position];
        while string[position] == old {
            string[position] = letter(rng, &alphabet);
        }
        (position, string[position])
    };
    let updates: Vec<_> = (0..total).map(fresh).collect();
    let apply = |structure: &mut DynamicKMismatch<u8>, steps: std::ops::Range<usize>| {
        let (start, count) = (Instant::now(), steps.len());
        for step in steps {
            let (position, symbol) = updates[step];
            let set = [DynamicKMismatch::set_pattern, DynamicKMismatch::set_text][step % 2];
            set(structure, position, symbol).unwrap();
        }
        start.elapsed().as_secs_f64() / count as f64
    };
    let update = apply(&mut structure, 0..timed) + rebuild;
    apply(&mut structure, timed..total);

    let starts: Vec<_> = (0..200).map(|_| 3 * rng.random_range(0..m / 3)).collect();
    let direct = |&start: &usize| Some(compare(&pattern, &text, start)).filter(|&d| d <= k);
    let expected: Vec<_> = starts.iter().map(direct).collect();
    row.x(x as f64).record_seconds("update", update);
    row.operations(starts.len())
        .time_quickly("query", &expected, || {
            (starts
                .iter()
                .map(|&start| structure.distance(start).unwrap()))
            .collect()
        });
    row.time_quickly("direct query", &expected, || {
        starts.iter().map(direct).collect()
    });
    let query = row.get("query").and_then(Figure::value).unwrap_or(f64::NAN);
    row.operations(1)
        .record_seconds("update and query", update + query);
    row.record("memory", Figure::Bytes(structure.memory_bytes() as f64));
}
