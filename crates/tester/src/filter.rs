//! Algorithm 1 at rising strength, with verification of what it leaves.
//!
//! A *level* is a strength and enough executions of it that one of them keeps a given near
//! alignment. The first level keeps everything. The candidates are verified in a scattered order,
//! which soon shows how many comparisons refute one. If finishing that way would cost more than the
//! best stronger level, the search moves on to that level.

use rand::RngExt;
use rand::rngs::StdRng;
use rustc_hash::FxHashSet;

use crate::execution::{Layout, Scan, Starts, Strength};
use crate::input::{Goal, Problem, Strings};
use crate::non_adaptive::paper_strength;
use crate::verify::{Verdict, Verifier};
use crate::{Constants, Result, random};

const LAYOUT: Layout = Layout::TextInRuns;
/// The time of a symbol read for verification, relative to one read by an execution (benchmark
/// `tester/large`).
const VERIFY_WEIGHT: f64 = 3.0;
/// A level is judged after this many refutations at the earliest, and at the latest.
const MIN_PROBES: f64 = 8.0;
const MAX_PROBES: f64 = 256.0;
/// The most refuted alignments that are remembered between executions.
const MAX_REMEMBERED: usize = 1 << 16;

/// Accepted starts in ascending order: all of them, or one if the goal is any.
pub(crate) fn run(
    strings: &mut dyn Strings,
    problem: &Problem,
    rng: &mut StdRng,
) -> Result<Vec<usize>> {
    let mut search = Search {
        strings,
        rng,
        problem,
        verifier: Verifier::new(problem),
        level: Level::default(),
        refuted: Refuted::default(),
        origin: 0,
        accepted: Vec::new(),
        settled: FxHashSet::default(),
    };
    let everything = Starts::everything(problem.shape.alignments());
    let mut step = search.verify_all(&everything, 0.0, 1.0)?;
    while let Step::Escalate(level) = step {
        step = search.run_level(level)?;
    }
    search.accepted.sort_unstable();
    Ok(search.accepted)
}

#[derive(Clone, Copy, Default)]
struct Level {
    number: usize,
    /// `None` for the first level, which compares nothing.
    strength: Option<Strength>,
    executions: usize,
}

/// The refutations of the current level.
#[derive(Default)]
struct Refuted {
    count: f64,
    comparisons: f64,
    mismatches: f64,
}

impl Refuted {
    fn add(&mut self, verdict: &Verdict) {
        self.count += 1.0;
        self.comparisons += verdict.comparisons as f64;
        self.mismatches += verdict.mismatches as f64;
    }

    fn reads_each(&self) -> f64 {
        2.0 * self.comparisons / self.count
    }

    /// The log of the probability that a comparison matches, for the candidates of this level.
    fn log_match_rate(&self) -> f64 {
        (-self.mismatches / (self.comparisons + 1.0)).ln_1p()
    }
}

enum Step {
    /// Everything so far is verified.
    Continue,
    Found,
    Escalate(Level),
}

struct Search<'a> {
    strings: &'a mut dyn Strings,
    rng: &'a mut StdRng,
    problem: &'a Problem,
    verifier: Verifier,
    level: Level,
    refuted: Refuted,
    /// Every alignment before this one is decided.
    origin: usize,
    accepted: Vec<usize>,
    /// Alignments that need no second verification.
    settled: FxHashSet<usize>,
}

