//! One engine, prepared for a pattern and run on a block of alignments.

use super::plan::letter_agreement;
use crate::filters::bit_parallel::{self, BitParallel};
use crate::filters::qgram::{self, QGramIndex, Sampling};
use crate::filters::{Losing, Meter, verify};
use crate::{Engine, Match, Pattern, Symbol};

const DIRECT_STARTS_PER_BLOCK: usize = 4096;

#[derive(Clone, Debug)]
pub(super) enum Stage {
    Direct,
    BitParallel(BitParallel),
    QGram(QGramIndex),
}

/// The memory that one search reuses from block to block.
#[derive(Clone, Debug, Default)]
pub(super) struct Scratch {
    block: bit_parallel::Block,
    seen: qgram::Seen,
    candidates: Vec<usize>,
}

impl Stage {
    pub(super) fn new<S: Symbol>(engine: Engine, pattern: &Pattern<S>, k: usize) -> Self {
        match engine {
            Engine::Auto | Engine::Direct => Self::Direct,
            Engine::BitParallel => Self::BitParallel(BitParallel::new(&[pattern], k)),
            // With no letter left that must match, q is 0 and every alignment is a candidate.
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
        }
    }

    /// Appends the matches among the first `starts` alignments, which all lie inside the text.
    /// Pinned positions are not checked.
    pub(super) fn run<S: Symbol>(
        &self,
        (pattern, k): (&Pattern<S>, usize),
        (text, starts): (&[S], usize),
        scratch: &mut Scratch,
        meter: &mut Meter,
        out: &mut Vec<Match>,
    ) -> Result<(), Losing> {
        let candidates = &mut scratch.candidates;
        match self {
            Self::Direct => return verify(pattern, k, text, 0..starts, meter, out),
            Self::BitParallel(filter) => {
                filter.load(text, starts, &mut scratch.block);
                meter.spend(filter.candidates(0, &mut scratch.block, candidates))?;
            }
            Self::QGram(index) => {
                index.candidates(pattern, text, starts, &mut scratch.seen, meter, candidates)?;
            }
        }
        verify(pattern, k, text, candidates.iter().copied(), meter, out)
    }
}
