//! Both strings in one pool of dynamic strings, whose common prefixes take logarithmic time.

use nearmatch_pillar::{DynamicString, Pillar, StringPool, StringPoolOptions};
use nearmatch_primitives::Symbol;

use super::EditDistanceOptions;
use super::pair::{Change, Side, StringPair};
use crate::Result;
use crate::error::from_back_end;

#[derive(Clone, Debug)]
pub(super) struct GrammarPair<S: Symbol>([DynamicString<S>; 2]);

impl<S: Symbol> GrammarPair<S> {
    pub(super) fn new([left, right]: &[Vec<S>; 2], options: EditDistanceOptions) -> Result<Self> {
        let pool_options = StringPoolOptions::default().seed(options.seed);
        let pool = StringPool::with_options(pool_options.memory_limit(options.memory_limit));
        let make = |string| pool.make(string).map_err(from_back_end);
        Ok(Self([make(left)?, make(right)?]))
    }

    pub(super) fn apply(&mut self, side: Side, position: usize, change: Change<S>) -> Result<()> {
        let string = &mut self.0[side as usize];
        let outcome = match change {
            Change::Set(symbol) => string.substitute(position, symbol),
            Change::Insert(symbol) => string.insert(position, symbol),
            Change::Delete => string.delete(position),
        };
        outcome.map_err(from_back_end)
    }
}

impl<S: Symbol> StringPair<S> for GrammarPair<S> {
    fn len(&self, side: Side) -> usize {
        self.0[side as usize].len()
    }

    fn get(&mut self, side: Side, position: usize) -> S {
        let symbol = self.0[side as usize].fragment().access(position);
        symbol.expect("the caller checks positions")
    }

    fn to_vec(&self, side: Side) -> Vec<S> {
        self.0[side as usize].fragment().letters().collect()
    }

    fn extend(&mut self, i: usize, j: usize) -> usize {
        #[cfg(test)]
        nearmatch_tests::tally::add("grammar queries", 1);
        self.0[0]
            .fragment()
            .skip(i)
            .lcp(self.0[1].fragment().skip(j))
    }

    fn memory_bytes(&self) -> usize {
        self.0[0].pool().memory_bytes()
    }
}
