//! `limpet --check`: where a script's mistakes are.

mod posix;
mod report;

use super::IsBuiltin;
use super::script::{Script, Visitor};
use crate::name::Name;
use crate::syntax::{ErrorKind, HereDocument, Part, Seen, SyntaxError, Word};
use crate::sys::{fd, start};
use applets::{Status, Text, bytes};
use report::{Finding, Severity};
use std::ops::Range;

/// Characters that a word processor or a web page puts in the place of syntax, and what each was.
const LOOKALIKES: [(&str, &str); 7] = [
    ("\u{201c}", "a typographic quote is ordinary text to the shell; use \""),
    ("\u{201d}", "a typographic quote is ordinary text to the shell; use \""),
    ("\u{201e}", "a typographic quote is ordinary text to the shell; use \""),
    ("\u{2018}", "a typographic quote is ordinary text to the shell; use '"),
    ("\u{201a}", "a typographic quote is ordinary text to the shell; use '"),
    ("\u{a0}", "a no-break space does not separate words; use a plain space"),
    ("\u{202f}", "a no-break space does not separate words; use a plain space"),
];

pub struct CheckOptions<'a> {
    pub scripts: &'a [Text],
    /// Also list what is not POSIX.
    pub posix: bool,
}

/// Fails with 1 if there are findings, and with 2 if a script cannot be read or parsed.
pub fn check(options: &CheckOptions<'_>, is_builtin: IsBuiltin<'_>) -> Status {
    let has_colour =
        fd::is_terminal(fd::STDERR) && start::environment_variable(b"NO_COLOR").is_none_or(<[u8]>::is_empty);
    let mut status = Status::SUCCESS;
    for path in options.scripts {
        let Some(script) = Script::read_or_report(path) else {
            status = Status::USAGE;
            continue;
        };
        let is_builtin = options.posix.then_some(is_builtin);
        let mut checker = Checker { script: &script, is_builtin, functions: Vec::new(), findings: Vec::new() };
        script.visit(&mut checker);
        for finding in &checker.findings {
            fd::write_error(&finding.show(&script, has_colour));
            status = Status(status.0.max(if finding.severity == Severity::Error { 2 } else { 1 }));
        }
    }
    status
}

struct Checker<'a> {
    script: &'a Script,
    /// Given only if what is not POSIX is wanted.
    is_builtin: Option<IsBuiltin<'a>>,
    functions: Vec<Name>,
    /// In the order of the script.
    findings: Vec<Finding>,
}

impl Visitor for Checker<'_> {
    fn see(&mut self, seen: &Seen, offset: usize, is_exact: bool) {
        match seen {
            Seen::Word(word) => self.lookalikes(word, offset),
            Seen::HereDocument { document, lines, is_delimited } if is_exact => {
                self.here_document(document, offset, lines, *is_delimited);
            }
            Seen::Function(name) => self.functions.push(name.clone()),
            _ => {}
        }
        if let Some(is_builtin) = self.is_builtin {
            self.extensions(seen, offset, is_builtin);
        }
    }

    fn fail(&mut self, error: &SyntaxError, mut offset: usize, is_exact: bool) {
        let text = &self.script.text;
        let is_unfinished = error.kind == ErrorKind::UnexpectedEnd || error.message.starts_with(b"unexpected EOF");
        if is_exact && is_unfinished {
            offset = text.trim_ascii_end().len();
        }
        let finding = self.add(Severity::Error, offset, error.message.clone());
        // The report shows the line itself.
        finding.notes.extend(error.more.iter().filter(|line| !line.starts_with(b"`")).map(|line| (None, line.clone())));
        if let Some(opening) = error.opening.filter(|opening| is_exact && opening.offset != offset) {
            let has_dollar = text[..opening.offset].ends_with(b"$") && matches!(opening.text, "(" | "{" | "[");
            let name = bytes!("`", if has_dollar { "$" } else { "" }, opening.text, "'");
            let note =
                if is_unfinished { bytes!("this ", name, " is never closed") } else { bytes!("inside this ", name) };
            finding.notes.push((Some(opening.offset - usize::from(has_dollar)), note));
        }
    }
}

impl Checker<'_> {
    fn add(&mut self, severity: Severity, offset: usize, message: Vec<u8>) -> &mut Finding {
        let index = self.findings.partition_point(|finding| finding.offset <= offset);
        let at_same_place = self.findings[..index].iter().rev().take_while(|finding| finding.offset == offset);
        if let Some(back) = { at_same_place }.position(|finding| finding.message == message) {
            return &mut self.findings[index - back - 1];
        }
        self.findings.insert(index, Finding { severity, offset, message, notes: Vec::new() });
        &mut self.findings[index]
    }

    /// Outside quotes, a pasted quote or space can only have been meant as syntax. An apostrophe may be text.
    fn lookalikes(&mut self, word: &Word, offset: usize) {
        for part in &word.parts {
            let Part::Literal(text) = part else { continue };
            let found = (0..text.len()).filter(|&index| !text[index].is_ascii()).find_map(|index| {
                LOOKALIKES.iter().find(|(character, _)| text[index..].starts_with(character.as_bytes()))
            });
            if let Some((character, message)) = found {
                self.add(Severity::Warning, self.script.locate(character.as_bytes(), offset), bytes!(message));
                return;
            }
        }
    }

    fn here_document(&mut self, document: &HereDocument, offset: usize, lines: &Range<usize>, is_delimited: bool) {
        let (script, delimiter) = (self.script, &*document.delimiter);
        let mut start = lines.start;
        while start < lines.end.min(script.text.len()) {
            let line = script.line_at(start).1;
            if !delimiter.is_empty() && line.trim_ascii() == delimiter {
                let indent = &line[..line.len() - line.trim_ascii_start().len()];
                let is_indented = indent.iter().any(|&byte| byte != b'\t' || !document.strips_tabs);
                let end = indent.len() + delimiter.len();
                let problem = match line[end..] {
                    _ if is_indented => (!is_delimited).then_some((0, "it is indented")),
                    [] => None,
                    [b'\r'] => Some((end, "a carriage return follows it")),
                    _ => Some((end, "blanks follow it")),
                };
                if let Some((column, reason)) = problem {
                    let message = bytes!("this `", delimiter, "' does not end the here-document, because ", reason);
                    self.add(Severity::Warning, start + column, message);
                }
            }
            start += line.len() + 1;
        }
        if !is_delimited {
            let message = bytes!("here-document delimited by end-of-file (wanted `", delimiter, "')");
            let finding = self.add(Severity::Error, script.text.trim_ascii_end().len(), message);
            finding.notes.push((Some(offset), bytes!("this here-document is never closed")));
        }
    }
}
