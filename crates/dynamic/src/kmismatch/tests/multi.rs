//! Many patterns over shared records, against one model for each pattern and record.

use nearmatch_primitives::Symbol;
use nearmatch_tests::generate::{self, DNA};
use nearmatch_tests::{rng, seeded};
use proptest::prelude::*;
use rand::RngExt;

use super::model::Model;
use super::sequences::random_class;
use crate::{DynamicMultiKMismatch, Error, KMismatchUpdate, MultiMatchChange, Pattern};

/// Returns the number of changes that were compared.
fn sequence<S: Symbol>(
    alphabet: &[S],
    lengths: &[usize],
    k: usize,
    rounds: usize,
    seed: u64,
) -> usize {
    let rng = &mut rng(seed);
    let longest = lengths.iter().copied().max().unwrap_or(1);
    let records =
        [2 * longest + 9, 0, longest / 2 + 1].map(|len| generate::random(rng, alphabet, len));
    let patterns: Vec<_> = (lengths.iter())
        .map(|&m| {
            // Patterns come from the text, so that there are matches to change.
            let mut letters =
                records[0][rng.random_range(0..=records[0].len() - m)..][..m].to_vec();
            let noise = rng.random_range(0..=k.min(m) + 1);
            generate::mutate(rng, alphabet, &mut letters, noise);
            let mut pattern = Pattern::new(&letters).unwrap();
            pattern.set(m / 2, random_class(rng, alphabet)).unwrap();
            pattern
                .pin(m - usize::from(rng.random_bool(0.3))..m)
                .unwrap();
            pattern
        })
        .collect();
    let mut models: Vec<Vec<_>> = (patterns.iter())
        .map(|pattern| {
            records
                .iter()
                .map(|text| Model::new(pattern, text, k))
                .collect()
        })
        .collect();
    let mut structure = DynamicMultiKMismatch::new(patterns, records.clone(), k);

    let mut compared = 0;
    for round in 0..rounds {
        let mut expected = Vec::new();
        let mut expect = |pattern: usize, record: usize, updates: &[KMismatchUpdate<S>]| {
            let changes = models[pattern][record].changes(updates).into_iter();
            expected.extend(changes.map(|(start, before, after)| MultiMatchChange {
                record,
                start,
                pattern,
                before,
                after,
            }));
        };
        let changes = if round % 2 == 1 && !lengths.is_empty() {
            let pattern = rng.random_range(0..lengths.len());
            let (at, class) = (
                rng.random_range(0..lengths[pattern]),
                random_class(rng, alphabet),
            );
            let update = [KMismatchUpdate::PatternClass(at, class.clone())];
            (0..records.len()).for_each(|record| expect(pattern, record, &update));
            structure.set_pattern(pattern, at, class).unwrap()
        } else {
            let record = if rng.random_bool(0.8) { 0 } else { 2 };
            let at = rng.random_range(0..records[record].len());
            let len = rng.random_range(0..=5).min(records[record].len() - at);
            let letters = generate::random(rng, alphabet, len);
            let updates: Vec<_> = (at..)
                .zip(&letters)
                .map(|(at, &s)| KMismatchUpdate::Text(at, s))
                .collect();
            (0..lengths.len()).for_each(|pattern| expect(pattern, record, &updates));
            let previewed = structure.preview_text(record, at, &letters);
            assert_eq!(previewed, structure.set_text(record, at, &letters));
            previewed.unwrap()
        };
        expected.sort();
        assert_eq!(changes, expected);
        compared += changes.len();
    }

    for (pattern, models) in models.iter().enumerate() {
        for (record, model) in models.iter().enumerate() {
            let mut answers = vec![None; model.answers().len()];
            for hit in structure.matches(pattern, record).unwrap() {
                assert_eq!(
                    structure.distance(pattern, record, hit.start),
                    Ok(Some(hit.distance))
                );
                answers[hit.start] = Some(hit.distance);
            }
            assert_eq!(answers, model.answers());
            assert_eq!(structure.records()[record], model.text);
        }
    }
    compared
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn few_patterns_agree(
        lengths in prop::collection::vec(1..34_usize, 0..40), k in 0..12_usize, seed: u64,
    ) {
        sequence(DNA, &lengths, k, 24, seed);
    }
}

#[test]
fn patterns_in_several_groups_agree() {
    let lengths: Vec<_> = (0..700).map(|index| 18 + index % 7).collect();
    assert!(sequence(DNA, &lengths, 3, 60, 1) > 200);
}

#[test]
fn long_patterns_and_wide_counters_agree() {
    for k in [2, 7, 8, 90, 126, 127, usize::MAX] {
        assert!(sequence(DNA, &[5, 100, 127, 128, 150], k, 24, k as u64) > 0);
    }
}

#[test]
fn wide_symbols_that_share_a_bucket_agree() {
    assert!(sequence(&[0, 0x101, 0x100, 1, u32::MAX], &[4, 9, 12], 2, 100, 2) > 0);
}

#[test]
fn a_letter_that_no_pattern_had_gets_its_row() {
    let mut structure = DynamicMultiKMismatch::new([Pattern::new(b"AAA").unwrap()], [b"AAAXA"], 0);
    assert_eq!(structure.set_pattern(0, 1, b'X').unwrap().len(), 2);
    let changes = structure.preview_text(0, 0, b"AXAYA").unwrap();
    assert!(
        changes
            .iter()
            .map(|c| (c.start, c.after))
            .eq([(0, Some(0)), (2, None)])
    );
}

#[test]
fn bad_arguments_are_refused_and_change_nothing() {
    let pattern = Pattern::new(b"AC").unwrap();
    let mut structure = DynamicMultiKMismatch::new([pattern.clone()], [b"ACGT"], 0);
    let refusal = |what, value, limit| Err(Error::OutOfRange { what, value, limit });
    assert_eq!(structure.set_text(1, 0, b"T"), refusal("record", 1, 1));
    assert_eq!(
        structure.set_text(0, 2, b"TTT"),
        refusal("text position", 4, 4)
    );
    assert_eq!(
        structure.set_text(0, usize::MAX, b"TT"),
        refusal("text position", usize::MAX, 4)
    );
    assert_eq!(structure.set_pattern(1, 0, b'T'), refusal("pattern", 1, 1));
    assert_eq!(
        structure.set_pattern(0, 2, b'T'),
        refusal("pattern position", 2, 2)
    );
    assert!(structure.distance(0, 0, 3).is_err() && structure.matches(0, 1).is_err());
    assert_eq!(
        (structure.records(), structure.patterns()),
        (&[b"ACGT".to_vec()][..], &[pattern][..])
    );
}
