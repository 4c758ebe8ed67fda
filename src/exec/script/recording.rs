//! What happens to a line between its source and the parser while the history is on: `!` expansion, and being
//! remembered.

use crate::exec::{Input, Origin, Shell};
use crate::history;
use crate::state::{Flow, Opt, Unwind};
use crate::syntax::{Join, Parser, Prompt};
use sys::fd::{self, OFlags};
use sys::{Status, file};
use text::{append, bytes, quote};

/// Follows the lines of one command after another.
#[derive(Default)]
pub struct Recorder {
    /// The lines of the command so far, but for here-documents, to tell which quote is open.
    earlier_lines: Vec<u8>,
    was_in_document: bool,
}

/// What history expansion made of a line.
pub enum Verdict {
    Run(Vec<u8>),
    Drop,
    /// Under `histverify` or `histreedit`, the user gets this to edit.
    Edit(Vec<u8>),
}

impl Recorder {
    /// Expands and remembers a line, which has no newline.
    pub fn take(&mut self, shell: &mut Shell, line: &[u8], prompt: Prompt, can_edit: bool) -> Verdict {
        if prompt == Prompt::Primary {
            self.earlier_lines.clear();
            shell.end_history_entry();
        }
        if !shell.keeps_history() {
            return Verdict::Run(line.to_vec());
        }
        shell.start_history();
        let syntax = shell.history_syntax(history::open_quote(&self.earlier_lines));
        let expands = shell.is_on(Opt::Histexpand) && prompt != Prompt::Secondary(Join::HereDocument);
        let (line, is_run) = match if expands { shell.history().expand(line, syntax) } else { Ok(None) } {
            Ok(None) => (line.to_vec(), true),
            Ok(Some(expansion)) if can_edit && shell.is_on(Opt::Histverify) && !expansion.is_print_only => {
                return Verdict::Edit(expansion.line);
            }
            Ok(Some(expansion)) => {
                fd::write_error(&bytes!(expansion.line, b'\n'));
                (expansion.line, !expansion.is_print_only)
            }
            Err(message) => {
                shell.error(&message);
                return if can_edit && shell.is_on(Opt::Histreedit) {
                    Verdict::Edit(line.to_vec())
                } else {
                    Verdict::Drop
                };
            }
        };
        self.remember(shell, &line, prompt, syntax.open_quote.is_some());
        if is_run { Verdict::Run(line) } else { Verdict::Drop }
    }

    fn remember(&mut self, shell: &mut Shell, line: &[u8], prompt: Prompt, is_quoted: bool) {
        let is_in_document = prompt == Prompt::Secondary(Join::HereDocument);
        let was_in_document = std::mem::replace(&mut self.was_in_document, is_in_document);
        if !is_in_document {
            append!(&mut self.earlier_lines, line, b'\n');
        }
        let (Prompt::Secondary(join), true) = (prompt, shell.is_on(Opt::Cmdhist)) else {
            let line = bytes!(line, if is_in_document { "\n" } else { "" });
            shell.history().is_last_current = !line.is_empty() && shell.remember(&line);
            return;
        };
        let keeps_newlines = shell.is_on(Opt::Lithist);
        let Some(entry) = shell.history().current_text() else { return };
        let separator = match join {
            Join::Nothing if !is_quoted => {
                entry.pop();
                ""
            }
            _ if keeps_newlines && line.is_empty() && !is_quoted && !is_in_document => return,
            // A comment would swallow whatever was joined after it.
            _ if !(keeps_newlines || is_quoted || is_in_document) && line.trim_ascii_start().starts_with(b"#") => {
                return;
            }
            Join::HereDocument if was_in_document => "",
            _ if keeps_newlines || history::find(line, b"<<").is_some() => "\n",
            Join::Semicolon => "; ",
            Join::Space if line.is_empty() => "",
            Join::Space => " ",
            _ => "\n",
        };
        append!(entry, separator, line, if is_in_document { "\n" } else { "" });
    }
}

/// A script's lines, which go through the history only after `set -o history`.
pub struct Recorded<'a> {
    input: &'a mut dyn Input,
    recorder: Recorder,
    /// The number of the next line.
    line: u32,
}

impl<'a> Recorded<'a> {
    pub fn new(input: &'a mut dyn Input, first_line: u32) -> Self {
        Self { input, recorder: Recorder::default(), line: first_line }
    }

