//! `DynamicMembership` against running the minimal automaton, and the cost of compiling.

use nearmatch_benches::{Figure, Table, short_count};
use nearmatch_dynamic::{Dfa, DynamicMembership, Error, Language, MembershipEngine, Result};
use nearmatch_tests::generate::{self, DNA};
use nearmatch_tests::languages::{disjoint_factors_sentence, edit_distance_sentence};
use nearmatch_tests::rng;

use crate::{TARGET_LEN, scattered_updates};

const SITE: &str = "GTCACCTCCAATGACTAGGG";

type Compile = fn() -> Result<Language>;

/// A language, the letters of a random word, and an ending whose last letter decides the answer.
struct Case {
    name: &'static str,
    compile: Compile,
    letters: &'static [u8],
    ending: &'static [u8],
    /// A letter that changes the answer when it is written last.
    spoiler: u8,
}

const CASES: [Case; 4] = [
    Case {
        name: "ends with G",
        compile: || Language::from_sentence("G(last)", DNA),
        letters: DNA,
        ending: b"G",
        spoiler: b'A',
    },
    Case {
        name: "contains a site",
        compile: || Language::from_regex(&format!(".*{SITE}.*")),
        letters: DNA,
        ending: SITE.as_bytes(),
        spoiler: b'C',
    },
    Case {
        name: "3 disjoint factors",
        compile: || Language::from_sentence(&disjoint_factors_sentence(3), &[0u8, 1, 2]),
        letters: &[0, 1],
        ending: &[2, 2],
        spoiler: 0,
    },
    Case {
        name: "even number of G",
        compile: || Language::from_regex("[^G]*(G[^G]*G[^G]*)*"),
        letters: DNA,
        ending: b"G",
        spoiler: b'A',
    },
];

/// The minimal automaton as a table by bytes, so that a symbol costs one dependent load. No word
/// here reaches a sink before its end, so stopping early would gain nothing.
struct FreshPass<'a> {
    dfa: &'a Dfa,
    /// For each byte, the next state from each state.
    columns: Vec<[u8; 256]>,
}

impl<'a> FreshPass<'a> {
    fn new(dfa: &'a Dfa) -> Self {
        assert!(dfa.state_count() <= 256);
        let column =
            |byte| std::array::from_fn(|state| dfa.next_state(state, byte).unwrap_or(0) as u8);
        Self {
            dfa,
            columns: (0..=u8::MAX).map(column).collect(),
        }
    }

    fn accepts(&self, word: &[u8]) -> bool {
        let columns = &self.columns[..256];
        let step = |state: u8, &byte: &u8| columns[usize::from(byte)][usize::from(state)];
        self.dfa
            .is_accepting(word.iter().fold(self.dfa.start() as u8, step).into())
    }
}

pub(crate) fn updates(table: &mut Table<'_>) {
    table.ours(["product-tree"]).baselines(["fresh pass"]);
    let short_and_medium = [(&CASES[1], 32), (&CASES[1], TARGET_LEN / 10)];
    for (case, n) in short_and_medium
        .into_iter()
        .chain(CASES.iter().map(|case| (case, TARGET_LEN)))
    {
        table.row(format!("{}, n={}", case.name, short_count(n)), |row| {
            let language = (case.compile)().unwrap();
            let mut rng = rng(2);
            let mut word = generate::random(&mut rng, case.letters, n - case.ending.len());
            let scattered = scattered_updates(&mut rng, &word, case.letters);
            word.extend(case.ending);
            // Every second update is at the end, and changes the answer.
            let flips = [case.spoiler, word[n - 1]].map(|letter| (n - 1, letter));
            let pairs = scattered.into_iter().zip(flips.into_iter().cycle());
            let updates = Vec::from_iter(pairs.flat_map(<[_; 2]>::from));

            let step = |structure: &mut DynamicMembership<u8>, step: usize| {
                structure.set(updates[step].0, updates[step].1).unwrap();
                structure.is_member()
            };
            // The layers check all of these answers, and the fresh pass as many as it has time for.
            let mut reference = DynamicMembership::new(&language, &word).unwrap();
            let answers = Vec::from_iter((0..updates.len()).map(|now| step(&mut reference, now)));
            assert!(answers.chunks(2).all(|pair| pair[0] != pair[1]));

            let mut memory = Vec::new();
            for engine in [MembershipEngine::ProductTree, MembershipEngine::Layers] {
                if let Ok(mut structure) = DynamicMembership::with_engine(&language, &word, engine)
                {
                    row.time_cycle(engine.name(), &answers, |now| step(&mut structure, now));
                    memory.push((engine, structure.memory_bytes()));
                }
            }
            let fresh = FreshPass::new(language.dfa());
            row.time_cycle("fresh pass", &answers, |now| {
                word[updates[now].0] = updates[now].1;
                fresh.accepts(&word)
            });
            for (engine, bytes) in memory {
                row.record(&format!("{engine} memory"), Figure::Bytes(bytes as f64));
            }
            if n == TARGET_LEN {
                row.target(1000.0);
            }
        });
    }
}

pub(crate) fn compiling(table: &mut Table<'_>) {
    let others: [(&str, Compile); 5] = [
        ("edit distance 1, two letters", || {
            Language::from_sentence(&edit_distance_sentence(1, 2), &Vec::from_iter(0..9u8))
        }),
        ("edit distance 2, two letters", || {
            Language::from_sentence(&edit_distance_sentence(2, 2), &Vec::from_iter(0..9u8))
        }),
        ("4 disjoint factors", || {
            Language::from_sentence(&disjoint_factors_sentence(4), &[0u8, 1, 2, 3])
        }),
        ("`G(last - 40)`", || {
            Language::from_sentence("G(last - 40)", DNA)
        }),
        ("`.*G.{40}`", || Language::from_regex(".*G.{40}")),
    ];
    table.heading("Language");
    for (name, compile) in CASES
        .iter()
        .map(|case| (case.name, case.compile))
        .chain(others)
    {
        table.row(name, |row| {
            let outcome = || match compile() {
                Ok(language) => format!(
                    "{} states, {} elements",
                    language.dfa().state_count(),
                    short_count(language.monoid_size())
                ),
                Err(Error::LimitExceeded { what, .. }) => format!("refused: {what}"),
                Err(other) => panic!("{other}"),
            };
            let expected = outcome();
            row.time_quickly("time", &expected, outcome);
            row.record("outcome", Figure::Text(expected));
        });
    }
}
