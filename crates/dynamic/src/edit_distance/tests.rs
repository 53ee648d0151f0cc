use nearmatch_tests::edit_distance::{Step, levenshtein, random_step, similar_pair};
use nearmatch_tests::generate::{self, DNA};
use nearmatch_tests::{rng, seeded, tally};
use proptest::prelude::*;
use rand::RngExt;

use super::EditDistanceEngine::{Auto, DiagonalSets, DynamicStrings, MatchCache};
use super::*;

fn apply<S: Symbol>(pair: &mut DynamicEditDistance<S>, step: Step<S>) -> Result<()> {
    match (step.side, step.removes, step.inserts) {
        (0, true, Some(symbol)) => pair.set_left(step.position, symbol),
        (_, true, Some(symbol)) => pair.set_right(step.position, symbol),
        (0, false, Some(symbol)) => pair.insert_left(step.position, symbol),
        (_, false, Some(symbol)) => pair.insert_right(step.position, symbol),
        (0, _, None) => pair.delete_left(step.position),
        (_, _, None) => pair.delete_right(step.position),
    }
}

/// Checks the distance, and that the script has that many steps and gives the right string.
#[track_caller]
fn check<S: Symbol>(
    pair: &mut DynamicEditDistance<S>,
    strings: &[Vec<S>; 2],
    expected: Option<usize>,
) {
    assert_eq!(pair.distance(), expected, "{}", pair.engine());
    let script = pair.edit_script().unwrap();
    assert_eq!(script.as_ref().map(Vec::len), expected);
    if let Some(script) = script {
        let mut string = strings[0].clone();
        for &operation in script.iter().rev() {
            match operation {
                EditOperation::Substitute { position, symbol } => string[position] = symbol,
                EditOperation::Insert { position, symbol } => string.insert(position, symbol),
                EditOperation::Delete { position } => drop(string.remove(position)),
            }
        }
        assert_eq!(string, strings[1], "{}", pair.engine());
    }
}

