//! Exact cross-correlation, beside a vectorized sum of products for each alignment.

use std::hint::black_box;

use nearmatch_benches::{Bench, Figure, Latencies, Row, large, quick_time};
use nearmatch_primitives::{
    CorrelationPlan, CorrelationSide, CorrelationTerm, Correlator, Kernels,
};
use nearmatch_tests::rng;
use rand::RngExt;

pub(crate) fn run(bench: &mut Bench) {
    let title = "Exact cross-correlation at n = 2m, per alignment";
    bench.table("correlate", title, |table| {
        table
            .x_label("m")
            .ours(["Correlator"])
            .baselines(["direct"]);
        let exponents: &[u32] = if large() {
            &[6, 10, 14, 18, 22, 24]
        } else {
            &[6, 10, 14, 18, 22]
        };
        for (name, max) in [("bits", 1), ("u32", u32::MAX)] {
            for exponent in exponents {
                table.row(format!("{name}, m=2^{exponent}"), |row| {
                    measure(row, 1 << exponent, max);
                });
            }
        }
    });
}

/// The exact sum of the products, from sums of their halves that cannot overflow.
fn inner_product(pattern: &[u32], window: &[u32]) -> i128 {
    Kernels::detect().vectorize(
        #[inline(always)]
        || {
            let (mut low, mut high) = (0u64, 0u64);
            for (&p, &t) in pattern.iter().zip(window) {
                let product = u64::from(p) * u64::from(t);
                low += product & 0xffff_ffff;
                high += product >> 32;
            }
            i128::from(low) + (i128::from(high) << 32)
        },
    )
}

fn measure(row: &mut Row, m: usize, max: u32) {
    let mut rng = rng(1);
    let text: Vec<u32> = (0..2 * m).map(|_| rng.random_range(0..=max)).collect();
    let term = CorrelationTerm::new(max.into(), max.into());
    let plan = CorrelationPlan::new(m, 2 * m, &[term]).unwrap();
    let mut correlator = Correlator::new(plan.clone()).unwrap();
    let mut sums = vec![0; m + 1];

    // The pattern is the text's second half.
    let read = |side, _, start: usize, values: &mut [i64]| {
        let first = start
            + if side == CorrelationSide::Pattern {
                m
            } else {
                0
            };
        for (value, &source) in values.iter_mut().zip(&text[first..]) {
            *value = source.into();
        }
    };
    let mut write = |start: usize, values: &[i128]| {
        sums[start..][..values.len()].copy_from_slice(values);
    };
    let mut stepwise =
        || Latencies::measure(plan.steps(), |_| correlator.step(read, &mut write).unwrap());
    let steps = stepwise().best_with(&stepwise());
    // The clock would weigh on the steps of a short run, and a long one need not be repeated.
    let seconds = if m < 1 << 20 {
        quick_time(|| correlator.run(read, &mut write).unwrap())
    } else {
        steps.mean().as_secs_f64() * plan.steps() as f64
    };
    row.x(m as f64).operations(m + 1);
    row.record_seconds("Correlator", seconds);

    let sample = (0..=m).step_by(m / 16);
    let expected: Vec<_> = sample.clone().map(|start| sums[start]).collect();
    let direct = |start: usize| inner_product(black_box(&text[m..]), &text[start..]);
    row.operations(expected.len());
    row.time_quickly("direct", &expected, || sample.clone().map(direct).collect());
    let estimate = plan.estimated_nanos() * 1e-9 / (m + 1) as f64;
    row.record("estimate", Figure::Seconds(estimate));
    row.record("longest step", steps.percentile(100.0));
    row.record("memory", Figure::Bytes(plan.memory_bytes() as f64));

    // Constant input at the maximum has the largest rounding errors.
    let all_maximal = m as i128 * i128::from(max).pow(2);
    let check = |_, sums: &[i128]| assert!(sums.iter().all(|&sum| sum == all_maximal));
    let fill = |_, _, _, values: &mut [i64]| values.fill(max.into());
    correlator.run(fill, check).unwrap();
}
