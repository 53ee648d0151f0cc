//! The two search engines on convolutions, on strings that make them work hardest.

use nearmatch_benches::{Bench, Row, large, quick_time, short_count};
use nearmatch_kmismatch::{Engine, Match, Searcher};
use nearmatch_primitives::Kernels;
use nearmatch_tests::generate::{nearly_periodic, random};
use nearmatch_tests::rng;

use crate::inputs::sample;

pub(crate) fn run(bench: &mut Bench) {
    let title =
        "Search at n = 4m + 500,000 on period 3 with k/2 changes in m letters, per alignment";
    bench.table("search", title, |table| {
        table.ours(["approximate-period"]);
        table.baselines(["convolution", "vector compare"]);
        let lengths: &[usize] = if large() {
            &[1000, 10_000, 100_000, 1_000_000]
        } else {
            &[1000, 10_000, 100_000]
        };
        for &m in lengths {
            for k in [m / 1000, m / 100, m / 10] {
                for letters in [4, 250] {
                    let label = format!(
                        "m={}, k={}, {letters} letters",
                        short_count(m),
                        short_count(k)
                    );
                    table.row(label, |row| {
                        let (rng, alphabet) = (&mut rng(1), Vec::from_iter(0..letters));
                        let n = 4 * m + 500_000;
                        let pattern = nearly_periodic(rng, &alphabet, &[0, 1, 2], m, k / 2);
                        let text = nearly_periodic(rng, &alphabet, &[0, 1, 2], n, n / m * k / 2);
                        measure(row, &pattern, &text, k);
                    });
                }
            }
        }
        // Here the period itself has many letters, each of which costs `convolution` a transform.
        table.row("m=100,000, k=1,000, period 100 over 250 letters", |row| {
            let (rng, alphabet) = (&mut rng(1), Vec::from_iter(0..250));
            let unit = random(rng, &alphabet, 100);
            let pattern = nearly_periodic(rng, &alphabet, &unit, 100_000, 500);
            measure(
                row,
                &pattern,
                &nearly_periodic(rng, &alphabet, &unit, 900_000, 4500),
                1000,
            );
        });
    });
}

fn measure(row: &mut Row, pattern: &[u8], text: &[u8], k: usize) {
    let alignments = text.len() - pattern.len() + 1;
    let search = |engine| {
        let searcher = Searcher::with_engine(pattern, k, engine).unwrap();
        searcher.find_iter(text).collect::<Vec<Match>>()
    };
    let mut found = Vec::new();
    let seconds = quick_time(|| found = search(Engine::ApproximatePeriod));
    row.operations(alignments)
        .record_seconds("approximate-period", seconds);
    row.time_quickly("convolution", &found, || search(Engine::Convolution));

    let starts = sample(alignments, 3000);
    let distance = |&start: &usize| {
        let index = found.binary_search_by_key(&start, |hit| hit.start);
        index.ok().map(|index| found[index].distance)
    };
    let expected: Vec<_> = starts.iter().map(distance).collect();
    let kernels = Kernels::detect();
    let compare =
        |&start: &usize| kernels.hamming_within(pattern, &text[start..][..pattern.len()], k);
    row.operations(starts.len())
        .time_quickly("vector compare", &expected, || {
            starts.iter().map(compare).collect()
        });
}
