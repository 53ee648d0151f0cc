//! What the tests of the exact structures share: one interface to them, and a replay against an oracle.

mod answers;
mod costs;
mod limits;
mod reductions;

use std::fmt::Debug;

use nearmatch_tests::scores::{Operation, inner_product, matches_with_wildcard};
use nearmatch_tests::{oracle, tally};

use super::*;
use crate::Symbol;

const WITH_TABLES: [ScoreEngine; 2] = [ScoreEngine::Amortized, ScoreEngine::WorstCase];

fn forced(engine: ScoreEngine) -> ScoreOptions {
    ScoreOptions::default().engine(engine)
}

/// A signed score with no symmetry.
#[derive(Clone)]
struct Skewed;

fn skewed<S: Symbol>(pattern: S, text: S) -> i64 {
    i64::from(pattern.to_u32() % 7) * i64::from(text.to_u32() % 5) - i64::from(pattern < text) * 11
}

impl<S: Symbol> Score<S> for Skewed {
    type Total = i64;

    fn pair(&self, pattern: S, text: S) -> i64 {
        skewed(pattern, text)
    }

    fn max_magnitude(&self) -> u64 {
        24
    }
}

/// A structure under test, with its oracle.
trait Subject<S>: Sized {
    type Answer: PartialEq + Debug;

    fn build(pattern: &[S], text: &[S], options: ScoreOptions) -> Self;
    fn oracle(pattern: &[S], window: &[S]) -> Self::Answer;
    /// Does an operation, and gives the answer if it is a query.
    fn apply(&mut self, operation: Operation<S>) -> Option<Self::Answer>;
}

macro_rules! subject {
    ($subject:ty, $query:ident -> $answer:ty, $oracle:expr $(, $argument:expr)?) => {
        impl<S: Symbol + Into<u128>> Subject<S> for $subject {
            type Answer = $answer;

            fn build(pattern: &[S], text: &[S], options: ScoreOptions) -> Self {
                Self::with_options(pattern, text, $($argument,)? options).unwrap()
            }

            fn oracle(pattern: &[S], window: &[S]) -> $answer {
                $oracle(pattern, window)
            }

            fn apply(&mut self, operation: Operation<S>) -> Option<$answer> {
                match operation {
                    Operation::SetPattern(j, symbol) => self.set_pattern(j, symbol).unwrap(),
                    Operation::SetText(i, symbol) => self.set_text(i, symbol).unwrap(),
                    Operation::Query(start) => return Some(self.$query(start).unwrap()),
                }
                None
            }
        }
    };
}

subject!(DynamicHamming<S>, distance -> usize, oracle::hamming);
subject!(DynamicInnerProduct<S>, product -> u128, inner_product);
subject!(
    DynamicWildcardMatch<S>,
    is_match -> bool,
    |p, t| matches_with_wildcard(p, t, S::MAX),
    S::MAX
);
subject!(
    DynamicScore<S, Skewed>,
    score -> i64,
    |p: &[S], t: &[S]| p.iter().zip(t).map(|(&p, &t)| skewed(p, t)).sum(),
    Skewed
);

/// Checks each answer to `operations` against the oracle, and returns the answers.
fn replay<S: Symbol, T: Subject<S>>(
    (pattern, text): (&[S], &[S]),
    options: ScoreOptions,
    operations: &[Operation<S>],
) -> Vec<T::Answer> {
    let mut subject = T::build(pattern, text, options);
    let (mut pattern, mut text, mut answers) = (pattern.to_vec(), text.to_vec(), Vec::new());
    for (index, &operation) in operations.iter().enumerate() {
        answers.extend(subject.apply(operation));
        match operation {
            Operation::SetPattern(j, symbol) => pattern[j] = symbol,
            Operation::SetText(i, symbol) => text[i] = symbol,
            Operation::Query(start) => {
                let expected = T::oracle(&pattern, &text[start..][..pattern.len()]);
                assert_eq!(
                    answers.last(),
                    Some(&expected),
                    "operation {index}, {options:?}"
                );
            }
        }
    }
    answers
}

/// [`replay`] on all four kinds of structure. Returns the answers of the wildcard matcher.
fn replay_all<S: Symbol + Into<u128>>(
    strings: (&[S], &[S]),
    options: ScoreOptions,
    operations: &[Operation<S>],
) -> Vec<bool> {
    replay::<S, DynamicHamming<S>>(strings, options, operations);
    replay::<S, DynamicInnerProduct<S>>(strings, options, operations);
    replay::<S, DynamicScore<S, Skewed>>(strings, options, operations);
    replay::<S, DynamicWildcardMatch<S>>(strings, options, operations)
}

/// The work that `operations` take, in the engines' estimated nanoseconds.
fn work<S: Copy>(subject: &mut impl Subject<S>, operations: &[Operation<S>]) -> usize {
    let run = || {
        operations
            .iter()
            .for_each(|&operation| drop(subject.apply(operation)))
    };
    tally::during(run).1["score work"]
}
