use nearmatch_tests::{generate, oracle, rng, seeded};
use proptest::prelude::*;

use super::*;
use crate::conformance::families;
use crate::{CallCounter, StringPool};

#[test]
fn periods_of_all_short_strings() {
    for string in (0..=11).flat_map(|len| generate::all_strings(b"ab", len)) {
        let len = string.len();
        let expected = (1..=len / 2).find(|&p| string[p..] == string[..len - p]);
        assert_eq!(period(&string[..]), expected, "{string:?}");
    }
}

/// Drains an iterator from both ends, in the order that the bits of `turns` give.
fn from_both_ends(mut items: impl DoubleEndedIterator<Item = usize>, mut turns: u64) -> Vec<usize> {
    let (mut front, mut back) = (Vec::new(), Vec::new());
    loop {
        turns = turns.rotate_left(1);
        match if turns & 1 == 0 {
            items.next()
        } else {
            items.next_back()
        } {
            Some(item) if turns & 1 == 0 => front.push(item),
            Some(item) => back.push(item),
            None => break,
        }
    }
    assert_eq!((items.next(), items.next_back()), (None, None));
    front.extend(back.iter().rev());
    front
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn the_toolbox_agrees_with_the_definitions(
        seed: u64, turns: u64, m in 1usize..40, from in 0usize..60, k in 0usize..6, phase: usize,
    ) {
        let pool = StringPool::new();
        for text in families(&mut rng(seed), 150) {
            let pattern = &text[from..from + m];
            let string = pool.make(&text)?;
            let counter = CallCounter::new();
            let t = counter.wrap(string.fragment());
            let p = t.extract(from..from + m)?;

            let expected = oracle::matches(pattern, &text, 0).into_iter().map(|(start, _)| start);
            prop_assert!(exact_matches(p, t)?.flatten().eq(expected));
            prop_assert!(counter.calls().queries() as usize <= text.len() / m);

            for (start, distance) in oracle::distances(pattern, &text).into_iter().enumerate() {
                let before = counter.calls().queries();
                prop_assert_eq!(verify(p, t, start, k)?, Some(distance).filter(|&d| d <= k));
                prop_assert!((counter.calls().queries() - before) as usize <= k + 1);
            }

            let found = from_both_ends(mismatches(t.skip(m), t.prefix(150 - m))?, turns);
            prop_assert_eq!(found, oracle::mismatches(&text[m..], &text));

            for phase in [phase, m - from % m] {
                let before = counter.calls().queries();
                let found = from_both_ends(periodic_mismatches(t, p, phase)?, turns);
                let power = &generate::periodic(pattern, 200)[phase % m..];
                prop_assert!((counter.calls().queries() - before) as usize <= 3 * found.len() + 3);
                prop_assert_eq!(found, oracle::mismatches(&text, power));
            }
        }
    }

    #[test]
    fn progressions_hold_the_terms_they_name(start in 0usize..9, end in 0usize..30, step in 0usize..9) {
        let progression = Progression::new(start..end, step);
        let terms: Vec<_> = (start..end).step_by(if step == 0 { 30 } else { step }).collect();
        prop_assert_eq!(&Vec::from_iter(progression), &terms);
        prop_assert_eq!(progression.len(), terms.len());
        prop_assert_eq!(progression.first(), terms.first().copied());
        prop_assert_eq!(progression.last(), terms.last().copied());
        prop_assert!((0..40).all(|i| progression.contains(i) == terms.contains(&i)));
    }
}

#[test]
fn bad_arguments_are_refused_and_extreme_ones_answered() {
    let (empty, text): (&[u8], &[u8]) = (b"", b"abc");
    assert_eq!(exact_matches(empty, text).err(), Some(Error::EmptyPattern));
    assert_eq!(exact_matches(text, empty).unwrap().count(), 0);
    assert!(mismatches(text, empty).is_err());
    assert!(periodic_mismatches(text, empty, 0).is_err());
    assert!(verify(text, text, 1, 0).is_err() && verify(text, empty, 0, 9).is_err());
    assert!(verify(text, text, usize::MAX, 0).is_err());
    assert_eq!(verify(text, b"xyz", 0, usize::MAX), Ok(Some(3)));
    let widest = Progression::new(0..usize::MAX, usize::MAX - 1);
    assert!(widest.iter().eq([0, usize::MAX - 1]));
}
