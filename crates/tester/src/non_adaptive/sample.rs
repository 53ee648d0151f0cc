//! Fixed samples in which every alignment has each of its positions compared independently with
//! one probability ρ.
//!
//! The number of mismatches seen at distance `d` is then binomial with mean `ρd`. An alignment is
//! accepted if that number is at most `ρx`, where `x` is the logarithmic mean of `k'` and `k + 1`.
//! Chernoff's bounds for the two kinds of error then have the same exponent, and ρ makes each at
//! most `δ/2Δ`. For `k' = 0` this is Fact 1: `x = 0` and `ρ = ln(2Δ/δ)/(k + 1)`.

use std::ops::Range;

use rand::rngs::StdRng;

use crate::input::{BATCH, Problem, Shape, Side, Strings};
use crate::limits::Meter;
use crate::{Constants, Result, random};

/// The sampled text positions that share an entry of the index, on average.
const BUCKET_LOAD: f64 = 4.0;
/// The sampled text positions that face one pattern position within a group, on average.
const GROUP_LOAD: f64 = 16.0;
/// The pattern's sample is gone through in runs of this length, in a scattered order, so that
/// mismatches in one burst are met early.
const RUN: usize = 64;

#[derive(Clone, Copy, Debug)]
pub(super) struct SampleDesign {
    shape: Shape,
    /// ρ.
    rate: f64,
    /// The most mismatches seen with which an alignment is accepted.
    allowance: usize,
    /// The comparisons that find a mismatch of a barely far alignment, on average.
    spacing: f64,
    kind: Kind,
}

#[derive(Clone, Copy, Debug)]
enum Kind {
    /// Fact 1: both strings at random, at rates whose product is ρ.
    Independent { pattern_rate: f64, text_rate: f64 },
    /// Fact 2, which is Algorithm 1 with a modulus above `n`: for anchors `t` drawn at the rate ρ,
    /// the alignment `u + vz` compares `P[t − u]` with `T[t + vz]`.
    Anchored { z: usize },
}

impl SampleDesign {
    pub(super) fn independent(problem: &Problem) -> Self {
        let (near, far) = (problem.tolerance as f64, problem.far_distance());
        let gap = (problem.k + 1 - problem.tolerance) as f64;
        let (boundary, exponent) = if problem.tolerance == 0 {
            (0.0, far)
        } else if gap < far / 100.0 {
            // Here the formula below loses its digits, and the quadratic bounds are as good.
            ((near + far) / 2.0, gap * gap / (8.0 * far))
        } else {
            let mean = gap / (far / near).ln();
            (mean, far - mean + mean * (mean / far).ln())
        };
        let shape = problem.shape;
        let mut rate = problem.union_confidence() / exponent;
        if problem.constants == Constants::Paper {
            rate = rate.max(2.0 * (shape.n as f64).ln() / problem.k as f64);
        }
        let (rate, allowance) = match rate {
            1.0.. => (1.0, problem.tolerance),
            _ => (rate, (rate * boundary) as usize),
        };
        let pattern_rate = (rate * shape.n as f64 / shape.m as f64).sqrt().min(1.0);
        Self {
            shape,
            rate,
            allowance,
            spacing: problem.mismatch_spacing(),
            kind: Kind::Independent {
                pattern_rate,
                text_rate: rate / pattern_rate,
            },
        }
    }

    /// The kind of sample that reads less.
    pub(super) fn smallest(problem: &Problem) -> Self {
        let independent = Self::independent(problem);
        let z = (problem.shape.alignments() as f64).sqrt().ceil() as usize;
        let anchored = Self {
            kind: Kind::Anchored { z },
            ..independent
        };
        std::cmp::min_by(independent, anchored, |a, b| {
            a.reads().total_cmp(&b.reads())
        })
    }

    /// The expected number of symbols in the sample.
    pub(super) fn reads(&self) -> f64 {
        let (m, n) = (self.shape.m as f64, self.shape.n as f64);
        match self.kind {
            Kind::Independent {
                pattern_rate,
                text_rate,
            } => pattern_rate * m + text_rate * n,
            Kind::Anchored { z } => {
                let columns = z + self.shape.alignments().div_ceil(z);
                self.rate * (m + z as f64) * columns as f64
            }
        }
    }

