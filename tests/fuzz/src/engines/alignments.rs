//! The structures that answer for each alignment while letters are substituted.

use std::collections::{BTreeMap, BTreeSet};

use nearmatch_dynamic::{
    DynamicHamming, DynamicInnerProduct, DynamicKMismatch, DynamicMultiKMismatch,
    DynamicWildcardMatch, Error, KMismatchEngine, KMismatchOptions, KMismatchUpdate, ScoreEngine,
    ScoreOptions,
};
use nearmatch_fuzz::{Instance, Recipe, widen};
use nearmatch_tests::{oracle, scores};

use crate::pattern::{PlainPattern, class, letter_class, pairs, pieces};

/// Each key whose value differs, with the value before and after.
fn changes<K: Copy + Ord>(
    before: &BTreeMap<K, usize>,
    after: &BTreeMap<K, usize>,
) -> Vec<(K, Option<usize>, Option<usize>)> {
    let keys = BTreeSet::from_iter(before.keys().chain(after.keys())).into_iter();
    let all = keys.map(|key| (*key, before.get(key).copied(), after.get(key).copied()));
    all.filter(|(_, before, after)| before != after).collect()
}

/// Positions below `len` at a fixed stride. Long bursts cross the ends of epochs.
fn burst(recipe: &mut Recipe, len: usize) -> Vec<usize> {
    let (first, stride, count) = (recipe.below(len), 1 + recipe.size(7), 1 + recipe.size(6));
    (0..count.min(len))
        .map(|i| (first + i * stride) % len)
        .collect()
}

pub fn k_mismatch(recipe: &mut Recipe) {
    let engine = recipe.pick(KMismatchEngine::ALL);
    let Instance {
        alphabet,
        pattern,
        mut text,
        k,
    } = recipe.instance(12, 11);
    let options = KMismatchOptions::default()
        .engine(engine)
        .seed(recipe.seed())
        .failure_probability(1e-12)
        .trade_off(1 + recipe.size(5))
        .expected_mix(1 + recipe.size(12) as u32, 1 + recipe.size(12) as u32);
    let mut plain = PlainPattern::new(recipe, &alphabet, &pattern);
    let mut sites = match DynamicKMismatch::from_pattern(plain.build(), &text, k, options) {
        Err(Error::Unsupported { .. })
            if engine != KMismatchEngine::Auto && plain.has_classes() =>
        {
            return;
        }
        built => built.unwrap(),
    };
    let (original, mut before) = (text.clone(), plain.matches(&text, k));
    for _ in 0..=recipe.below(12) {
        // Restoring letters brings back the matches that earlier bursts destroyed.
        let (letter, restores) = (recipe.pick(&alphabet), recipe.flag());
        let mut updates = Vec::new();
        match recipe.below(5) {
            0 | 1 => {
                for at in burst(recipe, text.len()) {
                    text[at] = if restores { original[at] } else { letter };
                    updates.push(KMismatchUpdate::Text(at, text[at]));
                }
            }
            2 | 3 => {
                for at in burst(recipe, pattern.len()) {
                    let letter = if restores { pattern[at] } else { letter };
                    plain.classes[at] = (letter, letter);
                    updates.push(KMismatchUpdate::Pattern(at, letter));
                }
            }
            _ => {
                let (at, class) = (recipe.below(pattern.len()), class(recipe, &alphabet));
                match sites.set_pattern_class(at, letter_class(class)) {
                    Err(Error::Unsupported { .. }) if engine != KMismatchEngine::Auto => {}
                    done => plain.classes[at] = done.map(|()| class).unwrap(),
                }
                before = plain.matches(&text, k);
            }
        }
        let after = plain.matches(&text, k);
        if recipe.flag() {
            let found = sites.apply_with_changes(&updates).unwrap().into_iter();
            let found = found.map(|change| (change.start, change.before, change.after));
            assert_eq!(Vec::from_iter(found), changes(&before, &after), "{engine}");
        } else {
            sites.apply(&updates).unwrap();
        }
        for start in (0..sites.alignments()).step_by(1 + recipe.size(8)) {
            assert_eq!(
                sites.distance(start).unwrap(),
                after.get(&start).copied(),
                "{engine}"
            );
        }
        if recipe.flag() {
            assert_eq!(
                pairs(sites.matches()),
                Vec::from_iter(after.clone()),
                "{engine}"
            );
        }
        for &start in after.keys().take(2) {
            assert_eq!(
                sites.mismatches(start).unwrap(),
                plain.mismatches(&text[start..], k)
            );
        }
        before = after;
    }
}

