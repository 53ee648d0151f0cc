use nearmatch_pillar::{CallCounter, StringPool};
use nearmatch_tests::{generate, oracle, rng, seeded, tally};
use proptest::prelude::*;

use super::*;

fn pairs(matches: impl IntoIterator<Item = Match>) -> Vec<(usize, usize)> {
    Vec::from_iter(
        matches
            .into_iter()
            .map(|found| (found.start, found.distance)),
    )
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn jumps_find_what_the_oracle_finds_in_k_plus_one_calls_a_start(
        seed: u64, period in 1usize..6, m in 1usize..80, n in 0usize..200,
        k in prop_oneof![0usize..8, Just(usize::MAX)],
    ) {
        let (mut rng, alphabet) = (rng(seed), [0, 1, u16::MAX]);
        let unit = generate::random(&mut rng, &alphabet, period);
        let pattern = generate::nearly_periodic(&mut rng, &alphabet, &unit, m, 2);
        let text = generate::nearly_periodic(&mut rng, &alphabet, &unit, n, 6);
        let expected = oracle::matches(&pattern, &text, k);

        let mut found = Vec::new();
        KangarooSearch::new(&pattern, k).search(&text, &mut found);
        prop_assert_eq!(&pairs(found), &expected);

        let (pool, counter) = (StringPool::new(), CallCounter::new());
        let strings = [pool.make(&pattern)?, pool.make(&text)?];
        let [p, t] = strings.each_ref().map(|string| counter.wrap(string.fragment()));
        prop_assert_eq!(pairs(kangaroo_search(p, t, k)?), expected);
        prop_assert!(counter.calls().queries() as usize <= n * (k.min(m) + 1));
    }
}

#[test]
fn long_jumps_hand_over_to_the_index() {
    let (m, n) = (20_000, 26_000);
    let mut text = generate::periodic(b"AC", n);
    (text[3000], text[21_000]) = (b'G', b'G');
    let mut found = Vec::new();
    let engine = KangarooSearch::new(&generate::periodic(b"AC", m), 1);
    let ((), tally) = tally::during(|| engine.search(&text, &mut found));
    let starts = (0..=1000)
        .chain(3001..=n - m)
        .filter(|start| start % 2 == 0);
    assert_eq!(pairs(found), Vec::from_iter(starts.map(|start| (start, 1))));
    assert_eq!(tally["index built"], 1);
    assert!(tally["letters in long direct calls"] <= 257 * (m + n));
}

#[test]
fn an_empty_pattern_is_refused() {
    assert_eq!(
        kangaroo_search(&b""[..], b"abc", 1).err(),
        Some(Error::EmptyPattern)
    );
}
