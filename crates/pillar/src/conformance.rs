//! One suite that every back end must pass.

use std::ops::Range;

use nearmatch_primitives::Symbol;
use nearmatch_tests::{generate, rng, tally};
use rand::RngExt;
use rand::rngs::StdRng;

use crate::{
    CallCounter, Error, LceIndex, LceIndexOptions, MonteCarloString, Pillar, StringPool,
    StringPoolOptions,
};

/// Builds a back end over two strings, and shows it to a [`Case`].
trait BackEnd {
    fn present<S: Symbol>(&self, case: &Case<S>);
}

struct Case<S> {
    strings: [Vec<S>; 2],
    seed: u64,
    /// How many random pairs of fragments to try, or `None` for all pairs.
    samples: Option<usize>,
}

impl<S: Symbol> Case<S> {
    /// Whether to try the strings in structures that know nothing of each other, too.
    fn also_apart(&self) -> bool {
        self.seed % 7 == 4
    }

    fn check<F: Pillar<Symbol = S>>(&self, fragments: [F; 2]) {
        for (fragment, string) in fragments.into_iter().zip(&self.strings) {
            check_refusals(fragment, string.len());
        }
        let compare = |(i, a): (usize, Range<usize>), (j, b): (usize, Range<usize>)| {
            let plain = [&self.strings[i][a.clone()], &self.strings[j][b.clone()]];
            let pair = [fragments[i].extract(a), fragments[j].extract(b)];
            check_pair(pair.map(Result::unwrap), plain);
        };
        let Some(samples) = self.samples else {
            let ranges = |len| (0..=len).flat_map(|end| (0..=end).map(move |start| start..end));
            for a in ranges(self.strings[0].len()) {
                ranges(self.strings[1].len()).for_each(|b| compare((0, a.clone()), (1, b)));
            }
            return;
        };
        let mut rng = rng(self.seed);
        for _ in 0..samples {
            let (i, j) = (rng.random_range(0..2), rng.random_range(0..2));
            let (a, b) = related_ranges(&mut rng, self.strings[i].len(), self.strings[j].len());
            compare((i, a), (j, b));
        }
    }
}

/// Two ranges that often share a start, an end or a shift by a likely period, or overlap widely.
fn related_ranges(rng: &mut StdRng, left: usize, right: usize) -> (Range<usize>, Range<usize>) {
    let longest = (left >> rng.random_range(0..6)).max(1);
    let len = rng.random_range(1..=longest);
    let start = match rng.random_range(0..8) {
        0 => 0,
        1 => left - len,
        _ => rng.random_range(0..=left - len),
    };
    let shift = [0, 0, 1, 6, 21, 30, 64, 210, rng.random_range(0..right)][rng.random_range(0..9)];
    let before = rng.random_range(0..=len);
    let (from, to) = match rng.random_range(0..4) {
        0 => (start + shift, start + shift + len + before),
        1 => ((start + shift).saturating_sub(before), start + shift + len),
        _ => {
            let from = (start + shift).saturating_sub(before);
            (from, from + 2 * len)
        }
    };
    (start..start + len, from.min(right)..to.min(right))
}

fn check_pair<F: Pillar>([left, right]: [F; 2], [a, b]: [&[F::Symbol]; 2]) {
    assert_eq!((left.length(), right.length()), (a.len(), b.len()));
    assert_eq!(left.access(a.len() / 2).ok(), a.get(a.len() / 2).copied());
    let prefix = a.iter().zip(b).take_while(|(x, y)| x == y).count();
    assert_eq!(left.lcp(right), prefix, "lcp of {a:?} and {b:?}");
    let backwards = a.iter().rev().zip(b.iter().rev());
    let suffix = backwards.take_while(|(x, y)| x == y).count();
    assert_eq!(left.lcp_reverse(right), suffix, "suffix of {a:?} and {b:?}");
    match left.ipm(right) {
        Err(error) => assert!(a.is_empty() || b.len() > 2 * a.len(), "{error}"),
        Ok(found) => {
            assert!(b.len() <= 2 * a.len());
            let windows = b.windows(a.len()).enumerate();
            let expected: Vec<_> = windows.filter(|(_, w)| *w == a).map(|(i, _)| i).collect();
            assert_eq!(Vec::from_iter(found), expected, "{a:?} in {b:?}");
            let names = ["no occurrence", "one", "two", "many"];
            tally::add(names[expected.len().min(3)], 1);
        }
    }
}

