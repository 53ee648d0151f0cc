//! Strings that a closure computes.

use std::{fmt, io};

use nearmatch_primitives::Symbol;

use super::{SymbolSource, read_each};

/// A string whose symbol at each position is computed by a closure.
#[derive(Clone, Copy)]
pub struct FnSource<F> {
    length: usize,
    symbol_at: F,
}

impl<S: Symbol, F: Fn(usize) -> S> FnSource<F> {
    /// The string `symbol_at(0)`, …, `symbol_at(length - 1)`.
    pub fn new(length: usize, symbol_at: F) -> Self {
        Self { length, symbol_at }
    }
}

impl<S: Symbol, F: Fn(usize) -> S> SymbolSource for FnSource<F> {
    type Symbol = S;

    fn length(&self) -> usize {
        self.length
    }

    fn read_positions(&self, positions: &[usize], symbols: &mut [S]) -> io::Result<()> {
        let symbol_at = |position| Ok((self.symbol_at)(position));
        read_each(self.length, positions, symbols, symbol_at)
    }
}

impl<F> fmt::Debug for FnSource<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("FnSource");
        fields.field("length", &self.length).finish_non_exhaustive()
    }
}

/// Like [`FnSource`], for a closure that can fail.
#[derive(Clone, Copy)]
pub struct TryFnSource<F> {
    length: usize,
    symbol_at: F,
}

impl<S: Symbol, F: Fn(usize) -> io::Result<S>> TryFnSource<F> {
    /// The string `symbol_at(0)?`, …, `symbol_at(length - 1)?`.
    pub fn new(length: usize, symbol_at: F) -> Self {
        Self { length, symbol_at }
    }
}

impl<S: Symbol, F: Fn(usize) -> io::Result<S>> SymbolSource for TryFnSource<F> {
    type Symbol = S;

    fn length(&self) -> usize {
        self.length
    }

    fn read_positions(&self, positions: &[usize], symbols: &mut [S]) -> io::Result<()> {
        read_each(self.length, positions, symbols, &self.symbol_at)
    }
}

impl<F> fmt::Debug for TryFnSource<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("TryFnSource");
        fields.field("length", &self.length).finish_non_exhaustive()
    }
}