    /// The modelled steps to refute this many barely far alignments.
    pub(super) fn cost_to_refute(&self, alignments: f64) -> f64 {
        let comparisons = self.spacing * (self.allowance as f64 + 1.0);
        match self.kind {
            Kind::Anchored { .. } => alignments * comparisons,
            Kind::Independent { text_rate, .. } => {
                let in_groups = 4.0 * self.shape.alignments() as f64;
                comparisons * in_groups.min(alignments * BUCKET_LOAD / text_rate)
            }
        }
    }

    fn group_width(&self) -> usize {
        match self.kind {
            Kind::Anchored { .. } => 1,
            Kind::Independent { text_rate, .. } => {
                ((GROUP_LOAD / text_rate) as usize).min(self.shape.alignments())
            }
        }
    }

    pub(super) fn draw(&self, meter: &mut Meter, rng: &mut StdRng) -> Result<Drawn> {
        let Shape { m, n } = self.shape;
        let (position, symbol) = (size_of::<usize>() as f64, size_of::<u32>() as f64);
        meter.hold(3.0 * position * self.group_width() as f64)?;
        let (pattern, text) = match self.kind {
            Kind::Independent {
                pattern_rate,
                text_rate,
            } => {
                meter.hold(self.reads() * (position + symbol + position / BUCKET_LOAD))?;
                let pattern = random::subset(rng, m, pattern_rate);
                (pattern, random::subset(rng, n, text_rate))
            }
            Kind::Anchored { z } => {
                meter.hold(self.reads() * symbol + self.rate * (m + z) as f64 * position)?;
                (random::subset(rng, m + z - 1, self.rate), Vec::new())
            }
        };
        Ok(Drawn {
            design: *self,
            pattern,
            text,
        })
    }
}

/// A sample before it is read.
pub(super) struct Drawn {
    design: SampleDesign,
    /// The pattern's positions, or the anchors. Ascending.
    pattern: Vec<usize>,
    /// The text's positions, ascending, if the sample is independent.
    text: Vec<usize>,
}

impl Drawn {
    /// The positions of one string, in the order in which their symbols are stored.
    pub(super) fn positions(&self, side: Side) -> Box<dyn Iterator<Item = usize> + '_> {
        let shape = self.design.shape;
        let anchors = self.pattern.iter();
        // Every anchor has a full row. A position outside its string is never compared, so the
        // nearest one inside stands in for it.
        match (self.design.kind, side) {
            (Kind::Independent { .. }, Side::Pattern) => Box::new(self.pattern.iter().copied()),
            (Kind::Independent { .. }, Side::Text) => Box::new(self.text.iter().copied()),
            (Kind::Anchored { z }, Side::Pattern) => Box::new(anchors.flat_map(move |&anchor| {
                (0..z).map(move |u| anchor.saturating_sub(u).min(shape.m - 1))
            })),
            (Kind::Anchored { z }, Side::Text) => Box::new(anchors.flat_map(move |&anchor| {
                let offsets = (0..shape.alignments()).step_by(z);
                offsets.map(move |offset| (anchor + offset).min(shape.n - 1))
            })),
        }
    }

    pub(super) fn read(self, strings: &mut dyn Strings) -> Result<Sample> {
        #[cfg(test)]
        match self.design.kind {
            Kind::Independent { .. } => nearmatch_tests::tally::add("independent samples", 1),
            Kind::Anchored { .. } => nearmatch_tests::tally::add("anchored samples", 1),
        }
        let pattern_symbols = self.read_side(strings, Side::Pattern)?;
        let text_symbols = self.read_side(strings, Side::Text)?;
        let (mut bucket_shift, mut buckets) = (0, Vec::new());
        if let Kind::Independent { text_rate, .. } = self.design.kind {
            bucket_shift = ((BUCKET_LOAD / text_rate) as usize).ilog2();
            for (index, position) in self.text.iter().enumerate() {
                buckets.resize((position >> bucket_shift) + 1, index);
            }
        }
        Ok(Sample {
            drawn: self,
            pattern_symbols,
            text_symbols,
            buckets,
            bucket_shift,
        })
    }

    fn read_side(&self, strings: &mut dyn Strings, side: Side) -> Result<Vec<u32>> {
        let count = match (self.design.kind, side) {
            (Kind::Independent { .. }, Side::Pattern) => self.pattern.len(),
            (Kind::Independent { .. }, Side::Text) => self.text.len(),
            (Kind::Anchored { z }, _) => self.pattern.len() * z,
        };
        let mut positions = self.positions(side);
        let (mut all, mut batch, mut symbols) = (Vec::with_capacity(count), Vec::new(), Vec::new());
        loop {
            batch.clear();
            batch.extend(positions.by_ref().take(BATCH));
            if batch.is_empty() {
                return Ok(all);
            }
            strings.read(side, &batch, &mut symbols)?;
            all.extend_from_slice(&symbols);
        }
    }
}

