//! The verification of one alignment by fresh random comparisons.
//!
//! This is Wald's sequential test of the mismatch rate `k'/m` against `(k + 1)/m`. The likelihood
//! ratio is a supermartingale under every rate up to the first, and its inverse under every rate
//! from the second on. By Ville's inequality, stopping when either reaches `1/α` errs with
//! probability at most `α`. The `t`-th verification gets `α = δ / (2t(t + 1))`, so that all of them
//! together err with probability at most `δ/2`, however their alignments were chosen.
//!
//! For `k' = 0` the first mismatch refutes, and `(m/k) ln(1/α)` matches accept.

use rand::RngExt;
use rand::rngs::StdRng;

use crate::Result;
use crate::input::{BATCH, Comparer, Problem, Strings};

/// The result of one verification.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Verdict {
    /// A mismatching pattern position if the alignment is refuted, and `None` if it is accepted.
    pub(crate) refutation: Option<usize>,
    pub(crate) comparisons: usize,
    pub(crate) mismatches: usize,
}

pub(crate) struct Verifier {
    problem: Problem,
    /// What a mismatch adds to the log-likelihood ratio, and what a match takes from it.
    mismatch_weight: f64,
    match_weight: f64,
    verifications: f64,
    /// The size of a first batch, which follows the cost of the last refutation.
    first_batch: usize,
    comparer: Comparer,
}

impl Verifier {
    pub(crate) fn new(problem: &Problem) -> Self {
        let (m, near, far) = (problem.shape.m, problem.tolerance, problem.k + 1);
        let gap = (far - near) as f64;
        Self {
            problem: *problem,
            mismatch_weight: (gap / near as f64).ln_1p(),
            match_weight: (gap / (m - far) as f64).ln_1p(),
            verifications: 0.0,
            first_batch: 1,
            comparer: Comparer::default(),
        }
    }

    /// The symbols read to accept an exact occurrence as the first alignment verified.
    pub(crate) fn cost_to_accept(&self) -> f64 {
        let comparisons = self.problem.confidence / self.match_weight;
        2.0 * comparisons.min(self.problem.shape.m as f64)
    }

    pub(crate) fn verify(
        &mut self,
        strings: &mut dyn Strings,
        start: usize,
        rng: &mut StdRng,
    ) -> Result<Verdict> {
        self.verifications += 1.0;
        let share = self.verifications * (self.verifications + 1.0);
        let threshold = self.problem.confidence + share.ln();
        let m = self.problem.shape.m;
        let mut verdict = Verdict::default();
        let mut batch = self.first_batch;
        // Beyond this many random comparisons it is as cheap to compare everything.
        while verdict.comparisons < m / 4 {
            let positions = (0..batch).map(|_| rng.random_range(0..m));
            verdict.comparisons += batch;
            verdict.add(self.comparer.mismatches(strings, start, positions)?);
            let ratio = self.log_likelihood_ratio(&verdict);
            if ratio >= threshold {
                self.first_batch = (verdict.comparisons / 4).clamp(1, 64);
                return Ok(verdict);
            }
            if ratio <= -threshold {
                #[cfg(test)]
                nearmatch_tests::tally::add("accepted by sampling", 1);
                return Ok(verdict.accepted());
            }
            batch = (verdict.comparisons / 4).clamp(self.first_batch, BATCH);
        }
        self.compare_everything(strings, start, verdict)
    }

    fn log_likelihood_ratio(&self, verdict: &Verdict) -> f64 {
        // A weight can be infinite, so it must not be multiplied by a count of 0.
        let weigh = |count: usize, weight: f64| {
            if count == 0 {
                0.0
            } else {
                count as f64 * weight
            }
        };
        match weigh(verdict.mismatches, self.mismatch_weight) {
            f64::INFINITY => f64::INFINITY,
            against => against - weigh(verdict.comparisons - verdict.mismatches, self.match_weight),
        }
    }

    fn compare_everything(
        &mut self,
        strings: &mut dyn Strings,
        start: usize,
        mut verdict: Verdict,
    ) -> Result<Verdict> {
        #[cfg(test)]
        nearmatch_tests::tally::add("compared in full", 1);
        let Problem { k, tolerance, .. } = self.problem;
        // Any bound from the tolerance to `k` is right. A tolerant filter cannot remove alignments
        // that are just beyond its tolerance, so it is better off accepting them.
        let bound = verdict.mismatches + if tolerance == 0 { 0 } else { k };
        let m = self.problem.shape.m;
        let mut from = 0;
        while from < m {
            let to = m.min(from + from.clamp(4, BATCH));
            verdict.comparisons += to - from;
            verdict.add(self.comparer.mismatches(strings, start, from..to)?);
            if verdict.mismatches > bound {
                return Ok(verdict);
            }
            from = to;
        }
        Ok(verdict.accepted())
    }
}

impl Verdict {
    fn add(&mut self, mismatches: impl Iterator<Item = usize>) {
        for position in mismatches {
            self.mismatches += 1;
            self.refutation = Some(position);
        }
    }

    fn accepted(self) -> Self {
        let refutation = None;
        Self { refutation, ..self }
    }
}
