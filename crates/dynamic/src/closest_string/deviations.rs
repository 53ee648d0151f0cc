//! A word as its differences from the origin: the set Δ(o, s) of the paper.

use rustc_hash::FxHashMap;

/// A position and the symbol there.
pub(super) type Entry<S> = (u32, S);

/// A list up to this long is searched, and a longer one is indexed.
const LONGEST_SEARCHED: usize = if cfg!(test) { 6 } else { 32 };

/// Entries at distinct positions, in no order. Each operation takes constant expected time.
#[derive(Clone, Debug)]
pub(super) struct Deviations<S> {
    entries: Vec<Entry<S>>,
    /// The index of each position in `entries`; or empty, while the list is short.
    slots: FxHashMap<u32, u32>,
}

impl<S: Copy> Deviations<S> {
    pub(super) fn new(entries: Vec<Entry<S>>) -> Self {
        let mut deviations = Self {
            entries,
            slots: FxHashMap::default(),
        };
        deviations.index_if_long();
        deviations
    }

    pub(super) fn entries(&self) -> &[Entry<S>] {
        &self.entries
    }

    pub(super) fn get(&self, position: u32) -> Option<S> {
        self.slot(position).map(|slot| self.entries[slot].1)
    }

    /// Makes the word deviate at `position` with the given symbol, or not at all.
    pub(super) fn set(&mut self, position: u32, symbol: Option<S>) {
        match (self.slot(position), symbol) {
            (Some(slot), Some(symbol)) => self.entries[slot].1 = symbol,
            (Some(slot), None) => {
                self.entries.swap_remove(slot);
                if self.slots.remove(&position).is_some()
                    && let Some(&(moved, _)) = self.entries.get(slot)
                {
                    self.slots.insert(moved, slot as u32);
                }
            }
            (None, Some(symbol)) => {
                if !self.slots.is_empty() {
                    self.slots.insert(position, self.entries.len() as u32);
                }
                self.entries.push((position, symbol));
                self.index_if_long();
            }
            (None, None) => {}
        }
    }

    fn slot(&self, position: u32) -> Option<usize> {
        if self.slots.is_empty() {
            self.entries.iter().position(|entry| entry.0 == position)
        } else {
            self.slots.get(&position).map(|&slot| slot as usize)
        }
    }

    fn index_if_long(&mut self) {
        if self.slots.is_empty() && self.entries.len() > LONGEST_SEARCHED {
            #[cfg(test)]
            nearmatch_tests::tally::add("lists indexed", 1);
            self.slots = self.entries.iter().map(|entry| entry.0).zip(0..).collect();
        }
    }

    pub(super) fn memory_bytes(&self) -> usize {
        self.entries.capacity() * size_of::<Entry<S>>() + self.slots.capacity() * 10
    }
}
