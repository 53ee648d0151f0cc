use nearmatch_primitives::Symbol;
use nearmatch_tests::closest_string::{Planted, has_center, radius, smallest_radius};
use nearmatch_tests::generate::{self, DNA};
use nearmatch_tests::oracle::hamming;
use nearmatch_tests::{rng, seeded, tally};
use proptest::prelude::*;
use rand::RngExt;

use super::ClosestStringEngine::{Auto, PositionBranching, SubsetBranching};
use super::*;
use crate::Error;

/// Every exact engine, and both searches over color coding, on the same words.
struct Lineup<S> {
    words: Vec<Vec<S>>,
    d: usize,
    exact: Vec<ClosestString<S>>,
    randomized: Vec<RandomizedClosestString<S>>,
}

impl<S: Symbol> Lineup<S> {
    fn new(words: &[Vec<S>], d: usize, seed: u64) -> Self {
        let exact = |&engine| ClosestString::with_engine(words, d, engine).unwrap();
        let randomized = |engine| {
            let colorings = Colorings::for_failure_probability(seed, 1e-6);
            let options = ClosestStringOptions::default().engine(engine);
            RandomizedClosestString::with_options(words, d, colorings, options).unwrap()
        };
        Self {
            words: words.to_vec(),
            d,
            exact: ClosestStringEngine::ALL.iter().map(exact).collect(),
            randomized: [PositionBranching, SubsetBranching].map(randomized).into(),
        }
    }

    fn set(&mut self, (word, position, symbol): (usize, usize, S)) {
        self.words[word][position] = symbol;
        self.exact
            .iter_mut()
            .for_each(|one| one.set(word, position, symbol).unwrap());
        self.randomized
            .iter_mut()
            .for_each(|one| one.set(word, position, symbol).unwrap());
    }

    /// Checks each answer and its witness.
    fn check(&mut self, expected: bool) {
        tally::add(if expected { "yes" } else { "no" }, 1);
        let (words, d) = (&self.words, self.d);
        let check_center = |center: Option<Vec<S>>| {
            assert_eq!(center.is_some(), expected, "{words:?} d={d}");
            assert!(
                center.is_none_or(|center| radius(&center, words) <= d),
                "{words:?} d={d}"
            );
        };
        for one in &mut self.exact {
            check_center(one.center().unwrap());
            let conflict = one.conflicting_words().unwrap();
            assert_eq!(conflict.is_none(), expected);
            if let Some(conflict) = conflict {
                let subset: Vec<_> = conflict
                    .iter()
                    .map(|&word| one.word(word).unwrap())
                    .collect();
                assert!(!has_center(&subset, d), "{words:?} d={d} {conflict:?}");
            }
        }
        for one in &mut self.randomized {
            check_center(one.probable_center().unwrap());
        }
        let far_pair = self.randomized[0].far_pair().unwrap();
        assert_eq!(
            far_pair.is_some(),
            words.iter().any(|word| radius(word, words) > 2 * d)
        );
        assert!(far_pair.is_none_or(|(a, b)| hamming(&words[a], &words[b]) > 2 * d));
    }
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn engines_agree_with_enumeration(seed: u64, count in 1..7usize, len in 1..6usize, size in 2..5usize, d in 0..5usize) {
        let (rng, alphabet) = (&mut rng(seed), &[0, u32::MAX, 7, 1 << 20][..size]);
        let words: Vec<_> = (0..count).map(|_| generate::random(rng, alphabet, len)).collect();
        let mut lineup = Lineup::new(&words, d, seed);
        for _ in 0..12 {
            let smallest = smallest_radius(alphabet, &lineup.words);
            assert_eq!(has_center(&lineup.words, d), smallest <= d);
            lineup.check(smallest <= d);
            for &engine in ClosestStringEngine::ALL {
                let options = ClosestStringOptions::default().engine(engine);
                let best = optimal_center_with_options(&lineup.words, options).unwrap();
                assert_eq!([best.distance, radius(&best.center, &lineup.words)], [smallest; 2]);
            }
            lineup.set((rng.random_range(0..count), rng.random_range(0..len), generate::letter(rng, alphabet)));
        }
    }
}

#[test]
fn engines_follow_planted_words_between_yes_and_no() {
    let ((), tally) = tally::during(|| {
        for seed in 0..40 {
            let rng = &mut rng(seed);
            let (count, d) = (rng.random_range(2..10), rng.random_range(1..6));
            let (alphabet, sites) = (&DNA[..rng.random_range(2..=4)], rng.random_range(d + 3..40));
            let mut planted = Planted::new(rng, alphabet, 70, sites, &vec![d; count]);
            let mut lineup = Lineup::new(&planted.words, d, seed);
            for _ in 0..50 {
                let word = rng.random_range(0..count);
                lineup.set(
                    if planted.distance(word) + rng.random_range(0..4) <= d + 1 {
                        planted.move_away(rng, word)
                    } else if planted.distance(word) > 0 {
                        planted.move_closer(rng, word)
                    } else {
                        continue;
                    },
                );
                if rng.random_bool(0.7) {
                    lineup.check(has_center(&lineup.words, d));
                }
            }
        }
    });
    assert!(tally["yes"] > 200 && tally["no"] > 200, "{tally:?}");
    tally.assert_reached(&[
        "position nodes",
        "subset nodes",
        "hopeless branches",
        "centers kept",
        "conflicts kept",
        "origin changes",
        "lists indexed",
    ]);
}

