//! The crate's error type.

use std::io;

/// The result of a call that can be refused.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a call was refused or could not finish.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The pattern has no symbols.
    #[error("the pattern is empty")]
    EmptyPattern,
    /// A length or position is too large.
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
        /// The amount needed, or an estimate of it.
        needed: u128,
        /// The amount allowed.
        limit: u128,
    },
    /// The engine cannot answer this kind of request.
    #[error("the {engine} engine cannot run: {reason}")]
    Unsupported {
        /// The name of the engine.
        engine: &'static str,
        /// What it cannot handle.
        reason: &'static str,
    },
    /// A source could not be opened or read.
    #[error("cannot read {what}: {message}")]
    Read {
        /// `the pattern`, `the text`, or the file that could not be opened.
        what: String,
        /// The kind of the source's error.
        kind: io::ErrorKind,
        /// The message of the source's error.
        message: String,
    },
    /// `nearmatch-kmismatch` refused a request.
    #[error(transparent)]
    Search(#[from] nearmatch_kmismatch::Error),
    /// `nearmatch-primitives` refused a request.
    #[error(transparent)]
    Primitives(#[from] nearmatch_primitives::Error),
}

impl Error {
    pub(crate) fn read(what: impl ToString, cause: &io::Error) -> Self {
        Self::Read {
            what: what.to_string(),
            kind: cause.kind(),
            message: cause.to_string(),
        }
    }
}
