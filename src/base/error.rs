//! The one error type of the library.

use std::{borrow::Cow, fmt, io};

use super::units::size;

/// What kind of thing went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// An argument is out of range, or does not fit the others.
    InvalidArgument,
    /// No finite field has the given order or polynomial.
    NotAField,
    /// A matrix entry is not an element of the field.
    BadEntry,
    /// The memory needed cannot be had.
    OutOfMemory,
    /// The progress callback asked to stop.
    Cancelled,
    /// The output asked for was switched off in the options.
    NotComputed,
    /// A file is damaged, or is not in a known format.
    Format,
    /// The operating system failed to read or write.
    Io,
    /// A fault in pge itself. The inputs are intact.
    Internal,
    /// A linear system has no solution.
    NoSolution,
    /// A square matrix has no inverse.
    Singular,
    /// A result is not the echelon form of its input.
    WrongResult,
    /// A run directory is damaged, in use, or not for this run.
    RunDirectory,
    /// The result needs the prime factors of an integer that pge cannot factor.
    OutOfReach,
}

/// A failure, with its cause in words.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    message: Cow<'static, str>,
}

/// The result of a fallible call.
pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    /// The same error, followed by what the user can do about it.
    pub(crate) fn with_advice(self, advice: &str) -> Self {
        Self::new(self.kind(), format!("{self}; {advice}"))
    }

    /// An error of the given kind. The message names the cause and the offending value.
    pub fn new(kind: ErrorKind, message: impl Into<Cow<'static, str>>) -> Self {
        Self { kind, message: message.into() }
    }

    /// What kind of thing went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    pub(crate) fn message(&self) -> &str {
        &self.message
    }

    pub(crate) fn invalid(message: impl Into<Cow<'static, str>>) -> Self {
        Self::new(ErrorKind::InvalidArgument, message)
    }

    pub(crate) fn format(message: impl Into<Cow<'static, str>>) -> Self {
        Self::new(ErrorKind::Format, message)
    }

    pub(crate) fn cancelled() -> Self {
        Self::new(ErrorKind::Cancelled, "cancelled by the progress callback")
    }

    pub(crate) fn out_of_memory(bytes: u128) -> Self {
        Self::new(ErrorKind::OutOfMemory, format!("cannot allocate {}", size(bytes)))
    }

    /// The error for a caught panic.
    pub(crate) fn from_panic(payload: &(dyn std::any::Any + Send)) -> Self {
        let text = payload.downcast_ref::<String>().map(String::as_str);
        let text = text.or(payload.downcast_ref::<&str>().copied()).unwrap_or("no message");
        Self::new(ErrorKind::Internal, format!("internal error: {text}"))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        Self::new(ErrorKind::Io, error.to_string())
    }
}
