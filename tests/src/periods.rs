//! Periods, runs and synchronizing sets by their definitions, and texts full of repeats.

use std::collections::{BTreeMap, HashMap};
use std::hash::Hash;

use rand::{Rng, RngExt};

use crate::generate;

fn has_period<S: PartialEq>(string: &[S], period: usize) -> bool {
    string[period..] == string[..string.len() - period]
}

/// Every period of a string, ascending.
pub fn periods<S: PartialEq>(string: &[S]) -> Vec<usize> {
    (1..=string.len())
        .filter(|&period| has_period(string, period))
        .collect()
}

/// `(start, end, shortest period)` of every maximal repetition, ascending.
pub fn runs<S: PartialEq>(text: &[S]) -> Vec<(usize, usize, usize)> {
    let mut found = BTreeMap::new();
    for period in 1..=text.len() / 2 {
        let mut start = 0;
        for end in period..=text.len() {
            if text.get(end) != Some(&text[end - period]) {
                if end - start >= 2 * period {
                    found.entry((start, end)).or_insert(period);
                }
                start = end - period + 1;
            }
        }
    }
    found
        .into_iter()
        .map(|((start, end), period)| (start, end, period))
        .collect()
}

/// Panics unless `set` is an ascending, consistent and dense τ-synchronizing set of `text`.
pub fn assert_synchronizing<S: Eq + Hash>(text: &[S], tau: usize, set: &[usize]) {
    assert!(set.is_sorted_by(|a, b| a < b));
    assert!(set.iter().all(|i| i + 2 * tau <= text.len()));
    let chosen = |i: usize| set.binary_search(&i).is_ok();
    let mut verdicts = HashMap::new();
    for (i, context) in text.windows(2 * tau).enumerate() {
        let verdict = *verdicts.entry(context).or_insert(chosen(i));
        assert_eq!(chosen(i), verdict, "inconsistent at {i} for tau {tau}");
    }
    for (i, stretch) in text.windows(3 * tau - 1).enumerate() {
        let periodic = (1..=tau / 3).any(|period| has_period(stretch, period));
        assert_ne!(
            (i..i + tau).any(chosen),
            periodic,
            "wrong density at {i} for tau {tau}"
        );
    }
}

/// A binary text of random pieces, copies of earlier pieces, and repeats whose periods and lengths
/// lie on both sides of the thresholds for `tau`.
pub fn patchwork(rng: &mut impl Rng, tau: usize, len: usize) -> Vec<u8> {
    let mut text = generate::random(rng, b"ab", 1);
    while text.len() < len {
        let near_threshold = rng.random_range(1..=3) * tau + rng.random_range(0..4);
        let piece_len = match rng.random() {
            true => near_threshold.saturating_sub(3),
            false => rng.random_range(0..5 * tau),
        };
        let period = rng.random_range(1..=tau / 3 + 2);
        let unit = match rng.random_range(0..5) {
            0 => generate::random(rng, b"ab", piece_len),
            1 => text[rng.random_range(0..text.len())..].to_vec(),
            2 => text[text.len().saturating_sub(period)..].to_vec(),
            _ => generate::random(rng, b"ab", period),
        };
        text.extend(generate::periodic(&unit, piece_len));
    }
    text.truncate(len);
    text
}
