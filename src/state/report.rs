//! Diagnostics, in Bash's form: `script: line 3: message`.

use super::{Opt, State, Unwind};
use sys::{Status, fd, file};
use text::{Text, bytes};

impl State {
    /// The file that messages blame.
    pub fn blamed_name(&self) -> Text {
        if self.is_on(Opt::Interactive) {
            return file::base_name(&self.shell_name).into();
        }
        self.calls.last().map(|call| &call.file).filter(|file| !file.is_empty()).unwrap_or(&self.script_name).clone()
    }

    #[cold]
    pub fn error(&self, message: &[u8]) {
        let name = self.blamed_name();
        fd::write_error(&match self.line {
            line if line == 0 || self.is_on(Opt::Interactive) => bytes!(name, ": ", message, "\n"),
            line if self.is_on(Opt::GnuErrfmt) => bytes!(name, ":", line, ": ", message, "\n"),
            line => bytes!(name, ": line ", line, ": ", message, "\n"),
        });
    }

    #[cold]
    pub fn warn(&self, message: &[u8]) {
        self.error(&bytes!("warning: ", message));
    }

    /// Reports an error under the name of the builtin that is running, if one is.
    #[cold]
    pub fn builtin_error(&self, message: &[u8]) {
        match self.builtin_name {
            Some(name) => self.error(&bytes!(name, ": ", message)),
            None => self.error(message),
        }
    }

    /// Reports an error that drops the command. Under `set -e` it ends the shell, even inside a condition.
    #[cold]
    pub fn abandon(&self, message: &[u8]) -> Unwind {
        self.error(message);
        self.unless_errexit(Unwind::ABANDON)
    }

    /// Reports an error in an expansion, which drops the command, or ends a POSIX shell.
    #[cold]
    pub fn expansion_error(&self, message: &[u8]) -> Unwind {
        self.error(message);
        self.unless_errexit(self.fatal_if_posix())
    }

    /// Reports an error that ends any script.
    #[cold]
    pub fn fatal_error(&self, message: &[u8]) -> Unwind {
        self.error(message);
        self.unless_errexit(self.fatal())
    }

    /// Reports that recursion has used up the stack. Nothing in between may catch that and try again.
    #[cold]
    pub fn too_deep(&self) -> Unwind {
        self.error(b"recursion too deep");
        Unwind::AbandonAll(Status::FAILURE)
    }

    /// The exit of `set -e` at an error that has not yet set `$?`, so that the failure before it gives the status.
    pub fn errexit_before_status(&self) -> Option<Unwind> {
        let status = if self.status.is_success() { Status::FAILURE } else { self.status };
        self.options.exits_on_error().then_some(Unwind::Exit(status))
    }

    fn unless_errexit(&self, unwind: Unwind) -> Unwind {
        if self.options.exits_on_error() { Unwind::Exit(Status::FAILURE) } else { unwind }
    }
}
