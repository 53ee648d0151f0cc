//! Automata for formulas with free variables.
//!
//! Such an automaton reads a word in which one letter is marked for each variable. What it does
//! when a variable has no mark or several is of no consequence.

use super::formula::{Atom, Variable};
use crate::Result;
use crate::language::limits::{Budget, Counted};
use crate::language::table::{Key, Table};

#[derive(Clone)]
pub(super) struct Marked {
    /// The free variables, ascending.
    pub(super) variables: Vec<Variable>,
    /// A column is a class of letters, followed by a bit for each variable, the first lowest.
    pub(super) table: Table,
}

/// How far the automaton of an atom has come.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Progress {
    Waiting,
    /// The next letter is this many places after the first variable.
    After(usize),
    /// The word must end here.
    AtEnd,
    Decided(bool),
}

impl Key for Progress {}

/// The number of columns for so many classes and variables, if one row of them is affordable.
fn columns(classes: usize, variables: usize, budget: &Budget) -> Result<usize> {
    let columns = (classes as u128) << variables.min(64);
    // This covers the tables that translate columns for the two sides of a product.
    budget.check_memory(columns * 16)?;
    Ok(columns as usize)
}

impl Marked {
    fn minimal(variables: Vec<Variable>, table: &Table, budget: &mut Budget) -> Result<Self> {
        Ok(Self {
            variables,
            table: table.minimized(0, budget)?,
        })
    }

    /// The automaton that accepts everything.
    pub(super) fn truth(
        classes: usize,
        variables: Vec<Variable>,
        budget: &mut Budget,
    ) -> Result<Self> {
        let columns = columns(classes, variables.len(), budget)?;
        let table = Table::build(0u32, columns, budget, |_, _| 0, |_| true)?;
        Ok(Self { variables, table })
    }

    pub(super) fn atom(atom: Atom, classes: usize, budget: &mut Budget) -> Result<Self> {
        use Progress::{After, AtEnd, Decided, Waiting};
        let (x, y) = match atom {
            Atom::Letter(x, _) | Atom::First(x) | Atom::Last(x) => (x, x),
            Atom::Less(x, y) | Atom::Ahead(x, y, _) => (x, y),
        };
        let mut variables = vec![x.min(y), x.max(y)];
        variables.dedup();
        let step = |&progress: &Progress, column: usize| {
            let at_x = column >> usize::from(x > y) & 1 == 1;
            let at_y = column >> usize::from(y > x) & 1 == 1;
            let gap = match progress {
                Decided(_) => return progress,
                AtEnd => return Decided(false),
                Waiting if at_x => 0,
                Waiting if at_y || matches!(atom, Atom::First(_)) => return Decided(false),
                Waiting => return Waiting,
                After(gap) => gap,
            };
            match atom {
                Atom::Letter(_, class) => Decided(column >> 1 == class),
                Atom::First(_) => Decided(true),
                Atom::Last(_) => AtEnd,
                Atom::Less(..) if at_y => Decided(gap > 0),
                Atom::Less(..) => After(1),
                Atom::Ahead(_, _, wanted) if at_y || gap == wanted => {
                    Decided(at_y && gap == wanted)
                }
                Atom::Ahead(..) => After(gap + 1),
            }
        };
        let columns = columns(classes, variables.len(), budget)?;
        let accepts = |progress: &Progress| matches!(progress, AtEnd | Decided(true));
        let table = Table::build(Waiting, columns, budget, step, accepts)?;
        Ok(Self { variables, table })
    }

    pub(super) fn negated(mut self) -> Self {
        self.table
            .accepting
            .iter_mut()
            .for_each(|accepts| *accepts ^= true);
        self
    }

