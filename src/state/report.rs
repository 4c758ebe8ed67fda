//! Diagnostics, in Bash's form: `script: line 3: message`.

use super::{Opt, Ownership, State, Unwind};
use sys::{Status, fd, file};
use text::{Text, append, bytes};

/// A message with its carriage returns spelled out, since a terminal would print the rest of the line over its start,
/// and named as the likely cause.
pub fn explain_carriage_return(message: &[u8]) -> Vec<u8> {
    let mut shown = Vec::new();
    for &byte in message {
        if byte == b'\r' { append!(&mut shown, "\\r") } else { shown.push(byte) }
    }
    if shown.len() > message.len() || has_quoted_carriage_return(message) {
        append!(&mut shown, " (a carriage return was read as part of it; check the line ends of the file)");
    }
    shown
}

/// Whether a message is about a word that it shows as `$'true\r'`.
fn has_quoted_carriage_return(message: &[u8]) -> bool {
    let (mut is_quoted, mut rest) = message.strip_prefix(b"$'").map_or((false, message), |rest| (true, rest));
    loop {
        (is_quoted, rest) = match rest {
            [] => return false,
            [b'\\', b'r', ..] if is_quoted => return true,
            [b'\\', _, rest @ ..] if is_quoted => (true, rest),
            [b' ' | b'`', b'$', b'\'', rest @ ..] if !is_quoted => (true, rest),
            [byte, rest @ ..] => (is_quoted && *byte != b'\'', rest),
        };
    }
}

impl State {
    /// The file that messages name.
    pub fn blamed_name(&self) -> Text {
        if self.is_on(Opt::Interactive) {
            return file::base_name(&self.shell_name).into();
        }
        self.calls.last().map(|call| &call.file).filter(|file| !file.is_empty()).unwrap_or(&self.script_name).clone()
    }

    #[cold]
    pub fn error(&self, message: &[u8]) {
        if self.ownership == Ownership::HandedOver {
            return;
        }
        let (name, message) = (self.blamed_name(), explain_carriage_return(message));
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
    pub fn abort_command(&self, message: &[u8]) -> Unwind {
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
