//! The `nearmatch` program as a whole process, beside `fuzznuc` and `seqkit locate`.

mod programs;
mod workload;

use std::process::Command;
use std::sync::LazyLock;
use std::time::Instant;

use nearmatch_benches::{Bench, Figure, Row, Table, large, short_count};

use programs::{Hit, hits_of, nearmatch, output_of};
use workload::{Genome, K};

/// The most memory that a search of one record may take.
const MEMORY_LIMIT: f64 = 100e6;

static GENOME: LazyLock<Genome> = LazyLock::new(Genome::new);

fn main() {
    let mut bench = Bench::new("cli");
    bench.table(
        "peers",
        "Time of a whole process: m=23, k=3, both strands",
        peers,
    );
    bench.table("inputs", "Time of a search on one thread, by input", inputs);
    bench.table("threads", "Time of a search, by threads", threads);
    bench.table(
        "variants",
        "Time of track --vcf, with one pattern",
        variants,
    );
    bench.table(
        "memory",
        "Peak memory of a search of one record from a pipe",
        memory,
    );
}

fn search(patterns: &[Vec<u8>], file: &std::path::Path) -> Command {
    let mut command = nearmatch("search", patterns);
    command.arg(file);
    command
}

fn time_search(row: &mut Row<'_, '_>, column: &str, command: &mut Command, expected: &Vec<Hit>) {
    row.time(column, expected, || hits_of(command));
}

fn peers(table: &mut Table<'_>) {
    table
        .ours(["nearmatch"])
        .baselines(["fuzznuc", "seqkit locate"]);
    table.row("one pattern", |row| {
        let (patterns, fasta) = (&GENOME.patterns[..1], &GENOME.fasta);
        let expected = GENOME.hits(1);
        time_search(row, "nearmatch", &mut search(patterns, fasta), &expected);
        time_search(
            row,
            "nearmatch, one thread",
            search(patterns, fasta).arg("-j1"),
            &expected,
        );
        for (peer, target) in [(programs::FUZZNUC, 20.0), (programs::SEQKIT, 100.0)] {
            if !row.wants(peer.name) {
                continue;
            }
            let start = Instant::now();
            match peer.hits(&patterns[0], fasta) {
                Some(hits) => {
                    row.record(peer.name, start.elapsed());
                    row.target_against(peer.name, target);
                    assert_eq!(hits, expected, "{} finds other hits", peer.name);
                }
                None => row.record(peer.name, Figure::Text("skipped: not installed".into())),
            }
        }
    });
}

fn inputs(table: &mut Table<'_>) {
    table.heading("Input");
    for form in workload::Form::ALL {
        table.row(form.name(), |row| {
            let (file, expected) = GENOME.write_as(form);
            time_search(
                row,
                "time",
                search(&GENOME.patterns[..1], &file).arg("-j1"),
                &expected,
            );
            let size = file.metadata().expect("the file was written").len();
            row.record("file size", Figure::Bytes(size as f64));
        });
    }
}

fn threads(table: &mut Table<'_>) {
    table
        .heading("Patterns")
        .ours(["two threads"])
        .baselines(["one thread"]);
    for count in [1, 10, 100] {
        table.row(count, |row| {
            if count == 100 {
                row.target(1.6);
            }
            let expected = GENOME.hits(count);
            for (column, threads) in [("two threads", "-j2"), ("one thread", "-j1")] {
                let mut command = search(&GENOME.patterns[..count], &GENOME.fasta);
                time_search(row, column, command.arg(threads), &expected);
            }
        });
    }
}

fn variants(table: &mut Table<'_>) {
    table
        .heading("Variants")
        .ours(["track"])
        .baselines(["30 searches"]);
    for (count, cumulative) in [(100_000, false), (1_000_000, false), (1_000_000, true)] {
        let mode = if cumulative { ", cumulative" } else { "" };
        table.row(format!("{}{mode}", short_count(count)), |row| {
            let patterns = &GENOME.patterns[..1];
            let (vcf, expected) = GENOME.write_vcf(count, cumulative);
            let mut track = nearmatch("track", patterns);
            track
                .arg(&GENOME.fasta)
                .arg("--vcf")
                .arg(vcf)
                .args(cumulative.then_some("--cumulative"));
            row.time("track", &expected, || output_of(&mut track));
            time_search(
                row,
                "search",
                &mut search(patterns, &GENOME.fasta),
                &GENOME.hits(1),
            );
            if let Some(seconds) = row.get("search").and_then(Figure::value) {
                row.record("30 searches", Figure::Seconds(30.0 * seconds));
                row.target(1.0);
            }
        });
    }
}

fn memory(table: &mut Table<'_>) {
    table.heading("Letters").ours(["peak"]).baselines(["limit"]);
    for letters in [30_000_000, 300_000_000]
        .into_iter()
        .chain(large().then_some(3_000_000_000))
    {
        table.row(short_count(letters), |row| {
            let (unit, pattern) = workload::repeat_unit();
            let start = Instant::now();
            let repeats = letters / workload::UNIT_LETTERS;
            let (peak, output) =
                programs::peak_memory(&mut nearmatch("search", &[pattern]), &unit, repeats);
            let elapsed = start.elapsed();
            let starts = output
                .lines()
                .skip(1)
                .map(|row| row.split('\t').nth(1).and_then(|start| start.parse().ok()));
            assert!(
                starts.eq((0..repeats).map(|i| Some(i * workload::UNIT_LETTERS))),
                "one site with k={K} in each repeat"
            );
            match peak {
                Some(bytes) => {
                    row.record("peak", Figure::Bytes(bytes));
                    row.record("limit", Figure::Bytes(MEMORY_LIMIT));
                    row.target(1.0);
                }
                None => row.record("peak", Figure::Text("skipped: needs /proc".into())),
            }
            row.record("time", elapsed);
        });
    }
}
