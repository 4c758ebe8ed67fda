//! The ways out of a command other than finishing it. `docs/architecture.md` says where each is caught.

use super::State;
use sys::Status;

/// A result, or a non-local exit that `?` carries outwards.
pub type Flow<T = Status> = Result<T, Unwind>;

/// A non-local exit. Any message that goes with it has been printed already.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unwind {
    /// Leave this many loops, with this status.
    Break(u16, Status),
    /// Go on with the loop that is this many out.
    Continue(u16, Status),
    Return(Status),
    Exit(Status),
    /// End the builtin that is running, and nothing else.
    Failed(Status),
    /// End the builtin that is running, and also a POSIX shell if the builtin is a special one.
    Misused(Status),
    /// Drop the command that was read last, be it by the shell, by `eval` or by `source`.
    Abandon(Status),
    /// Drop the command that the shell itself read last.
    AbandonAll(Status),
    /// An error ends the shell. The status depends on how the shell was started.
    Fatal,
}

impl Unwind {
    /// Dropping a command with the usual status.
    pub const ABANDON: Self = Self::Abandon(Status::FAILURE);

    /// Passes over the failure of a builtin, and over nothing else.
    pub fn unless_failed(self) -> Flow<()> {
        if matches!(self, Self::Failed(_)) { Ok(()) } else { Err(self) }
    }

    /// Makes the failure of a builtin drop the command, even in POSIX mode.
    pub fn or_abandon(self) -> Self {
        if matches!(self, Self::Failed(_)) { Self::ABANDON } else { self }
    }

    /// The status of a process or a command that this ends.
    pub fn status(self) -> Status {
        match self {
            Self::Fatal => Status::FAILURE,
            Self::Break(_, status)
            | Self::Continue(_, status)
            | Self::Return(status)
            | Self::Exit(status)
            | Self::Failed(status)
            | Self::Misused(status)
            | Self::Abandon(status)
            | Self::AbandonAll(status) => status,
        }
    }
}

impl State {
    /// The way out for an error that ends a script, but not an interactive shell.
    pub fn fatal(&self) -> Unwind {
        if self.is_interactive() { Unwind::ABANDON } else { Unwind::Fatal }
    }

    /// The way out for an error that only POSIX makes fatal.
    pub fn fatal_if_posix(&self) -> Unwind {
        if self.is_posix() && !self.is_compatible_with(43) { self.fatal() } else { Unwind::ABANDON }
    }

    /// What would only fail a builtin drops the whole command when it happens in an expansion or an assignment.
    #[cold]
    pub fn as_expansion_failure(&self, unwind: Unwind) -> Unwind {
        if matches!(unwind, Unwind::Failed(_)) { self.fatal_if_posix() } else { unwind }
    }
}