#[test]
fn a_forced_search_runs_alone() {
    let words = [b"AACC".to_vec(), b"CCAA".to_vec()];
    let nodes = |engine| {
        let mut one = ClosestString::with_engine(&words, 2, engine).unwrap();
        let tally = tally::during(|| assert_eq!(one.has_center(), Ok(true))).1;
        (
            one.engine(),
            tally["position nodes"] > 0,
            tally["subset nodes"] > 0,
        )
    };
    assert_eq!(nodes(PositionBranching), (PositionBranching, true, false));
    assert_eq!(nodes(SubsetBranching), (SubsetBranching, false, true));
}

#[test]
fn auto_picks_the_search_by_alphabet_and_distance() {
    assert_eq!(Auto.resolve(2, 3), SubsetBranching);
    assert_eq!(Auto.resolve(4, 64), SubsetBranching);
    assert_eq!(Auto.resolve(20, 8), PositionBranching);
}

#[test]
fn the_origin_starts_as_the_majority_even_if_a_sample_misleads() {
    for stray in [1, 64] {
        let mut words = vec![vec![0u8; 64]; 64];
        words
            .iter_mut()
            .step_by(4)
            .for_each(|word| word[..stray].fill(1));
        let one = ClosestString::new(&words, 1).unwrap();
        assert_eq!(one.origin(), [0; 64]);
        assert!((0..64).all(|index| one.word(index).unwrap() == words[index]));
    }
}

/// Lemmas 3.3 and 3.5, while all words drift from one string to another.
#[test]
fn the_origin_follows_the_words() {
    let (rng, d) = (&mut rng(1), 1);
    let mut words = vec![vec![b'A'; 40]; 30];
    let mut one = ClosestString::new(&words, d).unwrap();
    for position in 0..40 {
        let symbol = generate::letter(rng, b"CGT");
        for word in 0..30 {
            words[word][position] = symbol;
            one.set(word, position, symbol).unwrap();
            assert!(radius(one.origin(), &words) <= d && one.has_center().unwrap());
        }
    }
    assert_eq!(one.origin(), words[0]);

    (0..40).for_each(|position| one.set(7, position, b'N').unwrap());
    let tally = tally::during(|| assert_eq!(one.has_center(), Ok(false))).1;
    assert_eq!([tally["bad origins"], tally["searches"]], [1, 0]);
    let conflict = one.conflicting_words().unwrap().unwrap();
    assert!(conflict.len() == 2 && conflict.contains(&7));
}

#[test]
fn ten_times_the_words_or_the_length_does_not_double_the_work_of_an_update() {
    let work = |count: usize, len: usize| {
        let rng = &mut rng(2);
        let mut planted = Planted::new(rng, DNA, len, len, &vec![8; count]);
        let mut one = ClosestString::new(&planted.words, 8).unwrap();
        // Half of the updates sweep one column to and fro, which makes the origin change most often.
        let updates = || {
            for step in 0..10_000 {
                let word = rng.random_range(0..count);
                let (_, position, symbol) = if planted.distance(word) < 8 {
                    planted.move_away(rng, word)
                } else {
                    planted.move_closer(rng, word)
                };
                one.set(word, position, symbol).unwrap();
                one.set(step % count, 0, DNA[step / count % 4]).unwrap();
            }
        };
        let tally = tally::during(updates).1;
        tally.assert_reached(&["origin changes"]);
        tally["update work"]
    };
    let base = work(100, 1000);
    assert!(base >= 20_000 && work(1000, 1000) < 2 * base && work(100, 10_000) < 2 * base);
}

#[test]
fn ten_times_the_words_or_the_length_does_not_double_the_work_of_a_colored_update() {
    let work = |count: usize, len: usize| {
        let rng = &mut rng(3);
        let mut planted = Planted::new(rng, DNA, len, len, &vec![2; count]);
        let mut one = RandomizedClosestString::new(&planted.words, 3, 0, 1e-6).unwrap();
        let updates = (0..20).map(|word| planted.move_away(rng, word));
        tally::during(|| updates.for_each(|(word, i, symbol)| one.set(word, i, symbol).unwrap())).1
            ["update work"]
    };
    let base = work(20, 200);
    assert!(base > 200 && work(200, 200) < 2 * base && work(20, 2000) < 2 * base);
}

