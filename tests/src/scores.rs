//! Scores of an alignment by their definitions, streams of updates, and range counting by brute force.

use rand::{Rng, RngExt};

use crate::generate::letter;

/// The sum of the products of aligned symbols.
pub fn inner_product<S: Copy + Into<u128>>(pattern: &[S], window: &[S]) -> u128 {
    let pairs = pattern.iter().zip(window);
    pairs.map(|(&p, &t)| p.into() * t.into()).sum()
}

/// Whether all aligned symbols are equal, apart from pairs that hold the wildcard.
pub fn matches_with_wildcard<S: Copy + PartialEq>(
    pattern: &[S],
    window: &[S],
    wildcard: S,
) -> bool {
    let mut pairs = pattern.iter().zip(window);
    pairs.all(|(&p, &t)| p == t || p == wildcard || t == wildcard)
}

/// An update or a query.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation<S> {
    /// Writes a symbol at a position of the pattern.
    SetPattern(usize, S),
    /// Writes a symbol at a position of the text.
    SetText(usize, S),
    /// Asks for the score at a start.
    Query(usize),
}

/// `rounds` times `updates` uniformly random updates and then `queries` such queries, for a pattern
/// of length `m` and a text of length `n`, which is at least `m`.
pub fn operations<S: Copy>(
    rng: &mut impl Rng,
    alphabet: &[S],
    (m, n): (usize, usize),
    (updates, queries): (usize, usize),
    rounds: usize,
) -> Vec<Operation<S>> {
    let period = updates + queries;
    let operation = |index| match (index % period < updates, rng.random()) {
        (true, true) => Operation::SetPattern(rng.random_range(0..m), letter(rng, alphabet)),
        (true, false) => Operation::SetText(rng.random_range(0..n), letter(rng, alphabet)),
        (false, _) => Operation::Query(rng.random_range(0..=n - m)),
    };
    (0..rounds * period).map(operation).collect()
}

/// As many weighted points as a square grid has rows.
#[derive(Clone, Debug)]
pub struct WeightedPoints {
    /// The coordinates of each point.
    pub points: Vec<(usize, usize)>,
    /// The weight of each point.
    pub weights: Vec<u32>,
}

impl WeightedPoints {
    /// `side` points of weight 0 on a grid with that side.
    pub fn random(rng: &mut impl Rng, side: usize) -> Self {
        let point = |_| (rng.random_range(0..side), rng.random_range(0..side));
        Self {
            points: (0..side).map(point).collect(),
            weights: vec![0; side],
        }
    }

    /// The upper corner of each range that can be asked for.
    pub fn corners(&self) -> impl Iterator<Item = (usize, usize)> + use<> {
        let side = self.points.len();
        (0..side * side).map(move |index| (index / side, index % side))
    }

    /// For each corner in turn, whether each point lies in its range.
    pub fn memberships(&self) -> Vec<bool> {
        let inside = |(i, j)| self.points.iter().map(move |&(x, y)| x <= i && y <= j);
        self.corners().flat_map(inside).collect()
    }

    /// The total weight in the range up to a corner.
    pub fn weight_up_to(&self, (i, j): (usize, usize)) -> u128 {
        let mut total = 0;
        for (&(x, y), &weight) in self.points.iter().zip(&self.weights) {
            if x <= i && y <= j {
                total += u128::from(weight);
            }
        }
        total
    }
}
