//! The words, stored as their deviations from an origin word: Lemmas 3.3 to 3.6 of the paper.
//!
//! Each position elects its most frequent symbol into the origin, and votes again once that symbol
//! has lost half of its support. With `σ` symbols in the column the winner has at least `n/σ` votes,
//! so the O(n) time of a vote is spread over `n/2σ` updates. The paper's fixed threshold `n/2σ`
//! would need the alphabet in advance.

use nearmatch_primitives::{Kernels, Symbol};
use smallvec::SmallVec;

use super::deviations::{Deviations, Entry};
use super::ranking::Ranking;
use crate::error::{check_below, check_limit};
use crate::{Error, Result};

/// What one deviation takes at most: its entry, slot and vote, and a copy while building.
const DEVIATION_BYTES: u128 = 48;

/// The symbols at one position of all words.
#[derive(Clone, Debug)]
struct Column<S> {
    /// Each symbol that occurs with its count, sorted by symbol.
    votes: SmallVec<[(S, u32); 2]>,
    /// The fewest votes with which the origin's symbol stays.
    quorum: u32,
}

impl<S: Symbol> Column<S> {
    fn find(&self, symbol: S) -> std::result::Result<usize, usize> {
        self.votes.binary_search_by_key(&symbol, |vote| vote.0)
    }

    fn count(&self, symbol: S) -> u32 {
        self.find(symbol).map_or(0, |index| self.votes[index].1)
    }

    fn transfer(&mut self, from: S, to: S) {
        if let Ok(index) = self.find(from) {
            self.votes[index].1 -= 1;
            if self.votes[index].1 == 0 {
                self.votes.remove(index);
            }
        }
        match self.find(to) {
            Ok(index) => self.votes[index].1 += 1,
            Err(index) => self.votes.insert(index, (to, 1)),
        }
    }
}

/// A position's symbol before and after.
#[derive(Clone, Copy, Debug)]
pub(super) struct Replacement<S> {
    pub(super) position: u32,
    pub(super) old: S,
    pub(super) new: S,
}

/// What an update changed.
#[derive(Clone, Copy, Debug)]
pub(super) struct Update<S> {
    pub(super) word: Replacement<S>,
    pub(super) origin: Option<Replacement<S>>,
}

#[derive(Clone, Debug)]
pub(super) struct Dictionary<S> {
    origin: Vec<S>,
    columns: Vec<Column<S>>,
    words: Vec<Deviations<S>>,
    ranking: Ranking,
    /// The least quorum so far. Each symbol of the origin has at least this many votes.
    least_quorum: u32,
    /// The most symbols that a column has held.
    alphabet_size: usize,
}

impl<S: Symbol> Dictionary<S> {
    pub(super) fn new(words: &[Vec<S>], memory_limit: usize) -> Result<Self> {
        let len = common_len(words)?;
        let count = words.len() as u32;
        let fixed_bytes = len as u128 * 64 + u128::from(count) * 80;
        let check_memory = |deviations: usize| {
            let needed = fixed_bytes + deviations as u128 * DEVIATION_BYTES;
            check_limit("bytes for the words", needed, memory_limit as u128)
        };
        check_memory(0)?;
        let kernels = Kernels::detect();
        let origin = first_origin(kernels, words);
        let (mut all, mut lists) = (Vec::new(), Vec::with_capacity(words.len()));
        let mut ranking = Ranking::new(count);
        for (index, word) in words.iter().enumerate() {
            let start = all.len();
            all.extend(
                kernels
                    .mismatches(&origin, word)
                    .map(|i| (i as u32, word[i])),
            );
            check_memory(all.len())?;
            ranking.shift(index, 0, all.len() - start);
            lists.push(all[start..].to_vec());
        }
        let unanimous = |&symbol| Column {
            votes: SmallVec::from_elem((symbol, count), 1),
            quorum: count.div_ceil(2),
        };
        let mut dictionary = Self {
            columns: origin.iter().map(unanimous).collect(),
            origin,
            words: lists.into_iter().map(Deviations::new).collect(),
            ranking,
            least_quorum: count.div_ceil(2),
            alphabet_size: 1,
        };
        // In this order, each new symbol goes to the end of its column.
        all.sort_unstable();
        for dissent in all.chunk_by(|a, b| a.0 == b.0) {
            let position = dissent[0].0;
            for &(_, symbol) in dissent {
                dictionary.move_vote(position, dictionary.origin[position as usize], symbol);
            }
            dictionary.elect(position);
        }
        Ok(dictionary)
    }

