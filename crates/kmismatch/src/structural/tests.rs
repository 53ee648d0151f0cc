use std::collections::BTreeMap;

use nearmatch_pillar::{
    CallCounter, DynamicString, LceIndex, LceIndexOptions, MonteCarloString, Pillar, StringPool,
};
use nearmatch_primitives::Kernels;
use nearmatch_tests::generate::{self, DNA};
use nearmatch_tests::{oracle, rng, seeded, tally};
use proptest::prelude::*;
use rand::RngExt;

use super::*;
use crate::{Error, Match};

fn pairs(matches: impl IntoIterator<Item = Match>) -> Vec<(usize, usize)> {
    Vec::from_iter(
        matches
            .into_iter()
            .map(|found| (found.start, found.distance)),
    )
}

/// Expands progressions, after checking that none is empty and that they share their step.
fn expand(found: impl IntoIterator<Item = MatchProgression>) -> Vec<(usize, usize)> {
    let found = Vec::from_iter(found);
    let steps = found
        .iter()
        .map(|found| found.starts.step())
        .filter(|&step| step > 0);
    assert_eq!(steps.clone().min(), steps.max());
    assert!(found.iter().all(|found| !found.starts.is_empty()));
    pairs(found.into_iter().flat_map(MatchProgression::matches))
}

/// Every start compared in full. For long patterns this stands in for the slower oracle.
fn scan(pattern: &[u8], text: &[u8], k: usize) -> Vec<(usize, usize)> {
    let distance = |window| Kernels::detect().hamming_within(pattern, window, k);
    let windows = text.windows(pattern.len()).enumerate();
    Vec::from_iter(windows.filter_map(|(start, window)| Some((start, distance(window)?))))
}

/// Checks what [`PatternStructure`] promises, and returns the name of the case.
fn check_structure(pattern: &[u8], k: usize) -> &'static str {
    let m = pattern.len();
    let check = |part: &Repetition<u8>| {
        let (own, unit) = (&pattern[part.range()], &pattern[part.unit()]);
        assert!(128 * k * unit.len() <= m && pattern[part.unit().end..].starts_with(unit));
        let expected = oracle::mismatches(own, &generate::periodic(unit, m));
        assert_eq!(
            part.mismatches(),
            Vec::from_iter(expected.iter().map(|&i| (i, own[i])))
        );
        expected.len()
    };
    match PatternAnalysis::new(pattern, k).unwrap().structure() {
        PatternStructure::Exact => "exact",
        PatternStructure::Short => "short",
        PatternStructure::Breaks(breaks) => {
            assert!(breaks.len() == 2 * k && breaks.is_sorted_by(|a, b| a.end <= b.start));
            for piece in breaks.iter().map(|range| &pattern[range.clone()]) {
                assert_eq!(piece.len(), m / (8 * k));
                assert!((1..=m / (128 * k)).all(|period| !piece.starts_with(&piece[period..])));
            }
            "breaks"
        }
        PatternStructure::Regions(regions) => {
            assert!(regions.is_sorted_by(|a, b| a.range().end <= b.range().start));
            assert!(
                8 * regions
                    .iter()
                    .map(|region| region.range().len())
                    .sum::<usize>()
                    >= 3 * m
            );
            for region in regions {
                assert_eq!(check(region), (8 * k * region.range().len()).div_ceil(m));
            }
            "regions"
        }
        PatternStructure::Periodic(whole) => {
            assert!(whole.range() == (0..m) && check(whole) < 8 * k);
            "periodic"
        }
    }
}

