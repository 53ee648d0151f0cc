use nearmatch_tests::{generate, rng, seeded, tally};
use proptest::prelude::*;
use rand::RngExt;

use super::*;
use crate::conformance::families;
use crate::{Error, Pillar};

fn seeded_pool(seed: u64) -> StringPool<u8> {
    StringPool::with_options(StringPoolOptions::default().seed(seed))
}

proptest! {
    #![proptest_config(seeded(12))]

    /// Equality compares roots, so this shows that a parse depends on the letters alone.
    #[test]
    fn every_update_gives_the_parse_of_a_fresh_string_and_spares_snapshots(seed: u64) {
        let (mut rng, pool) = (rng(seed), seeded_pool(seed));
        let len = rng.random_range(1..200);
        for mut plain in families(&mut rng, len) {
            let mut string = pool.make(&plain)?;
            let mut snapshots = Vec::new();
            for step in 0..30 {
                let letter = generate::letter(&mut rng, b"aab");
                let cut = rng.random_range(0..=plain.len());
                match rng.random_range(0..6) {
                    0 if cut < plain.len() => {
                        plain[cut] = letter;
                        string.substitute(cut, letter)?;
                    }
                    1 if cut < plain.len() => {
                        plain.remove(cut);
                        string.delete(cut)?;
                    }
                    2 => {
                        let (before, after) = string.split(cut)?;
                        prop_assert_eq!(&before, &pool.make(&plain[..cut])?);
                        prop_assert_eq!(&after, &pool.make(&plain[cut..])?);
                        plain.rotate_left(cut);
                        string = after.concat(&before)?;
                    }
                    3 => {
                        let range = cut..rng.random_range(cut..=plain.len());
                        let letters = plain[cut / 2..cut].to_vec();
                        string.replace(range.clone(), &letters)?;
                        plain.splice(range, letters);
                    }
                    4 if plain.len() < 100 => {
                        (plain, string) = (plain.repeat(cut % 6), string.repeat(cut % 6)?);
                    }
                    _ => {
                        plain.insert(cut, letter);
                        string.insert(cut, letter)?;
                    }
                }
                prop_assert_eq!(&string, &pool.make(&plain)?);
                if step % 7 == 0 {
                    snapshots.push((string.clone(), plain.clone()));
                }
            }
            pool.reclaim();
            for (snapshot, plain) in snapshots {
                prop_assert_eq!(Vec::from_iter(snapshot.fragment().letters()), plain);
            }
        }
        pool.reclaim();
        prop_assert_eq!(pool.grammar_size(), 0);
    }
}

#[test]
fn long_insertions_go_in_pieces_and_give_the_same_parse() {
    let pool = seeded_pool(1);
    for plain in families(&mut rng(1), 10_000) {
        let mut string = pool
            .make(&[&plain[..700], &plain[9900..]].concat())
            .unwrap();
        string.replace(700..700, &plain[700..9900]).unwrap();
        assert_eq!(string, pool.make(&plain).unwrap());
        assert!(string.fragment().letters().eq(plain));
    }
}

#[test]
fn a_million_updates_leave_memory_bounded() {
    let (mut rng, pool) = (rng(2), seeded_pool(2));
    let mut string = pool
        .make(&generate::random(&mut rng, generate::DNA, 24))
        .unwrap();
    let mut early_bytes = 0;
    for update in 0..1_000_000 {
        // Letters from a wide alphabet make nearly every version a new string.
        let (position, letter) = (rng.random_range(0..24), rng.random());
        match update % 4 {
            0 => string.insert(position, letter).unwrap(),
            2 => string.delete(position).unwrap(),
            _ => string.substitute(position, letter).unwrap(),
        }
        // Two versions of at most 25 letters, and as many inner symbols.
        assert!(pool.grammar_size() <= 100);
        if update == 1000 {
            early_bytes = pool.memory_bytes();
        }
    }
    assert!(pool.memory_bytes() <= early_bytes + early_bytes / 2);
}

