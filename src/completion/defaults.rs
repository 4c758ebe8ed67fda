//! Completion without a compspec, which goes by how the word starts and where it stands.

use super::files::Wanted;
use super::{Action, Search, line};
use crate::state::{CompOptions, Opt};
use sys::file;

impl Search<'_> {
    /// Acts on `-o bashdefault` and `-o default`. `kind` is `COMP_TYPE`.
    #[inline(never)]
    pub(super) fn add_fallbacks(&mut self, options: CompOptions, is_command: bool, kind: u8) {
        let mut takes_files = options.has(CompOptions::DEFAULT);
        if self.is_empty() && options.has(CompOptions::BASH_DEFAULT) {
            let is_command = self.enter_substitution().unwrap_or(is_command);
            self.add_by_form(is_command, kind);
            takes_files &= !is_command;
        }
        if self.is_empty() && takes_files {
            self.add_files(Wanted::Any);
        }
    }

    /// If the word starts a command substitution, narrows it to the last word of that, and says if it is a command.
    fn enter_substitution(&mut self) -> Option<bool> {
        let inside = self.word.strip_prefix(b"`").or_else(|| self.word.strip_prefix(b"$("))?;
        if self.found.open_quote == Some(b'\'') {
            return None;
        }
        let (before, word) = inside.split_at(line::word_start(inside, b" \t\n;|&(<>").0);
        self.found.start += self.word.len() - word.len();
        (self.found.open_quote, self.found.no_space) = (None, true);
        (self.word, self.prefix, self.path) = (word, word.to_vec(), word.to_vec());
        Some(line::awaits_command(before))
    }

    fn add_by_form(&mut self, is_command: bool, kind: u8) {
        match self.word {
            [b'$', ..] => self.add_variables(),
            [b'~', rest @ ..] if !rest.contains(&b'/') => self.add_action(Action::User),
            [b'@', ..] if self.shell.is_on(Opt::Hostcomplete) => self.add_after_sign(b"@", Action::Hostname),
            _ => {}
        }
        if self.is_empty() && is_command && !(self.word.is_empty() && self.shell.is_on(Opt::NoEmptyCmdCompletion)) {
            self.add_commands();
        }
        if self.is_empty() && pattern::has_wildcards(self.word, self.shell.is_on(Opt::Extglob)) {
            self.add_glob(self.word);
            // What several matches share would be a poor exchange for the pattern.
            if kind == b'\t' && self.found.matches.len() > 1 {
                self.found.matches.clear();
            }
        }
    }

    /// Adds commands, or else the directories that may lead to one.
    pub(super) fn add_commands(&mut self) {
        self.add_action(Action::Command);
        if self.is_empty() || self.shell.is_on(Opt::Autocd) && !self.found.are_files {
            let (count, were_files) = (self.found.matches.len(), self.found.are_files);
            self.add_files(Wanted::Directories);
            self.found.are_files = were_files || self.found.matches.len() > count;
        }
    }

    /// Adds the names that match what follows `sign` in the word, or all of the word if it has no such sign.
    #[inline(never)]
    pub(super) fn add_after_sign(&mut self, sign: &[u8], action: Action) {
        let Some(rest) = self.prefix.strip_prefix(sign).map(<[u8]>::to_vec) else { return self.add_action(action) };
        let whole = std::mem::replace(&mut self.prefix, rest);
        self.add_action(action);
        self.prefix = whole;
        self.surround(sign, b"");
    }

    pub(super) fn add_variables(&mut self) {
        if self.prefix.starts_with(b"${") {
            self.add_after_sign(b"${", Action::Variable);
            self.surround(b"", b"}");
        } else {
            self.add_after_sign(b"$", Action::Variable);
        }
        // One that holds a directory gets a slash.
        if let [only] = &self.found.matches[..]
            && only.starts_with(b"$")
            && file::is_directory(&super::path_of(self.shell, only))
        {
            (self.found.are_files, self.found.no_quote) = (true, true);
        }
    }
}
