//! The primitives and the PILLAR back ends.

use nearmatch_pillar::{
    LceIndex, LceIndexOptions, MonteCarloString, Pillar, Progression, StringPool,
    StringPoolOptions, exact_matches, mismatches, period, periodic_mismatches, verify,
};
use nearmatch_primitives::{
    BitPlanes, ByteClasses, Column, CorrelationPlan, CorrelationTerm, Correlator, KarpRabin,
    Kernels, PrefixSums, SubstringFingerprints, VebSet, convolve, correlate, synchronizing_set,
    tau_runs,
};

use super::{EDGE_PROBABILITIES, HUGE, NOT_PROBABILITIES, PATTERN, TEXT, capped};

#[test]
fn kernels() {
    capped(|| {
        let mut classes = ByteClasses::new();
        let class = classes.push(*b"G");
        for (kernels, huge) in Kernels::available().flat_map(|one| HUGE.map(|huge| (one, huge))) {
            assert_eq!(kernels.hamming_within(b"AB", b"AC", huge), Some(1));
            assert_eq!(kernels.hamming_until(b"AB", b"AC", huge), (1, 2));
            kernels.prefetch(&[0u32], huge);

            let mut planes = BitPlanes::new(kernels);
            planes.load(&classes, TEXT, huge, huge);
            let mut find = |offset, class, k| {
                let mut starts = Vec::new();
                planes
                    .find(&[Column { offset, class }], k, &mut starts)
                    .map(|_| starts)
            };
            assert_eq!(find(0, class, 0).unwrap(), [1, 8]);
            assert_eq!(find(0, class, huge).unwrap().len(), TEXT.len());
            assert_eq!(find(huge - 1, class, 0).unwrap(), []);
            assert!(find(huge, class, 0).is_err() && find(0, huge, 0).is_err());
        }
    });
}

#[test]
fn sets_sums_and_fingerprints() {
    capped(|| {
        assert!(VebSet::new(0).unwrap().insert(0).is_err());
        assert!(synchronizing_set(TEXT, 0, 0).is_err() && tau_runs(TEXT, 0).is_err());
        for huge in HUGE {
            let mut set = VebSet::new(huge).unwrap();
            assert!(set.insert(0).unwrap() && set.insert(huge - 1).unwrap());
            assert!(set.insert(huge).is_err() && !set.remove(huge) && !set.contains(huge));
            assert_eq!(
                (set.predecessor(usize::MAX), set.successor(huge)),
                (Some(huge - 1), None)
            );
            assert!(set.iter().eq([0, huge - 1]) && set.iter_from(huge).eq([]));

            assert_eq!(synchronizing_set(TEXT, huge, u64::MAX).unwrap(), []);
            assert_eq!(tau_runs(TEXT, huge).unwrap(), []);

            assert!(PrefixSums::new(huge).is_err());
            assert!(PrefixSums::with_memory_limit(huge, usize::MAX).is_err());
            let mut sums = PrefixSums::new(3).unwrap();
            assert!(sums.add(huge, i64::MIN).is_err() && sums.set(huge, i64::MAX).is_err());
            assert!(sums.get(huge).is_err() && sums.prefix_sum(huge).is_err());
            assert!(sums.range_sum(0..huge).is_err() && sums.range_sum(huge..1).is_err());

            let function = KarpRabin::new(u64::MAX);
            assert_ne!(function.power(huge), function.power(huge - 1));
            assert!((0.0..=1.0).contains(&KarpRabin::collision_probability(huge)));
            let substrings = SubstringFingerprints::new(&function, TEXT);
            assert!(substrings.fingerprint(0..huge).is_err());
            assert!(substrings.fingerprint(huge..1).is_err());
        }
    });
}