/// A nearly periodic pattern, and a text of stretches of its period and noisy copies of it.
fn instance(seed: u64, m: usize, k: usize) -> (Vec<u8>, Vec<u8>) {
    let mut rng = rng(seed);
    let longest = (m / (128 * k.max(1))).max(1);
    let stretch = if rng.random_ratio(1, 6) { 20 } else { 1 };
    let period = rng.random_range(1..=longest * stretch);
    let unit = generate::random(&mut rng, b"AC", period);
    let noise = [k / 2, k, 3 * k, 8 * k, 12 * k][rng.random_range(0..5)];
    let mut pattern = generate::periodic(&unit, m);
    let noisy = if rng.random_ratio(1, 4) { m / 6 } else { m };
    generate::mutate(&mut rng, DNA, &mut pattern[..noisy], noise);

    let mut text = Vec::new();
    for _ in 0..rng.random_range(0..4) {
        let (len, noise) = (
            rng.random_range(0..2 * m),
            [0, 1, k, 9 * k][rng.random_range(0..4)],
        );
        text.extend(generate::nearly_periodic(&mut rng, DNA, &unit, len, noise));
        if rng.random_ratio(2, 3) {
            let in_phase = text.len() - len % period * rng.random_range(0..2);
            text.resize(in_phase + m, 0);
            let distance = rng.random_range(k.saturating_sub(1)..=k + 1);
            generate::plant(&mut rng, DNA, &pattern, &mut text, in_phase, distance);
        }
    }
    (pattern, text)
}

#[test]
fn every_case_agrees_with_a_scan() {
    let ((), tally) = tally::during(|| {
        for seed in 0..900 {
            let k = seed as usize % 5;
            let m = rng(!seed).random_range(1..[40, 1500, 3000][seed as usize % 3]);
            let (pattern, text) = instance(seed, m, k);
            let (case, expected) = (check_structure(&pattern, k), scan(&pattern, &text, k));
            let found = structural_search(&pattern[..], &text, k).unwrap();
            assert_eq!(expand(found), expected, "seed {seed}, {case}");
            let mut found = Vec::new();
            StructuralSearch::new(&pattern, k).search(&text, &mut found);
            assert_eq!(pairs(found), expected, "seed {seed}, {case}");
            tally::add(case, usize::from(!expected.is_empty()));
        }
    });
    for case in ["exact", "short", "breaks", "regions", "periodic"] {
        assert!(
            tally[case] >= 20,
            "few matches in the case `{case}`: {tally:?}"
        );
    }
    tally.assert_reached(&["region grown leftwards", "core too noisy", "start elected"]);
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn every_back_end_agrees_with_the_oracle(seed: u64, m in 1usize..900, k in 0usize..3) {
        let (pattern, text) = instance(seed, m, k);
        let expected = oracle::matches(&pattern, &text, k);

        let pool = StringPool::new();
        let (p, t) = (pool.make(&pattern)?, pool.make(&text)?);
        prop_assert_eq!(&expand(structural_search(p.fragment(), t.fragment(), k)?), &expected);

        let options = LceIndexOptions::default().tau(3);
        let index = LceIndex::with_options([&pattern[..], &text].concat(), options)?;
        let (p, t) = (index.fragment().prefix(m), index.fragment().skip(m));
        prop_assert_eq!(&expand(structural_search(p, t, k)?), &expected);

        let (p, t) = (MonteCarloString::new(pattern, seed, 1e-9)?, MonteCarloString::new(text, seed, 1e-9)?);
        prop_assert_eq!(&expand(structural_search(p.fragment(), t.fragment(), k)?), &expected);
    }

    #[test]
    fn a_paused_search_keeps_to_its_allowance_and_finds_the_same(
        seed: u64, m in 2000usize..9000, k in 1usize..9, work in 0usize..100,
    ) {
        let (pattern, text) = instance(seed, m, k);
        let counter = CallCounter::new();
        let (p, t) = (counter.wrap(&pattern[..]), counter.wrap(&text[..]));
        let mut search = ResumableSearch::new(PatternAnalysis::new(p, k)?, text.len());
        prop_assert!(counter.calls().queries() as usize <= 64 * k);
        let (mut found, mut is_over) = (Vec::new(), false);
        while !is_over {
            let before = counter.calls().queries();
            is_over = search.advance(p, t, work, &mut found)?;
            prop_assert!((counter.calls().queries() - before) as usize <= work + 128 * k);
        }
        prop_assert!(search.advance(p, t, work, &mut found)?);
        prop_assert_eq!(expand(found), scan(&pattern, &text, k));
    }
}