fn check_refusals<F: Pillar>(fragment: F, len: usize) {
    let out_of_range = |what, value, limit| Some(Error::OutOfRange { what, value, limit });
    for beyond in [len + 1, usize::MAX] {
        let refusal = fragment.access(beyond).err();
        assert_eq!(refusal, out_of_range("position", beyond, len));
        let refusal = fragment.extract(0..beyond).err();
        assert_eq!(refusal, out_of_range("range end", beyond, len + 1));
        let refusal = fragment.extract(beyond..len).err();
        assert_eq!(refusal, out_of_range("range start", beyond, len + 1));
        assert_eq!(fragment.prefix(beyond).length(), len);
        assert_eq!(fragment.skip(beyond).length(), 0);
    }
    assert_eq!(fragment.prefix(0).ipm(fragment), Err(Error::EmptyPattern));
    if len > 2 {
        let refusal = fragment.prefix(1).ipm(fragment).err();
        assert_eq!(refusal, out_of_range("text length", len, 3));
    }
}

/// Strings of `len` letters over `a` to `d`, with every kind of repetition.
pub(crate) fn families(rng: &mut StdRng, len: usize) -> Vec<Vec<u8>> {
    let mut families = vec![
        generate::random(rng, b"ab", len),
        generate::random(rng, b"abcd", len),
        generate::fibonacci(len),
        generate::thue_morse(len),
        vec![b'a'; len],
    ];
    for (period, noise) in [(1, 4), (2, 0), (3, 3), (5, 8), (7, 1), (30, 2), (70, 0)] {
        let unit = generate::random(rng, b"abc", period);
        families.push(generate::nearly_periodic(rng, b"abcd", &unit, len, noise));
    }
    // Runs of several periods and lengths side by side, once and then over again.
    let mut runs = Vec::new();
    while runs.len() < len {
        let unit = [&b"a"[..], b"ab", b"ba", b"aab", b"abcdc"][rng.random_range(0..5)];
        runs.extend(generate::periodic(
            unit,
            rng.random_range(1..=len.div_ceil(6)),
        ));
    }
    families.push(generate::periodic(&runs[..210.min(len)], len));
    families.push(runs[..len].to_vec());
    families
}

fn run_suite(back_end: impl BackEnd) {
    fn sample<S: Symbol>(back_end: &impl BackEnd, letters: [S; 4], samples: usize) {
        let mut rng = rng(S::BITS.into());
        for (family, seed) in families(&mut rng, 1500).iter().zip(0..) {
            let left = Vec::from_iter(family.iter().map(|&c| letters[usize::from(c - b'a')]));
            let mut right = left.clone();
            generate::mutate(&mut rng, &letters, &mut right, 2);
            right.truncate(1490);
            let (strings, samples) = ([left, right], Some(samples));
            back_end.present(&Case {
                strings,
                seed,
                samples,
            });
        }
    }

    let ((), tally) = tally::during(|| {
        let short = (0..=5).flat_map(|len| generate::all_strings(&[0u8, 255], len));
        for (left, seed) in short.zip(0..) {
            let strings = [left.clone(), [&left[..], &left[left.len() / 2..]].concat()];
            back_end.present(&Case {
                strings,
                seed,
                samples: None,
            });
        }
        sample(&back_end, [0u8, 255, 1, 128], 600);
        // The bytes of these letters also match between the letters' boundaries.
        sample(&back_end, [0x0100u16, 0x0001, 0, u16::MAX], 80);
        sample(&back_end, [1u32 << 24, 1, u32::MAX, 0], 80);
    });
    tally.assert_reached(&["no occurrence", "one", "two", "many"]);
}

#[test]
fn slices_conform() {
    struct Slices;

    impl BackEnd for Slices {
        fn present<S: Symbol>(&self, case: &Case<S>) {
            case.check(case.strings.each_ref().map(Vec::as_slice));
        }
    }

    let ((), tally) = tally::during(|| run_suite(Slices));
    tally.assert_reached(&["two-way search"]);
}

