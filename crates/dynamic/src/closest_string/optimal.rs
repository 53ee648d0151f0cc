//! The smallest distance at which words have a center.

use nearmatch_primitives::Symbol;

use super::ClosestStringOptions;
use super::dictionary::Dictionary;
use super::far_words::{Exact, FarWords, Wanted, Work};
use super::search::{Findings, Search};
use crate::Result;

/// A word whose greatest distance from the given words is as small as can be.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct OptimalCenter<S = u8> {
    /// The word.
    pub center: Vec<S>,
    /// Its greatest Hamming distance from a given word: the smallest `d` with a center.
    pub distance: usize,
}

/// Finds the smallest `d` for which words of equal length have a center, and that center.
///
/// It runs the search of [`ClosestString`](crate::ClosestString) for one `d` after another, under
/// one work limit for them all, and has the errors of that type.
///
/// ```
/// let words = [b"AAAA".to_vec(), b"AACC".to_vec(), b"CCAA".to_vec()];
/// assert_eq!(nearmatch_dynamic::optimal_center(&words)?.distance, 2);
/// # Ok::<(), nearmatch_dynamic::Error>(())
/// ```
pub fn optimal_center<S: Symbol>(words: &[Vec<S>]) -> Result<OptimalCenter<S>> {
    optimal_center_with_options(words, ClosestStringOptions::default())
}

/// Like [`optimal_center`], with other settings.
pub fn optimal_center_with_options<S: Symbol>(
    words: &[Vec<S>],
    options: ClosestStringOptions,
) -> Result<OptimalCenter<S>> {
    let dictionary = Dictionary::new(words, options.memory_limit)?;
    let (mut findings, mut work) = (Findings::new(&dictionary), Work::new(options.work_limit));
    // No center is nearer than half the distance between two words.
    findings
        .candidate
        .load(dictionary.deviations(dictionary.outlier()).entries());
    let wanted = Wanted {
        above: 0,
        enough: usize::MAX,
    };
    let farthest = Exact.find(&dictionary, &findings.candidate, wanted, &mut work)?;
    for distance in farthest.map_or(0, |far| far.distance.div_ceil(2))..dictionary.radius() {
        if Search::new(&dictionary, &Exact, &mut findings, &mut work, distance)
            .run(options.engine)?
        {
            let center = dictionary.spell(&Vec::from_iter(findings.candidate.deviations()));
            return Ok(OptimalCenter { center, distance });
        }
    }
    Ok(OptimalCenter {
        center: dictionary.origin().to_vec(),
        distance: dictionary.radius(),
    })
}
