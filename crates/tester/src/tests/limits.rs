//! Extreme parameters, refusals and failing sources.

use std::cell::Cell;
use std::io;

use nearmatch_tests::hard_distributions::{Case, Instance};

use super::{SAMPLING, options, tester};
use crate::{
    CandidateSet, Constants, Error, FileSource, FnSource, MismatchCover, Outcome, Tester,
    TesterEngine, TesterOptions, TryFnSource,
};

#[test]
fn takes_strings_as_users_write_them() {
    let tester = Tester::new(0, 1);
    let (pattern, text) = (b"GAT".to_vec(), b"CCGATT".to_vec());
    let slices: (&[u8], &[u8]) = (&pattern, &text);
    let outcomes = [
        tester.test(b"GAT", b"CCGATT"),
        tester.test(&pattern, &text),
        tester.test(slices.0, slices.1),
        tester.test(&pattern[..], FnSource::new(6, |i| text[i])),
        tester.test("GAT", String::from("CCGATT")),
        tester.test([1u16, 2], vec![0, 0, 1, 2]),
        tester.test([u32::MAX; 2], [0, 1, u32::MAX, u32::MAX].as_slice()),
    ];
    for outcome in outcomes {
        assert_eq!(outcome.unwrap().witness, Some(2));
    }
}

#[test]
fn public_types_can_be_shared() {
    fn shareable<T: Clone + Send + Sync + std::fmt::Debug>() {}
    shareable::<(
        Tester,
        Outcome,
        Error,
        CandidateSet,
        MismatchCover,
        FileSource,
    )>();
}

#[test]
fn degenerate_lengths() {
    for &engine in TesterEngine::ALL {
        let test = |k, pattern: &[u8], text: &[u8]| {
            let outcome = Tester::with_engine(k, 0, engine).test(pattern, text)?;
            Ok((outcome.witness, outcome.symbols_read))
        };
        assert_eq!(test(1, b"", b"abc"), Err(Error::EmptyPattern));
        assert_eq!(test(5, b"TTGCA", b"TTGC"), Ok((None, 0)));
        assert_eq!(test(0, b"a", b""), Ok((None, 0)));
        assert_eq!(test(2, b"AG", b"CCAGC"), Ok((Some(0), 0)));
        assert_eq!(test(usize::MAX, b"AG", b"CC"), Ok((Some(0), 0)));
        assert_eq!(test(1, b"\0\0", b"xyz").unwrap().0, None);
    }
    let everything = Tester::new(usize::MAX, 0).report(b"AG", b"CCAGC").unwrap();
    assert_eq!(everything.starts, [0, 1, 2, 3]);
    assert!(
        Tester::new(1, 0)
            .candidates(b"AG", b"A")
            .unwrap()
            .is_empty()
    );
}

#[test]
fn bad_settings_are_named() {
    let refusal = |options| {
        Tester::with_options(10, 0, options)
            .unwrap_err()
            .to_string()
    };
    let default = TesterOptions::default();
    for probability in [0.0, 1.0, -1.0, f64::NAN, f64::INFINITY] {
        let message = refusal(default.failure_probability(probability));
        assert!(message.starts_with(&format!("invalid failure probability {probability}")));
    }
    assert_eq!(
        refusal(default.tolerance(10)),
        "invalid tolerance 10: expected 0, or below k = 10"
    );
    assert!(refusal(default.sampling_budget(f64::NAN)).contains("NaN"));
    assert!(refusal(options(TesterEngine::Adaptive).tolerance(1)).contains("no tolerance"));
    let adaptive = Tester::with_engine(1, 0, TesterEngine::Adaptive);
    assert!(matches!(
        adaptive.report(b"ab", b"abc"),
        Err(Error::Unsupported { .. })
    ));
    assert!(matches!(
        adaptive.positions(2, 3),
        Err(Error::Unsupported { .. })
    ));
}

