use nearmatch_tests::languages::{self as oracle, Formula};
use nearmatch_tests::{generate, rng, seeded, tally};
use proptest::prelude::*;
use rand::RngExt;

use crate::{
    DisjointFactors, DynamicEditDistance, DynamicMembership, Error, Language, LanguageOptions,
    MembershipEngine,
};

fn compile(sentence: &str) -> Language {
    Language::from_sentence(sentence, b"abc").unwrap()
}

fn short_words() -> impl Iterator<Item = Vec<u8>> {
    (0..=3)
        .flat_map(|len| generate::all_strings(b"abc", len))
        .chain(generate::all_strings(b"ab", 6))
}

#[test]
fn random_sentences_mean_what_they_say_and_are_aperiodic() {
    let ((), tally) = tally::during(|| {
        proptest!(seeded(300), |(seed: u64)| {
            let formula = Formula::random(&mut rng(seed), 0, 4);
            let language = compile(&formula.to_string());
            prop_assert!(language.is_aperiodic(), "{formula}");
            for word in short_words() {
                prop_assert_eq!(language.dfa().accepts(&word)?, formula.holds(&word, &[]), "{}", formula);
            }
            tally::add("not trivial", usize::from(language.dfa().state_count() > 2));
        });
    });
    assert!(tally["not trivial"] > 100, "{tally:?}");
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn the_assignment_is_the_least_witness_or_counterexample(seed: u64, universal: bool) {
        let mut rng = rng(seed);
        // The left part ignores the second variable, or shadows it.
        let [left, right] = [1, 2].map(|bound| Formula::random(&mut rng, bound, 2));
        let text = match universal {
            true => format!("forall x0, x1. {left} -> {right}"),
            false => format!("exists x0, x1. {left} and {right}"),
        };
        let language = compile(&text);
        for word in short_words() {
            let mut pairs = (0..word.len()).flat_map(|x| (0..word.len()).map(move |y| (x, y)));
            let least = pairs
                .find(|&(x, y)| left.holds(&word, &[x]) && right.holds(&word, &[x, y]) != universal)
                .map(|(x, y)| vec![("x0", x), ("x1", y)]);
            let structure = DynamicMembership::new(&language, &word)?;
            prop_assert_eq!(structure.assignment(), least, "{}", text);
        }
    }
}

#[test]
fn spellings_and_precedence_are_as_documented() {
    let same = [
        (
            "∀x. ¬a(x) ∨ ∃y. x ≤ y ∧ x ≠ y ∧ 98(y)",
            "forall x. a(x) -> (exists y. y > x & 'b'(y))",
        ),
        (
            "a(first) | b(first) & !b(last)",
            "a(first) or (b(first) and (not b(last)))",
        ),
        (
            "a(first) → a(last) → b(last - 1)",
            "a(first) -> (a(last) -> b(last-1))",
        ),
        (
            "a(first) ↔ a(last) -> false",
            "a(first) <-> (a(last) -> false)",
        ),
        (
            "exists x. first < x + 1 < last",
            "exists x. first < x+1 and x+1 < last",
        ),
        (
            "exists a. a(a) and exists a. b(a)",
            "(exists x. a(x)) and (exists y. b(y))",
        ),
        ("exists x. true", "first ≥ first"),
    ];
    for (left, right) in same {
        assert_eq!(compile(left).dfa(), compile(right).dfa(), "{left}");
    }
    let wide =
        Language::from_sentence("exists x. 4294967295(x) & 'λ'(x+1)", &[u32::MAX, 0, 955]).unwrap();
    assert_eq!(wide.dfa().accepts(&[0, u32::MAX, 955]), Ok(true));
    assert_eq!(wide.dfa().accepts(&[955, u32::MAX]), Ok(false));
}

