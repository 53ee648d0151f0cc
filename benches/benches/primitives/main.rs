//! Van Emde Boas sets, fingerprints, prefix sums, synchronizing sets and runs.

// The types of `flat-veb` can be named only where its compiler feature is on.
#![cfg_attr(feature = "flat-veb", feature(generic_const_exprs))]
#![cfg_attr(feature = "flat-veb", allow(incomplete_features))]

mod sets;

use nearmatch_benches::{Bench, Figure, Table, corpus, short_count};
use nearmatch_primitives::{
    Fingerprint, KarpRabin, PrefixSums, RollingFingerprint, synchronizing_set, tau_runs,
};
use nearmatch_tests::periods::assert_synchronizing;
use nearmatch_tests::{generate, rng};
use rand::RngExt;

fn main() {
    let mut bench = Bench::new("primitives");
    bench.table("predecessor", "One predecessor query", sets::predecessors);
    bench.table("set-updates", "One insertion or removal", sets::updates);
    bench.table(
        "synchronizing",
        "Sampling a text, at τ = 256",
        synchronizing,
    );
    bench.table("fingerprints", "Fingerprinting a text", fingerprints);
    bench.table("prefix-sums", "One update and one prefix sum", prefix_sums);
}

fn synchronizing(table: &mut Table<'_>) {
    const TAU: usize = 256;
    let n = corpus().letters().len();
    table.heading("Text");
    for (name, n) in [
        ("corpus", n / 10),
        ("corpus", n),
        ("period 3, noisy", n / 10),
    ] {
        table.row(format!("{name}, n={}", short_count(n)), |row| {
            let text = match name {
                "corpus" => corpus().letters()[..n].to_vec(),
                _ => generate::nearly_periodic(&mut rng(1), generate::DNA, b"CAG", n, n / 1000),
            };
            let sample = || synchronizing_set(&text, TAU, 1).unwrap();
            let (set, runs) = (sample(), tau_runs(&text, TAU).unwrap());
            let head = n.min(20_000);
            assert_synchronizing(
                &text[..head],
                TAU,
                &set[..set.partition_point(|i| i + 2 * TAU <= head)],
            );
            // Every τ-run, and nothing else, leaves a gap in the set.
            let gaps = set
                .windows(2)
                .filter(|pair| pair[1] - pair[0] > TAU)
                .count();
            assert!((gaps..=gaps + 2).contains(&runs.len()));

            row.bytes(n);
            row.time("synchronizing_set", &set, sample);
            row.time("tau_runs", &runs, || tau_runs(&text, TAU).unwrap());
            row.record(
                "positions in τ symbols",
                Figure::Count((set.len() * TAU) as f64 / n as f64),
            );
            row.record(
                "size of the set",
                Figure::Bytes(size_of_val(&set[..]) as f64),
            );
        });
    }
}

fn fingerprints(table: &mut Table<'_>) {
    const WINDOW: usize = 1000;
    table
        .heading("Text")
        .ours(["fingerprint"])
        .baselines(["push each symbol"]);
    for n in [100_000, 1_000_000] {
        table.row(format!("n={}", short_count(n)), |row| {
            let text = generate::random(&mut rng(2), generate::DNA, n);
            let function = KarpRabin::new(2);
            let horner = |text: &[u8]| {
                text.iter().fold(Fingerprint::EMPTY, |prefix, &symbol| {
                    function.push(prefix, symbol)
                })
            };
            row.bytes(n);
            row.time("fingerprint", &horner(&text), || {
                function.fingerprint(&text)
            });
            row.time("push each symbol", &function.fingerprint(&text), || {
                horner(&text)
            });
            row.time("roll a window", &horner(&text[n - WINDOW..]), || {
                let mut window = RollingFingerprint::with_window(&function, &text[..WINDOW]);
                for (&first, &next) in text.iter().zip(&text[WINDOW..]) {
                    window.roll(first, next);
                }
                window.fingerprint()
            });
        });
    }
}

fn prefix_sums(table: &mut Table<'_>) {
    table
        .heading("Values")
        .ours(["PrefixSums"])
        .baselines(["array"]);
    for n in [16, 1000, 100_000, 1_000_000] {
        table.row(format!("n={}", short_count(n)), |row| {
            let mut rng = rng(3);
            let mut steps = Vec::from_iter(
                (0..2048).map(|_| (rng.random_range(0..n), 1, rng.random_range(0..=n))),
            );
            steps.extend(
                steps
                    .clone()
                    .into_iter()
                    .map(|(index, delta, end)| (index, -delta, end)),
            );
            let expected = Vec::from_iter((0..steps.len()).map(|now| {
                let counted = steps[..=now].iter().filter(|step| step.0 < steps[now].2);
                counted.map(|step| step.1).sum::<i64>()
            }));
            let mut sums = PrefixSums::new(n).unwrap();
            row.time_cycle("PrefixSums", &expected, |now| {
                let (index, delta, end) = steps[now];
                sums.add(index, delta).unwrap();
                sums.prefix_sum(end).unwrap()
            });
            let (mut values, kernels) = (vec![0i64; n], nearmatch_primitives::Kernels::detect());
            row.time_cycle("array", &expected, |now| {
                let (index, delta, end) = steps[now];
                values[index] += delta;
                kernels.vectorize(
                    #[inline(always)]
                    || values[..end].iter().sum(),
                )
            });
        });
    }
}
