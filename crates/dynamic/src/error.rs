//! The crate's error type.

/// The result of a call that can be refused.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a call was refused. A refused call changes nothing.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The pattern has no letters.
    #[error("the pattern is empty")]
    EmptyPattern,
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
    /// A forced engine cannot handle this input.
    #[error("the {engine} engine cannot run: {reason}")]
    Unsupported {
        /// The name of the engine.
        engine: &'static str,
        /// What it cannot handle.
        reason: &'static str,
    },
    /// A sentence or regular expression is malformed.
    #[error("syntax error at byte {offset}: {message}")]
    Syntax {
        /// Where in the source the error is.
        offset: usize,
        /// What is wrong there.
        message: String,
    },
    /// `nearmatch-primitives` refused a request.
    #[error(transparent)]
    Primitives(#[from] nearmatch_primitives::Error),
    /// `nearmatch-kmismatch` refused a request, such as a [`Pattern`](crate::Pattern).
    #[error(transparent)]
    Search(#[from] nearmatch_kmismatch::Error),
}

/// This crate's error for the refusal of a PILLAR back end that it uses inside.
pub(crate) fn from_back_end(error: nearmatch_pillar::Error) -> Error {
    use nearmatch_pillar::Error as BackEnd;
    match error {
        BackEnd::LimitExceeded {
            what,
            needed,
            limit,
        } => Error::LimitExceeded {
            what,
            needed,
            limit,
        },
        BackEnd::InvalidParameter {
            name,
            value,
            expected,
        } => Error::InvalidParameter {
            name,
            value,
            expected,
        },
        other => Error::InvalidParameter {
            name: "request",
            value: format!("({other})"),
            expected: "one that a dynamic string takes".into(),
        },
    }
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

/// Refuses a request that needs more than its limit.
#[inline]
pub(crate) fn check_limit(what: &'static str, needed: u128, limit: u128) -> Result<()> {
    if needed <= limit {
        Ok(())
    } else {
        Err(Error::LimitExceeded {
            what,
            needed,
            limit,
        })
    }
}
