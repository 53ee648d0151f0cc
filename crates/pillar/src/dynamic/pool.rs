//! The handle to a grammar that strings share.

use std::fmt;
use std::marker::PhantomData;
use std::sync::{Arc, PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard};

use nearmatch_primitives::Symbol;

use super::DynamicString;
use super::grammar::{Grammar, Id, NONE};
use super::splice::splice;
use crate::{Error, Result};

/// Letters parsed in one splice. Longer insertions go piece by piece, which keeps the work in the
/// cache and lets the memory limit stop them early.
const LETTERS_PER_SPLICE: usize = 4096;

/// The most symbols in a pool. The indices above it are room for the splice that crosses it.
const MAX_SYMBOLS: usize = NONE as usize - (1 << 20);

/// Unused symbols that a splice frees beside twice the number it added.
const COLLECTED_PER_SPLICE: usize = 32;

/// The settings of a [`StringPool`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StringPoolOptions {
    seed: u64,
    memory_limit: usize,
}

impl Default for StringPoolOptions {
    fn default() -> Self {
        Self {
            seed: 0,
            memory_limit: usize::try_from(4u64 << 30).unwrap_or(usize::MAX / 4),
        }
    }
}

impl StringPoolOptions {
    /// The seed of the parse, 0 by default. It affects time and memory, never an answer. The time
    /// bounds hold for strings chosen without knowledge of it.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// The most bytes that the symbols in use may take, 4 GiB by default. The pool's tables grow by
    /// doubling, so they may reserve up to twice that.
    #[must_use]
    pub fn memory_limit(self, bytes: usize) -> Self {
        Self {
            memory_limit: bytes,
            ..self
        }
    }
}

#[derive(Debug)]
struct Shared {
    grammar: RwLock<Grammar>,
    memory_limit: usize,
}

/// A family of [`DynamicString`]s that share one grammar, and so can be joined and compared quickly.
///
/// A clone is another handle to the same pool. Any number of threads can query its strings at once;
/// updates take turns. [`DynamicString`] has an example and the costs.
#[derive(Clone)]
pub struct StringPool<S> {
    shared: Arc<Shared>,
    symbol: PhantomData<S>,
}

impl<S: Symbol> StringPool<S> {
    /// An empty pool with the default options.
    pub fn new() -> Self {
        Self::with_options(StringPoolOptions::default())
    }

    /// An empty pool.
    pub fn with_options(options: StringPoolOptions) -> Self {
        let shared = Shared {
            grammar: RwLock::new(Grammar::new(options.seed)),
            memory_limit: options.memory_limit,
        };
        Self {
            shared: Arc::new(shared),
            symbol: PhantomData,
        }
    }

    /// A string with these letters, in expected linear time.
    ///
    /// # Errors
    /// If the pool would pass its memory limit.
    pub fn make(&self, letters: &[S]) -> Result<DynamicString<S>> {
        self.join((NONE, 0), letters, (NONE, 0))
    }

    /// The heap memory of the pool and all its strings. Freed symbols leave room for new ones; the
    /// memory returns to the system when the pool and its strings are dropped.
    pub fn memory_bytes(&self) -> usize {
        size_of::<Shared>() + self.read().memory_bytes()
    }

    /// The number of grammar symbols, with those that are unused but not yet freed.
    pub fn grammar_size(&self) -> usize {
        self.read().symbols()
    }

    /// Frees all unused symbols now, in time linear in their number.
    ///
    /// This is never needed to bound memory: each update frees more than it adds while any are left.
    pub fn reclaim(&self) {
        self.write().collect(usize::MAX);
    }

    /// The string of `prefix`, a `(root, end)`, then `letters`, then `suffix`, a `(root, start)`.
    pub(super) fn join(
        &self,
        prefix: (Id, usize),
        letters: &[S],
        suffix: (Id, usize),
    ) -> Result<DynamicString<S>> {
        let mut grammar = self.write();
        let suffix_len = grammar.len(suffix.0) - suffix.1;
        let len = prefix.1 as u128 + letters.len() as u128 + suffix_len as u128;
        if len > isize::MAX as u128 {
            return Err(Error::LimitExceeded {
                what: "letters in a string",
                needed: len,
                limit: isize::MAX as u128,
            });
        }
        let (mut built, mut rest) = (prefix, letters);
        grammar.retain(built.0);
        loop {
            let piece;
            (piece, rest) = rest.split_at(rest.len().min(LETTERS_PER_SPLICE));
            if !rest.is_empty() {
                grammar.reserve(piece.len(), letters.len());
            }
            let after = if rest.is_empty() { suffix } else { (NONE, 0) };
            let mut values = piece.iter().map(|letter| letter.to_u32());
            let root = self
                .shared
                .extend(&mut grammar, built, &mut values, after)?;
            built = (root, built.1 + piece.len());
            if rest.is_empty() {
                return Ok(DynamicString::from_retained(
                    self.clone(),
                    root,
                    len as usize,
                ));
            }
        }
    }
}

impl Shared {
    /// Splices within the limit. Gives up one use of the prefix's root, and retains the result.
    fn extend(
        &self,
        grammar: &mut Grammar,
        prefix: (Id, usize),
        letters: &mut dyn ExactSizeIterator<Item = u32>,
        suffix: (Id, usize),
    ) -> Result<Id> {
        let before = grammar.symbols();
        let root = splice(grammar, prefix, letters, suffix);
        let added = grammar.symbols() - before;
        grammar.retain(root);
        grammar.release(prefix.0);
        grammar.collect(2 * added + COLLECTED_PER_SPLICE);

        let allowed = MAX_SYMBOLS.min(self.memory_limit / Grammar::BYTES_PER_SYMBOL);
        grammar.collect(grammar.symbols().saturating_sub(allowed));
        let needed = grammar.symbols();
        if needed > allowed {
            grammar.release(root);
            grammar.collect(usize::MAX);
            let bytes = |symbols: usize| symbols as u128 * Grammar::BYTES_PER_SYMBOL as u128;
            return Err(Error::LimitExceeded {
                what: "bytes of a string pool",
                needed: bytes(needed),
                limit: bytes(MAX_SYMBOLS).min(self.memory_limit as u128),
            });
        }
        Ok(root)
    }
}

// No code of the caller runs under the lock, so a caller's panic cannot poison it.
impl<S> StringPool<S> {
    #[inline]
    pub(super) fn read(&self) -> RwLockReadGuard<'_, Grammar> {
        let guard = self.shared.grammar.read();
        guard.unwrap_or_else(PoisonError::into_inner)
    }

    #[inline]
    pub(super) fn write(&self) -> RwLockWriteGuard<'_, Grammar> {
        let guard = self.shared.grammar.write();
        guard.unwrap_or_else(PoisonError::into_inner)
    }

    #[inline]
    pub(super) fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.shared, &other.shared)
    }
}

impl<S: Symbol> Default for StringPool<S> {
    fn default() -> Self {
        Self::new()
    }
}

impl<S> fmt::Debug for StringPool<S> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let grammar_size = self.read().symbols();
        formatter
            .debug_struct("StringPool")
            .field("grammar_size", &grammar_size)
            .field("memory_limit", &self.shared.memory_limit)
            .finish_non_exhaustive()
    }
}
