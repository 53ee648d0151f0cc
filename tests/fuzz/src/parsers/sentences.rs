//! First-order sentences.

use nearmatch_dynamic::{DynamicMembership, Error, Language, LanguageOptions};
use nearmatch_fuzz::Recipe;
use nearmatch_tests::languages::Formula;
use nearmatch_tests::{generate, rng};

const LETTERS: &[u8] = b"abc";

#[rustfmt::skip]
const SYNONYMS: &[(&str, &str)] = &[
    ("exists ", "∃"), ("forall ", "∀"), ("not ", "¬"), ("not ", "!"), (" and ", "&"), (" and ", "∧"),
    (" or ", "|"), (" or ", "∨"), (" -> ", "→"), (" <-> ", "↔"), (" <= ", "≤"), (" >= ", "≥"),
    (" != ", "≠"), ("a(", "'a'("), ("b(", "98("), ("+0", ""), (" ", "\n\t"),
];

#[rustfmt::skip]
const TOKENS: &[&str] = &[
    "", "(", ")", ",", ".", "'", "'é'", "x0", ", x1", " < x0", " not ", " and ", " <-> ", "∃y.",
    " true ", " false ", "first", "last", "+", "-", "9", "4294967296", "9223372036854775807",
    "18446744073709551615", "18446744073709551616",
];

fn formula(recipe: &mut Recipe) -> (Formula, String) {
    let formula = Formula::random(&mut rng(recipe.below(1 << 24) as u64), 0, recipe.below(6));
    let mut sentence = formula.to_string();
    for _ in 0..recipe.below(6) {
        let (usual, other) = recipe.pick(SYNONYMS);
        sentence = sentence.replace(usual, other);
    }
    (formula, sentence)
}

fn compile(sentence: &str) -> Result<Language, Error> {
    let options = LanguageOptions::default()
        .work_limit(200_000)
        .monoid_limit(300);
    Language::from_sentence_with_options(sentence, LETTERS, options)
}

pub fn well_formed(recipe: &mut Recipe) {
    let (formula, sentence) = formula(recipe);
    let language = match compile(&sentence) {
        Err(Error::LimitExceeded { .. }) => return,
        compiled => compiled.expect(&sentence),
    };
    assert!(language.is_aperiodic(), "{sentence}");
    let long = Vec::from_iter((0..recipe.below(9)).map(|_| recipe.pick(LETTERS)));
    for word in (0..4)
        .flat_map(|len| generate::all_strings(LETTERS, len))
        .chain([long])
    {
        let is_member = DynamicMembership::new(&language, &word)
            .unwrap()
            .is_member();
        assert_eq!(
            is_member,
            formula.holds(&word, &[]),
            "{sentence} on {word:?}"
        );
    }
}

/// What still compiles must be aperiodic, and must be the complement of its negation.
pub fn damaged(recipe: &mut Recipe) {
    let mut sentence = formula(recipe).1.into_bytes();
    crate::damage(recipe, &mut sentence, TOKENS);
    let sentence = String::from_utf8_lossy(&sentence);
    match (compile(&sentence), compile(&format!("not ({sentence})"))) {
        (Err(Error::Syntax { offset, .. }), _) => assert!(sentence.is_char_boundary(offset)),
        (Ok(language), Ok(negation)) => {
            assert!(language.is_aperiodic(), "{sentence}");
            for word in (0..4).flat_map(|len| generate::all_strings(LETTERS, len)) {
                let accepts = |language: &Language| language.dfa().accepts(&word).unwrap();
                assert_ne!(accepts(&language), accepts(&negation), "{sentence}");
            }
        }
        (Ok(_), Err(error)) => assert!(matches!(error, Error::LimitExceeded { .. }), "{sentence}"),
        (Err(_), _) => {}
    }
}
