use nearmatch_tests::{generate, rng, tally};
use rand::RngExt;
use rand::seq::SliceRandom;

use super::range_minimum::RangeMinimum;
use super::*;

#[test]
fn range_minima_and_successors_agree_with_a_scan() {
    let mut rng = rng(1);
    for len in [1, 31, 64, 128, 700] {
        let mut values = Vec::from_iter(0..len as u32);
        values.shuffle(&mut rng);
        let (minima, matrix) = (
            RangeMinimum::new(values.clone()),
            WaveletMatrix::new(&values),
        );
        for _ in 0..1000 {
            let start = rng.random_range(0..len);
            let (end, lowest) = (rng.random_range(start + 1..=len), rng.random_range(0..=len));
            let range = values[start..end].iter().map(|&value| value as usize);
            assert_eq!(
                Some(minima.minimum(start..end) as usize),
                range.clone().min()
            );
            let expected = range.filter(|&value| value >= lowest).min();
            assert_eq!(matrix.successor(start..end, lowest), expected);
        }
    }
}

#[test]
fn the_index_is_small_and_long_extensions_read_few_letters() {
    let (mut rng, half) = (rng(2), 300_000);
    for unit_len in [1, 3, 200, half] {
        let unit = generate::random(&mut rng, generate::DNA, unit_len);
        let mut text = generate::periodic(&unit, 2 * half);
        text[2 * half - 9] = b'N';
        let index = LceIndex::new(text).unwrap();
        // A period just above τ/3 is the densest case: each copy holds two samples.
        let share = if unit_len == 200 { 2 } else { 4 };
        assert!(index.memory_bytes() - 2 * half < 2 * half / share);

        let all = index.fragment();
        let (lengths, tally) = tally::during(|| {
            let found = all
                .prefix(half / 2)
                .ipm(all.skip(half).prefix(half))
                .unwrap();
            (all.lcp(all.skip(half)), found.first())
        });
        assert_eq!(lengths, (half - 9, Some(0)));
        assert!((1..200 * 6 * 512).contains(&tally["letters compared"]));
        let (common, tally) =
            tally::during(|| all.prefix(half - 9).lcp_reverse(all.prefix(2 * half - 9)));
        assert_eq!(common, half - 9);
        assert!(tally["letters compared"] <= 6 * 512);
    }
}

#[test]
fn extreme_sampling_distances() {
    let with_tau =
        |tau| LceIndex::<u8>::with_options(b"abababab", LceIndexOptions::default().tau(tau));
    assert!(with_tau(0).is_err());
    let index = with_tau(usize::MAX).unwrap();
    assert_eq!(index.fragment().lcp(index.fragment().skip(2)), 6);
    assert_eq!(
        index
            .fragment()
            .prefix(4)
            .ipm(index.fragment())
            .unwrap()
            .len(),
        3
    );
}
