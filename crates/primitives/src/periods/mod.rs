//! Periods and runs.
//!
//! A string has *period* `p` when each symbol equals the one `p` places later. The τ-runs are
//! those of Lemma 4.5 in Jin and Kociumaka, "Near-Optimal Property Testers for Pattern Matching".

mod all_runs;
mod long_runs;
#[cfg(test)]
mod tests;

use std::ops::Range;

use crate::Symbol;
pub use all_runs::runs;
pub use long_runs::tau_runs;
pub(crate) use long_runs::{check_tau, long_runs};

/// A maximal repetition: a fragment at least twice as long as its shortest period, which one more
/// symbol on either side would break.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Run {
    /// The first position.
    pub start: usize,
    /// The position after the last.
    pub end: usize,
    /// The shortest period.
    pub period: usize,
}

impl Run {
    /// The positions of the run.
    pub fn range(&self) -> Range<usize> {
        self.start..self.end
    }
}

/// The shortest period of `string`, or 0 if it is empty, in O(n) worst-case time and words.
///
/// ```
/// assert_eq!(nearmatch_primitives::shortest_period(b"CAGCAGCA"), 3);
/// ```
pub fn shortest_period<S: Symbol>(string: &[S]) -> usize {
    string.len() - borders(string).last().unwrap_or(&0)
}

/// Every period of `string` up to its length, ascending, in O(n) worst-case time and words.
pub fn periods<S: Symbol>(string: &[S]) -> Vec<usize> {
    let borders = borders(string);
    let next_shorter = |&len: &usize| Some(borders[len.checked_sub(1)?]);
    std::iter::successors(borders.last().copied(), next_shorter)
        .map(|border| string.len() - border)
        .collect()
}

/// For each non-empty prefix, the length of its longest proper prefix that is also its suffix.
fn borders<S: Symbol>(string: &[S]) -> Vec<usize> {
    #[cfg(test)]
    nearmatch_tests::tally::add("period work", string.len());
    let mut borders = vec![0; string.len()];
    let mut border = 0;
    for (position, &symbol) in string.iter().enumerate().skip(1) {
        while border > 0 && string[border] != symbol {
            border = borders[border - 1];
        }
        border += usize::from(string[border] == symbol);
        borders[position] = border;
    }
    borders
}
