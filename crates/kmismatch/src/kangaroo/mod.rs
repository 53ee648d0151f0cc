//! Kangaroo jumps: each alignment is checked by jumping from one mismatch to the next.
//!
//! After Landau and Vishkin, *Efficient String Matching with k Mismatches*. On slices we build the LCE
//! index only once direct comparison has cost as much as building it would.

mod lazy_index;
#[cfg(test)]
mod tests;

pub(crate) use lazy_index::LazyIndex;
use nearmatch_pillar::{Pillar, verify};

use crate::{Error, Match, Result, Symbol};

/// All matches on any PILLAR back end, ascending and lazily, by at most `k + 1` LCP calls a start.
///
/// The answer is as certain as the back end's. For slices prefer [`Searcher`](crate::Searcher), whose
/// kangaroo engine also bounds the time of each call.
///
/// # Errors
/// If the pattern is empty.
///
/// ```
/// use nearmatch_kmismatch::kangaroo_search;
///
/// let matches = kangaroo_search(&b"AAG"[..], b"AACAAC", 1)?;
/// assert!(matches.map(|found| found.start).eq([0, 3]));
/// # Ok::<(), nearmatch_kmismatch::Error>(())
/// ```
pub fn kangaroo_search<F: Pillar>(
    pattern: F,
    text: F,
    k: usize,
) -> Result<impl Iterator<Item = Match> + Clone> {
    let m = pattern.length();
    if m == 0 {
        return Err(Error::EmptyPattern);
    }
    let starts = 0..(text.length() + 1).saturating_sub(m);
    Ok(starts.filter_map(move |start| jump(pattern, text, start, k)))
}

/// The match at `start`, if there is one.
#[inline]
pub(crate) fn jump<F: Pillar>(pattern: F, text: F, start: usize, k: usize) -> Option<Match> {
    // A start outside the text is refused, and is no match.
    let distance = verify(pattern, text, start, k).ok()??;
    Some(Match { start, distance })
}

/// The kangaroo engine of [`Searcher`](crate::Searcher): O(k) time a start, after O(m) a window.
#[derive(Clone, Debug)]
pub(crate) struct KangarooSearch<S> {
    pattern: Vec<S>,
    k: usize,
}

impl<S: Symbol> KangarooSearch<S> {
    pub(crate) fn new(pattern: &[S], k: usize) -> Self {
        let pattern = pattern.to_vec();
        Self { pattern, k }
    }

    /// The cost on nearly periodic strings, from the `pillar/search` benchmark.
    pub(crate) fn nanos_per_start(m: usize, k: usize) -> f64 {
        let jumps = k.min(m) as f64 + 1.0;
        jumps * (7.0 + (m as f64 / jumps / 80.0).min(20.0))
    }

    pub(crate) fn starts_per_block(&self) -> usize {
        self.pattern.len().saturating_add(1 << 14)
    }

    /// Appends the matches in `window`, ascending. An empty pattern has none.
    pub(crate) fn search(&self, window: &[S], out: &mut Vec<Match>) {
        let index = LazyIndex::new(&self.pattern, window);
        let (pattern, text) = index.fragments();
        if let Ok(matches) = kangaroo_search(pattern, text, self.k) {
            out.extend(matches);
        }
    }
}
