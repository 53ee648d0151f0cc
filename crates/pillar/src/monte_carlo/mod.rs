//! A string under substitutions, compared by fingerprints.

#[cfg(test)]
mod tests;
mod tree;

use std::fmt;

use nearmatch_primitives::{KarpRabin, Symbol};
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

use crate::error::check_below;
use crate::gallop::gallop;
use crate::model::Span;
use crate::{Error, Pillar, Progression, Result};
use tree::FingerprintTree;

/// Fingerprints narrow an extension down to this many letters, which are then compared directly in
/// about the time of one more fingerprint. See the `pillar/lce` benchmark. The unit tests use few,
/// so that short strings reach the tree.
const STRIDE: usize = if cfg!(test) { 24 } else { 16_384 };

/// A string under substitutions, with a tree of Karp–Rabin fingerprints. **Its LCP can be wrong.**
///
/// `lcp` and `lcp_reverse` are certainly not too short. Each call is too long with at most the
/// failure probability, for strings and queries chosen without knowledge of the seed. All other
/// operations are exact. [`DynamicString`](crate::DynamicString) is the exact alternative; this one
/// updates faster and takes far less memory.
///
/// Give strings that are to be compared the same seed; the larger of their failure probabilities then
/// holds. Strings of different seeds are compared as plain slices.
///
/// With `c` the number of trees, which is the least that meets the failure probability (one for 10⁶
/// letters and 10⁻⁹):
///
/// | operation | worst-case time |
/// | --- | --- |
/// | `new` | O(cn), with `c/16` bytes a letter beside the string |
/// | `substitute` | O(c log n) |
/// | `length`, `access`, `extract` | O(1) |
/// | `lcp`, `lcp_reverse` | O(c log² n) |
/// | `ipm` | linear in the pattern |
///
/// ```
/// use nearmatch_pillar::{MonteCarloString, Pillar};
///
/// let mut string = MonteCarloString::new(b"AC".repeat(50_000), 7, 1e-9)?;
/// string.substitute(90_000, b'N')?;
/// let all = string.fragment();
/// assert_eq!(all.lcp(all.skip(2)), 89_998);
/// # Ok::<(), nearmatch_pillar::Error>(())
/// ```
#[derive(Clone)]
pub struct MonteCarloString<S> {
    letters: Vec<S>,
    seed: u64,
    trees: Vec<FingerprintTree>,
}

impl<S: Symbol> MonteCarloString<S> {
    /// Builds the trees. A slice is copied and a vector is taken over.
    ///
    /// # Errors
    /// Unless `failure_probability` is above 0 and below 1.
    pub fn new(letters: impl Into<Vec<S>>, seed: u64, failure_probability: f64) -> Result<Self> {
        if !(failure_probability > 0.0 && failure_probability < 1.0) {
            return Err(Error::InvalidParameter {
                name: "failure probability",
                value: failure_probability.to_string(),
                expected: "a number above 0 and below 1".to_owned(),
            });
        }
        let (letters, mut rng) = (letters.into(), StdRng::seed_from_u64(seed));
        let trees = (0..trees_needed(letters.len(), failure_probability))
            .map(|_| FingerprintTree::new(&letters, rng.random()))
            .collect();
        Ok(Self {
            letters,
            seed,
            trees,
        })
    }

    /// Sets the letter at `position`.
    ///
    /// # Errors
    /// If `position` is not below the length.
    pub fn substitute(&mut self, position: usize, symbol: S) -> Result<()> {
        check_below("position", position, self.letters.len())?;
        let old = std::mem::replace(&mut self.letters[position], symbol);
        for tree in &mut self.trees {
            tree.substitute(position, old, symbol);
        }
        Ok(())
    }

    /// The letters.
    #[inline]
    pub fn as_slice(&self) -> &[S] {
        &self.letters
    }

    /// The whole string as a fragment, on which the [`Pillar`] operations are called.
    #[inline]
    pub fn fragment(&self) -> MonteCarloFragment<'_, S> {
        let span = Span::whole(self.letters.len());
        MonteCarloFragment { string: self, span }
    }

    /// The heap memory of the string and its trees.
    pub fn memory_bytes(&self) -> usize {
        let trees = self.trees.iter().map(FingerprintTree::memory_bytes);
        self.letters.capacity() * size_of::<S>() + trees.sum::<usize>()
    }
}

/// How many independent trees keep the error of one extension within `failure_probability`.
fn trees_needed(len: usize, failure_probability: f64) -> usize {
    let comparisons = 2.0 * f64::from(usize::BITS);
    let collision = KarpRabin::collision_probability(len.max(2));
    ((failure_probability.ln() - comparisons.ln()) / collision.ln()).ceil() as usize
}

impl<S> fmt::Debug for MonteCarloString<S> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("MonteCarloString")
            .field("len", &self.letters.len())
            .field("seed", &self.seed)
            .field("trees", &self.trees.len())
            .finish_non_exhaustive()
    }
}

/// A fragment of a [`MonteCarloString`], which says what can be wrong and what each call costs.
#[derive(Clone, Copy, Debug)]
pub struct MonteCarloFragment<'a, S> {
    string: &'a MonteCarloString<S>,
    span: Span,
}

impl<'a, S: Symbol> MonteCarloFragment<'a, S> {
    /// The letters.
    #[inline]
    pub fn as_slice(self) -> &'a [S] {
        &self.string.letters[self.span.range()]
    }

    /// The `len` letters that lie `passed` letters from the start if `FORWARD`, else from the end.
    #[inline]
    fn part<const FORWARD: bool>(self, passed: usize, len: usize) -> Self {
        if FORWARD {
            self.skip(passed).prefix(len)
        } else {
            let end = self.length() - passed;
            self.prefix(end).skip(end.saturating_sub(len))
        }
    }

    #[inline]
    fn extension<const FORWARD: bool>(self, other: Self) -> usize {
        let compare = |passed, len| {
            let [left, right] = [self, other].map(|f| f.part::<FORWARD>(passed, len).as_slice());
            if FORWARD {
                left.lcp(right)
            } else {
                left.lcp_reverse(right)
            }
        };
        if self.string.seed != other.string.seed {
            return compare(0, usize::MAX);
        }
        let head = compare(0, STRIDE);
        if head < STRIDE {
            return head;
        }
        let further = self.length().min(other.length()) / STRIDE - 1;
        let strides = 1 + gallop(further, |strides| {
            let [left, right] = [self, other].map(|f| f.part::<FORWARD>(STRIDE, strides * STRIDE));
            left.seems_equal(right)
        });
        strides * STRIDE + compare(strides * STRIDE, STRIDE)
    }

    fn seems_equal(self, other: Self) -> bool {
        let fingerprints = |Self { string, span }| {
            let trees = string.trees.iter();
            trees.map(move |tree| tree.fingerprint(&string.letters, span.start, span.len()))
        };
        fingerprints(self)
            .zip(fingerprints(other))
            .all(|(a, b)| a == b)
    }
}

impl<S: Symbol> Pillar for MonteCarloFragment<'_, S> {
    type Symbol = S;

    #[inline]
    fn length(self) -> usize {
        self.span.len()
    }

    #[inline]
    fn access(self, position: usize) -> Result<S> {
        self.as_slice().access(position)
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
        self.as_slice().ipm(text.as_slice())
    }
}
