//! A back end for slices that compares directly until an LCE index would have paid for itself.

use std::cell::{Cell, OnceCell};

use nearmatch_pillar::{IndexedFragment, LceIndex, Pillar, Progression, Result};

use crate::Symbol;

/// Building the index costs about as much as comparing each letter this often. See `pillar/build`
/// and `pillar/lce` among the benchmarks.
const BUILD_COST: usize = 256;
/// The index answers shorter extensions by direct comparison too.
const LONG_EXTENSION: usize = 2048;
/// The index finds shorter patterns by direct search too.
const LONG_PATTERN: usize = 16_384;
/// What a direct search costs for each letter of its text, in letters compared (`pillar/ipm`).
const SEARCH_COST: usize = 4;

/// A pattern and a text. Long direct calls take O(m + n) time in all, and then the index answers.
#[derive(Debug)]
pub(crate) struct LazyIndex<'a, S> {
    pattern: &'a [S],
    text: &'a [S],
    /// The letters that long calls may still compare.
    credit: Cell<usize>,
    /// Over the pattern followed by the text.
    index: OnceCell<LceIndex<S>>,
}

impl<'a, S: Symbol> LazyIndex<'a, S> {
    pub(crate) fn new(pattern: &'a [S], text: &'a [S]) -> Self {
        Self {
            pattern,
            text,
            credit: Cell::new((pattern.len() + text.len()).saturating_mul(BUILD_COST)),
            index: OnceCell::new(),
        }
    }

    /// The pattern and the text.
    pub(crate) fn fragments(&self) -> (LazyFragment<'_, S>, LazyFragment<'_, S>) {
        let fragment = |letters, offset| LazyFragment {
            owner: self,
            letters,
            offset,
        };
        (
            fragment(self.pattern, 0),
            fragment(self.text, self.pattern.len()),
        )
    }

    fn charge(&self, letters: usize) {
        #[cfg(test)]
        nearmatch_tests::tally::add("letters in long direct calls", letters);
        self.credit.set(self.credit.get().saturating_sub(letters));
        if self.credit.get() == 0 {
            #[cfg(test)]
            nearmatch_tests::tally::add("index built", 1);
            self.credit.set(usize::MAX);
            // Only a window of tens of billions of letters is refused, and direct calls still serve it.
            if let Ok(index) = LceIndex::new([self.pattern, self.text].concat()) {
                self.index.get_or_init(|| index);
            }
        }
    }
}

/// A fragment of the pattern or the text of a [`LazyIndex`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct LazyFragment<'a, S> {
    owner: &'a LazyIndex<'a, S>,
    letters: &'a [S],
    /// Where the letters start in the index.
    offset: usize,
}

impl<'a, S: Symbol> LazyFragment<'a, S> {
    /// Both fragments in the index, if it is built.
    #[inline]
    fn indexed(self, other: Self) -> Option<[IndexedFragment<'a, S>; 2]> {
        let all = self.owner.index.get()?.fragment();
        Some([self, other].map(|part| all.skip(part.offset).prefix(part.letters.len())))
    }

    #[inline]
    fn charged(self, extension: usize) -> usize {
        if extension >= LONG_EXTENSION {
            self.owner.charge(extension);
        }
        extension
    }
}

impl<S: Symbol> Pillar for LazyFragment<'_, S> {
    type Symbol = S;

    #[inline]
    fn length(self) -> usize {
        self.letters.len()
    }

    #[inline]
    fn access(self, position: usize) -> Result<S> {
        self.letters.access(position)
    }

    #[inline]
    fn prefix(self, len: usize) -> Self {
        let letters = self.letters.prefix(len);
        Self { letters, ..self }
    }

    #[inline]
    fn skip(self, len: usize) -> Self {
        Self {
            letters: self.letters.skip(len),
            offset: self.offset + len.min(self.letters.len()),
            ..self
        }
    }

    #[inline]
    fn lcp(self, other: Self) -> usize {
        match self.indexed(other) {
            Some([left, right]) => left.lcp(right),
            None => self.charged(self.letters.lcp(other.letters)),
        }
    }

    #[inline]
    fn lcp_reverse(self, other: Self) -> usize {
        match self.indexed(other) {
            Some([left, right]) => left.lcp_reverse(right),
            None => self.charged(self.letters.lcp_reverse(other.letters)),
        }
    }

    fn ipm(self, text: Self) -> Result<Progression> {
        if let Some([pattern, text]) = self.indexed(text) {
            return pattern.ipm(text);
        }
        if self.length() >= LONG_PATTERN {
            self.owner.charge(text.length().saturating_mul(SEARCH_COST));
        }
        self.letters.ipm(text.letters)
    }
}
