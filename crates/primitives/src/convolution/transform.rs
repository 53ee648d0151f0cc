//! One long transform as many short passes, each of which fits in the cache.
//!
//! A real polynomial modulo x^2M + 1 is a complex one modulo x^M − i: its low half gives the real
//! parts and its high half the imaginary parts. The M coefficients are laid out as a matrix with C
//! columns. *Column passes*, each over a strip of [`STRIP`] columns, split x^2L − w² into x^L − w
//! and x^L + w until every row is a residue modulo x^C − θ^C for a θ of its own. A *row pass*
//! multiplies entry c by θ^c, which makes that modulus x^C − 1, and hands the row to `realfft`.
//!
//! This is the four-step FFT without its transpositions. The spectrum comes in a scrambled order,
//! which a pointwise product does not mind.

use std::sync::Arc;

use realfft::num_complex::Complex64;
use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};

use super::line::{Line, STRIP, unit};
use crate::Kernels;

/// The shape of the matrix: `rows` is a power of two and `columns` a multiple of [`STRIP`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Grid {
    pub(super) rows: usize,
    pub(super) columns: usize,
}

impl Grid {
    /// A grid for `len` real values or slightly more, with both sides of order √`len`.
    pub(super) fn holding(len: usize) -> Self {
        let cells = len.div_ceil(2).max(STRIP);
        // This gives the two kinds of pass about the same size (benchmark `distances/correlate`).
        let rows = (cells.isqrt() / 8).max(1).next_power_of_two();
        let least = cells.div_ceil(rows * STRIP);
        let strips = [1, 3, 5, 7, 9]
            .map(|odd| odd * least.div_ceil(odd).next_power_of_two())
            .into_iter()
            .fold(usize::MAX, usize::min);
        Self {
            rows,
            columns: strips * STRIP,
        }
    }

    /// The number of real values that the grid holds.
    pub(super) fn len(self) -> usize {
        2 * self.rows * self.columns
    }

    pub(super) fn strips(self) -> usize {
        self.columns / STRIP
    }

    /// The index of the first real value in the real (0) or imaginary (1) half of a line.
    #[inline(always)]
    pub(super) fn position(self, half: usize, row: usize, strip: usize) -> usize {
        (half * self.rows + row) * self.columns + strip * STRIP
    }

    /// The lines that a row takes: a little more than its entries need, for the highest frequency.
    pub(super) fn row_lines(self) -> usize {
        2 * (self.columns / 2 + 1).div_ceil(STRIP)
    }

    /// The lines that the matrix takes.
    pub(super) fn plane_lines(self) -> usize {
        self.rows * self.row_lines()
    }
}

/// The tables and scratch space for transforms on one [`Grid`].
#[derive(Clone)]
pub(super) struct Transform {
    grid: Grid,
    kernels: Kernels,
    /// The w by which each modulus is split, in heap order from index 1.
    splits: Vec<Complex64>,
    /// For each row, θ^c for the columns c of the first strip.
    fine_twists: Vec<Line>,
    /// For each row, θ^c for the first column c of each strip.
    coarse_twists: Vec<Complex64>,
    forward: Arc<dyn RealToComplex<f64>>,
    inverse: Arc<dyn ComplexToReal<f64>>,
    /// The real and the imaginary parts of one row.
    parts: [Vec<[f64; STRIP]>; 2],
    /// The spectra of `parts`.
    spectra: [Vec<[Complex64; STRIP]>; 2],
    scratch: Vec<Complex64>,
}

