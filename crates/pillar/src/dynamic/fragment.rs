//! The PILLAR operations on dynamic strings.

use std::iter::{from_fn, zip};

use nearmatch_primitives::{KarpRabin, RollingFingerprint, Symbol};

use super::cursor::{Cursor, common_extension, letter_at};
use super::{DynamicString, anchors};
use crate::error::check_below;
use crate::model::{Span, check_ipm};
use crate::{Pillar, Progression, Result, occurrences};

/// A fragment of a [`DynamicString`], which lists what each call costs.
#[derive(Clone, Copy, Debug)]
pub struct DynamicFragment<'a, S> {
    string: &'a DynamicString<S>,
    span: Span,
}

impl<'a, S: Symbol> DynamicFragment<'a, S> {
    #[inline]
    pub(super) fn whole(string: &'a DynamicString<S>) -> Self {
        let span = Span::whole(string.len());
        Self { string, span }
    }

    /// The letters in order, lazily: O(log n) time, and O(1) amortized for each.
    pub fn letters(self) -> impl Iterator<Item = S> + Clone + use<'a, S> {
        self.read::<true>()
    }

    /// The letters from the start if `FORWARD`, else from the end.
    fn read<const FORWARD: bool>(self) -> impl Iterator<Item = S> + Clone + use<'a, S, FORWARD> {
        /// Letters read under one hold of the lock.
        const BATCH: usize = 64;

        let Self { string, span } = self;
        let mut cursor = Cursor::<FORWARD>::new();
        let cut = if FORWARD { span.start } else { span.end };
        cursor.seek(&string.pool.read(), string.root, cut);
        let batches = from_fn(move || {
            let grammar = string.pool.read();
            Some([(); BATCH].map(|()| {
                let id = cursor.next_letter(&grammar);
                S::truncate(id.map_or(0, |id| grammar.node(id).first))
            }))
        });
        batches.flatten().take(span.len())
    }

    fn extension<const FORWARD: bool>(self, other: Self) -> usize {
        if !self.string.pool.is(&other.string.pool) {
            return self.extension_across_pools::<FORWARD>(other);
        }
        let cuts = [self, other].map(|Self { string, span }| {
            (string.root, if FORWARD { span.start } else { span.end })
        });
        let limit = self.length().min(other.length());
        common_extension::<FORWARD>(&self.string.pool.read(), cuts, limit)
    }

    #[cold]
    fn extension_across_pools<const FORWARD: bool>(self, other: Self) -> usize {
        let pairs = zip(self.read::<FORWARD>(), other.read::<FORWARD>());
        pairs.take_while(|(a, b)| a == b).count()
    }

    /// The first occurrence, by Karp–Rabin with every hit checked, which needs no copy of the letters.
    #[cold]
    fn find_across_pools(self, text: Self) -> Option<usize> {
        let (m, function) = (self.length(), KarpRabin::new(0));
        let last = text.length().checked_sub(m)?;
        let [wanted, mut window] = [self, text.prefix(m)].map(|fragment| {
            let mut rolling = RollingFingerprint::new(&function);
            fragment
                .letters()
                .for_each(|letter| rolling.push_back(letter));
            rolling
        });
        let mut moves = zip(text.letters(), text.skip(m).letters());
        (0..=last).find(|&start| {
            let hit = window.fingerprint() == wanted.fingerprint();
            if let Some((leaving, entering)) = moves.next() {
                window.roll(leaving, entering);
            }
            hit && self.lcp(text.skip(start)) == m
        })
    }
}

impl<S: Symbol> Pillar for DynamicFragment<'_, S> {
    type Symbol = S;

    #[inline]
    fn length(self) -> usize {
        self.span.len()
    }

    fn access(self, position: usize) -> Result<S> {
        check_below("position", position, self.length())?;
        let grammar = self.string.pool.read();
        let value = letter_at(&grammar, self.string.root, self.span.start + position);
        Ok(S::truncate(value))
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

    fn lcp(self, other: Self) -> usize {
        self.extension::<true>(other)
    }

    fn lcp_reverse(self, other: Self) -> usize {
        self.extension::<false>(other)
    }

    fn ipm(self, text: Self) -> Result<Progression> {
        check_ipm(self.length(), text.length())?;
        if text.length() < self.length() {
            return Ok(Progression::EMPTY);
        }
        if !self.string.pool.is(&text.string.pool) {
            let find = |text| self.find_across_pools(text);
            return Ok(occurrences::from_first_two(self, text, find));
        }
        let anchors::Anchors {
            in_pattern,
            in_text,
        } = anchors::find(
            &self.string.pool.read(),
            (self.string.root, self.span),
            (text.string.root, text.span),
        );
        let around = |run| occurrences::around_anchors(self, text, in_pattern, run);
        let found = in_text.into_iter().map(around);
        Ok(found.fold(Progression::EMPTY, Progression::hull))
    }
}
