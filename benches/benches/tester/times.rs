//! Time and memory.

use std::cell::LazyCell;
use std::fs;

use nearmatch_benches::{Bench, Figure, Row, large, quick_time, scratch_folder, short_count};
use nearmatch_kmismatch::Searcher;
use nearmatch_primitives::Kernels;
use nearmatch_tester::{FileSource, Outcome, Tester, TesterEngine};
use nearmatch_tests::hard_distributions::{Case, Instance};

use crate::test_lazily;

/// Calls go through this many seeds, so that no call finds its sample in the cache.
const SEEDS: usize = 256;

fn bytes(len: usize, symbol_at: impl Fn(usize) -> u32) -> Vec<u8> {
    let mut bytes = vec![0; len];
    Kernels::detect().vectorize(
        #[inline(always)]
        || {
            for (position, byte) in bytes.iter_mut().enumerate() {
                *byte = symbol_at(position) as u8;
            }
        },
    );
    bytes
}

fn pattern_of(instance: Instance) -> Vec<u8> {
    bytes(instance.m, move |position| instance.pattern_at(position))
}

fn text_of(instance: Instance) -> Vec<u8> {
    bytes(instance.n, move |position| instance.text_at(position))
}

/// Times `test(seed)`, checks every witness, and returns the most symbols that a call read.
fn time_seeds(
    row: &mut Row<'_, '_>,
    column: &str,
    witness: Option<usize>,
    test: impl Fn(u64) -> nearmatch_tester::Result<Outcome>,
) -> f64 {
    let mut most = 0;
    row.time_cycle(column, &[witness; SEEDS], |seed| {
        let outcome = test(seed as u64).expect("within the limits");
        most = most.max(outcome.symbols_read);
        outcome.witness
    });
    most as f64
}

/// The most memory that the process has held so far, where the system tells.
fn peak_memory() -> Option<f64> {
    let status = fs::read_to_string("/proc/self/status").ok()?;
    let line = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(1024.0 * line.split_whitespace().next()?.parse::<f64>().ok()?)
}

pub(crate) fn growth(bench: &mut Bench) {
    let title = "Sparse strings given by closures, with no occurrence, m = n/2, k = m/10";
    bench.table("growth", title, |table| {
        table.heading("n");
        let powers = (7..=11).map(|power| 10usize.pow(power));
        let sizes = powers.map(|n| (short_count(n), n));
        for (label, n) in sizes.chain([("2^40".into(), 1 << 40)]) {
            table.row(label, |row| {
                let (m, k) = (n / 2, n / 20);
                let instance = Instance::sparse(m, n, k, Case::No, 1);
                let mut reads = 0;
                let test = || reads = test_lazily(&Tester::new(k, 1), &instance).symbols_read;
                row.record_seconds("time", quick_time(test));
                row.record("symbols read", Figure::Count(reads as f64));
                if let Some(peak) = peak_memory() {
                    assert!(peak < f64::from(1 << 30), "{peak} bytes at n = {n}");
                    row.record("peak memory", Figure::Bytes(peak));
                }
            });
        }
    });
}

pub(crate) fn beside_exact_search(bench: &mut Bench) {
    let power = if large() { 30 } else { 26 };
    let (m, n) = (1 << (power - 1), 1 << power);
    let k = m / 100;
    let title = format!("Deciding slices of bytes, n = 2^{power}, m = n/2, k = m/100");
    bench.table("large", &title, |table| {
        table.ours(["Tester"]).baselines(["memmem", "Searcher"]);
        for kind in ["random", "sparse"] {
            let instance = |case| match kind {
                "random" => Instance::uniform(m, n, 256, case, 1),
                _ => Instance::sparse(m, n, k, case, 1),
            };
            let text = LazyCell::new(|| text_of(instance(Case::No)));
            for (case, answer) in [(Case::Yes, "planted"), (Case::No, "absent")] {
                table.row(format!("{kind}, {answer}"), |row| {
                    if large() {
                        row.target_against("memmem", 50.0);
                    }
                    let instance = instance(case);
                    let (pattern, text) = (&pattern_of(instance)[..], &text[..]);
                    let test = |seed| Tester::new(k, seed).test(pattern, text);
                    let most = time_seeds(row, "Tester", instance.planted, test);
                    row.record("most read", Figure::Share(most / (m + n) as f64));
                    time_scans(row, pattern, text, instance.planted);
                });
            }
        }
    });
}

fn time_scans(row: &mut Row<'_, '_>, pattern: &[u8], text: &[u8], planted: Option<usize>) {
    row.time_quickly("memmem", &planted, || memchr::memmem::find(text, pattern));
    row.time_quickly("Searcher", &planted, || {
        let searcher = Searcher::new(pattern, 0).expect("the pattern is not empty");
        searcher.find_iter(text).next().map(|found| found.start)
    });
    row.time_quickly("bare pass", &true, || {
        let bits = Kernels::detect().vectorize(
            #[inline(always)]
            || text.iter().fold(0, |bits, byte| bits | byte),
        );
        bits != 0
    });
}

pub(crate) fn crossover(bench: &mut Bench) {
    let (m, n) = (1 << 23, 1 << 24);
    let title =
        "Sampling against exact search on sparse slices with no occurrence, n = 2^24, m = n/2";
    bench.table("crossover", title, |table| {
        table.heading("k").x_label("k");
        table.ours(["auto"]).baselines(["exact"]);
        for k in [500, 2_000, 20_000, 200_000, 2_000_000] {
            table.row(short_count(k), |row| {
                row.x(k as f64);
                let instance = Instance::sparse(m, n, k, Case::No, 1);
                let (pattern, text) = (pattern_of(instance), text_of(instance));
                let test = |seed| Tester::new(k, seed).test(&pattern, &text);
                let most = time_seeds(row, "auto", None, test);
                let exact = Tester::with_engine(k, 0, TesterEngine::Exact);
                let search = || exact.test(&pattern, &text).map(|outcome| outcome.witness);
                row.time_quickly("exact", &Ok(None), search);
                row.record("most read", Figure::Share(most / (m + n) as f64));
            });
        }
    });
}

pub(crate) fn sources(bench: &mut Bench) {
    let (m, n) = (1 << 25, 1 << 26);
    let k = m / 100;
    let title = "Sources, on sparse strings with no occurrence, n = 2^26, m = n/2, k = m/100";
    bench.table("sources", title, |table| {
        table.row("files in the page cache", |row| {
            let instance = Instance::sparse(m, n, k, Case::No, 1);
            let (pattern, text) = (pattern_of(instance), text_of(instance));
            let paths = ["tester-pattern", "tester-text"].map(|name| scratch_folder().join(name));
            let [pattern_file, text_file] =
                [(&paths[0], &pattern), (&paths[1], &text)].map(|(path, bytes)| {
                    fs::write(path, bytes).expect("the scratch folder is writable");
                    FileSource::open(path).expect("the file was just written")
                });
            let tester = |seed| Tester::new(k, seed);
            time_seeds(row, "two slices", None, |seed| {
                tester(seed).test(&pattern, &text)
            });
            time_seeds(row, "text in a file", None, |seed| {
                tester(seed).test(&pattern, &text_file)
            });
            time_seeds(row, "two files", None, |seed| {
                tester(seed).test(&pattern_file, &text_file)
            });
            for path in paths {
                fs::remove_file(path).expect("the file was just written");
            }
        });
    });
}
