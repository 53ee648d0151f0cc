//! The building blocks.

use std::collections::BTreeSet;

use nearmatch_fuzz::{Recipe, widen};
use nearmatch_primitives::{
    BitPlanes, ByteClasses, Column, Kernels, Symbol, VebSet, convolve, correlate, periods, runs,
    synchronizing_set, tau_runs,
};
use nearmatch_tests::{oracle, periods as plain};

pub fn kernels(recipe: &mut Recipe) {
    fn compare<S: Symbol>(left: &[S], right: &[S], k: usize) {
        let differences = oracle::mismatches(left, right);
        let (distance, len) = (differences.len(), left.len().min(right.len()));
        let from_end = left.iter().rev().zip(right.iter().rev());
        let suffix = from_end.take_while(|(a, b)| a == b).count();
        for kernels in Kernels::available() {
            assert_eq!(kernels.hamming(left, right), distance);
            assert_eq!(
                kernels.hamming_within(left, right, k),
                (distance <= k).then_some(distance)
            );
            let (seen, compared) = kernels.hamming_until(left, right, k);
            assert_eq!(seen, differences.partition_point(|&at| at < compared));
            assert!(seen > k || compared == len);
            assert_eq!(Vec::from_iter(kernels.mismatches(left, right)), differences);
            assert_eq!(
                kernels.common_prefix(left, right),
                *differences.first().unwrap_or(&len)
            );
            assert_eq!(kernels.common_suffix(left, right), suffix);
        }
    }
    let (alphabet, len, k) = (recipe.alphabet(), recipe.size(14), recipe.size(9));
    let left = recipe.string(&alphabet, len);
    let right = recipe.variant(&alphabet, &left);
    let (left, right) = (
        &left[recipe.size(6).min(len)..],
        &right[recipe.size(6).min(len)..],
    );
    // Each string has a block of its own size, so that a sanitizer sees a read past either end.
    let halves = |string: &[u8]| Vec::from_iter(string.iter().map(|&x| u16::from(x) << 8));
    match recipe.below(3) {
        0 => compare(&Vec::from(left), &Vec::from(right), k),
        1 => compare(&halves(left), &halves(right), k),
        _ => compare(&widen(left), &widen(right), k),
    }
}

pub fn bit_planes(recipe: &mut Recipe) {
    let (alphabet, mut classes, mut members) = (recipe.alphabet(), ByteClasses::new(), Vec::new());
    for _ in 0..=recipe.size(5) {
        members.push(&alphabet[recipe.range(alphabet.len())]);
        classes.push(members[members.len() - 1].iter().copied());
    }
    let mut planes = BitPlanes::new(Kernels::detect());
    for _ in 0..=recipe.below(3) {
        let (len, starts, span) = (recipe.size(13), recipe.size(13), 1 + recipe.size(9));
        let text = recipe.string(&alphabet, len);
        let (count, stride) = (recipe.size(8), recipe.size(4));
        let columns = Vec::from_iter((0..count).map(|j| Column {
            offset: j * stride % span,
            class: recipe.below(members.len()),
        }));
        let k = recipe.below(count + 1);
        let is_match = |&start: &usize| {
            let misses = columns.iter().map(|column| {
                let letter = text.get(start + column.offset)?;
                Some(usize::from(!members[column.class].contains(letter)))
            });
            misses
                .sum::<Option<usize>>()
                .is_some_and(|misses| misses <= k)
        };
        let mut found = Vec::new();
        planes.load(&classes, &text, starts, span);
        planes.find(&columns, k, &mut found).unwrap();
        assert_eq!(found, Vec::from_iter((0..starts.min(len)).filter(is_match)));
    }
}

pub fn veb_set(recipe: &mut Recipe) {
    let universe = (usize::MAX >> recipe.below(64)).saturating_sub(recipe.size(8));
    let (mut set, mut model, mut key) = (VebSet::new(universe).unwrap(), BTreeSet::new(), 0);
    while recipe.has_more() {
        let jump = usize::from(recipe.byte()) << recipe.below(64);
        key = (key ^ jump) % universe.saturating_add(2);
        let (inserts, stride) = (recipe.flag(), recipe.size(14));
        for key in (0..=recipe.size(7)).map(|i| key.saturating_add(i * stride)) {
            if inserts {
                assert_eq!(
                    set.insert(key).ok(),
                    (key < universe).then(|| model.insert(key))
                );
            } else {
                assert_eq!(set.remove(key), model.remove(&key));
            }
            for bound in [key.wrapping_sub(1), key.wrapping_add(1), key ^ jump] {
                assert_eq!(
                    set.predecessor(bound),
                    model.range(..=bound).last().copied()
                );
                assert_eq!(set.successor(bound), model.range(bound..).next().copied());
            }
        }
    }
    assert!(set.len() == model.len() && set.iter().eq(model));
}

pub fn convolution(recipe: &mut Recipe) {
    // Constant and periodic operands at their full magnitude make the largest rounding errors.
    let mut operand = |len_bits| {
        let (len, largest) = (1 + recipe.size(len_bits), (1_i64 << recipe.below(57)) - 1);
        let values = [largest, -largest, largest / 3, 0, 1];
        let string = recipe.string(&[0, 1, 2, 3, 4], len);
        Vec::from_iter(string.iter().map(|&i| values[usize::from(i)]))
    };
    let (pattern, text) = (operand(9), operand(11));
    let mut product = vec![0; pattern.len() + text.len() - 1];
    for (i, &a) in pattern.iter().rev().enumerate() {
        for (sum, &b) in product[i..].iter_mut().zip(&text) {
            *sum += i128::from(a) * i128::from(b);
        }
    }
    let inside = product
        .get(pattern.len() - 1..text.len())
        .unwrap_or_default();
    assert_eq!(correlate(&pattern, &text).unwrap(), inside);
    let reversed = Vec::from_iter(pattern.into_iter().rev());
    assert_eq!(convolve(&reversed, &text).unwrap(), product);
}

pub fn repeats(recipe: &mut Recipe) {
    let (alphabet, len, tau) = (recipe.alphabet(), recipe.size(10), 1 + recipe.size(7));
    let text = recipe.string(&alphabet, len);
    plain::assert_synchronizing(
        &text,
        tau,
        &synchronizing_set(&text, tau, recipe.seed()).unwrap(),
    );
    assert_eq!(periods(&text), plain::periods(&text));
    let mut expected = plain::runs(&text);
    let triple = |run: nearmatch_primitives::Run| (run.start, run.end, run.period);
    assert_eq!(
        Vec::from_iter(runs(&text).into_iter().map(triple)),
        expected
    );
    expected.retain(|&(start, end, period)| end - start >= 3 * tau - 1 && period <= tau / 3);
    assert_eq!(
        Vec::from_iter(tau_runs(&text, tau).unwrap().into_iter().map(triple)),
        expected
    );
}
