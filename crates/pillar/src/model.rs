//! The operations of the PILLAR model.

use std::ops::Range;

use nearmatch_primitives::Symbol;

use crate::error::{check_below, check_range};
use crate::{Error, Progression, Result};

/// A fragment of a string, with the six operations of the PILLAR model.
///
/// The model is that of Charalampopoulos, Kociumaka and Wellnitz, *Faster Approximate Pattern
/// Matching: A Unified Approach*. A back end is a type of fragment: a small `Copy` value that borrows
/// the structure which answers for it, so it cannot outlive an update. The [crate's front
/// page](crate) lists the back ends and what each call costs on them.
///
/// A fragment has at most `isize::MAX` letters.
///
/// ```
/// use nearmatch_pillar::Pillar;
///
/// let text: &[u8] = b"abababc";
/// assert_eq!(text.lcp(text.skip(2)), 4);
/// assert!(text.extract(0..4)?.ipm(text)?.iter().eq([0, 2]));
/// # Ok::<(), nearmatch_pillar::Error>(())
/// ```
pub trait Pillar: Copy {
    /// The type of the letters.
    type Symbol: Symbol;

    /// **Length**: the number of letters.
    fn length(self) -> usize;

    /// **Access**: the letter at `position`.
    ///
    /// # Errors
    /// If `position` is not below the length.
    fn access(self, position: usize) -> Result<Self::Symbol>;

    /// **Extract**: the fragment at `range`.
    ///
    /// # Errors
    /// If the range is reversed or ends past the fragment.
    #[inline]
    fn extract(self, range: Range<usize>) -> Result<Self> {
        check_range(&range, self.length())?;
        Ok(self.prefix(range.end).skip(range.start))
    }

    /// Extracts the first `len` letters, or all if there are fewer.
    #[must_use]
    fn prefix(self, len: usize) -> Self;

    /// Extracts what follows the first `len` letters, which is empty if there are fewer.
    #[must_use]
    fn skip(self, len: usize) -> Self;

    /// **LCP**: the length of the longest common prefix.
    fn lcp(self, other: Self) -> usize;

    /// **Reverse LCP**: the length of the longest common suffix.
    fn lcp_reverse(self, other: Self) -> usize;

    /// **IPM**, internal pattern matching: the starts of this fragment's exact occurrences in `text`.
    ///
    /// # Errors
    /// If this fragment is empty or `text` is more than twice as long, and in no other case.
    /// [`exact_matches`](crate::exact_matches) takes longer texts.
    fn ipm(self, text: Self) -> Result<Progression>;
}

/// Refuses the lengths that [`Pillar::ipm`] does not take.
#[inline]
pub(crate) fn check_ipm(pattern_len: usize, text_len: usize) -> Result<()> {
    if pattern_len == 0 {
        return Err(Error::EmptyPattern);
    }
    check_below("text length", text_len, 2 * pattern_len + 1)
}

/// The place of a fragment in its string.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Span {
    pub(crate) start: usize,
    pub(crate) end: usize,
}

impl Span {
    #[inline]
    pub(crate) fn whole(len: usize) -> Self {
        Self { start: 0, end: len }
    }

    #[inline]
    pub(crate) fn len(self) -> usize {
        self.end - self.start
    }

    #[inline]
    pub(crate) fn range(self) -> Range<usize> {
        self.start..self.end
    }

    #[inline]
    pub(crate) fn prefix(self, len: usize) -> Self {
        let end = self.start + len.min(self.len());
        Self { end, ..self }
    }

    #[inline]
    pub(crate) fn skip(self, len: usize) -> Self {
        let start = self.start + len.min(self.len());
        Self { start, ..self }
    }
}
