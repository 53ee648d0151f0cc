//! `hamming_distances` beside a vector comparison for each alignment, and `triple_accel`.

use nearmatch_benches::{Bench, Row, corpus, large, quick_time, short_count};
use nearmatch_kmismatch::hamming_distances;
use nearmatch_primitives::Symbol;
use nearmatch_tests::generate::random;
use nearmatch_tests::rng;
use triple_accel::SearchType;
use triple_accel::hamming::hamming_search_simd_with_opts;

use crate::inputs::{compare, sample};

pub(crate) fn run(bench: &mut Bench) {
    let title = "All distances at n = 4m + 100,000, per alignment";
    bench.table("hamming", title, |table| {
        table.x_label("m").ours(["hamming_distances"]);
        table.baselines(["vector compare", "triple_accel"]);
        let longest = if large() { 10_000_000 } else { 1_000_000 };
        let lengths = std::iter::successors(Some(100), |m| Some(m * 10));
        for m in lengths.take_while(|&m| m <= longest) {
            let (n, size) = (4 * m + 100_000, short_count(m));
            table.row(format!("genome, m={size}"), |row| {
                let letters = corpus().letters();
                let (pattern, text) = (&letters[letters.len() - m..], &letters[..n]);
                measure(row, pattern, text);
                peer(row, pattern, text);
            });
            for letters in [20, 255].into_iter().filter(|_| m <= longest / 10) {
                table.row(format!("{letters} letters, m={size}"), |row| {
                    let text = random(&mut rng(1), &Vec::from_iter(1..=letters), m + n);
                    measure::<u8>(row, &text[..m], &text[m..]);
                    peer(row, &text[..m], &text[m..]);
                });
            }
            if m <= 1_000_000 {
                table.row(format!("100,000 letters, m={size}"), |row| {
                    let text = random(&mut rng(1), &Vec::from_iter(0..100_000), m + n);
                    measure::<u32>(row, &text[..m], &text[m..]);
                });
            }
        }
    });
}

/// As many alignments as a quadratic method compares in a few milliseconds.
fn affordable(pattern_len: usize) -> usize {
    (100_000_000 / pattern_len).clamp(60, 100_000)
}

fn measure<S: Symbol>(row: &mut Row, pattern: &[S], text: &[S]) {
    let mut distances = Vec::new();
    let seconds = quick_time(|| distances = hamming_distances(pattern, text).unwrap());
    row.x(pattern.len() as f64).operations(distances.len());
    row.record_seconds("hamming_distances", seconds);

    let starts = sample(distances.len(), affordable(pattern.len()));
    let expected: Vec<_> = starts.iter().map(|&start| distances[start]).collect();
    row.operations(starts.len())
        .time_quickly("vector compare", &expected, || {
            (starts.iter().map(|&start| compare(pattern, text, start))).collect()
        });
}

fn peer(row: &mut Row, pattern: &[u8], text: &[u8]) {
    let (m, starts) = (pattern.len(), affordable(pattern.len()));
    let expected: Vec<_> = (0..starts)
        .map(|start| compare(pattern, text, start))
        .collect();
    let text = &text[..m + starts - 1];
    row.operations(starts)
        .time_quickly("triple_accel", &expected, || {
            let hits = hamming_search_simd_with_opts(pattern, text, m as u32, SearchType::All);
            hits.map(|hit| hit.k as usize).collect()
        });
}
