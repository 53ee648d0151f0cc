//! The reductions to dynamic k-mismatch from Clifford, Gawrychowski, Kociumaka, Martin and Uznański,
//! *The Dynamic k-Mismatch Problem*, as inputs for tests and benchmarks.

use std::collections::HashSet;

use rand::{Rng, RngExt};

/// One call on a dynamic k-mismatch structure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    /// Writes a symbol at a position of the pattern.
    SetPattern(usize, u8),
    /// Writes a symbol at a position of the text.
    SetText(usize, u8),
    /// Asks for the distance of an alignment.
    Query(usize),
}

/// An instance of dynamic k-mismatch. Its operations leave the strings as they found them, so a
/// benchmark may repeat them.
#[derive(Clone, Debug)]
pub struct Workload {
    /// The pattern at the start.
    pub pattern: Vec<u8>,
    /// The text at the start.
    pub text: Vec<u8>,
    /// The threshold.
    pub k: usize,
    /// The updates and queries, in order.
    pub operations: Vec<Operation>,
}

/// The strings that a [`ThreeSum`] workload updates. Any other is complete from the start.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Updated {
    /// Only the pattern.
    Pattern,
    /// Only the text.
    Text,
    /// The pattern and the text.
    Both,
}

/// An instance of 3SUM+: which c in C have a + b + c = 0 for some a in A and b in B?
#[derive(Clone, Debug)]
pub struct ThreeSum {
    /// All values lie in `-bound..bound`.
    bound: isize,
    a: Vec<isize>,
    b: Vec<isize>,
    c: Vec<isize>,
}

impl ThreeSum {
    /// Three sets of `size` values from `-bound..bound`, which give m = 2·`bound`, n = 2m and
    /// k = 3·`size`. With `bound` near `size`², a fair share of C is reported.
    pub fn random(rng: &mut impl Rng, size: usize, bound: usize) -> Self {
        let mut set = || {
            let sample = rand::seq::index::sample(rng, 2 * bound, size).into_iter();
            sample.map(|i| i as isize - bound as isize).collect()
        };
        Self {
            bound: bound as isize,
            a: set(),
            b: set(),
            c: set(),
        }
    }

    /// The answer by brute force, in the order of C.
    pub fn solve(&self) -> Vec<isize> {
        let b: HashSet<_> = self.b.iter().collect();
        let has_triple = |c: &isize| self.a.iter().any(|a| b.contains(&(-a - c)));
        self.c.iter().copied().filter(has_triple).collect()
    }

    /// The reduction of Theorem 23: A and B become ones among zeros, and each c becomes a query.
    pub fn workload(&self, updated: Updated) -> Workload {
        let m = 2 * self.bound as usize;
        let (mut pattern, mut text) = (vec![0; m], vec![0; 2 * m]);
        let in_pattern = || self.a.iter().map(|a| (a + self.bound) as usize);
        match updated {
            Updated::Pattern => self.ones_in_text().for_each(|i| text[i] = 1),
            Updated::Text => in_pattern().for_each(|j| pattern[j] = 1),
            Updated::Both => {}
        }
        let write = |symbol| {
            let pattern = in_pattern().map(move |j| Operation::SetPattern(j, symbol));
            let text = self
                .ones_in_text()
                .map(move |i| Operation::SetText(i, symbol));
            let pattern = pattern.filter(move |_| updated != Updated::Text);
            pattern.chain(text.filter(move |_| updated != Updated::Pattern))
        };
        let queries = self.c.iter().map(|&c| Operation::Query(self.start(c)));
        Workload {
            pattern,
            text,
            k: self.a.len() + self.b.len() + self.c.len(),
            operations: write(1).chain(queries).chain(write(0)).collect(),
        }
    }

    /// The answer, from the results of the workload's queries: c is reported when its distance is
    /// less than the ones on both sides together, since two of them then meet.
    pub fn decode(&self, distances: &[Option<usize>]) -> Vec<isize> {
        assert_eq!(distances.len(), self.c.len());
        let ones_meet = |&(&c, distance): &(&isize, &Option<usize>)| {
            let window = self.start(c)..self.start(c) + 2 * self.bound as usize;
            let ones = self.a.len() + self.ones_in_text().filter(|i| window.contains(i)).count();
            distance.expect("no distance is above k") < ones
        };
        let reported = self.c.iter().zip(distances).filter(ones_meet);
        reported.map(|(&c, _)| c).collect()
    }

    fn ones_in_text(&self) -> impl Iterator<Item = usize> {
        self.b.iter().map(|b| (2 * self.bound - b) as usize)
    }

    fn start(&self, c: isize) -> usize {
        (c + self.bound) as usize
    }
}

/// A Boolean matrix, and vectors to multiply it by one after another.
#[derive(Clone, Debug)]
pub struct MatrixVector {
    columns: usize,
    matrix: Vec<Vec<bool>>,
    vectors: Vec<Vec<bool>>,
}

impl MatrixVector {
    /// A matrix and `vectors` vectors, just dense enough that about half of a product is true. They
    /// give m = 3·`columns`, n = `rows`·m and k = 2·`columns`.
    pub fn random(rng: &mut impl Rng, rows: usize, columns: usize, vectors: usize) -> Self {
        let density = (std::f64::consts::LN_2 / columns as f64).sqrt();
        let mut vector = |_| (0..columns).map(|_| rng.random_bool(density)).collect();
        Self {
            columns,
            matrix: (0..rows).map(&mut vector).collect(),
            vectors: (0..vectors).map(&mut vector).collect(),
        }
    }

    /// The products by brute force, one after another.
    pub fn solve(&self) -> Vec<bool> {
        let entry = |row: &[bool], vector: &[bool]| row.iter().zip(vector).any(|(&a, &b)| a && b);
        (self.vectors.iter())
            .flat_map(|vector| self.matrix.iter().map(move |row| entry(row, vector)))
            .collect()
    }

    /// The reduction of Theorem 27: the text holds the rows and the pattern each vector in turn. An
    /// entry takes three letters, such that two true entries are at distance 0 and any others at 2.
    pub fn workload(&self) -> Workload {
        let encode = |bits: &[bool], unset: [u8; 3]| -> Vec<u8> {
            let letters = bits.iter().map(|&bit| if bit { [1; 3] } else { unset });
            letters.flatten().collect()
        };
        let m = 3 * self.columns;
        let initial = vec![0; m];
        let mut pattern = initial.clone();
        let mut operations = Vec::new();
        let mut rewrite = |new: &[u8], operations: &mut Vec<_>| {
            let changed = (0..m).filter(|&j| pattern[j] != new[j]);
            operations.extend(changed.map(|j| Operation::SetPattern(j, new[j])));
            pattern.copy_from_slice(new);
        };
        for vector in &self.vectors {
            rewrite(&encode(vector, [0, 0, 1]), &mut operations);
            operations.extend((0..self.matrix.len()).map(|row| Operation::Query(row * m)));
        }
        rewrite(&initial, &mut operations);
        Workload {
            pattern: initial,
            text: encode(&self.matrix.concat(), [1, 0, 0]),
            k: 2 * self.columns,
            operations,
        }
    }

    /// The products, from the results of the workload's queries.
    pub fn decode(&self, distances: &[Option<usize>]) -> Vec<bool> {
        let is_set = |d: &Option<usize>| d.expect("no row is further than k") < 2 * self.columns;
        distances.iter().map(is_set).collect()
    }
}
