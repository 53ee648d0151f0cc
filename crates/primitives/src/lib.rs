//! Building blocks for string algorithms, each useful alone: vector kernels, fingerprints, van Emde
//! Boas sets, synchronizing sets, runs, exact convolution and prefix sums.
//!
//! ```
//! use nearmatch_primitives::{Kernels, VebSet};
//!
//! let (reference, sample) = (b"GATTACAGATTACA", b"GACTACAGATTATA");
//! let mut variants = VebSet::new(reference.len())?;
//! for position in Kernels::detect().mismatches(reference, sample) {
//!     variants.insert(position)?;
//! }
//! assert_eq!((variants.predecessor(8), variants.successor(8)), (Some(2), Some(12)));
//! # Ok::<(), nearmatch_primitives::Error>(())
//! ```
//!
//! | to get | use | time | answers |
//! | --- | --- | --- | --- |
//! | Hamming distance, mismatches, common prefix and suffix | [`Kernels`] | O(n / 64) vector steps | exact |
//! | mismatch counts for 512 alignments at once | [`BitPlanes`] | O(nm / 512) vector steps | exact |
//! | equality of strings and substrings | [`KarpRabin`], [`RollingFingerprint`], [`SubstringFingerprints`] | O(1) a symbol or query | "different" is certain; "equal" has a [stated bound](KarpRabin::collision_probability) |
//! | predecessor and successor below U | [`VebSet`] | O(log log U) | exact |
//! | a sample of positions that equal substrings agree on | [`synchronizing_set`] | O(n), expected | exact for any seed |
//! | periods | [`shortest_period`], [`periods()`] | O(n) | exact |
//! | periodic stretches | [`runs`]; [`tau_runs`] for the long ones | O(n log n); O(n) | exact |
//! | products of integer sequences | [`convolve`], [`correlate`], [`Correlator`] | O(n log m) | exact, by a derived error bound |
//! | sums under updates | [`PrefixSums`] | O(log n) | exact modulo 2⁶⁴ |
//!
//! The kernels choose AVX-512, AVX2 or portable code at run time, so a build needs no flags.
//!
//! A [`Symbol`] is a `u8`, `u16` or `u32`, and no value is reserved. Positions start at 0 and ranges
//! are half-open. A bad position or parameter gives an [`Error`] and changes nothing.

mod convolution;
mod error;
mod fingerprint;
mod kernels;
mod periods;
mod prefix_sums;
mod symbol;
mod synchronizing;
mod veb;

pub use convolution::{
    CorrelationPlan, CorrelationSide, CorrelationTerm, Correlator, convolve, correlate,
};
pub use error::{Error, Result};
pub use fingerprint::{
    BasePower, Fingerprint, KarpRabin, RollingFingerprint, SubstringFingerprints,
};
pub use kernels::{BitPlanes, ByteClasses, Column, InstructionSet, Kernels, Mismatches};
pub use periods::{Run, periods, runs, shortest_period, tau_runs};
pub use prefix_sums::PrefixSums;
pub use symbol::Symbol;
pub use synchronizing::synchronizing_set;
pub use veb::VebSet;