pub(super) struct Sample {
    drawn: Drawn,
    pattern_symbols: Vec<u32>,
    text_symbols: Vec<u32>,
    /// The index of the first sampled text position from each multiple of `2^bucket_shift` on.
    buckets: Vec<usize>,
    bucket_shift: u32,
}

impl Sample {
    /// Alignments less than this far apart are best verified together.
    pub(super) fn group_width(&self) -> usize {
        self.drawn.design.group_width()
    }

    /// Drops the refuted alignments from a non-empty ascending group.
    pub(super) fn retain_accepted(&self, group: &mut Vec<usize>, meter: &mut Meter) -> Result<()> {
        let (first, last) = (group[0], group[group.len() - 1]);
        // The mismatches that would refute each alignment, or 0 if it is out.
        let mut lives = vec![0; last - first + 1];
        for start in group.iter() {
            lives[start - first] = self.drawn.design.allowance + 1;
        }
        let mut alive = group.len();
        let len = self.drawn.pattern.len();
        for run in random::scattered(len.div_ceil(RUN), 0) {
            let run = run * RUN..len.min((run + 1) * RUN);
            let steps = match self.drawn.design.kind {
                Kind::Anchored { z } => {
                    self.compare_anchored(z, run, first, &mut lives, &mut alive)
                }
                Kind::Independent { .. } => self.compare(run, first, &mut lives, &mut alive),
            };
            meter.charge(steps)?;
            if alive == 0 {
                break;
            }
        }
        group.retain(|start| lives[start - first] > 0);
        Ok(())
    }

    /// Compares a run of the pattern's sample at the alignments from `first` on. Returns the steps.
    fn compare(
        &self,
        run: Range<usize>,
        first: usize,
        lives: &mut [usize],
        alive: &mut usize,
    ) -> usize {
        let text = &self.drawn.text;
        let mut steps = run.len();
        for index in run {
            let (from, symbol) = (
                first + self.drawn.pattern[index],
                self.pattern_symbols[index],
            );
            let Some(&bucket) = self.buckets.get(from >> self.bucket_shift) else {
                break;
            };
            for (&position, &facing) in text[bucket..].iter().zip(&self.text_symbols[bucket..]) {
                let Some(offset) = position.checked_sub(from) else {
                    continue;
                };
                let Some(life) = lives.get_mut(offset) else {
                    break;
                };
                let hit = (facing != symbol) & (*life > 0);
                *life -= usize::from(hit);
                *alive -= usize::from(hit & (*life == 0));
                steps += 1;
            }
        }
        steps
    }

    /// Like [`compare`](Self::compare), for a run of anchors and the single alignment `start`.
    fn compare_anchored(
        &self,
        z: usize,
        run: Range<usize>,
        start: usize,
        lives: &mut [usize],
        alive: &mut usize,
    ) -> usize {
        let shape = self.drawn.design.shape;
        let (u, v, columns) = (start % z, start / z, shape.alignments().div_ceil(z));
        let mismatches = run.clone().filter(|&row| {
            (u..u + shape.m).contains(&self.drawn.pattern[row])
                && self.pattern_symbols[row * z + u] != self.text_symbols[row * columns + v]
        });
        lives[0] = lives[0].saturating_sub(mismatches.count());
        *alive = usize::from(lives[0] > 0);
        run.len()
    }
}