impl Search<'_> {
    fn run_level(&mut self, level: Level) -> Result<Step> {
        #[cfg(test)]
        nearmatch_tests::tally::add("levels", 1);
        (self.level, self.refuted) = (level, Refuted::default());
        let strength = level.strength.expect("only the first level has none");
        let (shape, origin) = (self.problem.shape, self.origin);
        let total = shape.skip(origin).alignments() as f64 * level.executions as f64;
        let mut progress = 0.0;
        for _ in 0..level.executions {
            let grid = strength.draw(shape, origin, LAYOUT, self.strings.meter(), self.rng)?;
            let mut scan = Scan::new(&grid, self.strings)?;
            let mut covered = 0;
            while let Some(portion) = scan.next_portion(self.strings)? {
                #[cfg(test)]
                nearmatch_tests::tally::add("portions", 1);
                let share = (scan.covered() - covered) as f64 / total;
                match self.verify_all(&portion, progress, share)? {
                    Step::Continue => (covered, progress) = (scan.covered(), progress + share),
                    step => return Ok(step),
                }
                if self.problem.tolerance == 0 {
                    self.origin = origin + covered;
                }
            }
        }
        Ok(Step::Continue)
    }

    /// Verifies the candidates of a `share` of the level, which follows the share `progress`.
    fn verify_all(&mut self, candidates: &Starts, progress: f64, share: f64) -> Result<Step> {
        let len = candidates.len();
        if len == 0 {
            return Ok(Step::Continue);
        }
        let work_before = self.strings.meter().work;
        let (refuted_before, mut next_review) = (self.refuted.count, 0.0);
        let ranks = random::scattered(len, self.rng.random_range(0..len));
        for (visited, rank) in (1..).zip(ranks) {
            if self.verify(candidates.at(rank))? && self.problem.goal == Goal::Any {
                return Ok(Step::Found);
            }
            let work = (self.strings.meter().work - work_before) as f64;
            if visited == len || work < next_review || !self.has_probed_enough(visited) {
                continue;
            }
            next_review = 2.0 * work;
            let left_per_visited = (len - visited) as f64 / visited as f64;
            let left_here = (self.refuted.count - refuted_before) * left_per_visited;
            let done = progress + share * visited as f64 / len as f64;
            let left = left_here.max(self.refuted.count * (1.0 - done) / done);
            if let Some(level) = self.better_level(left) {
                let shape = self.problem.shape.skip(self.origin);
                let cost = level.strength.map_or(0.0, |it| it.cost(shape, LAYOUT));
                let meter = self.strings.meter();
                meter.afford(cost * level.executions as f64)?;
                return Ok(Step::Escalate(level));
            }
            self.strings.meter().afford(work * left_per_visited)?;
        }
        Ok(Step::Continue)
    }

    /// Whether the refutations give a fair estimate, or have taken a good part of what an
    /// execution would.
    fn has_probed_enough(&self, visited: usize) -> bool {
        let Refuted {
            count, comparisons, ..
        } = self.refuted;
        let execution = (self.problem.shape.n as f64 * comparisons / count).sqrt();
        visited as f64 >= MAX_PROBES || (count >= MIN_PROBES && 32.0 * comparisons >= execution)
    }

    /// Whether the alignment is newly accepted.
    fn verify(&mut self, start: usize) -> Result<bool> {
        self.strings.meter().charge(1)?;
        if self.settled.contains(&start) {
            return Ok(false);
        }
        let verdict = self.verifier.verify(self.strings, start, self.rng)?;
        if verdict.refutation.is_some() {
            self.refuted.add(&verdict);
            if self.level.executions > 1 && self.settled.len() < MAX_REMEMBERED {
                self.settled.insert(start);
            }
            return Ok(false);
        }
        // The vector and the hash set each double as they grow.
        self.strings.meter().hold(5.0 * size_of::<usize>() as f64)?;
        self.settled.insert(start);
        self.accepted.push(start);
        Ok(true)
    }

    /// The cheapest stronger level, if it is cheaper than refuting `left` more candidates.
    fn better_level(&self, left: f64) -> Option<Level> {
        if left == 0.0 || self.refuted.count == 0.0 {
            return None;
        }
        let (m, number) = (self.problem.shape.m, self.level.number + 1);
        if self.problem.constants == Constants::Paper && number == 1 {
            return self.level_of(number, paper_strength(self.problem));
        }
        let current = match self.level.strength {
            Some(strength) if strength.is_exact() => return None,
            strength => strength.map_or(0.0, |strength| strength.comparisons(m)),
        };
        // One residue reads the least. Where two such levels were not enough, the mismatches may
        // avoid most residues of every prime, as squares do, and only more residues help.
        let fewest_residues = 1 << number.saturating_sub(2).min(30);
        let residue_choices = if self.problem.tolerance == 0 { 1 } else { 4 };
        let shape = self.problem.shape.skip(self.origin);
        let refutation = VERIFY_WEIGHT * self.refuted.reads_each();
        let crowd = left / self.level.executions.max(1) as f64;

        let (mut best, mut least_cost) = (None, left * refutation);
        for residues in (0..residue_choices).map(|choice| fewest_residues << choice) {
            let mut comparisons = (2.0 * current).max(2.0);
            loop {
                let strength = Strength::practical(m, comparisons, residues);
                let Some(level) = self.level_of(number, strength) else {
                    break;
                };
                let added = (strength.comparisons(m) - current).max(0.0);
                let survivors = crowd * (added * self.refuted.log_match_rate()).exp();
                let executions = level.executions as f64;
                let filtering = executions * strength.cost(shape, LAYOUT);
                let verifying = executions * survivors * refutation;
                let cost = filtering + if strength.is_exact() { 0.0 } else { verifying };
                if cost < least_cost {
                    (best, least_cost) = (Some(level), cost);
                }
                if strength.is_exact() || filtering >= least_cost {
                    break;
                }
                comparisons *= 1.2;
            }
        }
        best
    }

    /// The level that loses a near alignment with probability at most `2^-number` of what all
    /// levels together may, or `None` if the strength can lose it for certain.
    fn level_of(&self, number: usize, strength: Strength) -> Option<Level> {
        let survival = strength.survival(self.problem.tolerance);
        let confidence = self.problem.keep_confidence() + number as f64 * std::f64::consts::LN_2;
        let executions = (confidence / -(-survival).ln_1p()).ceil().max(1.0);
        (survival > 0.0 && executions < f64::from(u32::MAX)).then_some(Level {
            number,
            strength: Some(strength),
            executions: executions as usize,
        })
    }
}
