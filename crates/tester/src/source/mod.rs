//! Strings that are read by position.

mod closure;
mod file;
#[cfg(test)]
mod tests;

use std::io;
use std::rc::Rc;
use std::sync::Arc;

use nearmatch_primitives::Symbol;

pub use closure::{FnSource, TryFnSource};
pub use file::FileSource;

/// A string that is read by position, in batches, and need not be in memory.
///
/// Slices, arrays, vectors and `str` (as bytes) are sources, and so are references and smart
/// pointers to sources. [`FnSource`] and [`TryFnSource`] wrap a closure, [`FileSource`] a file.
///
/// A position must give the same symbol every time. The testers ask only for positions below
/// [`length`](Self::length), and return a source's error as [`Error::Read`](crate::Error::Read).
pub trait SymbolSource {
    /// `u8`, `u16` or `u32`.
    type Symbol: Symbol;

    /// The number of symbols.
    fn length(&self) -> usize;

    /// Writes the symbol at `positions[i]` to `symbols[i]`, for two slices of one length.
    ///
    /// The positions come in any order and may repeat.
    fn read_positions(&self, positions: &[usize], symbols: &mut [Self::Symbol]) -> io::Result<()>;

    /// Fills `symbols` with the consecutive symbols from `start` on. Only exact search calls it.
    fn read_range(&self, start: usize, symbols: &mut [Self::Symbol]) -> io::Result<()> {
        const BATCH: usize = 1024;
        check_range(start, symbols.len(), self.length())?;
        let mut positions = Vec::with_capacity(BATCH);
        for (index, batch) in symbols.chunks_mut(BATCH).enumerate() {
            positions.clear();
            positions.extend((start + index * BATCH..).take(batch.len()));
            self.read_positions(&positions, batch)?;
        }
        Ok(())
    }

    /// The whole string, if it is in memory. Exact search then needs no copy of it.
    fn in_memory(&self) -> Option<&[Self::Symbol]> {
        None
    }
}

/// Fails unless the `count` positions from `start` on lie in a string of `length` symbols.
fn check_range(start: usize, count: usize, length: usize) -> io::Result<()> {
    if start <= length && count <= length - start {
        Ok(())
    } else {
        Err(past_the_end(start.max(length), length))
    }
}

#[cold]
fn past_the_end(position: usize, length: usize) -> io::Error {
    let message = format!("position {position} is out of range: it must be below {length}");
    io::Error::new(io::ErrorKind::UnexpectedEof, message)
}

/// Fails unless there is one place in the output for each position.
fn check_batch(positions: usize, places: usize) -> io::Result<()> {
    if positions == places {
        return Ok(());
    }
    let message = format!("{positions} positions were given with room for {places} symbols");
    Err(io::Error::new(io::ErrorKind::InvalidInput, message))
}

/// Reads a batch from a source that yields one symbol at a time.
#[inline]
fn read_each<S>(
    length: usize,
    positions: &[usize],
    symbols: &mut [S],
    symbol_at: impl Fn(usize) -> io::Result<S>,
) -> io::Result<()> {
    check_batch(positions.len(), symbols.len())?;
    for (symbol, &position) in symbols.iter_mut().zip(positions) {
        if position >= length {
            return Err(past_the_end(position, length));
        }
        *symbol = symbol_at(position)?;
    }
    Ok(())
}

impl<S: Symbol> SymbolSource for [S] {
    type Symbol = S;

    fn length(&self) -> usize {
        self.len()
    }

    fn read_positions(&self, positions: &[usize], symbols: &mut [S]) -> io::Result<()> {
        read_each(self.len(), positions, symbols, |at| Ok(self[at]))
    }

    fn read_range(&self, start: usize, symbols: &mut [S]) -> io::Result<()> {
        check_range(start, symbols.len(), self.len())?;
        symbols.copy_from_slice(&self[start..start + symbols.len()]);
        Ok(())
    }

    fn in_memory(&self) -> Option<&[S]> {
        Some(self)
    }
}

/// Implements the trait for `$outer` through the source `$inner` that it holds.
macro_rules! forward {
    ($([$($generics:tt)*] $outer:ty => $inner:ty, |$this:ident| $reach:expr;)*) => {$(
        impl<$($generics)*> SymbolSource for $outer {
            type Symbol = <$inner as SymbolSource>::Symbol;

            fn length(&self) -> usize {
                let $this = self;
                <$inner>::length($reach)
            }

            fn read_positions(
                &self,
                positions: &[usize],
                symbols: &mut [Self::Symbol],
            ) -> io::Result<()> {
                let $this = self;
                <$inner>::read_positions($reach, positions, symbols)
            }

            fn read_range(&self, start: usize, symbols: &mut [Self::Symbol]) -> io::Result<()> {
                let $this = self;
                <$inner>::read_range($reach, start, symbols)
            }

            fn in_memory(&self) -> Option<&[Self::Symbol]> {
                let $this = self;
                <$inner>::in_memory($reach)
            }
        }
    )*};
}

forward! {
    [S: Symbol, const N: usize] [S; N] => [S], |array| array;
    [S: Symbol] Vec<S> => [S], |vector| vector;
    [] str => [u8], |string| string.as_bytes();
    [] String => [u8], |string| string.as_bytes();
    [T: SymbolSource + ?Sized] &T => T, |pointer| pointer;
    [T: SymbolSource + ?Sized] &mut T => T, |pointer| pointer;
    [T: SymbolSource + ?Sized] Box<T> => T, |pointer| pointer;
    [T: SymbolSource + ?Sized] Rc<T> => T, |pointer| pointer;
    [T: SymbolSource + ?Sized] Arc<T> => T, |pointer| pointer;
}
