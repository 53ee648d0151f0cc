//! The problem as the engines see it: lengths, thresholds, and two metered strings of `u32`, so
//! that the sampling engines are compiled once for all sources and symbol types.

use nearmatch_primitives::Symbol;

use crate::limits::Meter;
use crate::{Constants, Error, Result, SymbolSource};

/// Lengths stay below this, so that sums of a few positions and moduli cannot overflow.
pub(crate) const LENGTH_LIMIT: usize = usize::MAX / 16 + 1;
/// The number of positions that the engines aim to ask a source for at once.
pub(crate) const BATCH: usize = 4096;

/// The lengths of a pattern and a text, with `1 <= m <= n`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shape {
    pub(crate) m: usize,
    pub(crate) n: usize,
}

impl Shape {
    /// Δ, the number of alignments.
    pub(crate) fn alignments(self) -> usize {
        self.n - self.m + 1
    }

    /// The shape that is left without the first `count` alignments.
    pub(crate) fn skip(self, count: usize) -> Self {
        let n = self.n - count;
        Self { n, ..self }
    }
}

/// Whether one start is wanted or all of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Goal {
    Any,
    All,
}

/// Alignments within `tolerance` are *near* and must be kept. Those beyond `k` are *far* and must
/// be dropped. The engines are given `k < m` only.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Problem {
    pub(crate) shape: Shape,
    pub(crate) k: usize,
    pub(crate) tolerance: usize,
    pub(crate) goal: Goal,
    pub(crate) constants: Constants,
    /// `ln(2/δ)`. Half of δ goes to verification, and half to filters that lose a near alignment.
    pub(crate) confidence: f64,
}

impl Problem {
    /// The least distance of a far alignment.
    pub(crate) fn far_distance(&self) -> f64 {
        self.k as f64 + 1.0
    }

    /// The mean number of random comparisons that find a mismatch of a barely far alignment.
    pub(crate) fn mismatch_spacing(&self) -> f64 {
        self.shape.m as f64 / self.far_distance()
    }

    /// `ln(2Δ/δ)`: the confidence for a union bound over all alignments.
    pub(crate) fn union_confidence(&self) -> f64 {
        self.confidence + (self.shape.alignments() as f64).ln()
    }

    /// The confidence with which a filter must keep any one near alignment.
    pub(crate) fn keep_confidence(&self) -> f64 {
        match self.goal {
            Goal::Any => self.confidence,
            Goal::All => self.union_confidence(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Pattern,
    Text,
}

impl Side {
    fn name(self) -> &'static str {
        match self {
            Self::Pattern => "the pattern",
            Self::Text => "the text",
        }
    }
}

/// A pattern and a text whose reads are counted.
pub(crate) trait Strings {
    /// Replaces `symbols` with the symbols at `positions`.
    fn read(&mut self, side: Side, positions: &[usize], symbols: &mut Vec<u32>) -> Result<()>;

    fn meter(&mut self) -> &mut Meter;
}

pub(crate) type Source<'a, S> = &'a dyn SymbolSource<Symbol = S>;

/// The caller's two sources.
pub(crate) struct Input<'a, S> {
    pattern: Source<'a, S>,
    text: Source<'a, S>,
    pub(crate) meter: Meter,
    buffer: Vec<S>,
}

impl<'a, S: Symbol> Input<'a, S> {
    pub(crate) fn new(pattern: Source<'a, S>, text: Source<'a, S>, meter: Meter) -> Self {
        Self {
            pattern,
            text,
            meter,
            buffer: Vec::new(),
        }
    }

    pub(crate) fn source(&self, side: Side) -> Source<'a, S> {
        match side {
            Side::Pattern => self.pattern,
            Side::Text => self.text,
        }
    }

    pub(crate) fn read_range(&mut self, side: Side, start: usize, symbols: &mut [S]) -> Result<()> {
        self.meter.charge_reads(symbols.len())?;
        let read = self.source(side).read_range(start, symbols);
        read.map_err(|cause| Error::read(side.name(), &cause))
    }
}

impl<S: Symbol> Strings for Input<'_, S> {
    fn read(&mut self, side: Side, positions: &[usize], symbols: &mut Vec<u32>) -> Result<()> {
        self.meter.charge_reads(positions.len())?;
        self.buffer.resize(positions.len(), S::default());
        self.source(side)
            .read_positions(positions, &mut self.buffer)
            .map_err(|cause| Error::read(side.name(), &cause))?;
        symbols.clear();
        symbols.extend(self.buffer.iter().map(|symbol| symbol.to_u32()));
        Ok(())
    }

    fn meter(&mut self) -> &mut Meter {
        &mut self.meter
    }
}

/// Compares pattern positions with the text at one alignment, and reuses its buffers.
#[derive(Default)]
pub(crate) struct Comparer {
    positions: Vec<usize>,
    pattern: Vec<u32>,
    text: Vec<u32>,
}

impl Comparer {
    /// Those of the pattern's `positions` that mismatch at the alignment `start`.
    pub(crate) fn mismatches(
        &mut self,
        strings: &mut dyn Strings,
        start: usize,
        positions: impl Iterator<Item = usize>,
    ) -> Result<impl Iterator<Item = usize>> {
        self.positions.clear();
        self.positions.extend(positions);
        strings.read(Side::Pattern, &self.positions, &mut self.pattern)?;
        self.positions.iter_mut().for_each(|at| *at += start);
        strings.read(Side::Text, &self.positions, &mut self.text)?;
        let pairs = self.pattern.iter().zip(&self.text);
        let differing = pairs.zip(&self.positions).filter(|((a, b), _)| a != b);
        Ok(differing.map(move |(_, position)| position - start))
    }
}
