//! The distribution that an execution draws its prime and residues from.

use rand::RngExt;
use rand::rngs::StdRng;

use super::{Grid, Layout};
use crate::input::{LENGTH_LIMIT, Shape};
use crate::limits::Meter;
use crate::{Result, random};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Strength {
    /// The modulus is a random prime of this range, or 1 if the range is `1..=1`.
    least_modulus: usize,
    greatest_modulus: usize,
    residues: Residues,
}

#[derive(Clone, Copy, Debug)]
enum Residues {
    /// This many independent uniform draws.
    Draws(usize),
    /// Each residue independently with this probability.
    Rate(f64),
}

impl Strength {
    /// Compares every position, which makes the execution a Karp–Rabin search.
    const EXACT: Self = Self {
        least_modulus: 1,
        greatest_modulus: 1,
        residues: Residues::Draws(1),
    };

    /// About `comparisons` for each alignment, spread over `residues` residues.
    pub(crate) fn practical(m: usize, comparisons: f64, residues: usize) -> Self {
        let least = ((m as f64 * residues as f64 / comparisons) as usize).min(LENGTH_LIMIT);
        if least <= residues {
            return Self::EXACT;
        }
        Self {
            least_modulus: least,
            // A narrow range keeps the cost predictable. It holds a prime by Nagura's theorem, or
            // by Bertrand's postulate when it is small.
            greatest_modulus: least + (least / 5).max(least.min(25)),
            residues: Residues::Draws(residues),
        }
    }

    /// The paper's constants for the threshold `k`, with `p̂` multiplied by `slack`.
    pub(crate) fn paper(shape: Shape, k: usize, slack: f64) -> Self {
        if k == 0 {
            return Self::EXACT;
        }
        let wanted = slack * k as f64 * (shape.m as f64).log2().powi(9);
        let least = (wanted as usize).min(shape.n).max(2);
        Self {
            least_modulus: least,
            greatest_modulus: 2 * least,
            residues: Residues::Rate(-(-4.0 * (shape.n as f64).ln() / k as f64).exp_m1()),
        }
    }

    pub(crate) fn is_exact(self) -> bool {
        self.greatest_modulus == 1
    }

    fn modulus(self) -> f64 {
        (self.least_modulus + self.greatest_modulus) as f64 / 2.0
    }

    /// The expected number of residues.
    pub(crate) fn residues(self) -> f64 {
        match self.residues {
            Residues::Draws(count) => count as f64,
            Residues::Rate(rate) => rate * self.modulus(),
        }
    }

    /// The expected number of positions compared for one alignment.
    pub(crate) fn comparisons(self, m: usize) -> f64 {
        m as f64 * self.residues() / self.modulus()
    }

    /// The expected number of symbols read, plus the number of offsets and residues.
    pub(crate) fn cost(self, shape: Shape, layout: Layout) -> f64 {
        let (pattern, text) = layout.offsets(shape, self.modulus() as usize);
        let (pattern, text) = (pattern.count as f64, text.count as f64);
        let rate = self.residues() / self.modulus();
        rate * (pattern * shape.m as f64 + text * shape.n as f64) + pattern + text + self.residues()
    }

    /// A lower bound, for every input, on the probability that an alignment within `distance`
    /// stays a candidate: its mismatches take up at most that many residues.
    pub(crate) fn survival(self, distance: usize) -> f64 {
        let (hit, trials) = match self.residues {
            Residues::Draws(count) => (distance as f64 / self.least_modulus as f64, count),
            Residues::Rate(rate) => (rate, distance),
        };
        match trials {
            0 => 1.0,
            _ => ((-hit.min(1.0)).ln_1p() * trials as f64).exp(),
        }
    }

    /// Draws an execution for the alignments from `origin` on.
    pub(crate) fn draw(
        self,
        shape: Shape,
        origin: usize,
        layout: Layout,
        meter: &Meter,
        rng: &mut StdRng,
    ) -> Result<Grid> {
        meter.afford(self.residues())?;
        meter.fit(2.0 * self.residues() * size_of::<usize>() as f64)?;
        let modulus = if self.is_exact() {
            1
        } else {
            random::prime(rng, self.least_modulus..=self.greatest_modulus)
        };
        let residues = match self.residues {
            Residues::Rate(rate) => random::subset(rng, modulus, rate),
            Residues::Draws(count) => {
                let mut drawn: Vec<_> = (0..count).map(|_| rng.random_range(0..modulus)).collect();
                drawn.sort_unstable();
                drawn.dedup();
                drawn
            }
        };
        let seed = rng.random();
        Ok(Grid::new(shape, origin, layout, modulus, residues, seed))
    }
}
