use nearmatch_tests::languages::{Automaton, random_automaton};
use nearmatch_tests::{generate, rng, seeded, tally};
use proptest::prelude::*;
use rand::RngExt;

use super::*;
use crate::Error;

fn language_of(automaton: &Automaton) -> Language {
    let letters = Vec::from_iter(0..automaton.transitions[0].len() as u8);
    let dfa = Dfa::new(
        &letters,
        &automaton.transitions,
        automaton.start,
        &automaton.accepting,
    )
    .unwrap();
    Language::from_dfa(&dfa).unwrap()
}

fn every_engine<S: Symbol>(language: &Language, word: &[S]) -> Vec<DynamicMembership<S>> {
    let build = |&engine| {
        let built = DynamicMembership::with_engine(language, word, engine);
        let refused = engine == MembershipEngine::Layers && !language.is_aperiodic();
        assert_eq!(matches!(built, Err(Error::Unsupported { .. })), refused);
        built
            .ok()
            .inspect(|built| assert_eq!(built.engine() == engine, engine != MembershipEngine::Auto))
    };
    MembershipEngine::ALL.iter().filter_map(build).collect()
}

#[test]
fn the_automaton_and_its_monoid_match_the_definitions() {
    let ((), tally) = tally::during(|| {
        proptest!(seeded(400), |(seed: u64, states in 1..=4usize, monotone: bool)| {
            let automaton = random_automaton(&mut rng(seed), states + usize::from(monotone), monotone);
            let language = language_of(&automaton);
            let minimal = automaton.minimal();
            let monoid = minimal.monoid();
            prop_assert_eq!(language.dfa().state_count(), minimal.transitions.len());
            prop_assert_eq!(language.dfa().clone(), language_of(&minimal).dfa().clone());
            prop_assert_eq!(language.monoid_size(), monoid.len());
            prop_assert_eq!(language.is_aperiodic(), monoid.iter().all(|map| Automaton::settles(map)));
            tally::add(if language.is_aperiodic() { "aperiodic" } else { "periodic" }, 1);
        });
    });
    assert!(
        tally["aperiodic"] > 50 && tally["periodic"] > 50,
        "{tally:?}"
    );
}

/// Random words sink to the minimal ideal, where errors hide. So words are mostly the neutral
/// letter, or walks that keep the rank of their state map, and updates are soon undone.
#[test]
fn every_engine_keeps_the_state_that_a_fresh_pass_reaches() {
    let ((), tally) = tally::during(|| {
        proptest!(seeded(250), |(seed: u64, len in prop_oneof![0..20usize, 20..300usize], style in 0..3)| {
            let mut rng = rng(seed);
            let monotone = rng.random_bool(0.8);
            let automaton = random_automaton(&mut rng, if monotone { 7 } else { 4 }, monotone);
            let language = language_of(&automaton);
            let mut word = match style {
                0 => vec![0; len],
                1 => automaton.gentle_walk(&mut rng, len),
                _ => generate::random(&mut rng, &[0, 1, 2, 3], len),
            };
            let mut structures = every_engine(&language, &word);
            let mut undo = Vec::new();
            for _ in 0..100 {
                let dfa = language.dfa();
                let mut states = vec![dfa.start()];
                for &letter in &word {
                    states.push(dfa.next_state(states[states.len() - 1], letter)?);
                }
                let is_sink = |&state: &usize| (0..4u8).all(|letter| dfa.next_state(state, letter) == Ok(state));
                let deciding_prefix = states.iter().position(is_sink);
                tally::add("decided late", usize::from(deciding_prefix > Some(40)));
                for structure in &structures {
                    prop_assert_eq!(structure.is_member(), automaton.accepts(&word));
                    prop_assert_eq!(structure.end_state(), states[len]);
                    prop_assert_eq!(structure.deciding_prefix(), deciding_prefix);
                    prop_assert_eq!(structure.product(), structures[0].product());
                }
                if len == 0 {
                    break;
                }
                let (position, letter) = if undo.len() > rng.random_range(0..8) {
                    undo.swap_remove(rng.random_range(0..undo.len()))
                } else {
                    let position = rng.random_range(0..len);
                    undo.push((position, word[position]));
                    (position, rng.random_range(0..4))
                };
                word[position] = letter;
                structures.iter_mut().try_for_each(|structure| structure.set(position, letter))?;
            }
        });
    });
    tally.assert_reached(&[
        "lone run",
        "run with unlike ends",
        "top layer changed",
        "decided late",
    ]);
}

#[test]
fn layers_take_a_bounded_number_of_searches_and_the_tree_a_logarithmic_number_of_products() {
    let language =
        Language::from_sentence("exists x, y, z. x < y < z & a(x) & b(y) & a(z)", b"ab.").unwrap();
    let height = language.0.monoid.ideals().unwrap().height;
    assert!(height < 8);
    for log_len in [8, 13, 18] {
        let (len, mut rng) = (1 << log_len, rng(10));
        for mut structure in every_engine(&language, &vec![b'.'; len]) {
            let mut worst = [0; 2];
            let positions = Vec::from_iter((0..12).map(|_| rng.random_range(0..len)));
            for _ in 0..500 {
                let (position, letter) = (
                    generate::letter(&mut rng, &positions),
                    generate::letter(&mut rng, b"ab...."),
                );
                let (_, work) = tally::during(|| structure.set(position, letter).unwrap());
                worst = [
                    worst[0].max(work["layer search"]),
                    worst[1].max(work["monoid product"]),
                ];
            }
            match structure.engine() {
                MembershipEngine::Layers => {
                    assert!((1..30 * height).contains(&worst[0]), "{worst:?}")
                }
                _ => assert_eq!(worst, [0, product_tree::LEAF_LEN - 1 + log_len - 4]),
            }
        }
    }
}