    /// Passes the line at `start` through the history. False if it is dropped.
    #[cold]
    fn record(&mut self, shell: &mut Shell, buffer: &mut Vec<u8>, start: usize, prompt: Prompt) -> bool {
        let line = buffer.split_off(start);
        shell.line = self.line;
        let verdict = self.recorder.take(shell, line.strip_suffix(b"\n").unwrap_or(&line), prompt, false);
        let Verdict::Run(line) = verdict else { return false };
        append!(buffer, line, b'\n');
        true
    }
}

impl Input for Recorded<'_> {
    /// As in Bash, a line that is dropped is not counted.
    fn read(&mut self, shell: &mut Shell, buffer: &mut Vec<u8>, prompt: Prompt) -> bool {
        let start = buffer.len();
        while self.input.read(shell, buffer, prompt) {
            if !shell.keeps_history() || self.record(shell, buffer, start, prompt) {
                self.line = self.line.saturating_add(1);
                return true;
            }
        }
        false
    }
}

/// Text that is given out a line at a time.
struct Lines<'a> {
    rest: &'a [u8],
    is_echoed: bool,
}

impl Input for Lines<'_> {
    fn read(&mut self, shell: &mut Shell, buffer: &mut Vec<u8>, _: Prompt) -> bool {
        let Some(line) = self.rest.split_inclusive(|&byte| byte == b'\n').next() else { return false };
        self.rest = &self.rest[line.len()..];
        if self.is_echoed && !shell.is_on(Opt::Verbose) {
            fd::write_error(line);
        }
        buffer.extend_from_slice(line);
        true
    }
}

impl Shell {
    /// Runs the rest of a string or a sourced file that has turned the history on.
    #[cold]
    pub(super) fn run_recorded(&mut self, parser: &mut Parser, origin: Origin) -> Flow {
        let mut lines = Lines { rest: &parser.take_rest(), is_echoed: false };
        let mut input = Recorded::new(&mut lines, parser.line());
        self.run_parsed(parser, Some(&mut input), origin)
    }

    /// Notes that the last entry's command is over.
    pub fn end_history_entry(&mut self) {
        self.state.history.iter_mut().for_each(|history| history.is_last_current = false);
    }

    /// Lets the user change `text` in a text editor, and runs the result as if it were typed. `editor` is a command.
    pub fn edit_and_run(&mut self, editor: &[u8], text: &[u8]) -> Flow {
        let path = self.temporary_path("fc");
        let flags = OFlags::WRONLY | OFlags::CREATE | OFlags::EXCL | OFlags::CLOEXEC;
        let cannot = |shell: &Self, errno| shell.fail_builtin(&bytes!(path, ": cannot open temp file: ", errno));
        let descriptor = fd::open_with_mode(&path, flags, 0o600).map_err(|errno| cannot(self, errno))?;
        let written = fd::write_all(descriptor, text);
        fd::close(descriptor);
        let command = bytes!(editor, b' ', quote::single(&path));
        let status =
            written.map_err(|errno| cannot(self, errno)).and_then(|()| self.run_text(command, Origin::Named("fc"), 1));
        let edited = file::read(&path);
        _ = file::remove(&path);
        if !status?.is_success() {
            return Ok(Status::FAILURE);
        }
        self.run_as_typed(&edited.map_err(|errno| cannot(self, errno))?)
    }

    /// Shows, remembers and runs commands that come from the history, and so are not expanded again.
    fn run_as_typed(&mut self, text: &[u8]) -> Flow {
        if sys::stack::is_exhausted() {
            return Err(self.too_deep());
        }
        let (mut parser, mut lines) = (Parser::new(self.line), Lines { rest: text, is_echoed: true });
        let mut input = Recorded::new(&mut lines, self.line);
        let mut status = Status::SUCCESS;
        self.builtin_name = None;
        loop {
            let expands = self.is_on(Opt::Histexpand);
            self.options.put(Opt::Histexpand, false);
            let command = self.read_command(&mut parser, Some(&mut input));
            self.options.put(Opt::Histexpand, expands);
            status = match command.map(|command| command.map(|command| self.run(&command))) {
                Ok(None) => return Ok(status),
                Ok(Some(Err(Unwind::Abandon(status)))) => status,
                Ok(Some(result)) => result?,
                Err(error) => return Ok(self.report_syntax_error(&error, Origin::Named("fc"))),
            };
            self.status = status;
        }
    }
}