#[test]
fn updates_free_a_dropped_string_bit_by_bit() {
    let (mut rng, pool) = (rng(3), seeded_pool(3));
    let mut small = pool.make(b"abcd").unwrap();
    drop(pool.make(&generate::random(&mut rng, generate::DNA, 50_000)));
    let before = pool.grammar_size();
    small.substitute(0, b'x').unwrap();
    assert!((before - 100..before).contains(&pool.grammar_size()));
    (0..before / 32).for_each(|_| small.substitute(1, rng.random()).unwrap());
    assert!(pool.grammar_size() < 20);
}

#[test]
fn steps_grow_with_the_logarithm_of_the_length() {
    let (mut rng, pool) = (rng(4), seeded_pool(4));
    let (mut word, mut previous) = (pool.make(b"ab").unwrap(), pool.make(b"a").unwrap());
    for log in [15, 30, 60] {
        while word.len() < 1 << log {
            (word, previous) = (word.concat(&previous).unwrap(), word);
        }
        // A Fibonacci word, and a run that starts after a long aperiodic stretch.
        let run = pool.make(b"a").unwrap().repeat(word.len()).unwrap();
        let string = word.concat(&run).unwrap();
        let (all, m) = (string.fragment(), word.len() / 2);
        let mut mean_steps = |work: &dyn Fn(usize)| {
            let starts = (0..50).map(|_| rng.random_range(0..3 * m));
            tally::during(|| starts.for_each(work)).1["grammar steps"] / 50
        };
        let update = mean_steps(&|i| string.clone().substitute(i, b'c').unwrap());
        let lcp = mean_steps(&|i| assert!(all.skip(i).lcp(all.skip(i + previous.len())) < 5 * m));
        let ipm = mean_steps(&|i| {
            let window = all.skip(i - i.min(m / 2)).prefix(2 * m);
            assert!(
                all.skip(i)
                    .prefix(m)
                    .ipm(window)
                    .unwrap()
                    .contains(i.min(m / 2))
            );
        });
        assert!(update.min(lcp).min(ipm) > 0);
        assert!(
            update < 20 * log && lcp < 10 * log && ipm < 30 * log,
            "{update} {lcp} {ipm}"
        );
    }
}

#[test]
fn refused_updates_change_nothing() {
    let pool = StringPool::with_options(StringPoolOptions::default().memory_limit(20_000));
    let mut string = pool.make(b"abc").unwrap();
    for beyond in [4, usize::MAX] {
        assert!(string.substitute(beyond - 1, b'x').is_err());
        assert!(string.delete(beyond - 1).is_err());
        assert!(string.insert(beyond, b'x').is_err());
        assert!(string.split(beyond).is_err());
        assert!(string.replace(0..beyond, b"").is_err());
        assert!(string.replace(beyond..3, b"").is_err());
    }
    let foreign = StringPool::new().make(b"abc").unwrap();
    assert_eq!(string.concat(&foreign), Err(Error::DifferentPools));
    let large = generate::random(&mut rng(5), generate::DNA, 100_000);
    let refusal = string.replace(1..2, &large);
    assert!(matches!(
        refusal,
        Err(Error::LimitExceeded { limit: 20_000, .. })
    ));
    assert_eq!(pool.grammar_size(), 5);
    assert_eq!(string, foreign);

    let letter = seeded_pool(5).make(b"a").unwrap();
    assert!(matches!(
        letter.repeat(usize::MAX),
        Err(Error::LimitExceeded { .. })
    ));
    let mut longest = letter.repeat(isize::MAX as usize).unwrap();
    assert!(longest.insert(0, b'a').is_err());
    let all = longest.fragment();
    assert_eq!(all.skip(9).ipm(all).unwrap().len(), 10);
    assert_eq!(all.ipm(all).unwrap().len(), 1);
    assert!(
        pool.make(b"")
            .unwrap()
            .repeat(usize::MAX)
            .unwrap()
            .is_empty()
    );
}

#[test]
fn threads_update_their_own_clones_of_one_string() {
    let plain = generate::fibonacci(500);
    let original = seeded_pool(6).make(&plain).unwrap();
    std::thread::scope(|scope| {
        for letter in b'w'..=b'z' {
            let original = &original;
            scope.spawn(move || {
                let mut own = original.clone();
                for position in (0..500).rev() {
                    own.substitute(position, letter).unwrap();
                    assert_eq!(own.fragment().lcp(original.fragment()), position);
                }
            });
        }
    });
    assert!(original.fragment().letters().eq(plain));
}
