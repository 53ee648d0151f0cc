//! The structures of Section 3.1 of *The Dynamic k-Mismatch Problem*, on dynamic strings.
//!
//! The paper takes `n <= 3m/2`. We cut the text into blocks of that size, each with its own epochs.

mod epochs;
mod kangaroo;
mod rebuild;
mod recompute;
mod strings;
mod worst_case;

use nearmatch_primitives::Symbol;

use self::strings::{Exact, Fingerprinted};
use super::engine::{Edit, LetterEngine, Side, Strings};
use super::options::{KMismatchEngine, KMismatchOptions};
use super::trade_off::TradeOff;
use crate::Result;
use crate::blocks::Blocks;

/// Builds one of the engines for plain letters.
pub(super) fn build<S: Symbol>(
    engine: KMismatchEngine,
    strings: Strings<'_, S>,
    k: usize,
    options: &KMismatchOptions,
) -> Result<Box<dyn LetterEngine<S>>> {
    Ok(match engine {
        KMismatchEngine::Kangaroo => {
            Box::new(kangaroo::Kangaroo::new(Exact::new(strings, options)?, k))
        }
        KMismatchEngine::MonteCarloKangaroo => Box::new(kangaroo::Kangaroo::new(
            Fingerprinted::new(strings, k, options)?,
            k,
        )),
        KMismatchEngine::Recompute => Box::new(recompute::Recompute::new(strings, k, options)?),
        KMismatchEngine::Epochs => Box::new(epochs::Epochs::new(strings, k, options)?),
        KMismatchEngine::WorstCase => Box::new(worst_case::WorstCase::new(strings, k, options)?),
        KMismatchEngine::TradeOff => Box::new(TradeOff::new(strings, k, options)?),
        other => unreachable!("{other} is not an engine for plain letters"),
    })
}

/// The blocks, unless searching all of them with `threshold` would pass a limit. Each takes at least
/// `block_bytes`.
fn checked_blocks<S>(
    strings: Strings<'_, S>,
    threshold: usize,
    block_bytes: usize,
    options: &KMismatchOptions,
) -> Result<Blocks> {
    let m = strings.pattern.len();
    let blocks = Blocks::new(strings.text.len(), m, m / 2 + 1);
    // About `8k²` calls find the breaks, unless verifying every alignment takes fewer.
    let (count, jumps) = (blocks.count() as u128, threshold.min(m) as u128 + 1);
    options.check_work(count * jumps * (8 * jumps).min(m as u128 / 2 + 1))?;
    options.check_memory(Exact::predicted_bytes(strings) + count * block_bytes as u128)?;
    Ok(blocks)
}

/// The blocks whose distances an edit can change.
fn touched<S>(blocks: Blocks, edit: &Edit<S>) -> std::ops::Range<usize> {
    match edit.side {
        Side::Pattern => 0..blocks.count(),
        Side::Text => blocks.covering(edit.position),
    }
}