#[test]
fn the_least_failure_probability_works() {
    let (pattern, text) = Instance::sparse(2_000, 2_100, 400, Case::No, 1).strings();
    for engine in SAMPLING {
        let tester = tester(400, 0, options(engine).failure_probability(5e-324));
        assert_eq!(tester.test(&pattern, &text).unwrap().witness, None);
        assert_eq!(tester.test(&text[3..], &text).unwrap().witness, Some(3));
    }
}

#[test]
fn huge_requests_are_answered_or_refused_within_the_limits() {
    let zeros = |len| FnSource::new(len, |_| 0u8);
    let too_long = Tester::new(1, 0).test(zeros(5), zeros(usize::MAX));
    assert!(matches!(
        too_long,
        Err(Error::OutOfRange {
            value: usize::MAX,
            ..
        })
    ));
    let n = usize::MAX / 16;
    for m in [3, n / 2, n] {
        for (k, tolerance) in [(0, 0), (m / 2, 0), (m - 1, 0), (m - 1, m - 2), (m, m - 1)] {
            for &engine in TesterEngine::ALL {
                for constants in [Constants::Practical, Constants::Paper] {
                    let options = options(engine).constants(constants).tolerance(tolerance);
                    let options = options.work_limit(5_000).memory_limit(1 << 20);
                    let Ok(tester) = Tester::with_options(k, 0, options) else {
                        continue;
                    };
                    let ones = FnSource::new(m, |_| 1u8);
                    let errors = [
                        tester.test(zeros(m), zeros(n)).err(),
                        tester.test(ones, zeros(n)).err(),
                        tester.report(zeros(m), zeros(n)).err(),
                        tester.candidates(ones, zeros(n)).err(),
                        tester.positions(m, n).err(),
                    ];
                    for error in errors.into_iter().flatten() {
                        use Error::{LimitExceeded, Unsupported};
                        assert!(matches!(error, LimitExceeded { .. } | Unsupported { .. }));
                    }
                }
            }
        }
    }
}

#[test]
fn hopeless_requests_are_refused_before_reading() {
    let unreadable = |len| TryFnSource::new(len, |_| Err::<u8, _>(io::Error::other("read")));
    for &engine in TesterEngine::ALL {
        let result =
            Tester::with_engine(1, 0, engine).test(unreadable(1 << 39), unreadable(1 << 40));
        let limit = 1 << 36;
        assert!(matches!(result, Err(Error::LimitExceeded { limit: it, .. }) if it == limit));
    }
}

#[test]
fn auto_searches_exactly_when_sampling_needs_too_much_memory() {
    let (pattern, text) = Instance::sparse(20_000, 40_000, 2_000, Case::No, 1).strings();
    let test = |engine| tester(2_000, 0, options(engine).memory_limit(100)).test(&pattern, &text);
    for engine in SAMPLING {
        assert!(matches!(
            test(engine),
            Err(Error::LimitExceeded { limit: 100, .. })
        ));
    }
    let outcome = test(TesterEngine::Auto).unwrap();
    assert_eq!(
        (outcome.witness, outcome.engine),
        (None, TesterEngine::Exact)
    );
}

#[test]
fn a_read_error_at_any_stage_comes_back() {
    let instance = Instance::sparse(20_000, 22_000, 2_000, Case::Yes, 1);
    let pattern = FnSource::new(instance.m, |position| instance.pattern_at(position));
    for &engine in TesterEngine::ALL {
        let reads_left = Cell::new(usize::MAX);
        let text = TryFnSource::new(instance.n, |position| {
            let left = reads_left.get().checked_sub(1);
            reads_left.set(left.ok_or(io::Error::new(io::ErrorKind::TimedOut, "no reply"))?);
            Ok(instance.text_at(position))
        });
        let tester = Tester::with_engine(2_000, 1, engine);
        tester.test(pattern, text).unwrap();
        let reads = usize::MAX - reads_left.get();
        for allowed in [0, reads / 2, reads - 1] {
            reads_left.set(allowed);
            let error = tester.test(pattern, text).unwrap_err();
            assert_eq!(error.to_string(), "cannot read the text: no reply");
            assert!(matches!(
                error,
                Error::Read {
                    kind: io::ErrorKind::TimedOut,
                    ..
                }
            ));
        }
    }
}
