//! Tests of the testers through their front door.

mod answers;
mod error_rates;
mod limits;
mod reads;

use nearmatch_tests::hard_distributions::Instance;

use crate::{FnSource, Outcome, Tester, TesterEngine, TesterOptions};

const SAMPLING: [TesterEngine; 4] = [
    TesterEngine::Filter,
    TesterEngine::Adaptive,
    TesterEngine::NonAdaptive,
    TesterEngine::Folklore,
];

fn options(engine: TesterEngine) -> TesterOptions {
    TesterOptions::default().engine(engine)
}

fn tester(k: usize, seed: u64, options: TesterOptions) -> Tester {
    Tester::with_options(k, seed, options).unwrap()
}

/// Tests an instance without storing it.
fn test_lazily(tester: &Tester, instance: &Instance) -> Outcome {
    let pattern = FnSource::new(instance.m, |position| instance.pattern_at(position));
    let text = FnSource::new(instance.n, |position| instance.text_at(position));
    tester.test(pattern, text).unwrap()
}
