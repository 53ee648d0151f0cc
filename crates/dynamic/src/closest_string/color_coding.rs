//! Far words and far pairs by color coding: Lemmas 3.2 and 3.7 to 3.9 of the paper.
//!
//! A coloring gives each pair of a position and a symbol a random color. The *color set* of a word
//! holds the colors that an odd number of its pairs have. Words at distance `t` differ in `2t` pairs,
//! so their sets differ in at most `2t` colors, and in exactly `2t` if those pairs' colors are
//! distinct. Words with one set form a class, Φ in the paper, and a query looks at each class once.
//!
//! The paper colors the positions at which a word differs from the origin, after hashing the symbols
//! to bits. Coloring pairs needs no such hash, and counting by parity means that a new origin moves
//! no word. Only classes that have words are stored. The palette has about `8d²` colors and not
//! `17d`, so that one coloring succeeds with constant probability.

use nearmatch_primitives::{Kernels, Symbol};
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};
use rustc_hash::FxHashMap;

use super::candidate::Candidate;
use super::deviations::Entry;
use super::dictionary::{Dictionary, Replacement, Update};
use super::far_words::{Far, FarWords, Wanted, Work};
use crate::Result;

/// How many colors and colorings a failure probability takes.
#[derive(Clone, Copy, Debug)]
pub(super) struct Plan {
    /// The 64-bit words of a color set.
    pub(super) width: usize,
    pub(super) colorings: usize,
    /// As many as a query for a far pair needs.
    pub(super) pair_colorings: usize,
}

impl Plan {
    /// A search can only reach candidates that differ from its start word by `d` symbols of the
    /// columns. The colorings suffice to expose all of those that are no center, so the bound holds
    /// although the colors steer the search.
    pub(super) fn new<S: Symbol>(
        dictionary: &Dictionary<S>,
        d: usize,
        failure_probability: f64,
    ) -> Self {
        let d = d as f64;
        let width = ((4.0 * d + 2.0).powi(2) / 128.0).ceil();
        // The colorings that reveal a distance of at least `distance` in all of `e^ln_cases` cases.
        // A coloring is no less likely to reveal it when the true distance is greater.
        let colorings = |distance: f64, ln_cases: f64| {
            let distinct: f64 = (0..2 * distance as u64)
                .map(|used| 1.0 - used as f64 / (64.0 * width))
                .product();
            ((failure_probability.ln() - ln_cases) / (1.0 - distinct).ln())
                .ceil()
                .max(1.0) as usize
        };
        let symbols = (dictionary.word_count() as f64).min(f64::from(S::BITS).exp2());
        let ln_candidates = d * (dictionary.origin().len() as f64 * symbols).ln_1p();
        let pair_colorings = colorings(2.0 * d + 1.0, 0.0);
        Self {
            width: width as usize,
            colorings: colorings(d + 1.0, ln_candidates).max(pair_colorings),
            pair_colorings,
        }
    }

    /// The memory for `words` words if no two share a class.
    pub(super) fn bytes(&self, words: usize) -> u128 {
        (self.colorings as u128 * (words as u128 + 1)).saturating_mul(32 * self.width as u128 + 128)
    }
}

/// The colors of one coloring.
#[derive(Clone, Copy, Debug)]
struct Palette([u64; 2]);

impl Palette {
    /// Turns the color set of a word into that of the word after a replacement.
    fn replace<S: Symbol>(
        self,
        set: &mut [u64],
        Replacement { position, old, new }: Replacement<S>,
    ) {
        for symbol in [old, new] {
            let pair = u64::from(position) << 32 | u64::from(symbol.to_u32());
            let hash = self.0.iter().fold(pair, |state, key| {
                let product = u128::from(state ^ key) * 0x9e37_79b9_7f4a_7c15;
                (product >> 64) as u64 ^ product as u64
            });
            let color = ((u128::from(hash) * (64 * set.len()) as u128) >> 64) as usize;
            set[color / 64] ^= 1 << (color % 64);
        }
    }

