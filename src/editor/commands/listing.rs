//! Showing completions in columns, a screenful at a time, with marks and colours for the kinds of file.

use super::complete::Matches;
use crate::editor::display::layout::all_printable;
use crate::editor::session::{Session, Step, Stop};
use crate::editor::settings::notation::{BELL, RUBOUT};
use crate::editor::settings::variables::Variable;
use crate::history::find_last;
use sys::file::{self, FileType};
use text::{append, bytes, utf8};

const ELLIPSIS_WIDTH: usize = 3;
/// What `LS_COLORS` is laid over.
const DEFAULT_COLORS: &str = "di=01;34:ln=01;36:pi=33:so=01;35:bd=01;33:cd=01;33:ex=01;32:";

#[derive(PartialEq, Eq)]
enum Answer {
    Yes,
    No,
    OneMoreRow,
}

/// How the matches of one listing are shown.
struct Appearance {
    /// How many bytes at the start of each are common to all, if those are to be coloured or left out.
    prefix_length: usize,
    has_ellipsis: bool,
    colors: Vec<u8>,
}

/// The last part of a path, with its trailing slash if it has one.
fn last_part(path: &[u8]) -> &[u8] {
    &path[find_last(&path[..path.len().saturating_sub(1)], b"/").map_or(0, |slash| slash + 1)..]
}

/// Appends text in a form that is safe to show, and returns its width.
fn append_printable(output: &mut Vec<u8>, text: &[u8], color: &[u8]) -> usize {
    let (shown, width) = all_printable(text);
    match color {
        [] => append!(output, shown),
        _ => append!(output, "\x1b[", color, b'm', shown, "\x1b[0m"),
    }
    width
}

/// The last colour whose key is `kind`, or is `*` and an ending of `name`.
fn color_of<'a>(colors: &'a [u8], kind: &str, name: &[u8]) -> &'a [u8] {
    let (mut by_kind, mut by_name) = (&b""[..], None);
    for entry in colors.split(|&byte| byte == b':') {
        let Some(equals) = find_last(entry, b"=") else { continue };
        match &entry[..equals] {
            [b'*', ending @ ..] if name.ends_with(ending) => by_name = Some(&entry[equals + 1..]),
            key if key == kind.as_bytes() => by_kind = &entry[equals + 1..],
            _ => {}
        }
    }
    by_name.unwrap_or(by_kind)
}

/// The key of a file's kind in `LS_COLORS`, and its mark for `visible-stats`.
fn kind_of(path: &[u8]) -> (&'static str, &'static str) {
    let Ok(metadata) = file::link_metadata(path) else { return ("mi", "") };
    match metadata.kind {
        FileType::Directory => ("di", "/"),
        FileType::Symlink if file::metadata(path).is_err() => ("or", "@"),
        FileType::Symlink => ("ln", "@"),
        FileType::Fifo => ("pi", "|"),
        FileType::Socket => ("so", "="),
        FileType::BlockDevice => ("bd", "#"),
        FileType::CharacterDevice => ("cd", "%"),
        _ if metadata.mode & 0o111 != 0 => ("ex", "*"),
        _ => ("fi", ""),
    }
}

