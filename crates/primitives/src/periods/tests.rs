use nearmatch_tests::{generate, periods as oracle, rng, seeded, tally};
use proptest::prelude::*;

use super::*;

fn triples(runs: Vec<Run>) -> Vec<(usize, usize, usize)> {
    runs.iter()
        .map(|run| (run.start, run.end, run.period))
        .collect()
}

fn assert_agrees<S: Symbol>(text: &[S], taus: impl Iterator<Item = usize>) {
    let expected = oracle::periods(text);
    assert_eq!(
        shortest_period(text),
        expected.first().copied().unwrap_or(0)
    );
    assert_eq!(periods(text), expected);
    let all = oracle::runs(text);
    assert_eq!(triples(runs(text)), all);
    for tau in taus {
        let at_least = |len| {
            let keep = |&(start, end, period): &_| 3 * period <= tau && end - start >= len;
            Vec::from_iter(all.iter().copied().filter(keep))
        };
        assert_eq!(triples(tau_runs(text, tau).unwrap()), at_least(3 * tau - 1));
        assert_eq!(
            triples(long_runs(text, tau / 3, tau - 1)),
            at_least(tau - 1)
        );
    }
}

#[test]
fn short_binary_strings_agree_with_the_definitions() {
    for text in (0..=11).flat_map(|len| generate::all_strings(b"ab", len)) {
        assert_agrees(&text, 1..10);
    }
    assert_agrees(&generate::fibonacci(400), 1..40);
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn patchworks_of_repeats_agree_with_the_definitions(seed: u64, scale in 3..60usize) {
        let text = oracle::patchwork(&mut rng(seed), scale, 500);
        assert_agrees(&text, scale / 2..scale + 3);
        let wide: Vec<u32> = text.iter().map(|&symbol| u32::from(symbol) << 24).collect();
        assert_agrees(&wide, scale..scale + 1);
    }
}

#[test]
fn work_is_linear_where_the_filter_is_useless() {
    let (n, tau) = (200_000, 3000);
    let mut rng = rng(2);
    let ((), tally) = tally::during(|| {
        for noise in [0, 20, 100, 1000] {
            let text = generate::nearly_periodic(&mut rng, b"ab", b"a", n, noise);
            let (_, work) = tally::during(|| long_runs(&text, tau / 3, tau - 1));
            assert!(work["period work"] < 10 * n, "{work:?}");
        }
    });
    tally.assert_reached(&["period filter gave up"]);
    let (_, work) = tally::during(|| runs(&[0u8; 1 << 14]));
    assert!(work["period work"] <= (2 * 14) << 14);
}

#[test]
fn extreme_values_of_tau_are_handled() {
    assert!(tau_runs(b"aaaa", 0).is_err());
    assert_eq!(tau_runs(b"aaaa", usize::MAX), Ok(Vec::new()));
}
