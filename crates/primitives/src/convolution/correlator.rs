//! Runs a plan, one pass at a time.

use std::fmt;

use super::line::{Line, STRIP, WideLine, to_float, to_integer};
use super::plan::CorrelationPlan;
use super::transform::Transform;
use crate::{Error, Kernels, Result};

/// Which operand of a term a [`Correlator`] asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CorrelationSide {
    /// The operand that slides.
    Pattern,
    /// The operand that it slides along.
    Text,
}

type Read<'a> = &'a mut dyn FnMut(CorrelationSide, usize, usize, &mut [i64]);
type Write<'a> = &'a mut dyn FnMut(usize, &[i128]);

/// The next step within a block of the text.
#[derive(Clone, Copy, Debug)]
enum Next {
    /// Reads one strip of one limb and does its column pass. The text's limbs come first.
    Load {
        term: usize,
        limb: usize,
        strip: usize,
    },
    /// Does the row passes of one row, and adds the term's products to the result.
    Multiply { term: usize, row: usize },
    /// Finishes one strip of the result and writes it.
    Emit { strip: usize },
}

impl Next {
    const fn start_of(term: usize) -> Self {
        Self::Load {
            term,
            limb: 0,
            strip: 0,
        }
    }
}

/// An exact sum of integer cross-correlations, computed at once or in small steps.
///
/// For each alignment `i` it gives the sum of `pattern[j] * text[i + j]` over all `j` and all
/// terms. It keeps no copy of the operands or of the result, but calls two functions:
///
/// - `read(side, term, start, values)` fills `values` with the operand's values from `start` on.
///   Ranges are short, lie inside the operand, come in no fixed order and may come again; the
///   operands must not change during a run.
/// - `write(start, sums)` receives the sums of the alignments from `start` on. A run writes each
///   alignment once, in no fixed order.
///
/// | operation | worst-case cost, for t terms whose values have a fixed width |
/// | --- | --- |
/// | [`new`](Self::new) | O(m) time and memory, and up to 256 MiB more if the text is many times m |
/// | [`run`](Self::run) | O(t n log m) |
/// | [`step`](Self::step) | O(√m log m); a run has O(t n / √m) steps |
///
/// [`CorrelationPlan`] derives the error bound that makes the sums exact.
///
/// ```
/// use nearmatch_primitives::{CorrelationPlan, CorrelationSide, CorrelationTerm, Correlator};
///
/// // Counts the matching letters of each alignment, with one term a letter.
/// let (pattern, text, letters) = (b"abba", b"abbabab", b"ab");
/// let plan = CorrelationPlan::new(4, 7, &[CorrelationTerm::new(1, 1); 2])?;
/// let mut counts = vec![0; plan.alignments()];
/// Correlator::new(plan)?.run(
///     |side, term, start, values| {
///         let string: &[u8] = if side == CorrelationSide::Pattern { pattern } else { text };
///         for (value, &symbol) in values.iter_mut().zip(&string[start..]) {
///             *value = i64::from(symbol == letters[term]);
///         }
///     },
///     |start, sums| counts[start..][..sums.len()].copy_from_slice(sums),
/// )?;
/// assert_eq!(counts, [4, 1, 2, 2]);
/// # Ok::<(), nearmatch_primitives::Error>(())
/// ```
#[derive(Clone)]
pub struct Correlator {
    plan: CorrelationPlan,
    kernels: Kernels,
    transform: Transform,
    /// The plan's matrices, one after another.
    planes: Vec<Line>,
    /// The strip in a column pass.
    lines: Vec<Line>,
    /// One strip of the result: for each row, the sums in the real and in the imaginary parts.
    sums: Vec<[WideLine; 2]>,
    /// One line of each limb of the result, in a pointwise product.
    products: Vec<Line>,
    block: usize,
    next: Next,
}

impl Correlator {
    /// Allocates all the memory that runs of `plan` need.
    ///
    /// # Errors
    ///
    /// [`Error::LimitExceeded`] if the allocator refuses [`CorrelationPlan::memory_bytes`].
    pub fn new(plan: CorrelationPlan) -> Result<Self> {
        let lines = plan.planes().saturating_mul(plan.grid.plane_lines());
        let mut planes = Vec::new();
        if planes.try_reserve_exact(lines).is_err() {
            let needed = plan.memory_bytes() as u128;
            return Err(Error::LimitExceeded {
                what: "bytes for a correlation, of which the allocator grants fewer",
                needed,
                limit: lines as u128 * size_of::<Line>() as u128 - 1,
            });
        }
        planes.resize(lines, Line::ZERO);
        Ok(Self {
            kernels: Kernels::detect(),
            transform: Transform::new(plan.grid),
            planes,
            lines: vec![Line::ZERO; plan.grid.rows],
            sums: vec![[WideLine::ZERO; 2]; plan.grid.rows],
            products: vec![Line::ZERO; plan.sum_limbs],
            block: 0,
            next: Next::start_of(0),
            plan,
        })
    }

    /// The plan that this runs.
    pub fn plan(&self) -> &CorrelationPlan {
        &self.plan
    }

