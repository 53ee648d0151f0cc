//! Answers about strings, kept current while their letters change.
//!
//! ```
//! use nearmatch_dynamic::{DynamicEditDistance, DynamicKMismatch};
//!
//! let mut sites = DynamicKMismatch::new(b"GATTC", b"TATTCGGTAC", 1)?;
//! assert!(sites.matches().map(|hit| hit.start).eq([0]));
//! sites.set_text(6, b'A')?;
//! assert!(sites.matches().map(|hit| hit.start).eq([0, 5]));
//!
//! let mut versions = DynamicEditDistance::new(b"kitten", b"sitting", 4)?;
//! assert_eq!(versions.distance(), Some(3));
//! versions.insert_left(6, b'g')?;
//! assert_eq!(versions.distance(), Some(2));
//! # Ok::<(), nearmatch_dynamic::Error>(())
//! ```
//!
//! # The structures
//!
//! Each type has several engines, and picks one unless you force it. The table gives the best bounds
//! that an engine guarantees, for a text of `n = 2m` letters and a pattern of `m`. Each type's page
//! has the costs of all its engines, and says which are worst-case, amortized or expected.
//!
//! | type | answers | update | query |
//! | --- | --- | --- | --- |
//! | [`DynamicKMismatch`] | the distance at an alignment if at most `k`; all matches; what changed | O(k log² n) | O(log log n) |
//! | [`DynamicHamming`] | the distance at an alignment | O(√(m log m)) on a small alphabet | the same |
//! | [`DynamicInnerProduct`], [`DynamicWildcardMatch`] | the product, or whether wildcards allow a match | O(√(m log m)) | the same |
//! | [`DynamicScore`] | any [`Score`] that sums over aligned pairs | the root of a rebuild's time | the same |
//! | [`DynamicHammingParity`] | whether the distance of binary strings is odd | O(log n) | O(log n) |
//! | [`DynamicEditDistance`] | the edit distance if at most `k`, and a script | O(k log log n) | O(k² log log n) |
//! | [`ClosestString`] | a string within `d` of all words | O(σ) for σ letters | exponential in `d`, within a budget |
//! | [`DisjointFactors`] | disjoint factors for `k` letters | O(log log n) | O(k 2ᵏ log log n) |
//! | [`DynamicMembership`] | whether the word is in a [`Language`] | O(log log n) if aperiodic, else O(log n) | O(1) |
//!
//! [`DynamicMultiKMismatch`] follows many short patterns over one copy of a genome, and tells what a
//! variant would do without applying it.
//!
//! Those are exact. These are not:
//!
//! | type | what can be wrong |
//! | --- | --- |
//! | [`ApproximateHamming`] | the distance is off by at most a factor 1 + ε, always |
//! | [`ApproximateHammingFixedText`], [`ApproximateHammingFixedPattern`] | the same, except with a chosen probability |
//! | [`RandomizedClosestString`] | "yes", with a chosen probability; "no" is certain |
//! | [`KMismatchEngine::MonteCarloKangaroo`] | a distance can be too small, with a chosen probability |
//!
//! # Conventions
//!
//! Structures copy their input. A [`Symbol`] is a `u8`, `u16` or `u32`, and positions start at 0. A
//! bad position or parameter, or a request past an adjustable limit, gives an [`Error`] and changes
//! nothing. The `regex` feature adds languages given by regular expressions.
//!
//! # Papers
//!
//! - Clifford, Gawrychowski, Kociumaka, Martin and Uznański, *The Dynamic k-Mismatch Problem*.
//! - Clifford, Grønlund, Larsen and Starikovskaya, *Upper and Lower Bounds for Dynamic Data
//!   Structures on Strings*.
//! - Olkowski, Pilipczuk, Rychlicki, Węgrzycki and Zych-Pawlewicz, *Dynamic Data Structures for
//!   Parameterized String Problems*.

mod blocks;
mod closest_string;
mod disjoint_factors;
mod edit_distance;
mod error;
mod journal;
mod kmismatch;
mod language;
mod scores;

pub use closest_string::{
    ClosestString, ClosestStringEngine, ClosestStringOptions, Colorings, OptimalCenter,
    RandomizedClosestString, optimal_center, optimal_center_with_options,
};
pub use disjoint_factors::{
    DisjointFactors, DisjointFactorsEngine, DisjointFactorsOptions, disjoint_factors,
    disjoint_factors_with_options,
};
pub use edit_distance::{
    DynamicEditDistance, EditDistanceEngine, EditDistanceOptions, EditOperation,
};
pub use error::{Error, Result};
pub use kmismatch::{
    DynamicKMismatch, DynamicMultiKMismatch, KMismatchEngine, KMismatchOptions, KMismatchUpdate,
    LetterClass, Match, MatchChange, MultiMatchChange, Pattern,
};
pub use language::{Dfa, DynamicMembership, Language, LanguageOptions, MembershipEngine};
pub use nearmatch_primitives::Symbol;
pub use scores::{
    ApproximateHamming, ApproximateHammingFixedPattern, ApproximateHammingFixedText,
    DynamicHamming, DynamicHammingParity, DynamicInnerProduct, DynamicScore, DynamicWildcardMatch,
    Score, ScoreDecomposition, ScoreEngine, ScoreOptions, ScoreTotal, SketchOptions,
};
