//! Transition tables, and the search that builds every one of them.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::limits::{Budget, Counted};
use crate::Result;

/// The bytes for a transition: its entry, and the inverse table that minimizing builds.
const TRANSITION_BYTES: u128 = 16;
/// The bytes for a state beside its transitions and its words: its keys and its hash table slot.
const STATE_BYTES: u128 = 96;

/// A complete deterministic automaton over the letters `0..columns`, which starts in state 0.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Table {
    pub(super) columns: usize,
    /// A row for each state.
    pub(super) next: Vec<u32>,
    pub(super) accepting: Vec<bool>,
}

/// What stands for a state during [`Table::explore`].
pub(super) trait Key: Clone + Eq + Hash {
    /// The number of other states that it lists.
    fn words(&self) -> usize {
        0
    }
}

impl Key for u32 {}

impl Key for (u32, u32) {}

impl Key for Vec<u32> {
    fn words(&self) -> usize {
        self.len()
    }
}

impl Table {
    /// Numbers the states reachable from `start` in breadth-first order, and returns their keys
    /// too. `step(state, column, target)` overwrites `target`.
    pub(super) fn explore<K: Key>(
        start: K,
        columns: usize,
        counted: Counted,
        budget: &mut Budget,
        mut step: impl FnMut(&K, usize, &mut K),
        accepts: impl Fn(&K) -> bool,
    ) -> Result<(Self, Vec<K>)> {
        let mut target = start.clone();
        let mut numbers = FxHashMap::default();
        let (mut keys, mut next, mut bytes) = (Vec::new(), Vec::new(), 0);
        let mut number_of = |key: &K, keys: &mut Vec<K>, budget: &Budget| -> Result<u32> {
            if let Some(&number) = numbers.get(key) {
                return Ok(number);
            }
            budget.check_count(counted, keys.len() + 1)?;
            bytes += STATE_BYTES + TRANSITION_BYTES * columns as u128 + 8 * key.words() as u128;
            budget.check_memory(bytes)?;
            numbers.insert(key.clone(), keys.len() as u32);
            keys.push(key.clone());
            Ok(keys.len() as u32 - 1)
        };
        number_of(&start, &mut keys, budget)?;
        let mut state = 0;
        while state < keys.len() {
            budget.spend(columns as u128 * (1 + keys[state].words() as u128 / 4))?;
            for column in 0..columns {
                step(&keys[state], column, &mut target);
                next.push(number_of(&target, &mut keys, budget)?);
            }
            state += 1;
        }
        let accepting = keys.iter().map(accepts).collect();
        Ok((
            Self {
                columns,
                next,
                accepting,
            },
            keys,
        ))
    }

    /// [`explore`](Self::explore) for an automaton whose keys are cheap to make.
    pub(super) fn build<K: Key>(
        start: K,
        columns: usize,
        budget: &mut Budget,
        step: impl Fn(&K, usize) -> K,
        accepts: impl Fn(&K) -> bool,
    ) -> Result<Self> {
        let step = |state: &K, column, target: &mut K| *target = step(state, column);
        Ok(Self::explore(start, columns, Counted::States, budget, step, accepts)?.0)
    }

    pub(super) fn state_count(&self) -> usize {
        self.accepting.len()
    }

    #[inline]
    pub(super) fn step(&self, state: u32, column: usize) -> u32 {
        self.next[state as usize * self.columns + column]
    }

    #[inline]
    pub(super) fn accepts(&self, state: u32) -> bool {
        self.accepting[state as usize]
    }

    /// For each state, whether no letter leaves it.
    pub(super) fn sinks(&self) -> Vec<bool> {
        let rows = (0..).zip(self.next.chunks(self.columns));
        rows.map(|(state, row)| row.iter().all(|&target| target == state))
            .collect()
    }

    pub(super) fn memory_bytes(&self) -> usize {
        self.next.capacity() * size_of::<u32>() + self.accepting.capacity()
    }
}
