//! Static search and the testers.

use nearmatch_kmismatch::{
    AnalysisOptions, Engine, MultiSearcher, Pattern, PatternAnalysis, PeriodDifferences,
    ResumableSearch, Searcher, find_all, hamming_distances, kangaroo_search, structural_search,
};
use nearmatch_pillar::StringPool;
use nearmatch_tester::{
    Constants, CoverOptions, Error, FileSource, FnSource, MismatchCover, Tester, TesterEngine,
    TesterOptions,
};
use nearmatch_tests::oracle;

use super::{EDGE_PROBABILITIES, HUGE, NOT_PROBABILITIES, PATTERN, TEXT, capped};

#[test]
fn searchers() {
    capped(|| {
        let distances = oracle::distances(PATTERN, TEXT);
        assert!(hamming_distances(&[], TEXT).is_err() && find_all(&[], TEXT, 0).is_err());
        for k in HUGE {
            for &engine in Engine::ALL {
                let searcher = Searcher::with_engine(PATTERN, k, engine).unwrap();
                let found = searcher.find_iter(TEXT).map(|found| found.distance);
                assert_eq!(Vec::from_iter(found), distances, "{engine}");
                assert_eq!(searcher.find_in_reader(TEXT).count(), distances.len());
                let patterns = [PATTERN, TEXT].map(|letters| Pattern::new(letters).unwrap());
                let searcher = MultiSearcher::with_engine(patterns, k, engine).unwrap();
                assert_eq!(searcher.find_iter(TEXT).count(), distances.len() + 1);
                assert_eq!(
                    (searcher.find_iter(&[]).count(), searcher.engine(k)),
                    (0, None)
                );
            }
            assert_eq!(
                kangaroo_search(PATTERN, TEXT, k).unwrap().count(),
                distances.len()
            );
            let found = structural_search(PATTERN, TEXT, k).unwrap();
            assert_eq!(
                found.flat_map(|found| found.matches()).count(),
                distances.len()
            );
        }
    });
}

#[test]
fn patterns_and_their_parts() {
    capped(|| {
        let mut pattern = Pattern::new(PATTERN).unwrap();
        assert!(PeriodDifferences::new(TEXT, 0).is_err());
        for huge in HUGE {
            assert!(pattern.set(huge, 0).is_err() && pattern.pin(0..huge).is_err());
            assert!(pattern.class(huge).is_none() && !pattern.accepts(huge, 0));
            assert_eq!(pattern.distance_within(PATTERN, huge), Some(0));
            assert!(PeriodDifferences::new(TEXT, huge).is_err());
            let differences = PeriodDifferences::new(TEXT, 2).unwrap();
            assert!(differences.of_substitutions([(huge, 0u8, 1)]).is_err());
            let options = AnalysisOptions::default().memory_limit(huge);
            let analysis = PatternAnalysis::with_options(PATTERN, huge, options).unwrap();
            let mut search = ResumableSearch::new(analysis, huge);
            assert!(
                search
                    .advance(PATTERN, TEXT, huge, &mut Vec::new())
                    .is_err()
            );
        }
    });
}

#[test]
fn search_in_the_longest_strings() {
    capped(|| {
        let mut pattern = StringPool::new().make(PATTERN).unwrap();
        let mut text = pattern.repeat(2).unwrap();
        while let Ok(longer) = text.concat(&text) {
            pattern = std::mem::replace(&mut text, longer);
        }
        let (pattern, text) = (pattern.fragment(), text.fragment());
        let found = structural_search(pattern, text, 1).unwrap();
        let count: usize = found.map(|found| found.starts.len()).sum();
        assert_eq!(
            count,
            nearmatch_pillar::Pillar::length(pattern) / PATTERN.len() + 1
        );
        for k in HUGE {
            if let Ok(mut found) = structural_search(pattern, pattern, k) {
                assert_eq!(found.next().unwrap().distance, 0);
            }
            assert_eq!(
                kangaroo_search(pattern, text, k)
                    .unwrap()
                    .next()
                    .unwrap()
                    .distance,
                0
            );
        }
    });
}

