//! A script that is read but not run, and a walk over all the code in it.

use super::words::each_part;
use crate::exec::{encoding, is_binary};
use crate::syntax::{self, Dialect, ErrorKind, Part, Seen, Sighting, Survey, SyntaxError, Word, print};
use memchr::memmem;
use std::cell::Cell;
use sys::{Errno, fd, file, stack, start};
use text::scan::Scanner;
use text::{bytes, utf8};

/// With `shopt` never run, this is the dialect that takes the most.
pub(super) const DIALECT: Dialect = Dialect {
    posix: false,
    extglob: true,
    aliases: false,
    extquote: true,
    ignores_comments: false,
    defers_bodies: true,
    compat: 0,
};

/// How far `locate` looks, in bytes.
const NEARBY: usize = 4096;

pub(super) struct Script {
    pub path: Vec<u8>,
    pub text: Vec<u8>,
    /// Its first line as the kernel sees it, with any byte order mark or carriage return.
    pub first_line: Vec<u8>,
    line_starts: Vec<usize>,
    /// How many more bytes of nested code may be surveyed. Each level of nesting reads its text again.
    budget: Cell<usize>,
}

/// What is told about the code in a script. Every offset is one in the script's text.
pub(super) trait Visitor {
    /// `is_exact` is false inside backquotes and their like, where `offset` is only near.
    fn see(&mut self, seen: &Seen, offset: usize, is_exact: bool);

    fn see_error(&mut self, error: &SyntaxError, offset: usize, is_exact: bool);
}

impl Script {
    /// Reads a script as the shell would. `-` is the standard input.
    pub fn read(path: &[u8]) -> Result<Self, Errno> {
        // Whatever the locale, the reports count and show characters as UTF-8.
        utf8::set_enabled(true);
        let mut text = Vec::new();
        match path {
            b"-" => fd::read_to_end(fd::STDIN, &mut text)?,
            _ => text = file::read(path)?,
        }
        let first_line = Scanner::new(&text).until(b'\n').to_vec();
        let is_exact = start::environment_variable(b"LIMPET_EXACT").is_some_and(|value| value == b"1");
        if encoding::is_foreign(&text) && !is_exact {
            text = encoding::clean(text);
        }
        if is_binary(&text) {
            return Err(Errno::NOEXEC);
        }
        text.retain(|&byte| byte != 0);
        let line_starts = [0].into_iter().chain(memchr::memchr_iter(b'\n', &text).map(|index| index + 1)).collect();
        Ok(Self { path: path.to_vec(), text, first_line, line_starts, budget: Cell::new(0) })
    }

    /// Reads a script that was named on the command line, or says why it cannot.
    pub fn read_or_report(path: &[u8]) -> Option<Self> {
        let reason = |errno| if errno == Errno::NOEXEC { bytes!("a binary file is no script") } else { bytes!(errno) };
        Self::read(path).map_err(|errno| fd::write_error(&bytes!("limpet: ", path, ": ", reason(errno), "\n"))).ok()
    }

