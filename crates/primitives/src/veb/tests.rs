use std::collections::BTreeSet;

use nearmatch_tests::{rng, seeded, tally};
use proptest::prelude::*;
use rand::RngExt;

use super::*;

/// Universes on both sides of each change of shape, with the depth of their trees.
const UNIVERSES: [(u64, usize); 10] = [
    (1, 1),
    (65, 1),
    (4096, 1),
    (4097, 1),
    (1 << 24, 1),
    ((1 << 24) + 1, 2),
    (1 << 32, 2),
    ((1 << 32) + 1, 3),
    (1 << 45, 3),
    (u64::MAX, 3),
];

/// A key made of few distinct digits, so that keys share clusters at every level.
fn clustered_key(rng: &mut impl rand::Rng, universe: usize) -> usize {
    let digits = [0, 0, 1, 62, 63, 63];
    let mut key = if rng.random() { u64::MAX } else { 0 };
    for _ in 0..rng.random_range(0..4) {
        let shift = [0, 6, 12, 18, 24, 32, 38, 44, 50, 58][rng.random_range(0..10)];
        key ^= digits[rng.random_range(0..digits.len())] << shift;
    }
    (key as usize & usize::MAX >> universe.leading_zeros()).min(universe - 1)
}

fn assert_same_answers(set: &VebSet, model: &BTreeSet<usize>, at: usize) {
    assert_eq!(set.contains(at), model.contains(&at));
    assert_eq!(set.predecessor(at).as_ref(), model.range(..=at).last());
    assert_eq!(set.successor(at).as_ref(), model.range(at..).next());
    assert_eq!(set.first().as_ref(), model.first());
    assert_eq!(set.last().as_ref(), model.last());
    assert_eq!(set.len(), model.len());
}

proptest! {
    #![proptest_config(seeded(8))]

    #[test]
    fn agrees_with_a_btree_in_one_descent_for_each_halving(seed: u64) {
        let mut rng = rng(seed);
        for (universe, depth) in UNIVERSES {
            let Ok(universe) = usize::try_from(universe) else { continue };
            let (mut set, mut model) = (VebSet::new(universe)?, BTreeSet::new());
            for step in 0..1500 {
                let key = clustered_key(&mut rng, universe);
                let present = set.successor(key).unwrap_or(key);
                let ((), update) = tally::during(|| {
                    if rng.random_bool(if step < 800 { 0.8 } else { 0.1 }) {
                        assert_eq!(set.insert(key), Ok(model.insert(key)));
                    } else {
                        let key = if step % 2 == 0 { key } else { present };
                        assert_eq!(set.remove(key), model.remove(&key));
                    }
                });
                let at = clustered_key(&mut rng, universe);
                let (_, down) = tally::during(|| set.predecessor(at));
                let (_, up) = tally::during(|| set.successor(at));
                for work in [update, down, up] {
                    prop_assert!(work["veb descent"] <= depth);
                }
                for at in [at, at.wrapping_sub(1), at + 1] {
                    assert_same_answers(&set, &model, at);
                }
            }
            prop_assert!(set.iter().eq(model));
        }
    }
}

#[test]
fn memory_follows_the_keys_up_and_down() {
    let mut rng = rng(1);
    let ((), tally) = tally::during(|| {
        for (universe, spread) in [
            (usize::MAX, usize::MAX),
            (1 << 26, 1 << 26),
            (usize::MAX, 1 << 30),
        ] {
            let (mut set, mut model) = (VebSet::new(universe).unwrap(), BTreeSet::new());
            assert_eq!(set.memory_bytes(), 0);
            let keys: Vec<usize> = (0..20_000).map(|_| rng.random_range(0..spread)).collect();
            for &key in &keys {
                assert_eq!(set.insert(key), Ok(model.insert(key)));
            }
            assert!(set.memory_bytes() < 200 * keys.len());
            for key in &keys[10..] {
                assert_eq!(set.remove(*key), model.remove(key));
                assert_same_answers(&set, &model, *key);
            }
            assert!(set.memory_bytes() < 8192, "{}", set.memory_bytes());
        }
    });
    tally.assert_reached(&["veb to table", "veb to hashing"]);
}

#[test]
fn a_full_set_takes_about_a_bit_a_key() {
    let mut set = VebSet::new(1 << 18).unwrap();
    (0..1 << 18).for_each(|key| assert_eq!(set.insert(key), Ok(true)));
    assert!(set.iter_from(5).eq(5..1 << 18));
    assert!(set.memory_bytes() * 8 < set.len() * 11 / 10);
    set.clear();
    assert_eq!(set, VebSet::new(0).unwrap());
}

#[test]
fn values_beyond_the_universe_are_refused_or_clamped() {
    for universe in [0, 100, usize::MAX] {
        let mut set = VebSet::new(universe).unwrap();
        let last = universe.checked_sub(1);
        last.map(|key| set.insert(key).unwrap());
        let refusal = Error::OutOfRange {
            what: "key",
            value: universe,
            limit: universe,
        };
        assert_eq!(set.insert(universe), Err(refusal));
        assert!(!set.remove(usize::MAX) && !set.contains(usize::MAX));
        assert_eq!(set.predecessor(usize::MAX), last);
        assert_eq!(set.successor(universe), None);
        assert!(set.iter().eq(last));
    }
}