#[test]
fn convolution() {
    capped(|| {
        for value in [i64::MIN, i64::MAX] {
            assert!(convolve(&[value; 4], &[value; 4]).is_err());
            assert!(correlate(&[value; 4], &[value; 4]).is_err());
        }
        assert!(CorrelationPlan::new(1, 1, &[CorrelationTerm::new(u64::MAX, u64::MAX)]).is_err());
        let terms = [CorrelationTerm::new(1, 1)];
        for huge in HUGE {
            assert!(
                CorrelationPlan::new(huge, huge, &terms)
                    .and_then(Correlator::new)
                    .is_err()
            );
            for (m, n, alignments) in [(1, huge, huge), (999, huge, huge - 998), (huge, 1, 0)] {
                if let Ok(plan) = CorrelationPlan::new(m, n, &terms) {
                    assert_eq!(plan.alignments(), alignments);
                    assert!(plan.estimated_nanos().is_finite());
                    assert!(plan.steps() > 0 || alignments == 0);
                    let fits = plan.memory_bytes() < 1 << 28;
                    assert!(Correlator::new(plan).is_ok() || !fits);
                }
            }
        }
    });
}

/// Calls every operation on a fragment that spells `TEXT`.
fn check_fragment<F: Pillar<Symbol = u8>>(text: F) {
    assert!(text.prefix(0).ipm(text).is_err() && exact_matches(text.prefix(0), text).is_err());
    assert!(periodic_mismatches(text, text.prefix(0), 0).is_err());
    assert_eq!(text.skip(4).lcp(text.skip(11)), 4);
    for huge in HUGE {
        assert!(text.access(huge).is_err() && text.skip(1).access(huge).is_err());
        assert!(text.extract(0..huge).is_err() && text.extract(huge..1).is_err());
        assert_eq!(
            (text.prefix(huge).length(), text.skip(huge).length()),
            (TEXT.len(), 0)
        );
        assert_eq!(verify(text, text, 0, huge).unwrap(), Some(0));
        assert!(verify(text, text, huge, 0).is_err());
        let differences = |phase| Vec::from_iter(periodic_mismatches(text, text, phase).unwrap());
        assert_eq!(differences(huge), differences(huge % TEXT.len()));
    }
}

#[test]
fn pillar_back_ends() {
    capped(|| {
        check_fragment(TEXT);
        check_fragment(StringPool::new().make(TEXT).unwrap().fragment());
        let index = |tau| LceIndex::with_options(TEXT, LceIndexOptions::default().tau(tau));
        assert!(index(0).is_err());
        for huge in HUGE {
            check_fragment(index(huge).unwrap().fragment());
            let ends = Progression::new(0..huge, huge - 1);
            assert!(ends.iter().eq([0, huge - 1]) && ends.range() == (0..huge));
            assert_eq!(Progression::new(0..huge, 1).len(), huge);
            assert!(Progression::new(huge..1, huge).is_empty() && !ends.contains(huge));
        }
        for probability in NOT_PROBABILITIES {
            assert!(MonteCarloString::new(TEXT, 0, probability).is_err());
        }
        for probability in EDGE_PROBABILITIES {
            let mut string = MonteCarloString::new(TEXT, u64::MAX, probability).unwrap();
            assert!(string.substitute(usize::MAX, 0).is_err());
            check_fragment(string.fragment());
        }
    });
}

#[test]
fn dynamic_strings() {
    capped(|| {
        let pool =
            |limit| StringPool::with_options(StringPoolOptions::default().memory_limit(limit));
        assert!(pool(0).make(TEXT).is_err());
        let mut string = pool(usize::MAX).make(PATTERN).unwrap();
        for huge in HUGE {
            assert!(string.substitute(huge, 0).is_err() && string.insert(huge, 0).is_err());
            assert!(string.delete(huge).is_err() && string.split(huge).is_err());
            assert!(
                string.replace(0..huge, TEXT).is_err() && string.replace(huge..1, TEXT).is_err()
            );
            assert!(
                string
                    .pool()
                    .make(&[])
                    .unwrap()
                    .repeat(huge)
                    .unwrap()
                    .is_empty()
            );
        }
        assert!(string.repeat(usize::MAX / 3).is_err());
        // Doubling ends with an error, and the longest string still works.
        while let Ok(longer) = string.concat(&string) {
            string = longer;
        }
        let (mut edited, last) = (string.clone(), string.len() - 1);
        edited.substitute(last, b'N').unwrap();
        assert_eq!(period(string.fragment()), Some(PATTERN.len()));
        assert!(
            mismatches(string.fragment(), edited.fragment())
                .unwrap()
                .eq([last])
        );
    });
}
