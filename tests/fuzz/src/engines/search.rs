//! Search in strings that do not change.

use nearmatch_fuzz::{Instance, Recipe, widen};
use nearmatch_kmismatch::{Engine, Error, MultiSearcher, Searcher, hamming_distances};
use nearmatch_tester::{Tester, TesterEngine, TesterOptions};
use nearmatch_tests::oracle;

use crate::pattern::{PlainPattern, pairs, pieces};

pub fn plain_pattern(recipe: &mut Recipe) {
    let (engine, wide) = (recipe.pick(Engine::ALL), recipe.flag());
    let Instance {
        pattern, text, k, ..
    } = recipe.instance(12, 12);
    let distances = oracle::distances(&pattern, &text);
    let found = if wide {
        let searcher = Searcher::with_engine(&widen(&pattern), k, engine).unwrap();
        pairs(searcher.find_iter(&widen(&text)))
    } else {
        pairs(
            Searcher::with_engine(&pattern, k, engine)
                .unwrap()
                .find_iter(&text),
        )
    };
    if engine == Engine::Convolution {
        assert_eq!(hamming_distances(&pattern, &text).unwrap(), distances);
    }
    let expected = distances
        .into_iter()
        .enumerate()
        .filter(|&(_, distance)| distance <= k);
    assert_eq!(found, Vec::from_iter(expected), "{engine}");
}

pub fn classes_and_pins(recipe: &mut Recipe) {
    let engine = recipe.pick(Engine::ALL);
    let Instance {
        alphabet,
        pattern,
        text,
        k,
    } = recipe.instance(9, 17);
    let plain = PlainPattern::new(recipe, &alphabet, &pattern);
    let searcher = match Searcher::from_pattern(plain.build(), k, engine) {
        Err(Error::Unsupported { .. }) if engine != Engine::Auto && plain.has_classes() => return,
        built => built.unwrap(),
    };
    let found = match recipe.flag() {
        true => pairs(searcher.find_in_reader(&text[..]).map(Result::unwrap)),
        false => pairs(searcher.find_iter(&text)),
    };
    assert_eq!(found, Vec::from_iter(plain.matches(&text, k)), "{engine}");
}

pub fn many_patterns(recipe: &mut Recipe) {
    let engine = recipe.pick(Engine::ALL);
    let Instance {
        alphabet,
        pattern,
        text,
        k,
    } = recipe.instance(9, 14);
    let plain = pieces(recipe, &alphabet, &pattern);
    let has_classes = plain.iter().any(PlainPattern::has_classes);
    let searcher =
        match MultiSearcher::with_engine(plain.iter().map(PlainPattern::build), k, engine) {
            Err(Error::Unsupported { .. }) if engine != Engine::Auto && has_classes => return,
            built => built.unwrap(),
        };
    let mut expected = Vec::new();
    for (index, pattern) in plain.iter().enumerate() {
        let matches = pattern.matches(&text, k).into_iter();
        expected.extend(matches.map(|(start, distance)| (start, index, distance)));
    }
    expected.sort_unstable();
    let found: Vec<_> = match recipe.flag() {
        true => searcher
            .find_in_reader(&text[..])
            .map(Result::unwrap)
            .collect(),
        false => searcher.find_iter(&text).collect(),
    };
    let found = found
        .iter()
        .map(|found| (found.start, found.pattern, found.distance));
    assert_eq!(Vec::from_iter(found), expected, "{engine}");
}

/// No run is long enough to meet a failure of probability 10⁻¹², so those answers are checked too.
pub fn testers(recipe: &mut Recipe) {
    let engine = recipe.pick(TesterEngine::ALL);
    let Instance {
        pattern, text, k, ..
    } = recipe.instance(11, 10);
    let k = k + recipe.below(pattern.len());
    let tolerance = if engine == TesterEngine::Adaptive {
        0
    } else {
        recipe.size(3).min(k / 2)
    };
    let options = TesterOptions::default()
        .engine(engine)
        .tolerance(tolerance)
        .failure_probability(1e-12)
        .sampling_budget(recipe.pick(&[0.25, 1e3]))
        .work_limit(1 << 21);
    let tester = Tester::with_options(k, recipe.seed(), options).unwrap();
    let distances = oracle::distances(&pattern, &text);
    let mut required = (0..distances.len()).filter(|&start| distances[start] <= tolerance);
    let found = if engine != TesterEngine::Adaptive && recipe.flag() {
        tester.report(&pattern, &text).map(|report| {
            assert!(report.starts.is_sorted_by(|a, b| a < b));
            assert!(
                required.all(|start| report.starts.binary_search(&start).is_ok()),
                "{engine}"
            );
            report.starts
        })
    } else {
        tester.test(&pattern, &text).map(|outcome| {
            assert!(
                outcome.witness.is_some() || required.next().is_none(),
                "{engine}"
            );
            Vec::from_iter(outcome.witness)
        })
    };
    if !matches!(found, Err(nearmatch_tester::Error::LimitExceeded { .. })) {
        assert!(
            found.unwrap().iter().all(|&start| distances[start] <= k),
            "{engine}"
        );
    }
}
