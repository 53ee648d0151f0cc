//! How much is read, and where.

use std::cell::RefCell;

use nearmatch_tests::hard_distributions::{self, Case, Instance, Spread};

use super::{options, test_lazily, tester};
use crate::input::Source;
use crate::{Constants, FnSource, Tester, TesterEngine};

/// Runs `call` on sources that note their reads, and returns the positions of pattern and text.
fn record(
    instance: &Instance,
    call: impl FnOnce(Source<u32>, Source<u32>) -> u64,
) -> [Vec<usize>; 2] {
    let logs = [RefCell::new(Vec::new()), RefCell::new(Vec::new())];
    let pattern = FnSource::new(instance.m, |position| {
        logs[0].borrow_mut().push(position);
        instance.pattern_at(position)
    });
    let text = FnSource::new(instance.n, |position| {
        logs[1].borrow_mut().push(position);
        instance.text_at(position)
    });
    let symbols_read = call(&pattern, &text);
    let logs = logs.map(RefCell::into_inner);
    assert_eq!(symbols_read, (logs[0].len() + logs[1].len()) as u64);
    logs.map(|mut log| {
        log.sort_unstable();
        log.dedup();
        log
    })
}

#[test]
fn every_engine_counts_what_it_reads() {
    let instance = Instance::sparse(20_000, 22_000, 2_000, Case::Yes, 1);
    for &engine in TesterEngine::ALL {
        let tester = Tester::with_engine(2_000, 1, engine);
        let [pattern, _] = record(&instance, |p, t| tester.test(p, t).unwrap().symbols_read);
        assert_eq!(pattern.len() == instance.m, engine == TesterEngine::Exact);
    }
}

#[test]
fn non_adaptive_engines_read_the_positions_listed_beforehand() {
    let (m, k) = (30_000, 6_000);
    let non_adaptive = options(TesterEngine::NonAdaptive);
    for (options, n) in [
        (non_adaptive, 2 * m),
        (non_adaptive, m + 8),
        (non_adaptive.tolerance(30), m + 500),
        (options(TesterEngine::Folklore), 2 * m),
        (
            options(TesterEngine::Folklore).constants(Constants::Paper),
            m,
        ),
    ] {
        let tester = tester(k, 9, options);
        let listed = tester.positions(m, n).unwrap();
        assert!(listed.pattern.len() + listed.text.len() < m + n);
        assert_ne!(
            super::tester(k, 10, options).positions(m, n).unwrap(),
            listed
        );
        let listed = [listed.pattern, listed.text];
        for instance in [
            Instance::sparse(m, n, k, Case::No, 1),
            Instance::hidden_block(m, n, k, Case::Yes, 2),
        ] {
            let read = record(&instance, |p, t| tester.test(p, t).unwrap().symbols_read);
            assert!(read == listed, "{options:?}");
        }
        let listed = tester.report_positions(m, n).unwrap();
        let instance = Instance::sparse(m, n, k, Case::Yes, 3);
        let read = record(&instance, |p, t| tester.report(p, t).unwrap().symbols_read);
        assert!(read == [listed.pattern, listed.text], "{options:?}");
    }
}

#[test]
fn a_gigabyte_is_decided_from_half_a_percent() {
    let (m, n) = (1 << 29, 1 << 30);
    let k = m / 100;
    for case in [Case::Yes, Case::No] {
        for instance in [
            Instance::uniform(m, n, 256, case, 1),
            Instance::sparse(m, n, k, case, 1),
        ] {
            let outcome = test_lazily(&Tester::new(k, 1), &instance);
            assert_eq!(outcome.witness, instance.planted);
            assert!(outcome.symbols_read <= (m + n) as u64 / 200, "{outcome:?}");
        }
    }
}

#[test]
fn a_terabyte_is_decided_in_under_a_gigabyte() {
    let (m, n) = (1 << 39, 1 << 40);
    let instance = Instance::uniform(m, n, 256, Case::Yes, 1);
    let options = options(TesterEngine::Auto).memory_limit(1 << 28);
    let outcome = test_lazily(&tester(m / 10, 1, options), &instance);
    assert_eq!(outcome.witness, instance.planted);
}

#[test]
fn reads_follow_the_query_complexity_over_three_decades() {
    let (m, n) = (1 << 22, 1 << 23);
    for (engine, most) in [
        (TesterEngine::Filter, 12.0),
        (TesterEngine::NonAdaptive, 70.0),
    ] {
        let ratios = [1_000, 10_000, 100_000, 1_000_000].map(|k| {
            let instance = Instance::sparse(m, n, k, Case::No, 1);
            let outcome = test_lazily(&Tester::with_engine(k, 1, engine), &instance);
            assert_eq!(outcome.witness, None);
            outcome.symbols_read as f64 / hard_distributions::query_complexity(m, n, k)
        });
        let least = ratios.into_iter().fold(f64::INFINITY, f64::min);
        let is_level = |&ratio: &f64| ratio <= most && ratio <= 2.5 * least;
        assert!(ratios.iter().all(is_level), "{engine}: {ratios:?}");
    }
}

#[test]
fn adaptivity_saves_reads_when_there_are_few_alignments() {
    let (m, k) = (1 << 22, 1 << 14);
    let n = m + k;
    for (case, seed) in [(Case::Yes, 1), (Case::No, 2)] {
        let instance = Instance::hidden_block(m, n, k, case, seed);
        let [adaptive, fixed] = [TesterEngine::Auto, TesterEngine::NonAdaptive].map(|engine| {
            let outcome = test_lazily(&Tester::with_engine(k, seed, engine), &instance);
            assert_eq!(outcome.witness, instance.planted);
            outcome.symbols_read
        });
        assert!(5 * adaptive <= fixed, "{adaptive} against {fixed}");
    }
}

#[test]
fn structured_mismatches_cost_at_most_a_logarithm_more() {
    let (m, n, k) = (1 << 22, 1 << 23, (1 << 11) - 1);
    for (spread, factor) in Spread::ALL.into_iter().zip([20.0, 20.0, 5.0 * 23.0]) {
        let pattern = FnSource::new(m, |j| u8::from(spread.holds(m, k + 1, j)));
        let tester = Tester::with_engine(k, 1, TesterEngine::Filter);
        let outcome = tester.test(pattern, FnSource::new(n, |_| 0)).unwrap();
        assert_eq!(outcome.witness, None);
        let ratio = outcome.symbols_read as f64 / hard_distributions::query_complexity(m, n, k);
        assert!(ratio < factor, "{spread:?}: {ratio}");
    }
}
