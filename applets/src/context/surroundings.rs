//! The process that a utility runs in.

use super::Result;
use crate::Environment;
use sys::{Convention, locale, start};
use text::{Text, utf8};

/// What a [`Context`](super::Context) asks of the process. The defaults suit one that does nothing else.
pub trait Surroundings: Environment {
    /// Every `NAME=value` of the environment.
    fn environment(&mut self) -> Vec<Text>;

    /// Gives the utility a process to itself. In the process that is left behind, this fails.
    fn need_process(&mut self) -> Result<()> {
        Ok(())
    }

    /// Acts on the signals that have been noted.
    fn heed_signals(&mut self) -> Result<()> {
        Ok(())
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
