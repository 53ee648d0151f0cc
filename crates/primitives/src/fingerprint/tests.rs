use std::collections::HashSet;

use nearmatch_tests::{generate, seeded};
use proptest::collection::vec;
use proptest::prelude::*;

use super::*;

/// Horner's rule with plain remainders.
fn evaluate(base: u64, string: &[u32]) -> Fingerprint {
    let step = |value: u128, &symbol: &u32| {
        (value * u128::from(base) + u128::from(symbol) + 1) % u128::from(KarpRabin::MODULUS)
    };
    Fingerprint(string.iter().fold(0, step) as u64)
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn every_operation_gives_the_polynomial(
        base in prop_oneof![Just(1), Just(KarpRabin::MODULUS - 1), 1..KarpRabin::MODULUS],
        string in vec(prop_oneof![Just(0), Just(u32::MAX), any::<u32>()], 1..140),
        cuts: [prop::sample::Index; 2],
        new: u32,
    ) {
        let function = KarpRabin::with_base(base);
        let (n, whole) = (string.len(), evaluate(base, &string));
        let end = cuts[0].index(n) + 1;
        let start = cuts[1].index(end);
        let (left, right) = (evaluate(base, &string[..start]), evaluate(base, &string[start..]));
        let right_power = function.power(n - start);
        prop_assert_eq!(function.powers().nth(n - start), Some(right_power));
        prop_assert_eq!(function.fingerprint(&string), whole);
        prop_assert_eq!(function.extend(left, &string[start..]), whole);
        prop_assert_eq!(left.concat(right, right_power), whole);
        prop_assert_eq!(whole.strip_prefix(left, right_power), right);

        let mut changed = string.clone();
        changed[start] = new;
        let substituted = whole.substitute(string[start], new, function.power(n - start - 1));
        prop_assert_eq!(substituted, evaluate(base, &changed));

        let substrings = SubstringFingerprints::new(&function, &string);
        prop_assert_eq!(substrings.fingerprint(0..n)?, whole);
        let mut window = RollingFingerprint::new(&function);
        string[..end].iter().for_each(|&symbol| window.push_back(symbol));
        string[..start].iter().try_for_each(|&symbol| window.pop_front(symbol))?;
        prop_assert_eq!(&window, &RollingFingerprint::with_window(&function, &string[start..end]));
        for (start, end) in (start..).zip(end..n) {
            window.roll(string[start], string[end]);
            prop_assert_eq!(window.fingerprint(), evaluate(base, &string[start + 1..=end]));
            prop_assert_eq!(window.fingerprint(), substrings.fingerprint(start + 1..end + 1)?);
        }
    }
}

#[test]
fn strings_that_defeat_weaker_hashes_stay_apart_for_every_seed_tried() {
    // The halves of a Thue–Morse word collide modulo 2^64 for every odd base, and leading NULs
    // vanish if a symbol counts as its own value.
    let word = generate::thue_morse(4096);
    let strings: [&[u8]; 6] = [&word[..2048], &word[2048..], b"", b"\0", b"\0\0", b"\0a"];
    let mut bases = HashSet::new();
    for seed in 0..200 {
        let function = KarpRabin::new(seed);
        assert!(bases.insert(function.base()));
        let values = HashSet::from(strings.map(|string| function.fingerprint(string)));
        assert_eq!(values.len(), strings.len());
    }
}

#[test]
fn empty_and_oversized_arguments_are_handled() {
    let function = KarpRabin::new(0);
    assert!(RollingFingerprint::new(&function).pop_front(0u8).is_err());
    let substrings = SubstringFingerprints::new::<u8>(&function, &[]);
    assert_eq!(substrings.fingerprint(0..0), Ok(Fingerprint::EMPTY));
    assert!(substrings.fingerprint(0..usize::MAX).is_err());
    assert_eq!(
        function.power(usize::MAX),
        function.power(usize::MAX - 1) * function.power(1)
    );
    assert_eq!(KarpRabin::collision_probability(0), 0.0);
    assert!(KarpRabin::collision_probability(usize::MAX) <= 1.0);
}
