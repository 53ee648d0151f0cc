//! Runs a plan, one pass at a time.

use std::fmt;

use super::lanes::{LANES, Lanes, lanes, to_float, to_integer};
use super::plan::CorrelationPlan;
use super::transform::{LINE_LANES, Line, STRIP, Transform};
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
    planes: Vec<Lanes>,
    /// The strip in a column pass.
    lines: Vec<Line>,
    /// One strip of the result: for each row, the sums in the real and in the imaginary parts.
    sums: Vec<[[i128; STRIP]; 2]>,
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
        let lanes = plan.planes().saturating_mul(plan.grid.plane_lanes());
        let mut planes = Vec::new();
        if planes.try_reserve_exact(lanes).is_err() {
            let needed = plan.memory_bytes() as u128;
            return Err(Error::LimitExceeded {
                what: "bytes for a correlation, of which the allocator grants fewer",
                needed,
                limit: lanes as u128 * size_of::<Lanes>() as u128 - 1,
            });
        }
        planes.resize(lanes, Lanes::default());
        Ok(Self {
            kernels: Kernels::detect(),
            transform: Transform::new(plan.grid),
            planes,
            lines: vec![Line::default(); plan.grid.rows],
            sums: vec![[[0; STRIP]; 2]; plan.grid.rows],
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
        let plane = self.plane_of(term, limb);
        let (plan, lines) = (&self.plan, &mut self.lines);
        let (grid, bounds, (pattern, text)) = (plan.grid, plan.terms[term], plan.limbs(term));
        let (side, max, extract, range) = if limb < text.count {
            let range = self.block * plan.starts_per_block()..plan.text_len;
            let extract = text.extractor(limb);
            (CorrelationSide::Text, bounds.text_max, extract, range)
        } else {
            let (extract, range) = (pattern.extractor(limb - text.count), 0..plan.pattern_len);
            (CorrelationSide::Pattern, bounds.pattern_max, extract, range)
        };
        let largest = self.kernels.vectorize(
            #[inline(always)]
            || {
                let mut largest = [0; LANES];
                let mut halves = [[[0; LANES]; LINE_LANES]; 2];
                for (row, line) in lines.iter_mut().enumerate() {
                    for (half, values) in halves.iter_mut().enumerate() {
                        let offset = (half * grid.rows + row) * grid.columns + strip * STRIP;
                        let start = range.start + offset;
                        let values = values.as_flattened_mut();
                        let present = range.end.saturating_sub(start).min(STRIP);
                        if present < STRIP {
                            values.fill(0);
                        }
                        if present > 0 {
                            read(side, term, start, &mut values[..present]);
                        }
                    }
                    for (lanes, (re, im)) in line.iter_mut().zip(halves[0].iter().zip(&halves[1])) {
                        for i in 0..LANES {
                            largest[i] = re[i]
                                .unsigned_abs()
                                .max(im[i].unsigned_abs())
                                .max(largest[i]);
                        }
                        *lanes = lanes!(|i| to_float(extract(re[i])), to_float(extract(im[i])));
                    }
                }
                largest.into_iter().fold(0, u64::max)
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
        let rows = self.planes[plane * grid.plane_lanes()..].chunks_mut(grid.row_lanes());
        for (line, row) in lines.iter().zip(rows) {
            row.as_chunks_mut().0[strip] = *line;
        }
        #[cfg(test)]
        nearmatch_tests::tally::add("correlation values", 2 * grid.rows * STRIP);
        Ok(())
    }

    fn multiply(&mut self, term: usize, row: usize) {
        let grid = self.plan.grid;
        let (stride, row_lanes) = (grid.plane_lanes(), grid.row_lanes());
        let row_of = |plane: usize| {
            #[cfg(test)]
            nearmatch_tests::tally::add("correlation values", 2 * grid.columns);
            let first = plane * stride + row * row_lanes;
            first..first + row_lanes
        };
        for limb in 0..self.fresh_limbs(term) {
            let range = row_of(self.plane_of(term, limb));
            self.transform.forward_row(row, &mut self.planes[range]);
        }

        let (plan, planes) = (&self.plan, &mut self.planes);
        let (pattern, text) = plan.limbs(term);
        let (pattern_at, sum_at) = (plan.pattern_plane(term) * stride, plan.sum_plane() * stride);
        // The result may share its planes with the inputs, so all its limbs are stored together.
        let mut sums = vec![Lanes::default(); plan.sum_limbs];
        self.kernels.vectorize(
            #[inline(always)]
            || {
                for at in row * row_lanes..(row + 1) * row_lanes {
                    for (limb, slot) in sums.iter_mut().enumerate() {
                        let mut sum = Lanes::default();
                        if term > 0 {
                            sum = planes[sum_at + limb * stride + at];
                        }
                        for i in (limb + 1).saturating_sub(pattern.count)..text.count.min(limb + 1)
                        {
                            let factor = planes[pattern_at + (limb - i) * stride + at];
                            sum = sum + planes[i * stride + at].mul_conj(factor);
                        }
                        *slot = sum;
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
        let offset = |half, row| (half * grid.rows + row) * grid.columns + strip * STRIP;
        let scale = self.transform.gain().recip();
        for limb in (0..plan.sum_limbs).rev() {
            let plane = &self.planes[(plan.sum_plane() + limb) * grid.plane_lanes()..];
            for (line, row) in self.lines.iter_mut().zip(plane.chunks(grid.row_lanes())) {
                *line = row.as_chunks().0[strip];
            }
            self.transform.inverse_strip(&mut self.lines);
            #[cfg(test)]
            super::tests::report_inverse_strip(&self.lines, scale, plan);

            let is_top = limb + 1 == plan.sum_limbs;
            for (row, (line, halves)) in self.lines.iter().zip(&mut self.sums).enumerate() {
                for (half, sums) in halves.iter_mut().enumerate() {
                    let count = wanted.saturating_sub(offset(half, row)).min(STRIP);
                    if count == 0 {
                        continue;
                    }
                    for (lanes, sums) in line.iter().zip(sums.as_chunks_mut::<LANES>().0) {
                        let values = if half == 0 { &lanes.re } else { &lanes.im };
                        for (sum, value) in sums.iter_mut().zip(values) {
                            // Horner's rule may wrap on the way to a sum that fits.
                            let higher = if is_top {
                                0
                            } else {
                                *sum << (plan.limb_bits % 64)
                            };
                            *sum = higher.wrapping_add(to_integer(value * scale).into());
                        }
                    }
                    if limb == 0 {
                        write(first + offset(half, row), &sums[..count]);
                    }
                }
            }
        }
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
