//! Reading commands and running them, one complete command at a time: scripts, `eval`, `source` and traps.
//!
//! A command runs before the next is parsed, since it may define an alias or change an option that decides how that one
//! is read. [`Shell::read_command`] gives the next command of a parser. [`Shell::run_text`] is the loop over commands
//! that are text, and [`Shell::source`] adds a call around it. The shell's own top-level loops are in `invocation`.
//!
//! Such a loop catches `Unwind::Abandon`, and goes on with its next command. What a syntax error ends is decided in
//! [`Shell::after_syntax_error`], and its message names the [`Origin`] of the text.
//!
//! `input` has the script file and standard input, `encoding` converts scripts with CRLF line ends or in UTF-16, and
//! `recording` passes lines through the history.

pub mod encoding;
pub(super) mod input;
pub(super) mod recording;

use crate::exec::child::diagnose;
use crate::exec::signals::blocking::Traps;
use crate::exec::traps::Trap;
use crate::exec::{Input, Position, Recorded, Shell};
use crate::state::{Call, CallKind, Flow, Opt, Unwind};
use crate::syntax::{self, Command, ErrorKind, Parser, Prompt, SyntaxError};
use sys::{Errno, Status, fd, stack};
use text::{Text, append, bytes};

/// What some commands are, as a syntax error names it.
#[derive(Clone, Copy, PartialEq)]
pub enum Origin {
    /// A file, which messages name already.
    File,
    /// The operand of `-c`.
    CommandString,
    Named(&'static str),
}

struct Feed<'a> {
    shell: &'a mut Shell,
    input: Option<&'a mut dyn Input>,
}

impl syntax::Source for Feed<'_> {
    fn read(&mut self, buffer: &mut Vec<u8>, prompt: Prompt) -> bool {
        self.input.as_mut().is_some_and(|input| input.read(self.shell, buffer, prompt))
    }

    fn alias(&self, name: &[u8]) -> Option<Text> {
        self.shell.aliases.get(name).cloned()
    }

    fn warn(&mut self, line: u32, message: &[u8]) {
        self.shell.line = line;
        if !self.input.as_ref().is_some_and(|input| input.is_abandoned()) {
            self.shell.error(message);
        }
    }
}

impl Shell {
    /// The next complete command, which `set -v` shows.
    pub fn read_command(
        &mut self,
        parser: &mut Parser,
        input: Option<&mut dyn Input>,
    ) -> Result<Option<Command>, SyntaxError> {
        let dialect = self.dialect();
        let result = parser.next_command(&mut Feed { shell: self, input: input.map(|input| input as _) }, dialect);
        if let Ok(Some(command)) = &result {
            self.line = command.line.max(parser.line().saturating_sub(1));
        }
        if self.is_on(Opt::Verbose) {
            let lines = parser.take_consumed();
            fd::write_error(&bytes!(lines, if lines.last().is_none_or(|&last| last == b'\n') { "" } else { "\n" }));
        }
        result
    }

    /// Reports a syntax error, and gives its status.
    #[cold]
    pub fn report_syntax_error(&self, error: &SyntaxError, origin: Origin) -> Status {
        let is_typed = self.is_interactive() && self.is_at_prompt;
        let label = match origin {
            Origin::File if self.is_on(Opt::Interactive) => self.calls.last().map(|call| bytes!(call.file, ": ")),
            Origin::File => None,
            Origin::CommandString => Some(bytes!("-c: ")),
            Origin::Named(label) => Some(bytes!(label, ": ")),
        };
        let mut place = bytes!(self.blamed_name(), ": ");
        if !is_typed {
            append!(&mut place, label.unwrap_or_default(), "line ", error.line, ": ");
        }
        // The person who typed a line needs no copy of it.
        let more = error.more.iter().filter(|line| !is_typed || !line.starts_with(b"`"));
        // `set -e` ends the shell at the first line of Bash's.
        let more =
            more.filter(|line| !self.options.exits_on_error() || *line == SyntaxError::CARRIAGE_RETURN.as_bytes());
        std::iter::once(&error.message).chain(more).for_each(|line| fd::write_error(&bytes!(place, line, "\n")));
        if error.kind == ErrorKind::InArrayLiteral { Status::FAILURE } else { Status::USAGE }
    }

