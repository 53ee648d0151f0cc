//! Long patterns: one update and one query, and the inputs of the lower bounds.

use std::time::{Duration, Instant};

use nearmatch_benches::{Bench, Figure, Row, large, short_count};
use nearmatch_dynamic::{KMismatchEngine, KMismatchOptions};
use nearmatch_tests::reductions::{MatrixVector, Operation, ThreeSum, Updated, Workload};
use nearmatch_tests::{generate, oracle, rng};

use crate::contenders::{BASELINES, Contender, Trial, baselines, structure};
use crate::stream::{Stream, Update};

/// Repeats a cycle of `(update, alignment, answer)` for a fixed time, and records the mean.
struct Cycle<'r, 'a, 'b> {
    row: &'r mut Row<'a, 'b>,
    steps: Vec<(Update<u8>, u32, Option<u16>)>,
    duration: Duration,
}

impl Trial<u8> for Cycle<'_, '_, '_> {
    fn run(&mut self, name: &str, mut contender: impl Contender<u8>) {
        if !self.row.wants(name) {
            return;
        }
        let (mut steps, mut done) = (self.steps.iter().cycle(), 0_usize);
        let began = Instant::now();
        while began.elapsed() < self.duration {
            let batch = 1 + done / 16;
            for &(update, start, answer) in steps.by_ref().take(batch) {
                contender.update(update);
                assert!(
                    contender.distance(start as usize) == answer.map(usize::from),
                    "{name}"
                );
            }
            done += batch;
        }
        self.row
            .record_seconds(name, began.elapsed().as_secs_f64() / done as f64);
    }
}

/// Pairs each update with a query at one of `asked`, and with its answer by the definition.
fn with_queries(stream: &Stream<u8>, asked: &[usize]) -> Vec<(Update<u8>, u32, Option<u16>)> {
    let (mut pattern, mut text) = (stream.pattern.clone(), stream.text.clone());
    let distance = |&start: &usize| oracle::hamming(&pattern, &text[start..]);
    let mut distances: Vec<usize> = asked.iter().map(distance).collect();
    let step = |(index, &update): (usize, &Update<u8>)| {
        let (position, new) = (update.position as usize, update.symbol);
        let string = if update.in_pattern {
            &mut pattern
        } else {
            &mut text
        };
        let old = std::mem::replace(&mut string[position], new);
        for (distance, &start) in distances.iter_mut().zip(asked) {
            let facing = if update.in_pattern {
                text.get(start + position)
            } else {
                pattern.get(position.wrapping_sub(start))
            };
            *distance =
                *distance + usize::from(facing == Some(&old)) - usize::from(facing == Some(&new));
        }
        let which = index % asked.len();
        assert!(distances[which] <= stream.k, "every query is at a match");
        (update, asked[which] as u32, Some(distances[which] as u16))
    };
    stream.updates.iter().enumerate().map(step).collect()
}

pub(crate) fn update_and_query(bench: &mut Bench) {
    let lengths = &[10_000, 100_000, 1_000_000, 10_000_000][..if large() { 4 } else { 3 }];
    let inputs = [
        (
            "genome",
            "a genome",
            Stream::genome as fn(_, _, _) -> _,
            16,
            50.0,
        ),
        (
            "gathered",
            "a genome whose updates gather in 1,000 letters",
            Stream::gathered,
            16,
            50.0,
        ),
        (
            "periodic",
            "period 5 with sparse noise",
            Stream::periodic,
            64,
            20.0,
        ),
    ];
    for (name, data, make, k, target) in inputs {
        let title = format!(
            "One update and one query at a match on {data}, n=2m, k={k}, rebuilds included"
        );
        bench.table(name, &title, |table| {
            table
                .heading("Pattern")
                .x_label("Pattern length")
                .ours(["auto"])
                .baselines(BASELINES);
            for &m in lengths
                .iter()
                .filter(|&&m| name != "gathered" || m == 1_000_000)
            {
                table.row(format!("m={}", short_count(m)), |row| {
                    row.x(m as f64);
                    if m == 1_000_000 {
                        row.target(target);
                    }
                    let stream = make(m, k, 1 << 20);
                    let asked = generate::random(
                        &mut rng(5),
                        &stream.matches,
                        stream.matches.len().min(32),
                    );
                    let mut auto =
                        structure(&stream, KMismatchOptions::default()).expect("no limit is near");
                    let steps = with_queries(&stream, &asked);
                    let mut cycle = Cycle {
                        row,
                        steps,
                        duration: Duration::from_millis(600),
                    };
                    cycle.run("auto", &mut auto);
                    cycle.duration /= 4;
                    baselines(&stream, &asked, &mut cycle);
                    row.record("matches", Figure::Count(auto.matches().count() as f64));
                    row.record("engine", Figure::Text(auto.engine().to_string()));
                });
            }
        });
    }
}

