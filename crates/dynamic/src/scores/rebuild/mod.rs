//! Scores every alignment of a block, in steps of bounded size.
//!
//! Each step returns an estimate of its time. The engines pace themselves by these estimates and
//! never read a clock, so that they behave the same in every run. The constants are fitted to the
//! benchmark `scores/costs`.

mod letters;
mod passes;

use letters::Letters;
use nearmatch_primitives::{CorrelationPlan, CorrelationSide, CorrelationTerm, Correlator};

use super::score::{Score, Shape, plausible};
use crate::{Result, Symbol};

/// The time for one element of a simple pass: clearing, counting or sorting.
const PASS_NANOS: f64 = 1.0;
/// The time for one pair of equal rare letters.
const SCATTER_NANOS: f64 = 1.0;
/// The time for one level of the search for a text symbol among the rare letters.
const SEARCH_NANOS: f64 = 2.0;

/// The score and the strings that a rebuild reads. They must not change while it runs.
pub(super) struct Input<'a, S, F> {
    pub(super) score: &'a F,
    pub(super) pattern: &'a [S],
    /// At least as long as the pattern.
    pub(super) text: &'a [S],
}

impl<S: Symbol, F: Score<S>> Input<'_, S, F> {
    fn alignments(&self) -> usize {
        self.text.len() + 1 - self.pattern.len()
    }

    /// The elements that a step of a simple pass handles.
    fn chunk(&self) -> usize {
        4 * self.pattern.len().isqrt() + 16
    }

    fn plan(&self, bounds: &[(u64, u64)]) -> Result<CorrelationPlan> {
        let terms: Vec<_> = (bounds.iter())
            .map(|&(pattern, text)| CorrelationTerm::new(pattern, text))
            .collect();
        let (m, n) = (self.pattern.len(), self.text.len());
        Ok(CorrelationPlan::new(m, n, &terms)?)
    }

    fn pair_nanos(&self) -> f64 {
        plausible(self.score.pair_nanos())
    }
}

#[derive(Clone, Copy)]
enum Phase {
    Start,
    Group,
    /// Slides a window along the text, and has read so many symbols.
    Slide {
        read: usize,
    },
    /// Correlates the terms from `first` on, as many as the correlator takes.
    Correlate {
        first: usize,
    },
    /// Visits the pairs of equal rare letters, from a text position on.
    EqualPairs {
        position: usize,
    },
    /// Adds one occurrence of a rare letter to the alignments from `start` on.
    RareLetter {
        letter: usize,
        occurrence: usize,
        start: usize,
    },
    Done,
}

/// The state and the working memory of a rebuild.
#[derive(Clone)]
pub(super) struct Rebuild<S> {
    shape: Shape<S>,
    /// Keeps the first correlator for good, since allocating one takes a long step.
    steady: bool,
    letters: Letters<S>,
    /// The most occurrences of a rare letter.
    threshold: usize,
    /// If no letter is rare, one letter needs no correlation: the others are scored relative to it.
    base: Option<S>,
    correlator: Option<Correlator>,
    /// The text length and the bounds that `correlator` was planned for.
    planned: (usize, Vec<(u64, u64)>),
    step_nanos: f64,
    phase: Phase,
}

impl<S: Symbol> Rebuild<S> {
    /// A rebuild that fits its transforms to each input. A `steady` one takes inputs of one size,
    /// and after its first run has no long step.
    pub(super) fn new(shape: Shape<S>, steady: bool) -> Self {
        Self {
            shape,
            steady,
            letters: Letters::new(),
            threshold: 0,
            base: None,
            correlator: None,
            planned: (0, Vec::new()),
            step_nanos: 0.0,
            phase: Phase::Start,
        }
    }

    /// A rebuild of the same kind that holds no memory yet.
    pub(super) fn fresh(&self) -> Self {
        Self::new(self.shape.clone(), self.steady)
    }

    pub(super) fn restart(&mut self) {
        self.phase = Phase::Start;
    }

    pub(super) fn is_done(&self) -> bool {
        matches!(self.phase, Phase::Done)
    }

