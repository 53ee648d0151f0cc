//! The query that drives both searches: which word is too far from the candidate?

use nearmatch_primitives::Symbol;

use super::candidate::Candidate;
use super::dictionary::Dictionary;
use crate::Result;
use crate::error::check_limit;

/// The steps that a query has taken, against its limit.
#[derive(Clone, Copy, Debug)]
pub(super) struct Work {
    spent: u64,
    limit: u64,
}

impl Work {
    pub(super) fn new(limit: u64) -> Self {
        Self { spent: 0, limit }
    }

    #[inline]
    pub(super) fn spend(&mut self, steps: usize) -> Result<()> {
        #[cfg(test)]
        nearmatch_tests::tally::add("query work", steps);
        self.spent = self.spent.saturating_add(steps as u64);
        check_limit(
            "steps of the search for a center",
            self.spent.into(),
            self.limit.into(),
        )
    }
}

/// A word and its true distance from the candidate.
#[derive(Clone, Copy, Debug)]
pub(super) struct Far {
    pub(super) word: usize,
    pub(super) distance: usize,
}

/// Asks for a word at a distance above `above`: the farther the better, until it is above `enough`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Wanted {
    pub(super) above: usize,
    pub(super) enough: usize,
}

pub(super) trait FarWords<S> {
    fn find(
        &self,
        dictionary: &Dictionary<S>,
        candidate: &Candidate<S>,
        wanted: Wanted,
        work: &mut Work,
    ) -> Result<Option<Far>>;
}

/// Goes through the words by falling distance from the origin, until the triangle inequality rules
/// out the rest.
#[derive(Clone, Copy, Debug)]
pub(super) struct Exact;

impl<S: Symbol> FarWords<S> for Exact {
    fn find(
        &self,
        dictionary: &Dictionary<S>,
        candidate: &Candidate<S>,
        Wanted { mut above, enough }: Wanted,
        work: &mut Work,
    ) -> Result<Option<Far>> {
        let (mut farthest, mut steps) = (None, 1);
        for word in dictionary.farthest_first() {
            let deviations = dictionary.deviations(word);
            if above > enough || deviations.entries().len() + candidate.size() <= above {
                break;
            }
            steps += deviations.entries().len() + 1;
            let distance = candidate.distance(deviations);
            if distance > above {
                (farthest, above) = (Some(Far { word, distance }), distance);
            }
        }
        work.spend(steps)?;
        Ok(farthest)
    }
}
