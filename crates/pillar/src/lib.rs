//! Longest common extensions and pattern matching inside strings, behind one trait.
//!
//! Many algorithms for approximate matching touch their strings through just six operations: extract
//! a fragment, take its length, access a letter, find the longest common prefix or suffix of two
//! fragments (LCP), and find one fragment in another at most twice as long (IPM). This is the PILLAR
//! model of Charalampopoulos, Kociumaka and Wellnitz, *Faster Approximate Pattern Matching: A Unified
//! Approach*. Write an algorithm once against [`Pillar`], and it runs on plain slices, on an indexed
//! text, on strings under edits, and on compressed strings far longer than memory.
//!
//! ```
//! use nearmatch_pillar::{Pillar, StringPool, mismatches, period};
//!
//! /// Where two versions differ, in one LCP call for each difference.
//! fn differences<F: Pillar>(old: F, new: F) -> nearmatch_pillar::Result<Vec<usize>> {
//!     Ok(mismatches(old, new)?.collect())
//! }
//!
//! assert_eq!(differences(&b"GATTACA"[..], b"GACTATA")?, [2, 5]);
//!
//! // The same function on two strings of 700 million letters, which take a few kilobytes.
//! let old = StringPool::<u8>::new().make(b"GATTACA")?.repeat(100_000_000)?;
//! let mut new = old.clone();
//! new.substitute(123_456_789, b'N')?;
//! assert_eq!(differences(old.fragment(), new.fragment())?, [123_456_789]);
//! assert_eq!(period(old.fragment()), Some(7));
//! # Ok::<(), nearmatch_pillar::Error>(())
//! ```
//!
//! # Back ends
//!
//! `n` is the length of the strings, `l` the answer of an LCP call, and `m` the length of the pattern
//! of an IPM call. Extract and length take O(1) time everywhere.
//!
//! | back end | answers | updates | access | LCP, either way | IPM | times are |
//! | --- | --- | --- | --- | --- | --- | --- |
//! | `&[S]` | exact | | O(1) | O(l) | O(m) | worst-case |
//! | [`LceIndex`] | exact | none | O(1) | O(τ) | O(τ log n) | worst-case |
//! | [`MonteCarloString`] | **LCP can be too long** | substitute in O(log n) | O(1) | O(log² n) | O(m) | worst-case |
//! | [`DynamicString`] | exact | substitute, insert, delete, concat and split in O(log n); snapshot in O(1) | O(log n) | O(log n) | O(log² n) | with high probability |
//!
//! Start with slices: they compare a vector of letters at a time, and are fastest until extensions
//! reach many thousands of letters. Use the index (τ is 512 by default) for many long extensions in a
//! fixed text. Use dynamic strings for insertions and deletions, snapshots, or repetitive strings too
//! long to write out. The Monte Carlo string, a tree of fingerprints, is the light choice when
//! letters are only substituted and a small, stated chance of error is acceptable.
//!
//! [`CallCounter`] wraps any of them and counts the calls.
//!
//! # Toolbox
//!
//! | function | gives | PILLAR calls, worst-case |
//! | --- | --- | --- |
//! | [`period`] | the smallest period, if at most half the length | O(1) |
//! | [`exact_matches`] | all occurrences in a text of any length, as progressions | O(n/m) |
//! | [`mismatches`] | the differences between two fragments, from either end | O(1) each |
//! | [`periodic_mismatches`] | the differences from a repeated unit, from either end | O(1) each |
//! | [`verify`] | the distance of one alignment, if at most `k` | O(k) |
//!
//! The `nearmatch-kmismatch` crate searches with `k` mismatches on any back end.
//!
//! Symbols are `u8`, `u16` or `u32`, and no value is reserved. Positions start at 0 and ranges are
//! half-open. A bad position or parameter gives an [`Error`] and changes nothing.

#[cfg(test)]
mod conformance;
mod counting;
mod dynamic;
mod error;
mod gallop;
mod index;
mod model;
mod monte_carlo;
mod occurrences;
mod progression;
mod slices;
mod toolbox;

pub use counting::{CallCounter, Calls, Counted};
pub use dynamic::{DynamicFragment, DynamicString, StringPool, StringPoolOptions};
pub use error::{Error, Result};
pub use index::{IndexedFragment, LceIndex, LceIndexOptions};
pub use model::Pillar;
pub use monte_carlo::{MonteCarloFragment, MonteCarloString};
pub use nearmatch_primitives::Symbol;
pub use progression::Progression;
pub use toolbox::{
    Mismatches, PeriodicMismatches, exact_matches, mismatches, period, periodic_mismatches, verify,
};