    /// Does a whole rebuild, and returns its estimated time.
    pub(super) fn run<F: Score<S>>(
        &mut self,
        input: &Input<S, F>,
        totals: &mut Vec<F::Total>,
    ) -> Result<f64> {
        self.restart();
        let mut nanos = 0.0;
        while !self.is_done() {
            nanos += self.step(input, totals)?;
        }
        Ok(nanos)
    }

    /// Does the next step towards the score of each alignment in `totals`, and returns its
    /// estimated time.
    pub(super) fn step<F: Score<S>>(
        &mut self,
        input: &Input<S, F>,
        totals: &mut Vec<F::Total>,
    ) -> Result<f64> {
        let mut nanos = input.chunk() as f64 * PASS_NANOS;
        match self.phase {
            Phase::Start => {
                self.start(input)?;
                totals.clear();
                totals.reserve_exact(input.alignments());
                self.phase = Phase::Group;
            }
            Phase::Group => {
                if self.group(input) {
                    self.prepare_correlator(input)?;
                    self.phase = Phase::Slide { read: 0 };
                }
            }
            Phase::Slide { read } => self.slide(input, read, totals),
            Phase::Correlate { first } => {
                nanos = self.step_nanos;
                if self.correlate(input, first, totals)? {
                    self.phase = self.phase_at_term(first + self.planned.1.len());
                }
            }
            Phase::EqualPairs { position } => nanos = self.add_equal_pairs(input, position, totals),
            Phase::RareLetter { .. } => nanos = self.add_rare_letters(input, totals),
            Phase::Done => {}
        }
        #[cfg(test)]
        nearmatch_tests::tally::add("score work", nanos as usize);
        Ok(nanos)
    }

    /// The bytes of working memory that a rebuild needs.
    pub(super) fn bytes_needed<F: Score<S>>(&self, input: &Input<S, F>) -> Result<usize> {
        Ok(match &self.shape {
            Shape::Products(..) => input.plan(&self.bounds(input, 0))?.memory_bytes(),
            _ => (input.plan(&self.bounds(input, 2))?.memory_bytes())
                .saturating_add(Letters::<S>::bytes_needed(input.pattern.len())),
        })
    }

    /// The time that a rebuild would take. This groups the letters but does none of the rest.
    pub(super) fn estimate<F: Score<S>>(&mut self, input: &Input<S, F>) -> Result<f64> {
        self.restart();
        self.start(input)?;
        while !self.group(input) {}
        let (m, alignments) = (input.pattern.len() as f64, input.alignments() as f64);
        let mut nanos = (alignments + 5.0 * m) * PASS_NANOS;
        if self.term_count() > 0 {
            let bounds = self.bounds(input, self.term_count());
            nanos += input.plan(&bounds)?.estimated_nanos();
        }
        let counts = (0..self.letters.rare.len()).map(|i| self.letters.positions(i).len() as f64);
        nanos += match self.shape {
            Shape::Diagonal { .. } if !self.letters.rare.is_empty() => {
                // The text is taken to have the letter frequencies of the pattern.
                let pairs = counts.map(|count| count * count).sum::<f64>() * alignments / m;
                input.text.len() as f64 * self.search_nanos() + pairs * SCATTER_NANOS
            }
            _ => counts.sum::<f64>() * alignments * input.pair_nanos(),
        };
        Ok(nanos)
    }

    pub(super) fn memory_bytes(&self) -> usize {
        self.letters.memory_bytes() + self.correlator.as_ref().map_or(0, Correlator::memory_bytes)
    }

    /// Sets the threshold at which a letter's own correlation is as cheap as its occurrences.
    fn start<F: Score<S>>(&mut self, input: &Input<S, F>) -> Result<()> {
        if matches!(self.shape, Shape::Products(..)) {
            return Ok(());
        }
        // A letter adds two transforms to a sum, and a lone correlation takes three.
        let letter_nanos = input.plan(&self.bounds(input, 1))?.estimated_nanos() * 2.0 / 3.0;
        let per_alignment = letter_nanos / input.alignments() as f64;
        self.threshold = match self.shape {
            Shape::ByLetter => per_alignment / input.pair_nanos(),
            _ => (per_alignment * input.pattern.len() as f64 / SCATTER_NANOS).sqrt(),
        } as usize;
        self.letters.restart(input.pattern.len());
        Ok(())
    }

