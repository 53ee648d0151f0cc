//! Finds every place where a pattern matches a text with at most `k` mismatches.
//!
//! ```
//! use nearmatch_kmismatch::{Match, Searcher};
//!
//! let searcher = Searcher::new(b"GATTACA", 1)?;
//! let found: Vec<Match> = searcher.find_iter(b"CCGATTACAGACTACA").collect();
//! assert_eq!(found, [Match { start: 2, distance: 0 }, Match { start: 9, distance: 1 }]);
//! # Ok::<(), nearmatch_kmismatch::Error>(())
//! ```
//!
//! | to get | use |
//! | --- | --- |
//! | the matches in one text | [`find_all`] |
//! | the matches in many texts or in a stream, lazily | [`Searcher`] |
//! | IUPAC codes, wildcards, positions that must not mismatch | [`Pattern`], [`LetterClass`] |
//! | many patterns in one pass | [`MultiSearcher`] |
//! | the distance of every alignment | [`hamming_distances`] |
//! | the matches in compressed or edited strings of `nearmatch-pillar` | [`structural_search`], [`kangaroo_search`] |
//! | the parts of those algorithms, to build others | [`PatternAnalysis`], [`ResumableSearch`], [`PeriodDifferences`] |
//!
//! # Engines
//!
//! Every [`Engine`] is exact; where one draws random numbers, they affect only its time. `n` is the
//! text's length and `m` the pattern's.
//!
//! | engine | time on ordinary text | time on any text | letter classes |
//! | --- | --- | --- | --- |
//! | `Direct` | O(n (1 + k / 64)) | O(nm / 64) | yes |
//! | `BitParallel` | O(nk / 512) | O(nm / 64) | yes |
//! | `QGram` | O(m + nk / m), levelling off for very long patterns | O(nm) | a few |
//! | `Kangaroo` | O(nk) | O(nk), expected | no |
//! | `Structural` | O(n + nk² log n / m) | the same, expected | no |
//! | `Convolution` | O(σ n log m) for σ letters | O(n √(m log m)) | yes |
//! | `ApproximatePeriod` | Õ(n + nk / √m) | the same, expected | no |
//!
//! `Auto`, the default, starts with the engine that is fastest on ordinary text. That engine counts
//! its work, and hands the text over while it costs more than the next one would. The last engine of
//! the [plan](Searcher::plan) is the cheapest of those with a good bound, unless the pattern is so
//! short that a scan beats them all. So no text makes `Auto` quadratic.
//!
//! # Conventions
//!
//! A [`Symbol`] is a `u8`, `u16` or `u32`, and no value is reserved. Positions start at 0. A match
//! lies wholly inside the text, and overlapping matches all count. Any `k` and any text work: with
//! `k >= m` every alignment matches, and with `m > n` there is none. Building a searcher can fail
//! with an [`Error`], for example on an empty pattern; searching a slice cannot.

mod approximate_period;
mod distances;
mod engine;
mod error;
mod filters;
mod kangaroo;
mod letter_class;
mod pattern;
mod search;
mod structural;

pub use approximate_period::{PeriodDifferences, SecondDifferences};
pub use distances::hamming_distances;
pub use engine::Engine;
pub use error::{Error, Result};
pub use kangaroo::kangaroo_search;
pub use letter_class::LetterClass;
pub use nearmatch_pillar::{Pillar, Progression};
pub use nearmatch_primitives::Symbol;
pub use pattern::Pattern;
pub use search::{Match, MultiMatch, MultiSearcher, Searcher, find_all};
pub use structural::{
    AnalysisOptions, MatchProgression, PatternAnalysis, PatternStructure, Repetition,
    ResumableSearch, structural_search,
};
