//! Runs that are long for their period, found from blocks sampled so that each run holds one.

use super::{Run, shortest_period};
use crate::{Error, Kernels, Result, Symbol};

/// The τ-runs of `text`: its runs of at least `3τ − 1` symbols whose period is at most `τ/3`.
///
/// They are the stretches in which a [`synchronizing_set`](crate::synchronizing_set) has no
/// position. They come in ascending order, and two of them overlap by less than `2τ/3`. The time
/// is O(n) in the worst case, with O(τ) words beside the result.
///
/// # Errors
///
/// [`Error::InvalidParameter`] if `tau` is 0.
///
/// ```
/// let runs = nearmatch_primitives::tau_runs(b"GCTTTTTTTTTAC", 3)?;
/// assert_eq!((runs.len(), runs[0].range(), runs[0].period), (1, 2..11, 1));
/// # Ok::<(), nearmatch_primitives::Error>(())
/// ```
pub fn tau_runs<S: Symbol>(text: &[S], tau: usize) -> Result<Vec<Run>> {
    check_tau(tau)?;
    Ok(long_runs(text, tau / 3, tau.saturating_mul(3) - 1))
}

pub(crate) fn check_tau(tau: usize) -> Result<()> {
    if tau > 0 {
        return Ok(());
    }
    Err(Error::InvalidParameter {
        name: "tau",
        value: tau.to_string(),
        expected: "at least 1".to_owned(),
    })
}

/// The runs of at least `min_len` symbols with a period of at most `max_period`, ascending.
///
/// `min_len` must be at least `2 * max_period`. The time is linear if it is at least
/// `3 * max_period - 1`.
pub(crate) fn long_runs<S: Symbol>(text: &[S], max_period: usize, min_len: usize) -> Vec<Run> {
    let mut runs = Vec::new();
    if max_period == 0 || min_len > text.len() {
        return runs;
    }
    let kernels = Kernels::detect();
    let block_len = 2 * max_period;
    let stride = min_len - block_len + 1;
    let mut at = 0;
    while let Some(block) = text.get(at..at + block_len) {
        let Some(period) = period_within_half(kernels, block) else {
            at += stride;
            continue;
        };
        let start = at - kernels.common_suffix(&text[..at], &text[..at + period]);
        let end = at + period + kernels.common_prefix(&text[at..], &text[at + period..]);
        #[cfg(test)]
        nearmatch_tests::tally::add("period work", end - start);
        if end - start >= min_len {
            runs.push(Run { start, end, period });
        }
        // Two of these runs share less than a block, so the next starts after `end - block_len`.
        at = end - block_len + stride;
    }
    runs
}

/// The shortest period of a block of even length, if it is at most half that length.
///
/// In most texts the first word of the block rules out nearly every shift. The linear algorithm
/// takes over when the shifts that pass this filter have cost as much as it would.
fn period_within_half<S: Symbol>(kernels: Kernels, block: &[S]) -> Option<usize> {
    let half = block.len() / 2;
    let bytes = S::as_bytes(block);
    let word_at = |shift: usize| bytes[shift * size_of::<S>()..].first_chunk::<8>();
    let first_word = word_at(0);
    let mut budget = block.len();
    #[cfg(test)]
    nearmatch_tests::tally::add("period work", half);
    for shift in 1..=half {
        let word = word_at(shift);
        if block.len() < 16 && block[shift] != block[0] || word.is_some() && word != first_word {
            continue;
        }
        let matched = kernels.common_prefix(block, &block[shift..]);
        #[cfg(test)]
        nearmatch_tests::tally::add("period work", matched);
        if shift + matched == block.len() {
            return Some(shift);
        }
        let Some(left) = budget.checked_sub(matched) else {
            #[cfg(test)]
            nearmatch_tests::tally::add("period filter gave up", 1);
            return Some(shortest_period(block)).filter(|&period| period <= half);
        };
        budget = left;
    }
    None
}