    fn group<F: Score<S>>(&mut self, input: &Input<S, F>) -> bool {
        if let Shape::Products(..) = self.shape {
            return true;
        }
        let done = (self.letters).step(input.pattern, self.threshold, input.chunk());
        if done {
            let letters = &mut self.letters;
            self.base = letters
                .rare
                .is_empty()
                .then(|| letters.frequent.pop())
                .flatten();
        }
        done
    }

    /// What a pair scores before the terms and the rare letters are added, if there is no base.
    fn unequal(&self) -> i64 {
        match self.shape {
            Shape::Diagonal { unequal } => unequal,
            _ => 0,
        }
    }

    fn term_count(&self) -> usize {
        match &self.shape {
            Shape::Products(bounds, _) => bounds.len(),
            _ => self.letters.frequent.len(),
        }
    }

    fn search_nanos(&self) -> f64 {
        f64::from(self.letters.rare.len().ilog2() + 1) * SEARCH_NANOS
    }

    /// The bounds of the products, or those of so many `letters`. There is at least one.
    fn bounds<F: Score<S>>(&self, input: &Input<S, F>, letters: usize) -> Vec<(u64, u64)> {
        let Shape::Products(bounds, factors) = &self.shape else {
            let largest = input.score.max_magnitude().saturating_mul(2);
            return vec![(1, largest); letters.max(1)];
        };
        if bounds.is_empty() {
            return vec![(0, 0)];
        }
        // Wide symbols often hold small values, which need fewer limbs than the bounds allow for.
        let measure = |side, term, string: &[S], bound: u64| {
            if self.steady || bound < 1 << 8 {
                return bound;
            }
            let (mut values, mut bits) = ([0; 256], 0);
            for symbols in string.chunks(values.len()) {
                factors(side, term, symbols, &mut values[..symbols.len()]);
                bits = (values.iter()).fold(bits, |bits, value| bits | value.unsigned_abs());
            }
            bound.min(u64::MAX >> (bits | 1).leading_zeros())
        };
        let measured = bounds.iter().enumerate().map(|(term, &(pattern, text))| {
            (
                measure(CorrelationSide::Pattern, term, input.pattern, pattern),
                measure(CorrelationSide::Text, term, input.text, text),
            )
        });
        measured.collect()
    }

    fn prepare_correlator<F: Score<S>>(&mut self, input: &Input<S, F>) -> Result<()> {
        let suffices = if self.steady {
            self.correlator.is_some()
        } else {
            self.term_count() == 0
        };
        if !suffices {
            // A steady rebuild pads its last batch of letters, so its batches are kept small.
            let batch = if self.steady { 8 } else { usize::MAX };
            let bounds = self.bounds(input, self.term_count().min(batch));
            let wanted = (input.text.len(), bounds);
            if self.correlator.is_none() || self.planned != wanted {
                let plan = input.plan(&wanted.1)?;
                self.step_nanos = plan.estimated_nanos() / plan.steps() as f64;
                self.correlator = None;
                self.correlator = Some(Correlator::new(plan)?);
                self.planned = wanted;
            }
        }
        if let Some(correlator) = &mut self.correlator {
            correlator.restart();
        }
        Ok(())
    }

    /// The phase that follows once the terms before `first` are added.
    fn phase_at_term(&self, first: usize) -> Phase {
        match self.shape {
            _ if first < self.term_count() => Phase::Correlate { first },
            _ if self.letters.rare.is_empty() => Phase::Done,
            Shape::Diagonal { .. } => Phase::EqualPairs { position: 0 },
            _ => Phase::RareLetter {
                letter: 0,
                occurrence: 0,
                start: 0,
            },
        }
    }
}
