//! The positions that an execution reads.

use std::ops::Range;

use crate::input::Shape;

/// How many times more symbols [`Layout::TextInRuns`] reads in runs, and fewer at strides, than a
/// split that reads the least (benchmark `tester/large`).
const RUN_BIAS: f64 = 1.5;

/// Which string is read in runs of consecutive symbols. The other is read at strides.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Layout {
    /// The paper's. The candidates of a span are consecutive among all candidates.
    PatternInRuns,
    /// Touches few pages of the text, which is the longer string and the likelier to be on disk.
    TextInRuns,
}

impl Layout {
    /// The pattern offsets and text offsets, whose sums cover the alignments' residues.
    pub(super) fn offsets(self, shape: Shape, modulus: usize) -> (Progression, Progression) {
        let residues = modulus.min(shape.alignments());
        let ratio = shape.n as f64 / shape.m as f64;
        let run = match self {
            Self::PatternInRuns => (residues as f64 * ratio).sqrt().ceil(),
            Self::TextInRuns => (residues as f64 / ratio).sqrt() * RUN_BIAS,
        };
        let run = (run as usize).clamp(1, residues);
        let from_zero = |step, count| Progression {
            first: 0,
            step,
            count,
        };
        let (runs, strides) = (from_zero(1, run), from_zero(run, residues.div_ceil(run)));
        match self {
            Self::PatternInRuns => (runs, strides),
            Self::TextInRuns => (strides, runs),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Progression {
    pub(super) first: usize,
    pub(super) step: usize,
    pub(super) count: usize,
}

impl Progression {
    pub(crate) fn iter(self) -> impl Iterator<Item = usize> {
        (0..self.count).map(move |index| self.first + index * self.step)
    }

    fn last(self) -> usize {
        self.first + (self.count - 1) * self.step
    }
}

/// The random choices of one execution. They fix every position that it reads.
#[derive(Clone, Debug)]
pub(crate) struct Grid {
    /// The shape without the text before `origin`.
    pub(super) shape: Shape,
    pub(super) origin: usize,
    pub(super) modulus: usize,
    /// Ascending.
    pub(super) residues: Vec<usize>,
    pub(super) pattern_offsets: Progression,
    pub(super) text_offsets: Progression,
    pub(super) fingerprint_seed: u64,
}

impl Grid {
    pub(super) fn new(
        shape: Shape,
        origin: usize,
        layout: Layout,
        modulus: usize,
        residues: Vec<usize>,
        fingerprint_seed: u64,
    ) -> Self {
        let shape = shape.skip(origin);
        let (pattern_offsets, text_offsets) = layout.offsets(shape, modulus);
        Self {
            shape,
            origin,
            modulus,
            residues,
            pattern_offsets,
            text_offsets,
            fingerprint_seed,
        }
    }

    fn rows(&self, count: usize) -> impl Iterator<Item = usize> {
        let blocks = (0..).map(|block| block * self.modulus);
        let rows = blocks.flat_map(|base| self.residues.iter().map(move |residue| base + residue));
        rows.take(count)
    }

    fn rows_below(&self, bound: usize) -> usize {
        let rest = bound % self.modulus;
        let in_last_block = self.residues.partition_point(|&residue| residue < rest);
        bound / self.modulus * self.residues.len() + in_last_block
    }

    /// The indices of the rows that a pattern offset compares in the first block of alignments.
    pub(super) fn window(&self, offset: usize) -> Range<usize> {
        self.rows_below(offset)..self.rows_below(offset + self.shape.m)
    }

    /// The window of the last pattern offset in the last block.
    pub(super) fn last_window(&self) -> Range<usize> {
        let earlier_blocks = (self.shape.alignments() - 1) / self.modulus;
        self.window(earlier_blocks * self.modulus + self.pattern_offsets.last())
    }

    /// The indices of the pattern offsets whose window holds `row`.
    fn offsets_at(&self, row: usize) -> Range<usize> {
        let Progression { step, count, .. } = self.pattern_offsets;
        let end = count.min(row / step + 1);
        let past = row.checked_sub(self.shape.m);
        past.map_or(0, |past| end.min(past / step + 1))..end
    }

    /// For each row, the indices of the pattern offsets that use it, and their positions. The
    /// positions ascend, so the first belongs to the last offset.
    pub(crate) fn pattern_rows(&self) -> impl Iterator<Item = (Range<usize>, Progression)> {
        let step = self.pattern_offsets.step;
        let rows = self.rows(self.window(self.pattern_offsets.last()).end);
        rows.map(move |row| {
            let offsets = self.offsets_at(row);
            let (first, count) = (row - (offsets.end - 1) * step, offsets.len());
            (offsets, Progression { first, step, count })
        })
    }

    /// For each row, its position for each text offset, as far as the text goes.
    pub(crate) fn text_rows(&self) -> impl Iterator<Item = Progression> {
        let Progression { step, count, .. } = self.text_offsets;
        self.rows(self.last_window().end).map(move |row| {
            let room = self.shape.n.saturating_sub(row);
            let fits = room > (count - 1) * step;
            Progression {
                first: self.origin + row,
                step,
                count: if fits { count } else { room.div_ceil(step) },
            }
        })
    }

    /// The pattern positions that are compared for the alignment `start`, ascending.
    pub(super) fn compared(&self, start: usize) -> impl Iterator<Item = usize> {
        let residue = (start - self.origin) % self.modulus;
        let Progression { step, count, .. } = self.pattern_offsets;
        let offset = residue / step % count * step;
        let window = self.window(offset);
        let rows = self.rows(window.end).skip(window.start);
        rows.map(move |row| row - offset)
    }
}
