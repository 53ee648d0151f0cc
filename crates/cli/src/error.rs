//! Why a run stopped.

use std::fmt::Display;
use std::io;

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// Why a run stopped. Its message is safe to print: names from the input are escaped.
#[derive(Debug, thiserror::Error)]
#[error(transparent)]
pub struct Error(Cause);

#[derive(Debug, thiserror::Error)]
enum Cause {
    #[error("{0}")]
    Request(String),
    #[error("cannot write the output: {0}")]
    Output(io::Error),
}

impl Error {
    pub(crate) fn new(message: impl Display) -> Self {
        Self(Cause::Request(message.to_string()))
    }

    pub(crate) fn in_file(file: &str, message: impl Display) -> Self {
        Self::new(format_args!("{file}: {message}"))
    }

    pub(crate) fn at_line(file: &str, line: u64, message: impl Display) -> Self {
        Self::new(format_args!("{file}: line {line}: {message}"))
    }

    pub(crate) fn output(error: io::Error) -> Self {
        Self(Cause::Output(error))
    }

    /// Whether the reader of the output has gone away, as `head` does.
    pub(crate) fn is_closed_pipe(&self) -> bool {
        matches!(&self.0, Cause::Output(error) if error.kind() == io::ErrorKind::BrokenPipe)
    }
}
