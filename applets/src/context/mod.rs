//! What a utility is given.
//!
//! A utility runs as a program of its own, or inside the shell, and cannot tell which. So it owns nothing global:
//!
//! - It never exits, and never names a standard descriptor, the environment or the arguments but through its context.
//! - It opens and looks at files through its context, and they close when they are dropped.
//! - It calls [`Context::need_process`] before it changes the process (directory, mask, ids, signals, session), blocks
//!   in a call of its own, or makes something that a `Drop` would undo outside the process.
//! - A loop that neither reads nor writes calls [`Context::checkpoint`], and so does one step that may take much memory.
//! - If it is restartable, it calls [`Context::commit`] before it changes a file other than through its context.
//! - It passes [`Error::exit`] on, and does nothing more on the way.

mod command;
mod error;
mod file;
mod input;
mod nested;
mod output;
mod sharing;
mod surroundings;

pub use command::{Child, Command};
pub use error::{Caught, Cause, Error, Explain, Result};
pub(crate) use error::{failure, misuse};
pub use file::{File, Follow, Stat, Timestamp};
pub use input::Input;
pub use output::Output;
pub use sharing::Ending;
pub use surroundings::{OwnProcess, Surroundings};

use crate::{Environment, Utility};
use sys::interruptible::OnSignal;
use sys::{Convention, Status, fd};
use text::{Text, bytes};

/// How much is read or written at a time.
pub const BLOCK: usize = 64 * 1024;

/// The streams, environment and status of one run of a utility.
pub struct Context<'a> {
    utility: &'static Utility,
    surroundings: &'a mut dyn Surroundings,
    output: output::Standard,
    status: Status,
    has_lost_message: bool,
    sharing: sharing::Sharing,
    /// `None` until a command is run.
    may_nest: Option<bool>,
}

impl<'a> Context<'a> {
    pub(crate) fn new(utility: &'static Utility, surroundings: &'a mut dyn Surroundings) -> Self {
        Self {
            utility,
            surroundings,
            output: output::Standard::default(),
            status: Status::SUCCESS,
            has_lost_message: false,
            sharing: sharing::Sharing::NONE,
            may_nest: None,
        }
    }

    /// Reports how the utility ended, writes the rest of its output, and gives its status.
    pub(crate) fn finish(&mut self, result: Result<()>) -> Status {
        let ended = self.report(result).map_err(|error| self.end_misuse_with(self.utility.misuse, error));
        let status = match ended.as_ref().map_err(Error::cause) {
            Ok(_) => self.status,
            Err(Cause::Exit(status)) => *status,
            Err(_) => self.utility.failure,
        };
        if self.flush().is_ok() && !self.has_lost_message { status } else { self.utility.failure }
    }
}

impl Context<'_> {
    pub(crate) fn name(&self) -> &'static str {
        self.utility.name()
    }

    /// The status that the utility will end with.
    pub(crate) fn status(&self) -> Status {
        self.status
    }

    pub(crate) fn set_status(&mut self, status: Status) {
        self.status = status;
    }

    /// Prints the error of one operand, makes the status a failing one, and goes on. Only what is fatal is passed on.
    #[inline]
    pub(crate) fn report<T>(&mut self, result: Result<T>) -> Result<Option<T>> {
        result.map(Some).or_else(|error| self.report_error(error).map(|()| None))
    }

    #[cold]
    pub(crate) fn report_error(&mut self, error: Error) -> Result<()> {
        let message = error.into_reason()?;
        self.status = self.utility.failure;
        self.warn(&message)
    }

    /// Prints a message, and gives the error that ends the utility with this status.
    #[cold]
    pub(crate) fn exit_with(&mut self, status: Status, message: &[u8]) -> Error {
        self.warn(message).err().unwrap_or(Error::exit(status))
    }

    /// Reports wrong use, and gives the error that ends the utility with this status. Other errors pass as they are.
    pub(crate) fn end_misuse_with(&mut self, status: Status, error: Error) -> Error {
        let Cause::Misuse(message) = error.cause() else { return error };
        self.exit_with(status, &bytes!(message, "\nTry '", self.name(), " --help' for more information."))
    }

    /// Prints `NAME: message` on standard error, and leaves the status be.
    #[cold]
    pub(crate) fn warn(&mut self, message: &[u8]) -> Result<()> {
        self.write_error(&bytes!(self.name(), ": ", message, "\n"))
    }

    /// Writes to standard error, after the output so far. A failure there shows only in the status.
    pub(crate) fn write_error(&mut self, bytes: &[u8]) -> Result<()> {
        let flushed = self.flush();
        self.has_lost_message |= self.write_all(fd::STDERR, bytes).caught()?.is_err();
        flushed
    }

    pub(crate) fn write_help(&mut self) -> Result<()> {
        self.write(&self.utility.help())
    }

    pub(crate) fn write_version(&mut self) -> Result<()> {
        self.write(&bytes!(self.name(), " (limpet) ", env!("CARGO_PKG_VERSION"), "\n"))
    }

    /// Every `NAME=value` of the environment.
    pub(crate) fn environment(&mut self) -> Vec<Text> {
        self.surroundings.environment()
    }

    /// The file creation mask.
    pub(crate) fn umask(&self) -> u32 {
        let mask = sys::file::replace_umask(0o777);
        sys::file::replace_umask(mask);
        mask
    }

    /// Gets a process if the next step takes much memory by the say of the input, as the padding of a `printf` may.
    pub(crate) fn expect_memory(&mut self, size: usize) -> Result<()> {
        if size > 16 * BLOCK { self.need_process() } else { Ok(()) }
    }

    /// Makes one of the calls of [`sys::interruptible`].
    fn blocking<T>(&mut self, call: impl FnOnce(OnSignal<'_>) -> sys::Result<T>) -> Result<T> {
        let mut heeded = Ok(());
        let result = call(&mut || {
            heeded = self.heed_signals();
            heeded.is_ok()
        });
        heeded.and(result.map_err(Error::from))
    }
}

impl Environment for Context<'_> {
    fn exported(&self, name: &[u8]) -> Option<Text> {
        self.surroundings.exported(name)
    }

    fn convention(&self, convention: Convention) -> Option<Text> {
        self.surroundings.convention(convention)
    }
}
