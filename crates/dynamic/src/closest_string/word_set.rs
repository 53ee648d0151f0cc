//! A set of words that is cleared in the time it took to fill.

#[derive(Clone, Debug)]
pub(super) struct WordSet {
    members: Vec<usize>,
    present: Vec<bool>,
}

impl WordSet {
    pub(super) fn new(words: usize) -> Self {
        Self {
            members: Vec::new(),
            present: vec![false; words],
        }
    }

    pub(super) fn members(&self) -> &[usize] {
        &self.members
    }

    pub(super) fn contains(&self, word: usize) -> bool {
        self.present[word]
    }

    pub(super) fn insert(&mut self, word: usize) {
        if !std::mem::replace(&mut self.present[word], true) {
            self.members.push(word);
        }
    }

    /// Removes the last of the [`members`](Self::members).
    pub(super) fn pop(&mut self) {
        if let Some(word) = self.members.pop() {
            self.present[word] = false;
        }
    }

    pub(super) fn clear(&mut self) {
        self.members
            .drain(..)
            .for_each(|word| self.present[word] = false);
    }

    pub(super) fn memory_bytes(&self) -> usize {
        self.members.capacity() * size_of::<usize>() + self.present.capacity()
    }
}
