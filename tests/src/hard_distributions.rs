//! The hard inputs of Jin and Kociumaka, "Near-Optimal Property Testers for Pattern Matching",
//! Sections 7 to 9, with the lower bounds that they prove.
//!
//! A symbol is a hash of the seed and its position, so an instance of any size takes no memory.

use rand::RngExt;

use crate::rng;

/// One of the two halves of a hard distribution.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Case {
    /// The pattern occurs: the paper's Planted or Equal.
    Yes,
    /// The strings are independent: Random or Independent. For `4 ln 5n < k <= m/4`, and in
    /// Section 9, every alignment is then far with probability above 0.8.
    No,
}

/// A pattern of `m` symbols and a text of `n`.
#[derive(Clone, Copy, Debug)]
pub struct Instance {
    /// The length of the pattern.
    pub m: usize,
    /// The length of the text.
    pub n: usize,
    /// Where the pattern occurs, in the Yes case.
    pub planted: Option<usize>,
    pattern: Stretch,
    text: Stretch,
    letters: Letters,
}

/// A string that is 0 but for `len` symbols from `start` on, which are those of a random stream
/// from `stream` on.
#[derive(Clone, Copy, Debug)]
struct Stretch {
    start: usize,
    len: usize,
    stream: u64,
}

#[derive(Clone, Copy, Debug)]
enum Letters {
    /// 1 if the hash is below this, else 0.
    Bernoulli(u64),
    /// Uniform below this.
    Uniform(u64),
}

impl Letters {
    /// Ones at the rate `2k/len`.
    fn sparse(k: usize, len: usize) -> Self {
        Self::Bernoulli((2.0 * k as f64 / len as f64 * 2f64.powi(64)) as u64)
    }
}

impl Instance {
    /// Section 7, hard for every tester: binary strings with ones at the rate `2k/m`.
    pub fn sparse(m: usize, n: usize, k: usize, case: Case, seed: u64) -> Self {
        Self::filled(m, n, Letters::sparse(k, m), case, seed)
    }

    /// Section 8, hard for non-adaptive testers: zeros, but for one stretch in each string of length
    /// `s = min(m, max(4k, n - m + 1))`, with ones at the rate `2k/s`.
    pub fn hidden_block(m: usize, n: usize, k: usize, case: Case, seed: u64) -> Self {
        let mut rng = rng(seed);
        let len = m.min((4 * k).max(n - m + 1));
        let (start, shift) = (rng.random_range(0..=m - len), rng.random_range(0..=n - m));
        let (stream, other) = (rng.random(), rng.random());
        Self {
            m,
            n,
            planted: (case == Case::Yes).then_some(shift),
            pattern: Stretch { start, len, stream },
            text: Stretch {
                start: start + shift,
                len,
                stream: if case == Case::Yes { stream } else { other },
            },
            letters: Letters::sparse(k, len),
        }
    }

    /// Section 9, for `k = m - 1`: uniform symbols from an alphabet of `10n²`, or of 2³² if that is
    /// less, which it is from `n = 20,725` on.
    pub fn large_alphabet(m: usize, n: usize, case: Case, seed: u64) -> Self {
        let alphabet = (10.0 * (n as f64).powi(2)).min(2f64.powi(32));
        Self::uniform(m, n, alphabet as u64, case, seed)
    }

    /// Uniform symbols below `alphabet`, which is at most 2³².
    pub fn uniform(m: usize, n: usize, alphabet: u64, case: Case, seed: u64) -> Self {
        Self::filled(m, n, Letters::Uniform(alphabet), case, seed)
    }

    fn filled(m: usize, n: usize, letters: Letters, case: Case, seed: u64) -> Self {
        let mut rng = rng(seed);
        let (stream, other): (u64, u64) = (rng.random(), rng.random());
        let planted = (case == Case::Yes).then(|| rng.random_range(0..=n - m));
        let pattern_stream = planted.map_or(other, |start| stream.wrapping_add(start as u64));
        let whole = |len, stream| Stretch {
            start: 0,
            len,
            stream,
        };
        Self {
            m,
            n,
            planted,
            pattern: whole(m, pattern_stream),
            text: whole(n, stream),
            letters,
        }
    }

