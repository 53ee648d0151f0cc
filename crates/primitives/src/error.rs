//! The crate's error type.

/// The result of a call that can be refused.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a call was refused. A refused call changes nothing.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A position, index or symbol is too large.
    #[error("{what} {value} is out of range: it must be below {limit}")]
    OutOfRange {
        /// What the value stands for.
        what: &'static str,
        /// The value given.
        value: usize,
        /// The smallest value that is too large.
        limit: usize,
    },
    /// A parameter has a value that makes no sense.
    #[error("invalid {name} {value}: expected {expected}")]
    InvalidParameter {
        /// The parameter.
        name: &'static str,
        /// The value given.
        value: String,
        /// The values that are allowed.
        expected: String,
    },
    /// The request would take more memory or work than its limit allows.
    #[error("{what}: {needed} needed, but the limit is {limit}")]
    LimitExceeded {
        /// What is limited, with its unit.
        what: &'static str,
        /// The amount needed, or a lower bound on it.
        needed: u128,
        /// The amount allowed.
        limit: u128,
    },
}

/// Refuses `value` unless it is below `limit`.
#[inline]
pub(crate) fn check_below(what: &'static str, value: usize, limit: usize) -> Result<()> {
    if value < limit {
        Ok(())
    } else {
        Err(Error::OutOfRange { what, value, limit })
    }
}

/// Refuses a range that is reversed or ends after `len`, the length of something in memory.
#[inline]
pub(crate) fn check_range(range: &std::ops::Range<usize>, len: usize) -> Result<()> {
    check_below("range end", range.end, len + 1)?;
    check_below("range start", range.start, range.end + 1)
}
