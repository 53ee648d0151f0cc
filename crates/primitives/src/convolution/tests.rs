use nearmatch_tests::{rng, seeded, tally};
use proptest::prelude::*;
use rand::RngExt;

use super::line::{Line, STRIP, to_integer};
use super::*;
use crate::Error;

/// Counts a finished strip, and reports it if an entry is further from an integer than planned.
pub(super) fn report_inverse_strip(lines: &[Line], scale: f64, plan: &CorrelationPlan) {
    let values = lines
        .iter()
        .flat_map(|line| line.re.into_iter().chain(line.im));
    let error = |value: f64| (value * scale - to_integer(value * scale) as f64).abs();
    let worst = values.map(error).fold(0.0, f64::max);
    tally::add("correlation values", 2 * STRIP * lines.len());
    tally::add(
        "near the bound",
        usize::from(worst > plan.error_bound() / 16.0),
    );
}

type Operands = Vec<(Vec<i64>, Vec<i64>)>;

fn sum_at(operands: &Operands, start: usize) -> i128 {
    let pairs = operands.iter().flat_map(|(p, t)| p.iter().zip(&t[start..]));
    pairs.map(|(&p, &t)| i128::from(p) * i128::from(t)).sum()
}

fn reader(operands: &Operands) -> impl Fn(CorrelationSide, usize, usize, &mut [i64]) + Copy {
    |side, term, start, values| {
        let (pattern, text) = &operands[term];
        let source = if side == CorrelationSide::Pattern {
            pattern
        } else {
            text
        };
        values.copy_from_slice(&source[start..][..values.len()]);
    }
}

/// Runs to the end step by step. Returns the sums and the most values that one step touched.
fn in_steps(correlator: &mut Correlator, operands: &Operands) -> (Vec<i128>, usize) {
    let mut sums = vec![None; correlator.plan().alignments()];
    let (steps, mut largest_step) = (correlator.plan().steps(), 0);
    for step in 1..=steps {
        let (finished, work) = tally::during(|| {
            correlator.step(reader(operands), |start, values| {
                for (slot, &value) in sums[start..][..values.len()].iter_mut().zip(values) {
                    assert_eq!(slot.replace(value), None, "written twice");
                }
            })
        });
        assert_eq!(finished, Ok(step == steps));
        assert_eq!(work["near the bound"], 0);
        largest_step = largest_step.max(work["correlation values"]);
    }
    (sums.into_iter().map(Option::unwrap).collect(), largest_step)
}

fn random_operands(seed: u64, m: usize, n: usize, terms: &[CorrelationTerm]) -> Operands {
    let mut rng = rng(seed);
    let mut values = |len, max: u64| -> Vec<i64> {
        let max = max as i64;
        let draw = |_| [max, -max, rng.random_range(-max..=max)][rng.random_range(0..3)];
        (0..len).map(draw).collect()
    };
    let operands = |term: &CorrelationTerm| (values(m, term.pattern_max), values(n, term.text_max));
    terms.iter().map(operands).collect()
}

fn correlator(m: usize, n: usize, terms: &[CorrelationTerm]) -> Correlator {
    Correlator::new(CorrelationPlan::new(m, n, terms).unwrap()).unwrap()
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn sums_of_terms_agree_with_the_definition(
        m in 1..200usize,
        n in prop_oneof![0..400usize, 0..6000usize],
        shifts in prop::collection::vec((6..=64u32, 6..=64u32), 1..4),
        seed: u64,
    ) {
        let max = |shift| (seed | 1 << 63).checked_shr(shift).unwrap_or(0);
        let terms: Vec<_> = shifts.iter().map(|&(p, t)| CorrelationTerm::new(max(p), max(t))).collect();
        let mut correlator = correlator(m, n, &terms);
        // The second run must find nothing left of the first.
        for seed in [seed, !seed] {
            let operands = random_operands(seed, m, n, &terms);
            let expected: Vec<_> = (0..(n + 1).saturating_sub(m)).map(|i| sum_at(&operands, i)).collect();
            prop_assert_eq!(in_steps(&mut correlator, &operands).0, expected);
        }
    }

    #[test]
    fn convolution_agrees_with_the_definition(
        left in prop::collection::vec(-1i64 << 59..1 << 59, 0..40),
        right in prop::collection::vec(-9i64..9, 0..150),
    ) {
        let mut expected = Vec::new();
        for (i, &x) in left.iter().enumerate() {
            for (j, &y) in right.iter().enumerate() {
                expected.resize(expected.len().max(i + j + 1), 0);
                expected[i + j] += i128::from(x) * i128::from(y);
            }
        }
        prop_assert_eq!(convolve(&left, &right).unwrap(), expected);
    }
}

