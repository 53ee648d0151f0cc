//! The pass of an execution over its rows.

use std::ops::Range;
use std::sync::Arc;

use nearmatch_primitives::{BasePower, Fingerprint, KarpRabin};
use rustc_hash::FxHashMap;

use super::candidates::Span;
use super::grid::Progression;
use super::{Grid, Starts};
use crate::Result;
use crate::input::{BATCH, Side, Strings};

/// A portion ends with the block in which it reaches this many spans, which bounds its memory, or
/// this many steps, so that an early occurrence in a long text is found early.
const PORTION_SPANS: usize = 1 << 17;
const PORTION_STEPS: usize = 1 << 20;
/// The most memory that one offset takes: fingerprint, table entry, and buffers for its reads.
const OFFSET_BYTES: usize = 128;

/// The pattern offsets that compare the same rows.
struct Window {
    rows: Range<usize>,
    power: BasePower,
    least_offset: usize,
    /// For each fingerprint, the part of [`Scan::offsets`] that has it.
    classes: FxHashMap<Fingerprint, Range<usize>>,
    /// A bit for each class, at the low bits of its fingerprint. Most lookups end here.
    present: Vec<u64>,
}

impl Window {
    fn new(
        rows: Range<usize>,
        least_offset: usize,
        classes: FxHashMap<Fingerprint, Range<usize>>,
        function: &KarpRabin,
    ) -> Self {
        let mut present = vec![0; classes.len().next_power_of_two()];
        for &fingerprint in classes.keys() {
            let (word, bit) = Self::bit(present.len(), fingerprint);
            present[word] |= bit;
        }
        Self {
            power: function.power(rows.len()),
            rows,
            least_offset,
            classes,
            present,
        }
    }

    fn bit(words: usize, fingerprint: Fingerprint) -> (usize, u64) {
        let value = fingerprint.value();
        ((value / 64) as usize & (words - 1), 1 << (value % 64))
    }

    #[inline]
    fn class(&self, fingerprint: Fingerprint) -> Option<Range<usize>> {
        let (word, bit) = Self::bit(self.present.len(), fingerprint);
        if self.present[word] & bit == 0 {
            return None;
        }
        self.classes.get(&fingerprint).cloned()
    }
}

/// An execution in progress. It goes through the text by blocks of `p` alignments.
pub(crate) struct Scan<'a> {
    grid: &'a Grid,
    function: KarpRabin,
    windows: Vec<Window>,
    /// The pattern offsets, ordered by window, fingerprint and value.
    offsets: Arc<[usize]>,
    text: RowReader<'a>,
    rows_read: usize,
    /// For each text offset, the fingerprint of the rows read.
    prefixes: Vec<Fingerprint>,
    /// A ring of earlier values of `prefixes`, for the rows at which a window can still start.
    history: Vec<Fingerprint>,
    history_rows: usize,
    last_window_start: usize,
    next_block: usize,
    /// The memory of all of the above.
    bytes: f64,
}

impl<'a> Scan<'a> {
    /// Reads the pattern's side.
    pub(crate) fn new(grid: &'a Grid, strings: &mut dyn Strings) -> Result<Self> {
        let (offsets, columns) = (grid.pattern_offsets.count, grid.text_offsets.count);
        let longest_window = (grid.shape.m / grid.modulus + 1) * grid.residues.len();
        let last_window_start = grid.last_window().start;
        let history_rows = longest_window.min(last_window_start) + 1;
        let history_len = history_rows as f64 * columns as f64;
        let bytes = (offsets + columns) as f64 * OFFSET_BYTES as f64
            + history_len * size_of::<Fingerprint>() as f64;
        strings.meter().fit(bytes)?;
        strings.meter().charge(offsets + columns)?;
        #[cfg(test)]
        nearmatch_tests::tally::add("executions", 1);

        let function = KarpRabin::new(grid.fingerprint_seed);
        let fingerprints = pattern_fingerprints(grid, &function, strings)?;
        let (windows, offsets) = index_offsets(grid, &function, &fingerprints);
        Ok(Self {
            grid,
            function,
            windows,
            offsets,
            text: RowReader::new(Side::Text, grid.text_rows()),
            rows_read: 0,
            prefixes: vec![Fingerprint::EMPTY; columns],
            history: vec![Fingerprint::EMPTY; history_rows * columns],
            history_rows,
            last_window_start,
            next_block: 0,
            bytes,
        })
    }

