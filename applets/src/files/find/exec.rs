//! `-exec`, `-execdir`, `-ok` and `-okdir`.
//!
//! A command of `-execdir` starts in the very directory that the walk has open, whatever its path has come to mean.

use super::entry::Entry;
use super::expression::Exec;
use crate::context::{Caught, Command, Context, Explain, File, Result};
use crate::support::command_line::{self, CommandLine, USUAL_SIZE};
use crate::support::{path, prompt, quoting};
use rustix::fs::OFlags;
use sys::process::Condition;
use sys::{Status, fd};
use text::{Text, bytes};

/// Runs a command that ends in `;`, and tells whether it succeeded.
pub fn run_for(context: &mut Context, exec: &Exec, entry: &Entry) -> Result<bool> {
    if exec.asks {
        context.write_error(&bytes!("< ", exec.words[0], " ... ", entry.walk.path(), " > ? "))?;
        if !prompt::read_answer(context)? {
            return Ok(false);
        }
    }
    let name = name_for(exec, entry);
    let words: Vec<Text> = exec.words.iter().map(|word| command_line::substitute(word, b"{}", &name)).collect();
    let directory = exec.is_local.then(|| directory_of(context, entry)).transpose()?;
    let input = exec.asks.then(|| command_line::empty_input(context)).transpose()?;
    match run(context, &words, directory.as_ref(), input.as_ref()).caught()? {
        Err(errno) => context.warn_of_start(&quoting::value(&words[0]), errno).map(|()| false),
        Ok(has_succeeded) => Ok(has_succeeded),
    }
}

/// The commands that end in `{} +`, with the files that wait for each.
pub struct Batches<'a>(Vec<Batch<'a>>);

struct Batch<'a> {
    exec: &'a Exec<'a>,
    line: CommandLine,
    /// Where the files of `-execdir` are.
    directory: Option<File>,
}

impl<'a> Batches<'a> {
    pub fn new(commands: &'a [Exec<'a>]) -> Self {
        Self(commands.iter().map(|exec| Batch { exec, line: CommandLine::new(exec.words), directory: None }).collect())
    }

    pub fn add(&mut self, context: &mut Context, index: usize, entry: &Entry) -> Result<()> {
        let batch = &mut self.0[index];
        let name = name_for(batch.exec, entry);
        if !batch.line.has_room_for(&name, USUAL_SIZE) {
            batch.run(context)?;
        }
        if batch.exec.is_local && batch.directory.is_none() {
            batch.directory = Some(directory_of(context, entry)?);
        }
        batch.line.push(&name);
        Ok(())
    }

    /// Runs the commands whose files must all be in one directory.
    pub fn leave_directory(&mut self, context: &mut Context) -> Result<()> {
        self.0.iter_mut().filter(|batch| batch.exec.is_local).try_for_each(|batch| batch.run(context))
    }

    pub fn finish(&mut self, context: &mut Context) -> Result<()> {
        self.0.iter_mut().try_for_each(|batch| batch.run(context))
    }
}

impl Batch<'_> {
    fn run(&mut self, context: &mut Context) -> Result<()> {
        let directory = self.directory.take();
        // It may stop at a failure with files still waiting.
        while self.line.added() > 0 {
            let mut name = Text::EMPTY;
            let ran = self.line.run(&mut |words| {
                name = words[0].clone();
                if !run(context, words, directory.as_ref(), None)? {
                    context.set_status(Status::FAILURE);
                }
                Ok(())
            });
            context.report(ran.explain(&|| quoting::value(&name)))?;
        }
        Ok(())
    }
}

/// Tells whether a command succeeded. An error with an `errno` is the reason why it could not be started.
fn run(context: &mut Context, words: &[Text], directory: Option<&File>, input: Option<&File>) -> Result<bool> {
    let mut command = Command::new(words);
    if let Some(directory) = directory {
        command = command.directory(directory);
    }
    if let Some(input) = input {
        command = command.input(input);
    }
    let condition = context.run(&command)?;
    if let Condition::Killed { signal, .. } = condition {
        context.warn(&bytes!(quoting::value(&words[0]), " terminated by signal ", signal))?;
    }
    Ok(condition == Condition::Exited(0))
}

/// What `{}` stands for. The `./` keeps a name from being taken for an option.
fn name_for(exec: &Exec, entry: &Entry) -> Vec<u8> {
    match entry.base_name() {
        _ if !exec.is_local => entry.walk.path().to_vec(),
        b"/" => bytes!("/"),
        name => bytes!("./", name),
    }
}

fn directory_of(context: &mut Context, entry: &Entry) -> Result<File> {
    if entry.walk.depth() > 0 {
        return Ok(rustix::io::fcntl_dupfd_cloexec(entry.walk.parent(), fd::STDERR + 1)?.into());
    }
    context.open(path::parent(entry.start), OFlags::PATH | OFlags::DIRECTORY)
}
