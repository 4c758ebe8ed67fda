//! Putting completions into the line: the common prefix, all of them, or one at a time from a menu.

use super::Command;
use crate::editor::completer::{Completions, Matching, Request, Source};
use crate::editor::display::layout::all_printable;
use crate::editor::line::Words;
use crate::editor::session::{Session, Step, Stop, Streak};
use crate::editor::settings::keymap::Keymap;
use crate::editor::settings::variables::Variable;
use crate::history::words;
use sys::file::{self, FileType};
use text::{append, bytes, quote};

// The values of `COMP_TYPE`.
const PLAIN: u8 = b'\t';
const LIST: u8 = b'?';
const LIST_IF_AMBIGUOUS: u8 = b'!';
const LIST_IF_UNMODIFIED: u8 = b'@';
const INSERT_ALL: u8 = b'*';
const MENU: u8 = b'%';
const EXPORT: u8 = b'$';

/// Where matches come from: the shell, or if `None`, the words of the history.
type Origin = Option<Source>;

/// The matches for a word, in order, of which there is at least one.
pub struct Matches {
    pub found: Completions,
    /// The word as it stood in the line.
    typed: Vec<u8>,
    pub common_prefix: Vec<u8>,
    /// Whether each goes into the line with the shell's quoting.
    are_quoted: bool,
}

pub struct Menu {
    matches: Matches,
    /// Which match is in the line. The place after the last is for the common prefix.
    index: usize,
}

