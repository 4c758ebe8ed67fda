//! The commands that readline 8.3 and Bash 5.3 add. They always work, but only that release lists them.

use super::Command;
use super::search::Purpose;
use crate::editor::completer::{Completions, Matching};
use crate::editor::session::{Session, Step, Stop};
use crate::editor::settings::keymap::Binding;
use text::bytes;

/// These stand apart from [`Command`], which was released as a closed list.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum AddedCommand {
    BashViComplete,
    ExecuteNamedCommand,
    ExportCompletions,
}

impl AddedCommand {
    /// Each with its name and its default keys, as in [`Command::table`].
    pub(in crate::editor) const TABLE: [(Self, &[u8], &[u8]); 3] = [
        (Self::BashViComplete, b"bash-vi-complete", br"vi: * = \\"),
        (Self::ExecuteNamedCommand, b"execute-named-command", br"emacs: \ex"),
        (Self::ExportCompletions, b"export-completions", b""),
    ];
}

impl Session<'_> {
    pub(in crate::editor) fn run_added(&mut self, command: AddedCommand) -> Step {
        match command {
            AddedCommand::BashViComplete => self.run(Command::ViComplete),
            AddedCommand::ExecuteNamedCommand => self.execute_named_command(),
            AddedCommand::ExportCompletions => self.export_completions(),
        }
    }

    /// Asks for the name of a command, and runs that with this one's keys and argument.
    fn execute_named_command(&mut self) -> Step {
        loop {
            let name = self.read_text(b'!', Purpose::CommandName)?.unwrap_or_default();
            self.message = None;
            match Binding::named(&name) {
                Some(Binding::Added(AddedCommand::ExecuteNamedCommand)) => {}
                Some(binding) => return self.obey(binding),
                None => return if name.is_empty() { Ok(()) } else { Err(Stop::Refused) },
            }
        }
    }

    /// Completes the line as the name of a command, or lists the names if they agree no further.
    pub(super) fn complete_command_name(&mut self) -> Step {
        let mut found = Completions::default();
        for (_, name, _) in Binding::table() {
            if name.starts_with(self.line.text()) {
                found.matches.push(bytes!(name));
            }
        }
        match self.arrange(found, Matching::EXACT) {
            Ok(matches) if matches.found.matches.len() > 1 && matches.common_prefix == self.line.text() => {
                self.list_matches(&matches)?
            }
            Ok(matches) => self.line.replace(0, self.line.end(), &matches.common_prefix),
            Err(_) => self.ring_bell(),
        }
        Ok(())
    }
}
