//! The ways to run the structural search on any back end: lazily, or a slice of work at a time.

use nearmatch_pillar::{Pillar, Progression};

use super::PatternAnalysis;
use super::progress::Progress;
use crate::{Error, Match, Result, Symbol};

/// Evenly spaced matches that have the same distance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct MatchProgression {
    /// The starts, of which there is at least one.
    pub starts: Progression,
    /// The number of mismatches at each.
    pub distance: usize,
}

impl MatchProgression {
    /// The matches one by one, ascending.
    #[inline]
    pub fn matches(self) -> impl DoubleEndedIterator<Item = Match> + ExactSizeIterator + Clone {
        let Self { starts, distance } = self;
        let (first, step) = (starts.range().start, starts.step());
        (0..starts.len()).map(move |index| Match {
            start: first + index * step,
            distance,
        })
    }
}

/// All matches on any PILLAR back end, lazily and as arithmetic progressions.
///
/// For a pattern of `m` letters and a text of `n`, this makes O(k²·n/m) PILLAR calls in the worst case,
/// and gives at most that many progressions. They ascend and do not interleave, and all that have several
/// terms have the same step. The answer is as certain as the back end's.
///
/// # Errors
/// As [`PatternAnalysis::new`].
///
/// ```
/// use nearmatch_kmismatch::structural_search;
/// use nearmatch_pillar::StringPool;
///
/// let unit = StringPool::<u8>::new().make(b"CAG")?;
/// let (mut pattern, text) = (unit.repeat(100_000_000)?, unit.repeat(200_000_000)?);
/// pattern.substitute(5, b'T')?;
/// let found: Vec<_> = structural_search(pattern.fragment(), text.fragment(), 2)?.collect();
/// assert_eq!(found.iter().map(|found| found.starts.len()).sum::<usize>(), 100_000_001);
/// assert!(found.iter().all(|found| found.distance == 1));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn structural_search<F: Pillar>(
    pattern: F,
    text: F,
    k: usize,
) -> Result<impl Iterator<Item = MatchProgression> + Clone> {
    let analysis = PatternAnalysis::new(pattern, k)?;
    let mut progress = Progress::new(&analysis, text.length());
    let mut ready = std::collections::VecDeque::new();
    Ok(std::iter::from_fn(move || {
        while ready.is_empty() {
            progress.step(&analysis, pattern, text, &mut |found| {
                ready.push_back(found)
            })?;
        }
        ready.pop_front()
    }))
}

/// A [`structural_search`] that runs a slice of work at a time, and borrows nothing in between.
///
/// This lets a caller spread one search over many updates: it keeps snapshots of the two strings, and
/// shows them to each call of [`advance`](Self::advance).
///
/// A unit of work is at most one PILLAR query (LCP, IPM or access) and O(log k) other time, amortized
/// over the growth of one hash table.
///
/// | operation | worst-case work |
/// | --- | --- |
/// | `new` | O(1) |
/// | `advance` | the work asked for, and O(k) more |
/// | all calls of `advance` together | O(k²·n/m) |
///
/// ```
/// use nearmatch_kmismatch::{PatternAnalysis, ResumableSearch};
///
/// let (pattern, text): (&[u8], &[u8]) = (b"GATTACAGATTACA", b"TTGATTACAGACTACATT");
/// let mut search = ResumableSearch::new(PatternAnalysis::new(pattern, 1)?, text.len());
/// let mut found = Vec::new();
/// while !search.advance(pattern, text, 5, &mut found)? {
///     // Other work goes here.
/// }
/// assert_eq!((found[0].starts.first(), found[0].distance), (Some(2), 1));
/// # Ok::<(), nearmatch_kmismatch::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct ResumableSearch<S> {
    analysis: PatternAnalysis<S>,
    text_len: usize,
    progress: Progress<S>,
}

impl<S: Symbol> ResumableSearch<S> {
    /// A search for the analyzed pattern in a text of `text_len` letters, not yet begun.
    pub fn new(analysis: PatternAnalysis<S>, text_len: usize) -> Self {
        let progress = Progress::new(&analysis, text_len);
        Self {
            analysis,
            text_len,
            progress,
        }
    }

    /// Goes on until `work` units are done, and appends the matches found to `out`. Returns whether the
    /// search is over. Each call takes at least one step, and `usize::MAX` runs to the end.
    ///
    /// Every call must be given the pattern that was analyzed and the same text, on any back end.
    /// Only their lengths can be checked; other letters give meaningless matches.
    ///
    /// # Errors
    /// If the pattern or the text has another length than the search began with.
    pub fn advance<F: Pillar<Symbol = S>>(
        &mut self,
        pattern: F,
        text: F,
        mut work: usize,
        out: &mut Vec<MatchProgression>,
    ) -> Result<bool> {
        check_length("pattern length", pattern.length(), self.analysis.m)?;
        check_length("text length", text.length(), self.text_len)?;
        let mut report = |found| out.push(found);
        while let Some(done) = self
            .progress
            .step(&self.analysis, pattern, text, &mut report)
        {
            if done >= work {
                return Ok(false);
            }
            work -= done;
        }
        Ok(true)
    }

    /// The analysis that guides the search.
    pub fn analysis(&self) -> &PatternAnalysis<S> {
        &self.analysis
    }

    /// The heap memory in use, which is O(k²) words.
    pub fn memory_bytes(&self) -> usize {
        self.analysis.memory_bytes() + self.progress.memory_bytes()
    }
}

fn check_length(name: &'static str, value: usize, expected: usize) -> Result<()> {
    if value == expected {
        return Ok(());
    }
    Err(Error::InvalidParameter {
        name,
        value: value.to_string(),
        expected: format!("{expected}, which the search began with"),
    })
}
