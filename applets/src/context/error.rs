//! The errors of a utility, which travel by `?` and are printed where they stop.

use crate::support::quoting;
use std::ops::Deref;
use sys::{Errno, Status};
use text::bytes;
use text::message::{self, AsPiece, Piece, Value};

pub type Result<T> = std::result::Result<T, Error>;

/// Why a utility, or its work on one operand, did not go on.
///
/// It is two aligned words, so that it is returned in registers and each `?` takes little code.
#[derive(Debug, PartialEq)]
#[repr(C, usize)]
pub enum Error {
    /// A system call failed, and nothing has yet said on what.
    System(Errno),
    /// The message that follows the utility's name.
    Failure(Message),
    /// Wrong use, which ends the utility. The message is followed by a pointer to `--help`.
    Misuse(Message),
    /// The utility ends with this status, and has no more to say. This is never to be swallowed.
    Exit(Status),
}

/// The text of an [`Error`].
#[derive(Debug, PartialEq)]
#[expect(clippy::box_collection, reason = "the box makes it one word")]
pub struct Message(Box<Vec<u8>>);

impl Message {
    #[cold]
    #[inline(never)]
    pub(crate) fn new<const N: usize>(template: &[u8], values: [Value<'_>; N]) -> Self {
        Self(Box::new(message::filled(template, values)))
    }
}

impl Deref for Message {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.0
    }
}

impl AsPiece for Message {
    #[inline(always)]
    fn as_piece(&self) -> Piece<'_> {
        Piece::Bytes(self)
    }
}

impl From<Errno> for Error {
    fn from(errno: Errno) -> Self {
        Self::System(errno)
    }
}

/// An [`Error::Failure`] made of pieces, as `bytes!` takes them.
macro_rules! failure {
    ($($pieces:tt)+) => {
        $crate::context::Error::Failure(::text::with_template!($crate::context::Message::new, [] [] [] $($pieces)+))
    };
}

/// An [`Error::Misuse`] made of pieces, as `bytes!` takes them.
macro_rules! misuse {
    ($($pieces:tt)+) => {
        $crate::context::Error::Misuse(::text::with_template!($crate::context::Message::new, [] [] [] $($pieces)+))
    };
}
pub(crate) use {failure, misuse};

impl Error {
    #[cold]
    #[inline(never)]
    fn explained(self, subject: &dyn Fn() -> Vec<u8>) -> Self {
        match self {
            Self::System(errno) => failure!(subject(), ": ", errno),
            other => other,
        }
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
            Err(Error::System(errno)) => Ok(Err(errno)),
            other => other.map(Ok),
        }
    }
}
