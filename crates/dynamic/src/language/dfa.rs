//! Deterministic automata as callers see them.

use std::fmt;

use rustc_hash::FxHashMap;

use super::alphabet::{self, Alphabet};
use super::limits::{Budget, Counted};
use super::table::Table;
use crate::{Error, Result, Symbol};

/// A complete deterministic finite automaton whose states are `0..state_count`.
///
/// ```
/// use nearmatch_dynamic::{Dfa, Language};
///
/// // An even number of `a`.
/// let dfa = Dfa::new(b"ab", &[[1, 0], [0, 1]], 0, &[0])?;
/// assert!(dfa.accepts(b"abba")?);
/// assert!(!Language::from_dfa(&dfa)?.is_aperiodic());
/// # Ok::<(), nearmatch_dynamic::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct Dfa {
    pub(super) alphabet: Alphabet,
    /// A column for each class of the alphabet.
    pub(super) table: Table,
    pub(super) start: u32,
}

fn check_state(state: usize, limit: usize) -> Result<u32> {
    let checked = u32::try_from(state).ok().filter(|_| state < limit);
    checked.ok_or(Error::OutOfRange {
        what: "state",
        value: state,
        limit,
    })
}

impl Dfa {
    /// The automaton that goes from state `q` to `transitions[q][i]` on `alphabet[i]`.
    ///
    /// # Errors
    ///
    /// [`Error::OutOfRange`] for a state that has no row; [`Error::InvalidParameter`] if a row is
    /// not as long as the alphabet, or if that is empty or repeats a symbol.
    pub fn new<S: Symbol>(
        alphabet: &[S],
        transitions: &[impl AsRef<[usize]>],
        start: usize,
        accepting: &[usize],
    ) -> Result<Self> {
        let rows = Vec::from_iter(transitions.iter().map(AsRef::as_ref));
        Self::from_rows(alphabet::values(alphabet), &rows, start, accepting)
    }

    fn from_rows(
        symbols: Vec<u32>,
        rows: &[&[usize]],
        start: usize,
        accepting: &[usize],
    ) -> Result<Self> {
        let mut table = Table {
            columns: symbols.len(),
            next: Vec::new(),
            accepting: vec![false; rows.len()],
        };
        let alphabet = Alphabet::new(symbols.into_iter().zip(0..).collect())?;
        for (state, row) in rows.iter().enumerate() {
            if row.len() != table.columns {
                return Err(Error::InvalidParameter {
                    name: "row length",
                    value: format!("{} for state {state}", row.len()),
                    expected: format!("{}, the size of the alphabet", table.columns),
                });
            }
            for &target in *row {
                table.next.push(check_state(target, rows.len())?);
            }
        }
        for &state in accepting {
            table.accepting[check_state(state, rows.len())? as usize] = true;
        }
        Ok(Self {
            alphabet,
            table,
            start: check_state(start, rows.len())?,
        })
    }

    /// The values of the symbols, ascending.
    pub fn alphabet(&self) -> impl ExactSizeIterator<Item = u32> {
        self.alphabet.entries().iter().map(|&(symbol, _)| symbol)
    }

    /// The number of states.
    pub fn state_count(&self) -> usize {
        self.table.state_count()
    }

    /// The state before any symbol is read.
    pub fn start(&self) -> usize {
        self.start as usize
    }

    /// The state that `symbol` leads to from `state`.
    ///
    /// # Errors
    ///
    /// [`Error::OutOfRange`] for an unknown state, [`Error::InvalidParameter`] for an unknown symbol.
    pub fn next_state<S: Symbol>(&self, state: usize, symbol: S) -> Result<usize> {
        let state = check_state(state, self.state_count())?;
        Ok(self.table.step(state, self.alphabet.class(symbol)?) as usize)
    }

    /// Whether `state` exists and accepts.
    pub fn is_accepting(&self, state: usize) -> bool {
        self.table.accepting.get(state) == Some(&true)
    }

    /// Whether the automaton accepts `word`, in one pass over it.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidParameter`] for a symbol outside the alphabet.
    pub fn accepts<S: Symbol>(&self, word: &[S]) -> Result<bool> {
        let mut state = self.start;
        for &symbol in word {
            state = self.table.step(state, self.alphabet.class(symbol)?);
        }
        Ok(self.table.accepts(state))
    }

    /// The heap memory in use.
    pub fn memory_bytes(&self) -> usize {
        self.alphabet.memory_bytes() + self.table.memory_bytes()
    }

    /// The automaton for the same language with the fewest states and classes. Both are numbered
    /// in an order that depends on the language alone.
    pub(super) fn minimized(&self, budget: &mut Budget) -> Result<Self> {
        budget.check_count(Counted::States, self.state_count())?;
        let table = self.table.minimized(self.start, budget)?;
        // For each new class one old one, in the order of their least symbols.
        let mut kept = Vec::new();
        let mut by_column = FxHashMap::default();
        let mut renamed = vec![None; table.columns];
        let entries = self.alphabet.entries().iter().map(|&(symbol, class)| {
            let class = class as usize;
            let new_class = renamed[class].get_or_insert_with(|| {
                let column =
                    Vec::from_iter(table.next[class..].iter().step_by(table.columns).copied());
                *by_column.entry(column).or_insert_with(|| {
                    kept.push(class);
                    kept.len() as u32 - 1
                })
            });
            (symbol, *new_class)
        });
        let alphabet = Alphabet::new(entries.collect())?;
        let step = |&state: &u32, class: usize| table.step(state, kept[class]);
        let table = Table::build(0, kept.len(), budget, step, |&state| table.accepts(state))?;
        Ok(Self {
            alphabet,
            table,
            start: 0,
        })
    }
}

impl fmt::Debug for Dfa {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Dfa")
            .field("symbol_columns", &self.alphabet.entries())
            .field(
                "transitions",
                &Vec::from_iter(self.table.next.chunks(self.table.columns)),
            )
            .field("start", &self.start)
            .field("accepting", &self.table.accepting)
            .finish()
    }
}
