use nearmatch_tests::{seeded, tally};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::Index;

use super::*;

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn agrees_with_wrapping_sums_of_an_array(
        mut values in vec(any::<i64>(), 1..70),
        steps in vec(any::<(bool, [Index; 3], i64)>(), 0..40),
    ) {
        let mut sums: PrefixSums = values.iter().copied().collect();
        for (replace, [index, start, end], value) in steps {
            let index = index.index(values.len());
            if replace {
                sums.set(index, value)?;
                values[index] = value;
            } else {
                sums.add(index, value)?;
                values[index] = values[index].wrapping_add(value);
            }
            let end = end.index(values.len() + 1);
            let start = start.index(end + 1);
            let exact: i128 = values[start..end].iter().map(|&value| i128::from(value)).sum();
            prop_assert_eq!(sums.range_sum(start..end)?, exact as i64);
        }
        prop_assert_eq!(sums, values.into_iter().collect());
    }
}

#[test]
fn an_operation_touches_a_logarithmic_number_of_cells() {
    let mut sums = PrefixSums::new(1 << 16).unwrap();
    let (sum, work) = tally::during(|| {
        sums.add(0, 3).unwrap();
        sums.prefix_sum((1 << 16) - 1)
    });
    assert_eq!((sum, work["prefix sum cell"]), (Ok(3), 17 + 16));
}

#[test]
fn bad_arguments_are_refused() {
    assert!(matches!(
        PrefixSums::new(usize::MAX),
        Err(Error::LimitExceeded { .. })
    ));
    assert!(PrefixSums::with_memory_limit(usize::MAX / 8, usize::MAX).is_err());
    assert!(PrefixSums::with_memory_limit(3, 23).is_err());
    let mut sums = PrefixSums::with_memory_limit(3, 24).unwrap();
    assert!(sums.add(3, 1).is_err() && sums.set(usize::MAX, 1).is_err());
    assert!(sums.prefix_sum(4).is_err());
    assert!(sums.range_sum(Range { start: 2, end: 1 }).is_err());
    assert_eq!(sums.prefix_sum(3), Ok(0));
    assert_eq!(PrefixSums::default().prefix_sum(0), Ok(0));
}
