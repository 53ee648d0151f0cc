use nearmatch_tests::periods::{assert_synchronizing, patchwork};
use nearmatch_tests::{generate, rng, seeded, tally};
use proptest::prelude::*;

use super::*;

#[test]
fn short_binary_strings_are_synchronized() {
    for (seed, text) in (0..).zip((0..=11).flat_map(|len| generate::all_strings(b"ab", len))) {
        for tau in 1..=6 {
            assert_synchronizing(&text, tau, &synchronizing_set(&text, tau, seed).unwrap());
        }
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn patchworks_of_repeats_are_synchronized(seed: u64, tau in 1..50usize) {
        let text = patchwork(&mut rng(seed), tau, 1000);
        assert_synchronizing(&text, tau, &synchronizing_set(&text, tau, seed)?);
        let wide: Vec<u32> = text.iter().map(|&symbol| !u32::from(symbol)).collect();
        assert_synchronizing(&wide, tau, &synchronizing_set(&wide, tau, seed)?);
    }
}

#[test]
fn hard_texts_give_small_sets_in_one_pass() {
    let (n, tau) = (60_000, 300);
    let mut rng = rng(3);
    let unit = generate::random(&mut rng, b"ab", tau / 3 + 1);
    let texts = [
        (generate::random(&mut rng, generate::DNA, n), 3),
        (generate::fibonacci(n), 7),
        (generate::thue_morse(n), 7),
        (generate::periodic(&unit, n), 7),
        (
            generate::nearly_periodic(&mut rng, b"ab", b"aab", n, n / tau),
            7,
        ),
        (patchwork(&mut rng, tau, n), 7),
        (vec![0; n], 0),
    ];
    for (text, density) in texts {
        for seed in 0..10 {
            let (set, work) = tally::during(|| synchronizing_set(&text, tau, seed).unwrap());
            assert!(set.len() <= density * n / tau, "{} positions", set.len());
            assert_eq!(work["window ranked"], n - tau + 1);
        }
    }
}

#[test]
fn colliding_ranks_keep_the_conditions_but_are_rejected_for_size() {
    let (text, tau) = (patchwork(&mut rng(4), 40, 2000), 40);
    let runs = long_runs(&text, tau / 3, tau - 1);
    let all_equal = || Ranks {
        text: &text,
        window: RollingFingerprint::with_window(&KarpRabin::new(0), &text[..tau]),
        scrambler: 0,
        runs: &runs,
        position: 0,
    };
    let set = select(all_equal(), u128::MAX).unwrap();
    assert_synchronizing(&text, tau, &set);
    assert_eq!(select(all_equal(), set.len() as u128 - 1), None);
}

#[test]
fn extreme_values_of_tau_are_handled() {
    assert!(synchronizing_set(b"abc", 0, 0).is_err());
    assert_eq!(synchronizing_set(b"abc", usize::MAX, 0), Ok(Vec::new()));
}
