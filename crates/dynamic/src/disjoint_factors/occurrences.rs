//! Where one letter occurs in a word.

use nearmatch_primitives::VebSet;

use super::letter;
use crate::{Result, Symbol};

/// The symbols that share an entry. A set of blocks stays in the cache where one of positions
/// would not: see "scattered updates" in the `languages` benchmark.
const BLOCK: usize = 64;

/// The blocks of a word that hold a letter, in a van Emde Boas set. The word tells the rest.
#[derive(Clone, Debug)]
pub(super) struct Occurrences {
    letter: usize,
    blocks: VebSet,
    count: usize,
}

impl Occurrences {
    /// No occurrences yet, in a word of `len` symbols.
    pub(super) fn new(letter: usize, len: usize) -> Result<Self> {
        let blocks = VebSet::new(len.div_ceil(BLOCK))?;
        Ok(Self {
            letter,
            blocks,
            count: 0,
        })
    }

    pub(super) fn count(&self) -> usize {
        self.count
    }

    /// Notes that the letter is now at a position of the word.
    #[inline]
    pub(super) fn add(&mut self, position: usize) {
        self.count += 1;
        let inserted = self.blocks.insert(position / BLOCK);
        debug_assert!(inserted.is_ok());
    }

    /// Notes that the letter at a position of `word` has been overwritten.
    #[inline]
    pub(super) fn remove<S: Symbol>(&mut self, word: &[S], position: usize) {
        self.count -= 1;
        if self.in_block(word, position / BLOCK) == 0 {
            self.blocks.remove(position / BLOCK);
        }
    }

    /// The first two occurrences at or after `from`.
    #[inline]
    pub(super) fn next_two<S: Symbol>(&self, word: &[S], from: usize) -> Option<[usize; 2]> {
        let mut block = self.blocks.successor(from / BLOCK)?;
        let mut bits = self.in_block(word, block) & u64::MAX << from.saturating_sub(block * BLOCK);
        let mut found = [0; 2];
        for position in &mut found {
            if bits == 0 {
                block = self.blocks.successor(block + 1)?;
                bits = self.in_block(word, block);
            }
            *position = block * BLOCK + bits.trailing_zeros() as usize;
            bits &= bits - 1;
        }
        Some(found)
    }

    /// A bit for each position of a block, set where the letter is.
    #[inline]
    fn in_block<S: Symbol>(&self, word: &[S], block: usize) -> u64 {
        let wanted = S::truncate(self.letter as u32);
        debug_assert_eq!(letter(wanted), self.letter);
        let symbols = &word[block * BLOCK..];
        let Some(symbols) = symbols.first_chunk::<BLOCK>() else {
            return symbols
                .iter()
                .rev()
                .fold(0, |bits, &symbol| bits << 1 | u64::from(symbol == wanted));
        };
        let mut flags = [0; BLOCK];
        for (flag, &symbol) in flags.iter_mut().zip(symbols) {
            *flag = u8::from(symbol == wanted);
        }
        // The product gathers the low bits of eight bytes in its top byte.
        let gathered = |bytes| u64::from_le_bytes(bytes).wrapping_mul(0x0102_0408_1020_4080) >> 56;
        flags
            .as_chunks()
            .0
            .iter()
            .rev()
            .fold(0, |bits, &bytes| bits << 8 | gathered(bytes))
    }

    pub(super) fn memory_bytes(&self) -> usize {
        self.blocks.memory_bytes()
    }
}
