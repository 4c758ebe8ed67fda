//! The stack of calls, as `FUNCNAME`, `BASH_SOURCE`, `BASH_LINENO` and `caller` show it.

use super::{Options, State};
use crate::name::Name;
use text::Text;

pub struct Call {
    pub kind: CallKind,
    /// The file that holds the commands.
    pub file: Text,
    /// The line from which the call was made.
    pub line: u32,
    /// The arguments, if `extdebug` was on, for `BASH_ARGV` and `BASH_ARGC`.
    pub arguments: Option<Box<[Text]>>,
    /// The options to go back to, after `local -`.
    pub saved_options: Option<Box<Options>>,
}

pub enum CallKind {
    /// The script that the shell was started on.
    Main,
    Source,
    Function(Name),
}

impl Call {
    #[inline]
    pub fn new(kind: CallKind, file: Text, line: u32) -> Self {
        Self { kind, file, line, arguments: None, saved_options: None }
    }

    /// As `FUNCNAME` shows it.
    pub fn name(&self) -> Text {
        match &self.kind {
            CallKind::Main => "main".into(),
            CallKind::Source => "source".into(),
            CallKind::Function(name) => name.text().clone(),
        }
    }

    pub fn is_function(&self) -> bool {
        matches!(self.kind, CallKind::Function(_))
    }
}

impl State {
    /// A script's path as `BASH_SOURCE` is to show it.
    pub(crate) fn source_path(&self, path: &Text) -> Text {
        let resolved = self.options.resolves_sources.then(|| sys::path::resolve(path)).flatten();
        resolved.unwrap_or_else(|| path.clone())
    }

    pub fn is_in_function(&self) -> bool {
        self.calls.iter().rev().any(Call::is_function)
    }
}
