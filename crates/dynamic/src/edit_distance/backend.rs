//! The engine in use, and what it would cost to change it.

use nearmatch_primitives::Symbol;

use super::diagonal_sets::{self, DiagonalSets};
use super::grammar_pair::GrammarPair;
use super::match_cache::MatchCache;
use super::pair::{Change, Side};
use super::{EditDistanceEngine, EditDistanceOptions};
use crate::error::check_limit;
use crate::{Error, Result};

#[derive(Clone, Debug)]
pub(super) enum Backend<S: Symbol> {
    Cache(MatchCache<S>),
    Sets(DiagonalSets<S>),
    Grammar(GrammarPair<S>),
}

/// Evaluates `$body` with `$pair` bound to the strings of whichever engine is in use.
macro_rules! with_pair {
    ($backend:expr, $pair:ident => $body:expr) => {
        match $backend {
            Backend::Cache($pair) => $body,
            Backend::Sets($pair) => $body,
            Backend::Grammar($pair) => $body,
        }
    };
}
pub(super) use with_pair;

impl<S: Symbol> Backend<S> {
    pub(super) fn new(
        strings: [Vec<S>; 2],
        k: usize,
        options: EditDistanceOptions,
    ) -> Result<Self> {
        Ok(match options.engine {
            EditDistanceEngine::Auto | EditDistanceEngine::MatchCache => {
                Self::Cache(MatchCache::new(strings, k))
            }
            EditDistanceEngine::DiagonalSets => {
                let needed = DiagonalSets::<S>::index_bytes(strings.each_ref().map(Vec::len), k);
                check_limit(
                    "bytes for the diagonals' sets",
                    needed,
                    options.memory_limit as u128,
                )?;
                Self::Sets(DiagonalSets::new(strings, k)?)
            }
            EditDistanceEngine::DynamicStrings => {
                Self::Grammar(GrammarPair::new(&strings, options)?)
            }
        })
    }

    pub(super) fn engine(&self) -> EditDistanceEngine {
        match self {
            Self::Cache(_) => EditDistanceEngine::MatchCache,
            Self::Sets(_) => EditDistanceEngine::DiagonalSets,
            Self::Grammar(_) => EditDistanceEngine::DynamicStrings,
        }
    }

    pub(super) fn apply(&mut self, side: Side, position: usize, change: Change<S>) -> Result<()> {
        match (self, change) {
            (Self::Cache(cache), _) => {
                cache.apply(side, position, change);
                Ok(())
            }
            (Self::Grammar(grammar), _) => grammar.apply(side, position, change),
            (Self::Sets(sets), Change::Set(symbol)) => sets.set(side, position, symbol),
            (Self::Sets(_), _) => Err(Error::Unsupported {
                engine: EditDistanceEngine::DiagonalSets.name(),
                reason: "it takes substitutions only, no insertion or deletion",
            }),
        }
    }
}

/// The costs of an engine with a guarantee, in the time that the match cache takes to compare one
/// symbol. They come from the benchmarks `edit_distance/build` and `edit_distance/repeats`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Fallback {
    pub(super) engine: EditDistanceEngine,
    pub(super) build: u64,
    /// An update and a query.
    pub(super) query: u64,
}

impl Fallback {
    /// For queries that reach the given distance.
    pub(super) fn new(lens: [usize; 2], k: usize, distance: usize, had_indels: bool) -> Self {
        /// Tests take the grammar to be cheap, so that short strings hand over to it.
        const GRAMMAR_STEP: u64 = if cfg!(test) { 2 } else { 3000 };
        let extensions = (distance as u64 + 2).saturating_pow(2) / 2;
        if had_indels {
            Self {
                engine: EditDistanceEngine::DynamicStrings,
                build: (lens[0] as u64 + lens[1] as u64).saturating_mul(GRAMMAR_STEP),
                query: extensions
                    .saturating_add(32)
                    .saturating_mul(8 * GRAMMAR_STEP),
            }
        } else {
            let diagonals = diagonal_sets::band(lens, k).len() as u64;
            Self {
                engine: EditDistanceEngine::DiagonalSets,
                build: diagonals.saturating_mul(4 * lens[0] as u64 + 4096),
                query: extensions.saturating_add(4 * diagonals).saturating_mul(128),
            }
        }
    }
}