    /// Runs commands that are text. A syntax error is `Unwind::Misused`.
    pub fn run_text(&mut self, text: Vec<u8>, origin: Origin, first_line: u32) -> Flow {
        if stack::is_exhausted() {
            return Err(self.too_deep());
        }
        let deeper = u32::from(origin != Origin::CommandString);
        let (outer, command_text) = ((self.line, self.builtin_name.take()), self.command_text.clone());
        self.context.trace_depth += deeper;
        let before_text = self.context.before_text;
        self.context.before_text = before_text.or(Some(self.descriptors.mark()));
        let mut parser = Parser::with_text(text, first_line);
        let result = match outer.1 {
            Some(_) => self.run_for_builtin(&mut |shell| shell.run_parsed(&mut parser, None, origin)),
            None => self.run_parsed(&mut parser, None, origin),
        };
        self.context.trace_depth -= deeper;
        self.context.before_text = before_text;
        (self.line, self.builtin_name) = outer;
        // Only an error under `set -e` ends Bash on the spot, so that the EXIT trap sees the inner command.
        if origin != Origin::CommandString && (!self.is_exiting(result) || self.context.ends_by_failure) {
            self.command_text = command_text;
        }
        result
    }

    #[cfg_attr(limpet_static, optimize(speed))]
    fn run_parsed(&mut self, parser: &mut Parser, mut input: Option<&mut Recorded<'_>>, origin: Origin) -> Flow {
        let mut status = Status::SUCCESS;
        loop {
            let had_history = self.keeps_history() || input.is_some();
            let result = match self.read_command(parser, input.as_mut().map(|input| &mut **input as _)) {
                Ok(None) => return Ok(status),
                Ok(Some(command)) if origin == Origin::CommandString && input.is_none() && parser.is_at_end() => {
                    self.run_at(&command, Position::Last)
                }
                Ok(Some(command)) => self.run(&command),
                Err(error) => Err(self.after_syntax_error(parser, &error, origin)),
            };
            status = match result {
                Err(Unwind::Abandon(status)) if !self.is_subshell => status,
                _ => result?,
            };
            self.status = status;
            self.heed_signals()?;
            // This spares `eval` a second round of the parser, unless `set -v` has blank lines to show.
            if input.is_none() && parser.is_at_end() && !self.is_on(Opt::Verbose) {
                return Ok(status);
            }
            if !had_history && self.keeps_history() && !parser.is_at_end() {
                return self.run_recorded(parser, origin);
            }
        }
    }

    /// Reports a syntax error. Only one in an array literal lets the commands after it run.
    #[cold]
    pub fn after_syntax_error(&self, parser: &mut Parser, error: &SyntaxError, origin: Origin) -> Unwind {
        let status = self.report_syntax_error(error, origin);
        parser.discard_line();
        let is_top_level = origin == Origin::CommandString || origin == Origin::File && self.context.trace_depth == 1;
        match error.kind {
            _ if self.options.exits_on_error() => Unwind::Exit(Status::USAGE),
            ErrorKind::InArrayLiteral => self.fatal_if_posix(),
            ErrorKind::InSubstitution if origin == Origin::CommandString => Unwind::Misused(Status::NOT_FOUND),
            // Even `eval` and `source` do not catch this one.
            ErrorKind::InSubstitution if !is_top_level && !self.is_interactive() => Unwind::Fatal,
            // The script stops, but `-n` apart, Bash leaves the status as it was.
            ErrorKind::InConditional if is_top_level && !self.is_on(Opt::Noexec) => Unwind::Misused(self.status),
            _ => Unwind::Misused(status),
        }
    }

