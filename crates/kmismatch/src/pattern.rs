//! What is searched for, and how it compares with one window of a text.

use std::ops::Range;

use nearmatch_primitives::Kernels;

use crate::error::check_below;
use crate::{Error, LetterClass, Result, Symbol};

/// A non-empty pattern whose positions are letters or [classes](LetterClass) of letters.
///
/// A position can also be [pinned](Self::pin), so that it must not mismatch.
///
/// ```
/// use nearmatch_kmismatch::{Engine, LetterClass, Pattern, Searcher};
///
/// // A guide, then the motif NGG with no mismatch allowed.
/// let mut pattern = Pattern::new(b"GATTACANGG")?;
/// pattern.set(7, LetterClass::any())?;
/// pattern.pin(7..10)?;
///
/// let searcher = Searcher::from_pattern(pattern, 1, Engine::Auto)?;
/// let found = searcher.find_iter(b"GATTACATGA GACTACATGG");
/// assert!(found.map(|hit| (hit.start, hit.distance)).eq([(11, 1)]));
/// # Ok::<(), nearmatch_kmismatch::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Pattern<S> {
    /// One accepted letter for each position.
    representatives: Vec<S>,
    /// The positions that accept more than one letter, ascending.
    classes: Vec<(usize, LetterClass<S>)>,
    /// Ascending.
    pinned: Vec<usize>,
}

/// The outcome of comparing a pattern with a window, pinned positions aside.
pub(crate) struct Comparison {
    /// Exact if it is within the bound.
    pub(crate) distance: usize,
    /// The symbols compared by vectors.
    pub(crate) symbols: usize,
    /// The positions looked at one by one.
    pub(crate) steps: usize,
}

#[expect(clippy::len_without_is_empty, reason = "a pattern is never empty")]
impl<S: Symbol> Pattern<S> {
    /// A pattern of plain letters.
    ///
    /// # Errors
    /// [`Error::EmptyPattern`].
    pub fn new(letters: &[S]) -> Result<Self> {
        Self::from_parts(letters.to_vec(), Vec::new())
    }

    /// A pattern with one class for each position.
    ///
    /// # Errors
    /// [`Error::EmptyPattern`].
    pub fn from_classes(positions: impl IntoIterator<Item = LetterClass<S>>) -> Result<Self> {
        let (mut representatives, mut classes) = (Vec::new(), Vec::new());
        for (position, class) in positions.into_iter().enumerate() {
            representatives.push(class.representative());
            if class.as_letter().is_none() {
                classes.push((position, class));
            }
        }
        Self::from_parts(representatives, classes)
    }

    fn from_parts(representatives: Vec<S>, classes: Vec<(usize, LetterClass<S>)>) -> Result<Self> {
        if representatives.is_empty() {
            return Err(Error::EmptyPattern);
        }
        Ok(Self {
            representatives,
            classes,
            pinned: Vec::new(),
        })
    }

    /// The number of positions.
    #[inline]
    pub fn len(&self) -> usize {
        self.representatives.len()
    }

    /// The letters, if no position accepts more than one.
    #[inline]
    pub fn letters(&self) -> Option<&[S]> {
        self.classes.is_empty().then_some(&self.representatives)
    }

    /// The letters that a position accepts, or `None` past the end.
    #[inline]
    pub fn class(&self, position: usize) -> Option<LetterClass<S>> {
        let letter = *self.representatives.get(position)?;
        let index = self.class_index(position);
        Some(index.map_or(letter.into(), |index| self.classes[index].1.clone()))
    }

    /// Whether a position accepts a letter. Past the end none does.
    #[inline]
    pub fn accepts(&self, position: usize, letter: S) -> bool {
        self.representatives.get(position) == Some(&letter)
            || self
                .class_index(position)
                .is_ok_and(|index| self.classes[index].1.contains(letter))
    }

