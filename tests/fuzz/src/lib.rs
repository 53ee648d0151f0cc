//! Decodes a fuzzer's bytes into choices and into recipes for strings.
//!
//! Raw bytes would almost never spell a long, nearly periodic string, which the hard branches need.
//! A recipe spells one in a few bytes.

use std::ops::Range;

use nearmatch_tests::{generate, rng};

/// The unread part of a fuzzer's input. Past its end every byte is 0.
pub struct Recipe<'a>(pub &'a [u8]);

impl<'a> Recipe<'a> {
    /// Whether any input is left.
    pub fn has_more(&self) -> bool {
        !self.0.is_empty()
    }

    /// The next byte.
    pub fn byte(&mut self) -> u8 {
        self.0.split_off_first().copied().unwrap_or(0)
    }

    /// Up to `len` bytes as they are.
    pub fn bytes(&mut self, len: usize) -> &'a [u8] {
        self.0.split_off(..len.min(self.0.len())).unwrap()
    }

    /// Yes or no.
    pub fn flag(&mut self) -> bool {
        self.byte() % 2 == 1
    }

    /// A seed.
    pub fn seed(&mut self) -> u64 {
        self.byte().into()
    }

    /// A number below `bound`, or 0 if that is 0.
    pub fn below(&mut self, bound: usize) -> usize {
        let mut value = usize::from(self.byte());
        for _ in 0..bound.saturating_sub(1).max(1).ilog(256) {
            value = value << 8 | usize::from(self.byte());
        }
        value % bound.max(1)
    }

    /// A number below `2^bits`, with each number of digits equally likely.
    pub fn size(&mut self, bits: usize) -> usize {
        let digits = self.below(bits + 1);
        (1 << digits >> 1) + self.below(1 << digits >> 1)
    }

    /// A range within `0..len`.
    pub fn range(&mut self, len: usize) -> Range<usize> {
        let (one, other) = (self.below(len + 1), self.below(len + 1));
        one.min(other)..one.max(other)
    }

    /// One of `choices`.
    pub fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())].clone()
    }

    /// An alphabet of 2 to 256 letters, some with the least and the greatest byte.
    pub fn alphabet(&mut self) -> Vec<u8> {
        match self.below(5) {
            0 => b"ab".to_vec(),
            1 => generate::DNA.to_vec(),
            2 => vec![0, 0x80, 0xff],
            3 => (b'A'..=b'Z').collect(),
            _ => (0..=255).collect(),
        }
    }

    /// `len` letters: a random, periodic or Fibonacci string, overwritten by a few repeats, copies
    /// and bursts of noise.
    pub fn string(&mut self, alphabet: &[u8], len: usize) -> Vec<u8> {
        let mut rng = rng(self.seed());
        let mut string = match self.below(4) {
            0 => generate::random(&mut rng, alphabet, len),
            1 => (generate::fibonacci(len).iter())
                .map(|&letter| alphabet[usize::from(letter - b'a') % alphabet.len()])
                .collect(),
            _ => generate::periodic(&generate::random(&mut rng, alphabet, 1 + self.size(6)), len),
        };
        self.disturb(alphabet, &mut string);
        string
    }

    fn disturb(&mut self, alphabet: &[u8], string: &mut [u8]) {
        for _ in 0..self.below(4) {
            let (range, size) = (self.range(string.len()), 1 + self.size(6));
            match self.below(4) {
                0 => (range.skip(size)).for_each(|i| string[i] = string[i - size]),
                1 => string.copy_within(range.clone(), self.below(string.len() - range.len() + 1)),
                2 => generate::mutate(&mut rng(self.seed()), alphabet, &mut string[range], size),
                _ => generate::mutate(&mut rng(self.seed()), alphabet, string, size),
            }
        }
    }

    /// A copy of `string` that is changed in a few ways, or in none.
    pub fn variant(&mut self, alphabet: &[u8], string: &[u8]) -> Vec<u8> {
        let mut copy = string.to_vec();
        self.disturb(alphabet, &mut copy);
        copy
    }

    /// A pattern of about `2^pattern_bits` letters at most, and a text that holds near copies of it.
    pub fn instance(&mut self, pattern_bits: usize, text_bits: usize) -> Instance {
        let alphabet = self.alphabet();
        let (m, k) = (1 + self.size(pattern_bits), self.size(7));
        let n = (m + self.size(text_bits)).saturating_sub(2);
        let mut text = self.string(&alphabet, n.max(m));
        let start = self.below(text.len() - m + 1);
        let pattern = self.variant(&alphabet, &text[start..start + m]);
        for _ in 0..self.below(4) {
            let (start, distance) = (self.below(text.len() - m + 1), self.below(k + 2));
            let rng = &mut rng(self.seed());
            generate::plant(rng, &alphabet, &pattern, &mut text, start, distance);
        }
        text.truncate(n);
        Instance {
            alphabet,
            pattern,
            text,
            k,
        }
    }
}

/// An input of pattern matching with mismatches.
pub struct Instance {
    /// The letters that both strings are drawn from.
    pub alphabet: Vec<u8>,
    /// The pattern, which is never empty and may be longer than the text.
    pub pattern: Vec<u8>,
    /// The text.
    pub text: Vec<u8>,
    /// The most mismatches in a match.
    pub k: usize,
}

/// The string over `u32`, with equal letters where it had them and with `u32::MAX` for 255.
pub fn widen(string: &[u8]) -> Vec<u32> {
    string
        .iter()
        .map(|&letter| u32::from(letter) * 0x0101_0101)
        .collect()
}