    /// [`Self::read_script`], where a trap that exits makes it fail with `INTR`.
    #[deprecated = "this loses the exit of a trap; use `read_script`"]
    pub fn load_script(&mut self, path: &[u8]) -> sys::Result<Vec<u8>> {
        self.read_script(path).unwrap_or(Err(Errno::INTR))
    }

    /// The commands in a file, for `source` and the startup files. `NOEXEC` is for a binary file.
    pub fn read_script(&mut self, path: &[u8]) -> Flow<sys::Result<Vec<u8>>> {
        self.read_ahead.release();
        let file = match self.open(path, fd::OFlags::RDONLY | fd::OFlags::CLOEXEC, Traps::EndCall)? {
            Ok(file) => file,
            Err(errno) => return Ok(Err(errno)),
        };
        let mut script = Vec::new();
        let read = self.read_to_end(file, &mut script, Traps::Run);
        fd::close(file);
        Ok(read?.and_then(|()| {
            let script = self.cleaned(script);
            let is_binary = diagnose::is_binary(&script) && script.iter().filter(|&&byte| byte == 0).count() > 256;
            if is_binary { Err(Errno::NOEXEC) } else { Ok(script) }
        }))
    }

    /// Runs a file such as `~/.profile`, and says whether it exists. Only `exit` in it ends the shell.
    pub fn run_startup_file(&mut self, path: &[u8]) -> Flow<bool> {
        let path = crate::expand::tilde::expand_path(self, path);
        match self.read_script(&path)?.map(|script| self.source(&path, script, &[])) {
            Err(Errno::NOENT) => return Ok(false),
            Err(Errno::ISDIR) => self.error(&bytes!(path, ": is a directory")),
            Err(errno) => self.error(&bytes!(path, ": ", errno)),
            Ok(Err(exit @ Unwind::Exit(_))) => return Err(exit),
            Ok(result) => self.status = result.unwrap_or_else(Unwind::status),
        }
        Ok(true)
    }

    /// Runs `~/.bash_logout`, if this is a login shell.
    pub fn run_logout_file(&mut self) -> Flow<()> {
        if !self.is_on(Opt::LoginShell) || self.is_subshell {
            return Ok(());
        }
        // So that an `exit` in the file does not read it again.
        self.options.put(Opt::LoginShell, false);
        let result = self.run_startup_file(b"~/.bash_logout");
        self.options.put(Opt::LoginShell, true);
        result.map(drop)
    }

    fn cleaned(&self, script: Vec<u8>) -> Vec<u8> {
        if encoding::is_foreign(&script) && !self.is_on(Opt::Exact) { encoding::clean(script) } else { script }
    }

    /// Runs the commands of a file in this shell. `arguments` are only for a debugger to see.
    pub fn source(&mut self, path: &Text, script: Vec<u8>, arguments: &[Text]) -> Flow {
        self.state.calls.push(Call::new(CallKind::Source, self.source_path(path), self.state.line));
        self.begin_call(arguments);
        // With no arguments the path stands for them, debugger or not.
        if let Some(call) = self.calls.last_mut().filter(|_| arguments.is_empty()) {
            call.arguments = Some(std::slice::from_ref(path).into());
        }
        let withheld = if self.is_on(Opt::Functrace) { None } else { self.traps.withhold(Trap::DEBUG) };
        let was_at_prompt = std::mem::take(&mut self.is_at_prompt);
        let result = self.run_text(script, Origin::File, 1);
        self.is_at_prompt = was_at_prompt;
        if self.is_exiting(result) {
            return result;
        }
        self.end_call();
        if self.is_at_prompt && self.follows_bash_5_3() {
            self.report_jobs();
        }
        let result = self.finish_body(result);
        self.traps.give_back(Trap::DEBUG, withheld);
        result
    }
}
