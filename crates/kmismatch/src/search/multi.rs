//! The search for many patterns in one pass.

use std::io::{self, Read};

use super::cursor::{Buffered, Cursor, Scan};
use super::reader::ReaderMatches;
use crate::filters::bit_parallel::{BitParallel, Block};
use crate::{Engine, Match, Pattern, Result, Searcher, Symbol};

/// Under `Auto`, patterns up to this length share bit planes. Verifying one takes a few vector
/// comparisons, so no text can make them slow enough to need a hand-over.
const LONGEST_SHARING: usize = 256;

/// A block with more matches than this is redone in smaller ones, to bound the memory.
const MOST_MATCHES_PER_BLOCK: usize = 1 << 16;

/// A match of one of several patterns.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct MultiMatch {
    /// The position in the text of the pattern's first letter.
    pub start: usize,
    /// The pattern's index, in the order given.
    pub pattern: usize,
    /// The number of mismatches.
    pub distance: usize,
}

/// Finds many patterns, of any lengths, with at most `k` mismatches each.
///
/// Each block of the text is read once. Short patterns share its bit planes, and each long one has
/// a [`Searcher`] of its own. Time is linear in the number of patterns.
///
/// ```
/// use nearmatch_kmismatch::{MultiSearcher, Pattern};
///
/// let searcher = MultiSearcher::new([Pattern::new(b"TTCG")?, Pattern::new(b"GATTC")?], 0)?;
/// let found = searcher.find_iter(b"AGATTCG").map(|hit| (hit.start, hit.pattern));
/// assert!(found.eq([(1, 1), (3, 0)]));
/// # Ok::<(), nearmatch_kmismatch::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct MultiSearcher<S> {
    /// The patterns that share the filter, with their indexes.
    sharing: Vec<(usize, Pattern<S>)>,
    filter: BitParallel,
    /// The other patterns, with their indexes.
    separate: Vec<(usize, Searcher<S>)>,
    k: usize,
}

impl<S: Symbol> MultiSearcher<S> {
    /// A searcher that picks its engines itself. With no patterns it finds nothing.
    ///
    /// # Errors
    /// None at present.
    pub fn new(patterns: impl IntoIterator<Item = Pattern<S>>, k: usize) -> Result<Self> {
        Self::with_engine(patterns, k, Engine::Auto)
    }

    /// A searcher that runs the given engine for every pattern.
    ///
    /// # Errors
    /// Those of [`Searcher::from_pattern`].
    pub fn with_engine(
        patterns: impl IntoIterator<Item = Pattern<S>>,
        k: usize,
        engine: Engine,
    ) -> Result<Self> {
        let (mut sharing, mut separate) = (Vec::new(), Vec::new());
        for (index, pattern) in patterns.into_iter().enumerate() {
            let short = pattern.len() <= LONGEST_SHARING;
            if engine == Engine::BitParallel || (engine == Engine::Auto && short) {
                sharing.push((index, pattern));
            } else {
                separate.push((index, Searcher::from_pattern(pattern, k, engine)?));
            }
        }
        let patterns: Vec<_> = sharing.iter().map(|(_, pattern)| pattern).collect();
        Ok(Self {
            filter: BitParallel::new(&patterns, k),
            sharing,
            separate,
            k,
        })
    }

    /// The matches in `text` by start and then by pattern, found a block at a time.
    pub fn find_iter<'a>(
        &'a self,
        text: &'a [S],
    ) -> impl Iterator<Item = MultiMatch> + Clone + Send + Sync + 'a {
        let mut matches = Buffered::new(MultiCursor::new(self));
        std::iter::from_fn(move || matches.next(text, usize::MAX))
    }

    /// The engine that the search for a pattern starts with, or `None` if there is no such index.
    pub fn engine(&self, pattern: usize) -> Option<Engine> {
        match self
            .separate
            .binary_search_by_key(&pattern, |entry| entry.0)
        {
            Ok(found) => Some(self.separate[found].1.engine()),
            Err(_) => {
                (pattern < self.sharing.len() + self.separate.len()).then_some(Engine::BitParallel)
            }
        }
    }
}

