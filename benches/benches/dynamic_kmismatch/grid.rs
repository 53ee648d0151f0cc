//! `Auto` against every engine and baseline, over sizes, thresholds, kinds of data and mixes.

use std::time::{Duration, Instant};

use nearmatch_benches::{Bench, Figure, Table, large, short_count};
use nearmatch_dynamic::{DynamicKMismatch, KMismatchEngine, KMismatchOptions};
use nearmatch_primitives::Symbol;

use crate::contenders::{BASELINES, Contender, Trial, baselines, structure};
use crate::stream::Stream;

/// Updates and queries.
const MIXES: [(usize, usize); 3] = [(100, 1), (1, 1), (1, 100)];
/// The answers that are kept for comparison. All later ones are still computed.
const KEPT: usize = 1 << 12;
/// The queries before they repeat.
const ASKED: usize = 1 << 10;

/// A cell lasts at least this long. One operation on the longest pattern can take milliseconds.
fn shortest(m: usize) -> Duration {
    Duration::from_millis(match m {
        ..=1000 => 3,
        1001..=100_000 => 6,
        _ => 30,
    })
}

/// The machine's speed drifts, so the contenders of a short cell take turns, and the median counts.
fn turns(m: usize) -> usize {
    if m <= 1000 { 9 } else { 1 }
}

/// A contender that takes this many times as long as the fastest after so many turns gets no more.
const FAR_BEHIND: f64 = 10.0;
const CERTAIN_TURNS: usize = 3;

/// The measurements of one input under one mix.
struct Cell<'a, S> {
    stream: &'a Stream<S>,
    asked: &'a [usize; ASKED],
    mix: (usize, usize),
    turn: usize,
    /// How long the next contender runs.
    duration: Duration,
    /// The updates that it makes at least.
    updates: usize,
    /// The longest sequence of answers so far. Every contender must agree with it.
    answers: Vec<Option<usize>>,
    seconds: Vec<(String, Vec<f64>)>,
}

impl<S: Symbol> Trial<S> for Cell<'_, S> {
    fn run(&mut self, name: &str, mut contender: impl Contender<S>) {
        if self.turn >= CERTAIN_TURNS && self.is_far_behind(name) {
            return;
        }
        // With `Iterator::cycle`, the compiler gives the contenders loops of different lengths.
        let (all, asked) = (&self.stream.updates[..], self.asked);
        let (mut updates, mut queries) = (all.iter(), 0);
        let mut answers = Vec::with_capacity(KEPT);
        // The machine's interruptions would swamp a short cell, so it is the best of three parts.
        let parts = if self.duration > shortest(self.stream.pattern.len()) || self.updates > 0 {
            1
        } else {
            3
        };
        let (mut best, mut spent) = (f64::INFINITY, Duration::ZERO);
        while spent < self.duration {
            let (began, mut rounds) = (Instant::now(), 0);
            while began.elapsed() < self.duration / parts || rounds * self.mix.0 < self.updates {
                let batch = 1 + rounds / 16;
                for _ in 0..batch {
                    for _ in 0..self.mix.0 {
                        let update = updates.next().unwrap_or_else(|| {
                            updates = all[1..].iter();
                            &all[0]
                        });
                        contender.update(*update);
                    }
                    for _ in 0..self.mix.1 {
                        let answer = contender.distance(asked[queries % ASKED]);
                        queries += 1;
                        if answers.len() < KEPT {
                            answers.push(answer);
                        }
                        std::hint::black_box(answer);
                    }
                }
                rounds += batch;
            }
            let elapsed = began.elapsed();
            best = best.min(elapsed.as_secs_f64() / (rounds * (self.mix.0 + self.mix.1)) as f64);
            spent += elapsed;
        }
        assert!(
            answers.iter().zip(&self.answers).all(|(a, b)| a == b),
            "{name} disagrees"
        );
        if answers.len() > self.answers.len() {
            self.answers = answers;
        }
        match self.seconds.iter_mut().find(|entry| entry.0 == name) {
            Some((_, turns)) => turns.push(best),
            None => self.seconds.push((name.into(), vec![best])),
        }
    }
}

