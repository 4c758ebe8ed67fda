//! How a finding is shown: its place, its message, and the line with a caret.

use crate::inspect::script::Script;
use applets::{append, bytes};

/// How much of a long line is shown on each side of the caret, in bytes.
const MARGIN: usize = 120;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Severity {
    Error,
    Warning,
    NotPosix,
    Note,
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
        let column = 1 + line[..offset - start].iter().filter(|&&byte| starts_character(byte)).count();
        self.painted("1", &bytes!(self.script.path, ":", self.script.line_of(offset), ":", column, ": "));
        let (colour, label) = match severity {
            Severity::Error => ("1;31", "error: "),
            Severity::Warning => ("1;35", "warning: "),
            Severity::NotPosix => ("1;33", "not POSIX: "),
            Severity::Note => ("1;36", "note: "),
        };
        self.painted(colour, label.as_bytes());
        self.visible(message);
        self.text.push(b'\n');
    }

    fn excerpt(&mut self, offset: usize) {
        let (start, line) = self.script.line_at(offset);
        let boundary =
            |from: usize| (from..line.len()).find(|&index| starts_character(line[index])).unwrap_or(line.len());
        let caret = offset - start;
        let first = boundary(caret.saturating_sub(MARGIN)).min(caret);
        self.text.extend_from_slice(b"    ");
        self.visible(&line[first..boundary(caret + MARGIN)]);
        self.text.extend_from_slice(b"\n    ");
        for &byte in line[first..caret].iter().filter(|&&byte| starts_character(byte)) {
            self.text.extend_from_slice(match byte {
                b'\t' => b"\t",
                _ if byte.is_ascii_control() => b"  ",
                _ => b" ",
            });
        }
        self.painted("1;32", b"^");
        self.text.push(b'\n');
    }

    /// Adds text of the script, which must not be able to drive the terminal.
    fn visible(&mut self, text: &[u8]) {
        for &byte in text {
            if byte.is_ascii_control() && byte != b'\t' {
                self.text.extend_from_slice(&[b'^', byte ^ 0x40]);
            } else {
                self.text.push(byte);
            }
        }
    }

    fn painted(&mut self, colour: &str, text: &[u8]) {
        if self.has_colour {
            append!(&mut self.text, "\x1b[", colour, "m", text, "\x1b[0m");
        } else {
            self.text.extend_from_slice(text);
        }
    }
}

fn starts_character(byte: u8) -> bool {
    byte & 0xc0 != 0x80
}
