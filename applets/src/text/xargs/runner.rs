//! Running the command lines of `xargs`, one by one or several at a time, and judging how they end.

use super::Opt;
use super::settings::{MOST_PROCESSES, Settings};
use crate::context::{Command, Context, Error, Explain, File, Input, Result};
use crate::support::{command_line, quoting};
use crate::utility::Args;
use rustix::fs::OFlags;
use sys::process::{self, Condition, Patience, Pid};
use sys::signal::{self, Disposition, SIGUSR1, SIGUSR2};
use sys::{Errno, Status};
use text::{Text, append, bytes};

const SOME_FAILED: Status = Status(123);
const ONE_ABORTED: Status = Status(124);
const ONE_KILLED: Status = Status(125);

const TERMINAL: &[u8] = b"/dev/tty";

pub struct Runner<'a> {
    args: &'a Args,
    /// `None` if each command is waited for at once.
    pool: Option<Pool>,
    /// What the commands read, once one has been started, unless that is the standard input.
    input: Option<File>,
    answers: Option<Input>,
    judge: Judge<'a>,
    /// How the last command ended, if it was waited for at once and has yet to be judged.
    unjudged: Option<Condition>,
}

/// Turns the end of a command into the status of `xargs`.
struct Judge<'a> {
    name: &'a [u8],
    has_more_to_run: bool,
}

/// The commands that run at one time.
struct Pool {
    /// By the number that `--process-slot-var` tells.
    slots: Vec<Option<Pid>>,
    running: usize,
    limit: usize,
}

impl<'a> Runner<'a> {
    pub fn new(context: &mut Context, args: &'a Args, settings: &Settings) -> Result<Self> {
        let pool = settings.processes.map(|limit| Pool::new(context, limit)).transpose()?;
        let judge = Judge { name: args.operands_or("echo").next().unwrap_or_default(), has_more_to_run: true };
        Ok(Self { args, pool, input: None, answers: None, judge, unjudged: None })
    }

    /// Starts a command. An error with an `errno` is the reason why that failed.
    pub fn run(&mut self, context: &mut Context, words: &[Text]) -> Result<()> {
        self.wait_for_room(context)?;
        if !self.announce(context, words)? {
            return Ok(());
        }
        self.open_input(context)?;
        let slot = self.pool.as_mut().map_or(0, Pool::free_slot);
        let environment = self.args.value(Opt::SlotVariable).map(|name| environment_with(context, name, slot));
        let mut command = Command::new(words);
        if let Some(environment) = &environment {
            command = command.environment(environment);
        }
        if let Some(input) = &self.input {
            command = command.input(input);
        }
        let Some(pool) = &mut self.pool else {
            self.unjudged = Some(context.run(&command)?);
            return Ok(());
        };
        let child = loop {
            match context.spawn(&command) {
                // The system allows no more processes, until one of these has ended.
                Err(error) if error.errno() == Some(Errno::AGAIN) && pool.running > 0 => {
                    pool.collect(context, &self.judge, Patience::Block)?
                }
                child => break child?,
            };
        };
        pool.slots[slot] = Some(child.id());
        pool.running += 1;
        while pool.running > 0 && pool.collect(context, &self.judge, Patience::Poll)? {}
        Ok(())
    }

    /// Waits for the commands that still run, however the gathering has ended.
    pub fn finish(&mut self, context: &mut Context, mut result: Result<()>) -> Result<()> {
        self.judge.has_more_to_run = false;
        result = result.and(self.judge_last(context));
        while let Some(pool) = self.pool.as_mut().filter(|pool| pool.running > 0) {
            result = result.and(pool.collect(context, &self.judge, Patience::Block).map(drop));
        }
        match result.as_ref().map_err(Error::message) {
            Err(Some(message)) if context.status() == SOME_FAILED => Err(context.exit_with(SOME_FAILED, message)),
            _ => result,
        }
    }

    fn judge_last(&mut self, context: &mut Context) -> Result<()> {
        self.unjudged.take().map_or(Ok(()), |condition| self.judge.judge(context, condition))
    }

    fn wait_for_room(&mut self, context: &mut Context) -> Result<()> {
        let Some(pool) = &mut self.pool else { return self.judge_last(context) };
        pool.heed_signals();
        while pool.running >= pool.limit {
            pool.collect(context, &self.judge, Patience::Block)?;
        }
        Ok(())
    }

