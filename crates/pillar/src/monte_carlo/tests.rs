use nearmatch_tests::{generate, rng, tally};

use super::*;

#[test]
fn extensions_follow_substitutions_for_every_seed_tried() {
    // Thue–Morse words defeat fingerprints modulo a power of two.
    let plain = generate::thue_morse(4200);
    for seed in 0..100 {
        let mut rng = rng(seed);
        let fixed = MonteCarloString::new(&plain[..], seed, 1e-9).unwrap();
        let mut edited = MonteCarloString::new(&plain[..], seed, 1e-20).unwrap();
        for _ in 0..20 {
            let position = rng.random_range(0..plain.len());
            edited.substitute(position, b'c').unwrap();
            let (left, right) = (fixed.fragment(), edited.fragment());
            let (found, tally) = tally::during(|| (left.lcp(right), left.lcp_reverse(right)));
            assert_eq!(found, (position, plain.len() - 1 - position));
            assert!(tally["fingerprints"] <= 8 * plain.len().ilog2() as usize);
            assert_eq!(
                left.lcp(right.skip(3072)),
                plain[..].lcp(&edited.as_slice()[3072..])
            );
            edited.substitute(position, plain[position]).unwrap();
        }
    }
}

#[test]
fn trees_are_added_until_the_failure_probability_is_met() {
    assert_eq!(trees_needed(1_000_000, 1e-9), 1);
    for len in [2, 1000, 1 << 30] {
        for wanted in [0.999, 1e-9, 1e-30, 1e-200] {
            let bound = |trees| 128.0 * KarpRabin::collision_probability(len).powi(trees);
            let trees = trees_needed(len, wanted) as i32;
            assert!(bound(trees) <= wanted && wanted < bound(trees - 1));
        }
    }
}

#[test]
fn bad_arguments_are_refused() {
    for probability in [0.0, 1.0, -1.0, f64::NAN, f64::INFINITY] {
        assert!(MonteCarloString::<u8>::new(b"abc", 0, probability).is_err());
    }
    let mut string = MonteCarloString::<u8>::new(b"abc", 0, f64::from_bits(1)).unwrap();
    assert!(string.substitute(3, b'x').is_err() && string.substitute(usize::MAX, b'x').is_err());
    assert_eq!(string.as_slice(), b"abc");
}
