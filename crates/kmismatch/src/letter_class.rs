//! The letters that one position of a pattern accepts.

use std::sync::Arc;

use crate::{Error, Result, Symbol};

/// A non-empty set of letters: one letter, an IUPAC code's bases, or a wildcard. Cheap to clone.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct LetterClass<S>(Members<S>);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Members<S> {
    One(S),
    Several(Arc<Several<S>>),
    All,
}

#[derive(Debug, PartialEq, Eq, Hash)]
struct Several<S> {
    ascending: Vec<S>,
    /// A bit for each member below 256.
    small: [u64; 4],
}

impl<S: Symbol> LetterClass<S> {
    /// The class of the given letters, which may repeat.
    ///
    /// # Errors
    /// [`Error::InvalidParameter`] if there are none.
    pub fn new(letters: impl IntoIterator<Item = S>) -> Result<Self> {
        let mut ascending: Vec<S> = letters.into_iter().collect();
        ascending.sort_unstable();
        ascending.dedup();
        match ascending[..] {
            [] => Err(Error::InvalidParameter {
                name: "letter class",
                value: "[]".into(),
                expected: "at least one letter".into(),
            }),
            [letter] => Ok(letter.into()),
            _ => {
                let mut small = [0; 4];
                for value in ascending.iter().map(|letter| letter.to_u32()) {
                    if let Some(word) = small.get_mut(value as usize / 64) {
                        *word |= 1 << (value % 64);
                    }
                }
                Ok(Self(Members::Several(Arc::new(Several {
                    ascending,
                    small,
                }))))
            }
        }
    }

    /// The wildcard, which accepts every letter.
    pub fn any() -> Self {
        Self(Members::All)
    }

    /// Whether the class accepts a letter.
    #[inline]
    pub fn contains(&self, letter: S) -> bool {
        match &self.0 {
            Members::One(member) => *member == letter,
            Members::Several(several) => match several.small.get(letter.to_u32() as usize / 64) {
                Some(word) => word >> (letter.to_u32() % 64) & 1 == 1,
                None => several.ascending.binary_search(&letter).is_ok(),
            },
            Members::All => true,
        }
    }

    /// The letters in ascending order, or `None` for the wildcard.
    #[inline]
    pub fn letters(&self) -> Option<&[S]> {
        match &self.0 {
            Members::One(member) => Some(std::slice::from_ref(member)),
            Members::Several(several) => Some(&several.ascending),
            Members::All => None,
        }
    }

    /// The class's letter, if it has only one.
    #[inline]
    pub fn as_letter(&self) -> Option<S> {
        match self.0 {
            Members::One(member) => Some(member),
            _ => None,
        }
    }

    /// The smallest letter of the class.
    pub(crate) fn representative(&self) -> S {
        self.letters().map_or(S::default(), |letters| letters[0])
    }
}

impl<S: Symbol> From<S> for LetterClass<S> {
    #[inline]
    fn from(letter: S) -> Self {
        Self(Members::One(letter))
    }
}
