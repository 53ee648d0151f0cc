//! The mismatch cover of Theorem 4.1, constructed.
//!
//! Departures: the paper unites a fixed number of random sets, with constants that select every
//! position at any size that fits a computer. Here sets with small constants are added until the
//! property holds, which is checked exactly; and the tries are cut off at the depth that matters.

mod single;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;

use nearmatch_kmismatch::hamming_distances;
use nearmatch_primitives::Symbol;
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

use crate::limits::{DEFAULT_MEMORY_LIMIT, DEFAULT_WORK_LIMIT, Meter};
use crate::{Error, Result, random};
use single::cover_lone_mismatches;

/// After this many rounds the primes and sampling rates double. So they reach the paper's in the
/// end, and then select everything.
const ROUNDS_PER_DOUBLING: u32 = 12;
/// The working memory for a symbol of the input, beside three copies of it.
const BYTES_PER_SYMBOL: usize = 48;

/// The limits of [`MismatchCover::with_options`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct CoverOptions {
    memory_limit: usize,
    work_limit: u64,
}

impl Default for CoverOptions {
    fn default() -> Self {
        Self {
            memory_limit: DEFAULT_MEMORY_LIMIT,
            work_limit: DEFAULT_WORK_LIMIT,
        }
    }
}

impl CoverOptions {
    /// Limits the working memory, in bytes. The default is 1 GiB.
    pub fn memory_limit(mut self, bytes: usize) -> Self {
        self.memory_limit = bytes;
        self
    }

    /// Limits the symbols that all rounds together go through. The default is 2³⁶.
    pub fn work_limit(mut self, steps: u64) -> Self {
        self.work_limit = steps;
        self
    }
}

/// Few positions of a pattern and a text that take part in `k` mismatches of every alignment, or in
/// all of them where it has fewer (Theorem 4.1, in the form of Lemma 2.2).
///
/// This is the structure behind the testers' running times. They do not build it, and building it
/// reads everything. **The cover is always correct**; the seed affects only its size. The paper's
/// single set is the union of the two here.
///
/// It is made from the ends of runs and the light edges of tries over a synchronizing set, in the
/// input permuted by random primes, in rounds until every alignment is covered.
///
/// | operation | cost |
/// | --- | --- |
/// | [`new`](Self::new) | all distances once; then a round takes expected O(n log n) time for each of the up to `log(m/k)` scales of distance, and O(Δ · size) in the worst case to check |
/// | [`len`](Self::len) | O(1); a round adds an expected O((n/m) k log n) positions a scale |
///
/// ```
/// use nearmatch_tester::MismatchCover;
///
/// let (pattern, mut text) = (vec![b'A'; 3_000], vec![b'A'; 4_000]);
/// text[2_000] = b'C';
/// let cover = MismatchCover::new(&pattern, &text, 1, 7)?;
/// assert!(cover.text_positions().contains(&2_000) && cover.len() < 20);
/// # Ok::<(), nearmatch_tester::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct MismatchCover {
    pattern: Vec<usize>,
    text: Vec<usize>,
}

impl MismatchCover {
    /// Builds a cover. It is empty if `k` is 0 or the pattern is longer than the text.
    ///
    /// # Errors
    ///
    /// [`Error::EmptyPattern`], and [`Error::LimitExceeded`] beyond the default [`CoverOptions`].
    pub fn new<S: Symbol>(pattern: &[S], text: &[S], k: usize, seed: u64) -> Result<Self> {
        Self::with_options(pattern, text, k, seed, CoverOptions::default())
    }

