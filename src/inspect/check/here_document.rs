//! Here-documents that do not end where they were meant to.

use super::Checker;
use super::lookalikes::is_odd_space;
use super::report::Severity;
use crate::syntax::HereDocument;
use std::ops::Range;
use text::{bytes, utf8};

impl Checker<'_> {
    /// `offset` is that of the operator, and `lines` are those that it took.
    pub(super) fn here_document(
        &mut self,
        document: &HereDocument,
        offset: usize,
        lines: &Range<usize>,
        is_delimited: bool,
    ) {
        let (script, delimiter) = (self.script, &*document.delimiter);
        let mut start = lines.start;
        while start < lines.end.min(script.text.len()) {
            let line = script.line_at(start).1;
            if let Some((column, reason)) = near_miss(document, line, is_delimited) {
                let message =
                    bytes!("this `", delimiter.trim_ascii(), "' does not end the here-document, because ", reason);
                self.add(Severity::Warning, start + column, message);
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

/// If a line only looks like the delimiter, where it differs, and how.
fn near_miss(document: &HereDocument, line: &[u8], is_delimited: bool) -> Option<(usize, &'static str)> {
    let word = Some(document.delimiter.trim_ascii()).filter(|word| !word.is_empty())?;
    let (indent, text) = line.split_at(line.len() - line.trim_ascii_start().len());
    let rest = text.strip_prefix(word)?;
    let is_space = |character| utf8::decode(character).is_some_and(|it| it.is_ascii_whitespace() || is_odd_space(it));
    if *line == *document.delimiter || !utf8::characters(rest).all(is_space) {
        return None;
    }
    let end = line.len() - rest.len();
    match rest {
        // A script that writes a script may hold the other's delimiter, indented.
        _ if indent.iter().any(|&byte| byte != b'\t' || !document.strips_tabs) => {
            (!is_delimited).then_some((0, "it is indented"))
        }
        _ if *text == *document.delimiter => None,
        _ if word.len() < document.delimiter.len() => Some((end, "the delimiter has blanks inside its quotes")),
        [b'\r'] => Some((end, "a carriage return follows it")),
        _ => Some((end, "blanks follow it")),
    }
}
