//! The PILLAR operations on an indexed text.

use nearmatch_primitives::Symbol;

use super::LceIndex;
use super::extension::Reading;
use crate::gallop::gallop;
use crate::model::{Span, check_ipm};
use crate::occurrences::{along_period, around_anchors, from_first_two};
use crate::{Pillar, Progression, Result, period};

/// Patterns of fewer than this many times τ letters are searched as plain slices. See the
/// `pillar/ipm` benchmark.
const DIRECT_IPM: usize = 32;

/// A fragment of the text of an [`LceIndex`], which lists what each call costs.
#[derive(Clone, Copy, Debug)]
pub struct IndexedFragment<'a, S> {
    index: &'a LceIndex<S>,
    span: Span,
}

impl<'a, S: Symbol> IndexedFragment<'a, S> {
    #[inline]
    pub(super) fn whole(index: &'a LceIndex<S>) -> Self {
        let span = Span::whole(index.text.len());
        Self { index, span }
    }

    /// The letters.
    #[inline]
    pub fn as_slice(self) -> &'a [S] {
        &self.index.text[self.span.range()]
    }

    #[inline]
    fn shares_index(self, other: Self) -> bool {
        std::ptr::eq(self.index, other.index)
    }

    /// IPM for a pattern with a sample `offset` letters in, at most halfway. The rest of the pattern
    /// occurs only at samples, and those are neighbours in the order of suffixes.
    fn ipm_from_sample(self, text: Self, sample: usize, offset: usize) -> Progression {
        #[cfg(test)]
        nearmatch_tests::tally::add("ipm from a sample", 1);
        let (index, rest) = (self.index, self.skip(offset));
        let len = rest.length();
        let starts_with_rest = |rank: usize| {
            let start = index.samples.get(index.sorted[rank] as usize);
            start.is_some_and(|start| rest.lcp(index.fragment().skip(start)) == len)
        };
        let rank = index.forward.rank(sample);
        let before = gallop(rank, |steps| starts_with_rest(rank - steps));
        let after = gallop(index.sorted.len() - 1 - rank, |steps| {
            starts_with_rest(rank + steps)
        });
        let find = |window: Self| {
            let (ranks, lowest) = (
                rank - before..rank + after + 1,
                index.samples.rank(window.span.start),
            );
            let start = index
                .samples
                .get(index.sorted_search.successor(ranks, lowest)?)?;
            (start + len <= window.span.end).then(|| start - window.span.start)
        };
        let found = (offset..text.length()).step_by(len).map(|from| {
            let copies = from_first_two(rest, text.skip(from).prefix(2 * len - 1), find);
            around_anchors(self, text, offset, copies.shifted(from))
        });
        found.fold(Progression::EMPTY, Progression::hull)
    }

    /// IPM for a pattern with no sample in its first half, which therefore has a period of at most τ/3.
    /// That half of any occurrence covers one of a few evenly spaced probes.
    fn ipm_from_run(self, text: Self) -> Progression {
        #[cfg(test)]
        nearmatch_tests::tally::add("ipm from a run", 1);
        let head = &self.as_slice()[..self.index.tau];
        let unit = &head[..period(head).expect("only runs are free of samples")];
        let found = (0..text.length())
            .step_by(self.length() / 4)
            .filter_map(|probe| {
                let around = text.skip(probe).prefix(2 * unit.len()).as_slice();
                let copy = probe + unit.ipm(around).ok()?.first()?;
                Some(along_period(self, text, 0, copy, unit.len()))
            });
        found.fold(Progression::EMPTY, Progression::hull)
    }
}

impl<S: Symbol> Pillar for IndexedFragment<'_, S> {
    type Symbol = S;

    #[inline]
    fn length(self) -> usize {
        self.span.len()
    }

    #[inline]
    fn access(self, position: usize) -> Result<S> {
        self.as_slice().access(position)
    }

    #[inline]
    fn prefix(self, len: usize) -> Self {
        let span = self.span.prefix(len);
        Self { span, ..self }
    }

    #[inline]
    fn skip(self, len: usize) -> Self {
        let span = self.span.skip(len);
        Self { span, ..self }
    }

    #[inline]
    fn lcp(self, other: Self) -> usize {
        if !self.shares_index(other) {
            return self.as_slice().lcp(other.as_slice());
        }
        let from = [self.span.start, other.span.start];
        Reading::<S, true>(self.index).extension(from, self.length().min(other.length()))
    }

    #[inline]
    fn lcp_reverse(self, other: Self) -> usize {
        if !self.shares_index(other) {
            return self.as_slice().lcp_reverse(other.as_slice());
        }
        let from = [self.span.end, other.span.end].map(|end| self.index.text.len() - end);
        Reading::<S, false>(self.index).extension(from, self.length().min(other.length()))
    }

    fn ipm(self, text: Self) -> Result<Progression> {
        let m = self.length();
        check_ipm(m, text.length())?;
        if m / DIRECT_IPM < self.index.tau || text.length() < m || !self.shares_index(text) {
            return self.as_slice().ipm(text.as_slice());
        }
        let sample = self.index.samples.rank(self.span.start);
        let offset = self
            .index
            .samples
            .get(sample)
            .map(|position| position - self.span.start);
        Ok(match offset.filter(|&offset| offset <= m / 2) {
            Some(offset) => self.ipm_from_sample(text, sample, offset),
            None => self.ipm_from_run(text),
        })
    }
}
