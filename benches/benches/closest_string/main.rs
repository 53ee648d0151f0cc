//! One update and one query of `ClosestString`, against solving the instance again.

use std::hint::black_box;

use nearmatch_benches::{Bench, Figure, Latencies, Row, large, short_count};
use nearmatch_dynamic::{
    ClosestString, ClosestStringEngine, RandomizedClosestString, optimal_center,
};
use nearmatch_primitives::Kernels;
use nearmatch_tests::closest_string::{Planted, Update, has_center};
use nearmatch_tests::generate::{self, DNA};
use nearmatch_tests::rng;
use rand::RngExt;

const D: usize = 8;
const REBUILD: &str = "rebuild";
const BRANCHING: &str = "plain branching";
const READING: &str = "reading only";

/// How the words lie around the planted center.
#[derive(Clone, Copy)]
struct Shape {
    name: &'static str,
    /// The distance of each word, by its index.
    distance: fn(usize) -> usize,
    /// The positions that vary, if not all.
    sites: Option<usize>,
}

/// Many words at distance `d` pin the center.
const TIGHT: Shape = Shape {
    name: "tight",
    distance: |word| word % (D + 1),
    sites: None,
};
/// The center can follow one straying word, but not two.
const LOOSE: Shape = Shape {
    name: "loose",
    distance: |word| word % D,
    sites: None,
};
/// Words share their changes, so the search must branch.
const HOTSPOTS: Shape = Shape {
    name: "40 hotspots",
    sites: Some(40),
    ..LOOSE
};

/// Words, a stream that leaves them as they were, and the answer after each update.
struct Stream {
    words: Vec<Vec<u8>>,
    updates: Vec<Update<u8>>,
    answers: Vec<bool>,
}

impl Stream {
    /// In each round, two of the farthest words stray to distance `d + 1` and come back by other
    /// positions, and one other word changes. The second half undoes the first.
    fn new(shape: Shape, count: usize, len: usize, rounds: usize) -> Self {
        let rng = &mut rng(1);
        let distances: Vec<_> = (0..count).map(shape.distance).collect();
        let farthest = distances.iter().copied().max().unwrap_or(0);
        let mut planted = Planted::new(rng, DNA, len, shape.sites.unwrap_or(len), &distances);
        let mut words = planted.words.clone();
        let mut updates = Vec::new();
        for _ in 0..rounds {
            let strays = [(); 2]
                .map(|()| rng.random_range(0..count / (farthest + 1)) * (farthest + 1) + farthest);
            for word in strays {
                while planted.distance(word) <= D {
                    updates.push(planted.move_away(rng, word));
                }
            }
            for word in strays {
                while planted.distance(word) > farthest {
                    updates.push(planted.move_closer(rng, word));
                }
            }
            let other = rng.random_range(0..count);
            updates.extend([
                planted.move_away(rng, other),
                planted.move_closer(rng, other),
            ]);
        }
        let (mut answers, mut undo) = (Vec::new(), Vec::new());
        let mut answer = has_center(&words, D);
        for &(word, position, symbol) in &updates {
            let old = std::mem::replace(&mut words[word][position], symbol);
            undo.push(((word, position, old), answer));
            answer = has_center(&words, D);
            answers.push(answer);
        }
        for (update @ (word, position, symbol), answer) in undo.into_iter().rev() {
            words[word][position] = symbol;
            updates.push(update);
            answers.push(answer);
        }
        let stream = Self {
            words,
            updates,
            answers,
        };
        assert!(
            stream.crossings() >= 0.05,
            "the stream must cross between yes and no"
        );
        stream
    }

    /// The share of the updates that change the answer.
    fn crossings(&self) -> f64 {
        self.answers
            .windows(2)
            .filter(|pair| pair[0] != pair[1])
            .count() as f64
            / self.answers.len() as f64
    }

    fn step(&self, one: &mut ClosestString, i: usize) -> bool {
        let (word, position, symbol) = self.updates[i];
        one.set(word, position, symbol).unwrap();
        one.has_center().unwrap()
    }

    fn time_ours(&self, row: &mut Row<'_, '_>, engines: &[ClosestStringEngine]) {
        for &engine in engines {
            let mut one = ClosestString::with_engine(&self.words, D, engine).unwrap();
            row.time_cycle(engine.name(), &self.answers, |i| self.step(&mut one, i));
        }
    }

    fn time_randomized(&self, row: &mut Row<'_, '_>) {
        let mut one = RandomizedClosestString::new(&self.words, D, 1, 1e-6).unwrap();
        row.time_cycle("randomized", &self.answers, |i| {
            let (word, position, symbol) = self.updates[i];
            one.set(word, position, symbol).unwrap();
            one.probably_has_center().unwrap()
        });
    }

