//! Command substitution and process substitution.

use super::pipeline::HIGH_DESCRIPTORS;
use crate::exec::jobs::Placement;
use crate::exec::signals::blocking::Traps;
use crate::exec::traps::Trap;
use crate::exec::{Origin, Position, Shell};
use crate::expand;
use crate::state::{Flow, Opt, Shortcut, Unwind};
use crate::syntax::{
    Action, Command, CommandKind, Direction, OpenMode, Redirection, Subject, Substitution, Word, print,
};
use sys::fd::{self, Fd};
use sys::{Status, stack};
use text::Text;

impl expand::Host for Shell {
    #[cfg_attr(limpet_static, optimize(speed))]
    fn command_output(&mut self, substitution: &Substitution) -> Flow<Text> {
        let Some(command) = &substitution.command else { return Ok(Text::EMPTY) };
        if stack::is_exhausted() {
            return Err(self.too_deep());
        }
        if let Some(form) = command.braced {
            return self.substitute_in_shell(command, form);
        }
        let (output, status) = if let Some(word) = file_to_read(command) {
            self.read_file(word)?
        } else if self.defers_aliases(command) {
            let text = print::substitution(substitution);
            self.capture_in_child(&mut |shell| shell.run_substituted_text(&text))?
        } else if self.may_start_in_place(command) {
            self.run_in_place(Placement::Substitution, command, &mut |shell| {
                shell.begin_command_substitution();
                shell.run_substituted(command)
            })?
        } else {
            self.capture_in_child(&mut |shell| shell.run_substituted(command))?
        };
        Ok(self.finish_substitution(output, status))
    }

    fn backquoted_output(&mut self, commands: &[u8]) -> Flow<Text> {
        if commands.trim_ascii().is_empty() {
            return Ok(Text::EMPTY);
        }
        if let Some(substitution) = self.parse_whole(commands) {
            return self.command_output(&substitution);
        }
        let (output, status) = self.capture_in_child(&mut |shell| shell.run_substituted_text(commands))?;
        Ok(self.finish_substitution(output, status))
    }

    fn process_path(&mut self, substitution: &Substitution, direction: Direction) -> Flow<Text> {
        self.need_process()?;
        let pipe = self.pipe()?;
        let (own, theirs, target) = match direction {
            Direction::Output => (pipe.reader, pipe.writer, fd::STDOUT),
            Direction::Input => (pipe.writer, pipe.reader, fd::STDIN),
        };
        let mut job = self.new_job(Placement::Hidden);
        job.reads_from_shell = target == fd::STDIN;
        let started = self.fork(&mut job, &mut |shell| {
            fd::close(own);
            shell.attach(theirs, target)?;
            shell.deepen_substitution();
            if let Some(word) = substitution.command.as_ref().and_then(file_to_read) {
                let (contents, status) = shell.read_file(word)?;
                return shell.print(&contents).map(|_| status);
            }
            match &substitution.command {
                Some(command) if shell.defers_aliases(command) => {
                    shell.run_substituted_text(&print::substitution(substitution))
                }
                Some(command @ Command { kind: CommandKind::Simple(_), .. }) if !shell.traps.is_active(Trap::ERR) => {
                    shell.run_at(command, Position::Alone)
                }
                Some(command) => shell.run_at(command, Position::Last),
                None => Ok(Status::SUCCESS),
            }
        });
        fd::close(theirs);
        let own = fd::move_high(own, HIGH_DESCRIPTORS);
        self.descriptors.add_substitution(own);
        if target == fd::STDOUT {
            self.claim_pipe(own);
        }
        self.last_background = Some(started?);
        self.jobs.add(job);
        let _ = fd::set_inherited(own, true);
        Ok(super::fifo::path_of(own))
    }

    fn need_process(&mut self) -> Flow<()> {
        Self::need_process(self)
    }

    fn job_count(&self) -> usize {
        self.jobs.listed().count()
    }
}

impl Shell {
    /// Outside POSIX mode, the aliases in a substitution are those of the time when it runs. A list may define its own,
    /// and may even turn them on.
    pub(in crate::exec) fn defers_aliases(&self, command: &Command) -> bool {
        let defers = match (&command.kind, self.is_on(Opt::ExpandAliases)) {
            (CommandKind::List(_), true) => true,
            (CommandKind::List(commands), false) => commands.iter().any(may_enable_aliases),
            (_, is_enabled) => is_enabled && !self.aliases.is_empty(),
        };
        defers && !self.is_posix()
    }

