//! Finding the structure of a pattern: the paper's `Analyze`.

use std::ops::Range;

use nearmatch_pillar::{Pillar, period, periodic_mismatches};

use crate::{Error, Result, Symbol};

/// An upper bound on what an analysis holds for each allowed mismatch: three regions and eleven
/// mismatches, in vectors that are at least half full.
const BYTES_PER_MISMATCH: u128 = 1024;

/// The settings of a [`PatternAnalysis`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct AnalysisOptions {
    memory_limit: usize,
}

impl Default for AnalysisOptions {
    fn default() -> Self {
        let memory_limit = usize::try_from(4u64 << 30).unwrap_or(usize::MAX / 4);
        Self { memory_limit }
    }
}

impl AnalysisOptions {
    /// The most bytes that the analysis may need, 4 GiB by default. It is taken to need 1 KiB for
    /// each of the `k` mismatches, and nothing if `8k > m`.
    #[must_use]
    pub fn memory_limit(mut self, bytes: usize) -> Self {
        self.memory_limit = bytes;
        self
    }
}

/// Which of the cases of the structural search a pattern of `m` letters falls in, for a given `k`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PatternStructure<S> {
    /// `k` is 0, so the pattern is found by IPM alone.
    Exact,
    /// `m` is below `8k`, so verifying every start is within the bound.
    Short,
    /// `2k` disjoint fragments of `m / 8k` letters, none with a period of at most `m / 128k`.
    Breaks(Vec<Range<usize>>),
    /// Disjoint regions of at least `3m/8` letters in all. One of `l` letters has `⌈8k·l/m⌉` mismatches.
    Regions(Vec<Repetition<S>>),
    /// The whole pattern, with fewer than `8k` mismatches against its approximate period.
    Periodic(Repetition<S>),
}

/// A fragment of the pattern that is a primitive unit repeated, but for a few mismatches.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Repetition<S> {
    range: Range<usize>,
    unit: Range<usize>,
    mismatches: Vec<(usize, S)>,
    /// The mismatches as `(offset % period, offset, letter)`, ascending.
    pub(super) by_residue: Vec<(usize, usize, S)>,
}

impl<S: Symbol> Repetition<S> {
    /// `found` holds the mismatches of `range` against the period of the block at `block_start`.
    fn new<F: Pillar<Symbol = S>>(
        pattern: F,
        range: Range<usize>,
        (block_start, period): (usize, usize),
        found: &[usize],
    ) -> Self {
        let with_letter = |&position: &usize| (position - range.start, letter(pattern, position));
        let mut mismatches = Vec::from_iter(found.iter().map(with_letter));
        mismatches.sort_unstable();
        let residues = mismatches
            .iter()
            .map(|&(offset, letter)| (offset % period, offset, letter));
        let mut by_residue = Vec::from_iter(residues);
        by_residue.sort_unstable();
        let unit_start = block_start + (period - (block_start - range.start) % period) % period;
        Self {
            unit: unit_start..unit_start + period,
            range,
            mismatches,
            by_residue,
        }
    }

    /// Where the fragment lies in the pattern.
    pub fn range(&self) -> Range<usize> {
        self.range.clone()
    }

    /// Where the pattern holds two clean copies of the unit in a row; this is the first. The unit has
    /// at most `m / 128k` letters, and is in phase with the start of [`range`](Self::range).
    pub fn unit(&self) -> Range<usize> {
        self.unit.clone()
    }

    /// Where the fragment differs from the repeated unit, as ascending offsets from the start of
    /// [`range`](Self::range), each with the fragment's letter.
    pub fn mismatches(&self) -> &[(usize, S)] {
        &self.mismatches
    }
}

/// The letter at a position that a mismatch generator gave for this fragment.
pub(super) fn letter<F: Pillar>(fragment: F, position: usize) -> F::Symbol {
    fragment
        .access(position)
        .expect("a mismatch lies in its fragment")
}

/// The structure of a pattern for one `k`, found in O(k) PILLAR calls and held in O(k) words.
///
/// It borrows nothing, and serves any number of [`ResumableSearch`](super::ResumableSearch)es.
///
/// ```
/// use nearmatch_kmismatch::{PatternAnalysis, PatternStructure};
///
/// let mut pattern = b"CAG".repeat(200);
/// pattern[1] = b'T';
/// let analysis = PatternAnalysis::new(&pattern[..], 1)?;
/// let PatternStructure::Periodic(whole) = analysis.structure() else { unreachable!() };
/// assert_eq!(&pattern[whole.unit()], b"CAG");
/// assert_eq!(whole.mismatches(), [(1, b'T')]);
/// # Ok::<(), nearmatch_kmismatch::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PatternAnalysis<S> {
    pub(super) m: usize,
    pub(super) k: usize,
    pub(super) structure: PatternStructure<S>,
}