#[test]
fn syntax_errors_point_at_their_cause() {
    let cases = [
        ("", 0, "a formula"),
        ("exists x a(x)", 9, "`.`"),
        ("exists x. a(y)", 12, "binds `y`"),
        ("(exists x. true) and a(x)", 23, "binds `x`"),
        ("exists x. z(x)", 10, "alphabet"),
        ("4294967393(first)", 0, "alphabet"),
        ("ab(first)", 0, "single letter"),
        ("∃x. x", 7, "a comparison"),
        ("true)", 4, "the end"),
        ("a(last + 99999999999999999999999)", 9, "is above"),
        ("'ab'(first)", 0, "one character"),
        ("true ? false", 5, "'?'"),
    ];
    for (sentence, at, cause) in cases {
        match Language::from_sentence(sentence, b"abc") {
            Err(Error::Syntax { offset, message }) => assert!(
                offset == at && message.contains(cause),
                "{sentence}: {offset} {message}"
            ),
            other => panic!("{sentence}: {other:?}"),
        }
    }
}

#[test]
fn junk_gives_a_typed_error_or_a_first_order_language() {
    let pieces = "exists x.|forall y,|∃|x|y|z.|a(x)|b(|'|'c'|97|(|)|<|<=|=|->|<->|-|+|3|and|or|not|first|last|true|é|\0| |18446744073709551615";
    let piece = prop::sample::select(Vec::from_iter(pieces.split('|')));
    let soup = prop::collection::vec(piece.clone(), 0..12).prop_map(|pieces| pieces.join(" "));
    let noise = prop::collection::vec(any::<char>(), 0..12).prop_map(String::from_iter);
    let damaged = (any::<u64>(), piece).prop_map(|(seed, piece)| {
        let mut rng = rng(seed);
        let mut text = Formula::random(&mut rng, 0, 3).to_string();
        let at = rng.random_range(0..text.len());
        text.replace_range(at..text.len().min(at + rng.random_range(0..3)), piece);
        text
    });
    let limits = LanguageOptions::default()
        .state_limit(500)
        .monoid_limit(200);
    let ((), tally) = tally::during(|| {
        proptest!(seeded(4000), |(text in prop_oneof![soup, noise, damaged])| {
            match Language::from_sentence_with_options(&text, b"abc", limits) {
                Ok(language) => {
                    prop_assert!(language.is_aperiodic());
                    tally::add("accepted", 1);
                }
                Err(Error::Syntax { offset, .. }) => prop_assert!(text.is_char_boundary(offset)),
                Err(Error::LimitExceeded { .. }) => tally::add("refused", 1),
                Err(other) => panic!("{other}"),
            }
        });
    });
    tally.assert_reached(&["accepted", "refused"]);
}

#[test]
fn deep_nesting_is_refused_before_any_work() {
    let openers = [
        ("(", ")"),
        ("not ", ""),
        ("exists x. ", ""),
        ("a(first) -> ", ""),
        ("a(first) <-> ", ""),
        ("(a(last) or b(last) and ", ")"),
    ];
    for (open, close) in openers {
        let nest = |depth| format!("{}true{}", open.repeat(depth), close.repeat(depth));
        assert!(Language::from_sentence(&nest(200), b"ab").is_ok(), "{open}");
        for depth in [201, 200_000] {
            let (result, work) = tally::during(|| Language::from_sentence(&nest(depth), b"ab"));
            assert!(
                matches!(result, Err(Error::LimitExceeded { limit: 200, .. })),
                "{open}"
            );
            assert_eq!(work["compile step"], 0);
        }
    }
    let wide = format!("exists {}x. true", "x, ".repeat(200_000));
    assert!(matches!(
        Language::from_sentence(&wide, b"ab"),
        Err(Error::LimitExceeded { limit: 200, .. })
    ));
}

