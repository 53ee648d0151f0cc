//! The structures under updates.

use nearmatch_dynamic::{
    ApproximateHamming, ApproximateHammingFixedPattern, ApproximateHammingFixedText, ClosestString,
    ClosestStringEngine, ClosestStringOptions, Colorings, Dfa, DisjointFactors,
    DisjointFactorsEngine, DisjointFactorsOptions, DynamicEditDistance, DynamicHamming,
    DynamicHammingParity, DynamicInnerProduct, DynamicKMismatch, DynamicMembership,
    DynamicMultiKMismatch, DynamicWildcardMatch, EditDistanceEngine, EditDistanceOptions, Error,
    KMismatchEngine, KMismatchOptions, Language, LanguageOptions, MembershipEngine,
    RandomizedClosestString, ScoreEngine, ScoreOptions, disjoint_factors,
    optimal_center_with_options,
};
use nearmatch_kmismatch::Pattern;

use super::{EDGE_PROBABILITIES, HUGE, NOT_PROBABILITIES, PATTERN, TEXT, capped};

#[test]
fn k_mismatch() {
    capped(|| {
        let build = |k, options| DynamicKMismatch::with_options(PATTERN, TEXT, k, options);
        for &engine in KMismatchEngine::ALL {
            let options = || KMismatchOptions::default().engine(engine).seed(u64::MAX);
            for (huge, probability) in HUGE.into_iter().zip(EDGE_PROBABILITIES.into_iter().cycle())
            {
                let extreme = options()
                    .trade_off(huge)
                    .memory_limit(huge)
                    .work_limit(u64::MAX);
                let extreme = extreme
                    .expected_mix(u32::MAX, u32::MAX)
                    .failure_probability(probability);
                for (k, matches) in [(0, 0), (huge, 9)] {
                    let mut sites = build(k, extreme).unwrap();
                    sites.set_text(1, u8::MAX).unwrap();
                    sites.set_pattern(1, u8::MAX).unwrap();
                    assert_eq!(sites.distance(1).unwrap(), (k > 0).then_some(2), "{engine}");
                    assert_eq!(sites.matches().count(), matches, "{engine}");
                    assert!(sites.distance(huge).is_err() && sites.mismatches(huge).is_err());
                    assert!(
                        sites.set_text(huge, 0).is_err() && sites.set_pattern(huge, 0).is_err()
                    );
                    assert!(sites.preview_text(huge, TEXT).is_err());
                }
            }
            for options in [
                options().memory_limit(0).work_limit(0),
                options().expected_mix(0, 0),
            ] {
                match build(1, options) {
                    Ok(sites) => assert_eq!(sites.matches().count(), 2, "{engine}"),
                    Err(Error::LimitExceeded { .. } | Error::InvalidParameter { .. }) => {}
                    Err(error) => panic!("{engine}: {error}"),
                }
            }
            assert!(build(1, options().trade_off(0)).is_err());
            for probability in NOT_PROBABILITIES {
                assert!(build(1, options().failure_probability(probability)).is_err());
            }
        }
        for huge in HUGE {
            let mut sites = DynamicMultiKMismatch::new(Pattern::new(PATTERN), [TEXT, &[]], huge);
            assert_eq!(sites.set_text(0, 0, b"G").unwrap().len(), 1);
            assert_eq!(sites.set_pattern(0, 0, 0).unwrap().len(), 3);
            assert!(
                sites.set_text(huge, 0, TEXT).is_err() && sites.set_text(0, huge, TEXT).is_err()
            );
            assert!(
                sites.set_pattern(huge, 0, 0).is_err() && sites.set_pattern(0, huge, 0).is_err()
            );
            assert!(sites.distance(0, 0, huge).is_err() && sites.matches(huge, huge).is_err());
        }
    });
}

