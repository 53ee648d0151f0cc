//! Small inputs of the kinds that break other tools, and bad input.

use super::assert_all_engines;
use crate::{Error, LetterClass, Match, Pattern, Searcher, find_all};

#[test]
fn small_cases_have_their_known_answers() {
    assert_all_engines(b"GAG", b"GAGAGAG", 0, &[(0, 0), (2, 0), (4, 0)]);
    assert_all_engines(b"TTGCA", b"TTGCA", 0, &[(0, 0)]);
    assert_all_engines(b"TTGCA", b"TTGC", 5, &[]);
    assert_all_engines(b"GCAT", b"CATGGCA", 1, &[]);
    assert_all_engines(b"\0\0", b"xyz", 1, &[]);
    assert_all_engines(b"\0\0", b"x\0\0y", 1, &[(0, 1), (1, 0), (2, 1)]);
    assert_all_engines(
        &[b'A'; 64],
        &[&b"C"[..], &[b'A'; 64]].concat(),
        0,
        &[(1, 0)],
    );
    assert_all_engines(b"AAG", b"AACAAC", 1, &[(0, 1), (3, 1)]);
    assert_all_engines(b"GATTC", b"TATTC", 1, &[(0, 1)]);
    for k in [2, usize::MAX - 1, usize::MAX] {
        assert_all_engines(b"AG", b"CCAGC", k, &[(0, 2), (1, 2), (2, 0), (3, 2)]);
    }
}

#[test]
fn a_match_at_the_tail_is_found_after_any_length() {
    for start in 0..=1100 {
        let text = [vec![b'C'; start], b"GAT".to_vec()].concat();
        assert_all_engines(b"GAT", &text, 0, &[(start, 0)]);
    }
}

#[test]
fn no_counter_overflows() {
    for m in [127, 128, 255, 256, 65_536] {
        let (pattern, text) = (vec![b'A'; m], vec![b'C'; m]);
        assert_all_engines(&pattern, &text, 3, &[]);
        assert_all_engines(&pattern, &text, m - 1, &[]);
        assert_all_engines(&pattern, &text, m, &[(0, m)]);
    }
}

#[test]
fn bad_patterns_are_refused_and_change_nothing() {
    assert_eq!(
        Searcher::<u8>::new(b"", 0).unwrap_err(),
        Error::EmptyPattern
    );
    assert_eq!(Pattern::<u16>::from_classes([]), Err(Error::EmptyPattern));
    assert!(matches!(
        LetterClass::<u8>::new([]),
        Err(Error::InvalidParameter { .. })
    ));

    let mut pattern = Pattern::new(b"GAT").unwrap();
    let message = "pattern position 3 is out of range: it must be below 3";
    assert_eq!(pattern.set(3, b'A').unwrap_err().to_string(), message);
    for (start, end) in [(1, 4), (2, 1), (0, usize::MAX)] {
        assert!(matches!(
            pattern.pin(start..end),
            Err(Error::OutOfRange { .. })
        ));
    }
    assert_eq!(pattern, Pattern::new(b"GAT").unwrap());
    assert_eq!(pattern.distance_within(b"GA", 3), None);
    assert!(!pattern.accepts(3, b'G'));
}

#[test]
fn the_one_shot_function_finds_all() {
    let expected = [(0, 1), (3, 0)].map(|(start, distance)| Match { start, distance });
    assert_eq!(find_all(b"AAG", b"AACAAG", 1).unwrap(), expected);
}
