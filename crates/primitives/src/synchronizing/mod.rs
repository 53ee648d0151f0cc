//! String synchronizing sets, from Kempa and Kociumaka, "String synchronizing sets: sublinear-time
//! BWT construction and optimal LCE data structure", as stated in Proposition 4.4 of Jin and
//! Kociumaka, "Near-Optimal Property Testers for Pattern Matching".
//!
//! Each window of τ symbols gets a random rank that depends on its content alone. Windows with a
//! period of at most τ/3 are left out, and those that miss such a period only by their first or
//! last symbol rank lowest. Position `i` is chosen when the least rank from `i` to `i + τ` is at
//! one of those two ends.
//!
//! Departure: a rank is a scrambled fingerprint, not a place in a random permutation. A collision
//! can only add positions, and a set that is too large is drawn again.

#[cfg(test)]
mod tests;

use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

use crate::periods::{check_tau, long_runs};
use crate::{KarpRabin, Result, RollingFingerprint, Run, Symbol};

/// A set has at most this many positions for every τ symbols.
const MAX_DENSITY: u128 = 30;

/// Set in the rank of every window that does not border on a run.
const ORDINARY: u64 = 1 << 62;
/// The rank of a window with a short period.
const PERIODIC: u64 = u64::MAX;

/// A τ-synchronizing set of `text`: a sparse sample of positions that is the same in all
/// occurrences of a substring.
///
/// The positions are ascending and at most `n − 2τ`, so there are none if `2τ > n`. For every seed:
///
/// - **Consistency.** Two positions followed by the same `2τ` symbols are both in the set or both
///   out of it.
/// - **Density.** For `i ≤ n − 3τ + 1`, the set misses `i..i + τ` exactly when the `3τ − 1` symbols
///   from `i` have a period of at most `τ/3`, that is, lie in one of the
///   [`tau_runs`](crate::tau_runs).
/// - **Size.** There are at most `30n/τ` positions. A text without repeats has about `2n/τ`.
///
/// The seed affects only which such set is returned, and the time, which is O(n) in expectation.
/// Beside the result, the memory is `3τ` words and three for each run of `τ − 1` or more symbols
/// with a period of at most `τ/3`.
///
/// # Errors
///
/// [`Error::InvalidParameter`](crate::Error::InvalidParameter) if `tau` is 0.
///
/// ```
/// let text = b"the quick brown fox, and then the quick brown dog";
/// let set = nearmatch_primitives::synchronizing_set(text, 4, 1)?;
/// // "the quick brown " starts at 0 and at 30, and is sampled alike in both places.
/// assert!((0..=8).all(|i| set.contains(&i) == set.contains(&(30 + i))));
/// # Ok::<(), nearmatch_primitives::Error>(())
/// ```
pub fn synchronizing_set<S: Symbol>(text: &[S], tau: usize, seed: u64) -> Result<Vec<usize>> {
    check_tau(tau)?;
    if tau > text.len() / 2 {
        return Ok(Vec::new());
    }
    let runs = long_runs(text, tau / 3, tau - 1);
    let max_size = MAX_DENSITY * text.len() as u128 / tau as u128;
    let mut rng = StdRng::seed_from_u64(seed);
    loop {
        let function = KarpRabin::new(rng.random());
        let ranks = Ranks {
            text,
            window: RollingFingerprint::with_window(&function, &text[..tau]),
            scrambler: rng.random::<u64>() | 1,
            runs: &runs,
            position: 0,
        };
        if let Some(set) = select(ranks, max_size) {
            return Ok(set);
        }
    }
}

/// The ranks of the windows, from left to right.
struct Ranks<'a, S> {
    text: &'a [S],
    /// The window at `position`.
    window: RollingFingerprint,
    scrambler: u64,
    /// The runs that can still affect a rank.
    runs: &'a [Run],
    position: usize,
}

impl<S: Symbol> Ranks<'_, S> {
    /// Replaces `ranks` by those of the next `count` windows, or of all that are left.
    fn next_block(&mut self, count: usize, ranks: &mut Vec<u64>) {
        let (tau, first) = (self.window.len(), self.position);
        let windows = self.text.len() - tau + 1;
        let end = windows.min(first + count);
        #[cfg(test)]
        nearmatch_tests::tally::add("window ranked", end - first);

        let scrambler = self.scrambler;
        let rank = |window: &RollingFingerprint| {
            window.fingerprint().value().wrapping_mul(scrambler) >> 2 | ORDINARY
        };
        let mut window = self.window.clone();
        let entering = self.text.get(first + tau..).unwrap_or_default();
        ranks.clear();
        ranks.extend(
            self.text[first..end]
                .iter()
                .zip(entering)
                .map(|(&leaving, &entering)| {
                    let rank = rank(&window);
                    window.roll(leaving, entering);
                    rank
                }),
        );
        // No symbol enters after the last window.
        ranks.resize(end - first, rank(&window));
        (self.window, self.position) = (window, end);

        for run in self.runs.iter().take_while(|run| run.start <= end) {
            let after = run.end + 1 - tau;
            let inside = run.start.clamp(first, end) - first..after.clamp(first, end) - first;
            ranks[inside].fill(PERIODIC);
            for border in run.start.checked_sub(1).into_iter().chain([after]) {
                if (first..end).contains(&border) {
                    ranks[border - first] &= !ORDINARY;
                }
            }
        }
        let passed = self.runs.iter().take_while(|run| run.end + 1 - tau < end);
        self.runs = &self.runs[passed.count()..];
    }
}

/// The chosen positions, or nothing if there are more than `max_size`.
///
/// The ranks from `i` to `i + τ` are a suffix of one block of τ and a prefix of the next, so their
/// minimum takes two passes and no unpredictable branch.
fn select<S: Symbol>(mut ranks: Ranks<'_, S>, max_size: u128) -> Option<Vec<usize>> {
    let tau = ranks.window.len();
    let mut set = Vec::new();
    let (mut block, mut next_block, mut suffix_minima) = (Vec::new(), Vec::new(), vec![0; tau]);
    ranks.next_block(tau, &mut block);
    for first in (0..=ranks.text.len() - 2 * tau).step_by(tau) {
        ranks.next_block(tau, &mut next_block);
        let mut least = PERIODIC;
        for (minimum, &rank) in suffix_minima.iter_mut().zip(&block).rev() {
            least = least.min(rank);
            *minimum = least;
        }
        let mut prefix_minimum = PERIODIC;
        let ends = block.iter().zip(&next_block);
        for (offset, ((&left, &right), &suffix_minimum)) in ends.zip(&suffix_minima).enumerate() {
            prefix_minimum = prefix_minimum.min(right);
            let least = prefix_minimum.min(suffix_minimum);
            if left.min(right) == least && least != PERIODIC {
                set.push(first + offset);
            }
        }
        if set.len() as u128 > max_size {
            return None;
        }
        std::mem::swap(&mut block, &mut next_block);
    }
    Some(set)
}