#[test]
fn long_comparisons_on_slices_hand_over_to_the_index() {
    // The period is too long for an approximate one, so every 130th start is elected and matches.
    let (m, k) = (100_000, 8);
    let unit = generate::random(&mut rng(1), DNA, 130);
    let (pattern, text) = (
        generate::periodic(&unit, m),
        generate::periodic(&unit, 4 * m),
    );
    assert_eq!(check_structure(&pattern, k), "breaks");
    let mut found = Vec::new();
    let engine = StructuralSearch::new(&pattern, k);
    let ((), tally) = tally::during(|| engine.search(&text[..], &mut found));
    assert_eq!(
        pairs(found),
        Vec::from_iter((0..=3 * m).step_by(130).map(|start| (start, 0)))
    );
    assert!(tally["letters in long direct calls"] <= 257 * 5 * m);
    assert_eq!(tally["index built"], 1);
}

#[test]
fn extreme_arguments_are_answered_or_refused() {
    let (empty, text): (&[u8], &[u8]) = (b"", b"CCAGC");
    assert_eq!(
        structural_search(empty, text, 0).err(),
        Some(Error::EmptyPattern)
    );
    assert_eq!(
        structural_search(text, empty, usize::MAX).unwrap().count(),
        0
    );
    let found = structural_search(&b"AG"[..], text, usize::MAX).unwrap();
    assert_eq!(expand(found), [(0, 2), (1, 2), (2, 0), (3, 2)]);

    let mut search = ResumableSearch::new(PatternAnalysis::new(text, 1).unwrap(), usize::MAX);
    assert!(search.advance(text, text, 1, &mut Vec::new()).is_err());
    let mut search = ResumableSearch::new(search.analysis().clone(), text.len());
    assert!(
        search
            .advance(&text[1..], text, 1, &mut Vec::new())
            .is_err()
    );
    assert_eq!(
        search.advance(text, text, usize::MAX, &mut Vec::new()),
        Ok(true)
    );

    let longest = StringPool::<u8>::new()
        .make(b"A")
        .unwrap()
        .repeat(isize::MAX as usize)
        .unwrap();
    let all = longest.fragment();
    let refusal = PatternAnalysis::new(all, all.length() / 8);
    assert!(matches!(refusal, Err(Error::LimitExceeded { .. })));
    for k in [0, 3] {
        assert_eq!(
            expand(structural_search(all.skip(1), all, k).unwrap()),
            [(0, 0), (1, 0)]
        );
    }
}

/// A repeated unit with a few letters changed, which is too long to write out.
#[cfg(target_pointer_width = "64")]
mod huge {
    use super::*;

    const M: usize = 1 << 36;
    const N: usize = 1 << 37;
    const K: usize = 8;

    /// The positions changed, each to a letter that the unit lacks.
    type Noise = BTreeMap<usize, u8>;

    fn build(unit: &DynamicString<u8>, len: usize, noise: &Noise) -> DynamicString<u8> {
        let mut string = unit.clone();
        while string.len() < len {
            string = string.concat(&string).unwrap();
        }
        string = string.split(len).unwrap().0;
        noise
            .iter()
            .for_each(|(&at, &letter)| string.substitute(at, letter).unwrap());
        string
    }

    /// The distance of an alignment in phase with the unit, from the two noise lists.
    fn distance(pattern: &Noise, text: &Noise, start: usize) -> usize {
        let own = pattern
            .iter()
            .filter(|&(at, letter)| text.get(&(start + at)) != Some(letter));
        let other = text
            .range(start..start + M)
            .filter(|(at, _)| !pattern.contains_key(&(*at - start)));
        own.count() + other.count()
    }

