//! The sampled q-gram filter, for long patterns.
//!
//! The index holds the `period` q-grams that start in a prefix of the pattern. The text is probed
//! in bursts of `k + 1` adjacent q-grams, one burst every `period` positions. Any alignment then
//! covers `k + 1` disjoint probes, one of which is free of mismatches and so is in the index.
//! Probing in bursts, not evenly, leaves most cache lines of the text untouched.
//!
//! A class is indexed as one of its letters, and each class in the prefix adds a probe to a burst.

use nearmatch_primitives::Kernels;

use super::{Losing, Meter, comparison_nanos};
use crate::{Pattern, Symbol};

const NANOS_PER_PROBE: f64 = 1.0;
const NANOS_PER_ENTRY_VISITED: f64 = 2.5;
const NANOS_PER_CACHE_LINE: f64 = 6.0;

const CACHE_LINE: usize = 64;

/// The lengths of q-grams tried, in bytes.
const GRAM_BYTES: [usize; 12] = [8, 9, 10, 11, 12, 14, 16, 20, 24, 32, 48, 64];

/// Bounds on the indexed prefix, unless the pattern is shorter or one burst is longer. Indexing
/// more would skip more of the text, but outgrow the cache.
const PREFIX_LENGTHS: (usize, usize) = (2048, 32_768);

/// How far ahead of the probes their cache lines are requested, in probed bytes.
const PREFETCH_BYTES: usize = 1536;

/// Which q-grams are indexed and probed.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sampling {
    q: usize,
    burst: usize,
    period: usize,
    /// The expected cost on text like the pattern.
    pub(crate) nanos_per_start: f64,
}

impl Sampling {
    /// The cheapest sampling, if the pattern has enough plain letters for any. `agreement` is the
    /// chance that two unrelated letters are equal.
    pub(crate) fn choose<S: Symbol>(
        pattern: &Pattern<S>,
        k: usize,
        agreement: f64,
    ) -> Option<Self> {
        let m = pattern.len();
        let burst = k
            .checked_add(pattern.classes().len() + 1)
            .filter(|&burst| burst <= m)?;
        let longest_q = (m + 1) / (burst + 1);
        let refutation = comparison_nanos::<S>(m.min((k as f64 / (1.0 - agreement)) as usize));
        let with_gram = |bytes: usize| {
            let q = (bytes / size_of::<S>()).min(longest_q);
            let shortest_prefix = (burst + 1) * q - 1;
            let prefix = shortest_prefix
                .saturating_mul(32)
                .clamp(PREFIX_LENGTHS.0, PREFIX_LENGTHS.1);
            let mut period = prefix.max(shortest_prefix).min(m) - q + 1;
            let per_line = CACHE_LINE / size_of::<S>();
            let mut lines = (burst * q + per_line - 1) as f64 / per_line as f64;
            if period >= 2 * (burst * q + per_line) {
                // Every burst can then start on a cache line.
                period -= period % per_line;
                lines = lines.floor();
            }
            let lines = lines.min(period as f64 / per_line as f64);
            let probe =
                NANOS_PER_PROBE * (0.6 + 0.2 * bytes.div_ceil(8).next_power_of_two() as f64);
            // Real text repeats itself more than its letter counts suggest.
            let chance_candidates = 4.0 * burst as f64 * agreement.powi(q as i32);
            Self {
                q,
                burst,
                period,
                nanos_per_start: (NANOS_PER_CACHE_LINE * lines + probe * burst as f64)
                    / period as f64
                    + chance_candidates * (refutation + 10.0 * NANOS_PER_ENTRY_VISITED),
            }
        };
        GRAM_BYTES
            .map(with_gram)
            .into_iter()
            .filter(|sampling| u32::try_from(sampling.period).is_ok())
            .min_by(|a, b| a.nanos_per_start.total_cmp(&b.nanos_per_start))
    }
}

