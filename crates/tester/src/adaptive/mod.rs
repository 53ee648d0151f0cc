//! The adaptive tester: Algorithm 2, for Theorem 1.5.
//!
//! Each round draws a *panel* of candidates, finds a *good position* that refutes much of the panel
//! and lies in a *good block*, and adds the fragments around that block to the *zipped instance*.
//! One execution of Algorithm 1 on that instance gives the next candidates.
//!
//! Departures:
//!
//! - Good positions are sought among the mismatches that verifying a candidate turns up, not among
//!   uniformly random positions. A candidate that passes is the witness, so Yes needs no fixed
//!   number of rounds.
//! - The whole panel comes from one execution.
//! - With practical constants, the execution's strength follows the density of mismatches that is
//!   measured in the block. Once listing the candidates is cheaper than an execution, good
//!   positions strike them off the list, as in the warm-up tester of Section 2.4.

mod zipped;

use rand::RngExt;
use rand::rngs::StdRng;

use crate::execution::{Layout, Scan, Starts, Strength};
use crate::input::{BATCH, Comparer, Problem, Shape, Side, Strings};
use crate::verify::Verifier;
use crate::{Constants, Result, random};
use zipped::Zipped;

const LAYOUT: Layout = Layout::TextInRuns;
/// The practical size of the panel, and the share of it that a good position refutes.
const PANEL: usize = 16;
const GOOD_SHARE: f64 = 0.25;
/// After this many mismatches without a good position, the best one seen is taken.
const PATIENCE: usize = 4;
/// The mismatches to see before a block's density is estimated.
const DENSITY_MISMATCHES: usize = 4;

/// An accepted start, or `None` if there is certainly no exact occurrence.
pub(crate) fn run(
    strings: &mut dyn Strings,
    problem: &Problem,
    rng: &mut StdRng,
) -> Result<Option<usize>> {
    let Shape { m, .. } = problem.shape;
    let alignments = problem.shape.alignments();
    let fragment = m.min(2 * alignments);
    let mut search = Search {
        strings,
        rng,
        problem,
        verifier: Verifier::new(problem),
        comparer: Comparer::default(),
        zipped_shape: Shape {
            m: fragment,
            n: fragment + alignments - 1,
        },
        fragments: Vec::new(),
        comparisons: 0.0,
        residues: 1,
        sparsest_spacing: 8.0 * problem.mismatch_spacing(),
    };
    let mut candidates = Starts::everything(alignments);
    while candidates.len() > 0 {
        match search.good_position(&candidates)? {
            Found::Witness(start) => return Ok(Some(start)),
            Found::Position(position) => candidates = search.narrow(candidates, &position)?,
        }
    }
    Ok(None)
}

/// The paper's ε.
fn epsilon(m: usize) -> f64 {
    (20.0 * (m as f64).log2().max(1.0).powi(4)).recip()
}

/// The paper's `L`: the size of its panel.
pub(crate) fn paper_panel(shape: Shape) -> f64 {
    (5.0 * (shape.n as f64).ln().max(1.0) / epsilon(shape.m).powi(2)).ceil()
}

enum Found {
    Witness(usize),
    Position(GoodPosition),
}

struct GoodPosition {
    side: Side,
    position: usize,
    /// The members of the panel that mismatch there: at least one.
    refuted: Vec<usize>,
    /// Their share of the panel.
    share: f64,
}

struct Search<'a> {
    strings: &'a mut dyn Strings,
    rng: &'a mut StdRng,
    problem: &'a Problem,
    verifier: Verifier,
    comparer: Comparer,
    zipped_shape: Shape,
    /// Where the zipped fragments start.
    fragments: Vec<usize>,
    /// The practical strength so far. It never falls, since it has to serve the earlier blocks too.
    comparisons: f64,
    residues: usize,
    /// A block whose mismatches are further apart than this, on average, is not good.
    sparsest_spacing: f64,
}

