//! Sketches under updates to the text only (Theorem 9 (b) and Corollary 10 (b)).
//!
//! A window is cut into *canonical* pieces of the text, whose lengths are powers of two and divide
//! their starts. Beside sharing rows among the mappings, this departs from the paper in three ways:
//!
//! - A canonical piece of length L lies less than L from one end of the window. So only those
//!   substrings of the pattern are sketched: O(m) in all, not O(m log m).
//! - The ends of the window, shorter than a sketch, are compared exactly.
//! - The pieces are added up before the median is taken, which needs no union bound over them.

use nearmatch_primitives::Kernels;

use super::shape::{Shape, SketchOptions};
use super::sketcher::{Alphabet, Demand, Sketcher, Sketches};
use crate::scores::strings::{Strings, heap_bytes, string_accessors};
use crate::{Result, Symbol};

/// The sketches of pieces of one length.
#[derive(Clone, Debug)]
struct Level {
    len: usize,
    /// The canonical pieces of the text.
    text: Sketches,
    /// The substrings of the pattern that start less than `len` after its start.
    head: Sketches,
    /// The later substrings that end less than `len` before its end.
    tail: Sketches,
    /// Where the first of `tail` starts.
    tail_start: usize,
}

impl Level {
    /// Where the substrings in `head` end, and where those in `tail` start.
    fn bounds(pattern_len: usize, len: usize) -> (usize, usize) {
        let reach = 2 * len - 1;
        (
            reach.min(pattern_len),
            pattern_len.saturating_sub(reach).max(len),
        )
    }

    fn pattern_piece(&self, offset: usize) -> &[i32] {
        match offset.checked_sub(self.tail_start) {
            Some(index) => self.tail.get(index),
            None => self.head.get(offset),
        }
    }
}

/// A randomized estimate of the Hamming distance of each alignment, under substitutions in the text
/// only, in a time that is logarithmic in the length of the pattern.
///
/// Each estimate of a distance d lies within εd of it, except with the failure probability δ. That
/// is over the seed, for updates and queries that do not depend on earlier answers. One answer is
/// certain: a distance of 0 gives 0, so a positive estimate proves a mismatch.
///
/// This is Theorem 9 (b) and Corollary 10 (b) of Clifford, Grønlund, Larsen and Starikovskaya,
/// "Upper and Lower Bounds for Dynamic Data Structures on Strings". It takes kilobytes for each
/// symbol of the pattern, and a few bytes for each of the text. Pieces shorter than a sketch are
/// compared exactly.
///
/// | worst case, times log(1/δ) | constant alphabet | σ letters in the pattern |
/// | --- | --- | --- |
/// | [`set_text`](Self::set_text) | O(log m / ε) | O(log m log² σ / ε²) |
/// | [`estimate`](Self::estimate) | O(log m / ε²) | O(log m log² σ / ε²) |
/// | memory | O(n + m/ε²) | O(n + m log² σ / ε²) |
///
/// ```
/// use nearmatch_dynamic::ApproximateHammingFixedPattern;
///
/// let text = b"GATTACA".repeat(100);
/// let mut hamming = ApproximateHammingFixedPattern::new(&text[..600], &text, 0.5, 0.1, 42)?;
/// assert_eq!(hamming.estimate(14)?, 0.0);
/// for position in 300..340 {
///     hamming.set_text(position, b'N')?;
/// }
/// assert!((20.0..=60.0).contains(&hamming.estimate(14)?));
/// # Ok::<(), nearmatch_dynamic::Error>(())
/// ```
///
/// The pattern cannot be changed:
///
/// ```compile_fail,E0599
/// # fn change(mut hamming: nearmatch_dynamic::ApproximateHammingFixedPattern<u8>) {
/// hamming.set_pattern(0, b'A');
/// # }
/// ```
#[derive(Clone, Debug)]
pub struct ApproximateHammingFixedPattern<S> {
    strings: Strings<S>,
    alphabet: Alphabet<S>,
    sketcher: Sketcher,
    /// Lengths that double, up to that of the pattern.
    levels: Vec<Level>,
}

impl<S: Symbol> ApproximateHammingFixedPattern<S> {
    /// Copies the strings and sketches them.
    ///
    /// # Errors
    ///
    /// As for [`with_options`](Self::with_options).
    pub fn new(
        pattern: &[S],
        text: &[S],
        epsilon: f64,
        failure_probability: f64,
        seed: u64,
    ) -> Result<Self> {
        let options = SketchOptions::default();
        Self::with_options(pattern, text, epsilon, failure_probability, seed, options)
    }

