//! Inputs of the kinds that break other tools, refusals, and extreme parameters.

use nearmatch_tests::generate::{self, DNA};
use nearmatch_tests::rng;

use crate::KMismatchEngine::{self, *};
use crate::KMismatchUpdate::{PatternClass, Text};
use crate::{
    DynamicKMismatch, DynamicMultiKMismatch, Error, KMismatchOptions, KMismatchUpdate, LetterClass,
    Pattern,
};

fn matches(structure: &DynamicKMismatch<u8>) -> Vec<(usize, usize)> {
    structure
        .matches()
        .map(|hit| (hit.start, hit.distance))
        .collect()
}

/// The answer must hold when the strings are given, and when their last letters are written later.
#[track_caller]
fn assert_case(
    engines: &[KMismatchEngine],
    text: &[u8],
    pattern: &[u8],
    k: usize,
    expected: &[(usize, usize)],
) {
    for &engine in engines {
        let given = DynamicKMismatch::with_engine(pattern, text, k, engine).unwrap();
        assert_eq!(matches(&given), expected, "{engine}");

        let (n, m) = (text.len() - 1, pattern.len() - 1);
        let (blurred_pattern, blurred_text) =
            ([&pattern[..m], b"?"].concat(), [&text[..n], b"!"].concat());
        let mut written =
            DynamicKMismatch::with_engine(&blurred_pattern, &blurred_text, k, engine).unwrap();
        written.set_text(n, text[n]).unwrap();
        written.set_pattern(m, pattern[m]).unwrap();
        assert_eq!(matches(&written), expected, "{engine}");
        for &(start, distance) in expected {
            assert_eq!(written.distance(start), Ok(Some(distance)), "{engine}");
        }
    }
}

#[test]
fn inputs_that_break_other_tools() {
    let all = KMismatchEngine::ALL;
    assert_case(all, b"GAGAGAG", b"GAG", 0, &[(0, 0), (2, 0), (4, 0)]);
    assert_case(all, b"TTGCA", b"TTGCA", 0, &[(0, 0)]);
    assert_case(all, b"TTGC", b"TTGCA", 5, &[]);
    assert_case(all, b"CATGGCA", b"GCAT", 1, &[]);
    assert_case(all, b"xyz", b"\0\0", 1, &[]);
    assert_case(all, b"x\0\0y", b"\0\0", 1, &[(0, 1), (1, 0), (2, 1)]);
    assert_case(
        all,
        &[&b"C"[..], &[b'A'; 64]].concat(),
        &[b'A'; 64],
        0,
        &[(1, 0)],
    );
    for k in [2, 3, usize::MAX] {
        assert_case(all, b"CCAGC", b"AG", k, &[(0, 2), (1, 2), (2, 0), (3, 2)]);
    }
    assert_case(all, b"AACAAC", b"AAG", 1, &[(0, 1), (3, 1)]);
    assert_case(all, b"TATTC", b"GATTC", 1, &[(0, 1)]);
}

#[test]
fn the_tail_of_the_text_is_searched() {
    for j in 0..=1100 {
        let engines = if j < 8 {
            KMismatchEngine::ALL
        } else {
            &[Auto, Table, Tracked]
        };
        assert_case(
            engines,
            &[&vec![b'C'; j][..], b"GAT"].concat(),
            b"GAT",
            0,
            &[(j, 0)],
        );
    }
}

#[test]
fn counters_do_not_overflow() {
    for m in [127, 128, 255, 256, 65_535, 65_536] {
        let engines = if m < 1000 {
            KMismatchEngine::ALL
        } else {
            &[Auto, Direct, Table, Tracked]
        };
        assert_case(engines, &vec![b'C'; m], &vec![b'A'; m], 3, &[]);
        assert_case(engines, &vec![b'C'; m], &vec![b'A'; m], m, &[(0, m)]);
    }
}

#[test]
fn a_refused_call_changes_nothing() {
    let refusal = |what, value, limit| Error::OutOfRange { what, value, limit };
    for &engine in KMismatchEngine::ALL {
        let empty = DynamicKMismatch::with_engine(b"", b"ACGT", 1, engine);
        assert_eq!(empty.unwrap_err(), Error::EmptyPattern);

        let mut structure = DynamicKMismatch::with_engine(b"AC", b"ACGT", 0, engine).unwrap();
        assert!(structure.engine() != Auto && (structure.engine() == engine || engine == Auto));
        assert_eq!(
            structure.set_text(4, b'A'),
            Err(refusal("text position", 4, 4))
        );
        assert_eq!(
            structure.set_pattern(usize::MAX, b'A'),
            Err(refusal("pattern position", usize::MAX, 2))
        );
        assert_eq!(structure.distance(3), Err(refusal("alignment", 3, 3)));
        assert_eq!(
            structure.mismatches(usize::MAX),
            Err(refusal("alignment", usize::MAX, 3))
        );
        assert_eq!(
            structure.preview_text(3, b"AA"),
            Err(refusal("text position", 4, 4))
        );
        let batch = [
            Text(0, b'T'),
            KMismatchUpdate::Pattern(0, b'G'),
            Text(9, b'T'),
        ];
        assert_eq!(structure.apply(&batch), Err(refusal("text position", 9, 4)));
        assert_eq!(
            structure.apply_with_changes(&batch),
            Err(refusal("text position", 9, 4))
        );
        assert_eq!(
            (structure.text(), structure.pattern().letters()),
            (&b"ACGT"[..], Some(&b"AC"[..]))
        );
        assert_eq!(matches(&structure), [(0, 0)]);
    }
}

