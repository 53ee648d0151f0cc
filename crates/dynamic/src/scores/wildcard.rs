//! Exact matching with wildcards.
//!
//! The paper weighs a pair by (p − t)² p t, with 0 as the wildcard. Here any symbol may be the
//! wildcard, and a pair of other symbols weighs the sum of the squared differences of their bytes,
//! which keeps the numbers in the FFT small. The corrections use the same weights.

use nearmatch_primitives::Kernels;

use super::counter::Counter;
use super::dynamic_score::DynamicScore;
use super::forward::{forward_to_scores, score_constructors};
use super::hamming::SCAN_NANOS_PER_BYTE;
use super::options::{ScoreEngine, ScoreOptions};
use super::score::{Score, ScoreDecomposition};
use crate::{Result, Symbol};

/// The symbols that are compared before a table is considered. So few seldom reach into a second
/// cache line (benchmark `scores/never-slower`).
const HEAD: usize = 16;
/// The symbols that a scan compares between two chances to stop.
const STRIDE: usize = 512;
/// Tables may take this many times the usual scan before a scan is made to see if it is still usual.
const AUDIT_PERIOD: f64 = 16.0;

#[derive(Clone)]
struct Conflict<S> {
    wildcard: S,
    kernels: Kernels,
}

/// A byte of a symbol, centred on 0.
#[inline(always)]
fn byte<S: Symbol>(symbol: S, index: usize) -> i32 {
    i32::from((symbol.to_u32() >> (8 * index)) as u8) - 128
}

#[inline(always)]
fn sum_of_squares<S: Symbol>(value: impl Fn(usize) -> i32) -> i32 {
    (0..size_of::<S>()).map(|i| value(i) * value(i)).sum()
}

impl<S: Symbol> Score<S> for Conflict<S> {
    type Total = u64;

    #[inline(always)]
    fn pair(&self, pattern: S, text: S) -> u64 {
        let weight = sum_of_squares::<S>(|i| byte(pattern, i) - byte(text, i)) as u32;
        u64::from(weight * u32::from((pattern != self.wildcard) & (text != self.wildcard)))
    }

    fn max_magnitude(&self) -> u64 {
        255 * 255 * size_of::<S>() as u64
    }

    /// (p − t)² = p² · 1 + 1 · t² − 2p · t, with one term of the last kind for each byte.
    fn decomposition(&self) -> ScoreDecomposition<S> {
        let (wildcard, squares) = (self.wildcard, 128 * 128 * size_of::<S>() as u64);
        let factor = move |squared_term: usize, scale: i32| {
            #[inline(always)]
            move |term: usize, symbol: S| {
                let value = match term {
                    2.. => scale * byte(symbol, term - 2),
                    _ if term == squared_term => sum_of_squares::<S>(|i| byte(symbol, i)),
                    _ => 1,
                };
                if symbol == wildcard {
                    0
                } else {
                    i64::from(value)
                }
            }
        };
        let bounds = [(squares, 1), (1, squares)].into_iter();
        let bounds = bounds.chain(std::iter::repeat_n((256, 128), size_of::<S>()));
        ScoreDecomposition::products(bounds, factor(0, -2), factor(1, 1))
    }

    fn pair_nanos(&self) -> f64 {
        0.4 * size_of::<S>() as f64
    }

    /// The time of [`Conflict::clean_prefix`], which takes the place of `compare`.
    fn compare_nanos(&self) -> f64 {
        SCAN_NANOS_PER_BYTE * size_of::<S>() as f64
    }
}

impl<S: Symbol> Conflict<S> {
    #[inline(always)]
    fn any(&self, pattern: &[S], window: &[S]) -> bool {
        let mut found = false;
        for (&p, &t) in pattern.iter().zip(window) {
            found |= (p != t) & (p != self.wildcard) & (t != self.wildcard);
        }
        found
    }

    /// The length of a prefix without a conflict that ends within [`STRIDE`] of the first one.
    #[inline]
    fn clean_prefix(&self, pattern: &[S], window: &[S]) -> usize {
        self.kernels.vectorize(
            #[inline(always)]
            || {
                let ((p, p_rest), (t, t_rest)) =
                    (pattern.as_chunks::<STRIDE>(), window.as_chunks::<STRIDE>());
                for (index, (p, t)) in p.iter().zip(t).enumerate() {
                    if self.any(p, t) {
                        return index * STRIDE;
                    }
                }
                pattern.len() - usize::from(self.any(p_rest, t_rest)) * p_rest.len()
            },
        )
    }

    /// The share of the pattern that the longer scans cover, at a few places of the text. Some
    /// neighbouring alignments are tried at each, since a repeat matches only in phase.
    fn scanned_share(&self, pattern: &[S], text: &[S]) -> f64 {
        const PLACES: usize = 8;
        const NEIGHBOURS: usize = 64;
        let (m, mut scanned) = (pattern.len(), 0);
        for place in 0..PLACES {
            let windows = text[text.len().saturating_sub(m) / PLACES * place..].windows(m);
            let mut lengths = windows
                .take(NEIGHBOURS)
                .map(|w| self.clean_prefix(pattern, w));
            scanned += lengths.find(|&len| len >= m / 2).unwrap_or(0);
        }
        scanned as f64 / (PLACES * m) as f64
    }
}

