//! The applets as programs, which stand in for GNU's and procps's and so take every call that those take.

use super::{echo, kill, printf, pwd, test, ulimit};
use crate::{Applet, Host};
use sys::Status;
use text::{Text, bytes};

/// The applets that differ from their builtins in more than `--help` and `--version`.
static PROGRAMS: [Program; 8] = [
    test::program::BRACKET,
    echo::PROGRAM,
    Program::of(&crate::FALSE).after_help(Status::FAILURE),
    kill::program::KILL,
    printf::program::PRINTF,
    pwd::PROGRAM,
    test::program::TEST,
    ulimit::PROGRAM,
];

/// An applet, and how it differs from the builtin when it is called through a link.
#[derive(Clone, Copy)]
pub struct Program {
    applet: Applet,
    /// What follows the applet's help.
    note: &'static str,
    /// The status after `--help` or `--version` alone, or `None` if they are operands.
    after_help: Option<Status>,
}

impl Program {
    /// One that is just like the builtin.
    pub(super) const fn of(applet: &Applet) -> Self {
        Self { applet: *applet, note: "", after_help: Some(Status::SUCCESS) }
    }

    pub(super) const fn running(self, run: fn(&mut dyn Host, &[Text]) -> Status) -> Self {
        Self { applet: Applet { run, ..self.applet }, ..self }
    }

    /// Replaces the builtin's help.
    pub(super) const fn described(self, synopsis: &'static str, help: &'static str) -> Self {
        Self { applet: Applet { synopsis, help, ..self.applet }, ..self }
    }

    /// Adds to the builtin's help.
    pub(super) const fn noting(self, note: &'static str) -> Self {
        Self { note, ..self }
    }

    pub(super) const fn without_help(self) -> Self {
        Self { after_help: None, ..self }
    }

    const fn after_help(self, status: Status) -> Self {
        Self { after_help: Some(status), ..self }
    }

    pub fn for_applet(applet: &Applet) -> Self {
        PROGRAMS.iter().find(|program| program.name() == applet.name).copied().unwrap_or(Self::of(applet))
    }

    pub fn name(&self) -> &'static str {
        self.applet.name
    }

    /// The name and the synopsis.
    pub fn usage(&self) -> Vec<u8> {
        self.applet.usage()
    }

    /// What `--help` prints.
    pub fn help(&self) -> Vec<u8> {
        bytes!("Usage: ", self.usage(), "\n", self.applet.help, self.note, "\n")
    }

    /// Runs it on the arguments after its name.
    pub fn run(&self, host: &mut dyn Host, args: &[Text]) -> Status {
        let (printed, status) = match (self.after_help, args) {
            (Some(status), [only]) if only == "--help" => (host.help(), status),
            (Some(status), [only]) if only == "--version" => (self.print_version(host), status),
            _ => return (self.applet.run)(host, args),
        };
        if printed.is_success() { status } else { printed }
    }

    pub(super) fn print_version(&self, host: &mut dyn Host) -> Status {
        host.print(&bytes!(self.name(), " (limpet) ", env!("CARGO_PKG_VERSION"), "\n"))
    }

    /// Reports wrong use.
    pub(super) fn report_misuse(&self, host: &mut dyn Host, problem: &[u8]) -> Status {
        host.report_error(&bytes!(problem, "\nTry '", self.name(), " --help' for more information."))
    }
}

/// The letter that a long option stands for, given what follows its `--`: a name, or the start of only one.
pub(super) fn long_option(typed: &[u8], options: &[(&str, u8)]) -> Option<u8> {
    let mut matches = options.iter().filter(|(name, _)| name.as_bytes().starts_with(typed));
    matches.next().filter(|_| matches.next().is_none()).map(|&(_, letter)| letter)
}

pub(super) fn is_posixly_correct(host: &dyn Host) -> bool {
    host.exported(b"POSIXLY_CORRECT").is_some()
}
