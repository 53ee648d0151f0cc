//! All distances by convolutions for frequent letters and counting for rare ones, after
//! Abrahamson, *Generalized String Matching*.
//!
//! The paper calls a letter frequent by its count in the pattern. Here the count in the text
//! matters too, so that each letter takes the way that costs less.

use std::ops::Range;

use nearmatch_primitives::{CorrelationSide, CorrelationTerm, Kernels};
use rustc_hash::FxHashMap;

use super::heavy::{PAIR_NANOS, is_heavy, sum_correlations, term_nanos};
use crate::{LetterClass, Result, Symbol};

/// The cost of a text letter apart from its pairs and convolutions (benchmark `distances/hamming`).
pub(super) const LETTER_NANOS: f64 = 12.0;

/// Pairs are counted for one part of the pattern at a time, so that the distances which a text
/// letter changes stay in the cache. A part is at least this long (benchmark `distances/hamming`).
const CACHED_DISTANCES: usize = if cfg!(test) { 16 } else { 1 << 12 };

/// A part is also long enough that a text letter has about this many pairs in it.
const PAIRS_PER_LETTER: usize = if cfg!(test) { 2 } else { 32 };

/// The code of every letter that no position of the pattern names.
const ABSENT: u32 = 0;

/// What indexing the pattern and encoding the text cost, whatever their letters.
pub(super) fn least_nanos(pattern_len: usize, text_len: usize) -> f64 {
    (pattern_len + text_len) as f64 * LETTER_NANOS
}

/// Lists of numbers, one for each key, stored end to end.
#[derive(Clone, Debug)]
struct Lists {
    bounds: Vec<usize>,
    items: Vec<usize>,
}

impl Lists {
    /// Groups pairs of a key below `keys` and an item, keeping their order.
    fn new(keys: usize, pairs: impl Iterator<Item = (usize, usize)> + Clone) -> Self {
        // Each list's cursor sits one slot late, and so finishes as the next list's bound.
        let mut bounds = vec![0; keys + 2];
        pairs.clone().for_each(|(key, _)| bounds[key + 2] += 1);
        for key in 1..bounds.len() {
            bounds[key] += bounds[key - 1];
        }
        let mut items = vec![0; bounds[keys + 1]];
        for (key, item) in pairs {
            items[bounds[key + 1]] = item;
            bounds[key + 1] += 1;
        }
        Self { bounds, items }
    }

    #[inline]
    fn get(&self, key: usize) -> &[usize] {
        &self.items[self.bounds[key]..self.bounds[key + 1]]
    }

    /// For each key, the items of its ascending list that lie in `range`.
    fn within(&self, range: &Range<usize>) -> Vec<&[usize]> {
        let keys = 0..self.bounds.len() - 2;
        keys.map(|key| clip(self.get(key), range)).collect()
    }
}

/// The items of an ascending list that lie in `range`.
#[inline]
fn clip<'a>(items: &'a [usize], range: &Range<usize>) -> &'a [usize] {
    let rank = |bound| items.partition_point(|&item| item < bound);
    &items[rank(range.start)..rank(range.end)]
}

/// Numbers the letters of the pattern from 1.
#[derive(Clone, Debug)]
struct Codes {
    small: Box<[u32; 256]>,
    large: FxHashMap<u32, u32>,
    last: u32,
}

impl Codes {
    #[inline]
    fn get(&self, letter: u32) -> u32 {
        let small = self.small.get(letter as usize);
        *small.unwrap_or_else(|| self.large.get(&letter).unwrap_or(&ABSENT))
    }

    #[inline]
    fn insert(&mut self, letter: u32) -> u32 {
        let small = self.small.get_mut(letter as usize);
        let code = small.unwrap_or_else(|| self.large.entry(letter).or_insert(ABSENT));
        if *code == ABSENT {
            self.last += 1;
            *code = self.last;
        }
        *code
    }

    /// The number of codes, with [`ABSENT`].
    fn len(&self) -> usize {
        self.last as usize + 1
    }
}

