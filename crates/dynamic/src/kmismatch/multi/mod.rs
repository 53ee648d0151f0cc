//! Many patterns over one copy of a text, for reporting what each update changes.

mod sieve;

use nearmatch_kmismatch::{LetterClass, Match, Pattern, Searcher};
use nearmatch_primitives::Symbol;

use self::sieve::Sieve;
use super::changes::{Around, MatchChange, check_letters, differences, push_to};
use super::engine::{Edit, Side};
use super::state::State;
use super::tracked::Tracked;
use super::view::{View, Write, searcher};
use crate::Result;
use crate::error::check_below;

/// The number of most recently updated patterns whose near matches stay listed.
const LISTED_PATTERNS: usize = 16;
/// A substitution of up to this many letters is sieved once, as wildcards, and a longer one twice.
const SIEVED_AS_WILDCARDS: usize = 2;

/// An alignment of one of many patterns that is a match before or after an update, with a different
/// answer. Changes are ordered by record, start and pattern.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct MultiMatchChange {
    /// The index of the record.
    pub record: usize,
    /// The position in the record of the pattern's first letter.
    pub start: usize,
    /// The index of the pattern.
    pub pattern: usize,
    /// The distance before, or `None` if the update created the match.
    pub before: Option<usize>,
    /// The distance after, or `None` if the update destroyed the match.
    pub after: Option<usize>,
}

/// Many patterns over one text made of records, such as guides over a genome: reports the matches
/// with at most `k` mismatches that a substitution changes, or would change.
///
/// It holds one copy of the text and searches nothing when it is built. Patterns may have letter
/// classes and pinned positions, and may differ in length. No match crosses the end of a record.
///
/// ```
/// use nearmatch_dynamic::{DynamicMultiKMismatch, Pattern};
///
/// let guides = [Pattern::new(b"GATTC")?, Pattern::new(b"CCGTA")?];
/// let mut genome = DynamicMultiKMismatch::new(guides, [&b"AAAA"[..], b"TGATTCGGA"], 1);
///
/// // Would GA -> CC at position 1 of the second record matter?
/// let changes = genome.preview_text(1, 1, b"CC")?;
/// assert_eq!((changes[0].pattern, changes[0].before, changes[0].after), (0, Some(0), None));
///
/// let changes = genome.set_text(1, 7, b"T")?;
/// assert_eq!((changes[0].pattern, changes[0].start, changes[0].after), (1, 4, Some(1)));
/// # Ok::<(), nearmatch_dynamic::Error>(())
/// ```
///
/// # Costs
///
/// For `p` patterns of `m` letters and a text of `n`, beside O(m) for each change:
///
/// | operation | time |
/// | --- | --- |
/// | [`new`](Self::new) | O(p·m), and O(n) if the records have to be copied |
/// | [`preview_text`](Self::preview_text) of `l` letters, `m` below 128 | O(m + l + p·m·(m + l) / 512), worst-case |
/// | the same for longer patterns | two static searches of `2m + l` letters for each |
/// | [`set_text`](Self::set_text) | the same, and `l` updates of each listed pattern |
/// | [`set_pattern`](Self::set_pattern) | an update of the [tracked engine](crate::KMismatchEngine::Tracked), amortized |
/// | [`matches`](Self::matches) | a static search |
///
/// The first update of a pattern searches the text and lists its near matches. The sixteen patterns
/// that were updated last keep their lists.
#[derive(Clone, Debug)]
pub struct DynamicMultiKMismatch<S: Symbol> {
    patterns: Vec<Pattern<S>>,
    records: Vec<Vec<S>>,
    k: usize,
    sieve: Sieve,
    /// The patterns that are too long for the sieve.
    long: Vec<(usize, Searcher<S>)>,
    /// Patterns with their state in each record, the one that was updated last at the end.
    listed: Vec<(usize, Vec<State<S>>)>,
}

