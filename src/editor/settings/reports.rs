//! The listings of commands, macros and variables that `bind` and the `dump-` commands print.

use super::keymap::{Action, Keymap};
use super::notation::{describe, describe_text};
use super::variables::Variable;
use crate::editor::{Command, Editor};
use text::{append, bytes};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    Prose,
    /// As lines of an inputrc.
    Reusable,
}

impl Editor {
    /// `bind -l`
    pub fn list_names(&self) -> Vec<u8> {
        let mut report = Vec::new();
        for (_, name, _) in Command::table() {
            append!(&mut report, name, b'\n');
        }
        report
    }

    fn describe(&self, keys: &[u8]) -> Vec<u8> {
        describe(keys, self.variables.is_on(Variable::ConvertMeta))
    }

    fn keys_of(&self, keymap: Keymap, command: Command) -> Vec<Vec<u8>> {
        let wanted = Action::Command(command.canonical());
        let mut sequences = Vec::new();
        for (keys, action) in self.bindings.list(keymap) {
            if *action == wanted {
                sequences.push(self.describe(keys));
            }
        }
        sequences
    }

    /// The first few keys of a command as the end of a sentence, which is empty if it has none.
    pub fn keys_in_prose(&self, keymap: Keymap, command: Command) -> Vec<u8> {
        let sequences = self.keys_of(keymap, command);
        let mut prose = Vec::new();
        for (index, keys) in sequences.iter().enumerate().take(5) {
            append!(&mut prose, b'"', keys, if index + 1 == sequences.len() { "\".\n" } else { "\", " });
        }
        append!(&mut prose, if sequences.len() > 5 { "...\n" } else { "" });
        prose
    }

    /// `bind -p` and `-P`
    pub fn list_commands(&self, keymap: Keymap, style: Style) -> Vec<u8> {
        let mut report = vec![b'\n'];
        for (command, name, _) in Command::table() {
            let sequences = self.keys_of(keymap, command);
            match style {
                Style::Prose if sequences.is_empty() => append!(&mut report, name, " is not bound to any keys\n"),
                Style::Prose => append!(&mut report, name, " can be found on ", self.keys_in_prose(keymap, command)),
                Style::Reusable if sequences.is_empty() => append!(&mut report, "# ", name, " (not bound)\n"),
                Style::Reusable => {
                    sequences.iter().for_each(|keys| append!(&mut report, b'"', keys, "\": ", name, b'\n'))
                }
            }
        }
        report
    }

    /// `bind -s` and `-S`
    pub fn list_macros(&self, keymap: Keymap, style: Style) -> Vec<u8> {
        self.list_texts(keymap, style, |action| if let Action::Macro(text) = action { Some(text) } else { None })
    }

    /// `bind -X`
    pub fn list_shell_commands(&self, keymap: Keymap) -> Vec<u8> {
        self.list_texts(
            keymap,
            Style::Reusable,
            |action| if let Action::Shell(text) = action { Some(text) } else { None },
        )
    }

    fn list_texts(&self, keymap: Keymap, style: Style, text_of: fn(&Action) -> Option<&[u8]>) -> Vec<u8> {
        let mut report = Vec::new();
        for (keys, action) in self.bindings.list(keymap) {
            let Some(text) = text_of(action) else { continue };
            let (keys, text) = (describe(keys, false), describe_text(text));
            match style {
                Style::Prose => append!(&mut report, keys, " outputs ", text, b'\n'),
                Style::Reusable => append!(&mut report, b'"', keys, "\": \"", text, "\"\n"),
            }
        }
        report
    }

    /// `bind -v` and `-V`. The history keeps its own size.
    pub fn list_variables(&self, style: Style, history_size: Option<usize>) -> Vec<u8> {
        let mut report = Vec::new();
        for (variable, name, default) in Variable::table() {
            let value = match (variable, self.variables.get(variable)) {
                (Variable::HistorySize, _) => bytes!(history_size.unwrap_or(0)),
                (Variable::ActiveRegionStartColor | Variable::ActiveRegionEndColor, _) => continue,
                (Variable::IsearchTerminators, keys) if keys == default => continue,
                (Variable::IsearchTerminators, keys) => describe_text(keys),
                (_, value) => value.to_vec(),
            };
            match style {
                Style::Prose => append!(&mut report, name, " is set to `", value, "'\n"),
                Style::Reusable => append!(&mut report, "set ", name, b' ', value, b'\n'),
            }
        }
        report
    }
}