#[test]
fn each_limit_refuses_by_name() {
    // A cycle, a swap and a merge generate all 8^8 maps of eight states.
    let rows = Vec::from_iter((0..8).map(|state| {
        [
            (state + 1) % 8,
            state ^ usize::from(state < 2),
            state.max(1),
        ]
    }));
    let dfa = Dfa::new(b"abc", &rows, 0, &[0]).unwrap();
    let default = LanguageOptions::default();
    let cases = [
        (default, "monoid elements", 4096),
        (default.state_limit(7), "automaton states", 7),
        (default.work_limit(1000), "steps", 1000),
        (default.memory_limit(10_000), "bytes", 10_000),
        (default.monoid_limit(usize::MAX), "monoid elements", 65_535),
    ];
    for (options, name, value) in cases {
        let (result, work) = tally::during(|| Language::from_dfa_with_options(&dfa, options));
        assert!(
            matches!(result, Err(Error::LimitExceeded { what, limit, .. }) if what.contains(name) && limit == value),
            "{result:?}"
        );
        assert!(work["compile step"] < 1_000_000);
    }
}

#[test]
fn bad_arguments_are_refused_and_change_nothing() {
    assert!(Dfa::new(b"", &[[0; 0]], 0, &[]).is_err());
    assert!(Dfa::new(b"aa", &[[0, 0]], 0, &[]).is_err());
    assert!(Dfa::new(b"ab", &[[0]], 0, &[]).is_err());
    assert!(Dfa::new(b"a", &[[0]; 0], 0, &[]).is_err());
    for (target, start, accepting) in [(usize::MAX, 0, 0), (0, 1, 0), (0, 0, 1)] {
        assert!(matches!(
            Dfa::new(b"a", &[[target]], start, &[accepting]),
            Err(Error::OutOfRange { limit: 1, .. })
        ));
    }
    assert!(Language::from_sentence("true", b"").is_err());

    let language = Language::from_sentence("a(last)", b"ab").unwrap();
    assert!(
        language.dfa().next_state(2, b'a').is_err() && !language.dfa().is_accepting(usize::MAX)
    );
    assert!(DynamicMembership::new(&language, b"abc").is_err());
    for mut structure in every_engine(&language, &[98u16, 97]) {
        assert!(structure.set(2, 98).is_err() && structure.set(usize::MAX, 98).is_err());
        assert!(structure.set(1, 99).is_err() && structure.set(1, 256 + 98).is_err());
        assert!(structure.is_member() && structure.word() == [98, 97]);
        assert_eq!(structure.assignment(), None);
    }
}

#[cfg(feature = "regex")]
mod regex {
    use super::*;

    #[test]
    fn expressions_give_the_same_automata_as_sentences() {
        let bytes = Vec::from_iter(0..=u8::MAX);
        let same = [
            ("", "not exists x. true"),
            (".*", "true"),
            (
                "a|ab",
                "a(first) & (first = last | first + 1 = last & b(last))",
            ),
            ("a*?", "forall x. a(x)"),
            (r"^.*\x00.*\xFF.*$", "exists x, y. x < y & 0(x) & 255(y)"),
            (".*(?i:g).{2}", "g(last - 2) | G(last - 2)"),
            (
                "(ab)*",
                "!b(first) & forall x. a(x) & b(x+1) | b(x) & a(x-1)",
            ),
            ("(?u)é", "195(first) & 169(last) & first + 1 = last"),
        ];
        for (pattern, sentence) in same {
            let expected = Language::from_sentence(sentence, &bytes).unwrap();
            assert!(
                Language::from_regex(pattern).unwrap().dfa() == expected.dfa(),
                "{pattern}"
            );
        }
        let even = Language::from_regex("(aa)*").unwrap();
        assert_eq!((even.is_aperiodic(), even.monoid_size()), (false, 3));
    }

    #[test]
    fn bad_and_explosive_expressions_are_refused() {
        let unclosed = Error::Syntax {
            offset: 3,
            message: "unclosed group".to_owned(),
        };
        assert_eq!(Language::from_regex("a\nb(c").unwrap_err(), unclosed);
        for pattern in [
            &"(".repeat(100_000),
            &format!("{}a{}", "(".repeat(9999), ")".repeat(9999)),
            r"(?u)\b",
        ] {
            assert!(matches!(
                Language::from_regex(pattern),
                Err(Error::Syntax { .. })
            ));
        }
        let limits = LanguageOptions::default().state_limit(2000);
        for pattern in [
            ".*a.{40}",
            "a{9999}{9999}{9999}",
            "(?:){9999}{9999}{9999}a{9999}",
        ] {
            let result = Language::from_regex_with_options(pattern, limits);
            assert!(
                matches!(result, Err(Error::LimitExceeded { .. })),
                "{pattern}"
            );
        }
    }
}
