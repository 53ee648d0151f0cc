//! Patterns with classes and pinned positions, by their definition.

use std::collections::BTreeMap;
use std::ops::Range;

use nearmatch_fuzz::Recipe;
use nearmatch_kmismatch::{LetterClass, Match, Pattern};

/// The letters that a position accepts, as a range of values.
pub type Class = (u8, u8);

#[derive(Clone)]
pub struct PlainPattern {
    pub classes: Vec<Class>,
    pinned: Range<usize>,
}

impl PlainPattern {
    /// `letters`, with some positions widened to classes and some pinned.
    pub fn new(recipe: &mut Recipe, alphabet: &[u8], letters: &[u8]) -> Self {
        let mut classes = Vec::from_iter(letters.iter().map(|&letter| (letter, letter)));
        if recipe.flag() {
            for _ in 0..recipe.size(4) {
                classes[recipe.below(letters.len())] = class(recipe, alphabet);
            }
        }
        let start = recipe.below(letters.len());
        let pinned = start..letters.len().min(start + recipe.size(2));
        Self { classes, pinned }
    }

    pub fn has_classes(&self) -> bool {
        self.classes
            .iter()
            .any(|(least, greatest)| least != greatest)
    }

    pub fn build(&self) -> Pattern<u8> {
        let classes = self.classes.iter().copied().map(letter_class);
        let mut pattern = Pattern::from_classes(classes).unwrap();
        pattern.pin(self.pinned.clone()).unwrap();
        pattern
    }

    /// The mismatching positions at the start of `window`, if it is a match.
    pub fn mismatches(&self, window: &[u8], k: usize) -> Option<Vec<usize>> {
        let window = window.get(..self.classes.len())?;
        let differs = |&j: &usize| window[j] < self.classes[j].0 || window[j] > self.classes[j].1;
        let found = Vec::from_iter((0..window.len()).filter(differs).take(k + 1));
        (found.len() <= k && !found.iter().any(|j| self.pinned.contains(j))).then_some(found)
    }

    /// The distance of each match, by its start.
    pub fn matches(&self, text: &[u8], k: usize) -> BTreeMap<usize, usize> {
        let at = |start| Some((start, self.mismatches(&text[start..], k)?.len()));
        (0..text.len()).filter_map(at).collect()
    }
}

pub fn class(recipe: &mut Recipe, alphabet: &[u8]) -> Class {
    let (one, other) = (recipe.pick(alphabet), recipe.pick(alphabet));
    if recipe.flag() {
        (0, u8::MAX)
    } else {
        (one.min(other), one.max(other))
    }
}

pub fn letter_class(class: Class) -> LetterClass<u8> {
    match class {
        (0, u8::MAX) => LetterClass::any(),
        (least, greatest) => LetterClass::new(least..=greatest).unwrap(),
    }
}

/// A few patterns that resemble pieces of `letters`.
pub fn pieces(recipe: &mut Recipe, alphabet: &[u8], letters: &[u8]) -> Vec<PlainPattern> {
    let count = recipe.size(4);
    let piece = |_| {
        let range = recipe.range(letters.len() - 1);
        let piece = recipe.variant(alphabet, &letters[range.start..=range.end]);
        PlainPattern::new(recipe, alphabet, &piece)
    };
    (0..count).map(piece).collect()
}

pub fn pairs(matches: impl Iterator<Item = Match>) -> Vec<(usize, usize)> {
    matches.map(|found| (found.start, found.distance)).collect()
}
