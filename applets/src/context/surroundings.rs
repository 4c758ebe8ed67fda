//! The process that a utility runs in.

use crate::Environment;
use sys::fd::{self, Fd};
use sys::{Convention, locale, start};
use text::{Text, utf8};

/// What a [`Context`](super::Context) asks of the process. The defaults suit one that does nothing else.
pub trait Surroundings: Environment {
    /// Every `NAME=value` of the environment.
    fn environment(&mut self) -> Vec<Text>;

    /// The descriptor that stands for standard input.
    fn standard_input(&self) -> Fd {
        fd::STDIN
    }

    /// Whether the caller wants standard output in memory, at the end.
    fn captures_output(&mut self) -> bool {
        false
    }

    /// Acts on the signals that are the caller's.
    fn heed_signals(&mut self) {}

    /// Whether the utility stands for the loadable builtin of its name.
    fn is_builtin(&self) -> bool {
        false
    }

    /// Has the shell sleep, once a utility that is a builtin has ended.
    fn sleep_afterwards(&mut self, _time: std::time::Duration) {}

    /// Gives the utility a process to itself, and says whether this is that one.
    fn fork(&mut self) -> bool {
        true
    }
}

/// A process that was started as the utility.
pub struct OwnProcess;

impl OwnProcess {
    /// Takes characters to be what the environment's locale says.
    pub fn adopt_locale() {
        utf8::set_enabled(utf8::is_named_by(&Self.locale_name("LC_CTYPE")));
    }
}

impl Environment for OwnProcess {
    fn exported(&self, name: &[u8]) -> Option<Text> {
        start::environment_variable(name).map(Text::new)
    }

    fn convention(&self, convention: Convention) -> Option<Text> {
        locale::look_up(convention, &|category| self.locale_name(category))
    }
}

impl Surroundings for OwnProcess {
    fn environment(&mut self) -> Vec<Text> {
        start::environment().map(Text::new).collect()
    }
}