/// A pattern, arranged to find the positions that accept a letter.
#[derive(Clone, Debug)]
pub(super) struct LetterIndex {
    codes: Codes,
    /// The code at each position, or [`ABSENT`] where there is a class.
    pattern: Vec<u32>,
    /// For each code, the positions that accept it and nothing else.
    positions: Lists,
    /// The position and the number of each class that lists its letters. Equal ones share a number.
    classes: Vec<(usize, usize)>,
    /// For each class, its positions.
    class_positions: Lists,
    /// For each code, the classes that have it, ascending.
    classes_with: Lists,
    /// The positions that accept every letter.
    wildcards: usize,
}

/// A text in the codes of a [`LetterIndex`].
pub(super) struct EncodedText {
    codes: Vec<u32>,
    /// The number of letters with each code.
    counts: Vec<usize>,
}

impl LetterIndex {
    /// Indexes a pattern in which `classes`, by ascending position, replace some `letters`.
    pub(super) fn new<S: Symbol>(letters: &[S], classes: &[(usize, LetterClass<S>)]) -> Self {
        let mut codes = Codes {
            small: Box::new([ABSENT; 256]),
            large: FxHashMap::default(),
            last: ABSENT,
        };
        let mut pattern: Vec<u32> = letters.iter().map(|s| codes.insert(s.to_u32())).collect();
        let (mut numbered, mut memberships) = (Vec::new(), Vec::new());
        // Clones of a class share their letters, so each allocation is read only once.
        let (mut by_address, mut by_letters) = (FxHashMap::default(), FxHashMap::default());
        for (position, class) in classes {
            pattern[*position] = ABSENT;
            let Some(members) = class.letters() else {
                continue;
            };
            let number = *by_address.entry(members.as_ptr()).or_insert_with(|| {
                let fresh = by_letters.len();
                *by_letters.entry(members).or_insert_with(|| {
                    let codes = members.iter().map(|s| codes.insert(s.to_u32()) as usize);
                    memberships.extend(codes.map(|code| (code, fresh)));
                    fresh
                })
            });
            numbered.push((*position, number));
        }
        let plain = (pattern.iter().map(|&code| code as usize).zip(0..))
            .filter(|&(code, _)| code != ABSENT as usize);
        Self {
            positions: Lists::new(codes.len(), plain),
            class_positions: Lists::new(by_letters.len(), numbered.iter().map(|&(j, c)| (c, j))),
            classes_with: Lists::new(codes.len(), memberships.into_iter()),
            wildcards: classes.len() - numbered.len(),
            classes: numbered,
            pattern,
            codes,
        }
    }

    pub(super) fn pattern_len(&self) -> usize {
        self.pattern.len()
    }

    /// Encodes a text that is at least as long as the pattern.
    pub(super) fn encode<S: Symbol>(&self, text: &[S]) -> EncodedText {
        let codes: Vec<u32> = text.iter().map(|s| self.codes.get(s.to_u32())).collect();
        let mut counts = vec![0; self.codes.len()];
        codes.iter().for_each(|&code| counts[code as usize] += 1);
        EncodedText { codes, counts }
    }

    /// The cost of [`distances`](Self::distances).
    pub(super) fn nanos(&self, text: &EncodedText) -> f64 {
        let n = text.codes.len();
        let term = n as f64 * term_nanos(self.transform_len(n));
        let letters = (0..self.codes.len()).map(|code| {
            let (accepting, met) = self.pairs(code, text);
            term.min(accepting as f64 * met as f64 * PAIR_NANOS)
        });
        letters.sum::<f64>() + n as f64 * LETTER_NANOS
    }

