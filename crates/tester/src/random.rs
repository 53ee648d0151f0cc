//! Random primes, subsets and orders.

use std::ops::RangeInclusive;

use rand::RngExt;
use rand::rngs::StdRng;

/// A uniformly random prime of a range that holds one.
pub(crate) fn prime(rng: &mut StdRng, range: RangeInclusive<usize>) -> usize {
    loop {
        let number = rng.random_range(range.clone());
        if is_prime(number as u64) {
            return number;
        }
    }
}

/// The Miller–Rabin test, with bases that make it exact below 2⁶⁴.
fn is_prime(number: u64) -> bool {
    const BASES: [u64; 12] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37];
    if number < 2 || BASES.iter().any(|&base| number.is_multiple_of(base)) {
        return BASES.contains(&number);
    }
    let multiply = |a: u64, b: u64| (u128::from(a) * u128::from(b) % u128::from(number)) as u64;
    let twos = (number - 1).trailing_zeros();
    let odd = (number - 1) >> twos;
    BASES.iter().all(|&base| {
        let power = (0..=odd.ilog2()).rev().fold(1, |power, bit| {
            let factor = if odd >> bit & 1 == 1 { base } else { 1 };
            multiply(multiply(power, power), factor)
        });
        let squares = std::iter::successors(Some(power), |&x| Some(multiply(x, x)));
        power == 1 || squares.take(twos as usize).any(|x| x == number - 1)
    })
}

/// The numbers below `len`, each taken independently with probability `rate`, in ascending order
/// and in time proportional to how many are taken.
pub(crate) fn subset(rng: &mut StdRng, len: usize, rate: f64) -> Vec<usize> {
    if rate >= 1.0 {
        return (0..len).collect();
    }
    let expected = len as f64 * rate;
    let mut taken = Vec::with_capacity((expected + 6.0 * expected.sqrt()) as usize);
    let scale = (-rate).ln_1p().recip();
    let mut next = 0usize;
    loop {
        // The gaps are geometric. The cast saturates.
        let gap = ((1.0 - rng.random::<f64>()).ln() * scale) as usize;
        next = next.saturating_add(gap);
        if next >= len {
            return taken;
        }
        taken.push(next);
        next += 1;
    }
}

/// Every number below `len` once, from `first` on, so that each prefix is spread over the range.
pub(crate) fn scattered(len: usize, first: usize) -> impl Iterator<Item = usize> {
    const GOLDEN_SECTION: f64 = 0.618_033_988_749_895;
    let mut step = (len as f64 * GOLDEN_SECTION) as usize;
    while gcd(step, len) != 1 {
        step += 1;
    }
    let next = move |&at: &usize| Some(at + step - if at + step >= len { len } else { 0 });
    std::iter::successors(Some(first), next).take(len)
}

fn gcd(a: usize, b: usize) -> usize {
    if b == 0 { a } else { gcd(b, a % b) }
}

#[cfg(test)]
mod tests {
    use nearmatch_tests::rng;

    use super::*;

    #[test]
    fn primality_agrees_with_trial_division() {
        for number in 0..3000u64 {
            let by_division = number >= 2 && (2..number).all(|divisor| number % divisor != 0);
            assert_eq!(is_prime(number), by_division, "{number}");
        }
        assert!(is_prime((1 << 61) - 1));
        // A strong pseudoprime to every base up to 23.
        assert!(!is_prime(3_825_123_056_546_413_051));
    }

    #[test]
    fn subsets_take_every_number_at_the_rate() {
        let mut rng = rng(1);
        let mut counts = [0; 8];
        for number in (0..10_000).flat_map(|_| subset(&mut rng, 8, 0.3)) {
            counts[number] += 1;
        }
        assert!(counts.iter().all(|count| (2800..3200).contains(count)));
    }

    #[test]
    fn scattered_orders_are_permutations() {
        for len in 0..200 {
            let mut order: Vec<_> = scattered(len, len / 3).collect();
            order.sort_unstable();
            assert!(order.into_iter().eq(0..len), "{len}");
        }
    }
}