/// Runs random steps on every engine that takes them. Half of the steps undo an earlier one, so the
/// distance keeps crossing `k`.
fn replay<S: Symbol>(seed: u64, alphabet: &[S], base: &[S], k: usize, indels: bool) {
    let rng = &mut rng(seed);
    let edits = rng.random_range(0..=k + 1);
    let mut strings = similar_pair(rng, alphabet, base, edits);
    let engines = EditDistanceEngine::ALL
        .iter()
        .filter(|&&engine| !indels || engine != DiagonalSets);
    let build =
        |&engine| DynamicEditDistance::with_engine(&strings[0], &strings[1], k, engine).unwrap();
    let mut pairs: Vec<_> = engines.map(build).collect();
    let mut undo: Vec<Step<S>> = Vec::new();
    for _ in 0..40 {
        let step = match undo.pop_if(|_| rng.random()) {
            Some(step) => Some((step, step.apply(&mut strings))),
            None => random_step(rng, alphabet, &strings, indels)
                .map(|step| (step, step.apply(&mut strings)))
                .inspect(|(_, inverse)| undo.push(*inverse)),
        };
        let expected = rng
            .random_bool(0.7)
            .then(|| levenshtein(&strings[0], &strings[1], k));
        for pair in &mut pairs {
            step.inspect(|(step, _)| apply(pair, *step).unwrap());
            expected.inspect(|&expected| check(pair, &strings, expected));
        }
    }
    for pair in pairs {
        assert_eq!([pair.left_to_vec(), pair.right_to_vec()], strings);
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn engines_agree_with_the_oracle_on_random_strings(seed: u64, len in 0..300usize, k in 0..9usize, indels: bool) {
        replay(seed, DNA, &generate::random(&mut rng(seed), DNA, len), k, indels);
    }

    #[test]
    fn engines_agree_with_the_oracle_on_wide_symbols(seed: u64, len in 0..12usize, k in 0..15usize, indels: bool) {
        let alphabet = [0, u32::MAX, 1 << 16];
        replay(seed, &alphabet, &generate::random(&mut rng(seed), &alphabet, len * len), k, indels);
    }
}

#[test]
fn engines_agree_with_the_oracle_on_repetitive_strings() {
    let ((), tally) = tally::during(|| {
        for seed in 0..48 {
            let base = match seed % 3 {
                0 => generate::fibonacci(400),
                1 => generate::nearly_periodic(&mut rng(seed), b"ab", b"a", 500, 6),
                _ => generate::nearly_periodic(&mut rng(seed), b"ab", b"aab", 450, 3),
            };
            replay(seed, b"ab", &base, 2 + seed as usize / 4, seed % 2 == 0);
        }
    });
    tally.assert_reached(&[
        "successor queries",
        "grammar queries",
        "cache hits",
        "chunk splits",
    ]);
}

#[test]
fn the_cache_stays_small_and_right_through_many_updates_without_a_query() {
    let rng = &mut rng(5);
    let base = generate::random(rng, DNA, 4000);
    let mut strings = similar_pair(rng, DNA, &base, 1);
    let mut pair =
        DynamicEditDistance::with_engine(&strings[0], &strings[1], 1, MatchCache).unwrap();
    let ((), tally) = tally::during(|| {
        for _ in 0..5 {
            check(&mut pair, &strings, Some(1));
            for _ in 0..100 {
                let step = random_step(rng, DNA, &strings, true).unwrap();
                let inverse = step.apply(&mut strings);
                inverse.apply(&mut strings);
                apply(&mut pair, step)
                    .and_then(|()| apply(&mut pair, inverse))
                    .unwrap();
            }
        }
    });
    tally.assert_reached(&["evictions", "cache hits"]);
}

#[test]
fn all_short_pairs_get_their_distance_and_a_script() {
    let strings: Vec<_> = (0..=4)
        .flat_map(|len| generate::all_strings(b"ab", len))
        .collect();
    for left in &strings {
        for right in &strings {
            for k in [0, 1, 2, 3, usize::MAX] {
                for &engine in EditDistanceEngine::ALL {
                    let pair =
                        &mut DynamicEditDistance::with_engine(left, right, k, engine).unwrap();
                    check(
                        pair,
                        &[left.clone(), right.clone()],
                        levenshtein(left, right, k),
                    );
                }
            }
        }
    }
}

#[test]
fn a_string_against_the_empty_one_costs_its_length() {
    for &engine in EditDistanceEngine::ALL {
        let distance = |k| {
            DynamicEditDistance::with_engine(b"GGC", b"", k, engine)
                .unwrap()
                .distance()
        };
        assert_eq!([distance(2), distance(3)], [None, Some(3)]);
    }
}

#[test]
fn strings_grow_from_nothing_and_shrink_back() {
    let ((), tally) = tally::during(|| {
        for engine in [MatchCache, DynamicStrings] {
            let (rng, mut strings) = (&mut rng(1), [Vec::new(), Vec::new()]);
            let mut pair = DynamicEditDistance::with_engine(&[], &[], 2, engine).unwrap();
            for round in 0..400 {
                let removes = round >= 200;
                let position = rng.random_range(0..strings[0].len() + usize::from(!removes));
                let inserts = (!removes).then(|| generate::letter(rng, &[7u16, 0x700]));
                for side in [0, 1] {
                    let step = Step {
                        side,
                        position,
                        removes,
                        inserts,
                    };
                    step.apply(&mut strings);
                    apply(&mut pair, step).unwrap();
                    check(&mut pair, &strings, Some(1 - side));
                }
            }
            assert_eq!((pair.left_len(), pair.right_len()), (0, 0));
        }
    });
    tally.assert_reached(&["chunk splits", "chunk merges"]);
}

/// The work of 200 rounds of a substitution, a query, its undoing and a query.
fn counted_work(engine: EditDistanceEngine, len: usize, k: usize) -> tally::Tally {
    let rng = &mut rng(2);
    let base = generate::random(rng, DNA, len);
    let mut strings = similar_pair(rng, DNA, &base, k / 2);
    let mut pair = DynamicEditDistance::with_engine(&strings[0], &strings[1], k, engine).unwrap();
    pair.distance().unwrap();
    let rounds = || {
        for _ in 0..200 {
            let step = random_step(rng, DNA, &strings, false).unwrap();
            let inverse = step.apply(&mut strings);
            inverse.apply(&mut strings);
            for step in [step, inverse] {
                apply(&mut pair, step).unwrap();
                pair.distance().unwrap();
            }
        }
    };
    tally::during(rounds).1
}

#[test]
fn the_work_of_an_update_and_a_query_does_not_grow_with_the_length() {
    let k = 16;
    for len in [10_000, 100_000] {
        let sets = counted_work(DiagonalSets, len, k);
        assert!((1..=400 * (k + 1)).contains(&sets["diagonals updated"]));
        assert!(sets["extensions"] <= 400 * (k / 2 + 3).pow(2) / 2);
        assert!((1..=sets["extensions"]).contains(&sets["successor queries"]));
        assert!(sets["symbols scanned"] <= 128 * sets["extensions"]);
        let cache = counted_work(MatchCache, len, k);
        assert!(
            cache["cache hits"] > 0 && cache["symbols scanned"] <= 400 * 64,
            "{cache:?}"
        );
    }
}

#[test]
fn auto_stays_with_the_cache_on_random_strings() {
    let tally = counted_work(Auto, 20_000, 16);
    assert!(tally["cache hits"] > 0 && tally["diagonals updated"] == 0);
}

#[test]
fn auto_hands_over_when_the_cache_loses() {
    // Each of the 40 mismatches ends a long match on every diagonal: more than the cache keeps.
    let mut strings = [vec![b'a'; 41_000], vec![b'a'; 41_000]];
    (1..=40).for_each(|i| strings[0][i * 1000] = b'b');
    let [left, right] = &strings;
    let engine_after = |pair: &mut DynamicEditDistance, rounds| {
        for _ in 0..rounds {
            pair.set_right(0, b'a').unwrap();
            assert_eq!(pair.distance(), Some(40 + pair.right_len() - right.len()));
        }
        pair.engine()
    };
    let pair = &mut DynamicEditDistance::new(left, right, 44).unwrap();
    assert_eq!(
        [engine_after(pair, 1), engine_after(pair, 100)],
        [MatchCache, DiagonalSets]
    );
    pair.insert_right(5, b'c').unwrap();
    assert_eq!(
        [pair.engine(), engine_after(pair, 10)],
        [MatchCache, DynamicStrings]
    );

    let options = EditDistanceOptions::default().memory_limit(100);
    let cramped = &mut DynamicEditDistance::with_options(left, right, 44, options).unwrap();
    assert_eq!(engine_after(cramped, 100), MatchCache);
}

/// Lemma 6.6: whether a set has an element below a threshold, by the edit distance at `k = 2`.
#[test]
fn edit_distance_solves_prefix_u1() {
    let universe = 300;
    for &engine in EditDistanceEngine::ALL {
        let string = |head: &[u8]| [head, &vec![b'a'; universe + 3]].concat();
        let mut pair =
            DynamicEditDistance::with_engine(&string(b"aca"), &string(b"cac"), 2, engine).unwrap();
        let mut write = |index: usize, left: &[u8], right: &[u8]| {
            for (offset, (&left, &right)) in left.iter().zip(right).enumerate() {
                pair.set_left(3 + index + offset, left).unwrap();
                pair.set_right(3 + index + offset, right).unwrap();
            }
            pair.distance()
        };
        let (rng, mut letters, mut answers) = (&mut rng(3), vec![b'a'; universe + 3], [0, 0]);
        for _ in 0..200 {
            let least = letters.iter().position(|&letter| letter == b'b');
            let element = least
                .filter(|_| rng.random_bool(0.6))
                .unwrap_or(rng.random_range(0..universe));
            letters[element] ^= b'a' ^ b'b';
            write(element, &letters[element..][..1], &letters[element..][..1]);

            let threshold = rng.random_range(0..=universe);
            let answer = write(threshold, b"cac", b"aca").is_none();
            write(
                threshold,
                &letters[threshold..][..3],
                &letters[threshold..][..3],
            );
            assert_eq!(answer, letters[..threshold].contains(&b'b'), "{engine}");
            answers[usize::from(answer)] += 1;
        }
        assert!(answers[0] > 20 && answers[1] > 20, "{answers:?}");
    }
}

#[test]
fn refused_updates_change_nothing() {
    for &engine in EditDistanceEngine::ALL {
        let mut pair = DynamicEditDistance::with_engine(b"abc", b"", usize::MAX, engine).unwrap();
        let out_of_range = |value, limit| {
            Err(Error::OutOfRange {
                what: "position",
                value,
                limit,
            })
        };
        assert_eq!(pair.set_left(3, 0), out_of_range(3, 3));
        assert_eq!(pair.set_right(0, 0), out_of_range(0, 0));
        assert_eq!(pair.delete_right(0), out_of_range(0, 0));
        assert_eq!(pair.insert_left(usize::MAX, 0), out_of_range(usize::MAX, 4));
        if engine == DiagonalSets {
            assert!(matches!(
                pair.insert_left(0, 0),
                Err(Error::Unsupported { .. })
            ));
            assert!(matches!(
                pair.delete_left(0),
                Err(Error::Unsupported { .. })
            ));
        }
        check(&mut pair, &[b"abc".to_vec(), Vec::new()], Some(3));
    }
}

#[test]
fn limits_refuse_absurd_requests() {
    fn refused<T>(outcome: Result<T>) -> bool {
        matches!(outcome, Err(Error::LimitExceeded { .. }))
    }
    let long = generate::random(&mut rng(4), DNA, 70_000);
    assert!(refused(DynamicEditDistance::new(&long, &long, usize::MAX)));
    let cramped = EditDistanceOptions::default().memory_limit(1000);
    for engine in [DiagonalSets, DynamicStrings] {
        assert!(refused(DynamicEditDistance::with_options(
            &long,
            &long,
            9,
            cramped.engine(engine)
        )));
    }
    let mut pair = DynamicEditDistance::with_options(&long[..50], &[], 50, cramped).unwrap();
    assert!(refused(pair.edit_script()) && pair.distance() == Some(50));

    let options = EditDistanceOptions::default().work_limit(9);
    let mut pair = DynamicEditDistance::with_options(b"abc", b"", usize::MAX, options).unwrap();
    assert!(refused(pair.insert_left(0, b'x')) && pair.insert_right(0, b'a').is_ok());
    assert_eq!(pair.distance(), Some(2));
}

#[test]
fn the_structure_can_be_shared_between_threads() {
    fn shareable<T: Clone + Send + Sync>(value: T) -> T {
        value
    }
    let original =
        shareable(DynamicEditDistance::with_engine(b"ab", b"ab", 1, DynamicStrings).unwrap());
    let mut copy = original.clone();
    let changed = std::thread::spawn(move || copy.delete_left(0).map(|()| copy.distance()));
    assert_eq!(changed.join().unwrap(), Ok(Some(1)));
    assert_eq!(original.left_to_vec(), b"ab");
}
