//! Every run of a string, by the divide and conquer of Main and Lorentz, "An O(n log n) algorithm
//! for finding all repetitions in a string".

use std::ops::Range;

use super::Run;
use crate::Symbol;

/// Every run of `text`, ordered by start and then by end. There are fewer runs than symbols.
///
/// This takes O(n log n) worst-case time and O(n) words. When only long runs with short periods
/// matter, [`tau_runs`](crate::tau_runs) is far faster.
///
/// ```
/// let runs = nearmatch_primitives::runs(b"mississippi");
/// let found: Vec<_> = runs.iter().map(|run| (run.range(), run.period)).collect();
/// assert_eq!(found, [(1..8, 3), (2..4, 1), (5..7, 1), (8..10, 1)]);
/// ```
pub fn runs<S: Symbol>(text: &[S]) -> Vec<Run> {
    let mut search = Search {
        text,
        reversed: text.iter().rev().copied().collect(),
        tables: Default::default(),
        runs: Vec::new(),
    };
    search.split(0..text.len());
    // A run is also found with multiples of its period. The shortest sorts first.
    search.runs.sort_unstable();
    search.runs.dedup_by_key(|run| run.range());
    search.runs
}

struct Search<'a, S> {
    text: &'a [S],
    reversed: Vec<S>,
    tables: [Vec<usize>; 4],
    runs: Vec<Run>,
}

impl<S: Symbol> Search<'_, S> {
    /// Finds the runs of the text that lie inside `start..end`.
    fn split(&mut self, Range { start, end }: Range<usize>) {
        if end - start < 2 {
            return;
        }
        let (text, n, middle) = (self.text, self.text.len(), start.midpoint(end));
        let (left, right) = (middle - start, end - middle);
        let forward = &text[start..end];
        let backward = &self.reversed[n - end..n - start];
        let [ahead, ahead_of_left, behind, behind_right] = &mut self.tables;
        match_lengths(forward, left, ahead, ahead_of_left);
        match_lengths(backward, right, behind, behind_right);

        // A run across the middle has a whole period just after it or just before it.
        let after = (1..=right).map(|period| {
            let (back, on) = (behind_right[right - period].min(left), ahead[period]);
            (middle - back, middle + period + on, period)
        });
        let before = (1..=left).map(|period| {
            let (back, on) = (behind[period], ahead_of_left[left - period]);
            (middle - period - back, middle + on, period)
        });
        let known = self.runs.len();
        for (start, end, period) in after.chain(before) {
            if end - start >= 2 * period
                && (start + 1..end).contains(&middle)
                && (start == 0 || text[start - 1] != text[start - 1 + period])
                && (end == n || text[end] != text[end - period])
                && self.runs[known..]
                    .last()
                    .is_none_or(|run| run.range() != (start..end))
            {
                self.runs.push(Run { start, end, period });
            }
        }
        self.split(start..middle);
        self.split(middle..end);
    }
}

/// Compares the tail `string[split..]` with each of its own suffixes (`own`, which includes the
/// empty one) and with each longer suffix of `string` (`earlier`): the Z algorithm.
fn match_lengths<S: Symbol>(
    string: &[S],
    split: usize,
    own: &mut Vec<usize>,
    earlier: &mut Vec<usize>,
) {
    #[cfg(test)]
    nearmatch_tests::tally::add("period work", string.len());
    let tail = &string[split..];
    own.clear();
    own.push(tail.len());
    let mut reach = 0..0;
    for at in 1..=tail.len() {
        own.push(match_length(tail, own, tail, at, &mut reach));
    }
    earlier.clear();
    reach = 0..0;
    earlier.extend((0..split).map(|at| match_length(tail, own, string, at, &mut reach)));
}

/// The common prefix of `pattern` and `text[at..]`. `reach` is the match so far that ends last.
#[inline]
fn match_length<S: Symbol>(
    pattern: &[S],
    own: &[usize],
    text: &[S],
    at: usize,
    reach: &mut Range<usize>,
) -> usize {
    let mut len = if at < reach.end {
        own[at - reach.start].min(reach.end - at)
    } else {
        0
    };
    while len < pattern.len() && text.get(at + len) == Some(&pattern[len]) {
        len += 1;
    }
    if at + len > reach.end {
        *reach = at..at + len;
    }
    len
}
