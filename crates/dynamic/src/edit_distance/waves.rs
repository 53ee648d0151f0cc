//! The algorithm of Landau and Vishkin, over any engine's matches.
//!
//! Diagonal `p` pairs `left[i]` with `right[i + p]`. Wave `e` holds, for each diagonal, the longest
//! prefix of `left` that reaches it with `e` edits.

use std::ops::RangeInclusive;

use super::EditOperation;
use super::pair::{Side, StringPair};

const UNREACHED: isize = isize::MIN / 2;

/// The diagonals of wave `edits` from which the end can be reached within `bound` edits in all.
fn live_diagonals(lens: [isize; 2], edits: isize, bound: isize) -> RangeInclusive<isize> {
    let (goal, spare) = (lens[1] - lens[0], bound - edits);
    (-edits).max(goal - spare).max(-lens[0])..=edits.min(goal + spare).min(lens[1])
}

/// The latest wave, kept between queries for its allocation.
#[derive(Clone, Debug, Default)]
pub(super) struct Waves(Vec<isize>);

impl Waves {
    /// The distance if it is at most `bound`, which is at most the longer length.
    pub(super) fn distance<S>(
        &mut self,
        pair: &mut impl StringPair<S>,
        bound: usize,
    ) -> Option<usize> {
        self.run(pair, bound, |_, _| {})
    }

    /// The most memory that [`script`](Self::script) takes for the waves.
    pub(super) fn script_bytes(distance: usize) -> u128 {
        let waves = distance as u128 + 1;
        (waves * (waves + 1) / 2 + 4 * waves) * size_of::<isize>() as u128
    }

    /// A shortest script, given the exact distance.
    pub(super) fn script<S>(
        &mut self,
        pair: &mut impl StringPair<S>,
        distance: usize,
    ) -> Vec<EditOperation<S>> {
        let mut waves = Vec::with_capacity(distance + 1);
        self.run(pair, distance, |first, rows| {
            waves.push((first, rows.to_vec()))
        });
        let mut diagonal = pair.len(Side::Right) as isize - pair.len(Side::Left) as isize;
        let mut script = Vec::with_capacity(distance);
        for (first, rows) in waves[..distance].iter().rev() {
            let row = |diagonal: isize| {
                let index = usize::try_from(diagonal - first).ok();
                index
                    .and_then(|index| rows.get(index))
                    .map_or(UNREACHED, |&row| row)
            };
            // The step that got furthest. It never leaves the strings, since a path that did could
            // be made shorter.
            let (below, same, above) = (row(diagonal - 1), row(diagonal), row(diagonal + 1));
            let mut right = |row: isize| pair.get(Side::Right, (row + diagonal) as usize);
            if same + 1 >= below && same >= above {
                script.push(EditOperation::Substitute {
                    position: same as usize,
                    symbol: right(same),
                });
            } else if above + 1 >= below {
                script.push(EditOperation::Delete {
                    position: above as usize,
                });
                diagonal += 1;
            } else {
                script.push(EditOperation::Insert {
                    position: below as usize,
                    symbol: right(below - 1),
                });
                diagonal -= 1;
            }
        }
        script.reverse();
        script
    }

    /// Computes waves until one reaches the end, showing `visit` the first diagonal and the rows of
    /// each.
    fn run<S>(
        &mut self,
        pair: &mut impl StringPair<S>,
        bound: usize,
        mut visit: impl FnMut(isize, &[isize]),
    ) -> Option<usize> {
        let lens = [Side::Left, Side::Right].map(|side| pair.len(side) as isize);
        let (goal, bound) = (lens[1] - lens[0], bound as isize);
        if goal.abs() > bound {
            return None;
        }
        let slot = |diagonal: isize| (diagonal + bound + 1) as usize;
        let rows = &mut self.0;
        rows.clear();
        rows.resize(slot(bound + 2), UNREACHED);
        rows[slot(0)] = -1;
        for edits in 0..=bound {
            let (first, last) = live_diagonals(lens, edits, bound).into_inner();
            let mut below = rows[slot(first - 1)];
            for diagonal in first..last + 1 {
                let (same, above) = (rows[slot(diagonal)], rows[slot(diagonal + 1)]);
                let end = lens[0].min(lens[1] - diagonal);
                let row = below.max(same.max(above) + 1);
                rows[slot(diagonal)] = if row < end {
                    #[cfg(test)]
                    nearmatch_tests::tally::add("extensions", 1);
                    row + pair.extend(row as usize, (row + diagonal) as usize) as isize
                } else {
                    end
                };
                below = same;
            }
            visit(first, &rows[slot(first)..=slot(last)]);
            if rows[slot(goal)] == lens[0] {
                return Some(edits as usize);
            }
        }
        None
    }

    pub(super) fn memory_bytes(&self) -> usize {
        self.0.capacity() * size_of::<isize>()
    }
}