    /// Turns the color set of the origin into that of the word with these deviations.
    fn deviate<S: Symbol>(
        self,
        set: &mut [u64],
        origin: &[S],
        entries: impl Iterator<Item = Entry<S>>,
    ) {
        for (position, new) in entries {
            self.replace(
                set,
                Replacement {
                    position,
                    old: origin[position as usize],
                    new,
                },
            );
        }
    }
}

/// Half the number of colors in which two sets differ: at most the distance of their words.
#[inline(always)]
fn apparent_distance(a: &[u64], b: &[u64]) -> usize {
    a.iter()
        .zip(b)
        .map(|(a, b)| (a ^ b).count_ones() as usize)
        .sum::<usize>()
        / 2
}

/// One independent copy of the structure. All its sets are taken relative to the first origin.
#[derive(Clone, Debug)]
struct Coloring {
    palette: Palette,
    origin: Box<[u64]>,
    /// The color set of each class, one after another.
    sets: Vec<u64>,
    /// The words of each class.
    members: Vec<Vec<u32>>,
    class_of_set: FxHashMap<Box<[u64]>, u32>,
    /// The color set of each word, as the key of its class, and its index among the members.
    places: Vec<(Box<[u64]>, u32)>,
}

impl Coloring {
    fn new<S: Symbol>(dictionary: &Dictionary<S>, width: usize, palette: Palette) -> Self {
        let blank: Box<[u64]> = vec![0; width].into();
        let mut coloring = Self {
            palette,
            sets: Vec::new(),
            members: Vec::new(),
            class_of_set: FxHashMap::default(),
            places: vec![(blank.clone(), 0); dictionary.word_count()],
            origin: blank,
        };
        for word in 0..dictionary.word_count() {
            let entries = dictionary.deviations(word).entries().iter().copied();
            palette.deviate(&mut coloring.places[word].0, dictionary.origin(), entries);
            coloring.join_class(word);
        }
        coloring
    }

    /// The set and the words of each class.
    #[inline(always)]
    fn classes(&self) -> impl Iterator<Item = (&[u64], &Vec<u32>)> {
        self.sets.chunks_exact(self.origin.len()).zip(&self.members)
    }

    fn join_class(&mut self, word: usize) {
        let (set, slot) = &mut self.places[word];
        let class = *self.class_of_set.entry(set.clone()).or_insert_with(|| {
            self.sets.extend_from_slice(set);
            self.members.push(Vec::new());
            self.members.len() as u32 - 1
        });
        *slot = self.members[class as usize].len() as u32;
        self.members[class as usize].push(word as u32);
    }

    fn leave_class(&mut self, word: usize) {
        let (set, slot) = &self.places[word];
        let (class, slot, width) = (self.class_of_set[set] as usize, *slot, set.len());
        self.members[class].swap_remove(slot as usize);
        if let Some(&moved) = self.members[class].get(slot as usize) {
            self.places[moved as usize].1 = slot;
        } else if self.members[class].is_empty() {
            // The last class takes the place of the empty one.
            self.members.swap_remove(class);
            let last = self.members.len() * width;
            if let Some(index) = self.class_of_set.get_mut(&self.sets[last..]) {
                *index = class as u32;
            }
            self.class_of_set.remove(set);
            self.sets.copy_within(last.., class * width);
            self.sets.truncate(last);
        }
    }

    fn apply<S: Symbol>(&mut self, word: usize, update: Update<S>) {
        #[cfg(test)]
        nearmatch_tests::tally::add("update work", self.origin.len());
        self.leave_class(word);
        self.palette.replace(&mut self.places[word].0, update.word);
        self.join_class(word);
        if let Some(replacement) = update.origin {
            self.palette.replace(&mut self.origin, replacement);
        }
    }

    /// A word of the class that appears farthest from `colors`, if one is as far as wanted.
    fn far_word(&self, colors: &[u64], Wanted { mut above, enough }: Wanted) -> Option<usize> {
        Kernels::detect().vectorize(
            #[inline(always)]
            move || {
                let mut farthest = None;
                for (set, members) in self.classes() {
                    let distance = apparent_distance(set, colors);
                    if distance > above {
                        (farthest, above) = (Some(members[0] as usize), distance);
                        if above > enough {
                            break;
                        }
                    }
                }
                farthest
            },
        )
    }

