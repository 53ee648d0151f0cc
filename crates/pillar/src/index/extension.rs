//! Longest common extensions, written once for both directions.
//!
//! A synchronizing set, mirrored, is a synchronizing set of the reversed text.

use std::ops::ControlFlow::{self, Break, Continue};

use nearmatch_primitives::Symbol;

use super::LceIndex;
use crate::Pillar;

/// The index as it reads from the front if `FORWARD`, else from the back. Positions and the indices
/// of samples count from that end.
pub(super) struct Reading<'a, S, const FORWARD: bool>(pub(super) &'a LceIndex<S>);

impl<S: Symbol, const FORWARD: bool> Reading<'_, S, FORWARD> {
    /// How many letters agree from two positions, up to `limit`, which both have room for.
    #[inline]
    pub(super) fn extension(&self, from: [usize; 2], limit: usize) -> usize {
        if from[0] == from[1] {
            return limit;
        }
        match self.compare_head(from, limit) {
            Break(common) => common,
            Continue(()) => self.long_extension(from, limit),
        }
    }

    /// Compares 3τ letters. If they agree, both positions see the same samples for τ letters.
    #[inline]
    fn compare_head(&self, from: [usize; 2], limit: usize) -> ControlFlow<usize> {
        let (text, head) = (&self.0.text[..], 3 * self.0.tau);
        let len = limit.min(head);
        #[cfg(test)]
        nearmatch_tests::tally::add("letters compared", len);
        let common = if FORWARD {
            text[from[0]..][..len].lcp(&text[from[1]..])
        } else {
            let [left, right] = from.map(|from| &text[..text.len() - from]);
            left[left.len() - len..].lcp_reverse(right)
        };
        if common < head {
            Break(common)
        } else {
            Continue(())
        }
    }

    fn long_extension(&self, from: [usize; 2], limit: usize) -> usize {
        let (samples, gaps) = self.next_samples(from);
        if gaps[0] != gaps[1] || samples.contains(&self.0.samples.len()) {
            #[cfg(test)]
            nearmatch_tests::tally::add("extension within runs", 1);
            return self.shorter_run(gaps).min(limit);
        }
        let suffixes = if FORWARD {
            &self.0.forward
        } else {
            &self.0.backward
        };
        let blocks = suffixes.common_prefix(samples[0], samples[1]);
        // The next two blocks differ, but not in their first letter.
        let inside = samples.map(|sample| self.position(sample + blocks) + 1);
        let skipped = inside[0] - from[0];
        if skipped >= limit {
            return limit;
        }
        let rest = match self.compare_head(inside, limit - skipped) {
            Break(common) => common,
            Continue(()) => {
                #[cfg(test)]
                nearmatch_tests::tally::add("extension ends in runs", 1);
                self.shorter_run(self.next_samples(inside).1)
            }
        };
        (skipped + rest).min(limit)
    }

    /// Where the first of two runs ends, given the gaps to the samples after them. A long gap lies in a
    /// run, and the sample that ends it is the first whose 2τ letters break the period.
    fn shorter_run(&self, gaps: [usize; 2]) -> usize {
        gaps[0].min(gaps[1]) + 2 * self.0.tau - 1
    }

    /// The index of the first sample from each position, and how far away it is.
    fn next_samples(&self, from: [usize; 2]) -> ([usize; 2], [usize; 2]) {
        let samples = &self.0.samples;
        let next = from.map(|from| match FORWARD {
            true => samples.rank(from),
            false => samples.len() - samples.rank(self.end() - from),
        });
        (next, [0, 1].map(|i| self.position(next[i]) - from[i]))
    }

    /// The position of a sample. The one after the last is at [`end`](Self::end).
    fn position(&self, sample: usize) -> usize {
        let samples = &self.0.samples;
        let position = if FORWARD {
            samples.get(sample)
        } else {
            let mirrored = samples.len().wrapping_sub(sample + 1);
            samples
                .get(mirrored)
                .map(|position| self.end() - 1 - position)
        };
        position.unwrap_or(self.end())
    }

    /// The first position that has fewer than 2τ letters from it.
    fn end(&self) -> usize {
        self.0.text.len() - 2 * self.0.tau + 1
    }
}