impl<S: Symbol> DynamicMultiKMismatch<S> {
    /// Takes the patterns and the records. A record that is a `Vec` is moved, and a slice is copied.
    pub fn new(
        patterns: impl IntoIterator<Item = Pattern<S>>,
        records: impl IntoIterator<Item: Into<Vec<S>>>,
        k: usize,
    ) -> Self {
        let patterns: Vec<_> = patterns.into_iter().collect();
        let long = (patterns.iter().enumerate())
            .filter(|(_, pattern)| pattern.len() > sieve::MAX_LEN)
            .map(|(index, pattern)| (index, searcher(pattern.clone(), k)));
        Self {
            long: long.collect(),
            sieve: Sieve::new(&patterns, k),
            patterns,
            records: records.into_iter().map(Into::into).collect(),
            k,
            listed: Vec::new(),
        }
    }

    /// The current patterns.
    pub fn patterns(&self) -> &[Pattern<S>] {
        &self.patterns
    }

    /// The current records.
    pub fn records(&self) -> &[Vec<S>] {
        &self.records
    }

    /// The most mismatches that a match may have.
    pub fn k(&self) -> usize {
        self.k
    }

    /// The heap memory in use, the records and the patterns included.
    pub fn memory_bytes(&self) -> usize {
        let record = |record: &Vec<S>| size_of::<Vec<S>>() + record.capacity() * size_of::<S>();
        let long = self.long.iter().map(|(_, searcher)| searcher.pattern());
        let pattern = |pattern: &Pattern<S>| size_of::<Pattern<S>>() + pattern.memory_bytes();
        let states = self.listed.iter().flat_map(|(_, states)| states);
        self.records.iter().map(record).sum::<usize>()
            + self.patterns.iter().chain(long).map(pattern).sum::<usize>()
            + states
                .map(|state| size_of_val(state) + state.memory_bytes())
                .sum::<usize>()
            + self.sieve.memory_bytes()
    }

    /// The number of mismatches of a pattern at an alignment in a record, or `None` if it is no match.
    ///
    /// # Errors
    /// [`Error::OutOfRange`](crate::Error::OutOfRange).
    pub fn distance(&self, pattern: usize, record: usize, start: usize) -> Result<Option<usize>> {
        let view = self.view(pattern, record)?;
        check_below("alignment", start, view.alignments())?;
        Ok(State::Direct.distance(view, start))
    }

    /// The matches of a pattern in a record, by ascending start.
    ///
    /// # Errors
    /// [`Error::OutOfRange`](crate::Error::OutOfRange).
    pub fn matches(
        &self,
        pattern: usize,
        record: usize,
    ) -> Result<impl Iterator<Item = Match> + use<S>> {
        let view = self.view(pattern, record)?;
        let listed = self.listed.iter().find(|listed| listed.0 == pattern);
        let found = all_matches(
            listed.map_or(&State::Direct, |listed| &listed.1[record]),
            view,
        );
        Ok(found.into_iter())
    }

    /// The changes that writing `letters` into a record from `position` on would make, in order.
    /// Nothing is written, so threads can share the structure.
    ///
    /// # Errors
    /// [`Error::OutOfRange`](crate::Error::OutOfRange) if there is no such record, or `position` or
    /// any of the letters lies past its end.
    pub fn preview_text(
        &self,
        record: usize,
        position: usize,
        letters: &[S],
    ) -> Result<Vec<MultiMatchChange>> {
        check_below("record", record, self.records.len())?;
        let text = &self.records[record];
        check_letters(position, letters.len(), text.len())?;
        let positions = position..position + letters.len();
        let mut changes = Vec::new();
        if letters.is_empty() {
            return Ok(changes);
        }

        let mut candidates = Vec::new();
        let mut sift =
            |letters| (self.sieve).candidates(text, positions.clone(), letters, &mut candidates);
        if letters.len() <= SIEVED_AS_WILDCARDS {
            sift(None);
        } else {
            sift(Some(&text[positions.clone()]));
            sift(Some(letters));
        }
        if !candidates.is_empty() {
            candidates.sort_unstable();
            candidates.dedup();
            let around = Around::new(text, position, letters, sieve::MAX_LEN);
            for (start, index) in candidates.into_iter().filter(|c| c.0 < positions.end) {
                let distance = |window: &[S]| {
                    self.patterns[index].distance_within(&window[start - around.first..], self.k)
                };
                let (before, after) = (distance(around.old), distance(&around.new));
                if before != after {
                    changes.push(placed(
                        MatchChange {
                            start,
                            before,
                            after,
                        },
                        record,
                        index,
                    ));
                }
            }
        }

        for (index, searcher) in &self.long {
            let around = Around::new(text, position, letters, searcher.pattern().len());
            let found = differences(
                searcher.find_iter(around.old),
                searcher.find_iter(&around.new),
            );
            changes.extend(found.map(|change| {
                let start = around.first + change.start;
                placed(MatchChange { start, ..change }, record, *index)
            }));
        }
        changes.sort_unstable();
        Ok(changes)
    }

