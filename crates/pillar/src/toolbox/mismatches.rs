//! Mismatches one at a time, from either end: between two fragments, and against a repeated unit.

use std::iter::FusedIterator;
use std::ops::Range;

use crate::{Error, Pillar, Result};

/// The positions at which two fragments differ, lazily from either end. One LCP call for each.
///
/// # Errors
/// If the lengths differ.
///
/// ```
/// use nearmatch_pillar::mismatches;
///
/// assert!(mismatches(&b"GATTACA"[..], b"GACTATA")?.eq([2, 5]));
/// # Ok::<(), nearmatch_pillar::Error>(())
/// ```
#[inline]
pub fn mismatches<F: Pillar>(left: F, right: F) -> Result<Mismatches<F>> {
    let (len, right_len) = (left.length(), right.length());
    if len != right_len {
        return Err(unequal_lengths(len, right_len));
    }
    Ok(Mismatches {
        left,
        right,
        unread: 0..len,
    })
}

#[cold]
fn unequal_lengths(left: usize, right: usize) -> Error {
    Error::InvalidParameter {
        name: "length of the right fragment",
        value: right.to_string(),
        expected: format!("{left}, the length of the left"),
    }
}

/// The iterator of [`mismatches`].
#[derive(Clone, Debug)]
pub struct Mismatches<F> {
    left: F,
    right: F,
    unread: Range<usize>,
}

impl<F: Pillar> Iterator for Mismatches<F> {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        let from = self.unread.clone().next()?;
        let equal = self.left.skip(from).lcp(self.right.skip(from));
        self.unread.nth(equal)
    }
}

impl<F: Pillar> DoubleEndedIterator for Mismatches<F> {
    #[inline]
    fn next_back(&mut self) -> Option<usize> {
        let to = self.unread.clone().next_back()? + 1;
        let equal = self.left.prefix(to).lcp_reverse(self.right.prefix(to));
        self.unread.nth_back(equal)
    }
}

impl<F: Pillar> FusedIterator for Mismatches<F> {}

/// The positions at which a fragment differs from `unit` repeated without end (Q*), lazily from
/// either end. At most three LCP calls for each.
///
/// Position `i` is compared with letter `(phase + i) % unit.length()` of the unit.
///
/// # Errors
/// If the unit is empty.
///
/// ```
/// use nearmatch_pillar::periodic_mismatches;
///
/// assert!(periodic_mismatches(&b"bcabXabcaY"[..], b"abc", 1)?.eq([4, 9]));
/// # Ok::<(), nearmatch_pillar::Error>(())
/// ```
pub fn periodic_mismatches<F: Pillar>(
    fragment: F,
    unit: F,
    phase: usize,
) -> Result<PeriodicMismatches<F>> {
    let period = unit.length();
    if period == 0 {
        return Err(Error::InvalidParameter {
            name: "unit length",
            value: 0.to_string(),
            expected: "at least 1".to_owned(),
        });
    }
    Ok(PeriodicMismatches {
        fragment,
        unit,
        period,
        phase: phase % period,
        unread: 0..fragment.length(),
    })
}

/// The iterator of [`periodic_mismatches`].
#[derive(Clone, Debug)]
pub struct PeriodicMismatches<F> {
    fragment: F,
    unit: F,
    period: usize,
    phase: usize,
    unread: Range<usize>,
}

// In both directions: finish the current copy of the unit, match one whole copy, and from there
// compare the fragment with itself at a shift of one period.
impl<F: Pillar> Iterator for PeriodicMismatches<F> {
    type Item = usize;

    fn next(&mut self) -> Option<usize> {
        let from = self.unread.clone().next()?;
        let (rest, period) = (self.fragment.skip(from), self.period);
        let offset = (self.phase + from) % period;
        let mut equal = rest.lcp(self.unit.skip(offset));
        if equal == period - offset {
            let rest = rest.skip(equal);
            let copy = rest.lcp(self.unit);
            equal += copy;
            if copy == period {
                equal += rest.lcp(rest.skip(period));
            }
        }
        self.unread.nth(equal)
    }
}

impl<F: Pillar> DoubleEndedIterator for PeriodicMismatches<F> {
    fn next_back(&mut self) -> Option<usize> {
        let to = self.unread.clone().next_back()? + 1;
        let (rest, period) = (self.fragment.prefix(to), self.period);
        let offset = (self.phase + to) % period;
        let mut equal = rest.lcp_reverse(self.unit.prefix(offset));
        if equal == offset {
            let rest = rest.prefix(to - offset);
            let copy = rest.lcp_reverse(self.unit);
            equal += copy;
            if copy == period {
                equal += rest.lcp_reverse(rest.prefix(to - equal));
            }
        }
        self.unread.nth_back(equal)
    }
}

impl<F: Pillar> FusedIterator for PeriodicMismatches<F> {}
