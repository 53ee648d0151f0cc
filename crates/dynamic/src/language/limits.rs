//! The limits on compiling a language, and the account kept against them.

use crate::Result;
use crate::error::check_limit;

/// Limits on compiling a [`Language`](crate::Language).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LanguageOptions {
    pub(super) state_limit: usize,
    monoid_limit: usize,
    pub(super) memory_limit: usize,
    pub(super) work_limit: u64,
}

impl Default for LanguageOptions {
    fn default() -> Self {
        Self {
            state_limit: 1 << 16,
            monoid_limit: 1 << 12,
            memory_limit: 1 << 28,
            work_limit: 50_000_000,
        }
    }
}

impl LanguageOptions {
    /// Limits the states of every automaton on the way, before it is minimized. The default is
    /// 65,536.
    #[must_use]
    pub fn state_limit(mut self, states: usize) -> Self {
        self.state_limit = states.min(u32::MAX as usize);
        self
    }

    /// Limits the elements of the monoid, whose multiplication table takes two bytes for each pair
    /// of them. The default is 4,096, and no setting allows more than 65,535.
    #[must_use]
    pub fn monoid_limit(mut self, elements: usize) -> Self {
        self.monoid_limit = elements.min(u16::MAX.into());
        self
    }

    /// Limits the memory for building any one automaton or the monoid. The default is 256 MiB.
    #[must_use]
    pub fn memory_limit(mut self, bytes: usize) -> Self {
        self.memory_limit = bytes;
        self
    }

    /// Limits the steps of the whole compilation, where a step is about one transition computed.
    /// The default is 50 million.
    #[must_use]
    pub fn work_limit(mut self, steps: u64) -> Self {
        self.work_limit = steps;
        self
    }
}

/// What an exploration finds, which decides the limit on their number.
#[derive(Clone, Copy)]
pub(super) enum Counted {
    States,
    MonoidElements,
}

pub(super) struct Budget {
    pub(super) options: LanguageOptions,
    steps: u128,
}

impl Budget {
    pub(super) fn new(options: LanguageOptions) -> Self {
        Self { options, steps: 0 }
    }

    pub(super) fn spend(&mut self, steps: u128) -> Result<()> {
        self.steps = self.steps.saturating_add(steps);
        check_limit(
            "steps to compile the language",
            self.steps,
            self.options.work_limit.into(),
        )?;
        #[cfg(test)]
        nearmatch_tests::tally::add("compile step", steps as usize);
        Ok(())
    }

    pub(super) fn check_memory(&self, bytes: u128) -> Result<()> {
        let limit = self.options.memory_limit.min(isize::MAX as usize);
        check_limit("bytes to compile the language", bytes, limit as u128)
    }

    pub(super) fn check_count(&self, counted: Counted, count: usize) -> Result<()> {
        let (what, limit) = match counted {
            Counted::States => ("automaton states", self.options.state_limit),
            Counted::MonoidElements => ("monoid elements", self.options.monoid_limit),
        };
        check_limit(what, count as u128, limit as u128)
    }
}
