//! Sets of alignments in less space than their size.

use std::ops::Range;
use std::sync::Arc;

use super::Grid;

/// The alignments `base + offset`, for a non-empty ascending part of a shared list of offsets.
#[derive(Clone, Debug)]
pub(super) struct Span {
    pub(super) base: usize,
    pub(super) offsets: Range<usize>,
}

/// A sequence of distinct alignments, with access by rank.
#[derive(Clone, Debug)]
pub(crate) struct Starts {
    spans: Vec<Span>,
    /// The number of alignments up to the end of each span.
    totals: Vec<usize>,
    /// `None` stands for 0, 1, 2 and so on.
    offsets: Option<Arc<[usize]>>,
}

impl Starts {
    pub(super) const SPAN_BYTES: usize = size_of::<Span>() + size_of::<usize>();

    pub(super) fn new(spans: Vec<Span>, offsets: Arc<[usize]>) -> Self {
        let mut total = 0;
        let totals = spans.iter().map(|span| {
            total += span.offsets.len();
            total
        });
        Self {
            totals: totals.collect(),
            spans,
            offsets: Some(offsets),
        }
    }

    /// All of `alignments > 0` alignments.
    pub(crate) fn everything(alignments: usize) -> Self {
        let offsets = 0..alignments;
        Self {
            spans: vec![Span { base: 0, offsets }],
            totals: vec![alignments],
            offsets: None,
        }
    }

    /// The alignments of a list.
    pub(crate) fn listed(starts: Vec<usize>) -> Self {
        let offsets = 0..starts.len();
        let span = (!starts.is_empty()).then_some(Span { base: 0, offsets });
        Self::new(span.into_iter().collect(), starts.into())
    }

    pub(crate) fn len(&self) -> usize {
        self.totals.last().copied().unwrap_or(0)
    }

    fn offset(&self, index: usize) -> usize {
        let offsets = self.offsets.as_ref();
        offsets.map_or(index, |offsets| offsets[index])
    }

    /// The alignment of a rank below [`len`](Self::len).
    pub(crate) fn at(&self, rank: usize) -> usize {
        let index = self.totals.partition_point(|&total| total <= rank);
        let span = &self.spans[index];
        span.base + self.offset(span.offsets.end - (self.totals[index] - rank))
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = usize> + Clone {
        self.spans.iter().flat_map(|span| {
            let indices = span.offsets.clone();
            indices.map(|index| span.base + self.offset(index))
        })
    }

    /// The least alignment from `start` on, if the sequence ascends.
    pub(crate) fn successor(&self, start: usize) -> Option<usize> {
        let ends_before = |span: &Span| span.base + self.offset(span.offsets.end - 1) < start;
        let span = self.spans.get(self.spans.partition_point(ends_before))?;
        let Some(offsets) = &self.offsets else {
            return Some(start);
        };
        let offsets = &offsets[span.offsets.clone()];
        Some(span.base + offsets[offsets.partition_point(|offset| span.base + offset < start)])
    }

    pub(crate) fn memory_bytes(&self) -> usize {
        self.spans.capacity() * size_of::<Span>()
            + self.totals.capacity() * size_of::<usize>()
            + self.offsets.as_deref().map_or(0, size_of_val)
    }
}

/// The alignments that one execution of Algorithm 1 leaves, from
/// [`Tester::candidates`](crate::Tester::candidates).
///
/// Every exact occurrence is certainly among them. Far alignments may be too: none has been
/// verified. The set is implicit (Lemma 5.8), so its memory follows the symbols read and not its
/// size.
///
/// | operation | worst-case time, for `r` symbols read |
/// | --- | --- |
/// | [`len`](Self::len) | O(1) |
/// | [`get`](Self::get), [`contains`](Self::contains) | O(log r) |
/// | [`iter`](Self::iter) | O(1) a candidate |
#[derive(Clone, Debug)]
pub struct CandidateSet {
    starts: Starts,
    /// `None` if the pattern is longer than the text.
    grid: Option<Grid>,
    symbols_read: u64,
}

impl CandidateSet {
    pub(crate) fn new(starts: Starts, grid: Option<Grid>, symbols_read: u64) -> Self {
        Self {
            starts,
            grid,
            symbols_read,
        }
    }

    /// The number of candidates.
    pub fn len(&self) -> usize {
        self.starts.len()
    }

    /// Whether there is no candidate, and so certainly no exact occurrence.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The start of the candidate that has `rank` smaller ones, if there is one.
    pub fn get(&self, rank: usize) -> Option<usize> {
        (rank < self.len()).then(|| self.starts.at(rank))
    }

    /// Whether the alignment at `start` is a candidate.
    pub fn contains(&self, start: usize) -> bool {
        self.starts.successor(start) == Some(start)
    }

    /// The starts of the candidates, ascending.
    pub fn iter(&self) -> impl Iterator<Item = usize> + Clone {
        self.starts.iter()
    }

    /// The pattern positions that were compared for the alignment at `start`, ascending, or none if
    /// there is no such alignment. Unless two fingerprints collide, the alignment is a candidate
    /// just when all of them match.
    pub fn compared_positions(&self, start: usize) -> impl Iterator<Item = usize> {
        let grid = self.grid.iter();
        grid.filter(move |grid| start < grid.shape.alignments())
            .flat_map(move |grid| grid.compared(start))
    }

    /// The symbols read from both strings, a position counting each time that it was read.
    pub fn symbols_read(&self) -> u64 {
        self.symbols_read
    }

    /// The heap memory in use, in bytes.
    pub fn memory_bytes(&self) -> usize {
        let residues = self.grid.as_ref().map(|grid| grid.residues.capacity());
        self.starts.memory_bytes() + residues.unwrap_or(0) * size_of::<usize>()
    }
}
