//! The static problem in one pass from left to right.

use std::ops::Range;

use nearmatch_primitives::Kernels;

use super::letter;
use crate::Symbol;

/// Marks a subset whose factors have not been found.
const UNREACHED: u8 = u8::MAX;

/// The symbols that one vectorized test skips.
const CHUNK: usize = 256;

/// The first position at or after `from` whose letter has its bit set in `letters`.
fn find<S: Symbol>(word: &[S], from: usize, letters: u32) -> Option<usize> {
    let wanted = |&symbol: &S| letters >> symbol.to_u32() & 1 == 1;
    if let Some(offset) = word[from..].iter().take(CHUNK).position(wanted) {
        return Some(from + offset);
    }
    let chunks = word[from..].as_chunks::<CHUNK>().0;
    let skipped = Kernels::detect().vectorize(
        #[inline(always)]
        || {
            for (index, chunk) in chunks.iter().enumerate() {
                let mut present = 0;
                for symbol in chunk {
                    present |= 1u32.wrapping_shl(symbol.to_u32());
                }
                if present & letters != 0 {
                    return index;
                }
            }
            chunks.len()
        },
    );
    let from = from + skipped * CHUNK;
    Some(from + word[from..].iter().position(wanted)?)
}

/// The disjoint factors that end earliest. All letters must be below `k`.
pub(super) fn solve<S: Symbol>(word: &[S], k: usize) -> Option<Vec<Range<usize>>> {
    let mut factors = vec![0..0; k];
    let mut from = 0;
    for wanted in order_of_letters(word, k)? {
        let start = find(word, from, 1 << wanted)?;
        from = find(word, start + 1, 1 << wanted)? + 1;
        factors[wanted] = start..from;
    }
    Some(factors)
}

/// Lists the subsets in the order in which their factors are complete. An occurrence of a letter
/// extends those that were complete at its previous occurrence, each of them once.
fn order_of_letters<S: Symbol>(word: &[S], k: usize) -> Option<Vec<usize>> {
    let everything = (1usize << k) - 1;
    let mut reached = vec![0u32];
    let mut last_letter = vec![UNREACHED; everything + 1];
    // For each letter, the part of `reached` that its next occurrence extends.
    let mut pending = vec![0..0; k];
    // The letters that have subsets left to extend.
    let (mut from, mut waiting) = (0, everything as u32);
    while reached.len() <= everything {
        from = find(word, from, waiting)? + 1;
        let letter = letter(word[from - 1]);
        for at in pending[letter].clone() {
            #[cfg(test)]
            nearmatch_tests::tally::add("subset extended", 1);
            let subset = reached[at] | 1 << letter;
            if last_letter[subset as usize] == UNREACHED {
                last_letter[subset as usize] = letter as u8;
                reached.push(subset);
                waiting = everything as u32;
            }
        }
        pending[letter] = pending[letter].end..reached.len();
        if pending[letter].is_empty() {
            waiting ^= 1 << letter;
        }
    }
    let mut order = vec![0; k];
    let mut subset = everything;
    for letter in order.iter_mut().rev() {
        *letter = last_letter[subset].into();
        subset ^= 1 << *letter;
    }
    Some(order)
}
