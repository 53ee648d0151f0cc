//! The pattern and the text again, in structures that answer PILLAR queries (Corollary 4).

use std::fmt::Debug;
use std::ops::Range;

use nearmatch_pillar::{
    DynamicFragment, DynamicString, MonteCarloFragment, MonteCarloString, Pillar, StringPool,
    StringPoolOptions,
};
use nearmatch_primitives::Symbol;

use crate::Result;
use crate::error::from_back_end;
use crate::kmismatch::engine::{Edit, Side, Strings};
use crate::kmismatch::options::KMismatchOptions;

/// Why an operation on dynamic strings cannot fail.
const ROOM: &str = "positions are valid, and the size of the pool was checked at the start";

/// A back end's copy of both strings.
pub(super) trait Mirror<S: Symbol>: Clone + Debug + Send + Sync + 'static {
    type Fragment<'a>: Pillar<Symbol = S>;

    /// The pattern, and the text at `span`.
    fn fragments(&self, span: Range<usize>) -> (Self::Fragment<'_>, Self::Fragment<'_>);
    fn write(&mut self, edit: Edit<S>);
    fn memory_bytes(&self) -> usize;
}

/// Exact dynamic strings. A clone is a snapshot.
#[derive(Clone, Debug)]
pub(super) struct Exact<S: Symbol> {
    pattern: DynamicString<S>,
    text: DynamicString<S>,
}

impl<S: Symbol> Exact<S> {
    pub(super) fn new(strings: Strings<'_, S>, options: &KMismatchOptions) -> Result<Self> {
        options.check_memory(Exact::predicted_bytes(strings))?;
        // An update must not fail, so the limit is applied once, to strings that repeat nothing.
        let settings = StringPoolOptions::default().seed(options.seed);
        let pool = StringPool::with_options(settings.memory_limit(usize::MAX));
        Ok(Self {
            pattern: pool.make(strings.pattern).map_err(from_back_end)?,
            text: pool.make(strings.text).map_err(from_back_end)?,
        })
    }

    /// A snapshot whose text is only `span`, so that it does not keep the rest from being freed.
    pub(super) fn freeze(&self, span: Range<usize>) -> Self {
        let mut text = self.text.clone();
        text.replace(span.end..text.len(), &[]).expect(ROOM);
        text.replace(0..span.start, &[]).expect(ROOM);
        let pattern = self.pattern.clone();
        Self { pattern, text }
    }
}

impl Exact<u8> {
    /// A generous estimate for strings that repeat nothing; the `memory` benchmark has that of DNA.
    pub(super) fn predicted_bytes<S>(strings: Strings<'_, S>) -> u128 {
        (strings.pattern.len() as u128 + strings.text.len() as u128) * 48
    }
}

impl<S: Symbol> Mirror<S> for Exact<S> {
    type Fragment<'a> = DynamicFragment<'a, S>;

    fn fragments(&self, span: Range<usize>) -> (Self::Fragment<'_>, Self::Fragment<'_>) {
        let text = self.text.fragment().prefix(span.end).skip(span.start);
        (self.pattern.fragment(), text)
    }

    fn write(&mut self, edit: Edit<S>) {
        #[cfg(test)]
        nearmatch_tests::tally::add("substitutions", 1);
        let string = match edit.side {
            Side::Pattern => &mut self.pattern,
            Side::Text => &mut self.text,
        };
        string.substitute(edit.position, edit.new).expect(ROOM);
    }

    fn memory_bytes(&self) -> usize {
        self.text.pool().memory_bytes()
    }
}

/// Strings under fingerprint trees, whose common prefixes can come out too long.
#[derive(Clone, Debug)]
pub(super) struct Fingerprinted<S> {
    pattern: MonteCarloString<S>,
    text: MonteCarloString<S>,
}

impl<S: Symbol> Fingerprinted<S> {
    /// Shares the failure probability among the `k + 1` jumps of a query.
    pub(super) fn new(
        strings: Strings<'_, S>,
        k: usize,
        options: &KMismatchOptions,
    ) -> Result<Self> {
        let letters = size_of_val(strings.pattern) as u128 + size_of_val(strings.text) as u128;
        options.check_memory(letters)?;
        // The least probabilities would underflow to 0.
        let per_jump = (options.failure_probability / (k as f64 + 1.0)).max(0f64.next_up());
        let make =
            |letters| MonteCarloString::new(letters, options.seed, per_jump).map_err(from_back_end);
        let both = Self {
            pattern: make(strings.pattern)?,
            text: make(strings.text)?,
        };
        options.check_memory(both.memory_bytes() as u128)?;
        Ok(both)
    }
}

impl<S: Symbol> Mirror<S> for Fingerprinted<S> {
    type Fragment<'a> = MonteCarloFragment<'a, S>;

    fn fragments(&self, span: Range<usize>) -> (Self::Fragment<'_>, Self::Fragment<'_>) {
        let text = self.text.fragment().prefix(span.end).skip(span.start);
        (self.pattern.fragment(), text)
    }

    fn write(&mut self, edit: Edit<S>) {
        let string = match edit.side {
            Side::Pattern => &mut self.pattern,
            Side::Text => &mut self.text,
        };
        (string.substitute(edit.position, edit.new)).expect("the position is valid");
    }

    fn memory_bytes(&self) -> usize {
        self.pattern.memory_bytes() + self.text.memory_bytes()
    }
}

/// The fragments as they are, or in tests with each PILLAR call tallied as work.
#[cfg(not(test))]
pub(super) fn metered<F>(fragments: (F, F)) -> (F, F) {
    fragments
}

#[cfg(test)]
pub(super) use crate::kmismatch::tests::metered;