impl MultiSearcher<u8> {
    /// Like [`find_iter`](Self::find_iter), for a text of any length that is read as it is needed.
    ///
    /// Read errors are treated as in [`Searcher::find_in_reader`].
    pub fn find_in_reader<R: Read>(
        &self,
        reader: R,
    ) -> impl Iterator<Item = io::Result<MultiMatch>> {
        ReaderMatches::new(MultiCursor::new(self), reader)
    }
}

#[derive(Clone, Debug)]
struct MultiCursor<'s, S> {
    searcher: &'s MultiSearcher<S>,
    next_start: usize,
    starts_per_block: usize,
    block: Block,
    candidates: Vec<usize>,
    separate: Vec<Buffered<Cursor<'s, S>, Match>>,
}

impl<'s, S: Symbol> MultiCursor<'s, S> {
    fn new(searcher: &'s MultiSearcher<S>) -> Self {
        let cursors = searcher.separate.iter().map(|entry| Cursor::new(&entry.1));
        Self {
            searcher,
            next_start: 0,
            starts_per_block: searcher.filter.starts_per_block(),
            block: Block::default(),
            candidates: Vec::new(),
            separate: cursors.map(Buffered::new).collect(),
        }
    }

    /// Replaces `out` by the matches of the sharing patterns at the next `starts` alignments.
    /// Returns false if it stopped because there are too many.
    fn find_sharing(&mut self, text: &[S], starts: usize, out: &mut Vec<MultiMatch>) -> bool {
        let MultiSearcher {
            sharing, filter, k, ..
        } = self.searcher;
        out.clear();
        if !sharing.is_empty() {
            filter.load(&text[self.next_start..], starts, &mut self.block);
        }
        for (member, (index, pattern)) in sharing.iter().enumerate() {
            if out.len() > MOST_MATCHES_PER_BLOCK && starts > 1 {
                return false;
            }
            filter.candidates(member, &mut self.block, &mut self.candidates);
            out.extend(self.candidates.iter().filter_map(|candidate| {
                let start = self.next_start + candidate;
                Some(MultiMatch {
                    start,
                    pattern: *index,
                    distance: pattern.distance_within(&text[start..], *k)?,
                })
            }));
        }
        true
    }
}

impl<S: Symbol> Scan<S> for MultiCursor<'_, S> {
    type Item = MultiMatch;

    fn advance(&mut self, text: &[S], end: usize, out: &mut Vec<MultiMatch>) -> bool {
        let remaining = end.min(text.len()) - self.next_start;
        if remaining == 0 {
            out.clear();
            return false;
        }
        while !self.find_sharing(text, remaining.min(self.starts_per_block), out) {
            #[cfg(test)]
            nearmatch_tests::tally::add("crowded blocks", 1);
            self.starts_per_block = self.starts_per_block.div_ceil(4);
        }
        self.next_start += remaining.min(self.starts_per_block);
        if out.len() < MOST_MATCHES_PER_BLOCK / 4 {
            let largest = self.searcher.filter.starts_per_block();
            self.starts_per_block = largest.min(2 * self.starts_per_block);
        }

        for (matches, (index, _)) in self.separate.iter_mut().zip(&self.searcher.separate) {
            while let Some(found) = matches
                .peek(text, end)
                .filter(|m| m.start < self.next_start)
            {
                matches.consume();
                out.push(MultiMatch {
                    start: found.start,
                    pattern: *index,
                    distance: found.distance,
                });
            }
        }
        // The stable sort merges the patterns' ascending runs.
        out.sort();
        true
    }

    fn restart(&mut self) {
        self.next_start = 0;
        self.separate.iter_mut().for_each(Buffered::restart);
    }

    fn reach(&self) -> usize {
        let sharing = self.searcher.sharing.iter().map(|entry| entry.1.len());
        let separate = self
            .searcher
            .separate
            .iter()
            .map(|entry| entry.1.pattern().len());
        sharing.chain(separate).max().unwrap_or(0)
    }

    fn shifted(found: MultiMatch, offset: usize) -> MultiMatch {
        MultiMatch {
            start: found.start + offset,
            ..found
        }
    }
}