impl Transform {
    pub(super) fn new(grid: Grid) -> Self {
        let Grid { rows, columns } = grid;
        // The modulus at each node is x^L − unit(turns[node]).
        let mut turns = vec![0.25; 2 * rows];
        for node in 2..2 * rows {
            turns[node] = (turns[node / 2] + (node % 2) as f64) / 2.0;
        }
        let twist =
            |row: usize, column: usize| unit(turns[rows + row] * column as f64 / columns as f64);
        let fine_line = |row| {
            let mut line = Line::ZERO;
            (0..STRIP).for_each(|column| line.set(column, twist(row, column)));
            line
        };
        let mut planner = RealFftPlanner::new();
        let forward = planner.plan_fft_forward(columns);
        let inverse = planner.plan_fft_inverse(columns);
        let scratch_len = forward.get_scratch_len().max(inverse.get_scratch_len());
        Self {
            grid,
            kernels: Kernels::detect(),
            splits: turns[..rows].iter().map(|t| unit(t / 2.0)).collect(),
            fine_twists: (0..rows).map(fine_line).collect(),
            coarse_twists: (0..rows * grid.strips())
                .map(|i| twist(i / grid.strips(), i % grid.strips() * STRIP))
                .collect(),
            forward,
            inverse,
            parts: [(); 2].map(|()| vec![[0.0; STRIP]; grid.strips()]),
            spectra: [(); 2].map(|()| vec![[Complex64::ZERO; STRIP]; grid.row_lines() / 2]),
            scratch: vec![Complex64::ZERO; scratch_len],
        }
    }

    /// About the bytes that [`new`](Self::new) takes, with those inside `realfft`.
    pub(super) fn memory_bytes(grid: Grid) -> usize {
        let per_row = size_of::<Line>() + (grid.strips() + 1) * size_of::<Complex64>();
        grid.rows * per_row + 5 * grid.columns * size_of::<Complex64>()
    }

    /// What a forward and an inverse transform together multiply by.
    pub(super) fn gain(&self) -> f64 {
        self.grid.len() as f64
    }

    pub(super) fn forward_strip(&self, lines: &mut [Line]) {
        self.column_pass::<false>(lines, 1);
    }

    pub(super) fn inverse_strip(&self, lines: &mut [Line]) {
        self.column_pass::<true>(lines, 1);
    }

    /// Splits the residue of `node` all the way, or joins it, two levels at a time.
    fn column_pass<const INVERSE: bool>(&self, lines: &mut [Line], node: usize) {
        let split = |node: usize| self.splits[node];
        match lines {
            [] | [_] => {}
            [low, high] => self.kernels.vectorize(
                #[inline(always)]
                || {
                    let w = split(node);
                    for i in 0..STRIP {
                        let (a, b) = butterfly::<INVERSE>(low.get(i), high.get(i), w);
                        low.set(i, a);
                        high.set(i, b);
                    }
                },
            ),
            _ => {
                let roots = [split(node), split(2 * node), split(2 * node + 1)];
                if !INVERSE {
                    self.two_levels::<INVERSE>(lines, roots);
                }
                for (child, quarter) in lines.chunks_mut(lines.len() / 4).enumerate() {
                    self.column_pass::<INVERSE>(quarter, 4 * node + child);
                }
                if INVERSE {
                    self.two_levels::<INVERSE>(lines, roots);
                }
            }
        }
    }

    fn two_levels<const INVERSE: bool>(&self, lines: &mut [Line], roots: [Complex64; 3]) {
        let quarter = lines.len() / 4;
        let (low, high) = lines.split_at_mut(2 * quarter);
        let ((q0, q1), (q2, q3)) = (low.split_at_mut(quarter), high.split_at_mut(quarter));
        self.kernels.vectorize(
            #[inline(always)]
            || {
                let [outer, left, right] = roots;
                for ((q0, q1), (q2, q3)) in q0.iter_mut().zip(q1).zip(q2.iter_mut().zip(q3)) {
                    for i in 0..STRIP {
                        let (mut a, mut b, mut c, mut d) =
                            (q0.get(i), q1.get(i), q2.get(i), q3.get(i));
                        if !INVERSE {
                            (a, c) = butterfly::<INVERSE>(a, c, outer);
                            (b, d) = butterfly::<INVERSE>(b, d, outer);
                        }
                        (a, b) = butterfly::<INVERSE>(a, b, left);
                        (c, d) = butterfly::<INVERSE>(c, d, right);
                        if INVERSE {
                            (a, c) = butterfly::<INVERSE>(a, c, outer);
                            (b, d) = butterfly::<INVERSE>(b, d, outer);
                        }
                        q0.set(i, a);
                        q1.set(i, b);
                        q2.set(i, c);
                        q3.set(i, d);
                    }
                }
            },
        );
    }

