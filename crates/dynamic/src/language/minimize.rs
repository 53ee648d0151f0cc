//! Hopcroft's algorithm, in O(s log s) time a column for `s` states.

use std::ops::Range;

use super::limits::Budget;
use super::table::Table;
use crate::Result;

impl Table {
    /// The smallest automaton that accepts what this one does from `start`, numbered
    /// breadth-first.
    pub(super) fn minimized(&self, start: u32, budget: &mut Budget) -> Result<Self> {
        budget.spend(self.next.len() as u128)?;
        let sources = Sources::new(self);
        let mut partition = Partition::new(self.state_count());
        (0..self.state_count() as u32)
            .filter(|&state| self.accepts(state))
            .for_each(|state| partition.mark(state));
        partition.split_marked();

        // A split gives the new number to the smaller half. The larger needs no turn as a splitter
        // beyond the one that it may still be waiting for, and block 0 needs none.
        let (mut block, mut splitter) = (1, Vec::new());
        while block < partition.blocks.len() {
            splitter.clear();
            splitter.extend_from_slice(&partition.states[partition.blocks[block].clone()]);
            budget.spend((splitter.len() * self.columns / 4) as u128)?;
            for column in 0..self.columns {
                for &target in &splitter {
                    for &source in sources.of(target as usize * self.columns + column) {
                        partition.mark(source);
                    }
                }
                partition.split_marked();
            }
            block += 1;
        }

        let leader = |state: u32| {
            partition.states[partition.blocks[partition.block_of[state as usize]].start]
        };
        let step = |&state: &u32, column| leader(self.step(state, column));
        Self::build(leader(start), self.columns, budget, step, |&state| {
            self.accepts(state)
        })
    }
}

/// The transitions backwards, grouped by target and column.
struct Sources {
    starts: Vec<usize>,
    states: Vec<u32>,
}

impl Sources {
    fn new(table: &Table) -> Self {
        let transitions = || {
            (0u32..)
                .zip(table.next.chunks(table.columns))
                .flat_map(|(source, row)| {
                    let cell =
                        move |(column, &target)| (source, target as usize * row.len() + column);
                    row.iter().enumerate().map(cell)
                })
        };
        let mut starts = vec![0; table.next.len() + 1];
        transitions().for_each(|(_, cell)| starts[cell] += 1);
        for cell in 1..starts.len() {
            starts[cell] += starts[cell - 1];
        }
        let mut states = vec![0; table.next.len()];
        transitions().for_each(|(source, cell)| {
            starts[cell] -= 1;
            states[starts[cell]] = source;
        });
        Self { starts, states }
    }

    fn of(&self, cell: usize) -> &[u32] {
        &self.states[self.starts[cell]..self.starts[cell + 1]]
    }
}

/// States in blocks, which split in time proportional to the states marked.
struct Partition {
    /// Each block is a range of this, with its marked states first.
    states: Vec<u32>,
    blocks: Vec<Range<usize>>,
    marked: Vec<usize>,
    place_of: Vec<usize>,
    block_of: Vec<usize>,
    /// The blocks with a marked state.
    touched: Vec<usize>,
}

impl Partition {
    fn new(count: usize) -> Self {
        Self {
            states: (0..count as u32).collect(),
            blocks: std::iter::once(0..count).collect(),
            marked: vec![0],
            place_of: (0..count).collect(),
            block_of: vec![0; count],
            touched: Vec::new(),
        }
    }

    /// Marks a state that is not marked.
    fn mark(&mut self, state: u32) {
        let block = self.block_of[state as usize];
        if self.marked[block] == 0 {
            self.touched.push(block);
        }
        let (from, to) = (
            self.place_of[state as usize],
            self.blocks[block].start + self.marked[block],
        );
        self.place_of.swap(state as usize, self.states[to] as usize);
        self.states.swap(from, to);
        self.marked[block] += 1;
    }

    fn split_marked(&mut self) {
        while let Some(block) = self.touched.pop() {
            let Range { start, end } = self.blocks[block];
            let middle = start + std::mem::take(&mut self.marked[block]);
            let (smaller, larger) = match middle - start <= end - middle {
                true => (start..middle, middle..end),
                false => (middle..end, start..middle),
            };
            if !smaller.is_empty() {
                for &state in &self.states[smaller.clone()] {
                    self.block_of[state as usize] = self.blocks.len();
                }
                self.blocks[block] = larger;
                self.blocks.push(smaller);
                self.marked.push(0);
            }
        }
    }
}