    /// Writes `letters` into a record from `position` on, and returns the changes in order.
    ///
    /// # Errors
    /// Those of [`preview_text`](Self::preview_text). Nothing is written then.
    pub fn set_text(
        &mut self,
        record: usize,
        position: usize,
        letters: &[S],
    ) -> Result<Vec<MultiMatchChange>> {
        let changes = self.preview_text(record, position, letters)?;
        let text = &mut self.records[record];
        for (position, &new) in (position..).zip(letters) {
            let old = std::mem::replace(&mut text[position], new);
            let edit = Edit {
                side: Side::Text,
                position,
                old,
                new,
            };
            for (pattern, states) in self.listed.iter_mut().filter(|_| old != new) {
                let view = View::new(&self.patterns[*pattern], text, self.k);
                states[record].update(view, Write::Letter(edit));
            }
        }
        Ok(changes)
    }

    /// Replaces a position of a pattern by a letter or a class, and returns the changes in order. A
    /// pinned position stays pinned.
    ///
    /// # Errors
    /// [`Error::OutOfRange`](crate::Error::OutOfRange).
    pub fn set_pattern(
        &mut self,
        pattern: usize,
        position: usize,
        class: impl Into<LetterClass<S>>,
    ) -> Result<Vec<MultiMatchChange>> {
        check_below("pattern", pattern, self.patterns.len())?;
        check_below("pattern position", position, self.patterns[pattern].len())?;
        let (before, new) = (self.patterns[pattern].clone(), class.into());
        let old = before.class(position).expect("the position was checked");
        let mut changes = Vec::new();
        if old == new {
            return Ok(changes);
        }
        let mut states = self.take_states(pattern);
        self.patterns[pattern].set(position, new.clone())?;
        let after = &self.patterns[pattern];
        self.sieve.set(pattern, position, &new);
        if let Some(long) = self.long.iter_mut().find(|long| long.0 == pattern) {
            long.1 = searcher(after.clone(), self.k);
        }

        let write = Write::Class {
            position,
            old: &old,
            new: &new,
        };
        for (record, (text, state)) in self.records.iter().zip(&mut states).enumerate() {
            let matched = all_matches(state, View::new(&before, text, self.k));
            let view = View::new(after, text, self.k);
            state.update(view, write);
            let found = differences(matched, all_matches(state, view));
            changes.extend(found.map(|change| placed(change, record, pattern)));
        }
        self.listed.push((pattern, states));
        Ok(changes)
    }

    /// Takes a pattern's states out of `listed`, or builds them and makes room there.
    fn take_states(&mut self, pattern: usize) -> Vec<State<S>> {
        if let Some(slot) = self.listed.iter().position(|listed| listed.0 == pattern) {
            return self.listed.remove(slot).1;
        }
        if self.listed.len() == LISTED_PATTERNS {
            self.listed.remove(0);
        }
        let view = |text| View::new(&self.patterns[pattern], text, self.k);
        (self.records.iter())
            .map(|text| State::Tracked(Tracked::new(view(text), false)))
            .collect()
    }

    fn view(&self, pattern: usize, record: usize) -> Result<View<'_, S>> {
        check_below("pattern", pattern, self.patterns.len())?;
        check_below("record", record, self.records.len())?;
        Ok(View::new(
            &self.patterns[pattern],
            &self.records[record],
            self.k,
        ))
    }
}

fn all_matches<S: Symbol>(state: &State<S>, view: View<'_, S>) -> Vec<Match> {
    let mut found = Vec::new();
    state.matches(view, 0..view.alignments(), &mut push_to(&mut found));
    found
}

fn placed(change: MatchChange, record: usize, pattern: usize) -> MultiMatchChange {
    let MatchChange {
        start,
        before,
        after,
    } = change;
    MultiMatchChange {
        record,
        start,
        pattern,
        before,
        after,
    }
}