    /// The heap memory in use, in bytes.
    pub fn memory_bytes(&self) -> usize {
        self.plan.memory_bytes()
    }

    /// Abandons the run in progress, so that the next step begins a new one.
    pub fn restart(&mut self) {
        (self.block, self.next) = (0, Next::start_of(0));
    }

    /// Does a whole run, abandoning any in progress.
    ///
    /// # Errors
    ///
    /// As for [`step`](Self::step). Some sums may have been written by then.
    pub fn run(
        &mut self,
        mut read: impl FnMut(CorrelationSide, usize, usize, &mut [i64]),
        mut write: impl FnMut(usize, &[i128]),
    ) -> Result<()> {
        self.restart();
        while !self.advance(&mut read, &mut write)? {}
        Ok(())
    }

    /// Does the next of a run's [`CorrelationPlan::steps`], and tells whether it was the last. The
    /// step after the last begins a new run.
    ///
    /// # Errors
    ///
    /// [`Error::LimitExceeded`] if a value is beyond its term's declared magnitude. The step is
    /// then not done.
    pub fn step(
        &mut self,
        mut read: impl FnMut(CorrelationSide, usize, usize, &mut [i64]),
        mut write: impl FnMut(usize, &[i128]),
    ) -> Result<bool> {
        self.advance(&mut read, &mut write)
    }

    fn advance(&mut self, read: Read, write: Write) -> Result<bool> {
        if self.plan.alignments() == 0 {
            return Ok(true);
        }
        let grid = self.plan.grid;
        self.next = match self.next {
            Next::Load { term, limb, strip } => {
                self.load(term, limb, strip, read)?;
                match (limb + 1, strip + 1) {
                    (_, strip) if strip < grid.strips() => Next::Load { term, limb, strip },
                    (limb, _) if limb < self.fresh_limbs(term) => Next::Load {
                        term,
                        limb,
                        strip: 0,
                    },
                    _ => Next::Multiply { term, row: 0 },
                }
            }
            Next::Multiply { term, row } => {
                self.multiply(term, row);
                match (term + 1, row + 1) {
                    (_, row) if row < grid.rows => Next::Multiply { term, row },
                    (term, _) if term < self.plan.terms.len() => Next::start_of(term),
                    _ => Next::Emit { strip: 0 },
                }
            }
            Next::Emit { strip } => {
                self.emit(strip, write);
                if strip + 1 < grid.strips() {
                    Next::Emit { strip: strip + 1 }
                } else if self.block + 1 < self.plan.blocks() {
                    self.block += 1;
                    Next::start_of(0)
                } else {
                    self.restart();
                    return Ok(true);
                }
            }
        };
        Ok(false)
    }

    /// How many limbs of a term the current block must transform, the text's first.
    fn fresh_limbs(&self, term: usize) -> usize {
        let (pattern, text) = self.plan.limbs(term);
        let kept = self.block > 0 && self.plan.keeps_pattern();
        text.count + if kept { 0 } else { pattern.count }
    }

    /// The plane of one of the [`fresh_limbs`](Self::fresh_limbs).
    fn plane_of(&self, term: usize, limb: usize) -> usize {
        let pattern_limb = limb.checked_sub(self.plan.limbs(term).1.count);
        pattern_limb.map_or(limb, |limb| self.plan.pattern_plane(term) + limb)
    }

    fn load(&mut self, term: usize, limb: usize, strip: usize, read: Read) -> Result<()> {
        let first = self.plane_of(term, limb) * self.plan.grid.plane_lines();
        let (plan, kernels) = (&self.plan, self.kernels);
        let (plane, lines) = (&mut self.planes[first..], &mut self.lines);
        let (grid, bounds, (pattern, text)) = (plan.grid, plan.terms[term], plan.limbs(term));
        let (side, max, extract, range) = if limb < text.count {
            let range = self.block * plan.starts_per_block()..plan.text_len;
            let extract = text.extractor(limb);
            (CorrelationSide::Text, bounds.text_max, extract, range)
        } else {
            let (extract, range) = (pattern.extractor(limb - text.count), 0..plan.pattern_len);
            (CorrelationSide::Pattern, bounds.pattern_max, extract, range)
        };
        let largest = kernels.vectorize(
            #[inline(always)]
            || {
                let mut largest = 0;
                let mut halves = [[0; STRIP]; 2];
                for (row, line) in lines.iter_mut().enumerate() {
                    prefetch(kernels, &plane[row * grid.row_lines() + strip]);
                    for (half, values) in halves.iter_mut().enumerate() {
                        let start = range.start + grid.position(half, row, strip);
                        let present = range.end.saturating_sub(start).min(STRIP);
                        if present < STRIP {
                            values.fill(0);
                        }
                        if present > 0 {
                            read(side, term, start, &mut values[..present]);
                        }
                    }
                    for (values, part) in halves.iter().zip([&mut line.re, &mut line.im]) {
                        for (&value, float) in values.iter().zip(part) {
                            largest = value.unsigned_abs().max(largest);
                            *float = to_float(extract(value));
                        }
                    }
                }
                largest
            },
        );
        if largest > max {
            return Err(Error::LimitExceeded {
                what: "value magnitude",
                needed: largest.into(),
                limit: max.into(),
            });
        }
        self.transform.forward_strip(lines);
        for (line, row) in lines.iter().zip(plane.chunks_mut(grid.row_lines())) {
            row[strip] = *line;
        }
        #[cfg(test)]
        nearmatch_tests::tally::add("correlation values", 2 * grid.rows * STRIP);
        Ok(())
    }