#[test]
fn counted_fragments_conform_and_count_each_call_once() {
    struct Counting;

    impl BackEnd for Counting {
        fn present<S: Symbol>(&self, case: &Case<S>) {
            let counter = CallCounter::new();
            case.check(
                case.strings
                    .each_ref()
                    .map(|string| counter.wrap(&string[..])),
            );
        }
    }

    run_suite(Counting);
    let counter = CallCounter::new();
    let text = counter.wrap(&b"abab"[..]);
    let tail = text.extract(1..4).unwrap().skip(1).prefix(2);
    assert_eq!((tail.length(), tail.access(0)), (2, Ok(b'a')));
    assert_eq!(
        (tail.lcp(text), text.lcp(text), tail.lcp_reverse(text)),
        (2, 4, 2)
    );
    assert_eq!(tail.ipm(text).unwrap().len(), 2);
    let calls = counter.calls();
    assert_eq!((calls.extract, calls.length, calls.access), (3, 1, 1));
    assert_eq!((calls.lcp, calls.lcp_reverse, calls.ipm), (2, 1, 1));
    assert_eq!((calls.queries(), calls.total()), (5, 9));
}

#[test]
fn dynamic_strings_conform_within_and_across_pools() {
    struct Dynamic;

    impl BackEnd for Dynamic {
        fn present<S: Symbol>(&self, case: &Case<S>) {
            let pool = StringPool::with_options(StringPoolOptions::default().seed(case.seed));
            let [left, right] = case
                .strings
                .each_ref()
                .map(|string| pool.make(string).unwrap());
            case.check([left.fragment(), right.fragment()]);
            if case.also_apart() {
                let foreign = StringPool::new().make(&case.strings[1]).unwrap();
                case.check([left.fragment(), foreign.fragment()]);
            }
        }
    }

    run_suite(Dynamic);
}

#[test]
fn indexed_texts_conform_within_and_across_indexes() {
    struct Indexed(usize);

    impl BackEnd for Indexed {
        fn present<S: Symbol>(&self, case: &Case<S>) {
            let options = LceIndexOptions::default().tau(self.0).seed(case.seed);
            let index = LceIndex::with_options(case.strings.concat(), options).unwrap();
            let (all, seam) = (index.fragment(), case.strings[0].len());
            case.check([all.prefix(seam), all.skip(seam)]);
            if case.also_apart() {
                let foreign = LceIndex::with_options(&case.strings[1][..], options).unwrap();
                case.check([all.prefix(seam), foreign.fragment()]);
            }
        }
    }

    let ((), tally) = tally::during(|| [1, 3, 10].map(Indexed).into_iter().for_each(run_suite));
    tally.assert_reached(&["extension within runs", "extension ends in runs"]);
    tally.assert_reached(&["ipm from a sample", "ipm from a run"]);
}

#[test]
fn monte_carlo_strings_conform_within_and_across_seeds() {
    struct MonteCarlo;

    impl BackEnd for MonteCarlo {
        fn present<S: Symbol>(&self, case: &Case<S>) {
            let build =
                |i: usize, seed| MonteCarloString::new(&case.strings[i][..], seed, 1e-9).unwrap();
            let left = build(0, case.seed);
            case.check([left.fragment(), build(1, case.seed).fragment()]);
            if case.also_apart() {
                case.check([left.fragment(), build(1, !case.seed).fragment()]);
            }
        }
    }

    let ((), tally) = tally::during(|| run_suite(MonteCarlo));
    tally.assert_reached(&["fingerprints"]);
}

#[test]
fn public_types_can_be_shared_between_threads() {
    fn shareable<T: Clone + std::fmt::Debug + Send + Sync>() {}
    shareable::<(
        StringPool<u8>,
        crate::DynamicString<u8>,
        crate::DynamicFragment<u8>,
    )>();
    shareable::<(LceIndex<u16>, crate::Counted<crate::IndexedFragment<u16>>)>();
    shareable::<(MonteCarloString<u32>, crate::MonteCarloFragment<u32>, Error)>();
}