#[test]
fn exact_scores() {
    capped(|| {
        for &engine in ScoreEngine::ALL {
            let options = || ScoreOptions::default().engine(engine);
            let eager = DynamicHamming::with_options(PATTERN, TEXT, options().rebuild_interval(0));
            assert_eq!(eager.unwrap().distance(8).unwrap(), 1);
            for huge in HUGE {
                let options = || {
                    options()
                        .rebuild_interval(huge)
                        .memory_limit(huge)
                        .work_limit(u64::MAX)
                };
                let mut hamming = DynamicHamming::with_options(PATTERN, TEXT, options()).unwrap();
                hamming.set_text(1, u8::MAX).unwrap();
                assert_eq!(hamming.distance(1).unwrap(), 1);
                assert!(hamming.distance(huge).is_err() && hamming.set_pattern(huge, 0).is_err());

                let (max, all) = (u128::from(u32::MAX), [u32::MAX; 9]);
                let products = DynamicInnerProduct::with_options(&all, &all, options()).unwrap();
                assert_eq!(products.product(0).unwrap(), 9 * max * max);
                assert!(products.product(huge).is_err() && products.product_mod(0, 0).is_err());

                let mut wild =
                    DynamicWildcardMatch::with_options(PATTERN, TEXT, u8::MAX, options()).unwrap();
                wild.set_pattern(2, u8::MAX).unwrap();
                assert!(wild.is_match(8).unwrap() && wild.set_text(huge, 0).is_err());
            }
        }
        let mut parity = DynamicHammingParity::new(&[0u8], &[1]).unwrap();
        assert!(parity.is_odd(usize::MAX).is_err() && parity.set_text(usize::MAX, 0).is_err());
        assert!(parity.set_pattern(0, u8::MAX).is_err() && parity.is_odd(0).unwrap());
    });
}

#[test]
fn approximate_scores() {
    capped(|| {
        // Each estimate is of the alignment at 1, whose distance is 0.
        let sketched = |epsilon, probability| {
            [
                ApproximateHammingFixedPattern::new(PATTERN, TEXT, epsilon, probability, u64::MAX)
                    .and_then(|distances| distances.estimate(1)),
                ApproximateHammingFixedText::new(PATTERN, TEXT, epsilon, probability, u64::MAX)
                    .and_then(|distances| distances.estimate(1)),
            ]
        };
        let estimates = |epsilon| {
            let mapped = ScoreEngine::ALL.iter().map(|&engine| {
                ApproximateHamming::with_engine(PATTERN, TEXT, epsilon, engine)?.estimate(1)
            });
            Vec::from_iter(mapped.chain(sketched(epsilon, 0.1)))
        };
        let is_zero_or_too_costly = |estimate: &Result<f64, Error>| match estimate {
            Ok(estimate) => *estimate == 0.0,
            Err(error) => matches!(error, Error::LimitExceeded { .. }),
        };
        for epsilon in [f64::NAN, 0.0, -1.0, f64::INFINITY] {
            assert!(estimates(epsilon).iter().all(Result::is_err), "{epsilon}");
        }
        for epsilon in [0f64.next_up(), 1e-100, 1e-9, 1e9, f64::MAX] {
            let estimates = estimates(epsilon);
            assert!(
                estimates.iter().all(is_zero_or_too_costly),
                "{epsilon}: {estimates:?}"
            );
        }
        for probability in NOT_PROBABILITIES {
            assert!(sketched(0.5, probability).iter().all(Result::is_err));
        }
        for probability in EDGE_PROBABILITIES {
            let estimates = sketched(0.5, probability);
            assert!(
                estimates.iter().all(is_zero_or_too_costly),
                "{probability}: {estimates:?}"
            );
        }
    });
}

#[test]
fn edit_distance() {
    capped(|| {
        for (&engine, huge) in EditDistanceEngine::ALL
            .iter()
            .flat_map(|e| HUGE.map(|huge| (e, huge)))
        {
            let options = EditDistanceOptions::default().engine(engine).seed(u64::MAX);
            let options = options.memory_limit(huge).work_limit(u64::MAX);
            let mut pair = DynamicEditDistance::with_options(PATTERN, TEXT, huge, options).unwrap();
            assert!(pair.set_left(huge, 0).is_err() && pair.insert_right(huge, 0).is_err());
            assert!(pair.delete_left(huge).is_err());
            assert_eq!(pair.distance(), Some(8), "{engine}");
            assert_eq!(pair.edit_script().unwrap().unwrap().len(), 8);
            let mut empty = DynamicEditDistance::<u8>::with_engine(&[], &[], huge, engine).unwrap();
            assert_eq!(empty.distance(), Some(0));
            let long = vec![0u8; 1 << 17];
            assert!(DynamicEditDistance::with_engine(&long, &long, huge, engine).is_err());
        }
    });
}