/// The q-grams of a pattern's prefix in a chained hash table, behind a sparser table of bits.
#[derive(Clone, Debug)]
pub(crate) struct QGramIndex {
    sampling: Sampling,
    present: Vec<u64>,
    /// A hash shifted by this is its bit in `present`.
    bit_shift: u32,
    /// One more than the last position in each bucket, or 0.
    heads: Vec<u32>,
    /// A hash shifted by this is its bucket.
    bucket_shift: u32,
    /// Like `heads`, for the position before each in its bucket.
    links: Vec<u32>,
}

/// The starts that one block's probes suggested.
#[derive(Clone, Debug, Default)]
pub(crate) struct Seen(Vec<u64>);

/// Evaluates `$body` with `$words` as the number of words in which a q-gram is hashed.
macro_rules! with_words {
    ($gram_bytes:expr, $words:ident => $body:expr) => {
        with_words!(@match $gram_bytes, $words, $body, 0..8 => 0, 8 => 1, 9..=16 => 2, 17..=32 => 4, _ => 8)
    };
    (@match $gram_bytes:expr, $words:ident, $body:expr, $($bytes:pat => $count:literal),*) => {
        match $gram_bytes {
            $($bytes => {
                const $words: usize = $count;
                $body
            })*
        }
    };
}

impl QGramIndex {
    pub(crate) fn new<S: Symbol>(pattern: &Pattern<S>, sampling: Sampling) -> Self {
        let buckets = sampling.period.next_power_of_two().max(2);
        // False positives cost a mispredicted branch, so small indexes get a sparser filter.
        let bits = (buckets * 64).min(1 << 18).max(buckets * 16);
        let mut index = Self {
            sampling,
            present: vec![0; bits / 64],
            bit_shift: 64 - bits.ilog2(),
            heads: vec![0; buckets],
            bucket_shift: 64 - buckets.ilog2(),
            links: vec![0; sampling.period],
        };
        let letters = pattern.representatives();
        with_words!(sampling.q * size_of::<S>(), WORDS => index.insert_all::<S, WORDS>(letters));
        index
    }

    fn insert_all<S: Symbol, const WORDS: usize>(&mut self, letters: &[S]) {
        let grams = letters.windows(self.sampling.q);
        for (position, (gram, link)) in grams.zip(&mut self.links).enumerate() {
            let hash = hash::<WORDS>(S::as_bytes(gram));
            let bit = (hash >> self.bit_shift) as usize;
            self.present[bit / 64] |= 1 << (bit % 64);
            let head = &mut self.heads[(hash >> self.bucket_shift) as usize];
            *link = std::mem::replace(head, position as u32 + 1);
        }
    }

    /// A block size at which the probes shared with the next block matter little.
    pub(crate) fn starts_per_block(&self) -> usize {
        // A whole number of periods, so that the last prefetches are those of the next block.
        (8 * self.sampling.period)
            .max(1 << 17)
            .next_multiple_of(self.sampling.period)
    }

    /// Replaces `out` by the candidates among the first `starts` alignments, ascending.
    pub(crate) fn candidates<S: Symbol>(
        &self,
        pattern: &Pattern<S>,
        text: &[S],
        starts: usize,
        seen: &mut Seen,
        meter: &mut Meter,
        out: &mut Vec<usize>,
    ) -> Result<(), Losing> {
        out.clear();
        seen.0.resize(starts.div_ceil(64), 0);
        let letters = pattern.representatives();
        let on_hit = |probe, hash| {
            let gram = &text[probe..probe + self.sampling.q];
            let mut visited = 0;
            for position in self.bucket(hash) {
                visited += 1;
                let start = probe.wrapping_sub(position);
                if start < starts
                    && seen.0[start / 64] >> (start % 64) & 1 == 0
                    && letters[position..position + gram.len()] == *gram
                {
                    seen.0[start / 64] |= 1 << (start % 64);
                    out.push(start);
                }
            }
            meter.spend(f64::from(visited) * NANOS_PER_ENTRY_VISITED)
        };
        let on_hit: &mut dyn FnMut(usize, u64) -> Result<(), Losing> = &mut { on_hit };
        let outcome = with_words!(
            self.sampling.q * size_of::<S>(),
            WORDS => self.probe::<S, WORDS>(text, starts, on_hit)
        );
        for &start in out.iter() {
            seen.0[start / 64] = 0;
        }
        outcome?;
        out.sort_unstable();
        Ok(())
    }

