//! Every engine against a plain model, and the work of each against its bound.

mod api;
mod auto;
mod growth;
mod model;
mod multi;
mod sequences;

use nearmatch_pillar::{Pillar, Progression, Result};
use nearmatch_tests::tally;

/// A fragment whose queries each count as one unit of `work`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Metered<F>(F);

pub(super) fn metered<F>((pattern, text): (F, F)) -> (Metered<F>, Metered<F>) {
    (Metered(pattern), Metered(text))
}

impl<F> Metered<F> {
    fn queried(self) -> F {
        tally::add("work", 1);
        self.0
    }
}

impl<F: Pillar> Pillar for Metered<F> {
    type Symbol = F::Symbol;

    fn length(self) -> usize {
        self.0.length()
    }

    fn access(self, position: usize) -> Result<F::Symbol> {
        self.queried().access(position)
    }

    fn prefix(self, len: usize) -> Self {
        Self(self.0.prefix(len))
    }

    fn skip(self, len: usize) -> Self {
        Self(self.0.skip(len))
    }

    fn lcp(self, other: Self) -> usize {
        self.queried().lcp(other.0)
    }

    fn lcp_reverse(self, other: Self) -> usize {
        self.queried().lcp_reverse(other.0)
    }

    fn ipm(self, text: Self) -> Result<Progression> {
        self.queried().ipm(text.0)
    }
}