    /// Replaces the entries of row `index` by their spectrum.
    ///
    /// With A and B the spectra of the real and imaginary parts, A + iB is the row's spectrum at
    /// the positive frequencies, and A − iB the conjugate of that at the negative ones.
    pub(super) fn forward_row(&mut self, index: usize, row: &mut [Line]) {
        let fine = &self.fine_twists[index];
        let coarse = &self.coarse_twists[index * self.grid.strips()..];
        let [re, im] = &mut self.parts;
        self.kernels.vectorize(
            #[inline(always)]
            || {
                for ((line, &coarse), (re, im)) in row.iter().zip(coarse).zip(re.iter_mut().zip(im))
                {
                    for i in 0..STRIP {
                        let twisted = line.get(i) * (fine.get(i) * coarse);
                        (re[i], im[i]) = (twisted.re, twisted.im);
                    }
                }
            },
        );
        for (part, spectrum) in self.parts.iter_mut().zip(&mut self.spectra) {
            let spectrum = &mut spectrum.as_flattened_mut()[..=self.grid.columns / 2];
            self.forward
                .process_with_scratch(part.as_flattened_mut(), spectrum, &mut self.scratch)
                .expect("the buffers have the planned lengths");
        }
        let [a, b] = &self.spectra;
        self.kernels.vectorize(
            #[inline(always)]
            || {
                for ([u, v], (a, b)) in row.as_chunks_mut().0.iter_mut().zip(a.iter().zip(b)) {
                    for i in 0..STRIP {
                        let (a, ib) = (a[i], Complex64::new(-b[i].im, b[i].re));
                        u.set(i, a + ib);
                        v.set(i, a - ib);
                    }
                }
            },
        );
    }

    /// Undoes [`forward_row`](Self::forward_row), up to a factor.
    pub(super) fn inverse_row(&mut self, index: usize, row: &mut [Line]) {
        let [a, b] = &mut self.spectra;
        self.kernels.vectorize(
            #[inline(always)]
            || {
                for ([u, v], (a, b)) in row.as_chunks().0.iter().zip(a.iter_mut().zip(b)) {
                    for i in 0..STRIP {
                        let (sum, difference) = (u.get(i) + v.get(i), u.get(i) - v.get(i));
                        (a[i], b[i]) = (sum, Complex64::new(difference.im, -difference.re));
                    }
                }
            },
        );
        for (part, spectrum) in self.parts.iter_mut().zip(&mut self.spectra) {
            let spectrum = &mut spectrum.as_flattened_mut()[..=self.grid.columns / 2];
            (spectrum[0].im, spectrum[self.grid.columns / 2].im) = (0.0, 0.0);
            self.inverse
                .process_with_scratch(spectrum, part.as_flattened_mut(), &mut self.scratch)
                .expect("the buffers have the planned lengths");
        }
        let fine = &self.fine_twists[index];
        let coarse = &self.coarse_twists[index * self.grid.strips()..];
        let [re, im] = &self.parts;
        self.kernels.vectorize(
            #[inline(always)]
            || {
                for ((line, &coarse), (re, im)) in row.iter_mut().zip(coarse).zip(re.iter().zip(im))
                {
                    for i in 0..STRIP {
                        line.set(
                            i,
                            Complex64::new(re[i], im[i]) * (fine.get(i) * coarse).conj(),
                        );
                    }
                }
            },
        );
    }
}

/// From a residue modulo x^2L − w² to those modulo x^L ∓ w, or back with a factor of 2.
#[inline(always)]
fn butterfly<const INVERSE: bool>(
    low: Complex64,
    high: Complex64,
    w: Complex64,
) -> (Complex64, Complex64) {
    if INVERSE {
        (low + high, (low - high) * w.conj())
    } else {
        let turned = high * w;
        (low + turned, low - turned)
    }
}
