//! Which keys do what.
//!
//! All keymaps share one sorted list. A sequence's first byte names its keymap, and a prefix such as `emacs-ctlx` is
//! only a longer start, so that a sequence and the longer ones that it begins are neighbours.

use super::notation::{self, ESCAPE};
use crate::editor::commands::Command;
use text::{Text, bytes};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Keymap {
    Emacs,
    ViInsert,
    ViCommand,
    EmacsMeta,
    EmacsControlX,
}

impl Keymap {
    pub fn named(name: &[u8]) -> Option<Self> {
        Some(match &name.to_ascii_lowercase()[..] {
            b"emacs" | b"emacs-standard" => Self::Emacs,
            b"emacs-meta" => Self::EmacsMeta,
            b"emacs-ctlx" => Self::EmacsControlX,
            b"vi" | b"vi-move" | b"vi-command" => Self::ViCommand,
            b"vi-insert" => Self::ViInsert,
            _ => return None,
        })
    }

    pub fn name(self) -> &'static str {
        ["emacs", "vi-insert", "vi", "emacs-meta", "emacs-ctlx"][self as usize]
    }

    /// How its sequences start in the list.
    fn prefix(self) -> &'static [u8] {
        [&b"e"[..], b"i", b"c", b"e\x1b", b"e\x18"][self as usize]
    }
}

#[derive(Clone, PartialEq, Eq)]
pub enum Action {
    Command(Command),
    /// Keys to be read as if they were typed.
    Macro(Text),
    /// A command of `bind -x`.
    Shell(Text),
}

pub struct Bindings(Vec<(Vec<u8>, Action)>);

impl Bindings {
    pub fn standard() -> Self {
        let mut bindings = Self(Vec::new());
        let mut bind = |keymap, keys: &[u8], command| bindings.bind(keymap, keys, Action::Command(command));
        for key in 1..=u8::MAX {
            if key >= b' ' {
                bind(Keymap::Emacs, &[key], Command::SelfInsert);
            }
            if key.is_ascii_uppercase() {
                bind(Keymap::EmacsControlX, &[key], Command::DoLowercaseVersion);
                // `\eO` starts the sequences of arrow keys.
                if key != b'O' {
                    bind(Keymap::EmacsMeta, &[key], Command::DoLowercaseVersion);
                }
            }
            if key.is_ascii_digit() {
                bind(Keymap::Emacs, &[ESCAPE, key], Command::DigitArgument);
                bind(Keymap::ViCommand, &[key], Command::ViArgDigit);
            }
            bind(Keymap::ViInsert, &[key], Command::SelfInsert);
        }
        for (command, _, default_keys) in Command::table() {
            let mut keymaps: &[Keymap] = &[];
            for word in default_keys.split(|&byte| byte == b' ') {
                match word {
                    b"" => {}
                    b"all:" => keymaps = &[Keymap::Emacs, Keymap::ViInsert, Keymap::ViCommand],
                    b"emacs:" => keymaps = &[Keymap::Emacs],
                    b"insert:" => keymaps = &[Keymap::ViInsert],
                    b"vi:" => keymaps = &[Keymap::ViCommand],
                    keys => keymaps.iter().for_each(|&keymap| bind(keymap, &notation::parse_sequence(keys), command)),
                }
            }
        }
        bindings
    }

    /// Where a sequence is or would be, and the sequence as the list holds it.
    fn search(&self, keymap: Keymap, keys: &[u8]) -> (Result<usize, usize>, Vec<u8>) {
        let wanted = bytes!(keymap.prefix(), keys);
        (self.0.binary_search_by(|(sequence, _)| sequence.cmp(&wanted)), wanted)
    }

    pub fn bind(&mut self, keymap: Keymap, keys: &[u8], action: Action) {
        match self.search(keymap, keys) {
            _ if keys.is_empty() => {}
            (Ok(index), _) => self.0[index].1 = action,
            (Err(index), sequence) => self.0.insert(index, (sequence, action)),
        }
    }

    pub fn unbind(&mut self, keymap: Keymap, keys: &[u8]) {
        if let (Ok(index), _) = self.search(keymap, keys) {
            self.0.remove(index);
        }
    }

    /// What these keys do, and whether a longer sequence starts with them.
    pub fn lookup(&self, keymap: Keymap, keys: &[u8]) -> (Option<Action>, bool) {
        let (found, wanted) = self.search(keymap, keys);
        let next = self.0.get(found.map_or_else(|index| index, |index| index + 1));
        (
            found.ok().map(|index| self.0[index].1.clone()),
            next.is_some_and(|(sequence, _)| sequence.starts_with(&wanted)),
        )
    }

    /// The sequences of a keymap in order, with their actions.
    pub fn list(&self, keymap: Keymap) -> Vec<(&[u8], &Action)> {
        let mut list = Vec::new();
        for (sequence, action) in &self.0 {
            if let Some(keys @ [_, ..]) = sequence.strip_prefix(keymap.prefix()) {
                list.push((keys, action));
            }
        }
        list
    }

    pub fn unbind_command(&mut self, keymap: Keymap, command: Command) {
        self.0
            .retain(|(sequence, action)| !sequence.starts_with(keymap.prefix()) || *action != Action::Command(command));
    }
}