#[test]
fn closest_string() {
    capped(|| {
        let words = [b"AAAA".to_vec(), b"BBBB".to_vec()];
        for &engine in ClosestStringEngine::ALL {
            let options = || {
                ClosestStringOptions::default()
                    .engine(engine)
                    .work_limit(u64::MAX)
            };
            assert_eq!(
                optimal_center_with_options(&words, options())
                    .unwrap()
                    .distance,
                2
            );
            assert!(optimal_center_with_options(&words, options().work_limit(0)).is_err());
            for huge in HUGE {
                let mut exact = ClosestString::with_options(&words, huge, options()).unwrap();
                assert!(exact.set(huge, 0, 0).is_err() && exact.set(0, huge, 0).is_err());
                exact.set(1, 3, u8::MAX).unwrap();
                assert!(exact.has_center().unwrap() && exact.word(huge).is_err());

                let randomized = |d, count| {
                    let colorings = Colorings::with_count(u64::MAX, count);
                    RandomizedClosestString::with_options(&words, d, colorings, options())
                };
                assert!(randomized(huge, 1).unwrap().probably_has_center().unwrap());
                assert!(randomized(1, huge).is_err() && randomized(1, 0).is_err());
            }
        }
        for probability in NOT_PROBABILITIES {
            assert!(RandomizedClosestString::new(&words, 2, 0, probability).is_err());
        }
        for probability in EDGE_PROBABILITIES {
            let mut randomized = RandomizedClosestString::new(&words, 2, 0, probability).unwrap();
            assert!(randomized.probably_has_center().unwrap());
        }
    });
}

#[test]
fn factors() {
    capped(|| {
        for k in HUGE.into_iter().chain([33, 64]) {
            assert!(disjoint_factors(&[0u8, 0], k).is_err());
            for &engine in DisjointFactorsEngine::ALL {
                let options = DisjointFactorsOptions::default()
                    .engine(engine)
                    .memory_limit(usize::MAX);
                assert!(DisjointFactors::with_options(&[0u8, 0], k, options).is_err());
            }
            let mut word = DisjointFactors::new(&[0u8, 0], 1).unwrap();
            assert!(word.set(k, 0).is_err() && word.set(0, u8::MAX).is_err() && word.is_solvable());
        }
    });
}

#[test]
fn automata() {
    capped(|| {
        let dfa = Dfa::new(b"a", &[[0]], 0, &[0]).unwrap();
        for huge in HUGE {
            for (next, start, accepting) in [(huge, 0, 0), (0, huge, 0), (0, 0, huge)] {
                assert!(Dfa::new(b"a", &[[next]], start, &[accepting]).is_err());
            }
            assert!(dfa.next_state(huge, b'a').is_err() && !dfa.is_accepting(huge));
            let options = LanguageOptions::default()
                .state_limit(huge)
                .monoid_limit(huge);
            let options = options.memory_limit(huge).work_limit(u64::MAX);
            let language = Language::from_dfa_with_options(&dfa, options).unwrap();
            for &engine in MembershipEngine::ALL {
                let mut word = DynamicMembership::with_engine(&language, b"aa", engine).unwrap();
                assert!(word.set(huge, b'a').is_err() && word.is_member());
            }
        }
    });
}

#[test]
fn deep_and_long_sentences() {
    capped(|| {
        let nested = |open: &str, close: &str| {
            format!("{}true{}", open.repeat(20_000), close.repeat(20_000))
        };
        // Each holds for the word `a`.
        let mut sentences = vec![
            nested("(", ")"),
            nested("not ", ""),
            nested("exists x. ", ""),
            nested("true -> ", ""),
            nested("true <-> ", ""),
            nested("true and ", ""),
            nested("(true or ", ")"),
            format!("exists {}x. a(x)", "x, ".repeat(20_000)),
            format!("{}last", "first <= ".repeat(20_000)),
        ];
        for huge in HUGE {
            sentences.push(format!("not a(first + {huge})"));
            sentences.push(format!("forall x, y. not x + {huge} < y - {huge}"));
        }
        for sentence in sentences {
            let options = LanguageOptions::default().work_limit(1 << 20);
            match Language::from_sentence_with_options(&sentence, b"ab", options) {
                Ok(language) => assert!(language.dfa().accepts(b"a").unwrap(), "{sentence:.40}"),
                Err(Error::LimitExceeded { .. } | Error::Syntax { .. }) => {}
                Err(error) => panic!("{sentence:.40}: {error}"),
            }
        }
    });
}

#[test]
fn deep_and_explosive_expressions() {
    capped(|| {
        let nested = format!("{}a{}", "(".repeat(20_000), ")".repeat(20_000));
        for expression in [
            &nested,
            "a{4294967295}",
            "((a{999}){999}){999}",
            "[ab]*a[ab]{60}",
        ] {
            let options = LanguageOptions::default().memory_limit(1 << 20);
            assert!(Language::from_regex_with_options(expression, options).is_err());
        }
    });
}