    /// Replaces a position by a letter or a class. A pinned position stays pinned.
    ///
    /// # Errors
    /// [`Error::OutOfRange`].
    #[inline]
    pub fn set(&mut self, position: usize, class: impl Into<LetterClass<S>>) -> Result<()> {
        check_below("pattern position", position, self.len())?;
        let class = class.into();
        self.representatives[position] = class.representative();
        match (self.class_index(position), class.as_letter()) {
            (Ok(index), Some(_)) => drop(self.classes.remove(index)),
            (Ok(index), None) => self.classes[index].1 = class,
            (Err(index), None) => self.classes.insert(index, (position, class)),
            (Err(_), Some(_)) => {}
        }
        Ok(())
    }

    /// Forbids mismatches at the given positions, beside those pinned before.
    ///
    /// A search checks them one by one in each alignment that is otherwise a match.
    ///
    /// # Errors
    /// [`Error::OutOfRange`] if they reach past the end, or the range is reversed.
    pub fn pin(&mut self, positions: Range<usize>) -> Result<()> {
        check_below("range end", positions.end, self.len() + 1)?;
        check_below("range start", positions.start, positions.end + 1)?;
        self.pinned.extend(positions);
        self.pinned.sort();
        self.pinned.dedup();
        Ok(())
    }

    /// The positions that must not mismatch, ascending.
    #[inline]
    pub fn pinned(&self) -> &[usize] {
        &self.pinned
    }

    /// The distance to the first [`len`](Self::len) letters of `window`, if they are a match:
    /// they exist, at most `k` of them mismatch, and none at a pinned position.
    #[inline]
    pub fn distance_within(&self, window: &[S], k: usize) -> Option<usize> {
        let window = window.get(..self.len())?;
        let distance = self.compare(Kernels::detect(), window, k).distance;
        (distance <= k && self.pins_hold(window)).then_some(distance)
    }

    /// The heap memory in use, without the members of classes, which clones share.
    pub fn memory_bytes(&self) -> usize {
        self.representatives.capacity() * size_of::<S>()
            + self.classes.capacity() * size_of::<(usize, LetterClass<S>)>()
            + self.pinned.capacity() * size_of::<usize>()
    }

    /// One accepted letter for each position.
    pub(crate) fn representatives(&self) -> &[S] {
        &self.representatives
    }

    /// The positions that accept more than one letter, ascending.
    pub(crate) fn classes(&self) -> &[(usize, LetterClass<S>)] {
        &self.classes
    }

    /// Compares with the start of `window`, which is at least as long, until past `k` mismatches.
    #[inline(always)]
    pub(crate) fn compare(&self, kernels: Kernels, window: &[S], k: usize) -> Comparison {
        if !self.classes.is_empty() {
            return self.compare_with_classes(kernels, window, k);
        }
        let (distance, symbols) = kernels.hamming_until(&self.representatives, window, k);
        Comparison {
            distance,
            symbols,
            steps: 0,
        }
    }

    #[inline(never)]
    fn compare_with_classes(&self, kernels: Kernels, window: &[S], k: usize) -> Comparison {
        let (mut distance, mut symbols, mut next_class) = (0, self.len(), 0);
        for position in kernels.mismatches(&self.representatives, window) {
            while self
                .classes
                .get(next_class)
                .is_some_and(|class| class.0 < position)
            {
                next_class += 1;
            }
            let accepted = self
                .classes
                .get(next_class)
                .is_some_and(|(at, class)| *at == position && class.contains(window[position]));
            distance += usize::from(!accepted);
            if distance > k {
                symbols = position;
                break;
            }
        }
        Comparison {
            distance,
            symbols,
            steps: distance + next_class,
        }
    }

    /// Whether the start of `window`, which is at least as long, matches at all pinned positions.
    #[inline]
    pub(crate) fn pins_hold(&self, window: &[S]) -> bool {
        self.pinned
            .iter()
            .all(|&position| self.accepts(position, window[position]))
    }

    #[inline]
    fn class_index(&self, position: usize) -> Result<usize, usize> {
        self.classes
            .binary_search_by_key(&position, |class| class.0)
    }
}
