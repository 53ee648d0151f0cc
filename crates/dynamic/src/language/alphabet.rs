//! The symbols of a language, in classes that its automaton does not tell apart.

use crate::{Error, Result, Symbol};

/// The class of a byte that is not in the alphabet.
const ABSENT: u32 = u32::MAX;

#[derive(Clone, PartialEq, Eq)]
pub(super) struct Alphabet {
    /// Each symbol with its class, ascending.
    entries: Vec<(u32, u32)>,
    /// The same for the symbols below 256, without a search.
    byte_classes: Box<[u32; 256]>,
}

pub(super) fn values<S: Symbol>(symbols: &[S]) -> Vec<u32> {
    symbols.iter().map(|symbol| symbol.to_u32()).collect()
}

impl Alphabet {
    /// An alphabet from symbols and their classes.
    pub(super) fn new(mut entries: Vec<(u32, u32)>) -> Result<Self> {
        let invalid = |value| Error::InvalidParameter {
            name: "alphabet",
            value,
            expected: "one or more distinct symbols".to_owned(),
        };
        entries.sort_unstable();
        if entries.is_empty() {
            return Err(invalid("of no symbols".to_owned()));
        }
        if let Some(pair) = entries.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            return Err(invalid(format!("that repeats {}", pair[0].0)));
        }
        let mut byte_classes = Box::new([ABSENT; 256]);
        for &(symbol, class) in entries.iter().take_while(|entry| entry.0 < 256) {
            byte_classes[symbol as usize] = class;
        }
        Ok(Self {
            entries,
            byte_classes,
        })
    }

    /// Each symbol with its class, ascending.
    pub(super) fn entries(&self) -> &[(u32, u32)] {
        &self.entries
    }

    #[inline]
    pub(super) fn find(&self, symbol: u32) -> Option<usize> {
        let class = match self.byte_classes.get(symbol as usize) {
            Some(&class) => class,
            None => {
                self.entries[self
                    .entries
                    .binary_search_by_key(&symbol, |entry| entry.0)
                    .ok()?]
                .1
            }
        };
        (class != ABSENT).then_some(class as usize)
    }

    /// The class of a symbol that a caller gave.
    #[inline]
    pub(super) fn class<S: Symbol>(&self, symbol: S) -> Result<usize> {
        self.find(symbol.to_u32())
            .ok_or_else(|| self.foreign(symbol.to_u32()))
    }

    /// The classes of a word whose symbols have been checked.
    #[inline]
    pub(super) fn classes<S: Symbol>(&self, word: &[S]) -> impl Iterator<Item = usize> {
        word.iter()
            .map(|symbol| self.find(symbol.to_u32()).unwrap_or_default())
    }

    #[cold]
    fn foreign(&self, symbol: u32) -> Error {
        let (count, entries) = (self.entries.len(), &self.entries);
        Error::InvalidParameter {
            name: "symbol",
            value: symbol.to_string(),
            expected: format!(
                "one of the alphabet's {count} symbols, which lie from {} to {}",
                entries[0].0,
                entries[count - 1].0
            ),
        }
    }

    pub(super) fn memory_bytes(&self) -> usize {
        size_of_val(&self.entries[..]) + size_of_val(&*self.byte_classes)
    }
}
