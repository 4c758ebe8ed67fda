//! The errors of a utility, which travel by `?` and are printed where they stop.

use crate::support::quoting;
use sys::{Errno, Status};
use text::bytes;
use text::message::{self, Values};

pub type Result<T> = std::result::Result<T, Error>;

/// Why a utility, or its work on one operand, did not go on.
///
/// It is one word, so that a result is mostly returned in registers and each `?` takes little code.
#[derive(Debug)]
pub struct Error(Box<Cause>);

/// What an [`Error`] holds.
#[derive(Debug, PartialEq)]
pub enum Cause {
    /// A system call failed, and nothing has yet said on what.
    System(Errno),
    /// The message that follows the utility's name.
    Failure(Vec<u8>),
    /// Wrong use, which ends the utility. The message is followed by a pointer to `--help`.
    Misuse(Vec<u8>),
    /// The utility ends with this status, and has no more to say. This is never to be swallowed.
    Exit(Status),
}

impl From<Cause> for Error {
    #[cold]
    #[inline(never)]
    fn from(cause: Cause) -> Self {
        Self(Box::new(cause))
    }
}

impl From<Errno> for Error {
    #[cold]
    #[inline(never)]
    fn from(errno: Errno) -> Self {
        Cause::System(errno).into()
    }
}

/// An error with a [`Cause::Failure`] made of pieces, as `bytes!` takes them.
macro_rules! failure {
    ($($pieces:tt)+) => {
        ::text::with_template!($crate::context::Error::failure, [] [] [] $($pieces)+)
    };
}

/// An error with a [`Cause::Misuse`] made of pieces, as `bytes!` takes them.
macro_rules! misuse {
    ($($pieces:tt)+) => {
        ::text::with_template!($crate::context::Error::misuse, [] [] [] $($pieces)+)
    };
}
pub(crate) use {failure, misuse};

impl Error {
    /// Ends the utility with this status.
    #[cold]
    #[inline(never)]
    pub fn exit(status: Status) -> Self {
        Cause::Exit(status).into()
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn failure<'a>(template: &[u8], values: impl Values<'a>) -> Self {
        Cause::Failure(message::filled(template, values)).into()
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn misuse<'a>(template: &[u8], values: impl Values<'a>) -> Self {
        Cause::Misuse(message::filled(template, values)).into()
    }

    pub fn cause(&self) -> &Cause {
        &self.0
    }

    /// How a system call failed, if nothing has yet said on what.
    pub(crate) fn errno(&self) -> Option<Errno> {
        if let Cause::System(errno) = *self.0 { Some(errno) } else { None }
    }

    /// The message of a [`Cause::Failure`].
    pub(crate) fn message(&self) -> Option<&[u8]> {
        if let Cause::Failure(message) = &*self.0 { Some(message) } else { None }
    }

    pub(crate) fn is_exit(&self) -> bool {
        matches!(*self.0, Cause::Exit(_))
    }

    /// Whether the utility may not go on to its next operand.
    pub(crate) fn is_fatal(&self) -> bool {
        matches!(*self.0, Cause::Misuse(_) | Cause::Exit(_))
    }

    /// What to print before going on. A fatal error is passed on instead.
    pub(crate) fn into_reason(self) -> Result<Vec<u8>> {
        match *self.0 {
            Cause::System(errno) => Ok(bytes!(errno)),
            Cause::Failure(message) => Ok(message),
            _ => Err(self),
        }
    }

    #[cold]
    #[inline(never)]
    fn into_errno(self) -> Result<Errno> {
        self.errno().ok_or(self)
    }

    #[cold]
    #[inline(never)]
    fn explained(self, subject: &dyn Fn() -> Vec<u8>) -> Self {
        self.errno().map_or(self, |errno| failure!(subject(), ": ", errno))
    }

    #[cold]
    #[inline(never)]
    fn about(self, path: &[u8]) -> Self {
        self.explained(&|| quoting::if_needed(path))
    }

    #[cold]
    #[inline(never)]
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
    #[inline(always)]
    fn about(self, path: &[u8]) -> Result<T> {
        match self {
            Ok(value) => Ok(value),
            Err(error) => Err(error.into().about(path)),
        }
    }

    #[inline(always)]
    fn when(self, action: &str, path: &[u8]) -> Result<T> {
        match self {
            Ok(value) => Ok(value),
            Err(error) => Err(error.into().when(action, path)),
        }
    }

    #[inline(always)]
    fn explain(self, subject: &dyn Fn() -> Vec<u8>) -> Result<T> {
        match self {
            Ok(value) => Ok(value),
            Err(error) => Err(error.into().explained(subject)),
        }
    }
}

/// Hands the failure of a system call to the caller, and lets every other error go on: `context.stat(..).caught()?`.
pub trait Caught<T> {
    fn caught(self) -> Result<sys::Result<T>>;
}

impl<T> Caught<T> for Result<T> {
    #[inline(always)]
    fn caught(self) -> Result<sys::Result<T>> {
        match self {
            Ok(value) => Ok(Ok(value)),
            Err(error) => error.into_errno().map(Err),
        }
    }
}