    /// Runs two automata side by side, and accepts by `connective`.
    pub(super) fn product(
        &self,
        other: &Self,
        connective: fn(bool, bool) -> bool,
        budget: &mut Budget,
    ) -> Result<Self> {
        let mut variables = [&self.variables[..], &other.variables].concat();
        variables.sort_unstable();
        variables.dedup();
        let classes = self.table.columns >> self.variables.len();
        let columns = columns(classes, variables.len(), budget)?;
        budget.spend(columns as u128)?;
        let (own_columns, other_columns) = (
            self.translate(&variables, columns),
            other.translate(&variables, columns),
        );
        let step = |&(own, others): &(u32, u32), column: usize| {
            (
                self.table.step(own, own_columns[column]),
                other.table.step(others, other_columns[column]),
            )
        };
        let accepts = |&(own, others): &(u32, u32)| {
            connective(self.table.accepts(own), other.table.accepts(others))
        };
        let table = Table::build((0, 0), columns, budget, step, accepts)?;
        Self::minimal(variables, &table, budget)
    }

    /// This automaton's column for each column over a superset of its variables.
    fn translate(&self, superset: &[Variable], columns: usize) -> Vec<usize> {
        let mut translated = Vec::with_capacity(columns);
        translated.push(0);
        for variable in superset {
            let bit = self
                .variables
                .binary_search(variable)
                .map_or(0, |index| 1 << index);
            for unmarked in 0..translated.len() {
                translated.push(translated[unmarked] | bit);
            }
        }
        let markings = translated.len();
        for column in markings..columns {
            translated.push(translated[column - markings] + (1 << self.variables.len()));
        }
        translated
    }

    /// The automaton for "some position of the last variable is accepted".
    ///
    /// Its state lists the state of the run that has not placed the mark, and then the set of
    /// states of the runs that have, without those that can no longer matter.
    pub(super) fn exists_last(&self, budget: &mut Budget) -> Result<Self> {
        let (table, others) = (&self.table, self.variables.len() - 1);
        let (mark, sinks) = (1 << others, table.sinks());
        let step = |states: &Vec<u32>, column: usize, next: &mut Vec<u32>| {
            let unmarked = column / mark * 2 * mark + column % mark;
            next.clear();
            next.push(table.step(states[0], unmarked | mark));
            next.extend(states[1..].iter().map(|&state| table.step(state, unmarked)));
            next.retain(|&state| !sinks[state as usize] || table.accepts(state));
            if let Some(&certain) = next.iter().find(|&&state| sinks[state as usize]) {
                next.clear();
                next.extend([certain, certain]);
            } else {
                next.sort_unstable();
                next.dedup();
                next.insert(0, table.step(states[0], unmarked));
            }
        };
        let accepts = |states: &Vec<u32>| states[1..].iter().any(|&state| table.accepts(state));
        let (table, _) = Table::explore(
            vec![0],
            table.columns / 2,
            Counted::States,
            budget,
            step,
            accepts,
        )?;
        Self::minimal(self.variables[..others].to_vec(), &table, budget)
    }

    /// The least position of the last variable that is accepted, given the classes of a word and
    /// the positions of the other variables.
    pub(super) fn place_last(
        &self,
        classes: impl Iterator<Item = usize>,
        others: &[usize],
    ) -> Option<usize> {
        let (table, mark) = (&self.table, 1 << others.len());
        let mut unplaced = 0;
        // The states of the runs that have placed the mark, each with the least position for it.
        let mut placed: Vec<(u32, usize)> = Vec::new();
        let mut seen_at = vec![usize::MAX; table.state_count()];
        for (position, class) in classes.enumerate() {
            let marks = others.iter().rfold(0, |marks, &other| {
                marks << 1 | usize::from(other == position)
            });
            let column = class * 2 * mark + marks;
            for (state, _) in &mut placed {
                *state = table.step(*state, column);
            }
            placed.push((table.step(unplaced, column | mark), position));
            placed.retain(|&(state, _)| {
                std::mem::replace(&mut seen_at[state as usize], position) != position
            });
            unplaced = table.step(unplaced, column);
        }
        placed
            .into_iter()
            .find_map(|(state, position)| table.accepts(state).then_some(position))
    }
}
