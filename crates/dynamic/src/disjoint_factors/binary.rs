//! Two letters in constant time.
//!
//! Three of each letter always suffice. A letter that occurs exactly twice fixes its factor, and
//! the other factor must then be the first two symbols or the last two. So those four symbols and
//! any three occurrences of each letter have factors exactly when the whole word has.

use std::ops::Range;

use super::{letter, members, sweep};
use crate::Symbol;

const BLOCK: usize = usize::BITS as usize;

#[derive(Clone, Debug)]
pub(super) struct Binary {
    letters: [Occurrences; 2],
}

/// A set of positions that can name a few of its members in constant time.
#[derive(Clone, Debug)]
struct Occurrences {
    count: usize,
    /// A bit for each position.
    blocks: Vec<usize>,
    /// The blocks that are not zero, in any order.
    occupied: Vec<usize>,
    /// For each such block, its index in `occupied`.
    places: Vec<usize>,
}

impl Occurrences {
    fn new<S: Symbol>(word: &[S], wanted: usize) -> Self {
        let blocks = word.len().div_ceil(BLOCK);
        let mut set = Self {
            count: 0,
            blocks: vec![0; blocks],
            occupied: Vec::with_capacity(blocks),
            places: vec![0; blocks],
        };
        for (block, symbols) in word.chunks(BLOCK).enumerate() {
            let push = |bits, &symbol| bits << 1 | usize::from(letter(symbol) == wanted);
            set.replace_block(block, symbols.iter().rfold(0, push));
        }
        set
    }

    fn replace_block(&mut self, block: usize, new: usize) {
        let old = std::mem::replace(&mut self.blocks[block], new);
        self.count = self.count + new.count_ones() as usize - old.count_ones() as usize;
        if old == 0 && new != 0 {
            self.places[block] = self.occupied.len();
            self.occupied.push(block);
        } else if old != 0 && new == 0 {
            let place = self.places[block];
            self.occupied.swap_remove(place);
            if let Some(&moved) = self.occupied.get(place) {
                self.places[moved] = place;
            }
        }
    }

    fn contains(&self, position: usize) -> bool {
        self.blocks[position / BLOCK] >> (position % BLOCK) & 1 == 1
    }

    fn iter(&self) -> impl Iterator<Item = usize> {
        let positions =
            |&block: &usize| members(self.blocks[block]).map(move |bit| block * BLOCK + bit);
        self.occupied.iter().flat_map(positions)
    }
}

impl Binary {
    pub(super) fn new<S: Symbol>(word: &[S]) -> Self {
        Self {
            letters: [0, 1].map(|letter| Occurrences::new(word, letter)),
        }
    }

    /// Writes the other letter at `position`.
    pub(super) fn flip(&mut self, position: usize) {
        let block = position / BLOCK;
        for set in &mut self.letters {
            set.replace_block(block, set.blocks[block] ^ 1 << (position % BLOCK));
        }
    }

    fn len(&self) -> usize {
        self.letters[0].count + self.letters[1].count
    }

    pub(super) fn is_solvable(&self) -> bool {
        let [zeros, ones] = &self.letters;
        let (rare, common) = if zeros.count < ones.count {
            (zeros, ones)
        } else {
            (ones, zeros)
        };
        let pair_at = |start| common.contains(start) && common.contains(start + 1);
        rare.count > 2 || rare.count == 2 && (pair_at(0) || pair_at(self.len() - 2))
    }

    pub(super) fn factors(&self) -> Option<Vec<Range<usize>>> {
        let len = self.len();
        let mut sample = vec![0, 1, len.checked_sub(2)?, len - 1];
        sample.extend(self.letters.iter().flat_map(|set| set.iter().take(3)));
        sample.sort_unstable();
        sample.dedup();
        let word = Vec::from_iter(
            sample
                .iter()
                .map(|&at| u8::from(self.letters[1].contains(at))),
        );
        let in_word = |factor: Range<usize>| sample[factor.start]..sample[factor.end - 1] + 1;
        Some(sweep::solve(&word, 2)?.into_iter().map(in_word).collect())
    }

    pub(super) fn memory_bytes(&self) -> usize {
        let words =
            |set: &Occurrences| set.blocks.len() + set.occupied.capacity() + set.places.len();
        self.letters.iter().map(words).sum::<usize>() * size_of::<usize>()
    }
}
