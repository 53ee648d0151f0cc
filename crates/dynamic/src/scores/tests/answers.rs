//! Every engine against the oracles.

use nearmatch_tests::generate::{DNA, nearly_periodic, periodic, random};
use nearmatch_tests::scores::Operation::{Query, SetPattern, SetText};
use nearmatch_tests::scores::operations;
use nearmatch_tests::{rng, seeded};
use proptest::prelude::*;
use rand::RngExt;

use super::*;

/// Short patterns on texts of up to three blocks, with the wildcard as the last letter.
fn check_small<S: Symbol + Into<u128>>(
    seed: u64,
    m: usize,
    extra: usize,
    letters: u32,
    interval: Option<usize>,
) {
    let rng = &mut rng(seed);
    let mut alphabet: Vec<S> = (0..letters).map(|_| S::truncate(rng.random())).collect();
    alphabet.push(S::MAX);
    let text = nearly_periodic(
        rng,
        &alphabet,
        &alphabet[..1],
        m + extra,
        (m + extra) >> (seed % 6),
    );
    let pattern = nearly_periodic(rng, &alphabet, &alphabet[..1], m, m >> (seed % 7));
    let mut stream = operations(rng, &alphabet, (m, m + extra), (2, 2), 60);
    stream.extend((0..=extra).map(Query));
    for &engine in ScoreEngine::ALL {
        let options = interval.map_or(forced(engine), |u| forced(engine).rebuild_interval(u));
        replay_all((&pattern, &text), options, &stream);
    }
}

proptest! {
    #![proptest_config(seeded(36))]

    #[test]
    fn every_engine_agrees_with_the_oracles(
        seed: u64,
        m in 1..70_usize,
        extra in prop_oneof![0..4_usize, 0..700_usize],
        letters in prop_oneof![1..4_u32, 1..60_u32],
        interval in prop::option::of(8..40_usize),
    ) {
        match seed % 3 {
            0 => check_small::<u8>(seed / 3, m, extra, letters, interval),
            1 => check_small::<u16>(seed / 3, m, extra, letters, interval),
            _ => check_small::<u32>(seed / 3, m, extra, letters, interval),
        }
    }

    #[test]
    fn parity_agrees_with_the_oracle(seed: u64, m in 1..200_usize, extra in 0..300_usize) {
        let rng = &mut rng(seed);
        let (mut pattern, mut text) = (random(rng, &[0_u8, 1], m), random(rng, &[0, 1], m + extra));
        let mut parity = DynamicHammingParity::new(&pattern, &text).unwrap();
        for operation in operations(rng, &[0, 1], (m, m + extra), (1, 2), 200) {
            match operation {
                SetPattern(j, bit) => parity.set_pattern(j, bit).map(|()| pattern[j] = bit).unwrap(),
                SetText(i, bit) => parity.set_text(i, bit).map(|()| text[i] = bit).unwrap(),
                Query(start) => {
                    let distance = oracle::hamming(&pattern, &text[start..]);
                    prop_assert_eq!(parity.is_odd(start), Ok(distance % 2 == 1));
                }
            }
        }
    }
}

#[test]
fn frequent_and_rare_letters_mix_while_the_alphabet_drifts() {
    let (rng, m, n) = (&mut rng(1), 600, 1900);
    let spread = |letter: u32| letter.wrapping_mul(0x9e37_79b9);
    let letters = (0..200).map(|i| spread(if i % 4 == 0 { i } else { i % 4 }));
    let alphabet: Vec<u32> = letters.collect();
    // The pattern begins with one frequent letter, so the worst-case engine plans for one.
    let (pattern, text) = (vec![spread(1); m], random(rng, &alphabet, n));
    let stream = operations(rng, &alphabet, (m, n), (8, 2), 400);
    for engine in WITH_TABLES {
        let options = forced(engine).rebuild_interval(200);
        let strings = (&pattern[..], &text[..]);
        let (_, hamming) =
            tally::during(|| replay::<_, DynamicHamming<_>>(strings, options, &stream));
        hamming.assert_reached(&["first batch", "equal pair", "correction"]);
        let (_, general) =
            tally::during(|| replay::<_, DynamicScore<_, Skewed>>(strings, options, &stream));
        general.assert_reached(&["first batch", "rare pair", "correction"]);
        for tally in [hamming, general] {
            tally.assert_reached(match engine {
                ScoreEngine::WorstCase => &["later batch", "score epoch"],
                _ => &["table dropped", "rebuild for want of a table"],
            });
        }
    }
}

