//! `limpet --check`: where a script's mistakes are.
//!
//! A `Checker` visits the script, and collects a `Finding` for each mistake, which `report` shows with its line and a
//! caret. Nothing is run.
//!
//! The parser often stops far from the cause of an error, so these look for the cause: `quotes` for a quotation without
//! its end, `here_document` for a delimiter that does not match, and `lookalikes` for typographic characters in the
//! place of syntax. `mistakes` finds commands that parse but cannot work. On request, `posix` lists what POSIX does not
//! have, and `dash` what that shell runs in another way.
//!
//! To add a check, call it from `see`. The examples in `docs/check.md` are run as tests.

mod dash;
mod here_document;
mod lookalikes;
mod mistakes;
mod posix;
mod quotes;
mod report;

use super::IsBuiltin;
use super::nesting::Nesting;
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

/// Fails with 1 if there are findings other than mistakes in commands, and with 2 if a script cannot be read or parsed.
pub fn check(options: &CheckOptions<'_>, is_builtin: IsBuiltin<'_>) -> Status {
    let has_colour =
        fd::is_terminal(fd::STDERR) && start::environment_variable(b"NO_COLOR").is_none_or(<[u8]>::is_empty);
    let mut status = Status::SUCCESS;
    for path in options.scripts {
        let Some(script) = Script::read_or_report(path) else {
            status = Status::USAGE;
            continue;
        };
        let mut checker = Checker::new(&script, is_builtin, options.posix);
        script.visit(&mut checker);
        checker.finish_dash_differences();
        for finding in &checker.findings {
            fd::write_error(&finding.show(&script, has_colour));
            status = Status(status.0.max(finding.severity.status()));
        }
    }
    status
}

struct Checker<'a> {
    script: &'a Script,
    is_builtin: IsBuiltin<'a>,
    wants_posix: bool,
    nesting: Nesting,
    variables: dash::Variables,
    functions: Vec<Name>,
    /// Where the first quotation starts that seems to have been closed by the start of another.
    runaway_quote: Option<usize>,
    /// One has been pointed out, which is enough.
    has_carriage_return: bool,
    /// An `exec` has surely replaced the shell by this point.
    has_ended: bool,
    /// In the order of the script.
    findings: Vec<Finding>,
}

impl Visitor for Checker<'_> {
    fn see(&mut self, seen: &Seen, offset: usize, is_exact: bool) {
        self.nesting.before(seen);
        match seen {
            Seen::Word(word) => {
                self.lookalikes(word, offset);
                self.word_mistakes(word, offset);
                if is_exact && word.source.contains(&b'\n') {
                    self.quotations(offset);
                }
            }
            Seen::Command(words) => {
                self.command_mistakes(words, offset, is_exact);
                self.trap_action(words, offset);
            }
            Seen::HereDocument { document, lines, is_delimited } if is_exact => {
                self.here_document(document, offset, lines, *is_delimited);
            }
            Seen::Function(name) => self.functions.push(name.clone()),
            _ => {}
        }
        if self.wants_posix {
            self.extensions(seen, offset);
            self.dash_differences(seen, offset);
        }
        self.nesting.after(seen);
    }

    fn see_error(&mut self, error: &SyntaxError, mut offset: usize, is_exact: bool) {
        let text = &self.script.text;
        let is_unfinished = error.kind == ErrorKind::UnexpectedEnd || error.message.starts_with(b"unexpected EOF");
        if is_exact && is_unfinished {
            self.quotations(offset);
            offset = text.trim_ascii_end().len();
        }
        let runaway_quote = self.runaway_quote.filter(|_| is_exact);
        let lacks_body = self.nesting.defined.is_some() && self.nesting.previous.is_empty();
        let is_body_for_dash = self.wants_posix && lacks_body && !is_unfinished;
        let finding = self.add(Severity::Error, offset, error.message.clone());
        if is_body_for_dash {
            finding
                .notes
                .push((None, bytes!("only dash takes a simple command as a function's body; put it in braces")));
        }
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
    fn new(script: &'a Script, is_builtin: IsBuiltin<'a>, wants_posix: bool) -> Self {
        Self {
            script,
            is_builtin,
            wants_posix,
            nesting: Nesting::default(),
            variables: dash::Variables::default(),
            functions: Vec::new(),
            runaway_quote: None,
            has_carriage_return: false,
            has_ended: false,
            findings: Vec::new(),
        }
    }

    fn is_function(&self, name: &[u8]) -> bool {
        self.functions.iter().any(|function| **function == *name)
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