impl Search<'_> {
    /// Lemma 6.5, up to the choice of the block.
    fn good_position(&mut self, candidates: &Starts) -> Result<Found> {
        let (shape, len) = (self.problem.shape, candidates.len());
        let (size, good_share) = match self.problem.constants {
            Constants::Practical => (PANEL, GOOD_SHARE),
            Constants::Paper => (paper_panel(shape) as usize, 3.0 * epsilon(shape.m)),
        };
        let size = size.min(len);
        let meter = self.strings.meter();
        meter.fit(size as f64 * 3.0 * size_of::<usize>() as f64)?;
        meter.charge(size)?;
        let ranks = random::scattered(len, self.rng.random_range(0..len));
        let panel: Vec<usize> = ranks.take(size).map(|rank| candidates.at(rank)).collect();

        let mut best: Option<GoodPosition> = None;
        for &start in panel.iter().take(PATIENCE) {
            let verdict = self.verifier.verify(self.strings, start, self.rng)?;
            let Some(mismatch) = verdict.refutation else {
                return Ok(Found::Witness(start));
            };
            for (side, position) in [(Side::Pattern, mismatch), (Side::Text, start + mismatch)] {
                let (mut refuted, _) = self.split(side, position, panel.iter().copied())?;
                if refuted.is_empty() {
                    // Only a source that changes its answers gets here.
                    refuted.push(start);
                }
                let share = refuted.len() as f64 / size as f64;
                if best.as_ref().is_none_or(|best| share > best.share) {
                    best = Some(GoodPosition {
                        side,
                        position,
                        refuted,
                        share,
                    });
                }
            }
            if best.as_ref().is_some_and(|best| best.share >= good_share) {
                #[cfg(test)]
                nearmatch_tests::tally::add("good positions", 1);
                break;
            }
        }
        Ok(Found::Position(best.expect("the panel is not empty")))
    }

    /// The alignments that mismatch at a position of one string, and the others.
    fn split(
        &mut self,
        side: Side,
        position: usize,
        mut starts: impl Iterator<Item = usize>,
    ) -> Result<(Vec<usize>, Vec<usize>)> {
        let m = self.problem.shape.m;
        let facing = |start: usize| match side {
            Side::Pattern => Some(start + position),
            Side::Text => position.checked_sub(start).filter(|&facing| facing < m),
        };
        let other_side = match side {
            Side::Pattern => Side::Text,
            Side::Text => Side::Pattern,
        };
        let mut symbols = Vec::new();
        self.strings.read(side, &[position], &mut symbols)?;
        let symbol = symbols[0];
        let (mut refuted, mut kept) = (Vec::new(), Vec::new());
        loop {
            let batch: Vec<usize> = starts.by_ref().take(BATCH).collect();
            if batch.is_empty() {
                return Ok((refuted, kept));
            }
            let positions: Vec<usize> = batch.iter().filter_map(|&start| facing(start)).collect();
            self.strings.read(other_side, &positions, &mut symbols)?;
            let mut symbols = symbols.iter();
            for start in batch {
                if facing(start).is_some() && symbols.next() != Some(&symbol) {
                    refuted.push(start);
                } else {
                    kept.push(start);
                }
            }
        }
    }

    /// The candidates that are left after using a good position, or its block.
    fn narrow(&mut self, candidates: Starts, good: &GoodPosition) -> Result<Starts> {
        // Lemma 6.7: every alignment compares the block within these fragments.
        let block_len = self.problem.shape.alignments();
        let block_start = good.position / block_len * block_len;
        let last_fragment = self.problem.shape.m - self.zipped_shape.m;
        let fragment = block_start.saturating_sub(block_len).min(last_fragment);

        let strength = match self.problem.constants {
            Constants::Paper => self.paper_strength(),
            Constants::Practical => {
                let least = self.comparisons.max(2.0);
                if self.prefers_listing(&candidates, least) {
                    return self.strike(&candidates, good);
                }
                let Some(spacing) = self.mismatch_spacing(fragment, &good.refuted)? else {
                    #[cfg(test)]
                    nearmatch_tests::tally::add("light blocks", 1);
                    self.sparsest_spacing *= 2.0;
                    return Ok(candidates);
                };
                self.comparisons = least.max(spacing * (candidates.len() as f64).ln());
                if self.prefers_listing(&candidates, self.comparisons) {
                    return self.strike(&candidates, good);
                }
                Strength::practical(self.zipped_shape.m, self.comparisons, self.residues)
            }
        };
        if !self.fragments.contains(&fragment) {
            #[cfg(test)]
            nearmatch_tests::tally::add("good blocks", 1);
            self.fragments.push(fragment);
        }
        let next = self.execute(strength, candidates.memory_bytes())?;
        if next.len() as f64 > candidates.len() as f64 * (1.0 - good.share / 2.0) {
            #[cfg(test)]
            nearmatch_tests::tally::add("stalls", 1);
            self.comparisons *= 2.0;
            self.residues = (2 * self.residues).min(1 << 20);
        }
        // Both sets hold every exact occurrence.
        Ok(std::cmp::min_by_key(next, candidates, Starts::len))
    }

    /// Equation 17 and Lemma 6.9, whose δ is ε/16.
    fn paper_strength(&self) -> Strength {
        let Problem { shape, k, .. } = *self.problem;
        let per_block = k as f64 * shape.alignments() as f64 / (64.0 * shape.n as f64);
        let k0 = ((per_block * epsilon(shape.m)).ceil() as usize).saturating_sub(1);
        Strength::paper(self.zipped_shape, k0, 16.0 / epsilon(shape.m))
    }

    /// Whether a few passes over the candidates cost less than zipping one more block.
    fn prefers_listing(&self, candidates: &Starts, comparisons: f64) -> bool {
        let strength = Strength::practical(self.zipped_shape.m, comparisons, self.residues);
        let blocks = (self.fragments.len() + 1) as f64;
        3.0 * candidates.len() as f64 <= blocks * strength.cost(self.zipped_shape, LAYOUT)
    }

    fn strike(&mut self, candidates: &Starts, good: &GoodPosition) -> Result<Starts> {
        #[cfg(test)]
        nearmatch_tests::tally::add("strikes", 1);
        let bytes = candidates.len() as f64 * 4.0 * size_of::<usize>() as f64;
        self.strings.meter().fit(bytes)?;
        let (_, kept) = self.split(good.side, good.position, candidates.iter())?;
        Ok(Starts::listed(kept))
    }

    /// The mean distance between the mismatches that the `refuted` alignments have in a fragment,
    /// or `None` if it is too large for a good block.
    fn mismatch_spacing(&mut self, fragment: usize, refuted: &[usize]) -> Result<Option<f64>> {
        let len = self.zipped_shape.m;
        let most = self.sparsest_spacing.min(len as f64);
        let (mut comparisons, mut mismatches) = (0, 0);
        for &start in refuted.iter().cycle() {
            if mismatches >= DENSITY_MISMATCHES || comparisons as f64 >= most {
                break;
            }
            let batch = (comparisons / 4).clamp(4, BATCH);
            let positions = (0..batch).map(|_| fragment + self.rng.random_range(0..len));
            let found = self.comparer.mismatches(self.strings, start, positions)?;
            (comparisons, mismatches) = (comparisons + batch, mismatches + found.count());
        }
        // The good position itself is one mismatch in the fragment.
        let is_good = mismatches > 0 || most == len as f64;
        Ok(is_good.then(|| comparisons as f64 / mismatches.max(1) as f64))
    }

    /// Lemma 6.9: one execution on the zipped instance.
    fn execute(&mut self, strength: Strength, held_bytes: usize) -> Result<Starts> {
        #[cfg(test)]
        nearmatch_tests::tally::add("zips of several blocks", (self.fragments.len() > 1).into());
        let shape = self.zipped_shape;
        let meter = self.strings.meter();
        meter.held_bytes = held_bytes;
        meter.afford(self.fragments.len() as f64 * strength.cost(shape, LAYOUT))?;
        let grid = strength.draw(shape, 0, LAYOUT, meter, self.rng)?;
        let mut zipped = Zipped::new(self.strings, &self.fragments, self.rng.random());
        Scan::new(&grid, &mut zipped)?.finish(&mut zipped)
    }
}