#[test]
fn maximal_values_are_exact_at_a_large_size() {
    let (m, n) = (1 << 18, 1 << 19);
    let max = i64::from(u32::MAX);
    let mut correlator = correlator(m, n, &[CorrelationTerm::new(max as u64, max as u64)]);
    let bits = correlator.plan().limb_bits;
    // The low limbs of `u32::MAX` are small, so also try a value whose limbs are all extreme.
    let low_limbs = 31 / bits;
    let extreme = (1..=low_limbs).fold(1 << 32, |value, limb| value - (1 << (limb * bits - 1)));
    for (p, t) in [(max, max), (extreme, -extreme)] {
        let operands = vec![(vec![p; m], vec![t; n])];
        let (sums, _) = in_steps(&mut correlator, &operands);
        assert_eq!(sums, vec![sum_at(&operands, 0); m + 1]);
    }
}

#[test]
fn a_step_touches_about_the_square_root_of_the_length() {
    let terms = [CorrelationTerm::new(1, 1); 2];
    for m in [1000, 7000, 37_000, 150_000] {
        let operands = random_operands(1, m, 2 * m, &terms);
        let mut correlator = correlator(m, 2 * m, &terms);
        let (sums, largest_step) = in_steps(&mut correlator, &operands);
        for start in (0..=m).step_by(m / 10) {
            assert_eq!(sums[start], sum_at(&operands, start));
        }
        assert!(largest_step <= 64 * m.isqrt(), "{largest_step} at m = {m}");
        assert!(correlator.plan().steps() <= 2 * m.isqrt());
    }
}

#[test]
fn a_restart_forgets_the_run_in_progress() {
    let terms = [CorrelationTerm::new(9, 9); 2];
    let (old, new) = (
        random_operands(1, 50, 5000, &terms),
        random_operands(2, 50, 5000, &terms),
    );
    let mut correlator = correlator(50, 5000, &terms);
    assert!(correlator.plan().keeps_pattern());
    for _ in 0..correlator.plan().steps() / 2 {
        correlator.step(reader(&old), |_, _| {}).unwrap();
    }
    correlator.restart();
    let expected: Vec<_> = (0..=4950).map(|start| sum_at(&new, start)).collect();
    assert_eq!(in_steps(&mut correlator, &new).0, expected);
}

#[test]
fn the_largest_values_and_sums_are_exact() {
    let max = 1 << 62;
    let sums = correlate(&[max; 7], &[-max, -max, -max, -max, -max, -max, -max, max]);
    assert_eq!(sums, Ok(vec![-7 << 124, -5 << 124]));
}

#[test]
fn impossible_requests_are_refused() {
    let refused = |result: Result<_>| matches!(result, Err(Error::LimitExceeded { .. }));
    let bit = CorrelationTerm::new(1, 1);
    assert!(matches!(
        correlate(&[], &[1]),
        Err(Error::InvalidParameter { .. })
    ));
    assert!(matches!(
        CorrelationPlan::new(1, 1, &[]),
        Err(Error::InvalidParameter { .. })
    ));
    assert!(refused(correlate(&[i64::MIN], &[1]).map(drop)));
    assert!(refused(correlate(&[1 << 62; 8], &[1 << 62; 8]).map(drop)));
    assert!(refused(
        CorrelationPlan::new(1, usize::MAX, &[bit]).map(drop)
    ));
    assert!(refused(
        CorrelationPlan::new(usize::MAX, 1, &[bit]).map(drop)
    ));
    #[cfg(target_pointer_width = "64")]
    assert!(refused(
        CorrelationPlan::new(1 << 40, 1 << 41, &[bit; 9]).map(drop)
    ));
    for value in [2, -2, i64::MIN, i64::MAX] {
        let run = correlator(3, 9, &[bit]).run(|_, _, _, values| values.fill(value), |_, _| {});
        assert!(refused(run));
    }
}