    /// Like [`new`](Self::new), with other limits.
    ///
    /// # Errors
    ///
    /// As [`new`](Self::new).
    pub fn with_options<S: Symbol>(
        pattern: &[S],
        text: &[S],
        k: usize,
        seed: u64,
        options: CoverOptions,
    ) -> Result<Self> {
        let (m, k) = (pattern.len(), k.min(pattern.len()));
        if m == 0 {
            return Err(Error::EmptyPattern);
        }
        let mut cover = Self::default();
        if k == 0 || m > text.len() {
            return Ok(cover);
        }
        let mut meter = Meter::new(options.work_limit, options.memory_limit);
        let len = m + text.len();
        meter.fit(len as f64 * (BYTES_PER_SYMBOL + 3 * size_of::<S>()) as f64)?;
        meter.charge(len)?;

        let distances = hamming_distances(pattern, text)?;
        let mut uncovered: Vec<usize> = (0..distances.len()).collect();
        uncovered.retain(|&start| distances[start] > 0);
        let joined = [pattern, text].concat();
        let mut marked = vec![false; len];
        let mut rng = StdRng::seed_from_u64(seed);
        let mut round = 0;
        while !uncovered.is_empty() {
            // Corollary 4.11: distances up to `scale` are isolated by a prime near it, and the set
            // for that prime is thinned to what `k` needs.
            let scale_of = |&start: &usize| k * distances[start].div_ceil(k).next_power_of_two();
            let boost = 2f64.powi((round / ROUNDS_PER_DOUBLING) as i32);
            for scale in uncovered.iter().map(scale_of).collect::<BTreeSet<_>>() {
                meter.charge(len)?;
                let least_prime = ((boost * scale as f64) as usize).clamp(2, m.max(2));
                let prime = random::prime(&mut rng, least_prime..=2 * least_prime);
                let set = cover_isolated_mismatches(&joined, m, prime, rng.random())?;
                let rate = 2.0 * boost * k as f64 / scale as f64;
                for index in random::subset(&mut rng, set.len(), rate) {
                    marked[set[index]] = true;
                }
            }
            let listed = |marks: &[bool]| (0..marks.len()).filter(|&at| marks[at]).collect();
            (cover.pattern, cover.text) = (listed(&marked[..m]), listed(&marked[m..]));
            let mut still_uncovered = Vec::new();
            for start in uncovered {
                let needed = k.min(distances[start]);
                let (covers, steps) = cover.check(pattern, text, &marked, start, needed);
                meter.charge(steps)?;
                still_uncovered.extend((!covers).then_some(start));
            }
            (uncovered, round) = (still_uncovered, round + 1);
        }
        Ok(cover)
    }

    /// The selected positions of the pattern, ascending.
    pub fn pattern_positions(&self) -> &[usize] {
        &self.pattern
    }

    /// The selected positions of the text, ascending.
    pub fn text_positions(&self) -> &[usize] {
        &self.text
    }

    /// The number of positions selected in both strings.
    pub fn len(&self) -> usize {
        self.pattern.len() + self.text.len()
    }

    /// Whether no position is selected.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The heap memory in use, in bytes.
    pub fn memory_bytes(&self) -> usize {
        (self.pattern.capacity() + self.text.capacity()) * size_of::<usize>()
    }

    /// Whether `needed` mismatches of an alignment are covered, and the steps that it took to tell.
    fn check<S: Symbol>(
        &self,
        pattern: &[S],
        text: &[S],
        marked: &[bool],
        start: usize,
        needed: usize,
    ) -> (bool, usize) {
        let from_text = self.text[self.text.partition_point(|&at| at < start)..]
            .iter()
            .map(|position| position - start)
            .take_while(|&position| position < pattern.len())
            .filter(|&position| !marked[position]);
        let (mut found, mut steps) = (0, 0);
        let covers = from_text
            .chain(self.pattern.iter().copied())
            .any(|position| {
                found += usize::from(pattern[position] != text[start + position]);
                steps += 1;
                found == needed
            });
        (covers, steps)
    }
}

/// Lemma 4.7: positions that cover each mismatch between two windows of length `m` which is alone
/// in its residue class. Sorting the positions by residue turns it into a lone mismatch.
fn cover_isolated_mismatches<S: Symbol>(
    string: &[S],
    m: usize,
    prime: usize,
    seed: u64,
) -> Result<Vec<usize>> {
    let order = || (0..prime).flat_map(|residue| (residue..string.len()).step_by(prime));
    let permuted: Vec<S> = order().map(|position| string[position]).collect();
    let marked = cover_lone_mismatches(&permuted, m / prime, seed)?;
    let selected = order().zip(marked).filter(|&(_, marked)| marked);
    Ok(selected.map(|(position, _)| position).collect())
}