impl<S> Cell<'_, S> {
    /// Each contender with the median of its turns.
    fn medians(&self) -> impl Iterator<Item = (&str, f64)> {
        self.seconds.iter().map(|(name, turns)| {
            let mut turns = turns.clone();
            turns.sort_by(f64::total_cmp);
            (name.as_str(), turns[turns.len() / 2])
        })
    }

    fn is_far_behind(&self, name: &str) -> bool {
        let fastest = self
            .medians()
            .map(|entry| entry.1)
            .fold(f64::INFINITY, f64::min);
        let is_behind = |turns: &[f64]| turns.iter().all(|&own| own > FAR_BEHIND * fastest);
        self.seconds
            .iter()
            .any(|entry| entry.0 == name && is_behind(&entry.1))
    }
}

/// Whether an engine is too slow to build or to run on an input for the grid to wait for it. Each of
/// them is far behind on the next smaller input.
fn is_left_out(engine: KMismatchEngine, m: usize, k: usize, is_periodic: bool) -> bool {
    use KMismatchEngine::*;

    match engine {
        Direct => false,
        Periodic => m > 100_000 && k == m,
        Tracked => m > 100_000 && (is_periodic || k > m / 8),
        Table | Kangaroo => m > 100_000,
        MonteCarloKangaroo => m > 100_000 && k > m / 8 && !is_periodic,
        // It is built for each mix, with a parameter to suit.
        Auto | TradeOff => true,
        _ => m > 100_000 || k > 5,
    }
}

/// The three rows of one input. Returns for each the winner and how far `Auto` is behind it.
fn input<S: Symbol>(
    table: &mut Table<'_>,
    data: &str,
    m: usize,
    k: usize,
    make: fn(usize, usize, usize) -> Stream<S>,
) -> Vec<String> {
    // Forced engines are built once, and each mix runs on a clone.
    let mut built = None;
    let mut winners = Vec::new();
    for mix in MIXES {
        let label = format!(
            "{data}, m={}, k={}, {}:{}",
            short_count(m),
            short_count(k),
            mix.0,
            mix.1
        );
        table.row(label, |row| {
            let timed = |stream: &Stream<S>, options| {
                let began = Instant::now();
                Some((structure(stream, options)?, began.elapsed()))
            };
            let (stream, forced) = built.get_or_insert_with(|| {
                let stream = make(m, k, (4 * m).clamp(1 << 12, 1 << 18));
                let forced: Vec<_> = (KMismatchEngine::ALL[1..].iter())
                    .filter(|&&engine| !is_left_out(engine, m, k, data == "periodic"))
                    .filter_map(|&engine| {
                        timed(&stream, KMismatchOptions::default().engine(engine))
                    })
                    .collect();
                (stream, forced)
            });
            let asked = stream.mixed_queries(if m > 100_000 { 128 } else { ASKED });
            let asked = std::array::from_fn(|index| asked[index % asked.len()]);
            let mut cell = Cell {
                stream,
                asked: &asked,
                mix,
                duration: shortest(m),
                turn: 0,
                updates: 0,
                answers: Vec::new(),
                seconds: Vec::new(),
            };

            // The trade-off's parameter balances a convolution against the queries between two of them.
            let x = (300 * m * mix.0 / mix.1).isqrt().min(k);
            let options = KMismatchOptions::default().trade_off(x);
            let run = |cell: &mut Cell<'_, S>,
                       name: &str,
                       structure: &mut DynamicKMismatch<S>,
                       build: Duration| {
                use KMismatchEngine::{Epochs, Periodic, Tracked, TradeOff};

                // An engine with epochs runs for twice its building time, up to a limit. Then it has
                // either met a rebuild, or rebuilds take less than a third of its time.
                let has_epochs =
                    matches!(structure.engine(), Tracked | Periodic | Epochs | TradeOff);
                let limit = Duration::from_millis(if m > 100_000 { 200 } else { 30 });
                cell.duration = (2 * build * u32::from(has_epochs)).clamp(shortest(m), limit);
                // The trade-off's queries get dearer until its next convolution.
                let is_convolved = structure.engine() == TradeOff && k > m / 8;
                cell.updates = usize::from(is_convolved) * (x + x / 3);
                cell.run(name, structure);
            };
            let hinted = options.expected_mix(mix.0 as u32, mix.1 as u32);
            let mut used = KMismatchEngine::Auto;
            for turn in 0..turns(m) {
                (cell.turn, cell.duration, cell.updates) = (turn, shortest(m), 0);
                baselines(stream, &asked, &mut cell);
                let (mut auto, build) = timed(stream, hinted).expect("`Auto` is never refused");
                run(&mut cell, "auto", &mut auto, build);
                used = auto.engine();
                for (structure, build) in &*forced {
                    run(
                        &mut cell,
                        structure.engine().name(),
                        &mut structure.clone(),
                        *build,
                    );
                }
                let engine = KMismatchEngine::TradeOff;
                if let Some((mut structure, build)) = (m <= 100_000)
                    .then(|| timed(stream, options.engine(engine)))
                    .flatten()
                {
                    run(&mut cell, engine.name(), &mut structure, build);
                }
            }

            row.target(0.5);
            for (name, seconds) in cell.medians() {
                row.record_seconds(name, seconds);
            }
            row.record("auto uses", Figure::Text(used.to_string()));
            let (ours, others): (Vec<_>, Vec<_>) =
                cell.medians().partition(|entry| entry.0 == "auto");
            let (name, best) = others
                .into_iter()
                .min_by(|a, b| a.1.total_cmp(&b.1))
                .expect("baselines ran");
            // Where there is no period, the periodic engine is the tracked one.
            let name = match name.trim_start_matches("plain ") {
                "periodic" if data != "periodic" => "tracked",
                name => name,
            };
            winners.push(format!("{name} ({:.1})", ours[0].1 / best));
        });
    }
    winners
}