#[test]
fn all_maximal_symbols_are_exact() {
    fn check<S: Symbol + Into<u128>>(m: usize, engine: ScoreEngine) {
        let (pattern, text) = (vec![S::MAX; m], vec![S::MAX; 2 * m]);
        let products = DynamicInnerProduct::with_engine(&pattern, &text, engine).unwrap();
        let expected = inner_product(&pattern, &text);
        assert!((0..=m).all(|start| products.product(start) == Ok(expected)));
        assert_eq!(
            products.product_mod(m, u64::MAX),
            Ok((expected % u128::from(u64::MAX)) as u64)
        );
    }
    check::<u32>(1 << 19, ScoreEngine::Amortized);
    check::<u32>(1 << 14, ScoreEngine::WorstCase);
    check::<u8>(1 << 17, ScoreEngine::Amortized);

    let (pattern, text) = (vec![u32::MAX; 1 << 17], vec![u32::MAX; 1 << 17]);
    let direct = DynamicInnerProduct::with_engine(&pattern, &text, ScoreEngine::Direct).unwrap();
    assert_eq!(direct.product(0), Ok(inner_product(&pattern, &text)));

    // A lone difference of 1 must show beside the largest squares.
    let m = 1 << 16;
    let (pattern, mut text) = (vec![u32::MAX; m], vec![u32::MAX; 2 * m]);
    text[m / 2] -= 1;
    let matcher =
        DynamicWildcardMatch::with_engine(&pattern, &text, 0, ScoreEngine::Amortized).unwrap();
    let hamming = DynamicHamming::with_engine(&pattern, &text, ScoreEngine::Amortized).unwrap();
    assert!((0..=m).all(|start| matcher.is_match(start) == Ok(start > m / 2)));
    assert!((0..=m).all(|start| hamming.distance(start) == Ok(usize::from(start <= m / 2))));
}

#[test]
fn one_position_and_both_sides_of_a_pair_can_be_written_again_and_again() {
    let (rng, alphabet) = (&mut rng(2), [0, 1, u32::MAX - 1, u32::MAX]);
    let (pattern, text) = (
        periodic(&[1, u32::MAX - 1], 40),
        periodic(&[1, u32::MAX - 1], 400),
    );
    // Position 270 is in the overlap of two blocks. Alignments 250 and 260 pair it with 20 and 10.
    let mut stream = Vec::new();
    for symbol in random(rng, &alphabet, 600) {
        let write = [
            SetText(270, symbol),
            SetPattern(20, symbol),
            SetPattern(10, symbol),
        ];
        stream.extend([
            write[rng.random_range(0..3)],
            Query(250),
            Query(260),
            Query(0),
        ]);
    }
    for engine in WITH_TABLES {
        for options in [forced(engine), forced(engine).rebuild_interval(25)] {
            let matches = replay_all((&pattern, &text), options, &stream);
            assert!(matches.contains(&true) && matches.contains(&false));
        }
    }
}

#[test]
fn auto_drops_and_regains_its_tables_as_the_workload_turns() {
    let (rng, m) = (&mut rng(3), 2000);
    let alphabet: Vec<u32> = DNA.iter().map(|&base| base.into()).collect();
    let (pattern, text) = (random(rng, &alphabet, m), random(rng, &alphabet, 2 * m));
    let mut stream = Vec::new();
    for (mix, rounds) in [((1, 50), 300), ((100, 1), 20), ((1, 50), 150)] {
        stream.extend(operations(rng, &alphabet, (m, 2 * m), mix, rounds));
    }
    let options = ScoreOptions::default();
    let (_, tally) =
        tally::during(|| replay::<_, DynamicHamming<_>>((&pattern, &text), options, &stream));
    tally.assert_reached(&["table dropped", "correction", "narrow patch"]);
    assert!(tally["rebuild for want of a table"] >= 2, "{tally:?}");
}