    pub fn line_of(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|&start| start <= offset)
    }

    /// Where the line that holds `offset` starts, and its text.
    pub fn line_at(&self, offset: usize) -> (usize, &[u8]) {
        let start = self.line_starts[self.line_of(offset) - 1];
        (start, Scanner::new(&self.text[start..]).until(b'\n'))
    }

    /// The first `needle` at or soon after `offset`, or else `offset` itself.
    pub fn locate(&self, needle: &[u8], offset: usize) -> usize {
        let rest = self.text.get(offset..).unwrap_or_default();
        offset + memmem::find(&rest[..rest.len().min(NEARBY)], needle).unwrap_or(0)
    }

    pub fn visit(&self, visitor: &mut dyn Visitor) {
        self.budget.set(self.text.len().saturating_mul(8).max(1 << 20));
        // To the shell such a file is one line, and after `#!` nothing but a comment.
        if let Some(offset) = memchr::memchr(b'\r', self.text.trim_ascii_end()).filter(|_| self.line_starts.len() == 1)
        {
            let message = bytes!("the lines end in a carriage return alone, which ends no line");
            let error =
                SyntaxError { line: 1, message, more: Vec::new(), kind: ErrorKind::Grammar, offset, opening: None };
            return visitor.see_error(&error, offset, true);
        }
        let mut survey = syntax::survey(&self.text, Dialect { extglob: false, ..DIALECT });
        // A file with no `#!` line may be sourced by one that has turned extended patterns on.
        let may_have_extglob = !self.text.starts_with(b"#!") || memmem::find(&self.text, b"extglob").is_some();
        if survey.error.is_some() && may_have_extglob {
            survey = syntax::survey(&self.text, DIALECT);
        }
        self.visit_survey(&survey, &|offset| offset.min(self.text.len()), true, visitor);
    }

    /// Visits code that is parsed only when it runs, and whose text starts near `start`.
    pub fn visit_nested(&self, code: &[u8], start: usize, visitor: &mut dyn Visitor) {
        let Some(budget) = self.budget.get().checked_sub(code.len()).filter(|_| !stack::is_exhausted()) else {
            return visitor.see_error(&SyntaxError::too_deep(0), start, false);
        };
        self.budget.set(budget);
        // Quote removal has made the code no longer than its place in the script, and has kept its lines.
        let line = self.line_of(start);
        let place = |offset: usize| {
            let before = &code[..offset.min(code.len())];
            let (line_start, column) = match memchr::memrchr(b'\n', before) {
                None => (start, before.len()),
                Some(newline) => {
                    let line_start = self.line_starts.get(line - 1 + memchr::memchr_iter(b'\n', before).count());
                    (line_start.copied().unwrap_or(self.text.len()), before.len() - newline - 1)
                }
            };
            let (first, text) = self.line_at(line_start);
            (line_start + column).min(first + text.len())
        };
        self.visit_survey(&syntax::survey(code, DIALECT), &place, false, visitor);
    }

    fn visit_survey(&self, survey: &Survey, place: &dyn Fn(usize) -> usize, is_exact: bool, visitor: &mut dyn Visitor) {
        for Sighting { offset, seen } in &survey.sightings {
            visitor.see(seen, place(*offset), is_exact);
            match seen {
                Seen::Word(word) => self.visit_parts(word, place(*offset), false, visitor),
                Seen::HereDocument { document, lines, .. } if !document.is_quoted => {
                    let body = document.body.get().map(|body| syntax::parse_here_document(body, DIALECT, 1));
                    match body {
                        Some(Ok(word)) => self.visit_here_document(word, place(lines.start), visitor),
                        Some(Err(error)) => visitor.see_error(&error, place(*offset), false),
                        None => {}
                    }
                }
                _ => {}
            }
        }
        if let Some(error) = &survey.error {
            visitor.see_error(error, place(error.offset), is_exact);
        }
    }

    /// Visits each expansion in the body as a word of its own.
    fn visit_here_document(&self, body: Word, mut offset: usize, visitor: &mut dyn Visitor) {
        for part in body.parts {
            if let Part::Quoted(text) = &part {
                let line = self.line_of(offset) + memchr::memchr_iter(b'\n', text).count();
                offset = offset.max(self.line_starts.get(line - 1).copied().unwrap_or(0));
                continue;
            }
            offset = self.locate(if let Part::Backquoted(_) = part { b"`" } else { b"$" }, offset);
            let word = Word { parts: Box::new([part]), ..Word::default() };
            self.visit_parts(&word, offset, true, visitor);
            visitor.see(&Seen::Word(word), offset, false);
            offset = self.text.len().min(offset + 1);
        }
    }

    /// Visits the commands in a word. Those in `$(...)` are already in the survey, unless it is in a here-document.
    fn visit_parts(&self, word: &Word, offset: usize, is_in_here_document: bool, visitor: &mut dyn Visitor) {
        let after = |opener: &[u8]| self.text.len().min(self.locate(opener, offset) + opener.len());
        each_part(&word.parts, &mut |part| match part {
            Part::Backquoted(code) if code.starts_with(b"(") => self.visit_nested(code, offset, visitor),
            Part::Backquoted(code) => self.visit_nested(code, after(b"`"), visitor),
            Part::Command(inner) if is_in_here_document => {
                let start = if inner.is_braced() { self.text.len().min(after(b"${") + 1) } else { after(b"$(") };
                self.visit_nested(&print::substitution(inner), start, visitor);
            }
            _ => {}
        });
    }
}