    pub(super) fn word_count(&self) -> usize {
        self.words.len()
    }

    pub(super) fn origin(&self) -> &[S] {
        &self.origin
    }

    pub(super) fn alphabet_size(&self) -> usize {
        self.alphabet_size
    }

    pub(super) fn deviations(&self, word: usize) -> &Deviations<S> {
        &self.words[word]
    }

    /// The symbols that occur at a position.
    pub(super) fn column(&self, position: u32) -> impl Iterator<Item = S> {
        self.columns[position as usize]
            .votes
            .iter()
            .map(|vote| vote.0)
    }

    /// The words by falling distance from the origin.
    pub(super) fn farthest_first(&self) -> impl Iterator<Item = usize> {
        self.ranking
            .farthest_first()
            .iter()
            .map(|&word| word as usize)
    }

    /// The word that is farthest from the origin.
    pub(super) fn outlier(&self) -> usize {
        self.ranking.farthest_first()[0] as usize
    }

    /// The greatest distance of a word from the origin.
    pub(super) fn radius(&self) -> usize {
        self.words[self.outlier()].entries().len()
    }

    /// If not, the outlier is more than `2d` from the average word, so no center exists (Lemma 3.5).
    /// If so, all words are within `4σd` of the origin.
    pub(super) fn origin_is_good(&self, d: usize) -> bool {
        self.radius() as u128 * u128::from(self.least_quorum)
            <= 2 * d as u128 * self.words.len() as u128
    }

    /// The origin with some symbols replaced.
    pub(super) fn spell(&self, deviations: &[Entry<S>]) -> Vec<S> {
        let mut word = self.origin.clone();
        for &(position, symbol) in deviations {
            word[position as usize] = symbol;
        }
        word
    }

    pub(super) fn word(&self, word: usize) -> Result<Vec<S>> {
        check_below("word", word, self.words.len())?;
        Ok(self.spell(self.words[word].entries()))
    }

    pub(super) fn get(&self, word: usize, position: usize) -> Result<S> {
        check_below("word", word, self.words.len())?;
        check_below("position", position, self.origin.len())?;
        Ok(self.words[word]
            .get(position as u32)
            .unwrap_or(self.origin[position]))
    }

    /// `None` if the symbol was there already.
    pub(super) fn set(
        &mut self,
        word: usize,
        position: usize,
        new: S,
    ) -> Result<Option<Update<S>>> {
        let old = self.get(word, position)?;
        if old == new {
            return Ok(None);
        }
        let (elected, position) = (self.origin[position], position as u32);
        self.store(word, position, new);
        self.move_vote(position, old, new);
        let column = &self.columns[position as usize];
        let outvoted = old == elected && column.count(elected) < column.quorum;
        Ok(Some(Update {
            word: Replacement { position, old, new },
            origin: if outvoted { self.elect(position) } else { None },
        }))
    }

    fn store(&mut self, word: usize, position: u32, symbol: S) {
        #[cfg(test)]
        nearmatch_tests::tally::add("update work", 1);
        let deviations = &mut self.words[word];
        let before = deviations.entries().len();
        deviations.set(
            position,
            (symbol != self.origin[position as usize]).then_some(symbol),
        );
        self.ranking.shift(word, before, deviations.entries().len());
    }

