//! The pattern and the text, with the checks on positions and limits that all structures share.

use std::fmt;

use crate::error::check_below;
use crate::{Error, Result, Symbol};

/// A pattern that is not empty, and a text.
#[derive(Clone)]
pub(super) struct Strings<S> {
    pub(super) pattern: Vec<S>,
    pub(super) text: Vec<S>,
}

/// The contents of [`Strings`], without the address of the structure that owns them.
#[derive(Clone, Copy)]
pub(super) struct View<'a, S> {
    pub(super) pattern: &'a [S],
    pub(super) text: &'a [S],
}

impl<S: Symbol> Strings<S> {
    pub(super) fn new(pattern: &[S], text: &[S]) -> Result<Self> {
        if pattern.is_empty() {
            return Err(Error::EmptyPattern);
        }
        Ok(Self {
            pattern: pattern.to_vec(),
            text: text.to_vec(),
        })
    }

    #[inline]
    pub(super) fn alignments(&self) -> usize {
        (self.text.len() + 1).saturating_sub(self.pattern.len())
    }

    /// The part of the text that an alignment covers.
    #[inline]
    pub(super) fn window(&self, start: usize) -> Result<&[S]> {
        let rest = self.text.get(start..);
        let window = rest.and_then(|rest| rest.get(..self.pattern.len()));
        window.ok_or_else(|| Error::OutOfRange {
            what: "start",
            value: start,
            limit: self.alignments(),
        })
    }

    #[inline(always)]
    pub(super) fn view(&self) -> View<'_, S> {
        View {
            pattern: &self.pattern,
            text: &self.text,
        }
    }

    #[inline]
    pub(super) fn check_text(&self, position: usize) -> Result<()> {
        check_below("text position", position, self.text.len())
    }

    #[inline]
    pub(super) fn check_pattern(&self, position: usize) -> Result<()> {
        check_below("pattern position", position, self.pattern.len())
    }

    pub(super) fn memory_bytes(&self) -> usize {
        heap_bytes(&self.pattern) + heap_bytes(&self.text)
    }
}

impl<S> fmt::Debug for Strings<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Strings")
            .field("pattern_len", &self.pattern.len())
            .field("text_len", &self.text.len())
            .finish()
    }
}

pub(super) fn heap_bytes<T>(values: &Vec<T>) -> usize {
    values.capacity() * size_of::<T>()
}

/// Defines the accessors of a type that has its [`Strings`] at the given fields.
macro_rules! string_accessors {
    ($($field:ident).+) => {
        /// The pattern as it is now.
        pub fn pattern(&self) -> &[S] {
            &self.$($field).+.pattern
        }

        /// The text as it is now.
        pub fn text(&self) -> &[S] {
            &self.$($field).+.text
        }

        /// The number of alignments. A query takes any start below it.
        pub fn alignments(&self) -> usize {
            self.$($field).+.alignments()
        }
    };
}
pub(super) use string_accessors;