    fn time_baselines(&self, row: &mut Row<'_, '_>) {
        let rebuild =
            |words: &[Vec<u8>], d| ClosestString::new(words, d).unwrap().has_center().unwrap();
        for (name, solve) in [
            (REBUILD, rebuild as fn(&[Vec<u8>], usize) -> bool),
            (BRANCHING, has_center),
        ] {
            let mut words = self.words.clone();
            row.time_cycle(name, &self.answers, |i| {
                let (word, position, symbol) = self.updates[i];
                words[word][position] = symbol;
                solve(&words, D)
            });
        }
        // Not a solver, but less than any solver that starts from scratch must do.
        let (kernels, first) = (Kernels::detect(), &self.words[0]);
        let expected = self
            .words
            .iter()
            .map(|word| nearmatch_tests::oracle::hamming(first, word))
            .max();
        row.time(READING, &expected, || {
            self.words
                .iter()
                .map(|word| kernels.hamming(first, word))
                .max()
        });
    }
}

fn size_label(count: usize, len: usize) -> String {
    format!("{} words of {}", short_count(count), short_count(len))
}

fn streams(bench: &mut Bench) {
    bench.table(
        "streams",
        "An update and a query, 1,000 words of 10,000 bases, d=8",
        |table| {
            table
                .heading("Words")
                .ours(["auto"])
                .baselines([REBUILD, BRANCHING])
                .amortized();
            for shape in [TIGHT, LOOSE, HOTSPOTS] {
                table.row(shape.name, |row| {
                    let stream = Stream::new(shape, 1000, 10_000, 30);
                    row.target(100.0);
                    stream.time_ours(row, ClosestStringEngine::ALL);
                    stream.time_randomized(row);
                    stream.time_baselines(row);
                    row.record("answer changes", Figure::Share(stream.crossings()));
                });
            }
        },
    );
}

fn growth(bench: &mut Bench) {
    bench.table(
        "growth",
        "An update and a query on loose words, d=8",
        |table| {
            table
                .heading("Size")
                .ours(["auto"])
                .baselines([REBUILD, BRANCHING])
                .amortized();
            let sizes = [
                (16, 50),
                (100, 10_000),
                (1000, 1000),
                (1000, 10_000),
                (10_000, 10_000),
                (1000, 100_000),
            ];
            for &(count, len) in &sizes[..if large() { 6 } else { 4 }] {
                table.row(size_label(count, len), |row| {
                    let stream = Stream::new(LOOSE, count, len, 6);
                    stream.time_ours(row, &[ClosestStringEngine::Auto]);
                    let mut one = ClosestString::new(&stream.words, D).unwrap();
                    let mut replay = || {
                        Latencies::measure(stream.updates.len(), |i| {
                            black_box(stream.step(&mut one, i))
                        })
                    };
                    row.record(
                        "slowest step",
                        replay().best_with(&replay()).percentile(100.0),
                    );
                    stream.time_baselines(row);
                    row.record("memory", Figure::Bytes(one.memory_bytes() as f64));
                });
            }
        },
    );
}

/// Random words have no structure to exploit, and the step below their smallest `d` is the hardest.
fn searches(bench: &mut Bench) {
    bench.table(
        "searches",
        "Solving five sets of random words at their smallest d and one below",
        |table| {
            table.heading("Words").ours(["auto"]).baselines([BRANCHING]);
            for (symbols, count, len) in [
                (2, 6, 28),
                (2, 10, 24),
                (2, 40, 18),
                (4, 4, 16),
                (4, 10, 12),
                (20, 4, 10),
                (20, 10, 7),
            ] {
                table.row(format!("{}, σ={symbols}", size_label(count, len)), |row| {
                    let (rng, alphabet) = (&mut rng(2), Vec::from_iter(0..symbols));
                    let sets = [(); 5].map(|()| {
                        Vec::from_iter((0..count).map(|_| generate::random(rng, &alphabet, len)))
                    });
                    let sets = sets.map(|words: Vec<Vec<u8>>| {
                        (optimal_center(&words).unwrap().distance, words)
                    });
                    let solve_all = |solve: &dyn Fn(&[Vec<u8>], usize) -> bool| {
                        sets.each_ref()
                            .map(|(d, words)| [solve(words, d - 1), solve(words, *d)])
                    };
                    row.record(
                        "d",
                        Figure::Count(sets.iter().map(|set| set.0).sum::<usize>() as f64 / 5.0),
                    );
                    for &engine in ClosestStringEngine::ALL {
                        let solve = |words: &[Vec<u8>], d| {
                            ClosestString::with_engine(words, d, engine)
                                .unwrap()
                                .has_center()
                                .unwrap()
                        };
                        row.time_quickly(engine.name(), &[[false, true]; 5], || solve_all(&solve));
                    }
                    row.time_quickly(BRANCHING, &[[false, true]; 5], || solve_all(&has_center));
                });
            }
        },
    );
}

fn main() {
    let mut bench = Bench::new("closest_string");
    streams(&mut bench);
    growth(&mut bench);
    searches(&mut bench);
}