pub(crate) fn run(bench: &mut Bench) {
    let mut rows = Vec::new();
    bench.table("grid", "One operation, n=2m", |table| {
        let engines = KMismatchEngine::ALL[1..].iter().map(|engine| engine.name());
        table
            .heading("Data, size, and updates to queries")
            .ours(["auto"])
            .baselines(engines.chain(BASELINES));
        for data in ["genome", "periodic", "65,536 letters"] {
            for &m in &[20_usize, 1000, 100_000, 10_000_000][..if large() { 4 } else { 3 }] {
                for (name, k) in [("1", 1), ("√m", m.isqrt()), ("m/3", m / 3), ("m", m)] {
                    // All distances of so long a pattern over so many letters take minutes to compute.
                    if m > 100_000 && k > m / 8 && data == "65,536 letters" {
                        continue;
                    }
                    let winners = match data {
                        "genome" => input(table, data, m, k, Stream::genome),
                        "periodic" => input(table, data, m, k, Stream::periodic),
                        _ => input(table, data, m, k, Stream::large_alphabet),
                    };
                    rows.push((format!("{data}, m={}", short_count(m)), name, winners));
                }
            }
        }
    });
    // A filter may have cut the grid.
    if rows.is_empty() || rows.iter().any(|row| row.2.len() < MIXES.len()) {
        return;
    }
    for (index, (updates, queries)) in MIXES.into_iter().enumerate() {
        let title = format!(
            "The fastest engine at {updates}:{queries} updates to queries, and Auto's time over its time"
        );
        bench.table(
            &format!("grid-winners-{updates}-{queries}"),
            &title,
            |table| {
                table.heading("Data").x_label("Threshold");
                for input in rows.chunk_by(|a, b| a.0 == b.0) {
                    table.row(&input[0].0, |row| {
                        for (_, k, winners) in input {
                            row.record(&format!("k={k}"), Figure::Text(winners[index].clone()));
                        }
                    });
                }
            },
        );
    }
}