#[test]
fn engines_for_letters_refuse_classes() {
    let with_class = Pattern::from_classes([b'A'.into(), LetterClass::any()]).unwrap();
    for engine in [
        Kangaroo,
        MonteCarloKangaroo,
        Recompute,
        Epochs,
        WorstCase,
        TradeOff,
    ] {
        let options = KMismatchOptions::default().engine(engine);
        let built = DynamicKMismatch::from_pattern(with_class.clone(), b"ACGT", 0, options);
        assert!(matches!(built, Err(Error::Unsupported { .. })));

        let mut structure = DynamicKMismatch::with_options(b"AC", b"ACGT", 0, options).unwrap();
        let refused = structure.apply(&[Text(0, b'T'), PatternClass(1, LetterClass::any())]);
        assert!(matches!(refused, Err(Error::Unsupported { .. })));
        assert_eq!(matches(&structure), [(0, 0)]);
    }
}

#[test]
fn senseless_settings_are_refused() {
    let options = KMismatchOptions::default();
    let probabilities = [f64::NAN, 0.0, 1.0, -1.0].map(|p| options.failure_probability(p));
    for options in probabilities
        .into_iter()
        .chain([options.expected_mix(0, 0), options.trade_off(0)])
    {
        let built = DynamicKMismatch::with_options(b"AC", b"ACGT", 0, options);
        assert!(
            matches!(built, Err(Error::InvalidParameter { .. })),
            "{options:?}"
        );
    }
    let extreme = options
        .expected_mix(u32::MAX, u32::MAX)
        .trade_off(usize::MAX)
        .seed(u64::MAX);
    let extreme = extreme
        .memory_limit(usize::MAX)
        .work_limit(u64::MAX)
        .failure_probability(1e-300);
    for &engine in KMismatchEngine::ALL {
        let built =
            DynamicKMismatch::with_options(b"AC", b"AT", usize::MAX, extreme.engine(engine));
        assert_eq!(matches(&built.unwrap()), [(0, 1)]);
        let mut empty =
            DynamicKMismatch::with_options(b"AC", b"", 1, extreme.engine(engine)).unwrap();
        empty.set_pattern(1, b'G').unwrap();
        assert_eq!((empty.alignments(), matches(&empty)), (0, vec![]));
    }
}

#[test]
fn limits_refuse_forced_engines_and_steer_auto() {
    let text = generate::random(&mut rng(1), DNA, 200_000);
    let build =
        |m: usize, k, options| DynamicKMismatch::with_options(&text[..m], &text, k, options);
    let small = KMismatchOptions::default()
        .memory_limit(10_000)
        .expected_mix(1, 1000);
    for &engine in KMismatchEngine::ALL {
        match (engine, build(100, 100, small.engine(engine))) {
            (Auto | Direct, built) => assert_eq!(built.unwrap().engine(), Direct),
            (_, built) => assert!(
                matches!(built, Err(Error::LimitExceeded { .. })),
                "{engine}"
            ),
        }
    }
    for engine in [Recompute, Epochs, WorstCase] {
        let built = build(100_000, 50_000, KMismatchOptions::default().engine(engine));
        assert!(matches!(built, Err(Error::LimitExceeded { limit, .. }) if limit == 1 << 28));
    }
}

#[test]
fn structures_can_be_shared_among_threads() {
    fn shareable<T: Clone + std::fmt::Debug + Send + Sync>() {}
    shareable::<DynamicKMismatch<u16>>();
    shareable::<DynamicMultiKMismatch<u16>>();

    // The queries of all threads together pay for an index.
    let text = generate::random(&mut rng(2), DNA, 20_000);
    let options = KMismatchOptions::default().expected_mix(1, 0);
    let structure = DynamicKMismatch::with_options(&text[77..10_077], &text, 2, options).unwrap();
    assert_eq!(structure.engine(), Direct);
    std::thread::scope(|scope| {
        for _ in 0..3 {
            scope.spawn(|| assert!((0..3000).all(|_| structure.distance(77) == Ok(Some(0)))));
        }
    });
    assert_ne!(structure.engine(), Direct);
}