/// The comparison of the first symbols, with which most queries end on ordinary strings.
#[derive(Clone, Debug)]
struct Head<S> {
    /// The wildcard in each lane of a vector.
    wildcards: [S; HEAD],
    /// False if a forced engine must answer from its table.
    is_compared: bool,
}

impl<S: Symbol> Head<S> {
    #[inline(always)]
    fn conflicts(&self, pattern: &[S; HEAD], window: &[S; HEAD]) -> bool {
        let mut found = false;
        for ((&p, &t), &wildcard) in pattern.iter().zip(window).zip(&self.wildcards) {
            found |= (p != t) & (p != wildcard) & (t != wildcard);
        }
        found && self.is_compared
    }
}

/// Whether the pattern matches each window of the text, when both may hold a wildcard that matches
/// any symbol, under substitutions in both.
///
/// This is Lemma 5 of Clifford, Grønlund, Larsen and Starikovskaya, "Upper and Lower Bounds for
/// Dynamic Data Structures on Strings". A direct comparison stops at the first mismatch, so
/// [`ScoreEngine::Auto`] keeps tables only while the alignments asked for match a long way.
///
/// | operation | amortized time |
/// | --- | --- |
/// | [`is_match`](Self::is_match), [`set_text`](Self::set_text) | O(√(m log m)) |
/// | [`set_pattern`](Self::set_pattern) | n/m times that |
///
/// Memory is O(n). [`DynamicScore`] gives the costs of each engine, the worst-case one among them.
///
/// ```
/// use nearmatch_dynamic::DynamicWildcardMatch;
///
/// let mut matcher = DynamicWildcardMatch::new(b"GA?T", b"CGACAA", b'?')?;
/// assert!(!matcher.is_match(1)?);
/// matcher.set_text(4, b'?')?;
/// assert!(matcher.is_match(1)?);
/// # Ok::<(), nearmatch_dynamic::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct DynamicWildcardMatch<S: Symbol> {
    scores: DynamicScore<S, Conflict<S>>,
    head: Head<S>,
    /// A running mean of the time that a scan takes, for the queries that get past [`HEAD`].
    usual_scan_nanos: Counter,
    /// The time that tables have taken to say no since a scan last checked `usual_scan_nanos`.
    unaudited_nanos: Counter,
}

impl<S: Symbol> DynamicWildcardMatch<S> {
    score_constructors!(wildcard: S);

    /// Like [`new`](Self::new), with the given settings.
    ///
    /// # Errors
    ///
    /// As for [`DynamicScore::with_options`].
    pub fn with_options(
        pattern: &[S],
        text: &[S],
        wildcard: S,
        options: ScoreOptions,
    ) -> Result<Self> {
        let conflict = Conflict {
            wildcard,
            kernels: Kernels::detect(),
        };
        let share = |conflict: &Conflict<S>| conflict.scanned_share(pattern, text);
        let scores = DynamicScore::with_early_exit(pattern, text, conflict, options, &share)?;
        let expects_long_scans = scores.rebuilds() > 0;
        Ok(Self {
            usual_scan_nanos: Counter::new(if expects_long_scans {
                scores.scan_nanos
            } else {
                0.0
            }),
            unaudited_nanos: Counter::default(),
            head: Head {
                wildcards: [wildcard; HEAD],
                is_compared: scores.may_scan,
            },
            scores,
        })
    }

    /// Whether each symbol of the pattern equals the one it meets in the window at `start`, or one
    /// of the two is the wildcard.
    ///
    /// # Errors
    ///
    /// As for [`DynamicScore::score`].
    #[inline(always)]
    pub fn is_match(&self, start: usize) -> Result<bool> {
        let window = self.scores.strings.window(start)?;
        if let (Some(p), Some(t)) = (self.pattern().first_chunk(), window.first_chunk())
            && self.head.conflicts(p, t)
        {
            return Ok(false);
        }
        self.look_up_or_scan(start, window)
    }

    #[inline(always)]
    fn look_up_or_scan(&self, start: usize, window: &[S]) -> Result<bool> {
        if self.scores.never_has_tables() {
            return Ok(self.scores.function.clean_prefix(self.pattern(), window) == window.len());
        }
        let usual = self.usual_scan_nanos.get();
        let clean = match self.scores.look_up(start, usual)? {
            Some(answer) if !self.scores.may_scan => return Ok(answer.total == 0),
            Some(answer) if answer.total == 0 => window.len(),
            // A table does not tell how soon a scan would have stopped.
            Some(answer) if self.unaudited_nanos.add(answer.nanos) < AUDIT_PERIOD * usual => {
                return Ok(false);
            }
            _ => {
                #[cfg(test)]
                nearmatch_tests::tally::add("wildcard scan", 1);
                self.unaudited_nanos.set(0.0);
                self.scores.function.clean_prefix(self.pattern(), window)
            }
        };
        let nanos = clean as f64 * self.scores.function.compare_nanos();
        self.usual_scan_nanos.set(usual + (nanos - usual) / 16.0);
        Ok(clean == window.len())
    }

    /// The symbol that matches any other.
    pub fn wildcard(&self) -> S {
        self.scores.function.wildcard
    }

    forward_to_scores!();

    /// The heap memory in use, in bytes, with the space kept for rebuilds.
    pub fn memory_bytes(&self) -> usize {
        self.scores.memory_bytes()
    }
}
