//! The property testers: their time beside exact search, and their reads beside the lower bounds.

mod reads;
mod times;

use nearmatch_benches::Bench;
use nearmatch_tester::{FnSource, Outcome, Tester};
use nearmatch_tests::hard_distributions::Instance;

fn main() {
    let mut bench = Bench::new("tester");
    // First, because it reports the peak memory of the process.
    times::growth(&mut bench);
    times::beside_exact_search(&mut bench);
    times::crossover(&mut bench);
    times::sources(&mut bench);
    reads::by_threshold(&mut bench);
    reads::by_alignments(&mut bench);
    reads::by_tolerance(&mut bench);
}

/// Tests an instance without storing it, and checks the answer.
fn test_lazily(tester: &Tester, instance: &Instance) -> Outcome {
    let pattern = FnSource::new(instance.m, |position| instance.pattern_at(position) as u8);
    let text = FnSource::new(instance.n, |position| instance.text_at(position) as u8);
    let outcome = tester.test(pattern, text).expect("within the limits");
    assert_eq!(outcome.witness, instance.planted, "{tester:?}");
    outcome
}
