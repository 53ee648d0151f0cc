//! Choosing the engines for a pattern, and the order in which they take over.

use crate::filters::qgram::Sampling;
use crate::filters::{bit_parallel, comparison_nanos, narrow};
use crate::{Engine, Pattern, Symbol};

/// An engine with its expected cost.
#[derive(Clone, Copy, Debug)]
pub(super) struct Choice {
    pub(super) engine: Engine,
    pub(super) nanos_per_start: f64,
}

/// The engines of `Auto`, from the fastest on ordinary text to one whose worst case is acceptable.
pub(super) fn plan<S: Symbol>(pattern: &Pattern<S>, k: usize) -> Vec<Choice> {
    let m = pattern.len() as f64;
    let agreement = letter_agreement(pattern);
    let choice = |engine, nanos_per_start| Choice {
        engine,
        nanos_per_start,
    };

    // The slowest of a vector's alignments lags about three standard deviations behind the mean.
    let allowed = k as f64 + 1.0;
    let columns = (allowed + 3.0 * (allowed * agreement).sqrt()) / (1.0 - agreement) + 4.0;
    let classes = pattern.classes().len() as f64;
    let whole_comparison = comparison_nanos::<S>(
        m,
        if classes > 0.0 {
            m.min(classes + allowed)
        } else {
            0.0
        },
    );
    let scan = if allowed > m {
        choice(Engine::Direct, whole_comparison)
    } else {
        let counted = columns.min(m).min(bit_parallel::most_columns(k) as f64);
        choice(
            Engine::BitParallel,
            bit_parallel::nanos_per_start::<S>(counted),
        )
    };

    let mut chain = Vec::new();
    if let Some(sampling) = Sampling::choose(pattern, k, agreement) {
        if sampling.nanos_per_start < scan.nanos_per_start {
            chain.push(choice(Engine::QGram, sampling.nanos_per_start));
        }
    }
    chain.push(scan);
    chain
}

/// The chance that two letters drawn from the pattern are equal, estimated from a sample.
pub(super) fn letter_agreement<S: Symbol>(pattern: &Pattern<S>) -> f64 {
    const SAMPLE: usize = 1024;

    let letters = pattern.representatives();
    let sample = &letters[..letters.len().min(SAMPLE)];
    let mut counts = [0u32; 256];
    let mut equal_pairs = 0;
    for &letter in sample {
        let count = &mut counts[usize::from(narrow(letter))];
        equal_pairs += *count;
        *count += 1;
    }
    let pairs = sample.len() * (sample.len() - 1) / 2;
    // A pattern of one repeated letter says little about the text.
    (f64::from(equal_pairs) / pairs.max(1) as f64).clamp(1.0 / 256.0, 0.75)
}