    /// Backquoted text as a tree, if it is one sound command, which can then take the faster ways.
    fn parse_whole(&self, commands: &[u8]) -> Option<Substitution> {
        let dialect = self.dialect();
        // `< file` has its special meaning only as a tree, so that is no mere shortcut.
        let may_read_file = commands.trim_ascii_start().starts_with(b"<");
        // A here-document may deserve a warning, which must come when the commands run.
        let has_document = commands.windows(2).any(|pair| pair == b"<<");
        if !may_read_file && (has_document || dialect.aliases || !self.takes(Shortcut::ParsedBackquotes)) {
            return None;
        }
        let mut parser = crate::syntax::Parser::with_text(commands.to_vec(), self.line);
        let command = parser.next_command(&mut crate::syntax::NoSource, dialect).ok()?;
        parser.is_at_end().then_some(Substitution { command })
    }

    /// Any error that drops the command gives a substitution the status 1.
    fn run_substituted(&mut self, command: &Command) -> Flow {
        self.run_at(command, Position::Last)
            .map_err(|unwind| if let Unwind::Abandon(_) = unwind { Unwind::ABANDON } else { unwind })
    }

    pub(in crate::exec) fn run_substituted_text(&mut self, commands: &[u8]) -> Flow {
        self.context.trace_depth -= 1;
        self.run_text(commands.to_vec(), Origin::Named("command substitution"), self.line)
    }

    pub(super) fn deepen_substitution(&mut self) {
        self.subshell_level += 1;
        self.context.trace_depth += 1;
        self.builtin_name = None;
        self.context.is_substitution = true;
        self.context.is_in_tested_substitution = self.options.is_testing;
        self.context.before_text = Some(self.descriptors.mark());
    }

    /// What sets a command substitution apart from other subshells.
    pub(in crate::exec) fn begin_command_substitution(&mut self) {
        self.deepen_substitution();
        self.options.put(Opt::Verbose, false);
        if self.is_on(Opt::InheritErrexit) {
            // Even the traps of a substitution that is tested are spared.
            self.options.suspends_errexit |= self.options.is_testing;
        } else {
            self.options.put(Opt::Errexit, false);
            self.options.suspends_errexit = false;
        }
    }

    fn capture_in_child(&mut self, body: &mut dyn FnMut(&mut Self) -> Flow) -> Flow<(Vec<u8>, Status)> {
        self.need_process()?;
        let pipe = self.pipe()?;
        let mut job = self.new_job(Placement::Substitution);
        let started = self.fork(&mut job, &mut |shell| {
            fd::close(pipe.reader);
            shell.attach(pipe.writer, fd::STDOUT)?;
            shell.begin_command_substitution();
            body(shell)
        });
        fd::close(pipe.writer);
        let mut output = Vec::new();
        let status = self.await_subshell(job, &Vec::new, Some(pipe.reader), &mut output);
        started.and(status).map(|status| (output, status))
    }

    /// `$(< file)`
    fn read_file(&mut self, word: &Word) -> Flow<(Vec<u8>, Status)> {
        self.read_ahead.release();
        match self.redirection_word(word).and_then(|path| self.open_file(&path, OpenMode::Read)) {
            Ok(opened) => {
                let mut contents = Vec::new();
                self.read_all(opened, &mut contents)?;
                Ok((contents, Status::SUCCESS))
            }
            Err(Unwind::Failed(status)) => Ok((Vec::new(), status)),
            Err(unwind) => Err(unwind),
        }
    }

    /// Reads to the end, or to an error, and closes.
    pub(super) fn read_all(&mut self, input: Fd, output: &mut Vec<u8>) -> Flow<()> {
        let read = self.read_to_end(input, output, Traps::Wait);
        fd::close(input);
        read.map(drop)
    }

    pub(in crate::exec) fn finish_substitution(&mut self, mut output: Vec<u8>, status: Status) -> Text {
        if memchr::memchr(0, &output).is_some() {
            self.warn(b"command substitution: ignored null byte in input");
            output.retain(|&byte| byte != 0);
        }
        while output.pop_if(|last| *last == b'\n').is_some() {}
        self.context.substitution_status = Some(status);
        self.status = status;
        output.into()
    }
}

fn may_enable_aliases(command: &Command) -> bool {
    let CommandKind::Simple(simple) = &command.kind else { return false };
    simple.words.first().is_some_and(|name| name.source == "." || name.source == "source")
        || simple.words.iter().any(|word| word.source == "expand_aliases")
}

/// The file, if a command is nothing but `< file`.
fn file_to_read(command: &Command) -> Option<&Word> {
    match (&command.kind, &*command.redirections) {
        (
            CommandKind::Simple(simple),
            [Redirection { subject: Subject::Descriptor(fd::STDIN), action: Action::Open(OpenMode::Read, word) }],
        ) if simple.words.is_empty() && simple.assignments.is_empty() => Some(word),
        _ => None,
    }
}
