//! Strings with a stream of updates and queries, and the ways to time it.

use std::fmt;
use std::hint::black_box;
use std::time::{Duration, Instant};

use nearmatch_benches::corpus;
use nearmatch_dynamic::ScoreEngine;
use nearmatch_tests::generate::{DNA, letter, periodic, random};
use nearmatch_tests::rng;
use rand::RngExt;

use crate::contenders::{Contender, Direct, Structure, WILDCARD};

const LONGEST_EPOCH: usize = 1 << 17;
const UPDATES: usize = 4 * LONGEST_EPOCH;
const STARTS: usize = 1 << 18;
/// About how many answers of a run are checked.
const CHECKS: usize = 100;

/// One round: so many updates, then so many queries.
#[derive(Clone, Copy)]
pub(crate) struct Mix {
    pub(crate) updates: usize,
    pub(crate) queries: usize,
}

impl Mix {
    pub(crate) const EVEN: Self = Self::new(1, 1);
    pub(crate) const QUERIES: Self = Self::new(1, 1000);

    pub(crate) const fn new(updates: usize, queries: usize) -> Self {
        Self { updates, queries }
    }
}

impl fmt::Display for Mix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.updates, self.queries)
    }
}

pub(crate) struct Workload {
    pub(crate) pattern: Vec<u8>,
    pub(crate) text: Vec<u8>,
    /// The even ones go to the pattern and the odd ones to the text. Each changes its symbol.
    updates: Vec<(u32, u8)>,
    starts: Vec<u32>,
}

impl Workload {
    /// Stretches of the corpus, with uniformly random updates and queries.
    pub(crate) fn genome(m: usize, n: usize) -> Self {
        let letters = corpus().letters().iter().cycle();
        let mut bases = letters.map(|&base| if DNA.contains(&base) { base } else { b'A' });
        let (text, pattern) = (bases.by_ref().take(n).collect(), bases.take(m).collect());
        Self::uniform(pattern, text, DNA)
    }

    /// Random strings over `alphabet`.
    pub(crate) fn random(alphabet: &[u8], m: usize) -> Self {
        let rng = &mut rng(3);
        Self::uniform(
            random(rng, alphabet, m),
            random(rng, alphabet, 2 * m),
            alphabet,
        )
    }

    /// A tandem repeat that is queried in phase, and whose updates mask and unmask bases. So a direct
    /// comparison cannot stop early. Only the last windows hold a mismatch.
    pub(crate) fn masked_repeat(m: usize) -> Self {
        const UNIT: &[u8] = b"GATTACA";
        let (pattern, mut text) = (periodic(UNIT, m), periodic(UNIT, 2 * m));
        text[2 * m - m / 8..][..UNIT.len()].fill(b'C');
        let toggle = |position: usize, old| match old {
            WILDCARD => UNIT[position % UNIT.len()],
            _ => WILDCARD,
        };
        Self::new(pattern, text, UNIT.len(), toggle)
    }

    fn uniform(pattern: Vec<u8>, text: Vec<u8>, alphabet: &[u8]) -> Self {
        let rng = &mut rng(2);
        Self::new(pattern, text, 1, |_, old| {
            loop {
                let new = letter(rng, alphabet);
                if new != old {
                    return new;
                }
            }
        })
    }

    fn new(
        pattern: Vec<u8>,
        text: Vec<u8>,
        step: usize,
        mut change: impl FnMut(usize, u8) -> u8,
    ) -> Self {
        let (rng, mut strings) = (&mut rng(1), [pattern.clone(), text.clone()]);
        let update = |index: usize| {
            let string = &mut strings[index % 2];
            let position = rng.random_range(0..string.len());
            string[position] = change(position, string[position]);
            (position as u32, string[position])
        };
        let updates = (0..UPDATES).map(update).collect();
        let start = |_| (rng.random_range(0..=text.len() - pattern.len()) / step * step) as u32;
        Self {
            starts: (0..STARTS).map(start).collect(),
            updates,
            pattern,
            text,
        }
    }