    /// The number of alignments, from the grid's origin on, that the portions so far cover.
    pub(crate) fn covered(&self) -> usize {
        (self.next_block * self.grid.modulus).min(self.grid.shape.alignments())
    }

    fn is_done(&self) -> bool {
        self.covered() == self.grid.shape.alignments()
    }

    /// The candidates of the next few blocks, or `None` at the end.
    pub(crate) fn next_portion(&mut self, strings: &mut dyn Strings) -> Result<Option<Starts>> {
        if self.is_done() {
            return Ok(None);
        }
        let spans = self.scan_blocks(strings, PORTION_SPANS, PORTION_STEPS)?;
        Ok(Some(Starts::new(spans, Arc::clone(&self.offsets))))
    }

    /// All candidates. They ascend if the grid has the pattern in runs.
    pub(crate) fn finish(mut self, strings: &mut dyn Strings) -> Result<Starts> {
        let mut spans = self.scan_blocks(strings, usize::MAX, usize::MAX)?;
        spans.sort_unstable_by_key(|span| span.base + self.offsets[span.offsets.start]);
        Ok(Starts::new(spans, self.offsets))
    }

    fn scan_blocks(
        &mut self,
        strings: &mut dyn Strings,
        max_spans: usize,
        max_steps: usize,
    ) -> Result<Vec<Span>> {
        let (mut spans, mut steps) = (Vec::new(), 0);
        let columns = self.prefixes.len();
        while !self.is_done() && spans.len() < max_spans && steps < max_steps {
            for window in 0..self.windows.len() {
                let shift = self.next_block * self.grid.residues.len();
                self.read_rows(strings, self.windows[window].rows.end + shift)?;
                if spans.capacity() < spans.len() + columns {
                    let grown = 2.0 * (spans.len() + columns) as f64 * Starts::SPAN_BYTES as f64;
                    strings.meter().fit(self.bytes + grown)?;
                    spans.reserve(columns);
                }
                self.join(&self.windows[window], &mut spans);
                steps += columns;
            }
            self.next_block += 1;
        }
        #[cfg(test)]
        nearmatch_tests::tally::add("lookups", steps);
        Ok(spans)
    }

    /// Extends the text's fingerprints up to the row `end`.
    fn read_rows(&mut self, strings: &mut dyn Strings, end: usize) -> Result<()> {
        while self.rows_read < end {
            let symbols = self.text.next_row(strings)?;
            for (prefix, &symbol) in self.prefixes.iter_mut().zip(symbols) {
                *prefix = self.function.push(*prefix, symbol);
            }
            self.rows_read += 1;
            if self.rows_read <= self.last_window_start {
                let slot = self.history_slot(self.rows_read);
                self.history[slot].copy_from_slice(&self.prefixes);
            }
        }
        Ok(())
    }

    fn history_slot(&self, row: usize) -> Range<usize> {
        let first = row % self.history_rows * self.prefixes.len();
        first..first + self.prefixes.len()
    }