    /// The distance of every alignment.
    pub(super) fn distances(&self, text: &EncodedText) -> Result<Vec<usize>> {
        let (m, n) = (self.pattern.len(), text.codes.len());
        let len = self.transform_len(n);
        let (mut heavy, mut is_light) = (Vec::new(), vec![true; self.codes.len()]);
        let (mut light_letters, mut light_pairs) = (0.0, 0.0);
        for (code, is_light) in is_light.iter_mut().enumerate() {
            let (accepting, met) = self.pairs(code, text);
            if is_heavy(accepting, met.div_ceil(n / len), len) {
                heavy.push(code);
                *is_light = false;
            } else if accepting > 0 {
                light_letters += met as f64;
                light_pairs += met as f64 * accepting as f64;
            }
        }
        let mut distances = vec![m - self.wildcards; n - m + 1];
        if light_pairs > 0.0 {
            let worthwhile = (light_pairs / light_letters) as usize / PAIRS_PER_LETTER;
            let part_len = m.div_ceil(worthwhile.max(1)).max(CACHED_DISTANCES);
            for first in (0..m).step_by(part_len) {
                #[cfg(test)]
                nearmatch_tests::tally::add("later parts", usize::from(first > 0));
                let part = first..m.min(first + part_len);
                self.count_pairs(part, &is_light, &text.codes, &mut distances);
            }
        }
        sum_correlations(
            (m, n),
            &vec![CorrelationTerm::new(1, 1); heavy.len()],
            &mut |side, term, start, values| match side {
                CorrelationSide::Pattern => self.mark_accepting(heavy[term], start, values),
                CorrelationSide::Text => mark(heavy[term], &text.codes[start..], values),
            },
            &mut |start, sums| {
                for (distance, &sum) in distances[start..].iter_mut().zip(sums) {
                    *distance -= sum as usize;
                }
            },
        )?;
        Ok(distances)
    }

    /// About the length of the stretches in which a text is convolved, which divides its own.
    fn transform_len(&self, text_len: usize) -> usize {
        text_len / (text_len / (4 * self.pattern.len())).max(1)
    }

    /// The positions that accept a letter, and the copies of it that one of them meets on average.
    fn pairs(&self, code: usize, text: &EncodedText) -> (usize, usize) {
        let n = text.codes.len();
        let share = (n - self.pattern.len() + 1) as f64 / n as f64;
        let classes = self.classes_with.get(code).iter();
        let in_classes: usize = classes
            .map(|&class| self.class_positions.get(class).len())
            .sum();
        let accepting = self.positions.get(code).len() + in_classes;
        (
            accepting,
            (text.counts[code] as f64 * share).ceil() as usize,
        )
    }

    /// Subtracts from `distances` the matches of the light letters in one part of the pattern.
    fn count_pairs(
        &self,
        part: Range<usize>,
        is_light: &[bool],
        text: &[u32],
        distances: &mut [usize],
    ) {
        let starts = distances.len();
        let (plain, in_class) = (
            self.positions.within(&part),
            self.class_positions.within(&part),
        );
        for (i, &code) in (part.start..).zip(&text[part.start..part.end - 1 + starts]) {
            let code = code as usize;
            if !is_light[code] {
                continue;
            }
            let in_alignments = (i + 1).saturating_sub(starts)..i + 1;
            let is_near_edge = in_alignments.start > part.start || in_alignments.end < part.end;
            let mut count = |mut positions| {
                if is_near_edge {
                    positions = clip(positions, &in_alignments);
                }
                #[cfg(test)]
                nearmatch_tests::tally::add("counted pairs", positions.len());
                for &j in positions {
                    distances[i - j] -= 1;
                }
            };
            count(plain[code]);
            if !in_class.is_empty() {
                for &class in self.classes_with.get(code) {
                    count(in_class[class]);
                }
            }
        }
    }

    /// Marks the positions from `start` on that accept a letter, wildcards aside.
    fn mark_accepting(&self, code: usize, start: usize, values: &mut [i64]) {
        mark(code, &self.pattern[start..], values);
        let first = self.classes.partition_point(|&(j, _)| j < start);
        for (position, class) in &self.classes[first..] {
            let Some(value) = values.get_mut(position - start) else {
                break;
            };
            *value = self
                .classes_with
                .get(code)
                .binary_search(class)
                .is_ok()
                .into();
        }
    }
}

/// Sets each value to whether `string` has `code` in its place.
fn mark(code: usize, string: &[u32], values: &mut [i64]) {
    Kernels::detect().vectorize(
        #[inline(always)]
        || {
            for (value, &other) in values.iter_mut().zip(string) {
                *value = i64::from(other == code as u32);
            }
        },
    );
}
