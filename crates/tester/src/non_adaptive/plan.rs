//! The choice of executions, votes and sample from the lengths and parameters alone.

use super::LAYOUT;
use super::sample::SampleDesign;
use crate::Constants;
use crate::execution::Strength;
use crate::input::Problem;

/// The fewest residues of an execution, and the fewest executions. Fewer would read less, but leave
/// too many candidates after one unlucky draw, with no way to make up for it.
const MIN_RESIDUES: usize = 4;
const MIN_EXECUTIONS: f64 = 2.0;
/// The time of one step of counting votes, relative to a symbol read.
const VOTE_WEIGHT: f64 = 8.0;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Plan {
    pub(super) sample: SampleDesign,
    pub(crate) strength: Strength,
    pub(super) executions: usize,
    /// The executions that must keep an alignment for it to be verified.
    pub(super) votes: usize,
}

impl Plan {
    /// Fact 1.
    pub(crate) fn folklore(problem: &Problem) -> Self {
        Self {
            sample: SampleDesign::independent(problem),
            strength: Strength::practical(1, 1.0, 1),
            executions: 0,
            votes: 0,
        }
    }

    /// Theorem 1.9, of which Theorem 1.3 and Fact 2 are the case of no tolerance.
    pub(crate) fn voting(problem: &Problem) -> Self {
        let sample = SampleDesign::smallest(problem);
        match problem.constants {
            Constants::Practical => Self::cheapest(problem, sample),
            Constants::Paper => {
                let strength = paper_strength(problem);
                let survival = strength.survival(problem.tolerance);
                // By Chernoff's bound, the second term keeps the failure probability for small n.
                let expected_votes = (216.0 * (problem.shape.n as f64).ln())
                    .max(8.0 * problem.keep_confidence())
                    .ceil();
                Self {
                    sample,
                    strength,
                    executions: (expected_votes / survival).ceil() as usize,
                    votes: (expected_votes / 2.0) as usize,
                }
            }
        }
    }

    /// The expected number of symbols read.
    pub(crate) fn reads(&self, problem: &Problem) -> f64 {
        self.sample.reads() + self.executions as f64 * self.strength.cost(problem.shape, LAYOUT)
    }

    /// The plan of least modelled time when every alignment is barely far, with its mismatches at
    /// random. The model affects only the time: every plan tried keeps the failure probability.
    fn cheapest(problem: &Problem, sample: SampleDesign) -> Self {
        let (m, alignments) = (problem.shape.m, problem.shape.alignments() as f64);
        let confidence = problem.keep_confidence();
        let (mut best, mut least_cost) = (None, f64::INFINITY);
        let mut comparisons = 0.25;
        while comparisons < 1.25 * m as f64 {
            for residues in [MIN_RESIDUES, 2 * MIN_RESIDUES, 4 * MIN_RESIDUES] {
                let strength = Strength::practical(m, comparisons, residues);
                let near = strength.survival(problem.tolerance);
                let far = (-strength.comparisons(m) / problem.mismatch_spacing()).exp();
                let fewest = (confidence / -(-near).ln_1p()).max(MIN_EXECUTIONS);
                if near == 0.0 || fewest > f64::from(u32::MAX) {
                    continue;
                }
                for executions in [1.0, 1.5, 2.0, 3.0].map(|factor| (fewest * factor).ceil()) {
                    let votes = most_votes(executions, near, confidence);
                    let plan = Self {
                        sample,
                        strength,
                        executions: executions as usize,
                        votes: votes as usize,
                    };
                    let leaps = alignments * (far * (executions - votes + 1.0)).min(1.0);
                    let surprise = divergence((votes / executions).max(far), far);
                    let elected = alignments * (-executions * surprise).exp();
                    let cost = plan.reads(problem)
                        + VOTE_WEIGHT * leaps * executions
                        + sample.cost_to_refute(elected);
                    if cost < least_cost || best.is_none() {
                        (best, least_cost) = (Some(plan), cost);
                    }
                }
            }
            comparisons *= 1.25;
        }
        // Only a tolerance near 2⁶⁰ is too much for the weakest strength.
        best.unwrap_or_else(|| Self::folklore(problem))
    }
}

/// The paper's strength for the proof of Theorem 1.9.
pub(crate) fn paper_strength(problem: &Problem) -> Strength {
    let gap = problem.tolerance as f64 / problem.k.max(1) as f64;
    let slack = (problem.shape.n as f64).powf(4.0 * gap);
    Strength::paper(problem.shape, problem.k, slack)
}

/// The most votes, and at least one, that an alignment which gets each vote with probability
/// `survival` falls short of with probability at most `e^-confidence`, by Chernoff's bound.
fn most_votes(executions: f64, survival: f64, confidence: f64) -> f64 {
    let (mut safe, mut risky) = (1.0, (executions * survival).ceil() + 1.0);
    while risky - safe > 1.0 {
        let votes = ((safe + risky) / 2.0).floor();
        if executions * divergence((votes - 1.0) / executions, survival) >= confidence {
            safe = votes;
        } else {
            risky = votes;
        }
    }
    safe
}

/// The Kullback–Leibler divergence between coins with these probabilities of heads.
fn divergence(seen: f64, truth: f64) -> f64 {
    let term = |seen: f64, truth: f64| match seen {
        0.0 => 0.0,
        _ => seen * (seen / truth).ln(),
    };
    term(seen, truth) + term(1.0 - seen, 1.0 - truth)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_votes_asked_for_are_missed_rarely() {
        assert_eq!(most_votes(3.0, 1.0, 20.0), 3.0);
        for (executions, survival) in [(40, 0.5), (200, 0.3), (12, 0.99)] {
            let votes = most_votes(executions.into(), survival, 10.0) as usize;
            let mut chances = vec![1.0];
            for _ in 0..executions {
                let (lost, won) = (chances.iter().chain([&0.0]), [&0.0].into_iter());
                let pairs = lost.zip(won.chain(&chances));
                let next = pairs.map(|(lost, won)| lost * (1.0 - survival) + won * survival);
                chances = next.collect();
            }
            let missed: f64 = chances[..votes].iter().sum();
            assert!(votes > 1 && missed <= (-10.0f64).exp(), "{votes} {missed}");
        }
    }
}
