//! The utilities that are both builtins and programs, and the byte handling that they share with the shell.

#![forbid(unsafe_code)]

mod echo;
mod environment;
pub mod errno;
pub mod escape;
mod host;
mod kill;
pub mod message;
pub mod number;
pub mod options;
mod printf;
mod pwd;
pub mod quote;
pub mod scan;
pub mod signal;
mod status;
pub mod test;
mod text;
pub mod time;
mod ulimit;
pub mod utf8;

pub use echo::ECHO;
pub use environment::{Convention, Environment};
pub use host::{Host, Setting};
pub use kill::KILL;
pub use printf::PRINTF;
pub use pwd::PWD;
pub use status::Status;
pub use test::{BRACKET, TEST};
pub use text::Text;
pub use ulimit::ULIMIT;

/// A utility that is written once, and runs as a builtin or as a program.
#[derive(Clone, Copy)]
pub struct Applet {
    pub name: &'static str,
    /// What follows the name in the usage line.
    pub synopsis: &'static str,
    /// A summary in one line, and then the details.
    pub help: &'static str,
    /// Runs it on the arguments after its name.
    pub run: fn(&mut dyn Host, &[Text]) -> Status,
}

impl Applet {
    /// The name and the synopsis.
    pub fn usage(&self) -> Vec<u8> {
        bytes!(self.name, if self.synopsis.is_empty() { "" } else { " " }, self.synopsis)
    }
}

pub const TRUE: Applet =
    Applet { name: "true", synopsis: "", help: "Do nothing, and succeed.", run: |_, _| Status::SUCCESS };

pub const FALSE: Applet =
    Applet { name: "false", synopsis: "", help: "Do nothing, and fail.", run: |_, _| Status::FAILURE };

/// Every applet, in order of name.
pub const ALL: &[Applet] = &[BRACKET, ECHO, FALSE, KILL, PRINTF, PWD, TEST, TRUE, ULIMIT];
