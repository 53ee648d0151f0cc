//! Bad and extreme requests.

use super::*;
use crate::Error;

#[test]
fn bad_positions_are_refused_and_change_nothing() {
    for &engine in ScoreEngine::ALL {
        assert_eq!(
            DynamicHamming::<u8>::with_engine(b"", b"A", engine).err(),
            Some(Error::EmptyPattern)
        );
        assert_eq!(
            DynamicWildcardMatch::with_engine(b"", b"", 0, engine).err(),
            Some(Error::EmptyPattern)
        );
        let mut hamming = DynamicHamming::with_engine(b"AC", b"GAC", engine).unwrap();
        let refusals = [
            (hamming.distance(2).map(drop), "start", 2, 2),
            (
                hamming.distance(usize::MAX).map(drop),
                "start",
                usize::MAX,
                2,
            ),
            (hamming.set_text(3, 0), "text position", 3, 3),
            (
                hamming.set_pattern(usize::MAX, 0),
                "pattern position",
                usize::MAX,
                2,
            ),
        ];
        for (result, what, value, limit) in refusals {
            assert_eq!(result, Err(Error::OutOfRange { what, value, limit }));
        }
        assert_eq!(
            (hamming.pattern(), hamming.text()),
            (&b"AC"[..], &b"GAC"[..])
        );
        assert_eq!(hamming.distance(1), Ok(0));
        let expected = if engine == ScoreEngine::Auto {
            ScoreEngine::Direct
        } else {
            engine
        };
        assert_eq!(hamming.engine(), expected);
    }
    let products = DynamicInnerProduct::new(b"A", b"A").unwrap();
    assert!(matches!(
        products.product_mod(0, 0),
        Err(Error::InvalidParameter {
            name: "modulus",
            ..
        })
    ));
    assert_eq!(products.product_mod(0, 1), Ok(0));
}

#[test]
fn a_pattern_longer_than_the_text_has_no_alignment() {
    for &engine in ScoreEngine::ALL {
        for text in [&b""[..], b"AC"] {
            let mut matcher =
                DynamicWildcardMatch::with_engine(b"ACG", text, b'N', engine).unwrap();
            assert_eq!(matcher.set_pattern(2, b'N'), Ok(()));
            assert_eq!(matcher.set_text(1, b'N').is_ok(), !text.is_empty());
            assert_eq!(matcher.alignments(), 0);
            assert!(matches!(
                matcher.is_match(0),
                Err(Error::OutOfRange { limit: 0, .. })
            ));
        }
    }
}

#[test]
fn limits_refuse_a_forced_engine_and_turn_auto_to_scanning() {
    let text = vec![7_u8; 1 << 20];
    let pattern = &text[..1 << 19];
    for limited in [
        ScoreOptions::default().memory_limit(1000),
        ScoreOptions::default().work_limit(1000),
    ] {
        for engine in WITH_TABLES {
            let refusal = DynamicHamming::with_options(pattern, &text, limited.engine(engine));
            assert!(matches!(
                refusal,
                Err(Error::LimitExceeded {
                    needed: 1_000_000..,
                    limit: 1000,
                    ..
                })
            ));
        }
        let auto = DynamicHamming::with_options(pattern, &text, limited).unwrap();
        assert_eq!(
            (auto.engine(), auto.distance(5)),
            (ScoreEngine::Direct, Ok(0))
        );
    }
}

#[test]
fn extreme_intervals_work() {
    let stream = [
        Operation::SetText(1, 9),
        Operation::Query(0),
        Operation::SetPattern(1, 9),
        Operation::Query(0),
    ];
    for engine in WITH_TABLES {
        for interval in [0, 1, usize::MAX] {
            replay_all::<u8>(
                (&[1, 2], &[1, 2, 3]),
                forced(engine).rebuild_interval(interval),
                &stream,
            );
        }
    }
}

/// Scores a pair by its product, and claims the given bound.
struct Bounded(u64);

impl Score<u32> for Bounded {
    type Total = u32;

    fn pair(&self, pattern: u32, text: u32) -> u32 {
        pattern * text
    }

    fn max_magnitude(&self) -> u64 {
        self.0
    }

    fn pair_nanos(&self) -> f64 {
        f64::NAN
    }
}

#[test]
fn a_total_that_may_overflow_and_a_false_bound_are_errors() {
    let ones = [1; 300];
    let refusal = DynamicScore::new(&ones[..2], &ones, Bounded(1 << 31));
    assert!(matches!(
        refusal,
        Err(Error::LimitExceeded {
            needed: 0x1_0000_0000,
            ..
        })
    ));

    let mut scores = DynamicScore::with_engine(
        &[1, 0].repeat(75),
        &ones,
        Bounded(1),
        ScoreEngine::WorstCase,
    )
    .unwrap();
    scores.set_text(0, 1000).unwrap();
    let refused = (1..300)
        .cycle()
        .take(10_000)
        .find(|&i| scores.set_text(i, 1).is_err());
    assert!(refused.is_some());
    assert!(matches!(scores.set_text(5, 0), Err(Error::Primitives(_))));
    assert_eq!(scores.score(0), Ok(1074));
}

#[test]
fn parity_takes_bits_only() {
    let not_binary = Error::OutOfRange {
        what: "binary symbol",
        value: 2,
        limit: 2,
    };
    assert_eq!(
        DynamicHammingParity::new(&[1_u8], &[2]).err(),
        Some(not_binary.clone())
    );
    assert_eq!(
        DynamicHammingParity::<u8>::new(&[], &[1]).err(),
        Some(Error::EmptyPattern)
    );
    let mut parity = DynamicHammingParity::new(&[1_u8], &[0]).unwrap();
    assert_eq!(parity.set_pattern(0, 2), Err(not_binary));
    assert!(parity.set_text(1, 1).is_err() && parity.is_odd(1).is_err());
    assert_eq!(parity.is_odd(0), Ok(true));
}

#[test]
fn the_structures_are_clone_send_and_sync() {
    fn check<T: Clone + Debug + Send + Sync>() {}
    check::<(
        DynamicHamming<u8>,
        DynamicInnerProduct<u32>,
        DynamicWildcardMatch<u16>,
    )>();
    check::<(
        DynamicScore<u8, Skewed>,
        DynamicHammingParity<u8>,
        ApproximateHamming<u8>,
    )>();
    check::<(
        ApproximateHammingFixedText<u8>,
        ApproximateHammingFixedPattern<u8>,
    )>();
}
