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

use nearmatch_primitives::Symbol;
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
        (self.colorings as u128 * (words as u128 + 1)).saturating_mul(16 * self.width as u128 + 112)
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
    /// The color set of each word, one after another.
    sets: Vec<u64>,
    classes: FxHashMap<Box<[u64]>, Vec<u32>>,
    /// The index of each word in its class.
    slots: Vec<u32>,
}

impl Coloring {
    fn new<S: Symbol>(dictionary: &Dictionary<S>, width: usize, palette: Palette) -> Self {
        let words = dictionary.word_count();
        let mut coloring = Self {
            palette,
            origin: vec![0; width].into(),
            sets: vec![0; width * words],
            classes: FxHashMap::default(),
            slots: vec![0; words],
        };
        for word in 0..words {
            let entries = dictionary.deviations(word).entries().iter().copied();
            palette.deviate(
                &mut coloring.sets[word * width..][..width],
                dictionary.origin(),
                entries,
            );
            coloring.join_class(word);
        }
        coloring
    }

    fn join_class(&mut self, word: usize) {
        let width = self.origin.len();
        let class = self
            .classes
            .entry(self.sets[word * width..][..width].into())
            .or_default();
        self.slots[word] = class.len() as u32;
        class.push(word as u32);
    }

    fn apply<S: Symbol>(&mut self, word: usize, update: Update<S>) {
        let (width, slot) = (self.origin.len(), self.slots[word]);
        #[cfg(test)]
        nearmatch_tests::tally::add("update work", width);
        let set = &mut self.sets[word * width..][..width];
        if let Some(class) = self.classes.get_mut(set) {
            class.swap_remove(slot as usize);
            if let Some(&moved) = class.get(slot as usize) {
                self.slots[moved as usize] = slot;
            } else if class.is_empty() {
                self.classes.remove(set);
            }
        }
        self.palette.replace(set, update.word);
        self.join_class(word);
        if let Some(replacement) = update.origin {
            self.palette.replace(&mut self.origin, replacement);
        }
    }

    /// Algorithm 2, skipping the pairs of classes that are too near the origin to be far apart.
    fn far_pair(&self, d: usize, work: &mut Work) -> Result<Option<(usize, usize)>> {
        let weigh = |(set, class): (_, &Vec<u32>)| {
            (apparent_distance(set, &self.origin), set, class[0] as usize)
        };
        let mut classes: Vec<_> = self
            .classes
            .iter()
            .map(|(set, class)| weigh((&**set, class)))
            .collect();
        classes.sort_unstable_by_key(|class| std::cmp::Reverse(class.0));
        for (index, &(weight, set, word)) in classes.iter().enumerate() {
            let reach = classes[..index].partition_point(|other| other.0 + weight > 2 * d);
            work.spend((reach + 1) * set.len())?;
            if let Some(other) = classes[..reach]
                .iter()
                .find(|other| apparent_distance(set, other.1) > 2 * d)
            {
                return Ok(Some((word.min(other.2), word.max(other.2))));
            }
        }
        Ok(None)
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
        let bytes = |coloring: &Coloring| {
            let classes = coloring.classes.iter();
            classes
                .map(|(set, class)| 8 * set.len() + 4 * class.capacity())
                .sum::<usize>()
                + coloring.classes.capacity() * (size_of::<(Box<[u64]>, Vec<u32>)>() + 1)
                + 8 * (coloring.origin.len() + coloring.sets.len())
                + 4 * coloring.slots.len()
                + size_of::<Coloring>()
        };
        self.colorings.iter().map(bytes).sum()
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
            work.spend(coloring.classes.len() * coloring.origin.len() + candidate.size())?;
            let mut colors = coloring.origin.clone();
            coloring
                .palette
                .deviate(&mut colors, dictionary.origin(), candidate.deviations());
            let (mut farthest, mut above) = (None, wanted.above);
            for (set, class) in &coloring.classes {
                let distance = apparent_distance(set, &colors);
                if distance > above {
                    (farthest, above) = (Some(class[0] as usize), distance);
                    if above > wanted.enough {
                        break;
                    }
                }
            }
            if let Some(word) = farthest {
                let distance = candidate.distance(dictionary.deviations(word));
                return Ok(Some(Far { word, distance }));
            }
        }
        Ok(None)
    }
}
