//! Arithmetic progressions of positions.

use std::iter::StepBy;
use std::ops::Range;

/// Evenly spaced positions in ascending order. Progressions with the same terms are equal.
///
/// ```
/// use nearmatch_pillar::Progression;
///
/// let starts = Progression::new(2..10, 3);
/// assert!(starts.iter().eq([2, 5, 8]));
/// assert_eq!((starts.len(), starts.step(), starts.last()), (3, 3, Some(8)));
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Progression {
    first: usize,
    step: usize,
    len: usize,
}

impl Progression {
    /// The progression with no term.
    pub const EMPTY: Self = Self {
        first: 0,
        step: 0,
        len: 0,
    };

    /// Every `step`-th position of `range`, from its start. A step of 0 takes only the start.
    #[inline]
    pub fn new(range: Range<usize>, step: usize) -> Self {
        if range.is_empty() {
            Self::EMPTY
        } else if step == 0 || range.len() <= step {
            Self::single(range.start)
        } else {
            Self {
                first: range.start,
                step,
                len: range.len().div_ceil(step),
            }
        }
    }

    /// The progression whose only term is `position`, which is below `usize::MAX`.
    #[inline]
    pub(crate) fn single(position: usize) -> Self {
        Self {
            first: position,
            step: 0,
            len: 1,
        }
    }

    /// The number of terms.
    #[inline]
    pub fn len(self) -> usize {
        self.len
    }

    /// Whether there is no term.
    #[inline]
    pub fn is_empty(self) -> bool {
        self.len == 0
    }

    /// The smallest term.
    #[inline]
    pub fn first(self) -> Option<usize> {
        (self.len > 0).then_some(self.first)
    }

    /// The largest term.
    #[inline]
    pub fn last(self) -> Option<usize> {
        Some(self.first + self.len.checked_sub(1)? * self.step)
    }

    /// The difference of consecutive terms, or 0 if there are fewer than two.
    #[inline]
    pub fn step(self) -> usize {
        self.step
    }

    /// Whether `position` is a term.
    #[inline]
    pub fn contains(self, position: usize) -> bool {
        self.range().contains(&position) && (position - self.first).is_multiple_of(self.step)
    }

    /// The shortest range that holds all terms.
    #[inline]
    pub fn range(self) -> Range<usize> {
        self.first..self.last().map_or(0, |last| last + 1)
    }

    /// The terms, ascending.
    #[inline]
    pub fn iter(self) -> StepBy<Range<usize>> {
        self.range().step_by(self.step.max(1))
    }

    /// Every term plus `offset`.
    #[inline]
    pub(crate) fn shifted(self, offset: usize) -> Self {
        let first = if self.is_empty() {
            0
        } else {
            self.first + offset
        };
        Self { first, ..self }
    }

    /// The shortest progression that holds the terms of both.
    pub(crate) fn hull(self, other: Self) -> Self {
        if self.is_empty() || other.is_empty() {
            return if self.is_empty() { other } else { self };
        }
        let step = gcd(gcd(self.step, other.step), self.first.abs_diff(other.first));
        let end = self.range().end.max(other.range().end);
        Self::new(self.first.min(other.first)..end, step)
    }
}

impl IntoIterator for Progression {
    type Item = usize;
    type IntoIter = StepBy<Range<usize>>;

    #[inline]
    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

fn gcd(mut a: usize, mut b: usize) -> usize {
    while b > 0 {
        (a, b) = (b, a % b);
    }
    a
}
