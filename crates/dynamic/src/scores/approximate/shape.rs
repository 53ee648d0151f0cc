//! How large a sketch must be for a given error and failure probability.
//!
//! A sketch has r independent repetitions of s groups of B buckets. A group takes each symbol to a
//! bit by one of Karloff's mappings, and adds that bit to the bucket of its position with the sign
//! of its position. This is the block construction of Kane and Nelson, "Sparser
//! Johnson–Lindenstrauss transforms", with one mapping for each block.
//!
//! Let two strings be at distance d, and at distance dᵢ ≤ d under the mapping of group i. With
//! 4-wise independent hashing, the squared distance of their sketches in that group has mean dᵢ and
//! a variance of at most 2dᵢ²/B. The dᵢ of a repetition add up to between (1 − β)ρsd and ρsd, where
//! ρ is the separation and β the loss of the mappings. By Chebyshev's inequality the repetition's
//! sum, divided by ρs, misses d by more than εd with probability at most p = 2 / (ρsB(ε − β)²). The
//! same holds for a sum over several pieces of the strings, whose standard deviations at worst add.
//! The median fails only if h = (r + 1)/2 repetitions do, with probability at most C(r, h) pʰ.

use super::check_epsilon;
use super::mappings::Mappings;
use crate::error::check_limit;
use crate::scores::options::WORK_LIMIT;
use crate::{Error, Result};

/// The limits of the structures that estimate distances from sketches.
///
/// A request beyond one is refused with [`Error::LimitExceeded`], which gives the amount needed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SketchOptions {
    memory_limit: usize,
    work_limit: u64,
}

impl Default for SketchOptions {
    fn default() -> Self {
        Self {
            memory_limit: 2 << 30,
            work_limit: WORK_LIMIT,
        }
    }
}

impl SketchOptions {
    /// Limits the bytes of the sketches and their hash functions. The default is 2 GiB.
    #[must_use]
    pub fn memory_limit(mut self, bytes: usize) -> Self {
        self.memory_limit = bytes;
        self
    }

    /// Limits the estimated nanoseconds for building the sketches. The default is 2³⁸, which is
    /// between four and five minutes.
    #[must_use]
    pub fn work_limit(mut self, nanos: u64) -> Self {
        self.work_limit = nanos;
        self
    }

    pub(super) fn check(self, bytes: f64, nanos: f64) -> Result<()> {
        let memory_limit = self.memory_limit.min(isize::MAX as usize) as u128;
        check_limit("bytes for sketches", bytes as u128, memory_limit)?;
        let work_limit = self.work_limit.into();
        check_limit(
            "estimated nanoseconds for sketches",
            nanos as u128,
            work_limit,
        )
    }
}

/// The dimensions of a sketch. They are whole numbers, but may be far too large for a `usize` until
/// the memory limit has been checked.
#[derive(Clone, Copy, Debug)]
pub(super) struct Shape {
    pub(super) mappings: Mappings,
    pub(super) repetitions: f64,
    /// The groups of one repetition: a multiple of the number of mappings, and at least 1/ε.
    pub(super) groups: f64,
    pub(super) buckets: f64,
}

impl Shape {
    /// The smallest shape that keeps the promise for letters numbered from 0 to `last_letter`.
    pub(super) fn new(last_letter: usize, epsilon: f64, failure_probability: f64) -> Result<Self> {
        check_epsilon(epsilon)?;
        if !(failure_probability > 0.0 && failure_probability < 1.0) {
            return Err(Error::InvalidParameter {
                name: "failure probability",
                value: failure_probability.to_string(),
                expected: "a number strictly between 0 and 1".into(),
            });
        }
        let epsilon = epsilon.min(1.0);
        let bits = (last_letter.max(1).ilog2() + 1).min(u32::BITS);
        let families = [8.0, 4.0, 3.0, 2.0].map(|share| Mappings::new(bits, epsilon / share));
        let shapes = families.into_iter().flatten().flat_map(|mappings| {
            medians(failure_probability).map(move |(repetitions, failure)| {
                let slack = epsilon - mappings.loss();
                let rows = 2.0 / (mappings.separation() * failure * slack * slack);
                let count = mappings.len() as f64;
                let groups = count * (1.0 / (epsilon * count)).ceil();
                Self {
                    mappings,
                    repetitions,
                    groups,
                    buckets: (rows / groups).ceil().max(1.0),
                }
            })
        });
        let smallest = shapes.min_by(|a, b| a.rows().total_cmp(&b.rows()));
        // Without a family of mappings, 1/ε² alone is above 2³⁰.
        smallest.ok_or(Error::LimitExceeded {
            what: "rows in a sketch",
            needed: epsilon.powi(-2) as u128,
            limit: 1 << 30,
        })
    }

    /// The groups of all repetitions.
    pub(super) fn all_groups(self) -> f64 {
        self.repetitions * self.groups
    }

    /// The numbers in one sketch.
    pub(super) fn rows(self) -> f64 {
        self.all_groups() * self.buckets
    }
}

/// Odd numbers of repetitions, each with the probability with which one may fail if their median is
/// to fail with at most `failure_probability`.
fn medians(failure_probability: f64) -> impl Iterator<Item = (f64, f64)> {
    let log_failure = failure_probability.ln();
    // C(2h − 1, h) is C(2h − 3, h − 1) times 2(2h − 1)/h.
    (1..=2 - log_failure as i32).scan(0.5_f64.ln(), move |log_choices, h| {
        let h = f64::from(h);
        *log_choices += (2.0 * (2.0 * h - 1.0) / h).ln();
        Some((2.0 * h - 1.0, ((log_failure - *log_choices) / h).exp()))
    })
}