#[test]
fn tester_settings() {
    capped(|| {
        let options = TesterOptions::default;
        for probability in NOT_PROBABILITIES {
            assert!(
                Tester::with_options(1, 0, options().failure_probability(probability)).is_err()
            );
        }
        assert!(Tester::with_options(1, 0, options().sampling_budget(f64::NAN)).is_err());
        for &engine in TesterEngine::ALL {
            let options = || options().engine(engine);
            let witness =
                |k, options| Tester::with_options(k, u64::MAX, options)?.test(PATTERN, TEXT);
            let witness = |k, options| witness(k, options).map(|outcome| outcome.witness);
            let [least, greatest] = EDGE_PROBABILITIES.map(|p| options().failure_probability(p));
            let unlimited = options().memory_limit(usize::MAX).work_limit(u64::MAX);
            assert_eq!(witness(0, least).unwrap(), Some(1), "{engine}");
            assert_eq!(
                witness(0, unlimited.sampling_budget(f64::MAX)).unwrap(),
                Some(1)
            );
            assert!(witness(0, greatest).unwrap().is_some());
            assert!(witness(1, options().memory_limit(0).work_limit(0)).is_err());
            for k in HUGE {
                assert_eq!(witness(k, options()).unwrap(), Some(0));
                assert!(witness(k, options().tolerance(k)).is_err());
            }
        }
        for huge in HUGE {
            let options = CoverOptions::default()
                .memory_limit(huge)
                .work_limit(u64::MAX);
            let cover = MismatchCover::with_options(b"AB", b"CD", huge, u64::MAX, options).unwrap();
            assert_eq!(cover.len(), 4);
            let file = FileSource::open(env!("CARGO_MANIFEST_PATH")).unwrap();
            assert!(file.slice(0..huge).is_err() && file.slice(huge..1).is_err());
        }
    });
}

/// The strings are constant, so every alignment is an occurrence.
#[test]
fn testers_on_the_longest_strings() {
    capped(|| {
        let zeros = |len| FnSource::new(len, |_| 0u8);
        let allowed = |answer: Result<bool, Error>| {
            matches!(
                answer,
                Ok(true) | Err(Error::LimitExceeded { .. } | Error::Unsupported { .. })
            )
        };
        assert!(Tester::new(1, 0).test(zeros(2), zeros(usize::MAX)).is_err());
        // The longest text that a tester takes.
        let n = usize::MAX / 16;
        let shapes = [
            (2, 1),
            (n / 2, 0),
            (n / 2, 1),
            (n / 2, n / 4),
            (n, 1),
            (n, n - 1),
            (2, n),
        ];
        for (m, k) in shapes {
            for &engine in TesterEngine::ALL {
                for (constants, tolerance) in [
                    (Constants::Practical, 0),
                    (Constants::Practical, k.saturating_sub(1)),
                    (Constants::Paper, 0),
                ] {
                    let options = TesterOptions::default().engine(engine).constants(constants);
                    let options = options.tolerance(tolerance).work_limit(1 << 16);
                    let Ok(tester) = Tester::with_options(k, 0, options) else {
                        assert!(engine == TesterEngine::Adaptive && tolerance > 0);
                        continue;
                    };
                    let (pattern, text) = (zeros(m), zeros(n));
                    assert_ne!(tester.engine(m, n), TesterEngine::Auto);
                    let answers = [
                        tester
                            .test(&pattern, &text)
                            .map(|outcome| outcome.witness.is_some()),
                        tester
                            .report(&pattern, &text)
                            .map(|all| all.starts.len() == n - m + 1),
                        tester
                            .candidates(&pattern, &text)
                            .map(|all| all.len() == n - m + 1),
                        tester.positions(m, n).map(|read| read.text.is_sorted()),
                        tester
                            .report_positions(m, n)
                            .map(|read| read.text.is_sorted()),
                    ];
                    assert_eq!(answers.map(allowed), [true; 5], "{tester:?}, m = {m}");
                }
            }
        }
    });
}