#[test]
fn patches_cross_tiles_and_blocks_with_narrow_and_wide_gains() {
    let (rng, m, n) = (&mut rng(6), 4500, 10_000);
    let alphabet = [0, 3, u32::MAX - 1, u32::MAX];
    let (pattern, text) = (random(rng, &alphabet, m), random(rng, &alphabet, n));
    let mut stream = operations(rng, &alphabet, (m, n), (0, 1), 20_000);
    stream.extend(operations(rng, &alphabet, (m, n), (3, 4000), 8));
    let strings = (&pattern[..], &text[..]);
    let ((), tally) = tally::during(|| {
        let mut products =
            DynamicInnerProduct::build(strings.0, strings.1, ScoreOptions::default());
        let mut skewed =
            DynamicScore::<_, Skewed>::build(strings.0, strings.1, ScoreOptions::default());
        for &operation in &stream {
            let _ = (products.apply(operation), skewed.apply(operation));
        }
        let (pattern, text) = (products.pattern(), products.text());
        for (start, window) in text.windows(m).enumerate().step_by(5) {
            assert_eq!(products.product(start), Ok(inner_product(pattern, window)));
            assert_eq!(
                skewed.score(start),
                Ok(DynamicScore::<u32, Skewed>::oracle(pattern, window))
            );
        }
    });
    tally.assert_reached(&["narrow patch", "wide patch"]);
}

#[test]
fn auto_matches_with_wildcards_by_table_and_audits_it() {
    let (rng, m) = (&mut rng(4), 4000);
    let (pattern, mut text) = (vec![1_u32; m], vec![1; 2 * m]);
    text[2 * m - 500] = 2;
    let stream = operations(rng, &[1, u32::MAX], (m, 2 * m), (1, 300), 50);
    let options = ScoreOptions::default();
    let (matches, tally) =
        tally::during(|| replay::<_, DynamicWildcardMatch<_>>((&pattern, &text), options, &stream));
    assert!(matches.contains(&true) && matches.contains(&false));
    tally.assert_reached(&["correction", "wildcard scan"]);
}

#[test]
fn threads_share_a_structure_that_rebuilds_under_them() {
    let rng = &mut rng(5);
    let (pattern, mut text) = (random(rng, DNA, 300), random(rng, DNA, 1500));
    let mut hamming = DynamicHamming::with_engine(&pattern, &text, ScoreEngine::Amortized).unwrap();
    for position in (0..1500).step_by(7) {
        text[position] = b'N';
        hamming.set_text(position, b'N').unwrap();
    }
    let (copy, expected) = (hamming.clone(), oracle::distances(&pattern, &text));
    std::thread::scope(|scope| {
        for shared in [&hamming, &hamming, &hamming, &copy] {
            let all = move || (0..shared.alignments()).map(|start| shared.distance(start).unwrap());
            let expected = &expected;
            scope.spawn(move || assert!((0..5).all(|_| all().eq(expected.iter().copied()))));
        }
    });
    hamming.set_pattern(0, b'N').unwrap();
    assert_eq!(hamming.distance(0), Ok(expected[0] - 1));
    assert_eq!(copy.distance(0), Ok(expected[0]));
}

#[test]
fn packed_copies_follow_the_strings_as_letters_are_added() {
    let (m, rng) = (700, &mut rng(9));
    let letters: Vec<u16> = (0..20).map(|letter| u16::MAX - 3000 * letter).collect();
    for engine in WITH_TABLES {
        // The letters of the strings, those of the updates, and a way of reading that they lead to.
        let fifth_letter = match engine {
            ScoreEngine::Amortized => "four-bit read",
            _ => "read ahead",
        };
        for (first, later, read) in [
            (1, 4, "two-bit read"),
            (4, 5, fifth_letter),
            (5, 16, "four-bit read"),
            (16, 16, "packed read ahead"),
            (16, 20, "read ahead"),
            (17, 20, "read ahead"),
        ] {
            let [pattern, text] = [m, 3 * m].map(|len| random(rng, &letters[..first], len));
            let stream = operations(rng, &letters[..later], (m, 3 * m), (60, 1), 40);
            let options = forced(engine).rebuild_interval(1200);
            let (_, tally) = tally::during(|| replay_all((&pattern, &text), options, &stream));
            assert!(tally[read] > 40, "{engine}, {first} and {later} letters");
        }
    }
}