impl Session<'_> {
    pub fn list_matches(&mut self, matches: &Matches) -> Step {
        self.leave_line();
        let result = self.list_below(matches);
        if !matches!(result, Err(Stop::Finished(_))) {
            self.write_prompt_head();
        }
        result
    }

    fn list_below(&mut self, matches: &Matches) -> Step {
        let names = &matches.found.matches;
        let asks_from = self.variables().number(Variable::CompletionQueryItems).filter(|&count| count > 0);
        if asks_from.is_some_and(|count| names.len() >= count.max(2)) {
            let answer = self.ask(&bytes!("Display all ", names.len(), " possibilities? (y or n)"), false)?;
            self.screen.write(b"\n");
            if answer == Answer::No {
                return Ok(());
            }
        }
        let appearance = self.appearance(matches);
        let mut cells = Vec::new();
        let mut widest = 0;
        for name in names {
            let (cell, name_width, mark_width) = self.cell(name, matches.found.are_files, &appearance);
            widest = widest.max(name_width);
            cells.push((cell, name_width + mark_width));
        }
        self.show_columns(&cells, widest + 2)
    }

    fn appearance(&mut self, matches: &Matches) -> Appearance {
        let prefix = &matches.common_prefix[..];
        let prefix = match find_last(prefix, b"/") {
            _ if matches.found.matches.len() == 1 => b"",
            Some(slash) if matches.found.are_files => &prefix[slash + 1..],
            _ => prefix,
        };
        let longest_shown = self.variables().number(Variable::CompletionPrefixDisplayLength).unwrap_or(0);
        let has_ellipsis = longest_shown > 0 && utf8::count(prefix) > longest_shown.max(ELLIPSIS_WIDTH);
        let is_set_apart = has_ellipsis || self.is_on(Variable::ColoredCompletionPrefix);
        let colors =
            if self.screen.is_dumb { Vec::new() } else { bytes!(DEFAULT_COLORS, self.host.variable("LS_COLORS")) };
        Appearance { prefix_length: if is_set_apart { prefix.len() } else { 0 }, has_ellipsis, colors }
    }

    /// What follows the name of a file in a list, to show its kind.
    pub(super) fn mark_of(&mut self, name: &[u8]) -> &'static str {
        let path = self.host.path_of(name);
        match name {
            [.., b'/'] => "",
            _ if self.is_on(Variable::VisibleStats) => kind_of(&path).1,
            _ if self.is_on(Variable::MarkDirectories) && file::is_directory(&path) => "/",
            _ => "",
        }
    }

    /// What shows one match, with the width of its name and that of its mark.
    fn cell(&mut self, name: &[u8], is_file: bool, appearance: &Appearance) -> (Vec<u8>, usize, usize) {
        let mut color = &b""[..];
        if is_file && self.is_on(Variable::ColoredStats) {
            let kind = kind_of(&self.host.path_of(name)).0;
            color = color_of(&appearance.colors, kind, if kind == "fi" { name } else { b"" });
        }
        let shown = if is_file { last_part(name) } else { name };
        let (prefix, rest) = shown.split_at(appearance.prefix_length.min(shown.len()));
        let mut cell = Vec::new();
        let prefix_width = match prefix {
            [] => 0,
            _ if appearance.has_ellipsis => {
                append_printable(&mut cell, if rest.starts_with(b".") { b"___" } else { b"..." }, b"")
            }
            _ => append_printable(
                &mut cell,
                prefix,
                color_of(&appearance.colors, "so", b".readline-colored-completion-prefix"),
            ),
        };
        let name_width = prefix_width + append_printable(&mut cell, rest, color);
        let mark = if is_file { self.mark_of(name) } else { "" };
        (bytes!(cell, mark), name_width, mark.len())
    }

    fn show_columns(&mut self, cells: &[(Vec<u8>, usize)], column_width: usize) -> Step {
        let size = self.screen.size;
        let room = self.variables().number(Variable::CompletionDisplayWidth).unwrap_or(usize::MAX).min(size.columns);
        let columns = (room.saturating_sub(1) / column_width).max(1);
        let rows = cells.len().div_ceil(columns);
        let is_across = self.is_on(Variable::PrintCompletionsHorizontally);
        let mut rows_shown = 0;
        for row in 0..rows {
            if rows_shown >= size.rows - 1 && self.is_on(Variable::PageCompletions) {
                let answer = self.ask(b"--More--", true)?;
                self.screen.write(b"\r        \r");
                match answer {
                    Answer::No => break,
                    Answer::Yes => rows_shown = 0,
                    Answer::OneMoreRow => {}
                }
            }
            let mut padding = 0;
            for column in 0..columns {
                let index = if is_across { row * columns + column } else { column * rows + row };
                let Some((cell, width)) = cells.get(index) else { break };
                (0..padding).for_each(|_| self.screen.write(b" "));
                self.screen.write(cell);
                padding = column_width - width;
                rows_shown += width.saturating_sub(1) / size.columns;
            }
            self.screen.write(b"\n");
            rows_shown += 1;
        }
        Ok(())
    }

    fn ask(&mut self, question: &[u8], is_pager: bool) -> Step<Answer> {
        self.screen.write(question);
        self.is_asking = true;
        let answer = loop {
            match self.read_byte()? {
                b'y' | b'Y' | b' ' => break Answer::Yes,
                b'n' | b'N' | RUBOUT | BELL => break Answer::No,
                b'q' | b'Q' if is_pager => break Answer::No,
                b'\r' | b'\n' if is_pager => break Answer::OneMoreRow,
                _ => self.ring_bell(),
            }
        };
        self.is_asking = false;
        Ok(answer)
    }
}
