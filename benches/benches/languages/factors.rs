//! `DisjointFactors` on words whose last letters decide the answer.

use nearmatch_benches::{Figure, Table, short_count};
use nearmatch_dynamic::{DisjointFactors, DisjointFactorsEngine, disjoint_factors};
use nearmatch_tests::{generate, rng};

use crate::{TARGET_LEN, Update, scattered_updates};

#[derive(Clone, Copy, PartialEq)]
enum Stream {
    /// One letter occurs only at the end, and updates fall anywhere before.
    Scattered,
    /// Each update removes or restores the second occurrence of that letter.
    Flipping,
    /// Two letters occur only at the end, and each update crosses or uncrosses their factors.
    Crossing,
}

impl Stream {
    fn name(self) -> &'static str {
        match self {
            Self::Scattered => "scattered updates",
            Self::Flipping => "answer flips",
            Self::Crossing => "two rare letters cross",
        }
    }

    /// The word, the updates and the answer after each.
    fn generate(self, k: u8, n: usize) -> (Vec<u8>, Vec<Update>, Vec<bool>) {
        let (rare, other) = (k - 1, k - 2);
        let (common, tail) = match self {
            Self::Crossing => (
                Vec::from_iter(0..other),
                vec![other, other, rare, other, rare],
            ),
            _ => (Vec::from_iter(0..rare), vec![rare, rare]),
        };
        let mut rng = rng(1);
        let mut word = generate::random(&mut rng, &common, n - tail.len());
        let updates = match self {
            Self::Scattered => scattered_updates(&mut rng, &word, &common),
            Self::Flipping => vec![(n - 1, 0), (n - 1, rare)],
            Self::Crossing => vec![(n - 5, 0), (n - 5, other)],
        };
        word.extend(tail);
        let answers = (0..updates.len())
            .map(|step| self == Self::Scattered || step % 2 == 1)
            .collect();
        (word, updates, answers)
    }
}

/// The fastest fresh pass that we know for these words: the program over subsets, which finds each
/// next factor with `memchr` and keeps the last one found for each letter.
fn solve_with_memchr(word: &[u8], k: u8) -> bool {
    // For each letter, a position, and the start and end of its first factor from there.
    let mut known = vec![(usize::MAX, 0, 0); k.into()];
    let mut ends = vec![usize::MAX; 1 << k];
    ends[0] = 0;
    for subset in 0..ends.len() {
        let from = ends[subset];
        for letter in (0..k).filter(|letter| from != usize::MAX && subset >> letter & 1 == 0) {
            let (since, start, end) = &mut known[usize::from(letter)];
            if !(*since..=*start).contains(&from) {
                let mut found = memchr::memchr_iter(letter, &word[from..]).map(|at| from + at);
                *start = found.next().unwrap_or(usize::MAX);
                (*since, *end) = (from, found.next().map_or(usize::MAX, |at| at + 1));
            }
            let extended = &mut ends[subset | 1 << letter];
            *extended = (*extended).min(*end);
        }
    }
    ends[ends.len() - 1] != usize::MAX
}

pub(crate) fn updates(table: &mut Table<'_>) {
    use Stream::{Crossing, Flipping, Scattered};
    table
        .ours(["auto"])
        .baselines(["static sweep", "static with memchr"]);
    let workloads = [
        (Scattered, 8, TARGET_LEN / 10),
        (Scattered, 8, TARGET_LEN),
        (Flipping, 8, TARGET_LEN),
        (Crossing, 8, TARGET_LEN),
        (Crossing, 8, 200),
        (Flipping, 2, TARGET_LEN),
    ];
    for (stream, k, n) in workloads {
        table.row(
            format!("k={k}, n={}, {}", short_count(n), stream.name()),
            |row| {
                let (word, updates, answers) = stream.generate(k, n);
                if (k, n) == (8, TARGET_LEN) && stream != Crossing {
                    row.target(1000.0);
                }
                let mut memory = 0;
                for &engine in DisjointFactorsEngine::ALL {
                    let Ok(mut structure) = DisjointFactors::with_engine(&word, k.into(), engine)
                    else {
                        continue;
                    };
                    row.time_cycle(engine.name(), &answers, |step| {
                        structure.set(updates[step].0, updates[step].1).unwrap();
                        structure.is_solvable()
                    });
                    if engine == DisjointFactorsEngine::Auto {
                        memory = structure.memory_bytes();
                    }
                }
                let sweep: fn(&[u8], u8) -> bool =
                    |word, k| disjoint_factors(word, k.into()).unwrap().is_some();
                for (column, solve) in [
                    ("static sweep", sweep),
                    ("static with memchr", solve_with_memchr),
                ] {
                    let mut word = word.clone();
                    row.time_cycle(column, &answers, |step| {
                        word[updates[step].0] = updates[step].1;
                        solve(&word, k)
                    });
                }
                row.record("auto memory", Figure::Bytes(memory as f64));
            },
        );
    }
}
