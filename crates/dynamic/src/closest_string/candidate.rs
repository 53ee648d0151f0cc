//! The candidate center `q` of a search, kept as its deviations from the origin.

use nearmatch_primitives::Symbol;

use super::deviations::{Deviations, Entry};

#[derive(Clone, Copy, Debug, Default)]
struct Cell<S> {
    /// Meaningful only if `deviates`.
    symbol: S,
    deviates: bool,
    fixed: bool,
}

/// A start word in which positions are fixed to symbols one by one, and freed in reverse order.
///
/// No operation takes time in the length of the words. It must be loaded again after the origin
/// changes.
#[derive(Clone, Debug)]
pub(super) struct Candidate<S> {
    cells: Vec<Cell<S>>,
    start: Vec<Entry<S>>,
    /// The fixed positions, each with its cell as it was before.
    trail: Vec<(u32, Cell<S>)>,
    /// The distance from the origin.
    size: usize,
}

impl<S: Symbol> Candidate<S> {
    pub(super) fn new(len: usize) -> Self {
        Self {
            cells: vec![Cell::default(); len],
            start: Vec::new(),
            trail: Vec::new(),
            size: 0,
        }
    }

    /// Starts over from the word with these deviations.
    pub(super) fn load(&mut self, start: &[Entry<S>]) {
        let fixed = self.trail.drain(..).map(|entry| entry.0);
        for position in self.start.drain(..).map(|entry| entry.0).chain(fixed) {
            self.cells[position as usize] = Cell::default();
        }
        for &(position, symbol) in start {
            self.cells[position as usize] = Cell {
                symbol,
                deviates: true,
                fixed: false,
            };
        }
        self.start.extend_from_slice(start);
        self.size = start.len();
    }

    pub(super) fn size(&self) -> usize {
        self.size
    }

    pub(super) fn symbol(&self, origin: &[S], position: u32) -> S {
        let cell = self.cells[position as usize];
        if cell.deviates {
            cell.symbol
        } else {
            origin[position as usize]
        }
    }

    /// Fixes a free position.
    pub(super) fn fix(&mut self, origin: &[S], (position, symbol): Entry<S>) {
        let deviates = symbol != origin[position as usize];
        let old = self.replace(
            position,
            Cell {
                symbol,
                deviates,
                fixed: true,
            },
        );
        self.trail.push((position, old));
    }

    /// Undoes the latest [`fix`](Self::fix).
    pub(super) fn unfix(&mut self) {
        if let Some((position, old)) = self.trail.pop() {
            self.replace(position, old);
        }
    }

    fn replace(&mut self, position: u32, new: Cell<S>) -> Cell<S> {
        let old = std::mem::replace(&mut self.cells[position as usize], new);
        self.size = self.size + usize::from(new.deviates) - usize::from(old.deviates);
        old
    }

    fn free_deviations(&self) -> impl Iterator<Item = Entry<S>> {
        self.start
            .iter()
            .copied()
            .filter(|entry| !self.cells[entry.0 as usize].fixed)
    }

    pub(super) fn deviations(&self) -> impl Iterator<Item = Entry<S>> {
        let fixed = self.trail.iter().filter_map(|&(position, _)| {
            let cell = self.cells[position as usize];
            cell.deviates.then_some((position, cell.symbol))
        });
        self.free_deviations().chain(fixed)
    }

    /// The Hamming distance to a word, in time linear in the word's deviations.
    #[inline]
    pub(super) fn distance(&self, word: &Deviations<S>) -> usize {
        let shared = word.entries().iter().map(|&(position, symbol)| {
            let cell = self.cells[position as usize];
            usize::from(cell.deviates) << usize::from(cell.symbol == symbol)
        });
        self.size + word.entries().len() - shared.sum::<usize>()
    }

    /// Appends the free positions at which `word` differs, with its symbols. Those where it has the
    /// origin's symbol come first, since a center most likely has it too.
    pub(super) fn free_differences(
        &self,
        origin: &[S],
        word: &Deviations<S>,
        list: &mut Vec<Entry<S>>,
    ) {
        for (position, _) in self.free_deviations() {
            if word.get(position).is_none() {
                list.push((position, origin[position as usize]));
            }
        }
        list.extend(word.entries().iter().filter(|&&(position, symbol)| {
            let cell = self.cells[position as usize];
            !(cell.fixed || cell.deviates && cell.symbol == symbol)
        }));
    }

    pub(super) fn memory_bytes(&self) -> usize {
        self.cells.capacity() * size_of::<Cell<S>>()
            + self.start.capacity() * size_of::<Entry<S>>()
            + self.trail.capacity() * size_of::<(u32, Cell<S>)>()
    }
}
