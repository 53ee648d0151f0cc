//! Closest string by enumeration and by plain branching, and dictionaries around a planted center.

use std::collections::BTreeSet;

use rand::{Rng, RngExt};

use crate::generate;
use crate::oracle::hamming;

/// The greatest distance from `center` to a word.
pub fn radius<S: PartialEq>(center: &[S], words: &[Vec<S>]) -> usize {
    words
        .iter()
        .map(|word| hamming(center, word))
        .max()
        .unwrap_or(0)
}

/// The smallest radius of any string over `alphabet`, by trying them all.
pub fn smallest_radius<S: Copy + PartialEq>(alphabet: &[S], words: &[Vec<S>]) -> usize {
    let centers = generate::all_strings(alphabet, words[0].len() as u32);
    centers
        .map(|center| radius(&center, words))
        .min()
        .unwrap_or(0)
}

/// Whether some string is within `d` of all words, by the branching of Gramm, Niedermeier and
/// Rossmanith on lists of differences.
pub fn has_center<S: Copy + PartialEq>(words: &[Vec<S>], d: usize) -> bool {
    // A start far from the other words leaves the search little freedom.
    let start = words
        .iter()
        .max_by_key(|word| differences(&words[0], word).len());
    let start = start.expect("there is a word");
    let mut search = Branching {
        start,
        words: &Vec::from_iter(words.iter().map(|word| differences(start, word))),
        center: start.clone(),
        failed: Vec::new(),
        d,
    };
    search.succeeds(0)
}

/// Where `word` differs from `base`, with its symbols.
fn differences<S: Copy + PartialEq>(base: &[S], word: &[S]) -> Vec<(usize, S)> {
    // Comparing whole pieces first keeps long words quick.
    let pieces = (0..base.len())
        .step_by(64)
        .map(|start| start..base.len().min(start + 64));
    let differing = pieces.filter(|piece| base[piece.clone()] != word[piece.clone()]);
    differing
        .flatten()
        .filter(|&i| base[i] != word[i])
        .map(|i| (i, word[i]))
        .collect()
}

struct Branching<'a, S> {
    start: &'a [S],
    /// The differences of each word from `start`.
    words: &'a [Vec<(usize, S)>],
    center: Vec<S>,
    /// The changes that are known to lead nowhere from here.
    failed: Vec<(usize, S)>,
    d: usize,
}

impl<S: Copy + PartialEq> Branching<'_, S> {
    fn is_unchanged(&self, position: usize) -> bool {
        self.center[position] == self.start[position]
    }

    /// `center` is `changes` away from `start`.
    fn succeeds(&mut self, changes: usize) -> bool {
        let distance = |word: &[(usize, S)]| {
            let unchanged = word.iter().filter(|&&(i, _)| self.is_unchanged(i));
            let agreeing = word.iter().filter(|&&(i, symbol)| self.center[i] == symbol);
            changes + unchanged.count() - agreeing.count()
        };
        let farthest = self
            .words
            .iter()
            .map(|word| (distance(word), word))
            .max_by_key(|far| far.0);
        let Some((distance, word)) = farthest.filter(|far| far.0 > self.d) else {
            return true;
        };
        if distance + changes > 2 * self.d {
            return false;
        }
        let mut free = word.clone();
        free.retain(|change| self.is_unchanged(change.0) && !self.failed.contains(change));
        // A center makes at least `distance - d` of these changes.
        free.truncate((free.len() + 1).saturating_sub(distance - self.d));
        let known = self.failed.len();
        for (i, symbol) in free {
            self.center[i] = symbol;
            if self.succeeds(changes + 1) {
                return true;
            }
            self.center[i] = self.start[i];
            self.failed.push((i, symbol));
        }
        self.failed.truncate(known);
        false
    }
}

/// Words that are changes of one center, and updates that keep them so.
#[derive(Clone, Debug)]
pub struct Planted<S> {
    /// The words.
    pub words: Vec<Vec<S>>,
    center: Vec<S>,
    alphabet: Vec<S>,
    /// The positions that may change.
    sites: Vec<usize>,
    /// The positions at which each word has changed.
    changes: Vec<BTreeSet<usize>>,
}

/// A word, a position and the new symbol there.
pub type Update<S> = (usize, usize, S);

impl<S: Copy + PartialEq> Planted<S> {
    /// One word for each of `distances`, at that distance from a random center of `len` letters. All
    /// changes fall on the same `sites` positions.
    pub fn new(
        rng: &mut impl Rng,
        alphabet: &[S],
        len: usize,
        sites: usize,
        distances: &[usize],
    ) -> Self {
        let center = generate::random(rng, alphabet, len);
        let mut planted = Self {
            words: vec![center.clone(); distances.len()],
            center,
            alphabet: alphabet.to_vec(),
            sites: rand::seq::index::sample(rng, len, sites).into_vec(),
            changes: vec![BTreeSet::new(); distances.len()],
        };
        for (word, &distance) in distances.iter().enumerate() {
            for _ in 0..distance {
                planted.move_away(rng, word);
            }
        }
        planted
    }

    /// The distance of a word from the planted center.
    pub fn distance(&self, word: usize) -> usize {
        self.changes[word].len()
    }

    /// Takes a word one step from the center. It must have a site left that is unchanged.
    pub fn move_away(&mut self, rng: &mut impl Rng, word: usize) -> Update<S> {
        assert!(self.distance(word) < self.sites.len(), "no site is left");
        let mut sites = std::iter::repeat_with(|| generate::letter(rng, &self.sites));
        let position = sites
            .find(|site| !self.changes[word].contains(site))
            .expect("the draws never end");
        generate::mutate(
            rng,
            &self.alphabet,
            &mut self.words[word][position..=position],
            1,
        );
        self.changes[word].insert(position);
        (word, position, self.words[word][position])
    }

    /// Takes a word that is not the center one step towards it.
    pub fn move_closer(&mut self, rng: &mut impl Rng, word: usize) -> Update<S> {
        let index = rng.random_range(0..self.distance(word));
        let position = *self.changes[word]
            .iter()
            .nth(index)
            .expect("the index is in range");
        self.changes[word].remove(&position);
        self.words[word][position] = self.center[position];
        (word, position, self.center[position])
    }
}