    fn multiply(&mut self, term: usize, row: usize) {
        let grid = self.plan.grid;
        let (stride, row_lines) = (grid.plane_lines(), grid.row_lines());
        let row_of = |plane: usize| {
            #[cfg(test)]
            nearmatch_tests::tally::add("correlation values", 2 * grid.columns);
            let first = plane * stride + row * row_lines;
            first..first + row_lines
        };
        for limb in 0..self.fresh_limbs(term) {
            let range = row_of(self.plane_of(term, limb));
            self.transform.forward_row(row, &mut self.planes[range]);
        }

        let (plan, planes) = (&self.plan, &mut self.planes);
        let (pattern, text) = plan.limbs(term);
        let (pattern_at, sum_at) = (plan.pattern_plane(term) * stride, plan.sum_plane() * stride);
        // The result may share its planes with the inputs, so all its limbs are stored together.
        let sums = &mut self.products;
        self.kernels.vectorize(
            #[inline(always)]
            || {
                for at in row * row_lines..(row + 1) * row_lines {
                    for (limb, sum) in sums.iter_mut().enumerate() {
                        *sum = if term == 0 {
                            Line::ZERO
                        } else {
                            planes[sum_at + limb * stride + at]
                        };
                        for text_limb in
                            (limb + 1).saturating_sub(pattern.count)..text.count.min(limb + 1)
                        {
                            let x = &planes[pattern_at + (limb - text_limb) * stride + at];
                            let y = &planes[text_limb * stride + at];
                            for i in 0..STRIP {
                                sum.set(i, sum.get(i) + x.get(i).conj() * y.get(i));
                            }
                        }
                    }
                    for (limb, sum) in sums.iter().enumerate() {
                        planes[sum_at + limb * stride + at] = *sum;
                    }
                }
            },
        );

        if term + 1 == plan.terms.len() {
            for limb in 0..plan.sum_limbs {
                let range = row_of(plan.sum_plane() + limb);
                self.transform.inverse_row(row, &mut planes[range]);
            }
        }
    }

    fn emit(&mut self, strip: usize, write: Write) {
        let (plan, grid) = (&self.plan, self.plan.grid);
        let first = self.block * plan.starts_per_block();
        let wanted = plan.starts_per_block().min(plan.alignments() - first);
        let scale = self.transform.gain().recip();
        for limb in (0..plan.sum_limbs).rev() {
            let plane = &self.planes[(plan.sum_plane() + limb) * grid.plane_lines()..];
            for (line, row) in self.lines.iter_mut().zip(plane.chunks(grid.row_lines())) {
                *line = row[strip];
            }
            self.transform.inverse_strip(&mut self.lines);
            #[cfg(test)]
            super::tests::report_inverse_strip(&self.lines, scale, plan);

            let is_top = limb + 1 == plan.sum_limbs;
            let (next_limb, next_strip) = if limb == 0 {
                (plan.sum_limbs - 1, strip + 1)
            } else {
                (limb - 1, strip)
            };
            let next = &self.planes[(plan.sum_plane() + next_limb) * grid.plane_lines()..];
            self.kernels.vectorize(
                #[inline(always)]
                || {
                    let (bits, mut finished) = (plan.limb_bits, [0; STRIP]);
                    for (row, (line, sums)) in self.lines.iter().zip(&mut self.sums).enumerate() {
                        prefetch(self.kernels, &next[row * grid.row_lines() + next_strip]);
                        for (half, (part, sums)) in
                            [&line.re, &line.im].into_iter().zip(sums).enumerate()
                        {
                            let offset = grid.position(half, row, strip);
                            if offset >= wanted {
                                continue;
                            }
                            if is_top {
                                *sums = WideLine::ZERO;
                            }
                            for (i, value) in part.iter().enumerate() {
                                sums.append(i, bits, to_integer(value * scale));
                            }
                            if limb == 0 {
                                for (i, sum) in finished.iter_mut().enumerate() {
                                    *sum = sums.get(i);
                                }
                                write(first + offset, &finished[..STRIP.min(wanted - offset)]);
                            }
                        }
                    }
                },
            );
        }
    }
}

/// Asks for a line ahead of its use. Those of a strip lie too far apart for the processor to
/// foresee them.
#[inline(always)]
fn prefetch(kernels: Kernels, line: &Line) {
    for cache_line in 0..STRIP / 8 {
        kernels.prefetch(&line.re, 8 * cache_line);
        kernels.prefetch(&line.im, 8 * cache_line);
    }
}

impl fmt::Debug for Correlator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Correlator")
            .field("plan", &self.plan)
            .field("block", &self.block)
            .field("next", &self.next)
            .finish_non_exhaustive()
    }
}
