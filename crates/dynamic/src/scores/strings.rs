//! The pattern and the text, with the checks on positions and limits that all structures share.

use std::fmt;

use crate::{Error, Result, Symbol};

/// A pattern that is not empty, and a text.
#[derive(Clone)]
pub(super) struct Strings<S> {
    pub(super) pattern: Vec<S>,
    pub(super) text: Vec<S>,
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
        check_below("start", start, self.alignments())?;
        Ok(&self.text[start..][..self.pattern.len()])
    }

    pub(super) fn side(&mut self, pattern: bool) -> &mut [S] {
        if pattern {
            &mut self.pattern
        } else {
            &mut self.text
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

#[inline]
pub(super) fn check_below(what: &'static str, value: usize, limit: usize) -> Result<()> {
    if value >= limit {
        return Err(Error::OutOfRange { what, value, limit });
    }
    Ok(())
}

pub(super) fn check_limit(what: &'static str, needed: u128, limit: u128) -> Result<()> {
    if needed > limit {
        return Err(Error::LimitExceeded {
            what,
            needed,
            limit,
        });
    }
    Ok(())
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
