use nearmatch_tests::generate::{letter, nearly_periodic, periodic, random};
use nearmatch_tests::tally::{self, Tally};
use nearmatch_tests::{oracle, rng, seeded};
use proptest::prelude::*;
use rand::{Rng, RngExt};

use super::*;
use crate::Error;

/// The engine with the strings that it follows.
struct Driver {
    pattern: Vec<u32>,
    text: Vec<u32>,
    engine: TradeOff<u32>,
}

impl Driver {
    fn new(pattern: Vec<u32>, text: Vec<u32>, k: usize, x: usize) -> Self {
        let strings = Strings {
            pattern: &pattern,
            text: &text,
        };
        let engine = TradeOff::new(strings, k, &KMismatchOptions::default().trade_off(x)).unwrap();
        Self {
            pattern,
            text,
            engine,
        }
    }

    fn strings(&self) -> Strings<'_, u32> {
        Strings {
            pattern: &self.pattern,
            text: &self.text,
        }
    }

    fn set(&mut self, side: Side, position: usize, new: u32) {
        let string = if side == Side::Text {
            &mut self.text
        } else {
            &mut self.pattern
        };
        let old = std::mem::replace(&mut string[position], new);
        if old != new {
            let strings = Strings {
                pattern: &self.pattern,
                text: &self.text,
            };
            self.engine.update(
                strings,
                Edit {
                    side,
                    position,
                    old,
                    new,
                },
            );
        }
    }

    fn random_place(&self, rng: &mut impl Rng) -> (Side, usize) {
        if self.text.is_empty() || rng.random_bool(0.4) {
            (Side::Pattern, rng.random_range(0..self.pattern.len()))
        } else {
            (Side::Text, rng.random_range(0..self.text.len()))
        }
    }

    fn check_query(&self, start: usize) {
        let distance = oracle::hamming(&self.pattern, &self.text[start..]);
        let expected = (distance <= self.engine.k).then_some(distance);
        assert_eq!(self.engine.distance(self.strings(), start), expected);
    }

    fn check_matches(&self, starts: Range<usize>) {
        let mut expected = oracle::matches(&self.pattern, &self.text, self.engine.k);
        expected.retain(|(start, _)| starts.contains(start));
        let mut found = Vec::new();
        let mut report = |start, distance| found.push((start, distance));
        self.engine.matches(self.strings(), starts, &mut report);
        assert_eq!(found, expected);
    }
}

#[test]
fn answers_agree_with_the_oracle_into_and_out_of_periodicity() {
    let ((), work) = tally::during(|| {
        proptest!(seeded(40), |(
            (m, k) in (1..320usize).prop_flat_map(|m| (Just(m), prop_oneof![0..=m / 8, 0..=m])),
            n in 0..800usize,
            x in prop_oneof![1..4usize, 1..200usize, Just(usize::MAX)],
            period in 1..7usize,
            letters in prop_oneof![2..4u32, 2..50u32],
            seed: u64,
        )| {
            let (rng, alphabet) = (&mut rng(seed), Vec::from_iter(u32::MAX - letters + 1..=u32::MAX));
            let unit = random(rng, &alphabet, period);
            let pattern = nearly_periodic(rng, &alphabet, &unit, m, k / 3);
            let text = nearly_periodic(rng, &alphabet, &unit, n, k / 2);
            let (mut driver, starts) = (Driver::new(pattern, text, k, x), (n + 1).saturating_sub(m));
            let mut damaged = Vec::new();
            for step in 0..360 {
                // Noise builds up for 120 steps, is repaired for as many, and builds up again.
                let ((side, position), new) = match damaged.pop_if(|_| step / 120 == 1) {
                    Some(place @ (_, position)) => (place, unit[position % period]),
                    None => {
                        damaged.push(driver.random_place(rng));
                        (damaged[damaged.len() - 1], letter(rng, &alphabet))
                    }
                };
                driver.set(side, position, new);
                if starts > 0 {
                    driver.check_query(rng.random_range(0..starts));
                }
                if step % 60 == 0 {
                    driver.check_matches(0..starts);
                    driver.check_matches(starts / 3..starts / 2);
                }
            }
        });
    });
    work.assert_reached(&[
        "few alignments",
        "many alignments",
        "sub-epochs",
        "corrections",
        "light pairs",
        "heavy letters",
    ]);
}

