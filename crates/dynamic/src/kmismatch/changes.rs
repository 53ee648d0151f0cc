//! Updates as values, and the matches that they change.

use nearmatch_kmismatch::{LetterClass, Match};
use nearmatch_primitives::Symbol;

use crate::Result;
use crate::error::check_below;

/// One substitution in a batch for [`DynamicKMismatch::apply`](crate::DynamicKMismatch::apply).
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum KMismatchUpdate<S> {
    /// Sets a position of the text to a symbol.
    Text(usize, S),
    /// Sets a position of the pattern to a symbol.
    Pattern(usize, S),
    /// Sets a position of the pattern to a class of letters.
    PatternClass(usize, LetterClass<S>),
}

/// An alignment that is a match before or after an update, with a different answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct MatchChange {
    /// The position in the text of the pattern's first letter.
    pub start: usize,
    /// The distance before, or `None` if the update created the match.
    pub before: Option<usize>,
    /// The distance after, or `None` if the update destroyed the match.
    pub after: Option<usize>,
}

/// The differences between two ascending lists of matches.
pub(super) fn differences(
    before: impl IntoIterator<Item = Match>,
    after: impl IntoIterator<Item = Match>,
) -> impl Iterator<Item = MatchChange> {
    let (mut before, mut after) = (before.into_iter().peekable(), after.into_iter().peekable());
    let merged = std::iter::from_fn(move || {
        let heads = before.peek().into_iter().chain(after.peek());
        let start = heads.map(|hit| hit.start).min()?;
        let here = |hit: &Match| hit.start == start;
        Some(MatchChange {
            start,
            before: before.next_if(here).map(|hit| hit.distance),
            after: after.next_if(here).map(|hit| hit.distance),
        })
    });
    merged.filter(|change| change.before != change.after)
}

/// A function that appends what it is told to `matches`.
pub(super) fn push_to(matches: &mut Vec<Match>) -> impl FnMut(usize, usize) {
    |start, distance| matches.push(Match { start, distance })
}

/// The part of a text that the alignments around a substitution cover, without and with it.
pub(super) struct Around<'a, S> {
    /// The position in the text at which both begin.
    pub(super) first: usize,
    pub(super) old: &'a [S],
    pub(super) new: Vec<S>,
}

impl<'a, S: Symbol> Around<'a, S> {
    /// For `letters` written at `position`, within the text, and patterns of up to `pattern_len`.
    pub(super) fn new(text: &'a [S], position: usize, letters: &[S], pattern_len: usize) -> Self {
        let first = position.saturating_sub(pattern_len - 1);
        let old = &text[first..text.len().min(position + letters.len() + pattern_len - 1)];
        let mut new = old.to_vec();
        new[position - first..][..letters.len()].copy_from_slice(letters);
        Self { first, old, new }
    }
}

/// Refuses `len` letters from `position` on unless they lie in a text of `text_len` letters.
#[inline]
pub(super) fn check_letters(position: usize, len: usize, text_len: usize) -> Result<()> {
    check_below("text position", position, text_len)?;
    check_below("text position", position + len.saturating_sub(1), text_len)
}
