//! Choosing the engines for a pattern, and the order in which they take over.

use crate::approximate_period::ApproximatePeriodSearch;
use crate::distances::ConvolutionSearch;
use crate::filters::qgram::Sampling;
use crate::filters::{bit_parallel, narrow, whole_comparison_nanos};
use crate::structural::StructuralSearch;
use crate::{Engine, Pattern, Symbol};

/// An engine with its expected cost.
#[derive(Clone, Copy, Debug)]
pub(super) struct Choice {
    pub(super) engine: Engine,
    pub(super) nanos_per_start: f64,
}

impl Choice {
    fn new(engine: Engine, nanos_per_start: f64) -> Self {
        Self {
            engine,
            nanos_per_start,
        }
    }
}

/// A scan that costs no more than this on any text needs no engine behind it.
const HARMLESS_NANOS_PER_START: f64 = 10.0;

/// The engines of `Auto`, from the fastest on ordinary text to the fastest on the worst text.
pub(super) fn plan<S: Symbol>(pattern: &Pattern<S>, k: usize) -> Vec<Choice> {
    let agreement = letter_agreement(pattern);
    let scan = scan(pattern, k, agreement);
    let mut chain = vec![scan];

    let worst_scan = scan.nanos_per_start + whole_comparison_nanos(pattern);
    if worst_scan > HARMLESS_NANOS_PER_START {
        let guaranteed = guaranteed(pattern, k);
        if guaranteed.nanos_per_start < scan.nanos_per_start {
            chain.clear();
        }
        if guaranteed.nanos_per_start < worst_scan {
            chain.push(guaranteed);
        }
    }

    if let Some(sampling) = Sampling::choose(pattern, k, agreement)
        && sampling.nanos_per_start < chain[0].nanos_per_start
    {
        chain.insert(0, Choice::new(Engine::QGram, sampling.nanos_per_start));
    }
    chain
}

/// The engine that looks at every alignment, with its cost on ordinary text.
fn scan<S: Symbol>(pattern: &Pattern<S>, k: usize, agreement: f64) -> Choice {
    if k >= pattern.len() {
        return Choice::new(Engine::Direct, whole_comparison_nanos(pattern));
    }
    // The slowest of a vector's alignments lags about three standard deviations behind the mean.
    let allowed = k as f64 + 1.0;
    let columns = (allowed + 3.0 * (allowed * agreement).sqrt()) / (1.0 - agreement) + 4.0;
    let counted = columns.min(pattern.len().min(bit_parallel::most_columns(k)) as f64);
    Choice::new(
        Engine::BitParallel,
        bit_parallel::nanos_per_start::<S>(counted),
    )
}

/// The cheapest engine with a worst-case bound, with its cost on hard text.
fn guaranteed<S: Symbol>(pattern: &Pattern<S>, k: usize) -> Choice {
    let convolution = Choice::new(
        Engine::Convolution,
        ConvolutionSearch::nanos_per_start(pattern),
    );
    let Some(letters) = pattern.letters() else {
        return convolution;
    };
    let for_letters = [
        Choice::new(
            Engine::Structural,
            StructuralSearch::<S>::nanos_per_start(letters.len(), k),
        ),
        Choice::new(
            Engine::ApproximatePeriod,
            ApproximatePeriodSearch::nanos_per_start(letters, k),
        ),
    ];
    for_letters.into_iter().fold(convolution, |best, other| {
        if other.nanos_per_start < best.nanos_per_start {
            other
        } else {
            best
        }
    })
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