    /// Searches a text that holds the pattern's noise once and five more changes, and checks the whole
    /// answer. Returns the analysis and the number of matches.
    fn search(unit: &DynamicString<u8>, noise: usize) -> (PatternAnalysis<u8>, usize) {
        let (mut rng, period) = (rng(noise as u64), unit.len());
        let in_pattern = Noise::from_iter((0..noise).map(|_| (rng.random_range(0..M), b'x')));
        let planted = (M / 3).next_multiple_of(period);
        let mut in_text = Noise::from_iter(in_pattern.keys().map(|at| (planted + at, b'x')));
        in_text.extend((0..5).map(|_| (rng.random_range(0..N), b'y')));
        let (pattern, text) = (build(unit, M, &in_pattern), build(unit, N, &in_text));

        let counter = CallCounter::new();
        let (p, t) = (
            counter.wrap(pattern.fragment()),
            counter.wrap(text.fragment()),
        );
        let found = Vec::from_iter(structural_search(p, t, K).unwrap());
        let (calls, bound) = (counter.calls(), (K * K * N / M) as u64);
        assert!(
            calls.queries() <= 64 * bound && calls.total() <= 256 * bound,
            "{calls:?}"
        );
        assert!(found.len() as u64 <= 10 * bound);
        assert!(found.iter().any(|found| found.starts.contains(planted)));

        // Out of phase no start is close. In phase, the distance changes only next to these starts.
        let shifts = || in_pattern.keys().copied().chain([0, M]);
        let events = in_text
            .keys()
            .flat_map(|&at| shifts().filter_map(move |shift| at.checked_sub(shift)));
        let cuts = events.flat_map(|start| [start, start + 1]).chain([0]);
        let mut cuts = Vec::from_iter(cuts.map(|cut| cut.next_multiple_of(period)));
        let end = (N - M + 1).next_multiple_of(period);
        cuts.retain(|&cut| cut < end);
        cuts.push(end);
        cuts.sort_unstable();
        cuts.dedup();
        let mut expected = 0;
        for stretch in cuts.windows(2) {
            let distance = Some(distance(&in_pattern, &in_text, stretch[0])).filter(|&d| d <= K);
            for start in [stretch[0], stretch[1] - period] {
                let holder = found.iter().find(|found| found.starts.contains(start));
                assert_eq!(holder.map(|found| found.distance), distance);
            }
            expected += distance.map_or(0, |_| (stretch[1] - stretch[0]) / period);
        }
        assert_eq!(
            found.iter().map(|found| found.starts.len()).sum::<usize>(),
            expected
        );
        (
            PatternAnalysis::new(pattern.fragment(), K).unwrap(),
            expected,
        )
    }

    #[test]
    fn a_pattern_of_2_to_the_36_letters_is_found_in_all_three_cases() {
        let pool = StringPool::new();
        let short_unit = pool.make(b"CAG").unwrap();
        let (analysis, matches) = search(&short_unit, 2);
        assert!(matches!(
            analysis.structure(),
            PatternStructure::Periodic(_)
        ));
        assert!(matches > 1 << 30);

        let (analysis, matches) = search(&short_unit, 9 * K);
        assert!(matches!(analysis.structure(), PatternStructure::Regions(_)));
        assert_eq!(matches, 1);

        // A Fibonacci word is primitive, and this one is just too long to be an approximate period.
        let (mut long_unit, mut previous) = (pool.make(b"AC").unwrap(), pool.make(b"A").unwrap());
        while long_unit.len() <= M / (128 * K) {
            (long_unit, previous) = (long_unit.concat(&previous).unwrap(), long_unit);
        }
        let (analysis, matches) = search(&long_unit, 2);
        assert!(matches!(analysis.structure(), PatternStructure::Breaks(_)));
        assert!(matches > 100);
    }
}