#[test]
fn long_flat_sentences_compile_and_explosive_ones_are_refused() {
    assert_eq!(
        compile(&["a(first)"; 5000].join(" or ")).dfa(),
        compile("a(first)").dfa()
    );
    let names = Vec::from_iter((0..80).map(|i| format!("x{i}")));
    let chain = compile(&format!("exists {}. {}", names.join(","), names.join("<")));
    assert_eq!(chain.dfa().state_count(), 81);

    let limits = LanguageOptions::default().work_limit(500_000);
    let tangle = format!("exists {}. a({})", names.join(","), names.join(") or a("));
    for sentence in ["a(last - 40)", "a(first + 18446744073709551615)", &tangle] {
        let result = Language::from_sentence_with_options(sentence, b"ab", limits);
        assert!(
            matches!(result, Err(Error::LimitExceeded { .. })),
            "{sentence}"
        );
    }
}

/// Lemma 4.6 and Corollary 4.7.
#[test]
fn the_disjoint_factors_sentence_agrees_with_the_direct_structure() {
    let mut rng = rng(8);
    for (k, monoid_size) in [(1, 3), (2, 29), (3, 2100)] {
        let letters = &[0u8, 1, 2][..k];
        let language =
            Language::from_sentence(&oracle::disjoint_factors_sentence(k), letters).unwrap();
        assert_eq!(language.monoid_size(), monoid_size);
        for &engine in MembershipEngine::ALL {
            let mut answers = [0; 2];
            for len in [1, 2 * k + 1, 3 * k, 100] {
                let mut direct = DisjointFactors::new(&vec![0u8; len], k).unwrap();
                let mut general =
                    DynamicMembership::with_engine(&language, direct.word(), engine).unwrap();
                for _ in 0..300 {
                    let position = rng.random_range(0..len.min(9)) * len.div_ceil(9);
                    let letter = generate::letter(&mut rng, letters);
                    direct.set(position, letter).unwrap();
                    general.set(position, letter).unwrap();
                    assert_eq!(general.is_member(), direct.is_solvable());
                    answers[usize::from(general.is_member())] += 1;
                }
            }
            assert!(answers.iter().all(|&count| count > 100), "{answers:?}");
        }
    }
}

/// Lemma 4.8 and Corollary 4.9.
#[test]
fn the_edit_distance_sentence_agrees_with_the_direct_structure() {
    let mut rng = rng(9);
    for (k, sigma) in [(0, 3), (1, 2), (1, 3), (2, 1)] {
        let pairs = Vec::from_iter(0..(sigma + 1) * (sigma + 1));
        let language =
            Language::from_sentence(&oracle::edit_distance_sentence(k, sigma), &pairs).unwrap();
        for &engine in MembershipEngine::ALL {
            let mut answers = [0; 2];
            for (left_len, right_len) in (0..6)
                .flat_map(|len| (0..6).map(move |other| (len, other)))
                .chain([(40, 40), (40, 41)])
            {
                let mut words = [vec![0u8; left_len], vec![0u8; right_len]];
                let mut direct = DynamicEditDistance::new(&words[0], &words[1], k).unwrap();
                let zipped = oracle::zip_words(&words[0], &words[1], sigma);
                let mut general =
                    DynamicMembership::with_engine(&language, &zipped, engine).unwrap();
                for _ in 0..100 {
                    assert_eq!(
                        general.is_member(),
                        direct.distance().is_some(),
                        "{words:?}"
                    );
                    answers[usize::from(general.is_member())] += 1;
                    let side = rng.random_range(0..2);
                    let len = words[side].len();
                    if len == 0 {
                        continue;
                    }
                    let position = len - 1 - rng.random_range(0..len.min(5));
                    let letter = rng.random_range(0..sigma);
                    words[side][position] = letter;
                    match side {
                        0 => direct.set_left(position, letter).unwrap(),
                        _ => direct.set_right(position, letter).unwrap(),
                    }
                    general
                        .set(
                            position,
                            oracle::zip_words(&words[0], &words[1], sigma)[position],
                        )
                        .unwrap();
                }
            }
            assert!(answers.iter().all(|&count| count > 100), "{answers:?}");
        }
    }
}