/// Repeats a whole workload, and checks what its answers decode to.
struct Replay<'r, 'a, 'b> {
    row: &'r mut Row<'a, 'b>,
    operations: &'r [Operation],
    is_right: &'r dyn Fn(&[Option<usize>]) -> bool,
}

impl Trial<u8> for Replay<'_, '_, '_> {
    fn run(&mut self, name: &str, mut contender: impl Contender<u8>) {
        if !self.row.wants(name) {
            return;
        }
        let (mut answers, mut rounds) = (Vec::new(), 0);
        let began = Instant::now();
        while began.elapsed() < Duration::from_millis(100) {
            answers.clear();
            for &operation in self.operations {
                let (in_pattern, position, symbol) = match operation {
                    Operation::SetPattern(position, symbol) => (true, position as u32, symbol),
                    Operation::SetText(position, symbol) => (false, position as u32, symbol),
                    Operation::Query(start) => {
                        answers.push(contender.distance(start));
                        continue;
                    }
                };
                contender.update(Update {
                    position,
                    in_pattern,
                    symbol,
                });
            }
            rounds += 1;
        }
        let operations = rounds * self.operations.len();
        self.row
            .record_seconds(name, began.elapsed().as_secs_f64() / operations as f64);
        assert!((self.is_right)(&answers), "{name}");
    }
}

fn replay(row: &mut Row<'_, '_>, workload: Workload, is_right: &dyn Fn(&[Option<usize>]) -> bool) {
    let Workload {
        pattern,
        text,
        k,
        operations,
    } = workload;
    let asked: Vec<usize> = (operations.iter())
        .filter_map(|operation| match operation {
            Operation::Query(start) => Some(*start),
            _ => None,
        })
        .collect();
    let stream = Stream {
        pattern,
        text,
        k,
        updates: Vec::new(),
        matches: Vec::new(),
    };
    let mut replay = Replay {
        row,
        operations: &operations,
        is_right,
    };
    for engine in [
        KMismatchEngine::Auto,
        KMismatchEngine::Periodic,
        KMismatchEngine::Kangaroo,
        KMismatchEngine::TradeOff,
    ] {
        if let Some(mut structure) = structure(&stream, KMismatchOptions::default().engine(engine))
        {
            replay.run(engine.name(), &mut structure);
        }
    }
    baselines(&stream, &asked, &mut replay);
}

pub(crate) fn reductions(bench: &mut Bench) {
    bench.table(
        "reductions",
        "One operation on the inputs of the lower bounds",
        |table| {
            table.ours(["auto"]).baselines(BASELINES);
            table.row("3SUM+, m=200,000, k=300", |row| {
                let instance = ThreeSum::random(&mut rng(6), 100, 100_000);
                let is_right = |answers: &[_]| instance.decode(answers) == instance.solve();
                replay(row, instance.workload(Updated::Both), &is_right);
            });
            table.row("matrix-vector, 200 by 200", |row| {
                let instance = MatrixVector::random(&mut rng(7), 200, 200, 4);
                let is_right = |answers: &[_]| instance.decode(answers) == instance.solve();
                replay(row, instance.workload(), &is_right);
            });
        },
    );
}
