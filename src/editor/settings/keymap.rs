//! Which keys do what.
//!
//! All keymaps share one sorted list. A sequence's first byte names its keymap, and a prefix such as `emacs-ctlx` is
//! only a longer start, so that a sequence and the longer ones that it begins are neighbours.

use super::notation::{self, ESCAPE};
use crate::editor::Release;
use crate::editor::commands::Command;
use crate::editor::commands::added::AddedCommand;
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

/// What keys are bound to.
#[derive(Clone, PartialEq, Eq)]
pub(crate) enum Binding {
    Action(Action),
    Added(AddedCommand),
}

impl Binding {
    pub(crate) fn command(command: Command) -> Self {
        Self::Action(Action::Command(command))
    }

    /// Every command in the order of the names, with its name and its default keys.
    pub(crate) fn table() -> Vec<(Self, &'static [u8], &'static [u8])> {
        let mut table = Vec::new();
        for (command, name, keys) in Command::table() {
            table.push((Self::command(command.canonical()), name, keys));
        }
        for (command, name, keys) in AddedCommand::TABLE {
            table.insert(table.partition_point(|entry| entry.1 < name), (Self::Added(command), name, keys));
        }
        table
    }

    /// The names of the commands that a release lists.
    pub(crate) fn names(release: Release) -> Vec<&'static [u8]> {
        let mut names = Vec::new();
        for (command, name, _) in Self::table() {
            if release == Release::Readline83 || matches!(command, Self::Action(_)) {
                names.push(name);
            }
        }
        names
    }

    /// The command of this name.
    pub(crate) fn named(name: &[u8]) -> Option<Self> {
        let added = AddedCommand::TABLE.iter().find(|entry| entry.1.eq_ignore_ascii_case(name));
        added.map(|entry| Self::Added(entry.0)).or_else(|| Command::named(name).map(Self::command))
    }

    pub(crate) fn action(&self) -> Option<&Action> {
        if let Self::Action(action) = self { Some(action) } else { None }
    }
}

pub struct Bindings(Vec<(Vec<u8>, Binding)>);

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
        for (command, _, default_keys) in Binding::table() {
            let mut keymaps: &[Keymap] = &[];
            for word in default_keys.split(|&byte| byte == b' ') {
                match word {
                    b"" => {}
                    b"all:" => keymaps = &[Keymap::Emacs, Keymap::ViInsert, Keymap::ViCommand],
                    b"emacs:" => keymaps = &[Keymap::Emacs],
                    b"insert:" => keymaps = &[Keymap::ViInsert],
                    b"vi:" => keymaps = &[Keymap::ViCommand],
                    keys => keymaps
                        .iter()
                        .for_each(|&keymap| bindings.set(keymap, &notation::parse_sequence(keys), command.clone())),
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
        self.set(keymap, keys, Binding::Action(action));
    }

    pub(crate) fn set(&mut self, keymap: Keymap, keys: &[u8], binding: Binding) {
        match self.search(keymap, keys) {
            _ if keys.is_empty() => {}
            (Ok(index), _) => self.0[index].1 = binding,
            (Err(index), sequence) => self.0.insert(index, (sequence, binding)),
        }
    }

    pub fn unbind(&mut self, keymap: Keymap, keys: &[u8]) {
        if let (Ok(index), _) = self.search(keymap, keys) {
            self.0.remove(index);
        }
    }

    /// What these keys do, unless it is a command of readline 8.3, and whether a longer sequence starts with them.
    pub fn lookup(&self, keymap: Keymap, keys: &[u8]) -> (Option<Action>, bool) {
        let (binding, has_longer) = self.find(keymap, keys);
        (binding.as_ref().and_then(Binding::action).cloned(), has_longer)
    }

    /// What these keys are bound to, and whether a longer sequence starts with them.
    pub(crate) fn find(&self, keymap: Keymap, keys: &[u8]) -> (Option<Binding>, bool) {
        let (found, wanted) = self.search(keymap, keys);
        let next = self.0.get(found.map_or_else(|index| index, |index| index + 1));
        (
            found.ok().map(|index| self.0[index].1.clone()),
            next.is_some_and(|(sequence, _)| sequence.starts_with(&wanted)),
        )
    }

    /// The sequences of a keymap in order, with their actions. Those of readline 8.3's commands are left out.
    pub fn list(&self, keymap: Keymap) -> Vec<(&[u8], &Action)> {
        self.entries(keymap).into_iter().filter_map(|(keys, binding)| Some((keys, binding.action()?))).collect()
    }

    /// The sequences of a keymap in order, with what they are bound to.
    pub(crate) fn entries(&self, keymap: Keymap) -> Vec<(&[u8], &Binding)> {
        let mut list = Vec::new();
        for (sequence, binding) in &self.0 {
            if let Some(keys @ [_, ..]) = sequence.strip_prefix(keymap.prefix()) {
                list.push((keys, binding));
            }
        }
        list
    }

    pub fn unbind_command(&mut self, keymap: Keymap, command: Command) {
        self.unbind_all(keymap, &Binding::command(command));
    }

    pub(crate) fn unbind_all(&mut self, keymap: Keymap, unwanted: &Binding) {
        self.0.retain(|(sequence, binding)| !sequence.starts_with(keymap.prefix()) || binding != unwanted);
    }
}