#[test]
fn a_pair_is_right_when_both_its_letters_change_again_and_again() {
    let mut driver = Driver::new(vec![0; 64], vec![0; 127], 32, 32);
    let rng = &mut rng(1);
    for _ in 0..200 {
        let (side, position) = [(Side::Pattern, 7), (Side::Text, 12)][rng.random_range(0..2)];
        driver.set(side, position, rng.random_range(0..3));
        driver.check_query(5);
    }
}

/// Counts one epoch of `k` updates, without the build, on one periodic block whose noise has
/// `letters` letters. Each update is followed by a query.
fn epoch_work(m: usize, k: usize, x: usize, letters: u32) -> Tally {
    let (rng, noise) = (&mut rng(2), Vec::from_iter(0..letters));
    let pattern = nearly_periodic(rng, &noise, &[0, 1], m, k / 4);
    let text = nearly_periodic(rng, &noise, &[0, 1], 2 * m - 1, k / 2);
    let (mut driver, built) = tally::during(|| Driver::new(pattern, text, k, x));
    assert_eq!(built["many alignments"], 1);
    let ((), work) = tally::during(|| {
        for _ in 0..k {
            let (side, position) = driver.random_place(rng);
            driver.set(side, position, letter(rng, &noise));
            let start = 2 * rng.random_range(0..m / 2);
            let (_, query) = tally::during(|| driver.engine.distance(driver.strings(), start));
            assert!(query["corrections"] < x);
        }
    });
    driver.check_query(0);
    assert_eq!(work["few alignments"] + work["many alignments"], 0);
    work
}

#[test]
fn counted_work_follows_the_trade_off() {
    for (m, k) in [(1 << 10, 1 << 9), (1 << 12, 1 << 9), (1 << 12, 1 << 11)] {
        let mut previous = (usize::MAX, 0);
        for x in [8, 64, 256] {
            // An FFT of the block costs about as much as this many pairs.
            let fft = 28 * m;
            let works = [3, 16, 1000].map(|letters| epoch_work(m, k, x, letters));
            let update = |work: &Tally| (work["light pairs"] + fft * work["heavy letters"]) / k;
            let update = works.iter().map(update).max().unwrap();
            let query = works
                .iter()
                .map(|work| work["corrections"] / k)
                .max()
                .unwrap();
            assert!(
                update <= 8 * (fft * k / x).isqrt(),
                "{update} at {m}, {k}, {x}"
            );
            assert!(
                update * 9 / 10 <= previous.0 && query > previous.1,
                "{update}, {query}"
            );
            previous = (update, query);
            if x == 256 && k == m / 2 {
                works[0].assert_reached(&["heavy letters"]);
                works[2].assert_reached(&["light pairs"]);
            }
        }
    }
}

#[test]
fn a_list_costs_n_over_k_an_update_and_is_rebuilt_every_k() {
    for (m, k) in [(1 << 10, 4), (1 << 10, 32), (1 << 13, 32)] {
        // Every k-th alignment is a match, which is few enough for a list.
        let unit = Vec::from_iter(0..k as u32);
        let mut driver = Driver::new(periodic(&unit, m), periodic(&unit, 2 * m - 1), k, 1);
        let updates = 4 * (k + 1);
        let ((), work) = tally::during(|| {
            (0..updates).for_each(|step| driver.set(Side::Pattern, 0, u32::from(step % 2 == 0)));
        });
        assert_eq!((work["few alignments"], work["many alignments"]), (4, 0));
        assert_eq!(work["work"], 4 * k * (m / k));
    }
}

#[test]
fn the_memory_limit_is_enforced_and_kept() {
    let (pattern, text) = (vec![0u8; 1000], vec![0; 5000]);
    let strings = Strings {
        pattern: &pattern,
        text: &text,
    };
    let build = |limit| {
        TradeOff::new(
            strings,
            100,
            &KMismatchOptions::default().memory_limit(limit),
        )
    };
    let Err(Error::LimitExceeded {
        needed,
        limit: 1000,
        ..
    }) = build(1000)
    else {
        panic!("a kilobyte is too little");
    };
    let used = build(needed as usize).unwrap().memory_bytes();
    assert!((needed as usize / 8..needed as usize).contains(&used));
}
