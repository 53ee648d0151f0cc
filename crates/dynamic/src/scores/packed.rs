//! A copy of a string at two or four bits a symbol.
//!
//! A correction reads symbols at random places, so its time depends on whether the strings fit the
//! caches. Packed, those of DNA do so up to four times the length (benchmark `scores/growth`).

use nearmatch_primitives::Kernels;

use super::batch::{BATCH, Batch};
use super::strings::heap_bytes;
use crate::Symbol;

/// The bits of a code for at most 4 letters, and for at most 16.
const NARROW: usize = 2;
const WIDE: usize = 4;
const WORD_BITS: usize = u32::BITS as usize;

/// What becomes of two-bit codes when a fifth letter is written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum FifthLetter {
    /// They are rewritten at four bits, in one pass over the string.
    Widens,
    /// They are no longer kept, so that no write takes long.
    Abandons,
}

#[derive(Clone)]
pub(super) struct Packed<S> {
    /// The letter of each code.
    letters: Vec<S>,
    bits: usize,
    words: Vec<u32>,
    fifth_letter: FifthLetter,
    /// False once a letter was written that has no code.
    is_valid: bool,
}

impl<S: Symbol> Packed<S> {
    /// `None` if the string has more than 16 letters.
    pub(super) fn new(string: &[S], fifth_letter: FifthLetter) -> Option<Self> {
        let mut this = Self {
            letters: Vec::new(),
            bits: NARROW,
            words: Vec::with_capacity(string.len().div_ceil(BATCH) * BATCH * NARROW / WORD_BITS),
            fifth_letter: FifthLetter::Widens,
            is_valid: true,
        };
        for symbols in string.chunks(BATCH) {
            while let Err(letter) = this.try_append(symbols) {
                this.code(letter)?;
            }
        }
        this.words.shrink_to_fit();
        this.fifth_letter = fifth_letter;
        Some(this)
    }

    /// The most bytes that a string of this length takes.
    pub(super) fn bytes_needed(len: usize) -> u128 {
        (len as u128 + BATCH as u128) * WIDE as u128 / 8 + (size_of::<S>() << WIDE) as u128
    }

    /// Appends a batch, padded with code 0, or gives a letter of it that has no code yet.
    fn try_append(&mut self, symbols: &[S]) -> Result<(), S> {
        const UNKNOWN: u8 = u8::MAX;
        Kernels::detect().vectorize(
            #[inline(always)]
            || {
                let mut codes = [0; BATCH];
                codes[..symbols.len()].fill(UNKNOWN);
                for (&letter, its_code) in self.letters.iter().zip(0..) {
                    for (code, &symbol) in codes.iter_mut().zip(symbols) {
                        *code &= if symbol == letter { its_code } else { UNKNOWN };
                    }
                }
                if codes.iter().fold(0, |all, code| all | code) == UNKNOWN {
                    let unknown = symbols.iter().zip(codes).find(|pair| pair.1 == UNKNOWN);
                    return Err(*unknown.expect("codes are below 16").0);
                }
                let octets = codes.as_chunks().0;
                let nibbles: [u32; BATCH / 8] =
                    std::array::from_fn(|i| to_nibbles(u64::from_le_bytes(octets[i])));
                if self.bits == WIDE {
                    self.words.extend(nibbles);
                } else {
                    let pairs = nibbles.as_chunks().0.iter();
                    (self.words).extend(pairs.map(|&[low, high]| narrow(low) | narrow(high) << 16));
                }
                Ok(())
            },
        )
    }

    /// The code of a letter, which gets one if any is left.
    fn code(&mut self, letter: S) -> Option<u32> {
        if let Some(code) = self.letters.iter().position(|&known| known == letter) {
            return Some(code as u32);
        }
        if self.letters.len() == 1 << self.bits {
            if self.bits == WIDE || self.fifth_letter == FifthLetter::Abandons {
                return None;
            }
            let halves = |&word: &u32| [widen(word & 0xffff), widen(word >> 16)];
            (self.words, self.bits) = (self.words.iter().flat_map(halves).collect(), WIDE);
        }
        self.letters.push(letter);
        Some(self.letters.len() as u32 - 1)
    }

    pub(super) fn set(&mut self, position: usize, symbol: S) {
        let Some(code) = self.is_valid.then(|| self.code(symbol)).flatten() else {
            self.is_valid = false;
            return;
        };
        let per_word = WORD_BITS / self.bits;
        let (word, shift) = (
            &mut self.words[position / per_word],
            position % per_word * self.bits,
        );
        *word = *word & !(((1 << self.bits) - 1) << shift) | code << shift;
    }

    /// Whether this still is a copy of the string.
    pub(super) fn is_valid(&self) -> bool {
        self.is_valid
    }

    pub(super) fn bits(&self) -> usize {
        self.bits
    }

    /// Reads the symbols that a batch of changes meets.
    pub(super) fn gather(&self, batch: Batch<S>, symbols: &mut [S; BATCH]) {
        #[cfg(test)]
        nearmatch_tests::tally::add(["two-bit read", "four-bit read"][self.bits / WIDE], 1);
        let mut words = [0; BATCH];
        match self.bits {
            NARROW => batch.gather::<_, { WORD_BITS / NARROW }>(&self.words, &mut words),
            _ => batch.gather::<_, { WORD_BITS / WIDE }>(&self.words, &mut words),
        }
        let (changes, shift) = (&batch.changes[batch.first..], batch.shift as u32);
        let (log_bits, mask) = (self.bits.ilog2(), (1 << self.bits) - 1);
        Kernels::detect().vectorize(
            #[inline(always)]
            || {
                let mut codes = [0_u8; BATCH];
                for ((code, word), change) in codes.iter_mut().zip(&words).zip(changes) {
                    let position = (change.position() as u32).wrapping_add(shift);
                    *code = word.wrapping_shr(position << log_bits) as u8 & mask;
                }
                // A pass for each letter vectorizes, and a look-up for each code does not.
                let mut decoded = [0; BATCH].map(S::truncate);
                for (&letter, its_code) in self.letters.iter().zip(0..) {
                    for (symbol, &code) in decoded.iter_mut().zip(&codes) {
                        let found = if code == its_code { letter.to_u32() } else { 0 };
                        *symbol = S::truncate(symbol.to_u32() | found);
                    }
                }
                *symbols = decoded;
            },
        );
    }

    pub(super) fn memory_bytes(&self) -> usize {
        heap_bytes(&self.words) + heap_bytes(&self.letters)
    }
}

/// From eight codes of a byte each to eight of four bits.
#[inline(always)]
fn to_nibbles(mut codes: u64) -> u32 {
    codes = (codes | codes >> 4) & 0x00ff_00ff_00ff_00ff;
    codes = (codes | codes >> 8) & 0x0000_ffff_0000_ffff;
    (codes | codes >> 16) as u32
}

/// From eight codes of four bits to eight of two.
#[inline(always)]
fn narrow(mut codes: u32) -> u32 {
    codes = (codes | codes >> 2) & 0x0f0f_0f0f;
    codes = (codes | codes >> 4) & 0x00ff_00ff;
    (codes | codes >> 8) & 0xffff
}

/// Undoes [`narrow`].
fn widen(mut codes: u32) -> u32 {
    codes = (codes | codes << 8) & 0x00ff_00ff;
    codes = (codes | codes << 4) & 0x0f0f_0f0f;
    (codes | codes << 2) & 0x3333_3333
}
