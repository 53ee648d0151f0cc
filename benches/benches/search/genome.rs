//! Searches of the corpus for pieces of itself.

use std::sync::OnceLock;

use nearmatch_benches::{Bench, corpus, short_count};
use nearmatch_kmismatch::{Engine, MultiSearcher, Pattern, Searcher};

use crate::contenders::{Digest, nearmatch, prepared, triple_accel, vector_compare};

/// The corpus with `A` for each letter that is no base, since the peers read those differently.
pub(crate) fn genome() -> &'static [u8] {
    static BASES: OnceLock<Vec<u8>> = OnceLock::new();
    BASES.get_or_init(|| {
        let base = |letter: &u8| {
            if b"CGT".contains(letter) {
                *letter
            } else {
                b'A'
            }
        };
        corpus().letters().iter().map(base).collect()
    })
}

pub(crate) fn piece(m: usize) -> &'static [u8] {
    &genome()[genome().len() / 100..][..m]
}

pub(crate) fn peers(bench: &mut Bench) {
    bench.table(
        "peers",
        "Searching the corpus for one pattern, set-up included",
        |table| {
            table
                .ours(["nearmatch"])
                .baselines(["triple_accel", "vector compare", "memmem"]);
            for (m, k, target) in [
                (23, 3, 10.0),
                (100, 5, 12.0),
                (1000, 10, 200.0),
                (1000, 250, 8.0),
            ] {
                table.row(format!("m={}, k={k}", short_count(m)), |row| {
                    let (pattern, text) = (piece(m), genome());
                    let expected = vector_compare(pattern, text, k);
                    row.bytes(text.len()).target_against("triple_accel", target);
                    row.time("nearmatch", &expected, || {
                        nearmatch(Engine::Auto, pattern, text, k)
                    });
                    row.time("memchr", &None, || memchr::memchr(b'!', text));
                    row.time("triple_accel", &expected, || triple_accel(pattern, text, k));
                    row.time("vector compare", &expected, || {
                        vector_compare(pattern, text, k)
                    });
                });
            }
            for m in [23, 1000] {
                table.row(format!("m={}, k=0", short_count(m)), |row| {
                    let (pattern, text) = (piece(m), genome());
                    let expected = vector_compare(pattern, text, 0);
                    row.bytes(text.len());
                    row.time("nearmatch", &expected, || {
                        nearmatch(Engine::Auto, pattern, text, 0)
                    });
                    row.time("memmem", &expected, || {
                        memchr::memmem::find_iter(text, pattern)
                            .fold(Digest::default(), |digest, start| digest.with(start, 0))
                    });
                });
            }
        },
    );
}

fn reverse_complement(bases: &[u8]) -> Vec<u8> {
    let complement = |base: &u8| match base {
        b'A' => b'T',
        b'C' => b'G',
        b'G' => b'C',
        _ => b'A',
    };
    bases.iter().rev().map(complement).collect()
}

/// Pieces of 23 bases from all over the corpus.
pub(crate) fn guides(count: usize) -> Vec<Vec<u8>> {
    let parts = genome().chunks_exact(genome().len() / count).take(count);
    parts.map(|part| part[1000..1023].to_vec()).collect()
}

fn both_strands(guides: &[Vec<u8>]) -> impl Iterator<Item = Vec<u8>> {
    guides
        .iter()
        .flat_map(|guide| [guide.clone(), reverse_complement(guide)])
}

pub(crate) fn one_by_one(guides: &[Vec<u8>], k: usize) -> Digest {
    both_strands(guides).fold(Digest::default(), |digest, strand| {
        let searcher = Searcher::new(&strand, k).unwrap();
        searcher
            .find_iter(genome())
            .fold(digest, |digest, hit| digest.with(hit.start, hit.distance))
    })
}

pub(crate) fn in_one_pass(guides: &[Vec<u8>], k: usize) -> Digest {
    let patterns = both_strands(guides).map(|strand| Pattern::new(&strand).unwrap());
    let searcher = MultiSearcher::new(patterns, k).unwrap();
    let matches = searcher.find_iter(genome());
    matches.fold(Digest::default(), |digest, hit| {
        digest.with(hit.start, hit.distance)
    })
}

pub(crate) fn many_patterns(bench: &mut Bench) {
    let title = "Searching both strands of the corpus for many patterns, m=23, k=3";
    bench.table("many", title, |table| {
        table
            .heading("Patterns")
            .ours(["MultiSearcher"])
            .baselines(["one by one"]);
        for count in [1, 10, 100] {
            table.row(count, |row| {
                let guides = guides(count);
                let expected = one_by_one(&guides, 3);
                row.time("MultiSearcher", &expected, || in_one_pass(&guides, 3));
                row.time_quickly("one by one", &expected, || one_by_one(&guides, 3));
            });
        }
    });
}

pub(crate) fn growth(bench: &mut Bench) {
    bench.table(
        "growth",
        "Time of a search of the corpus's first n letters",
        |table| {
            table.heading("n").x_label("text length");
            for n in [40_000, 400_000, 4_000_000, 40_000_000] {
                table.row(short_count(n), |row| {
                    let Some(text) = genome().get(..n) else {
                        return;
                    };
                    row.x(n as f64);
                    for (m, k) in [(23, 3), (1000, 10), (1000, 250)] {
                        let pattern = &text[20_000..][..m];
                        let expected = nearmatch(Engine::BitParallel, pattern, text, k);
                        row.time(&format!("m={}, k={k}", short_count(m)), &expected, || {
                            nearmatch(Engine::Auto, pattern, text, k)
                        });
                    }
                });
            }
        },
    );
}

pub(crate) fn short_texts(bench: &mut Bench) {
    bench.table("short", "One search of a short text, m=23, k=3", |table| {
        table
            .ours(["nearmatch"])
            .baselines(["triple_accel", "vector compare"]);
        for (n, reused) in [
            (40, true),
            (150, true),
            (1000, true),
            (150, false),
            (1000, false),
        ] {
            let searcher = if reused { "reused" } else { "new" };
            table.row(
                format!("n={}, {searcher} searcher", short_count(n)),
                |row| {
                    let (pattern, text) = (&piece(n)[10..33], piece(n));
                    let expected = vector_compare(pattern, text, 3);
                    let searcher = Searcher::new(pattern, 3).unwrap();
                    row.time("nearmatch", &expected, || match reused {
                        true => prepared(&searcher, text),
                        false => nearmatch(Engine::Auto, pattern, text, 3),
                    });
                    row.time("triple_accel", &expected, || triple_accel(pattern, text, 3));
                    row.time("vector compare", &expected, || {
                        vector_compare(pattern, text, 3)
                    });
                },
            );
        }
    });
}