#[test]
fn color_coding_errs_only_towards_yes_and_within_its_probability() {
    // How many of 2,000 seeds give a center, and how many a far pair, at d = 1.
    let count = |words: &[[u8; 3]], colorings: fn(u64) -> Colorings| {
        let (words, options) = (
            Vec::from_iter(words.iter().map(Vec::from)),
            ClosestStringOptions::default(),
        );
        (0..2000).fold((0, 0), |(centers, pairs), seed| {
            let mut one =
                RandomizedClosestString::with_options(&words, 1, colorings(seed), options).unwrap();
            let (center, pair) = (one.probably_has_center().unwrap(), one.far_pair().unwrap());
            (
                centers + usize::from(center),
                pairs + usize::from(pair.is_some()),
            )
        })
    };
    let single = |seed| Colorings::with_count(seed, 1);
    let proven = |seed| Colorings::for_failure_probability(seed, 0.002);
    // Any three of these words have a center, and all four have none.
    let words = [[0, 0, 0], [0, 1, 1], [1, 0, 1], [1, 1, 0]];
    assert_eq!(count(&words[..3], single), (2000, 0));
    assert!((5..1333).contains(&count(&words, single).0));
    assert!(count(&words, proven).0 <= 4);
    let far = [[0, 0, 0], [1, 1, 1]];
    assert!((667..1996).contains(&count(&far, single).1));
    assert!(count(&far, proven).1 >= 1996);
}

#[test]
fn running_out_of_work_is_an_error_and_not_a_no() {
    let exhausted = |outcome| matches!(outcome, Err(Error::LimitExceeded { limit: 20, .. }));
    let words = [vec![0u8; 12], vec![1; 12]];
    for &engine in ClosestStringEngine::ALL {
        let options = ClosestStringOptions::default()
            .engine(engine)
            .work_limit(20);
        let mut exact = ClosestString::with_options(&words, 6, options).unwrap();
        let colorings = Colorings::with_count(0, 30);
        let mut randomized =
            RandomizedClosestString::with_options(&words, 6, colorings, options).unwrap();
        assert!(exhausted(exact.has_center()) && exhausted(randomized.probably_has_center()));
        assert!(exhausted(
            optimal_center_with_options(&words, options).map(|_| true)
        ));
        exact.set_work_limit(u64::MAX);
        randomized.set_work_limit(u64::MAX);
        assert_eq!(radius(&exact.center().unwrap().unwrap(), &words), 6);
        assert_eq!(
            radius(&randomized.probable_center().unwrap().unwrap(), &words),
            6
        );
    }
}

#[test]
fn a_deep_search_needs_no_deep_stack() {
    let words = [vec![0u8; 1500], vec![1; 1500]];
    let search = move || {
        [PositionBranching, SubsetBranching].map(|engine| {
            let center = ClosestString::with_engine(&words, 750, engine)
                .unwrap()
                .center();
            radius(&center.unwrap().unwrap(), &words)
        })
    };
    let thread = std::thread::Builder::new()
        .stack_size(48 << 10)
        .spawn(search);
    assert_eq!(thread.unwrap().join().unwrap(), [750; 2]);
}

#[test]
fn extreme_parameters_give_an_answer_or_a_typed_error() {
    let invalid = |error| matches!(error, Some(Error::InvalidParameter { .. }));
    let refused = |error| matches!(error, Some(Error::LimitExceeded { .. }));
    let words = [vec![u16::MAX; 3], vec![0; 3]];
    assert!(
        invalid(ClosestString::<u8>::new(&[], 1).err()) && invalid(optimal_center::<u8>(&[]).err())
    );
    assert!(invalid(ClosestString::new(&[vec![1u8], vec![]], 1).err()));
    for probability in [f64::NAN, 0.0, 1.0, -1.0, f64::INFINITY] {
        assert!(invalid(
            RandomizedClosestString::new(&words, 1, 0, probability).err()
        ));
    }
    let options = ClosestStringOptions::default();
    let colored = |count| {
        RandomizedClosestString::with_options(&words, 1, Colorings::with_count(0, count), options)
    };
    assert!(invalid(colored(0).err()) && refused(colored(usize::MAX).err()));
    assert!(refused(
        RandomizedClosestString::new(&[vec![0u8; 9000]], usize::MAX, 0, 0.5).err()
    ));
    assert!(refused(
        ClosestString::with_options(&words, 1, options.memory_limit(10)).err()
    ));

    assert!(
        RandomizedClosestString::new(&words, usize::MAX, 0, f64::MIN_POSITIVE)
            .unwrap()
            .probably_has_center()
            .unwrap()
    );
    assert_eq!(
        ClosestString::<u8>::new(&[vec![], vec![]], 0)
            .unwrap()
            .center(),
        Ok(Some(vec![]))
    );
    let mut one = ClosestString::new(&words, usize::MAX).unwrap();
    assert_eq!(
        one.set(2, 0, 1),
        Err(Error::OutOfRange {
            what: "word",
            value: 2,
            limit: 2
        })
    );
    assert_eq!(
        one.set(0, 3, 1),
        Err(Error::OutOfRange {
            what: "position",
            value: 3,
            limit: 3
        })
    );
    assert!(one.has_center().unwrap() && one.word(0).unwrap() == words[0] && one.word(2).is_err());
}
