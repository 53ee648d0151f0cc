//! One engine, prepared for a pattern and run on a block of alignments.

use super::plan::letter_agreement;
use crate::approximate_period::ApproximatePeriodSearch;
use crate::distances::ConvolutionSearch;
use crate::filters::bit_parallel::{self, BitParallel};
use crate::filters::qgram::{self, QGramIndex, Sampling};
use crate::filters::{Losing, Meter, verify};
use crate::kangaroo::KangarooSearch;
use crate::structural::StructuralSearch;
use crate::{Engine, Error, Match, Pattern, Result, Symbol};

const DIRECT_STARTS_PER_BLOCK: usize = 4096;

#[derive(Clone, Debug)]
pub(super) enum Stage<S> {
    Direct,
    BitParallel(BitParallel),
    QGram(QGramIndex),
    Kangaroo(KangarooSearch<S>),
    Structural(StructuralSearch<S>),
    Convolution(ConvolutionSearch<S>),
    ApproximatePeriod(ApproximatePeriodSearch<S>),
}

/// The memory that one search reuses from block to block.
#[derive(Clone, Debug, Default)]
pub(super) struct Scratch {
    block: bit_parallel::Block,
    seen: qgram::Seen,
    candidates: Vec<usize>,
}

impl<S: Symbol> Stage<S> {
    /// Refuses an engine that cannot run its own algorithm on this pattern.
    pub(super) fn check(engine: Engine, pattern: &Pattern<S>, k: usize) -> Result<()> {
        let (m, classes) = (pattern.len(), pattern.classes().len());
        let reason = match engine {
            Engine::Kangaroo | Engine::Structural | Engine::ApproximatePeriod if classes > 0 => {
                "the pattern has letter classes"
            }
            Engine::QGram if (m - classes..m).contains(&k) => {
                "the pattern needs more than k positions that are plain letters"
            }
            _ => return Ok(()),
        };
        Err(Error::Unsupported {
            engine: engine.name(),
            reason,
        })
    }

    /// Prepares an engine that passes [`Self::check`].
    pub(super) fn new(engine: Engine, pattern: &Pattern<S>, k: usize) -> Self {
        let letters = pattern.representatives();
        match engine {
            Engine::Auto | Engine::Direct => Self::Direct,
            Engine::BitParallel => Self::BitParallel(BitParallel::new(&[pattern], k)),
            Engine::Kangaroo => Self::Kangaroo(KangarooSearch::new(letters, k)),
            Engine::Structural => Self::Structural(StructuralSearch::new(letters, k)),
            Engine::Convolution => Self::Convolution(ConvolutionSearch::new(pattern, k)),
            Engine::ApproximatePeriod => {
                Self::ApproximatePeriod(ApproximatePeriodSearch::new(letters, k))
            }
            // With k >= m no letter has to match, so every alignment is a candidate.
            Engine::QGram => Sampling::choose(pattern, k, letter_agreement(pattern))
                .map_or(Self::Direct, |sampling| {
                    Self::QGram(QGramIndex::new(pattern, sampling))
                }),
        }
    }

    pub(super) fn starts_per_block(&self) -> usize {
        match self {
            Self::Direct => DIRECT_STARTS_PER_BLOCK,
            Self::BitParallel(filter) => filter.starts_per_block(),
            Self::QGram(index) => index.starts_per_block(),
            Self::Kangaroo(search) => search.starts_per_block(),
            Self::Structural(search) => search.starts_per_block(),
            Self::Convolution(search) => search.starts_per_block(),
            Self::ApproximatePeriod(search) => search.starts_per_block(),
        }
    }

    /// The size of a block that begins with `text`. A filter's ends on a cache line, so that the
    /// blocks after it are read by aligned loads.
    pub(super) fn starts_from(&self, text: &[S]) -> usize {
        match self {
            Self::BitParallel(_) | Self::QGram(_) => {
                self.starts_per_block() - text.as_ptr().addr() % 64 / size_of::<S>()
            }
            _ => self.starts_per_block(),
        }
    }

    /// Appends the matches among the first `starts` alignments, which all lie inside the text.
    /// Pinned positions are not checked.
    pub(super) fn run(
        &self,
        (pattern, k): (&Pattern<S>, usize),
        (text, starts): (&[S], usize),
        scratch: &mut Scratch,
        meter: &mut Meter,
        out: &mut Vec<Match>,
    ) -> Result<(), Losing> {
        let candidates = &mut scratch.candidates;
        let window = &text[..starts + pattern.len() - 1];
        match self {
            Self::Direct => verify(pattern, k, text, 0..starts, meter, out)?,
            Self::BitParallel(filter) => {
                filter.load(text, starts, &mut scratch.block);
                meter.spend(filter.candidates(0, &mut scratch.block, candidates))?;
                verify(pattern, k, text, candidates.iter().copied(), meter, out)?;
            }
            Self::QGram(index) => {
                index.candidates(pattern, text, starts, &mut scratch.seen, meter, candidates)?;
                verify(pattern, k, text, candidates.iter().copied(), meter, out)?;
            }
            Self::Kangaroo(search) => search.search(window, out),
            Self::Structural(search) => search.search(window, out),
            Self::Convolution(search) => search.search(window, out),
            Self::ApproximatePeriod(search) => search.search(window, out),
        }
        Ok(())
    }
}