    /// The pattern's symbol at `position`.
    #[inline]
    pub fn pattern_at(&self, position: usize) -> u32 {
        self.symbol(self.pattern, position)
    }

    /// The text's symbol at `position`. Outside Section 8, both cases of a seed have the same text.
    #[inline]
    pub fn text_at(&self, position: usize) -> u32 {
        self.symbol(self.text, position)
    }

    /// The pattern and the text.
    pub fn strings(&self) -> (Vec<u32>, Vec<u32>) {
        let pattern = (0..self.m).map(|position| self.pattern_at(position));
        let text = (0..self.n).map(|position| self.text_at(position));
        (pattern.collect(), text.collect())
    }

    #[inline]
    fn symbol(&self, stretch: Stretch, position: usize) -> u32 {
        let offset = position.wrapping_sub(stretch.start);
        if offset >= stretch.len {
            return 0;
        }
        let hash = split_mix(stretch.stream.wrapping_add(offset as u64));
        match self.letters {
            Letters::Bernoulli(threshold) => u32::from(hash < threshold),
            Letters::Uniform(alphabet) => (((hash >> 32) * alphabet) >> 32) as u32,
        }
    }
}

/// The `index`-th output of the SplitMix64 generator.
#[inline]
fn split_mix(index: u64) -> u64 {
    let mut x = index.wrapping_mul(0x9e37_79b9_7f4a_7c15);
    x = (x ^ (x >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    x = (x ^ (x >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    x ^ (x >> 31)
}

/// Where the mismatches of a barely far alignment lie.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spread {
    /// Side by side.
    Burst,
    /// Evenly spaced.
    Stride,
    /// At square numbers, which avoid half of the residues of every prime.
    Squares,
}

impl Spread {
    /// Every spread.
    pub const ALL: [Self; 3] = [Self::Burst, Self::Stride, Self::Squares];

    /// Whether `position` is one of `count` positions below `m`. Squares need `count² <= m`.
    pub fn holds(self, m: usize, count: usize, position: usize) -> bool {
        match self {
            Self::Burst => position.wrapping_sub((m - count) / 3) < count,
            Self::Stride => position.is_multiple_of(m / count) && position / (m / count) < count,
            Self::Squares => position.isqrt().pow(2) == position && position.isqrt() < count,
        }
    }
}

/// `√(nm/k) + n/k`, which the symbols read follow when `n - m` is not small.
pub fn query_complexity(m: usize, n: usize, k: usize) -> f64 {
    let (m, n, k) = (m as f64, n as f64, k as f64);
    (n * m / k).sqrt() + n / k
}

/// Theorem 1.4: the fewest symbols that a tester reads if it is right nine times in ten.
pub fn adaptive_lower_bound(m: usize, n: usize, k: usize) -> f64 {
    let (alignments, k) = ((n - m + 1) as f64, k as f64);
    ((m as f64 * alignments / k).sqrt() + n as f64 / k) / 55.0
}

/// Theorem 1.6: the same for a non-adaptive tester.
pub fn non_adaptive_lower_bound(m: usize, n: usize, k: usize) -> f64 {
    let few_alignments = n as f64 * ((n - m + 1) as f64).sqrt() / k as f64;
    few_alignments.min(query_complexity(m, n, k)) / 204.0
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::oracle;

    #[test]
    fn yes_cases_occur_and_no_cases_are_far() {
        let (m, n, k) = (400, 500, 40);
        for (case, seed) in [Case::Yes, Case::No].into_iter().cycle().zip(0..10) {
            for (instance, k) in [
                (Instance::sparse(m, n, k, case, seed), k),
                (Instance::hidden_block(m, n, k, case, seed), k),
                (Instance::large_alphabet(m, n, case, seed), m - 1),
            ] {
                let (pattern, text) = instance.strings();
                let distances = oracle::distances(&pattern, &text);
                assert_eq!(instance.planted.is_some(), case == Case::Yes);
                match instance.planted {
                    Some(start) => assert_eq!(distances[start], 0),
                    None => assert!(distances.iter().all(|&distance| distance > k)),
                }
            }
        }
    }

    #[test]
    fn spreads_have_the_size_asked_for() {
        for spread in Spread::ALL {
            let positions = (0..1000).filter(|&position| spread.holds(1000, 31, position));
            assert_eq!(positions.count(), 31);
        }
    }
}
