//! The parity of the Hamming distance between binary strings.
//!
//! The paper reaches O(log m / log log m) with an optimal structure for prefix sums. Here a Fenwick
//! tree counts the ones of the text 64 at a time, which gives O(log n) and a short constant.

use nearmatch_primitives::PrefixSums;

use super::strings::heap_bytes;
use crate::error::check_below;
use crate::{Error, Result, Symbol};

/// A string of bits, with a spare one at the end.
#[derive(Clone, Debug)]
struct Bits {
    words: Vec<u64>,
    len: usize,
}

fn bit(symbol: impl Symbol) -> Result<u64> {
    check_below("binary symbol", symbol.to_u32() as usize, 2)?;
    Ok(symbol.to_u32().into())
}

impl Bits {
    fn new(symbols: &[impl Symbol]) -> Result<Self> {
        let mut words = vec![0; symbols.len() / 64 + 1];
        for (position, &symbol) in symbols.iter().enumerate() {
            words[position / 64] |= bit(symbol)? << (position % 64);
        }
        let len = symbols.len();
        Ok(Self { words, len })
    }

    /// Sets a bit, and tells whether that changed it.
    #[inline]
    fn set(&mut self, what: &'static str, position: usize, symbol: impl Symbol) -> Result<bool> {
        check_below(what, position, self.len)?;
        let word = &mut self.words[position / 64];
        let flip = (*word >> (position % 64) ^ bit(symbol)?) & 1;
        *word ^= flip << (position % 64);
        Ok(flip == 1)
    }
}

/// Whether the Hamming distance of each alignment is odd, for strings of 0 and 1, under
/// substitutions in both.
///
/// This is Lemma 13 of Clifford, Grønlund, Larsen and Starikovskaya, "Upper and Lower Bounds for
/// Dynamic Data Structures on Strings": the distance has the parity of the number of ones in the
/// pattern and the window together. With a third symbol the problem is as hard as
/// [`DynamicHamming`](crate::DynamicHamming).
///
/// | operation | worst-case time |
/// | --- | --- |
/// | [`new`](Self::new) | O(n + m), and two bits for each symbol of the text |
/// | [`is_odd`](Self::is_odd), [`set_text`](Self::set_text) | O(log n) |
/// | [`set_pattern`](Self::set_pattern) | O(1) |
///
/// ```
/// use nearmatch_dynamic::DynamicHammingParity;
///
/// let mut parity = DynamicHammingParity::new(&[1_u8, 0, 1], &[0, 1, 1, 1])?;
/// assert!(parity.is_odd(1)?);
/// parity.set_text(2, 0)?;
/// assert!(!parity.is_odd(1)?);
/// # Ok::<(), nearmatch_dynamic::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct DynamicHammingParity<S> {
    pattern: Bits,
    text: Bits,
    pattern_is_odd: bool,
    /// For each word of the text, a number with the parity of its ones.
    word_sums: PrefixSums,
    symbol: std::marker::PhantomData<S>,
}

impl<S: Symbol> DynamicHammingParity<S> {
    /// Copies the strings.
    ///
    /// # Errors
    ///
    /// [`Error::EmptyPattern`], or [`Error::OutOfRange`] for a symbol other than 0 and 1.
    pub fn new(pattern: &[S], text: &[S]) -> Result<Self> {
        if pattern.is_empty() {
            return Err(Error::EmptyPattern);
        }
        let (pattern, text) = (Bits::new(pattern)?, Bits::new(text)?);
        let folded = pattern.words.iter().fold(0, |folded, word| folded ^ word);
        let ones = text.words.iter().map(|word| i64::from(word.count_ones()));
        Ok(Self {
            pattern_is_odd: folded.count_ones() % 2 == 1,
            word_sums: ones.collect(),
            symbol: std::marker::PhantomData,
            pattern,
            text,
        })
    }

    /// Whether the pattern differs from the window at `start` in an odd number of positions.
    ///
    /// # Errors
    ///
    /// [`Error::OutOfRange`] if `start` is not below [`alignments`](Self::alignments).
    pub fn is_odd(&self, start: usize) -> Result<bool> {
        check_below("start", start, self.alignments())?;
        let end = start + self.pattern.len;
        let before =
            |position: usize| self.text.words[position / 64] & ((1 << (position % 64)) - 1);
        let ones = self.word_sums.range_sum(start / 64..end / 64)?
            ^ i64::from((before(start) ^ before(end)).count_ones());
        Ok((ones & 1 == 1) != self.pattern_is_odd)
    }

    /// Replaces a symbol of the text.
    ///
    /// # Errors
    ///
    /// [`Error::OutOfRange`] if there is no such position, or the symbol is neither 0 nor 1.
    pub fn set_text(&mut self, position: usize, symbol: S) -> Result<()> {
        if self.text.set("text position", position, symbol)? {
            self.word_sums.add(position / 64, 1)?;
        }
        Ok(())
    }

    /// Replaces a symbol of the pattern.
    ///
    /// # Errors
    ///
    /// As for [`set_text`](Self::set_text).
    pub fn set_pattern(&mut self, position: usize, symbol: S) -> Result<()> {
        self.pattern_is_odd ^= self.pattern.set("pattern position", position, symbol)?;
        Ok(())
    }

    /// The number of alignments. A query takes any start below it.
    pub fn alignments(&self) -> usize {
        (self.text.len + 1).saturating_sub(self.pattern.len)
    }

    /// The heap memory in use, in bytes.
    pub fn memory_bytes(&self) -> usize {
        heap_bytes(&self.pattern.words)
            + heap_bytes(&self.text.words)
            + self.word_sums.memory_bytes()
    }
}
