//! The words in order of their distance from the origin, under changes by one.

#[derive(Clone, Debug)]
pub(super) struct Ranking {
    /// The words, farthest first.
    order: Vec<u32>,
    /// The index of each word in `order`.
    ranks: Vec<u32>,
    /// For each distance, the number of words that are farther.
    farther: Vec<u32>,
}

impl Ranking {
    /// Ranks `words` words that are all at distance 0.
    pub(super) fn new(words: u32) -> Self {
        Self {
            order: (0..words).collect(),
            ranks: (0..words).collect(),
            farther: Vec::new(),
        }
    }

    pub(super) fn farthest_first(&self) -> &[u32] {
        &self.order
    }

    /// Moves a word from distance `old` to `new` in constant time for each step.
    pub(super) fn shift(&mut self, word: usize, old: usize, new: usize) {
        if new > self.farther.len() {
            self.farther.resize(new, 0);
        }
        for distance in old..new {
            self.swap_into(word, self.farther[distance]);
            self.farther[distance] += 1;
        }
        for distance in (new..old).rev() {
            self.farther[distance] -= 1;
            self.swap_into(word, self.farther[distance]);
        }
    }

    fn swap_into(&mut self, word: usize, rank: u32) {
        let displaced = self.order[rank as usize] as usize;
        self.order.swap(rank as usize, self.ranks[word] as usize);
        self.ranks.swap(word, displaced);
    }

    pub(super) fn memory_bytes(&self) -> usize {
        (self.order.capacity() + self.ranks.capacity() + self.farther.capacity()) * size_of::<u32>()
    }
}
