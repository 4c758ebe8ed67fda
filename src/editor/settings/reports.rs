//! The listings of commands, macros and variables that `bind` and the `dump-` commands print.

use super::keymap::{Action, Binding, Keymap};
use super::notation::{describe, describe_text};
use super::variables::{AddedSwitch, Variable};
use crate::editor::{Command, Editor, Release};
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
        for name in Binding::names(self.release) {
            append!(&mut report, name, b'\n');
        }
        report
    }

    /// The keys of the command with this name, if there is one.
    fn keys_named(&self, keymap: Keymap, name: &[u8]) -> Vec<Vec<u8>> {
        Binding::named(name).map(|command| self.keys_of(keymap, &command)).unwrap_or_default()
    }

    fn keys_of(&self, keymap: Keymap, wanted: &Binding) -> Vec<Vec<u8>> {
        let uses_meta = self.release == Release::Readline82 && self.variables.is_on(Variable::ConvertMeta);
        let mut sequences = Vec::new();
        for (keys, binding) in self.bindings.entries(keymap) {
            if binding == wanted {
                sequences.push(describe(keys, uses_meta));
            }
        }
        sequences
    }

    /// The first few keys of a command as the end of a sentence, which is empty if it has none.
    pub fn keys_in_prose(&self, keymap: Keymap, command: Command) -> Vec<u8> {
        self.describe_keys(keymap, &Binding::command(command.canonical()))
    }

    /// [`Self::keys_in_prose`], for any command.
    pub(crate) fn describe_keys(&self, keymap: Keymap, command: &Binding) -> Vec<u8> {
        in_prose(&self.keys_of(keymap, command))
    }

    /// `bind -p` and `-P`
    pub fn list_commands(&self, keymap: Keymap, style: Style) -> Vec<u8> {
        let mut report = vec![b'\n'];
        for name in Binding::names(self.release) {
            append!(&mut report, self.list_command(keymap, style, name));
        }
        report
    }

    /// The lines of that listing for one name. One that is unknown has no keys.
    pub(crate) fn list_command(&self, keymap: Keymap, style: Style, name: &[u8]) -> Vec<u8> {
        let (sequences, mut report) = (self.keys_named(keymap, name), Vec::new());
        match style {
            Style::Prose if sequences.is_empty() => append!(&mut report, name, " is not bound to any keys\n"),
            Style::Prose => append!(&mut report, name, " can be found on ", in_prose(&sequences)),
            Style::Reusable if sequences.is_empty() => append!(&mut report, "# ", name, " (not bound)\n"),
            Style::Reusable => sequences.iter().for_each(|keys| append!(&mut report, b'"', keys, "\": ", name, b'\n')),
        }
        report
    }

    /// `bind -s` and `-S`
    pub fn list_macros(&self, keymap: Keymap, style: Style) -> Vec<u8> {
        self.list_texts(keymap, style, ": ", |action| if let Action::Macro(text) = action { Some(text) } else { None })
    }

    /// `bind -X`
    pub fn list_shell_commands(&self, keymap: Keymap) -> Vec<u8> {
        // Only after a blank are the escapes in the command read back.
        let separator = if self.release == Release::Readline83 { " " } else { ": " };
        self.list_texts(keymap, Style::Reusable, separator, |action| {
            if let Action::Shell(text) = action { Some(text) } else { None }
        })
    }

    fn list_texts(
        &self,
        keymap: Keymap,
        style: Style,
        separator: &str,
        text_of: fn(&Action) -> Option<&[u8]>,
    ) -> Vec<u8> {
        let mut report = Vec::new();
        for (keys, binding) in self.bindings.entries(keymap) {
            let Some(text) = binding.action().and_then(text_of) else { continue };
            let (keys, text) = (describe(keys, false), describe_text(text));
            match style {
                Style::Prose => append!(&mut report, keys, " outputs ", text, b'\n'),
                Style::Reusable => append!(&mut report, b'"', keys, b'"', separator, b'"', text, "\"\n"),
            }
        }
        report
    }

    /// `bind -v` and `-V`. The history keeps its own size.
    pub fn list_variables(&self, style: Style, history_size: Option<usize>) -> Vec<u8> {
        let is_8_3 = self.release == Release::Readline83;
        let mut report = Vec::new();
        let mut list = |name: &[u8], value: &[u8]| match style {
            Style::Prose => append!(&mut report, name, " is set to `", value, "'\n"),
            Style::Reusable => append!(&mut report, "set ", name, b' ', value, b'\n'),
        };
        let mut added = if is_8_3 { &AddedSwitch::TABLE[..] } else { &[] };
        for (variable, name, default) in Variable::table() {
            if let [(switch, added_name), rest @ ..] = added
                && *added_name < name
            {
                list(added_name, self.variables.get_added(*switch));
                added = rest;
            }
            if is_8_3 && variable == Variable::BellStyle {
                list(b"active-region-end-color", &describe_text(self.variables.get(Variable::ActiveRegionEndColor)));
                list(
                    b"active-region-start-color",
                    &describe_text(self.variables.get(Variable::ActiveRegionStartColor)),
                );
            }
            let value = match (variable, self.variables.get(variable)) {
                (Variable::HistorySize, _) if is_8_3 && history_size.is_none() => bytes!("-1"),
                (Variable::HistorySize, _) => bytes!(history_size.unwrap_or(0)),
                (Variable::ActiveRegionStartColor | Variable::ActiveRegionEndColor, _) => continue,
                (Variable::IsearchTerminators, keys) if keys == default => continue,
                (Variable::IsearchTerminators, keys) => describe_text(keys),
                (_, value) => value.to_vec(),
            };
            list(name, &value);
        }
        report
    }
}

fn in_prose(sequences: &[Vec<u8>]) -> Vec<u8> {
    let mut prose = Vec::new();
    for (index, keys) in sequences.iter().enumerate().take(5) {
        append!(&mut prose, b'"', keys, if index + 1 == sequences.len() { "\".\n" } else { "\", " });
    }
    append!(&mut prose, if sequences.len() > 5 { "...\n" } else { "" });
    prose
}
