//! Slack that only the updates to one piece of the pattern, and to the text under it, spend.
//!
//! An alignment is at least as far as any piece of it. So a rebuild may search for a piece alone,
//! which is much cheaper, and keep every alignment at which the piece is near. The slack is smaller in
//! proportion, but so is the share of the updates that spend it. Each rebuild takes its piece from a
//! new place, so updates that gather in one region do not keep meeting it.

use std::ops::Range;

use nearmatch_kmismatch::{Match, Searcher};
use nearmatch_primitives::{Kernels, Symbol};

use crate::kmismatch::engine::{Side, Strings};

/// Counts the updates that the piece has met at the alignments of one block.
#[derive(Clone, Debug)]
pub(super) struct Piece {
    /// Where it lies in the pattern. The length is a power of two.
    offset: usize,
    log_len: u32,
    /// Where it lies in the text at the block's first alignment.
    origin: usize,
    /// The text from `origin` on is cut into cells of the piece's length, and the piece lies within
    /// two of them at any alignment. Entry `i` counts the updates in cells `i - 1` and `i`.
    loads: Box<[u32]>,
    peak: u32,
}

impl Piece {
    pub(super) fn new(piece: &Range<usize>, starts: Range<usize>) -> Self {
        debug_assert!(piece.len().is_power_of_two());
        Self {
            offset: piece.start,
            log_len: piece.len().ilog2(),
            origin: starts.start + piece.start,
            loads: vec![0; starts.len().div_ceil(piece.len()) + 2].into(),
            peak: 0,
        }
    }

    /// Counts an update, and returns whether the most that any alignment can have met has grown.
    #[inline]
    pub(super) fn spends(&mut self, side: Side, position: usize) -> bool {
        if side == Side::Pattern {
            return position.wrapping_sub(self.offset) >> self.log_len == 0;
        }
        // A branch on `inside` would be hard to predict.
        let (cell, last) = (
            position.wrapping_sub(self.origin) >> self.log_len,
            self.loads.len() - 2,
        );
        let (inside, cell) = (u32::from(cell <= last), cell.min(last));
        let loads = &mut self.loads[cell..cell + 2];
        (loads[0], loads[1]) = (loads[0] + inside, loads[1] + inside);
        let spends = loads[0].max(loads[1]) > self.peak;
        self.peak += u32::from(spends);
        spends
    }

    pub(super) fn memory_bytes(&self) -> usize {
        size_of::<Self>() + size_of_val(&self.loads[..])
    }
}

/// The alignments among `starts` at which `piece` of the pattern is within `threshold`, with the
/// distances of the whole pattern, unless there are more than `most`.
pub(super) fn search<S: Symbol>(
    Strings { pattern, text }: Strings<'_, S>,
    piece: &Range<usize>,
    threshold: usize,
    starts: Range<usize>,
    most: usize,
) -> Option<Vec<Match>> {
    let searcher = Searcher::new(&pattern[piece.clone()], threshold).ok()?;
    let under = &text[starts.start + piece.start..starts.end - 1 + piece.end];
    let near: Vec<Match> = searcher.find_iter(under).take(most + 1).collect();
    let whole = |hit: &Match| {
        let start = starts.start + hit.start;
        let distance = Kernels::detect().hamming(pattern, &text[start..]);
        Match { start, distance }
    };
    (near.len() <= most).then(|| near.iter().map(whole).collect())
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(nearmatch_tests::seeded(64))]

        #[test]
        fn no_alignment_meets_more_updates_than_were_spent(
            offset in 0..9_usize,
            starts in (0..9_usize, 1..30_usize).prop_map(|(first, len)| first..first + len),
            updates in prop::collection::vec((any::<bool>(), 0..55_usize), 0..24),
        ) {
            let range = offset..offset + 8;
            let (mut piece, mut spent) = (Piece::new(&range, starts.clone()), 0);
            let mut met = vec![0; starts.len()];
            for (in_pattern, position) in updates {
                let side = if in_pattern { Side::Pattern } else { Side::Text };
                spent += usize::from(piece.spends(side, position));
                for (met, start) in met.iter_mut().zip(starts.clone()) {
                    let at = position.wrapping_sub(if in_pattern { 0 } else { start });
                    *met += usize::from(range.contains(&at));
                    prop_assert!(*met <= spent);
                }
            }
        }
    }
}
