//! The errors of a utility, which travel by `?` and are printed where they stop.

use crate::support::quoting;
use sys::{Errno, Status};
use text::bytes;

pub type Result<T> = std::result::Result<T, Error>;

/// Why a utility, or its work on one operand, did not go on.
#[derive(Debug, PartialEq)]
pub enum Error {
    /// A system call failed, and nothing has yet said on what.
    System(Errno),
    /// The message that follows the utility's name.
    Failure(Vec<u8>),
    /// Wrong use, which ends the utility. The message is followed by a pointer to `--help`.
    Misuse(Vec<u8>),
    /// The utility ends with this status, and has no more to say. This is never to be swallowed.
    Exit(Status),
}

impl From<Errno> for Error {
    fn from(errno: Errno) -> Self {
        Self::System(errno)
    }
}

/// An [`Error::Failure`] made of pieces, as `bytes!` takes them.
macro_rules! failure {
    ($($piece:expr),+ $(,)?) => { $crate::context::Error::Failure(::text::bytes!($($piece),+)) };
}

/// An [`Error::Misuse`] made of pieces, as `bytes!` takes them.
macro_rules! misuse {
    ($($piece:expr),+ $(,)?) => { $crate::context::Error::Misuse(::text::bytes!($($piece),+)) };
}
pub(crate) use {failure, misuse};

impl Error {
    #[cold]
    fn explained(self, subject: &dyn Fn() -> Vec<u8>) -> Self {
        match self {
            Self::System(errno) => failure!(subject(), ": ", errno),
            other => other,
        }
    }

    #[cold]
    fn about(self, path: &[u8]) -> Self {
        self.explained(&|| quoting::if_needed(path))
    }

    #[cold]
    fn when(self, action: &str, path: &[u8]) -> Self {
        self.explained(&|| bytes!(action, " ", quoting::name(path)))
    }
}

/// Says what a system call failed on. Other errors pass as they are.
pub trait Explain<T>: Sized {
    /// `PATH: reason`
    fn about(self, path: &[u8]) -> Result<T>;

    /// `ACTION 'PATH': reason`
    fn when(self, action: &str, path: &[u8]) -> Result<T>;

    /// `SUBJECT: reason`
    fn explain(self, subject: &dyn Fn() -> Vec<u8>) -> Result<T>;
}

impl<T, E: Into<Error>> Explain<T> for std::result::Result<T, E> {
    #[inline]
    fn about(self, path: &[u8]) -> Result<T> {
        self.map_err(|error| error.into().about(path))
    }

    #[inline]
    fn when(self, action: &str, path: &[u8]) -> Result<T> {
        self.map_err(|error| error.into().when(action, path))
    }

    #[inline]
    fn explain(self, subject: &dyn Fn() -> Vec<u8>) -> Result<T> {
        self.map_err(|error| error.into().explained(subject))
    }
}

/// Hands the failure of a system call to the caller, and lets every other error go on: `context.stat(..).caught()?`.
pub trait Caught<T> {
    fn caught(self) -> Result<sys::Result<T>>;
}

impl<T> Caught<T> for Result<T> {
    #[inline]
    fn caught(self) -> Result<sys::Result<T>> {
        match self {
            Err(Error::System(errno)) => Ok(Err(errno)),
            other => other.map(Ok),
        }
    }
}
