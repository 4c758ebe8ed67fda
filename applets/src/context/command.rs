//! Starting programs, which are looked for as `execvp` does.

use super::{Context, Error, File, Result};
use crate::{Environment, Utility};
use sys::process::{self, Condition, Patience, Pid};
use sys::program::{Program, Streams, Strings};
use sys::signal::{self, Disposition, SIGCHLD};
use sys::{Errno, Status, file, interruptible};
use text::{Text, bytes};

/// The shell of a command line, and of a script without a `#!` line.
const SHELL: &str = "/bin/sh";

/// A program to start, with all that differs from the utility's own surroundings.
#[derive(Clone)]
pub struct Command<'a> {
    words: Vec<Text>,
    environment: Option<&'a [Text]>,
    default_path: &'a [u8],
    input: Option<&'a File>,
    output: Option<&'a File>,
    directory: Option<&'a File>,
}

impl<'a> Command<'a> {
    /// The name of a program, and its arguments.
    pub fn new(words: &[Text]) -> Self {
        let default_path = b"/bin:/usr/bin";
        Self { words: words.to_vec(), environment: None, default_path, input: None, output: None, directory: None }
    }

    /// A line for the shell to run.
    pub(crate) fn shell(line: &[u8]) -> Self {
        Self::new(&[SHELL.into(), "-c".into(), line.into()])
    }

    /// Where to look for the program if `PATH` is unset.
    pub fn default_path(self, default_path: &'a [u8]) -> Self {
        Self { default_path, ..self }
    }

    /// Every `NAME=value` that the program gets. The `PATH` among them is the one that is searched.
    pub(crate) fn environment(self, environment: &'a [Text]) -> Self {
        Self { environment: Some(environment), ..self }
    }

    /// The standard input of a program that is spawned.
    pub(crate) fn input(self, input: &'a File) -> Self {
        Self { input: Some(input), ..self }
    }

    /// The standard output of a program that is spawned.
    pub(crate) fn output(self, output: &'a File) -> Self {
        Self { output: Some(output), ..self }
    }

    /// The working directory of a program that is spawned.
    pub(crate) fn directory(self, directory: &'a File) -> Self {
        Self { directory: Some(directory), ..self }
    }

    /// Replaces this process, or says why it could not.
    pub fn exec(&self, inherited: &[Text]) -> Errno {
        self.search(inherited, &|program| Err(program.exec())).err().unwrap_or(Errno::NOEXEC)
    }

    fn spawn(&self, inherited: &[Text]) -> sys::Result<Pid> {
        let streams =
            Streams { input: self.input.map(File::number), output: self.output.map(File::number), errors: None };
        self.search(inherited, &|program| program.spawn_in(self.directory.map(File::number), &streams.redirects()))
    }

    fn search(&self, inherited: &[Text], start: &dyn Fn(&Program<'_>) -> sys::Result<Pid>) -> sys::Result<Pid> {
        let entries = self.environment.unwrap_or(inherited);
        let (name, rest) = self.words.split_first().ok_or(Errno::NOENT)?;
        let (arguments, environment) = (Strings::of(&self.words), Strings::of(entries));
        let attempt = |path: &[u8]| match start(&Program { path, arguments: &arguments, environment: &[&environment] })
        {
            Err(Errno::NOEXEC) => {
                let arguments = Strings::of(&[&[SHELL.into(), path.into()], rest].concat());
                start(&Program { path: SHELL.as_bytes(), arguments: &arguments, environment: &[&environment] })
                    .map_err(|_| Errno::NOEXEC)
            }
            result => result,
        };
        if name.is_empty() || name.contains(&b'/') {
            return attempt(name);
        }
        let path = entries.iter().find_map(|entry| entry.strip_prefix(b"PATH=")).unwrap_or(self.default_path);
        let mut failure = Errno::NOENT;
        for candidate in path.split(|&byte| byte == b':').map(|directory| file::join(directory, name)) {
            // Looking costs far less than a child that fails.
            let is_missing = candidate.starts_with(b"/") && file::metadata(&candidate).err() == Some(Errno::NOENT);
            match if is_missing { Err(Errno::NOENT) } else { attempt(&candidate) } {
                Err(Errno::NOENT | Errno::NOTDIR | Errno::NAMETOOLONG) => {}
                Err(Errno::ACCESS) => failure = Errno::ACCESS,
                result => return result,
            }
        }
        Err(failure)
    }
}

/// A program that has been started, and is yet to be waited for.
#[must_use]
pub struct Child(pub(super) Pid);

impl Child {
    pub fn id(&self) -> Pid {
        self.0
    }