    /// Like [`new`](Self::new), with the given limits.
    ///
    /// # Errors
    ///
    /// As for [`ApproximateHammingFixedText::with_options`](crate::ApproximateHammingFixedText::with_options).
    pub fn with_options(
        pattern: &[S],
        text: &[S],
        epsilon: f64,
        failure_probability: f64,
        seed: u64,
        options: SketchOptions,
    ) -> Result<Self> {
        let (strings, alphabet, m) = (
            Strings::new(pattern, text)?,
            Alphabet::of(pattern),
            pattern.len(),
        );
        let shape = Shape::new(alphabet.last_number(), epsilon, failure_probability)?;
        let shortest = (shape.rows() as usize).ilog2();
        let lengths = (shortest..=m.ilog2()).map(|level| 1_usize << level);
        let mut demand = Demand::new(shape, m)?;
        for len in lengths.clone() {
            let (head_end, tail_start) = Level::bounds(m, len);
            demand.add_windows(shape, text.len(), len, len);
            demand.add_windows(shape, head_end, len, 1);
            demand.add_windows(shape, m - tail_start, len, 1);
        }
        options.check(demand.bytes, demand.nanos)?;

        let sketcher = Sketcher::new(shape, seed)?;
        let (pattern, text) = (alphabet.numbers(pattern), alphabet.numbers(text));
        let level = |len| {
            let (head_end, tail_start) = Level::bounds(m, len);
            Ok(Level {
                text: sketcher.windows(&text, len, len)?,
                head: sketcher.windows(&pattern[..head_end], len, 1)?,
                tail: sketcher.windows(&pattern[tail_start..], len, 1)?,
                len,
                tail_start,
            })
        };
        Ok(Self {
            levels: lengths.map(level).collect::<Result<_>>()?,
            strings,
            alphabet,
            sketcher,
        })
    }

    /// An estimate of the distance between the pattern and the window at `start`.
    ///
    /// # Errors
    ///
    /// [`Error::OutOfRange`](crate::Error::OutOfRange) if `start` is not below
    /// [`alignments`](Self::alignments).
    pub fn estimate(&self, start: usize) -> Result<f64> {
        let (window, pattern) = (self.strings.window(start)?, self.pattern());
        let (m, kernels) = (window.len(), Kernels::detect());
        let Some(&Level { len: shortest, .. }) = self.levels.first() else {
            return Ok(kernels.hamming(pattern, window) as f64);
        };
        // The offsets in the window between which the pieces are still to be added.
        let mut left = start.next_multiple_of(shortest) - start;
        let mut right = m - (start + m) % shortest;
        let ends = kernels.hamming(&pattern[..left], window)
            + kernels.hamming(&pattern[right..], &window[right..]);

        let mut squares = self.sketcher.no_squares();
        for level in &self.levels {
            let mut add = |offset: usize| {
                let text_piece = level.text.get((start + offset) / level.len);
                (self.sketcher).add_squares(&mut squares, level.pattern_piece(offset), text_piece);
            };
            if left < right && (start + left) & level.len != 0 {
                add(left);
                left += level.len;
            }
            if left < right && (start + right) & level.len != 0 {
                right -= level.len;
                add(right);
            }
        }
        debug_assert_eq!(left, right);
        Ok((ends as f64 + self.sketcher.median(&mut squares)).min(m as f64))
    }

    /// Replaces a symbol of the text.
    ///
    /// # Errors
    ///
    /// [`Error::OutOfRange`](crate::Error::OutOfRange) if there is no such position.
    pub fn set_text(&mut self, position: usize, symbol: S) -> Result<()> {
        self.strings.check_text(position)?;
        let old = std::mem::replace(&mut self.strings.text[position], symbol);
        let (old, new) = (self.alphabet.number(old), self.alphabet.number(symbol));
        for level in &mut self.levels {
            // The end of the text may be too short for a piece.
            if let Some(sketch) = level.text.get_mut(position / level.len) {
                (self.sketcher).substitute(sketch, position % level.len, old, new);
            }
        }
        Ok(())
    }

    string_accessors!(strings);

    /// The heap memory in use, in bytes.
    pub fn memory_bytes(&self) -> usize {
        let sketches =
            (self.levels.iter()).flat_map(|level| [&level.text, &level.head, &level.tail]);
        sketches.map(Sketches::memory_bytes).sum::<usize>()
            + heap_bytes(&self.levels)
            + self.strings.memory_bytes()
            + self.alphabet.memory_bytes()
            + self.sketcher.memory_bytes()
    }
}
