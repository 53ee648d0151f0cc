//! One execution of Algorithm 1, implemented as in Lemma 5.8.
//!
//! An execution draws a prime `p` and a set `B` of residues. Its *rows* are the numbers whose
//! residue is in `B`. It writes each alignment as `i = qp + o + w` with `o + w < p`, for a *pattern
//! offset* `o` and a *text offset* `w` from two short progressions, and compares `P[t − o]` with
//! `T[qp + w + t]` for the rows `t` in `[o, o + m)`. So it needs one fingerprint for each pattern
//! offset and one sliding fingerprint for each text offset, and a hash table pairs them up.
//!
//! Departures: fingerprints are modulo 2⁶¹ − 1, as a collision only adds a candidate; the two
//! progressions can trade places; and access by rank is a binary search, not a fusion tree.

mod candidates;
mod grid;
mod scan;
mod strength;
#[cfg(test)]
mod tests;

pub use candidates::CandidateSet;
pub(crate) use candidates::Starts;
pub(crate) use grid::{Grid, Layout};
pub(crate) use scan::Scan;
pub(crate) use strength::Strength;
