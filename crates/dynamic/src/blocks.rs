//! Cuts a long text into overlapping blocks, so that each alignment lies wholly in one of them.
//!
//! The papers state their structures for a text at most twice as long as the pattern, and reduce
//! longer texts to that case in this way.

use std::ops::Range;

/// The geometry of the blocks of one text and one pattern length.
///
/// Block `b` owns the `stride` alignments from `b * stride` on, or fewer if it is the last, and
/// spans the `stride + m - 1` letters that they cover. A text shorter than the pattern has no block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Blocks {
    pattern_len: usize,
    alignments: usize,
    stride: usize,
}

impl Blocks {
    /// Blocks of `stride` alignments each, for a pattern that is not empty.
    ///
    /// A stride of `m` gives blocks shorter than `2m`. It is raised to 1 if it is 0.
    pub(crate) fn new(text_len: usize, pattern_len: usize, stride: usize) -> Self {
        debug_assert!(pattern_len > 0);
        let alignments = text_len.saturating_sub(pattern_len - 1);
        Self {
            pattern_len,
            alignments,
            stride: stride.min(alignments).max(1),
        }
    }

    /// The number of blocks.
    pub(crate) fn count(self) -> usize {
        self.alignments.div_ceil(self.stride)
    }

    /// The block that owns an alignment.
    #[inline]
    pub(crate) fn owner(self, start: usize) -> usize {
        start / self.stride
    }

    /// The alignments that a block owns. The first is also where its text begins.
    #[inline]
    pub(crate) fn starts(self, block: usize) -> Range<usize> {
        let first = block * self.stride;
        first..first + self.stride.min(self.alignments - first)
    }

    /// The text positions that a block spans.
    #[inline]
    pub(crate) fn span(self, block: usize) -> Range<usize> {
        let starts = self.starts(block);
        starts.start..starts.end + (self.pattern_len - 1)
    }

    /// The blocks that span a text position.
    #[inline]
    pub(crate) fn covering(self, position: usize) -> Range<usize> {
        self.owning(&starts_covering(
            position,
            self.pattern_len,
            self.alignments,
        ))
    }

    /// The blocks that own any of `starts`.
    #[inline]
    pub(crate) fn owning(self, starts: &Range<usize>) -> Range<usize> {
        if starts.is_empty() {
            return 0..0;
        }
        self.owner(starts.start)..self.owner(starts.end - 1) + 1
    }
}

/// Those of the first `alignments` alignments that cover a text position.
#[inline]
pub(crate) fn starts_covering(
    position: usize,
    pattern_len: usize,
    alignments: usize,
) -> Range<usize> {
    let end = alignments.min(position + 1);
    end.min(position.saturating_sub(pattern_len - 1))..end
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn blocks_partition_the_alignments_and_span_their_letters() {
        for (n, m) in (0..14usize).flat_map(|n| (1..8).map(move |m| (n, m))) {
            for stride in [0, 1, 2, 3, 7, usize::MAX] {
                let blocks = Blocks::new(n, m, stride);
                let all = 0..blocks.count();
                let starts = all.clone().flat_map(|block| blocks.starts(block));
                assert!(starts.eq(0..(n + 1).saturating_sub(m)));
                for block in all.clone() {
                    let (starts, span) = (blocks.starts(block), blocks.span(block));
                    assert_eq!(span, starts.start..starts.end - 1 + m);
                    assert!(starts.into_iter().all(|start| blocks.owner(start) == block));
                }
                for position in 0..n {
                    let spans = |&block: &usize| blocks.span(block).contains(&position);
                    assert!(blocks.covering(position).eq(all.clone().filter(spans)));
                }
            }
        }
    }
}
