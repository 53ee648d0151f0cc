//! Small algorithms over any back end.
//!
//! After the toolbox of Charalampopoulos, Kociumaka and Wellnitz, *Faster Approximate Pattern
//! Matching: A Unified Approach*. Costs are worst-case numbers of PILLAR calls.

mod mismatches;
#[cfg(test)]
mod tests;

pub use mismatches::{Mismatches, PeriodicMismatches, mismatches, periodic_mismatches};

use crate::error::check_below;
use crate::{Error, Pillar, Progression, Result};

/// The smallest period of a fragment, if it is at most half the length. O(1) calls.
///
/// ```
/// use nearmatch_pillar::period;
///
/// assert_eq!(period(&b"abcabcab"[..]), Some(3));
/// assert_eq!(period(&b"abcab"[..]), None);
/// ```
pub fn period<F: Pillar>(fragment: F) -> Option<usize> {
    let len = fragment.length();
    // Only the empty fragment is refused, and it has no period.
    let shifts = fragment
        .prefix(len.div_ceil(2))
        .ipm(fragment.skip(1))
        .ok()?;
    let period = shifts.first()? + 1;
    (fragment.lcp(fragment.skip(period)) == len - period).then_some(period)
}

/// The starts of all exact occurrences, as non-empty progressions that ascend and do not interleave.
///
/// Lazy, with O(n/m) calls in all for a pattern of `m` letters and a text of `n`.
///
/// # Errors
/// If the pattern is empty.
///
/// ```
/// use nearmatch_pillar::exact_matches;
///
/// assert!(exact_matches(&b"GAG"[..], b"GAGAGAG")?.flatten().eq([0, 2, 4]));
/// # Ok::<(), nearmatch_pillar::Error>(())
/// ```
pub fn exact_matches<F: Pillar>(
    pattern: F,
    text: F,
) -> Result<impl Iterator<Item = Progression> + Clone> {
    let m = pattern.length();
    if m == 0 {
        return Err(Error::EmptyPattern);
    }
    let starts = (text.length() + 1).saturating_sub(m);
    Ok((0..starts).step_by(m).filter_map(move |first| {
        let window = text.skip(first).prefix(2 * m - 1);
        let found = pattern.ipm(window).expect("the window is short enough");
        (!found.is_empty()).then(|| found.shifted(first))
    }))
}

/// The Hamming distance of the alignment at `start`, if it is at most `k`. At most `k + 1` LCP calls.
///
/// # Errors
/// If the alignment does not lie wholly inside the text.
#[inline]
pub fn verify<F: Pillar>(pattern: F, text: F, start: usize, k: usize) -> Result<Option<usize>> {
    let m = pattern.length();
    check_below("start", start, (text.length() + 1).saturating_sub(m))?;
    let mut distance = 0;
    for _ in mismatches(pattern, text.skip(start).prefix(m))? {
        if distance == k {
            return Ok(None);
        }
        distance += 1;
    }
    Ok(Some(distance))
}