    #[inline(always)]
    pub(crate) fn update(&self, contender: &mut impl Contender, index: usize) {
        let (position, symbol) = self.updates[index % UPDATES];
        if index.is_multiple_of(2) {
            contender.set_pattern(position as usize, symbol);
        } else {
            contender.set_text(position as usize, symbol);
        }
    }

    #[inline(always)]
    pub(crate) fn start(&self, index: usize) -> usize {
        self.starts[index % STARTS] as usize
    }

    /// Does one round, and returns its last answer.
    #[inline(always)]
    pub(crate) fn round(&self, contender: &mut impl Contender, mix: Mix, round: usize) -> u64 {
        for index in round * mix.updates..(round + 1) * mix.updates {
            self.update(contender, index);
        }
        let mut answer = 0;
        for index in round * mix.queries..(round + 1) * mix.queries {
            answer = black_box(contender.query(self.start(index)));
        }
        answer
    }

    /// The seconds that `rounds` rounds take, and a digest of their answers.
    #[inline(never)]
    pub(crate) fn run(
        &self,
        contender: &mut impl Contender,
        mix: Mix,
        rounds: usize,
    ) -> (f64, u64) {
        let (clock, mut digest) = (Instant::now(), 0_u64);
        for round in 0..rounds {
            digest = digest.rotate_left(1) ^ self.round(contender, mix, round);
        }
        (clock.elapsed().as_secs_f64(), digest)
    }

    pub(crate) fn direct<T>(&self) -> Direct<T> {
        Direct::new(&self.pattern, &self.text)
    }

    pub(crate) fn build<T: Structure>(&self, engine: ScoreEngine) -> T {
        T::build(&self.pattern, &self.text, engine)
    }

    /// The seconds that direct evaluation takes for a query and an update: the best of a few runs.
    pub(crate) fn direct_seconds<T: Structure>(&self) -> f64 {
        let (mut direct, rounds) = (self.direct::<T>(), (1 << 28) / self.pattern.len() + 1);
        let runs = (0..5).map(|_| self.run(&mut direct, Mix::EVEN, rounds).0);
        runs.fold(f64::INFINITY, f64::min) / rounds as f64
    }

    /// The seconds for each query over whole epochs, each with its rebuild and its updates.
    ///
    /// The clock starts right after a rebuild, and stops right after a later one.
    pub(crate) fn epoch_seconds<T: Structure>(&self, ours: &mut T, mix: Mix) -> f64 {
        let mut answers = Vec::with_capacity(UPDATES);
        let mut epoch = |ours: &mut T| {
            let (before, first) = (ours.rebuilds(), answers.len());
            while ours.rebuilds() == before {
                assert!(
                    answers.len() - first < LONGEST_EPOCH,
                    "no table is being built"
                );
                answers.push(self.round(ours, mix, answers.len()));
            }
            answers.len() - first
        };
        if ours.rebuilds() == 0 {
            epoch(ours);
        }
        let (clock, mut rounds) = (Instant::now(), 0);
        while clock.elapsed() < Duration::from_millis(300) {
            rounds += epoch(ours);
        }
        let seconds = clock.elapsed().as_secs_f64();
        self.check::<T>(mix, &answers);
        seconds / (rounds * mix.queries) as f64
    }

    /// Compares a sample of the rounds' last answers with direct evaluation.
    pub(crate) fn check<T: Structure>(&self, mix: Mix, answers: &[u64]) {
        let (mut direct, step) = (self.direct::<T>(), answers.len().div_ceil(CHECKS));
        for (round, &answer) in answers.iter().enumerate() {
            self.round(&mut direct, Mix { queries: 0, ..mix }, round);
            if (answers.len() - 1 - round).is_multiple_of(step) {
                let start = self.start((round + 1) * mix.queries - 1);
                assert_eq!(answer, direct.query(start), "{}, round {round}", T::NAME);
            }
        }
    }
}