    /// Calls `on_hit` with the position and hash of each probe that may be in the index.
    #[inline(never)]
    fn probe<S: Symbol, const WORDS: usize>(
        &self,
        text: &[S],
        starts: usize,
        on_hit: &mut dyn FnMut(usize, u64) -> Result<(), Losing>,
    ) -> Result<(), Losing> {
        let Sampling {
            q, burst, period, ..
        } = self.sampling;
        let kernels = Kernels::detect();
        let per_line = CACHE_LINE / size_of::<S>();
        let ahead = PREFETCH_BYTES.div_ceil(burst * q * size_of::<S>()) * period;
        // Long bursts are sequential reads, which the processor foresees by itself.
        let lines_per_burst = (burst * q).min(PREFETCH_BYTES).div_ceil(per_line);
        let covered = &text[..starts + period + q - 2];
        // The bursts may have any phase that leaves the first one whole.
        let phase = text.as_ptr().addr().wrapping_neg() % CACHE_LINE / size_of::<S>();
        let mut first = if phase + burst * q <= period {
            phase
        } else {
            0
        };
        while first < covered.len() {
            for line in 0..lines_per_burst {
                kernels.prefetch(text, first + ahead + line * per_line);
            }
            let (mut probe, end) = (first, covered.len().min(first + burst * q));
            while let Some((skipped, hash)) =
                self.first_present::<WORDS>(S::as_bytes(&covered[probe..end]), q * size_of::<S>())
            {
                on_hit(probe + skipped * q, hash)?;
                probe += (skipped + 1) * q;
            }
            first += period;
        }
        Ok(())
    }

    /// The index and hash of the first of some adjacent q-grams that may be in the index.
    #[inline(always)]
    fn first_present<const WORDS: usize>(
        &self,
        mut grams: &[u8],
        gram_bytes: usize,
    ) -> Option<(usize, u64)> {
        // Lets the compiler drop the bounds checks of the loop.
        assert!(gram_bytes >= 8 * WORDS.div_ceil(2));
        for index in 0.. {
            let (gram, rest) = grams.split_at_checked(gram_bytes)?;
            #[cfg(test)]
            nearmatch_tests::tally::add("q-gram probes", 1);
            let hash = hash::<WORDS>(gram);
            let bit = (hash >> self.bit_shift) as usize;
            if self.present[bit / 64] >> (bit % 64) & 1 == 1 {
                return Some((index, hash));
            }
            grams = rest;
        }
        None
    }

    /// The positions of the pattern that share a bucket with `hash`.
    fn bucket(&self, hash: u64) -> impl Iterator<Item = usize> {
        let position = |link: u32| link.checked_sub(1).map(|position| position as usize);
        let first = position(self.heads[(hash >> self.bucket_shift) as usize]);
        std::iter::successors(first, move |&previous| position(self.links[previous]))
    }
}

/// Hashes `WORDS` words that together cover the q-gram, or its bytes if it is shorter than a word.
/// The high bits are the good ones.
#[inline(always)]
fn hash<const WORDS: usize>(gram: &[u8]) -> u64 {
    const FACTOR: u64 = 0x9e37_79b9_7f4a_7c15;

    if WORDS == 0 {
        let packed = gram
            .iter()
            .fold(0, |word, &byte| word << 8 | u64::from(byte));
        return packed.wrapping_mul(FACTOR);
    }
    (0..WORDS).fold(0u64, |hash, word| {
        // The first half of the words covers the q-gram's start, and the second half its end.
        let at = if word < WORDS / 2 {
            8 * word
        } else {
            gram.len() - 8 * (WORDS - word)
        };
        let mut bytes = [0; 8];
        bytes.copy_from_slice(&gram[at..at + 8]);
        let sum = hash.rotate_left(29).wrapping_add(u64::from_le_bytes(bytes));
        // One multiplication mixes two words.
        if (WORDS - word) % 2 == 1 {
            sum.wrapping_mul(FACTOR)
        } else {
            sum
        }
    })
}