    fn open_input(&mut self, context: &mut Context) -> Result<()> {
        if self.input.is_some() {
            return Ok(());
        }
        if self.args.has(Opt::Terminal) {
            self.input = Some(context.open(TERMINAL, OFlags::RDONLY).explain(&|| quoting::value(TERMINAL))?);
        } else if self.args.value(Opt::File).is_none_or(|path| path == b"-") {
            self.input = Some(command_line::empty_input(context)?);
        }
        Ok(())
    }

    /// Shows the command line for `-t` and `-p`, and tells whether it is to be run.
    fn announce(&mut self, context: &mut Context, words: &[Text]) -> Result<bool> {
        let asks = self.args.has(Opt::Ask);
        if !asks && !self.args.has(Opt::Trace) {
            return Ok(true);
        }
        let mut line = Vec::new();
        for word in words {
            let shown = if quoting::needs_quotes(word) { quoting::name(word) } else { word.to_vec() };
            let gap = if line.is_empty() { "" } else { " " };
            append!(&mut line, gap, shown);
        }
        context.write_error(&bytes!(line, if asks { "" } else { "\n" }))?;
        if !asks {
            return Ok(true);
        }
        let answers = match &mut self.answers {
            Some(answers) => answers,
            none => none.insert(context.input(TERMINAL).explain(&|| bytes!("failed to open /dev/tty for reading"))?),
        };
        context.write_error(b"?...")?;
        Ok(matches!(answers.line(context, b'\n').about(TERMINAL)?, Some([b'y' | b'Y', ..])))
    }
}

impl Pool {
    fn new(context: &mut Context, limit: usize) -> Result<Self> {
        context.need_process()?;
        // While it is ignored, children leave no status to wait for.
        signal::set_disposition(signal::SIGCHLD, Disposition::Default);
        for number in [SIGUSR1, SIGUSR2] {
            signal::set_disposition(number, Disposition::Interrupt);
        }
        Ok(Self { slots: Vec::new(), running: 0, limit: if limit == 0 { MOST_PROCESSES } else { limit } })
    }

    /// `USR1` allows one more command at a time, and `USR2` one less.
    fn heed_signals(&mut self) {
        let [more, fewer] = [SIGUSR1, SIGUSR2].map(|number| usize::from(signal::take(number).is_some()));
        self.limit = (self.limit + more - fewer).clamp(1, MOST_PROCESSES);
    }

    fn free_slot(&mut self) -> usize {
        self.slots.iter().position(Option::is_none).unwrap_or_else(|| {
            self.slots.push(None);
            self.slots.len() - 1
        })
    }

    /// Takes the status of one command, and tells whether one had ended.
    fn collect(&mut self, context: &mut Context, judge: &Judge, patience: Patience) -> Result<bool> {
        let (id, condition) = match process::next_change(patience, false) {
            Ok(Some(change)) => change,
            Ok(None) | Err(Errno::INTR) => {
                self.heed_signals();
                return Ok(false);
            }
            Err(errno) => {
                self.running = 0;
                return Err(errno).explain(&|| bytes!("error waiting for child process"));
            }
        };
        // A child may also be left from the program that this process was before.
        if let Some(slot) = self.slots.iter_mut().find(|slot| **slot == Some(id)) {
            *slot = None;
            self.running -= 1;
            judge.judge(context, condition)?;
        }
        Ok(true)
    }
}

fn environment_with(context: &mut Context, name: &[u8], slot: usize) -> Vec<Text> {
    let (mut environment, prefix) = (context.environment(), bytes!(name, "="));
    environment.retain(|entry| !entry.starts_with(&prefix));
    environment.push(Text::new(&bytes!(prefix, slot)));
    environment
}

impl Judge<'_> {
    fn judge(&self, context: &mut Context, condition: Condition) -> Result<()> {
        let (status, reason) = match condition {
            Condition::Exited(0) => return Ok(()),
            Condition::Exited(255) => (ONE_ABORTED, bytes!("exited with status 255; aborting")),
            Condition::Killed { signal, .. } => (ONE_KILLED, bytes!("terminated by signal ", signal)),
            _ => {
                context.set_status(SOME_FAILED);
                return Ok(());
            }
        };
        // When GNU's `xargs` stops early, an earlier failure decides its status.
        let status = if self.has_more_to_run && context.status() == SOME_FAILED { SOME_FAILED } else { status };
        Err(context.exit_with(status, &bytes!(self.name, ": ", reason)))
    }
}

/// Ends the utility if the error says that a command could not be started.
pub fn not_started(context: &mut Context, name: &[u8], error: Error) -> Error {
    let Some(errno) = error.errno() else { return error };
    let status = if errno == Errno::NOENT { Status::NOT_FOUND } else { Status::NOT_EXECUTABLE };
    context.fail_to_start(status, name, errno)
}
