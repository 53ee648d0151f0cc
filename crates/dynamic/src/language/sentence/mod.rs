//! From a first-order sentence to an automaton, by induction on the formula: products for
//! connectives and the subset construction for quantifiers, each followed by minimizing.

mod formula;
mod lexer;
mod marked;
mod parser;
#[cfg(test)]
mod tests;

use super::Dfa;
use super::alphabet::Alphabet;
use super::limits::Budget;
use crate::{Result, Symbol};
use formula::{Formula, Variable};
use marked::Marked;

/// What it takes to find positions for the variables that a sentence starts by quantifying.
pub(super) struct LeadingVariables {
    alphabet: Alphabet,
    /// The answer to membership for which such positions exist.
    answer: bool,
    /// For each variable in order, its name and the conditions on it and on earlier ones.
    conditions: Vec<(String, Marked)>,
}

pub(super) fn compile(
    source: &str,
    symbols: &[u32],
    budget: &mut Budget,
) -> Result<(Dfa, Option<LeadingVariables>)> {
    let alphabet_with = |class: &dyn Fn(u32) -> usize| {
        Alphabet::new(
            symbols
                .iter()
                .map(|&symbol| (symbol, class(symbol) as u32))
                .collect(),
        )
    };
    let parsed = parser::parse(source, &alphabet_with(&|_| 0)?, budget)?;
    // The symbols that the sentence does not mention, if there are any, share a last class.
    let mentioned = parsed.classes.len();
    let alphabet =
        alphabet_with(&|symbol| parsed.classes.get(&symbol).copied().unwrap_or(mentioned))?;
    let mut compiler = Compiler {
        classes: symbols.len().min(mentioned + 1),
        budget,
    };

    let (answer, positive) = match &parsed.formula {
        Formula::Not(inner) => (false, &**inner),
        formula => (true, formula),
    };
    let mut conditions = Vec::new();
    let automaton = match positive {
        Formula::Exists(variables, body) => {
            compiler.exists(variables, body, &mut |variable, condition| {
                conditions.extend(parsed.names[variable].map(|name| (name.to_owned(), condition)));
            })?
        }
        formula => compiler.compile(formula)?,
    };
    conditions.reverse();
    let leading = (!conditions.is_empty()).then(|| LeadingVariables {
        alphabet: alphabet.clone(),
        answer,
        conditions,
    });
    let table = if answer {
        automaton
    } else {
        automaton.negated()
    }
    .table;
    Ok((
        Dfa {
            alphabet,
            table,
            start: 0,
        },
        leading,
    ))
}

struct Compiler<'a> {
    classes: usize,
    budget: &'a mut Budget,
}

impl Compiler<'_> {
    fn compile(&mut self, formula: &Formula) -> Result<Marked> {
        match formula {
            Formula::Atom(atom) => Marked::atom(*atom, self.classes, self.budget),
            Formula::Not(inner) => Ok(self.compile(inner)?.negated()),
            Formula::And(_) => {
                let parts = self.conjuncts(formula)?;
                self.conjoin(parts, Vec::new())
            }
            Formula::Iff(sides) => {
                let (left, right) = (self.compile(&sides[0])?, self.compile(&sides[1])?);
                left.product(&right, |left, right| left == right, self.budget)
            }
            Formula::Exists(variables, body) => self.exists(variables, body, &mut |_, _| ()),
        }
    }

    fn conjuncts(&mut self, formula: &Formula) -> Result<Vec<Marked>> {
        match formula {
            Formula::And(parts) => parts.iter().map(|part| self.compile(part)).collect(),
            formula => Ok(vec![self.compile(formula)?]),
        }
    }

    /// The conjunction of `parts`, or if there are none, the truth about `variables`.
    fn conjoin(&mut self, mut parts: Vec<Marked>, variables: Vec<Variable>) -> Result<Marked> {
        // Each variable doubles the columns, so those with few go first.
        parts.sort_by_key(|part| part.variables.len());
        let mut parts = parts.into_iter();
        match parts.next() {
            Some(first) => parts.try_fold(first, |all, part| {
                all.product(&part, |all, part| all && part, self.budget)
            }),
            None => Marked::truth(self.classes, variables, self.budget),
        }
    }

    /// Eliminates the variables from the last to the first, each from only the conjuncts that
    /// mention it, and hands `keep` their conjunction. A chain `x < y < z < …` of any length then
    /// never has more than two variables in one automaton.
    fn exists(
        &mut self,
        variables: &[Variable],
        body: &Formula,
        keep: &mut dyn FnMut(Variable, Marked),
    ) -> Result<Marked> {
        let mut parts = self.conjuncts(body)?;
        for &variable in variables.iter().rev() {
            let about_it = parts
                .extract_if(.., |part| part.variables.last() == Some(&variable))
                .collect();
            let condition = self.conjoin(about_it, vec![variable])?;
            parts.push(condition.exists_last(self.budget)?);
            keep(variable, condition);
        }
        self.conjoin(parts, Vec::new())
    }
}

impl LeadingVariables {
    /// The least positions that show `is_member` to be the answer for `word`, if positions can.
    pub(super) fn assign<S: Symbol>(
        &self,
        word: &[S],
        is_member: bool,
    ) -> Option<Vec<(&str, usize)>> {
        if is_member != self.answer {
            return None;
        }
        // These variables are the first that the sentence binds, so their numbers index this.
        let mut assignment: Vec<(&str, usize)> = Vec::new();
        for (name, condition) in &self.conditions {
            let (_, earlier) = condition.variables.split_last()?;
            let others = Vec::from_iter(earlier.iter().map(|&variable| assignment[variable].1));
            assignment.push((
                name,
                condition.place_last(self.alphabet.classes(word), &others)?,
            ));
        }
        Some(assignment)
    }

    pub(super) fn memory_bytes(&self) -> usize {
        let bytes = |(name, condition): &(String, Marked)| {
            name.len() + size_of_val(&condition.variables[..]) + condition.table.memory_bytes()
        };
        self.alphabet.memory_bytes()
            + size_of_val(&self.conditions[..])
            + self.conditions.iter().map(bytes).sum::<usize>()
    }
}