    pub fn wait(self, context: &mut Context) -> Result<Condition> {
        let wait = || process::next_change_in(self.0, Patience::Block, false)?.ok_or(Errno::CHILD);
        Ok(context.blocking(|goes_on| interruptible::call(goes_on, wait))?.1)
    }
}

impl Context<'_> {
    /// Runs a program to its end.
    pub(crate) fn run(&mut self, command: &Command<'_>) -> Result<Condition> {
        if let Some(utility) = self.utility_of(command) {
            let input = command.input.map_or(self.surroundings.standard_input(), File::number);
            if let Some(ending) = self.run_nested(utility, &command.words[1..], input)? {
                return Ok(ending);
            }
        }
        self.spawn(command)?.wait(self)
    }

    /// The utility that a command comes to, if it needs nothing but another input, and may run in this process.
    fn utility_of(&mut self, command: &Command<'_>) -> Option<&'static Utility> {
        let name = command.words.first().filter(|name| Utility::named(file::base_name(name)).is_some())?;
        if command.environment.is_some() || command.output.or(command.directory).is_some() || !self.may_nest() {
            return None;
        }
        let list = self.exported(b"PATH").unwrap_or_else(|| Text::new(command.default_path));
        let mut paths = list.split(|&byte| byte == b':').map(|directory| file::join(directory, name));
        // Whatever else is there comes first, even if it cannot be run.
        let first =
            if name.contains(&b'/') { name.to_vec() } else { paths.find(|path| file::metadata(path).is_ok())? };
        Utility::behind(name, &first)
    }

    /// A child needs a parent of its own, and its output comes after what has been printed.
    pub(super) fn prepare_for_child(&mut self) -> Result<()> {
        self.need_process()?;
        // While SIGCHLD is ignored, the kernel keeps no status to wait for.
        if signal::is_ignored(SIGCHLD) {
            signal::set_disposition(SIGCHLD, Disposition::Default);
        }
        self.flush()
    }

    pub(crate) fn spawn(&mut self, command: &Command<'_>) -> Result<Child> {
        self.prepare_for_child()?;
        Ok(Child(command.spawn(&self.environment())?))
    }

    /// Replaces the utility with a program. If that fails, this prints `SUBJECT: reason`, and ends with 126 or 127.
    pub(crate) fn exec(&mut self, command: &Command<'_>, subject: &[u8]) -> Error {
        if let Err(error) = self.need_process().and_then(|()| self.flush()) {
            return error;
        }
        let errno = command.exec(&self.environment());
        self.cannot_run(subject, errno)
    }

    /// Prints `SUBJECT: reason`, and gives the error that ends the utility with 126 or 127.
    pub(crate) fn cannot_run(&mut self, subject: &[u8], errno: Errno) -> Error {
        let status = if errno == Errno::NOENT { Status::NOT_FOUND } else { Status::NOT_EXECUTABLE };
        self.exit_with(status, &bytes!(subject, ": ", errno))
    }

    /// Says why a program could not be started. GNU's utilities have the child say so, and never learn if it is lost.
    pub(crate) fn warn_of_start(&mut self, program: &[u8], errno: Errno) -> Result<()> {
        let had_lost_message = self.has_lost_message;
        let warned = self.warn(&bytes!(program, ": ", errno));
        self.has_lost_message = had_lost_message;
        warned
    }

    /// Says why a program could not be started, and gives the error that ends the utility with this status.
    pub(crate) fn fail_to_start(&mut self, status: Status, program: &[u8], errno: Errno) -> Error {
        self.warn_of_start(program, errno).err().unwrap_or(Error::exit(status))
    }

    /// The reading and the writing end of a new pipe.
    pub(crate) fn pipe(&mut self) -> Result<(File, File)> {
        self.need_process()?;
        let (reader, writer) = sys::fd::owned_pipe()?;
        Ok((reader.into(), writer.into()))
    }
}