pub fn many_patterns(recipe: &mut Recipe) {
    let Instance {
        alphabet,
        pattern,
        mut text,
        k,
    } = recipe.instance(7, 9);
    let mut plain = pieces(recipe, &alphabet, &pattern);
    let mut records = [text.split_off(recipe.below(text.len())), text];
    let patterns = plain.iter().map(PlainPattern::build);
    let mut sites = DynamicMultiKMismatch::new(patterns, records.clone(), k);
    let all_matches = |plain: &[PlainPattern], records: &[Vec<u8>]| {
        let mut all = BTreeMap::new();
        for (record, text) in records.iter().enumerate() {
            for (index, pattern) in plain.iter().enumerate() {
                let matches = pattern.matches(text, k).into_iter();
                all.extend(matches.map(|(start, distance)| ((record, start, index), distance)));
            }
        }
        all
    };
    let mut before = all_matches(&plain, &records);
    for _ in 0..=recipe.below(12) {
        let (record, index) = (recipe.below(2), recipe.below(2 * plain.len()));
        let found = if let Some(pattern) = plain.get_mut(index) {
            let (at, class) = (
                recipe.below(pattern.classes.len()),
                class(recipe, &alphabet),
            );
            pattern.classes[at] = class;
            sites.set_pattern(index, at, letter_class(class))
        } else if records[record].is_empty() {
            continue;
        } else {
            let at = recipe.below(records[record].len());
            let len = (1 + recipe.size(5)).min(records[record].len() - at);
            let letters = recipe.string(&alphabet, len);
            records[record][at..at + len].copy_from_slice(&letters);
            sites.set_text(record, at, &letters)
        };
        let after = all_matches(&plain, &records);
        let found = found.unwrap().into_iter();
        let found = found.map(|one| ((one.record, one.start, one.pattern), one.before, one.after));
        assert_eq!(Vec::from_iter(found), changes(&before, &after));
        before = after;
    }
}

pub fn scores(recipe: &mut Recipe) {
    let mut options = ScoreOptions::default().engine(recipe.pick(ScoreEngine::ALL));
    if recipe.flag() {
        options = options.rebuild_interval(1 + recipe.size(6));
    }
    let kind = recipe.below(3);
    let Instance {
        alphabet,
        mut pattern,
        mut text,
        ..
    } = recipe.instance(9, 9);
    // The three structures share the names of their updates, but no trait.
    macro_rules! replay {
        ($structure:expr, $symbol:expr, $query:ident, $oracle:expr) => {{
            let mut structure = $structure.unwrap();
            for _ in 0..=recipe.below(8) {
                let (in_text, letter) = (recipe.flag(), recipe.pick(&alphabet));
                let string = if in_text { &mut text } else { &mut pattern };
                for at in burst(recipe, string.len()) {
                    string[at] = letter;
                    match in_text {
                        true => structure.set_text(at, $symbol(letter)).unwrap(),
                        false => structure.set_pattern(at, $symbol(letter)).unwrap(),
                    }
                }
                let windows = text.windows(pattern.len()).enumerate();
                for (start, window) in windows.step_by(1 + recipe.size(6)) {
                    assert_eq!(structure.$query(start).unwrap(), $oracle(&pattern, window));
                }
            }
        }};
    }
    match kind {
        0 => replay!(
            DynamicHamming::with_options(&pattern, &text, options),
            u8::from,
            distance,
            oracle::hamming
        ),
        1 => replay!(
            DynamicInnerProduct::with_options(&widen(&pattern), &widen(&text), options),
            |letter| widen(&[letter])[0],
            product,
            |pattern, window| scores::inner_product(&widen(pattern), &widen(window))
        ),
        _ => replay!(
            DynamicWildcardMatch::with_options(&pattern, &text, alphabet[0], options),
            u8::from,
            is_match,
            |pattern, window| scores::matches_with_wildcard(pattern, window, alphabet[0])
        ),
    }
}