impl<S: Symbol> PatternAnalysis<S> {
    /// Analyzes a pattern with the default options.
    ///
    /// # Errors
    /// If the pattern is empty, or `k` is too large for the memory limit.
    pub fn new<F: Pillar<Symbol = S>>(pattern: F, k: usize) -> Result<Self> {
        Self::with_options(pattern, k, AnalysisOptions::default())
    }

    /// Analyzes a pattern.
    ///
    /// # Errors
    /// If the pattern is empty, or `k` is too large for the memory limit.
    pub fn with_options<F: Pillar<Symbol = S>>(
        pattern: F,
        k: usize,
        options: AnalysisOptions,
    ) -> Result<Self> {
        let m = pattern.length();
        if m == 0 {
            return Err(Error::EmptyPattern);
        }
        let (needed, limit) = (k as u128 * BYTES_PER_MISMATCH, options.memory_limit as u128);
        if k <= m / 8 && needed > limit {
            return Err(Error::LimitExceeded {
                what: "bytes of a pattern analysis",
                needed,
                limit,
            });
        }
        Ok(Self::without_limit(pattern, k))
    }

    pub(super) fn without_limit<F: Pillar<Symbol = S>>(pattern: F, k: usize) -> Self {
        let m = pattern.length();
        let structure = match k {
            0 => PatternStructure::Exact,
            _ if k > m / 8 => PatternStructure::Short,
            _ => analyze(pattern, m, k),
        };
        Self { m, k, structure }
    }

    /// The case that the pattern falls in.
    pub fn structure(&self) -> &PatternStructure<S> {
        &self.structure
    }

    /// The heap memory in use.
    pub fn memory_bytes(&self) -> usize {
        let lists = |part: &Repetition<S>| {
            size_of_val(&part.mismatches[..]) + size_of_val(&part.by_residue[..])
        };
        match &self.structure {
            PatternStructure::Exact | PatternStructure::Short => 0,
            PatternStructure::Breaks(breaks) => breaks.capacity() * size_of::<Range<usize>>(),
            PatternStructure::Regions(regions) => {
                regions.capacity() * size_of::<Repetition<S>>()
                    + regions.iter().map(lists).sum::<usize>()
            }
            PatternStructure::Periodic(whole) => lists(whole),
        }
    }
}

/// Walks along a pattern of at least `8k` letters, with `k` at least 1.
fn analyze<F: Pillar>(pattern: F, m: usize, k: usize) -> PatternStructure<F::Symbol> {
    let (block_len, longest_period) = (m / (8 * k), m / (8 * k) / 16);
    let too_many =
        |found: usize, len: usize| found as u128 * m as u128 >= 8 * k as u128 * len as u128;
    let (mut breaks, mut regions, mut covered) = (Vec::new(), Vec::new(), 0);
    let mut start = 0;
    // Fewer than 2k breaks and 3m/8 letters of regions leave room for another block.
    loop {
        let block = pattern.skip(start).prefix(block_len);
        let Some(period) = period(block).filter(|&period| period <= longest_period) else {
            breaks.push(start..start + block_len);
            if breaks.len() == 2 * k {
                return PatternStructure::Breaks(breaks);
            }
            start += block_len;
            continue;
        };
        let against_unit = |fragment, phase| {
            periodic_mismatches(fragment, block.prefix(period), phase)
                .expect("a period is positive")
        };
        let repetition =
            |range, found: &[usize]| Repetition::new(pattern, range, (start, period), found);

        let mut found = Vec::new();
        let region_end = against_unit(pattern.skip(start), 0).find(|&offset| {
            found.push(start + offset);
            too_many(found.len(), offset + 1)
        });
        if let Some(last) = region_end {
            regions.push(repetition(start..start + last + 1, &found));
            covered += last + 1;
            if 8 * covered as u128 >= 3 * m as u128 {
                return PatternStructure::Regions(regions);
            }
            start += last + 1;
            continue;
        }

        // The period holds to the end of the pattern. See how far back it holds too.
        let mut leftwards = against_unit(pattern.prefix(start), period - start % period);
        let region_start = leftwards.rfind(|&position| {
            found.push(position);
            too_many(found.len(), m - position)
        });
        return match region_start {
            Some(first) => {
                #[cfg(test)]
                nearmatch_tests::tally::add("region grown leftwards", 1);
                PatternStructure::Regions(vec![repetition(first..m, &found)])
            }
            None => PatternStructure::Periodic(repetition(0..m, &found)),
        };
    }
}
