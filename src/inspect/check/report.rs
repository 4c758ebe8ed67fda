//! How a finding is shown: its place, its message, and the line with a caret.

use crate::inspect::script::Script;
use crate::inspect::visible;
use text::{append, bytes, utf8, width};

/// How much of a long line is shown on each side of the caret, in characters.
const MARGIN: usize = 120;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Severity {
    Error,
    Warning,
    /// A warning that leaves the status as it is.
    Mistake,
    NotPosix,
    NotAsInDash,
    Note,
}

impl Severity {
    pub fn status(self) -> u8 {
        match self {
            Self::Error => 2,
            Self::Warning | Self::NotPosix | Self::NotAsInDash => 1,
            Self::Mistake | Self::Note => 0,
        }
    }
}

pub(super) struct Finding {
    pub severity: Severity,
    pub offset: usize,
    pub message: Vec<u8>,
    /// Each with its own place, if it has one.
    pub notes: Vec<(Option<usize>, Vec<u8>)>,
}

impl Finding {
    pub fn show(&self, script: &Script, has_colour: bool) -> Vec<u8> {
        let mut report = Report { script, has_colour, text: Vec::new() };
        report.heading(self.severity, self.offset, &self.message);
        report.excerpt(self.offset);
        for (offset, note) in &self.notes {
            report.heading(Severity::Note, offset.unwrap_or(self.offset), note);
            if let Some(offset) = offset {
                report.excerpt(*offset);
            }
        }
        report.text
    }
}

struct Report<'a> {
    script: &'a Script,
    has_colour: bool,
    text: Vec<u8>,
}

impl Report<'_> {
    fn heading(&mut self, severity: Severity, offset: usize, message: &[u8]) {
        let (start, line) = self.script.line_at(offset);
        let column = 1 + utf8::count(&line[..offset - start]);
        self.painted("1", &bytes!(visible(&self.script.path), ":", self.script.line_of(offset), ":", column, ": "));
        let (colour, label) = match severity {
            Severity::Error => ("1;31", "error: "),
            Severity::Warning | Severity::Mistake => ("1;35", "warning: "),
            Severity::NotPosix => ("1;33", "not POSIX: "),
            Severity::NotAsInDash => ("1;33", "not as in dash: "),
            Severity::Note => ("1;36", "note: "),
        };
        self.painted(colour, label.as_bytes());
        append!(&mut self.text, visible(message), "\n");
    }

    fn excerpt(&mut self, offset: usize) {
        let (start, line) = self.script.line_at(offset);
        let (before, after) = line.split_at(offset - start);
        let before = visible(&before[utf8::offset(before, utf8::count(before).saturating_sub(MARGIN))..]);
        append!(&mut self.text, "    ", before, visible(&after[..utf8::offset(after, MARGIN)]), "\n    ");
        for character in utf8::characters(&before) {
            let columns = utf8::decode(character).map_or(1, width::of);
            append!(&mut self.text, if character == b"\t" { "\t" } else { &"  "[..columns] });
        }
        self.painted("1;32", b"^");
        self.text.push(b'\n');
    }

    fn painted(&mut self, colour: &str, text: &[u8]) {
        if self.has_colour {
            append!(&mut self.text, "\x1b[", colour, "m", text, "\x1b[0m");
        } else {
            self.text.extend_from_slice(text);
        }
    }
}
