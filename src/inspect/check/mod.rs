//! `limpet --check`: where a script's mistakes are.
//!
//! A `Checker` visits the script, and collects a `Finding` for each mistake, which `report` shows with its line and a
//! caret. Nothing is run.
//!
//! The parser often stops far from the cause of an error, so these look for the cause: `quotes` for a quotation without
//! its end, `here_document` for a delimiter that does not match, and `lookalikes` for typographic characters in the
//! place of syntax. `posix` lists what POSIX does not have, on request.
//!
//! To add a check, call it from `see`. The examples in `docs/check.md` are run as tests.

mod here_document;
mod lookalikes;
mod posix;
mod quotes;
mod report;

use super::IsBuiltin;
use super::script::{Script, Visitor};
use super::words::constant;
use crate::name::Name;
use crate::syntax::{ErrorKind, Seen, SyntaxError, Word};
use report::{Finding, Severity};
use sys::{Status, fd, start};
use text::{Text, bytes};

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
        let mut checker = Checker::new(&script, is_builtin);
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
    /// Where the first quotation starts that seems to have been closed by the start of another.
    runaway_quote: Option<usize>,
    /// One has been pointed out, which is enough.
    has_carriage_return: bool,
    /// In the order of the script.
    findings: Vec<Finding>,
}

impl Visitor for Checker<'_> {
    fn see(&mut self, seen: &Seen, offset: usize, is_exact: bool) {
        match seen {
            Seen::Word(word) => {
                self.lookalikes(word, offset);
                if is_exact && word.source.contains(&b'\n') {
                    self.quotations(offset);
                }
            }
            Seen::Command(words) => self.trap_action(words, offset),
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

    fn see_error(&mut self, error: &SyntaxError, mut offset: usize, is_exact: bool) {
        let text = &self.script.text;
        let is_unfinished = error.kind == ErrorKind::UnexpectedEnd || error.message.starts_with(b"unexpected EOF");
        if is_exact && is_unfinished {
            self.quotations(offset);
            offset = text.trim_ascii_end().len();
        }
        let runaway_quote = self.runaway_quote.filter(|_| is_exact);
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
        if runaway_quote.is_some() {
            finding.notes.push((runaway_quote, bytes!("this quotation runs on into later lines; is its end missing?")));
        }
    }
}

impl<'a> Checker<'a> {
    fn new(script: &'a Script, is_builtin: Option<IsBuiltin<'a>>) -> Self {
        Self {
            script,
            is_builtin,
            functions: Vec::new(),
            runaway_quote: None,
            has_carriage_return: false,
            findings: Vec::new(),
        }
    }

    /// The action of a trap is parsed only when its signal comes, which is the worst time to find a mistake.
    fn trap_action(&mut self, words: &[Word], offset: usize) {
        if let [name, args @ ..] = words
            && name.source == "trap"
            && let [action, _, ..] = &args[args.iter().take_while(|arg| arg.source == "--").count()..]
            && let Some(code) = constant(action)
        {
            let start = self.script.locate(&action.source[..1], offset + name.source.len());
            self.script.visit_nested(&code, start + usize::from(*action.source != code[..]), self);
        }
    }

    /// Adds a finding unless it is there already, and gives it for its notes.
    fn add(&mut self, severity: Severity, offset: usize, message: Vec<u8>) -> &mut Finding {
        let index = self.findings.partition_point(|finding| finding.offset <= offset);
        let first_here = self.findings.partition_point(|finding| finding.offset < offset);
        if let Some(twin) = (first_here..index).find(|&other| self.findings[other].message == message) {
            return &mut self.findings[twin];
        }
        self.findings.insert(index, Finding { severity, offset, message, notes: Vec::new() });
        &mut self.findings[index]
    }
}
