//! The static problem in one pass from left to right.

use std::ops::Range;

use super::letter;
use crate::Symbol;

/// Marks a subset whose factors have not been found.
const UNREACHED: u8 = u8::MAX;

/// The disjoint factors that end earliest. All letters must be below `k`.
pub(super) fn solve<S: Symbol>(word: &[S], k: usize) -> Option<Vec<Range<usize>>> {
    let mut factors = vec![0..0; k];
    let mut from = 0;
    for wanted in order_of_letters(word, k)? {
        let mut occurrences = (from..word.len()).filter(|&at| letter(word[at]) == wanted);
        factors[wanted] = occurrences.next()?..occurrences.next()? + 1;
        from = factors[wanted].end;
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
    let mut symbols = word.iter().map(|&symbol| letter(symbol));
    while reached.len() <= everything {
        let letter = symbols.find(|&letter| pending[letter].start < reached.len())?;
        for at in pending[letter].clone() {
            #[cfg(test)]
            nearmatch_tests::tally::add("subset extended", 1);
            let subset = reached[at] | 1 << letter;
            if last_letter[subset as usize] == UNREACHED {
                last_letter[subset as usize] = letter as u8;
                reached.push(subset);
            }
        }
        pending[letter] = pending[letter].end..reached.len();
    }
    let mut order = vec![0; k];
    let mut subset = everything;
    for letter in order.iter_mut().rev() {
        *letter = last_letter[subset].into();
        subset ^= 1 << *letter;
    }
    Some(order)
}