    /// Adds the candidates of one window of the current block, whose last row was just read.
    fn join(&self, window: &Window, spans: &mut Vec<Span>) {
        let grid = self.grid;
        let block_start = self.next_block * grid.modulus;
        let block_len = grid.modulus.min(grid.shape.alignments() - block_start);
        let first_row = window.rows.start + self.next_block * grid.residues.len();
        let before = &self.history[self.history_slot(first_row)];
        let columns = self.prefixes.iter().zip(before);
        for ((prefix, &before), text_offset) in columns.zip(grid.text_offsets.iter()) {
            if text_offset + window.least_offset >= block_len {
                break;
            }
            let fingerprint = prefix.strip_prefix(before, window.power);
            let Some(mut offsets) = window.class(fingerprint) else {
                continue;
            };
            let bound = block_len - text_offset;
            if self.offsets[offsets.end - 1] >= bound {
                let class = &self.offsets[offsets.clone()];
                offsets.end = offsets.start + class.partition_point(|&offset| offset < bound);
            }
            if !offsets.is_empty() {
                let base = grid.origin + block_start + text_offset;
                spans.push(Span { base, offsets });
            }
        }
    }
}

/// The fingerprint of the symbols that each pattern offset compares.
fn pattern_fingerprints(
    grid: &Grid,
    function: &KarpRabin,
    strings: &mut dyn Strings,
) -> Result<Vec<Fingerprint>> {
    let mut fingerprints = vec![Fingerprint::EMPTY; grid.pattern_offsets.count];
    let positions = grid.pattern_rows().map(|(_, positions)| positions);
    let mut reader = RowReader::new(Side::Pattern, positions);
    for (offsets, _) in grid.pattern_rows() {
        let symbols = reader.next_row(strings)?;
        for (fingerprint, &symbol) in fingerprints[offsets].iter_mut().rev().zip(symbols) {
            *fingerprint = function.push(*fingerprint, symbol);
        }
    }
    Ok(fingerprints)
}

/// Groups the pattern offsets by window, and those of a window by fingerprint.
fn index_offsets(
    grid: &Grid,
    function: &KarpRabin,
    fingerprints: &[Fingerprint],
) -> (Vec<Window>, Arc<[usize]>) {
    let offsets = grid.pattern_offsets.iter();
    let mut entries: Vec<_> = fingerprints.iter().copied().zip(offsets).collect();
    let mut windows = Vec::new();
    let mut done = 0;
    while let Some(&(_, least_offset)) = entries.get(done) {
        let rows = grid.window(least_offset);
        let count = entries[done..].partition_point(|entry| grid.window(entry.1) == rows);
        let members = &mut entries[done..done + count];
        members.sort_unstable();
        let mut classes = FxHashMap::default();
        for class in members.chunk_by(|left, right| left.0 == right.0) {
            classes.insert(class[0].0, done..done + class.len());
            done += class.len();
        }
        windows.push(Window::new(rows, least_offset, classes, function));
    }
    (windows, entries.iter().map(|entry| entry.1).collect())
}

/// Hands out rows one by one, and asks the source for as many at once as fill a batch.
struct RowReader<'a> {
    side: Side,
    rows: Box<dyn Iterator<Item = Progression> + 'a>,
    positions: Vec<usize>,
    symbols: Vec<u32>,
    /// Where the rows of the batch begin and end in `symbols`.
    bounds: Vec<usize>,
    next: usize,
}

impl<'a> RowReader<'a> {
    fn new(side: Side, rows: impl Iterator<Item = Progression> + 'a) -> Self {
        Self {
            side,
            rows: Box::new(rows),
            positions: Vec::new(),
            symbols: Vec::new(),
            bounds: vec![0],
            next: 0,
        }
    }

    fn next_row(&mut self, strings: &mut dyn Strings) -> Result<&[u32]> {
        if self.next + 1 == self.bounds.len() {
            self.positions.clear();
            self.bounds.truncate(1);
            self.next = 0;
            while self.positions.len().max(self.bounds.len()) < BATCH {
                let Some(row) = self.rows.next() else { break };
                self.positions.extend(row.iter());
                self.bounds.push(self.positions.len());
            }
            strings.read(self.side, &self.positions, &mut self.symbols)?;
        }
        self.next += 1;
        Ok(&self.symbols[self.bounds[self.next - 1]..self.bounds[self.next]])
    }
}
