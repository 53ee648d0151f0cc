//! Updates that are applied whole or not at all, and the matches that they change.

use std::ops::Range;

use nearmatch_kmismatch::Match;
use nearmatch_primitives::{Kernels, Symbol};

use super::changes::{Around, KMismatchUpdate, MatchChange, check_letters, differences};
use super::front::DynamicKMismatch;
use super::view::{View, step};
use crate::Result;
use crate::error::check_below;

/// Up to this length, comparing the alignments around an update is quickest (`changes` benchmark).
const SHORT_PATTERN: usize = 64;

impl<S: Symbol> DynamicKMismatch<S> {
    /// Applies updates in order: all of them, or none if any is refused.
    ///
    /// # Errors
    /// The error of the first update that is refused.
    pub fn apply(&mut self, updates: &[KMismatchUpdate<S>]) -> Result<()> {
        updates.iter().try_for_each(|update| self.check(update))?;
        updates.iter().try_for_each(|update| match *update {
            KMismatchUpdate::Text(position, symbol) => self.set_text(position, symbol),
            KMismatchUpdate::Pattern(position, symbol) => self.set_pattern(position, symbol),
            KMismatchUpdate::PatternClass(position, ref class) => {
                self.set_pattern_class(position, class.clone())
            }
        })
    }

    /// Like [`apply`](Self::apply), and returns the alignments whose answer is different after the
    /// last update from before the first, by ascending start.
    ///
    /// This lists the matches that the updates touch twice, as [`matches`](Self::matches) does. For
    /// a text update those are the `m` alignments around it.
    ///
    /// # Errors
    /// The error of the first update that is refused.
    pub fn apply_with_changes(
        &mut self,
        updates: &[KMismatchUpdate<S>],
    ) -> Result<Vec<MatchChange>> {
        updates.iter().try_for_each(|update| self.check(update))?;
        if let &[KMismatchUpdate::Text(position, symbol)] = updates
            && let Some(changes) = self.changes_in_short_pattern(position, symbol)
        {
            return self.set_text(position, symbol).map(|()| changes);
        }
        let touched = self.touched_by(updates);
        let list = |structure: &Self| {
            let mut found = Vec::new();
            for starts in &touched {
                structure.list(starts.clone(), &mut found);
            }
            found
        };
        let before = list(self);
        self.apply(updates)?;
        Ok(differences(before, list(self)).collect())
    }

    /// The changes that writing `letters` into the text from `position` on would make, by ascending
    /// start. Nothing is written. This searches the letters around them, whatever the engine.
    ///
    /// # Errors
    /// [`Error::OutOfRange`](crate::Error::OutOfRange) if `position` or any of the letters lies past the end of the text.
    pub fn preview_text(&self, position: usize, letters: &[S]) -> Result<Vec<MatchChange>> {
        check_letters(position, letters.len(), self.text().len())?;
        if let &[symbol] = letters
            && let Some(changes) = self.changes_in_short_pattern(position, symbol)
        {
            return Ok(changes);
        }
        let around = Around::new(self.text(), position, letters, self.pattern().len());
        let [before, after] = [around.old, &around.new].map(|text| {
            let (view, mut found) = (View::new(self.pattern(), text, self.k()), Vec::new());
            view.search(0..view.alignments(), &mut |offset, distance| {
                let start = around.first + offset;
                found.push(Match { start, distance });
            });
            found
        });
        Ok(differences(before, after).collect())
    }

    /// The changes of one text update, if the pattern is short, plain and unpinned. Each alignment is
    /// compared once, which is quicker than two listings whatever the engine.
    fn changes_in_short_pattern(&self, position: usize, new: S) -> Option<Vec<MatchChange>> {
        let view = self.view();
        let is_short = view.pattern.len() <= SHORT_PATTERN && view.pattern.pinned().is_empty();
        let pattern = view.pattern.letters().filter(|_| is_short)?;
        let (old, kernels, mut changes) = (view.text[position], Kernels::detect(), Vec::new());
        kernels.vectorize(
            #[inline(always)]
            || {
                for start in view.covering(position..position + 1) {
                    let Some(before) =
                        kernels.hamming_within(pattern, &view.text[start..], view.k + 1)
                    else {
                        continue;
                    };
                    let facing = pattern[position - start];
                    let after = before.wrapping_add_signed(step(facing == old, facing == new));
                    let [before, after] = [before, after].map(|d| (d <= view.k).then_some(d));
                    if before != after {
                        changes.push(MatchChange {
                            start,
                            before,
                            after,
                        });
                    }
                }
            },
        );
        Some(changes)
    }

    fn check(&self, update: &KMismatchUpdate<S>) -> Result<()> {
        match *update {
            KMismatchUpdate::Text(at, _) => check_below("text position", at, self.text().len()),
            KMismatchUpdate::Pattern(at, symbol) => self.check_class(at, &symbol.into()),
            KMismatchUpdate::PatternClass(at, ref class) => self.check_class(at, class),
        }
    }

    /// The alignments that valid updates can change, as disjoint ascending ranges.
    fn touched_by(&self, updates: &[KMismatchUpdate<S>]) -> Vec<Range<usize>> {
        let touched = updates.iter().map(|update| match *update {
            KMismatchUpdate::Text(position, _) => self.view().covering(position..position + 1),
            _ => 0..self.alignments(),
        });
        let mut touched: Vec<_> = touched.collect();
        touched.sort_unstable_by_key(|starts| starts.start);
        touched.dedup_by(|next, kept| {
            let joins = next.start <= kept.end;
            if joins {
                kept.end = kept.end.max(next.end);
            }
            joins
        });
        touched
    }
}