impl Session<'_> {
    fn find_matches(&mut self, origin: Origin, kind: u8) -> Step<Matches> {
        let (found, matching) = self.request(origin, kind);
        let mut matches = self.arrange(found, matching)?;
        matches.are_quoted |= origin.is_some() && self.host.quotes_every_match();
        Ok(matches)
    }

    /// The completions of the word before the point, and the rules that they were found by.
    fn request(&mut self, origin: Origin, kind: u8) -> (Completions, Matching) {
        let matching = Matching {
            ignores_case: self.is_on(Variable::CompletionIgnoreCase),
            maps_case: self.is_on(Variable::CompletionMapCase),
            matches_hidden: self.is_on(Variable::MatchHiddenFiles),
            expands_tilde: self.is_on(Variable::ExpandTilde),
        };
        // A completion function may take long, or print.
        self.draw();
        let (line, point, key) = (self.line.text(), self.line.point, self.key());
        let mut found = match origin {
            Some(source) => self.host.complete(&Request { line, point, source, kind, key, matching }),
            None => self.history_words(kind == MENU),
        };
        found.start = found.start.min(point);
        (found, matching)
    }

    /// Puts completions in order and finds what they share. It fails if there are none.
    pub(super) fn arrange(&self, mut found: Completions, matching: Matching) -> Step<Matches> {
        if !found.no_sort {
            found.matches.sort_unstable();
        }
        found.matches.dedup();
        let typed = self.line.between(found.start, self.line.point);
        // Where case is ignored, that of what was typed is kept if any match has it.
        let model = found.matches.iter().find(|name| name.starts_with(&typed)).or(found.matches.first());
        let model = model.ok_or(Stop::Refused)?;
        let length = found.matches.iter().map(|name| matching.common_length(model, name)).min();
        let common_prefix = model[..length.unwrap_or(0)].to_vec();
        Ok(Matches { are_quoted: found.are_files && !found.no_quote, found, typed, common_prefix })
    }

    /// The words of the history that start like the one before the point, newest first.
    fn history_words(&mut self, is_for_menu: bool) -> Completions {
        let before = self.line.between(0, self.line.point);
        let start = before.iter().rposition(|&byte| words::DELIMITERS.contains(byte)).map_or(0, |at| at + 1);
        let mut matches: Vec<Vec<u8>> = Vec::new();
        for entry in self.host.history().entries().iter().rev() {
            for word in words::split(&entry.text).into_iter().rev().map(|word| &entry.text[word]) {
                if word.starts_with(&before[start..]) {
                    matches.push(word.to_vec());
                }
            }
        }
        Completions { start, matches, no_sort: is_for_menu, no_space: is_for_menu, ..Completions::default() }
    }

    fn quoted(&mut self, matches: &Matches, name: &[u8]) -> Vec<u8> {
        if matches.are_quoted { self.host.quote(name, &matches.typed, matches.found.open_quote) } else { name.to_vec() }
    }

    /// What takes the place of the word. An empty match leaves it as it was typed.
    fn replacement(&mut self, matches: &Matches, name: &[u8]) -> Vec<u8> {
        if name.is_empty() { matches.typed.clone() } else { self.quoted(matches, name) }
    }

    fn insert_prefix(&mut self, matches: &Matches) {
        let text = self.replacement(matches, &matches.common_prefix);
        self.line.replace(matches.found.start, self.line.point, &text);
    }

    /// Puts in a whole match, and the slash, or the quote and the space, that ends it.
    fn insert_match(&mut self, matches: &Matches, name: &[u8]) {
        let (found, text) = (&matches.found, self.replacement(matches, name));
        let mut end = self.line.point;
        if self.is_on(Variable::SkipCompletedText) {
            end = end.max(found.start + Matching::EXACT.common_length(&self.line.text()[found.start..], &text));
        }
        self.line.replace(found.start, end, &text);
        let path = if found.are_files { self.host.path_of(name) } else { Vec::new() };
        let is_directory = file::is_directory(&path);
        // The quote stays open after a directory that did not need it.
        if let Some(quote) = found.open_quote.filter(|_| !is_directory || quote::has_special(name)) {
            match self.line.byte(self.line.point) {
                Some(next) => self.line.point += usize::from(next == quote),
                None if found.are_files || text.last() != Some(&quote) => self.line.insert(&[quote]),
                None => {}
            }
        }
        let next = self.line.byte(self.line.point);
        if is_directory {
            // A link gets its slash once its whole name has been typed.
            let is_marked = !file::link_metadata(&path).is_ok_and(|link| link.kind == FileType::Symlink)
                || (found.marks_linked_directories || text == matches.typed)
                || self.is_on(Variable::MarkSymlinkedDirectories);
            if is_marked && self.is_on(Variable::MarkDirectories) && next != Some(b'/') && !text.ends_with(b"/") {
                self.line.insert(b"/");
            }
        } else if next.is_none() && !found.no_space {
            self.line.insert(b" ");
        }
    }

    /// Completes as far as the matches agree. If that is no further, the next try lists them.
    pub fn complete(&mut self, origin: Origin) -> Step {
        if self.is_on(Variable::DisableCompletion) {
            return self.self_insert();
        }
        let kind = if matches!(self.previous, Streak::Fruitless) {
            LIST
        } else if self.is_on(Variable::ShowAllIfAmbiguous) {
            LIST_IF_AMBIGUOUS
        } else if self.is_on(Variable::ShowAllIfUnmodified) {
            LIST_IF_UNMODIFIED
        } else {
            PLAIN
        };
        // A pattern with several matches gives none to insert, but the next try lists them.
        let matches = self.find_matches(origin, kind).inspect_err(|_| self.streak = Streak::Fruitless)?;
        let before = self.line.text().to_vec();
        if kind == LIST_IF_AMBIGUOUS && matches.found.matches.len() > 1 {
            self.list_matches(&matches)?;
        }
        match &matches.found.matches[..] {
            _ if kind == LIST => {}
            [only] => self.insert_match(&matches, only),
            // Where the list comes at once, what was typed is not cut short for it.
            _ if kind != PLAIN && matches.common_prefix.len() < matches.typed.len() => {}
            _ => self.insert_prefix(&matches),
        }
        let is_unchanged = before == self.line.text();
        if is_unchanged {
            self.streak = Streak::Fruitless;
        }
        match kind {
            LIST => self.list_matches(&matches),
            _ if matches.found.matches.len() == 1 => Ok(()),
            LIST_IF_UNMODIFIED if is_unchanged => self.list_matches(&matches),
            PLAIN if self.keymap == Keymap::Emacs => Err(Stop::Refused),
            _ => Ok(()),
        }
    }

    pub fn list_completions(&mut self, source: Source) -> Step {
        let matches = self.find_matches(Some(source), LIST)?;
        self.list_matches(&matches)
    }

    /// Prints the matches for a program to read: how many lines they take, the word, its place, and then those lines.
    /// Where there are several, the first line is what they share.
    pub(super) fn export_completions(&mut self) -> Step {
        let (found, matching) = self.request(Some(Source::Context), EXPORT);
        let (start, end) = (found.start, self.line.point);
        let (mut count, mut lines) = (0_usize, Vec::new());
        if let Ok(Matches { found, common_prefix, .. }) = self.arrange(found, matching) {
            let shared = Some(&common_prefix).filter(|_| found.matches.len() > 1);
            for name in shared.into_iter().chain(&found.matches) {
                let mark = if found.are_files { self.mark_of(name) } else { "" };
                append!(&mut lines, all_printable(name).0, mark, b'\n');
                count += 1;
            }
        }
        let word = all_printable(&self.line.between(start, end)).0;
        self.show_below(&bytes!(count, b'\n', word, b'\n', start, b':', end, b'\n', lines))
    }

    /// The glob commands add a `*` to the word when they have an argument.
    pub fn glob_source(&self) -> Source {
        if self.argument.is_some() { Source::GlobPrefix } else { Source::Glob }
    }

    pub fn insert_completions(&mut self, source: Source) -> Step {
        let mut matches = self.find_matches(Some(source), INSERT_ALL)?;
        let start = matches.start_unquoted();
        let mut text = Vec::new();
        for name in &matches.found.matches {
            append!(&mut text, self.quoted(&matches, name), b' ');
        }
        self.line.replace(start, self.line.point, &text);
        Ok(())
    }

    pub fn complete_into_braces(&mut self) -> Step {
        let mut matches = self.find_matches(Some(Source::Files), PLAIN)?;
        let start = matches.start_unquoted();
        let text = bytes!(self.braced(&matches, &matches.found.matches, 0), b' ');
        self.line.replace(start, self.line.point, &text);
        Ok(())
    }

    /// A brace expression for distinct names, without the `skipped` bytes that they all start with.
    fn braced(&mut self, matches: &Matches, mut names: &[Vec<u8>], skipped: usize) -> Vec<u8> {
        let [first, _, ..] = names else { return self.quoted(matches, &names[0][skipped..]) };
        let shared = names.iter().map(|name| Matching::EXACT.common_length(first, name)).min().unwrap_or(skipped);
        let mut text = self.quoted(matches, &first[skipped..shared]);
        let mut separator = b'{';
        while let Some(first) = names.first() {
            let is_flat = sys::stack::is_exhausted();
            let alike =
                names.iter().take_while(|name| !is_flat && Matching::EXACT.common_length(first, name) > shared).count();
            let group;
            (group, names) = names.split_at(alike.max(1));
            append!(&mut text, separator, self.braced(matches, group, shared));
            separator = b',';
        }
        bytes!(text, b'}')
    }

    /// Replaces the word with the match that is `count` further on.
    pub fn menu_complete(&mut self, origin: Origin, mut count: i32) -> Step {
        let mut menu = if let Streak::Menu(menu) = std::mem::take(&mut self.previous) {
            menu
        } else {
            let matches = self.find_matches(origin, MENU)?;
            if let [only] = &matches.found.matches[..] {
                self.insert_match(&matches, only);
                return Ok(());
            }
            if self.is_on(Variable::ShowAllIfAmbiguous) {
                self.list_matches(&matches)?;
            }
            if self.is_on(Variable::MenuCompleteDisplayPrefix) {
                count = 0;
            }
            Box::new(Menu { index: matches.found.matches.len(), matches })
        };
        let names = &menu.matches.found.matches;
        menu.index = (menu.index as i32 + count).rem_euclid(names.len() as i32 + 1) as usize;
        let name = names.get(menu.index);
        match name {
            Some(name) => self.insert_match(&menu.matches, name),
            None => self.insert_prefix(&menu.matches),
        }
        let has_wrapped = name.is_none() && count != 0;
        self.streak = Streak::Menu(menu);
        if has_wrapped { Err(Stop::Refused) } else { Ok(()) }
    }

    pub fn delete_or_list(&mut self) -> Step {
        let is_at_end = self.line.point > 0 && self.line.point == self.line.end();
        self.run(if is_at_end { Command::PossibleCompletions } else { Command::DeleteChar })
    }

    /// The `*`, `=` and `\` of vi, which take the big word under the cursor as a pattern.
    pub fn vi_complete(&mut self) -> Step {
        let is_on_word = self.line.classes(Words::Unbroken)[self.line.point] != 0;
        self.move_words(is_on_word.into(), Words::Unbroken)?;
        let word = self.line.between(self.words_away(-1, Words::Unbroken), self.line.point);
        let source = if word.iter().any(|byte| b"*?[".contains(byte)) { Source::Glob } else { Source::GlobPrefix };
        match self.key() {
            b'=' => return self.list_completions(source),
            b'*' => self.insert_completions(source)?,
            _ => self.complete(Some(Source::Context))?,
        }
        self.insert_at(self.line.point)
    }
}

impl Matches {
    /// Gives up an open quote, which cannot hold several words, and returns where the word starts with it.
    fn start_unquoted(&mut self) -> usize {
        self.found.start.saturating_sub(self.found.open_quote.take().map_or(0, |_| 1))
    }
}
