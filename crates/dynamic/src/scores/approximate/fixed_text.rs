//! Sketches under updates to the pattern only (Theorem 9 (a) and Corollary 10 (a)).
//!
//! The paper writes a small alphabet in unary, and for a large one keeps whole sketches for each of
//! Karloff's mappings. Here the mappings share the rows of one sketch, whatever the alphabet, so
//! the bounds for large alphabets have 1/ε² where the paper has 1/ε³ and 1/ε⁴.

use super::shape::{Shape, SketchOptions};
use super::sketcher::{Alphabet, Demand, Sketcher, Sketches};
use crate::scores::strings::{Strings, string_accessors};
use crate::{Result, Symbol};

/// A randomized estimate of the Hamming distance of each alignment, under substitutions in the
/// pattern only, in a time that does not depend on the lengths.
///
/// Each estimate of a distance d lies within εd of it, except with the failure probability δ. That
/// is over the seed, for updates and queries that do not depend on earlier answers. One answer is
/// certain: a distance of 0 gives 0, so a positive estimate proves a mismatch.
///
/// This is Theorem 9 (a) and Corollary 10 (a) of Clifford, Grønlund, Larsen and Starikovskaya,
/// "Upper and Lower Bounds for Dynamic Data Structures on Strings". It keeps a sketch of each
/// window, which takes kilobytes for each symbol of the text.
///
/// | worst case, times log(1/δ) | constant alphabet | σ letters in the text |
/// | --- | --- | --- |
/// | [`set_pattern`](Self::set_pattern) | O(1/ε) | O(log² σ / ε²) |
/// | [`estimate`](Self::estimate) | O(1/ε²) | O(log² σ / ε²) |
/// | memory | O(n/ε²) | O(n log² σ / ε²) |
///
/// ```
/// use nearmatch_dynamic::ApproximateHammingFixedText;
///
/// let text = b"GATTACA".repeat(20);
/// let mut hamming = ApproximateHammingFixedText::new(&text[7..107], &text, 0.25, 0.01, 42)?;
/// assert_eq!(hamming.estimate(14)?, 0.0);
/// for position in 0..40 {
///     hamming.set_pattern(position, b'N')?;
/// }
/// assert!((30.0..=50.0).contains(&hamming.estimate(14)?));
/// # Ok::<(), nearmatch_dynamic::Error>(())
/// ```
///
/// The text cannot be changed:
///
/// ```compile_fail,E0599
/// # fn change(mut hamming: nearmatch_dynamic::ApproximateHammingFixedText<u8>) {
/// hamming.set_text(0, b'A');
/// # }
/// ```
#[derive(Clone, Debug)]
pub struct ApproximateHammingFixedText<S> {
    strings: Strings<S>,
    alphabet: Alphabet<S>,
    sketcher: Sketcher,
    pattern: Sketches,
    windows: Sketches,
}

impl<S: Symbol> ApproximateHammingFixedText<S> {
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
    /// [`Error::EmptyPattern`](crate::Error::EmptyPattern).
    /// [`Error::InvalidParameter`](crate::Error::InvalidParameter) unless `epsilon` is finite and
    /// positive, and `failure_probability` strictly between 0 and 1.
    /// [`Error::LimitExceeded`](crate::Error::LimitExceeded), with the amount needed, if the
    /// sketches would pass a limit or the pattern has 2³¹ symbols or more.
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
            Alphabet::of(text),
            pattern.len(),
        );
        let shape = Shape::new(alphabet.last_number(), epsilon, failure_probability)?;
        let mut demand = Demand::new(shape, m)?;
        demand.add_windows(shape, m, m, 1);
        demand.add_windows(shape, text.len(), m, 1);
        options.check(demand.bytes, demand.nanos)?;

        let sketcher = Sketcher::new(shape, seed)?;
        Ok(Self {
            windows: sketcher.windows(&alphabet.numbers(text), m, 1)?,
            pattern: sketcher.windows(&alphabet.numbers(pattern), m, 1)?,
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
        let len = self.strings.window(start)?.len();
        let mut squares = self.sketcher.no_squares();
        (self.sketcher).add_squares(&mut squares, self.pattern.get(0), self.windows.get(start));
        Ok(self.sketcher.median(&mut squares).min(len as f64))
    }

    /// Replaces a symbol of the pattern.
    ///
    /// # Errors
    ///
    /// [`Error::OutOfRange`](crate::Error::OutOfRange) if there is no such position.
    pub fn set_pattern(&mut self, position: usize, symbol: S) -> Result<()> {
        self.strings.check_pattern(position)?;
        let old = std::mem::replace(&mut self.strings.pattern[position], symbol);
        let (old, new) = (self.alphabet.number(old), self.alphabet.number(symbol));
        let sketch = self.pattern.get_mut(0).expect("the pattern has a sketch");
        self.sketcher.substitute(sketch, position, old, new);
        Ok(())
    }

    string_accessors!(strings);

    /// The heap memory in use, in bytes.
    pub fn memory_bytes(&self) -> usize {
        self.strings.memory_bytes()
            + self.alphabet.memory_bytes()
            + self.sketcher.memory_bytes()
            + self.pattern.memory_bytes()
            + self.windows.memory_bytes()
    }
}