    /// Algorithm 2, skipping the pairs of classes that are too near the origin to be far apart.
    fn far_pair(&self, d: usize, work: &mut Work) -> Result<Option<(usize, usize)>> {
        let mut classes: Vec<_> = (self.classes())
            .map(|(set, members)| {
                (
                    apparent_distance(set, &self.origin),
                    set,
                    members[0] as usize,
                )
            })
            .collect();
        classes.sort_unstable_by_key(|class| std::cmp::Reverse(class.0));
        for (index, &(weight, set, word)) in classes.iter().enumerate() {
            let reach = classes[..index].partition_point(|other| other.0 + weight > 2 * d);
            work.spend((reach + 1) * set.len())?;
            let mut others = classes[..reach].iter();
            if let Some(other) = others.find(|other| apparent_distance(set, other.1) > 2 * d) {
                return Ok(Some((word.min(other.2), word.max(other.2))));
            }
        }
        Ok(None)
    }

    fn memory_bytes(&self) -> usize {
        let boxed_sets = 1 + self.class_of_set.len() + self.places.len();
        8 * (self.sets.capacity() + boxed_sets * self.origin.len())
            + self
                .members
                .iter()
                .map(|words| 4 * words.capacity())
                .sum::<usize>()
            + 24 * (self.members.capacity() + self.class_of_set.capacity() + self.places.len())
    }
}

#[derive(Clone, Debug)]
pub(super) struct ColorCoding {
    colorings: Vec<Coloring>,
    pair_colorings: usize,
    d: usize,
}

impl ColorCoding {
    pub(super) fn new<S: Symbol>(
        dictionary: &Dictionary<S>,
        d: usize,
        plan: Plan,
        seed: u64,
    ) -> Self {
        let mut rng = StdRng::seed_from_u64(seed);
        let coloring = |_| Coloring::new(dictionary, plan.width, Palette(rng.random()));
        Self {
            colorings: (0..plan.colorings).map(coloring).collect(),
            pair_colorings: plan.pair_colorings,
            d,
        }
    }

    pub(super) fn colorings(&self) -> usize {
        self.colorings.len()
    }

    pub(super) fn apply<S: Symbol>(&mut self, word: usize, update: Update<S>) {
        self.colorings
            .iter_mut()
            .for_each(|coloring| coloring.apply(word, update));
    }

    pub(super) fn far_pair(&self, work: &mut Work) -> Result<Option<(usize, usize)>> {
        let mut colorings = self.colorings.iter().take(self.pair_colorings);
        colorings
            .find_map(|coloring| coloring.far_pair(self.d, work).transpose())
            .transpose()
    }

    pub(super) fn memory_bytes(&self) -> usize {
        self.colorings
            .iter()
            .map(Coloring::memory_bytes)
            .sum::<usize>()
            + self.colorings.capacity() * size_of::<Coloring>()
    }
}

impl<S: Symbol> FarWords<S> for ColorCoding {
    fn find(
        &self,
        dictionary: &Dictionary<S>,
        candidate: &Candidate<S>,
        wanted: Wanted,
        work: &mut Work,
    ) -> Result<Option<Far>> {
        // A query above `d` only prunes, so missing a word there costs time and not correctness.
        let tries = if wanted.above > self.d {
            1
        } else {
            self.colorings.len()
        };
        for coloring in &self.colorings[..tries] {
            work.spend(coloring.sets.len() + candidate.size())?;
            let mut colors = coloring.origin.clone();
            coloring
                .palette
                .deviate(&mut colors, dictionary.origin(), candidate.deviations());
            if let Some(word) = coloring.far_word(&colors, wanted) {
                let distance = candidate.distance(dictionary.deviations(word));
                return Ok(Some(Far { word, distance }));
            }
        }
        Ok(None)
    }
}
