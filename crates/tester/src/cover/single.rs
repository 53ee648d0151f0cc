//! Lemma 4.5: few positions that cover every lone mismatch between two windows of a string.

use std::cmp::Reverse;

use nearmatch_primitives::{Kernels, Symbol, synchronizing_set, tau_runs};

use crate::Result;

/// Marks `O((n/w) log(n/w))` of the `n` positions, such that when two windows of length `w` differ
/// in one place, that place is marked in one of them. The seed affects only the size.
pub(super) fn cover_lone_mismatches<S: Symbol>(
    string: &[S],
    window: usize,
    seed: u64,
) -> Result<Vec<bool>> {
    let (len, tau) = (string.len(), window / 6);
    let mut marked = vec![tau == 0; len];
    if tau == 0 {
        return Ok(marked);
    }
    // At least `3τ − 1` equal symbols lie on one side of the mismatch. If they are periodic, one
    // of the windows breaks the period there.
    for run in tau_runs(string, tau)? {
        #[cfg(test)]
        nearmatch_tests::tally::add("runs", 1);
        for position in [run.start.wrapping_sub(1), run.end] {
            if position < len {
                marked[position] = true;
            }
        }
    }
    // If not, they hold a synchronizing position, and the two strings read from it part there.
    let anchors = synchronizing_set(string, tau, seed)?;
    let depth = 3 * tau;
    light_edges(string, &anchors, depth, |position| marked[position] = true);
    let reversed: Vec<S> = string.iter().rev().copied().collect();
    let mirrored: Vec<usize> = anchors.iter().map(|anchor| len - anchor).collect();
    light_edges(&reversed, &mirrored, depth, |position| {
        marked[len - 1 - position] = true;
    });
    Ok(marked)
}

/// Reports the light edges on each path of the trie of `string[start..]`, cut off at `depth`.
///
/// In sorted order each node is a range of suffixes. Joining neighbouring ranges, the deepest
/// first, builds the trie with two children a node. The smaller child is light, so a path has at
/// most `log₂ starts.len()` light edges, and of two paths that part, one takes a light edge.
fn light_edges<S: Symbol>(
    string: &[S],
    starts: &[usize],
    depth: usize,
    mut report: impl FnMut(usize),
) {
    let kernels = Kernels::detect();
    let suffix = |start: usize| &string[start..string.len().min(start + depth)];
    let shared = |left: usize, right: usize| kernels.common_prefix(suffix(left), suffix(right));
    let mut sorted = starts.to_vec();
    sorted.sort_unstable_by(|&left, &right| {
        let shared = shared(left, right);
        suffix(left).get(shared).cmp(&suffix(right).get(shared))
    });
    let mut joints: Vec<_> = (1..sorted.len())
        .map(|right| (Reverse(shared(sorted[right - 1], sorted[right])), right))
        .collect();
    joints.sort_unstable();
    // For the suffix at either end of a range, the index of the one at the other end.
    let mut other_end: Vec<usize> = (0..sorted.len()).collect();
    for (Reverse(parting), right) in joints {
        let (first, last) = (other_end[right - 1], other_end[right]);
        (other_end[first], other_end[last]) = (last, first);
        if parting == depth {
            continue;
        }
        let (before, after) = (&sorted[first..right], &sorted[right..=last]);
        for start in std::cmp::min_by_key(before, after, |child| child.len()) {
            if start + parting < string.len() {
                #[cfg(test)]
                nearmatch_tests::tally::add("light edges", 1);
                report(start + parting);
            }
        }
    }
}