    fn move_vote(&mut self, position: u32, from: S, to: S) {
        let column = &mut self.columns[position as usize];
        column.transfer(from, to);
        #[cfg(test)]
        nearmatch_tests::tally::add("update work", column.votes.len());
        self.alphabet_size = self.alphabet_size.max(column.votes.len());
    }

    /// Puts the most frequent symbol of a column into the origin.
    fn elect(&mut self, position: u32) -> Option<Replacement<S>> {
        let (column, old) = (
            &mut self.columns[position as usize],
            self.origin[position as usize],
        );
        let &(new, votes) = column
            .votes
            .iter()
            .max_by_key(|&&(symbol, votes)| (votes, symbol == old))?;
        column.quorum = votes.div_ceil(2);
        self.least_quorum = self.least_quorum.min(column.quorum);
        if new == old {
            return None;
        }
        #[cfg(test)]
        nearmatch_tests::tally::add("origin changes", 1);
        self.origin[position as usize] = new;
        for word in 0..self.words.len() {
            self.store(
                word,
                position,
                self.words[word].get(position).unwrap_or(old),
            );
        }
        Some(Replacement { position, old, new })
    }

    pub(super) fn memory_bytes(&self) -> usize {
        let spilled = self.columns.iter().filter(|column| column.votes.spilled());
        spilled
            .map(|column| column.votes.capacity() * size_of::<(S, u32)>())
            .sum::<usize>()
            + self.origin.len() * (size_of::<S>() + size_of::<Column<S>>())
            + self
                .words
                .iter()
                .map(Deviations::memory_bytes)
                .sum::<usize>()
            + self.words.capacity() * size_of::<Deviations<S>>()
            + self.ranking.memory_bytes()
    }
}

fn common_len<S>(words: &[Vec<S>]) -> Result<usize> {
    let len = words
        .first()
        .map(Vec::len)
        .ok_or_else(|| Error::InvalidParameter {
            name: "number of words",
            value: "0".into(),
            expected: "at least 1".into(),
        })?;
    if let Some(index) = words.iter().position(|word| word.len() != len) {
        return Err(Error::InvalidParameter {
            name: "word length",
            value: format!("{} of word {index}", words[index].len()),
            expected: format!("{len}, the length of word 0"),
        });
    }
    check_below("number of words", words.len(), u32::MAX as usize)?;
    check_below("word length", len, u32::MAX as usize)?;
    Ok(len)
}

/// A word near most words, so that few deviations are listed before the columns vote. The majority
/// of a sample usually is one, and saves most of the time in the benchmark `closest_string/streams`.
fn first_origin<S: Symbol>(kernels: Kernels, words: &[Vec<S>]) -> Vec<S> {
    const SAMPLE: usize = 16;
    let stride = words.len().div_ceil(SAMPLE);
    let guess = majority(kernels, words, stride);
    if stride == 1
        || words
            .iter()
            .all(|word| kernels.hamming(&guess, word) <= guess.len() / 32)
    {
        return guess;
    }
    majority(kernels, words, 1)
}

/// The symbol of each column that more than half of the words have, or else any of its symbols: the
/// vote of Boyer and Moore, on all columns at once, among every `stride`-th word.
fn majority<S: Symbol>(kernels: Kernels, words: &[Vec<S>], stride: usize) -> Vec<S> {
    let mut leaders = words[0].clone();
    let mut leads = vec![0u32; leaders.len()];
    kernels.vectorize(
        #[inline(always)]
        || {
            for word in words.iter().step_by(stride) {
                for ((leader, lead), &symbol) in leaders.iter_mut().zip(&mut leads).zip(word) {
                    *leader = if *lead == 0 { symbol } else { *leader };
                    *lead = if *leader == symbol {
                        *lead + 1
                    } else {
                        *lead - 1
                    };
                }
            }
        },
    );
    leaders
}
