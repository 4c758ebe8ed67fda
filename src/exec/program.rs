//! Running programs.

use super::jobs::Placement;
use super::{Lookup, Position, Shell, diagnose, search};
use crate::name::Name;
use crate::state::{Flow, Opt};
use crate::sys::program::{Program, Strings};
use crate::sys::{Errno, fd, file, process};
use applets::{Status, Text, bytes, quote};

const NOT_FOUND_HANDLER: &str = "command_not_found_handle";

/// How a program takes the place of the shell.
pub struct Replacement<'a> {
    pub path: &'a [u8],
    /// With the name that the program is to see first.
    pub args: &'a [Text],
    /// `exec -c`
    pub has_empty_environment: bool,
}

impl Shell {
    pub(super) fn run_program(&mut self, args: &[Text], lookup: Lookup, position: Position) -> Flow {
        let name = &args[0];
        if self.is_on(Opt::Restricted) && name.contains(&b'/') {
            self.error(&bytes!(name, ": restricted: cannot specify `/' in command names"));
            return Ok(Status::FAILURE);
        }
        let path = match lookup {
            Lookup::StandardPath if !name.contains(&b'/') => search::program_in(self, search::STANDARD_PATH, name),
            _ => self.find_program(name),
        };
        let Some(path) = path else { return self.handle_unknown_command(args) };
        if self.descriptors.substitution_count() > 0 {
            return self.start_with_substitutions(&path, args, position);
        }
        self.start_program(&path, args, position)
    }

    pub(super) fn start_program(&mut self, path: &[u8], args: &[Text], position: Position) -> Flow {
        let replacement = Replacement { path, args, has_empty_environment: false };
        if position == Position::Last && self.may_be_replaced() {
            return Ok(self.replace_with(&replacement));
        }
        let written = (self.is_on(Opt::Monitor) && !self.traps.is_any_running()).then(|| self.command_text.clone());
        let describe = || written.clone().unwrap_or_else(|| Text::join(args, b" ")).to_vec();
        if !self.has_job_control() && self.is_on(Opt::Shortcuts) {
            self.prepare_for_children();
            match self.with_program(&replacement, |shell, program| shell.retrying(&mut || program.spawn())) {
                Ok(pid) => {
                    let mut job = self.new_job(Placement::Foreground);
                    self.enrol(&mut job, pid);
                    return Ok(self.wait_in_foreground(job, &|_| describe()).status());
                }
                Err(Errno::NOEXEC) => {}
                Err(Errno::AGAIN) => return Err(self.cannot_fork(Errno::AGAIN)),
                Err(errno) => return Ok(diagnose::failure_to_start(self, path, errno)),
            }
        }
        self.run_in_child(&describe, &mut |shell| Ok(shell.replace_with(&replacement)))
    }

    /// Traps need the shell to stay, and so does process 1, to pass signals on.
    fn may_be_replaced(&self) -> bool {
        let must_forward = self.is_init() && self.forwards_stops();
        !self.traps.may_observe_commands() && !self.traps.is_any_running() && !must_forward
    }

    #[cold]
    fn handle_unknown_command(&mut self, args: &[Text]) -> Flow {
        let handler = Name::new(NOT_FOUND_HANDLER);
        let is_inside = self.calls.iter().any(|call| call.name() == NOT_FOUND_HANDLER);
        if self.functions.get(&handler).is_none() || is_inside {
            let hint = if args[0].ends_with(b"\r") { diagnose::CARRIAGE_RETURN } else { "" };
            self.error(&bytes!(quote::printable(&args[0]), ": command not found", hint));
            return Ok(Status::NOT_FOUND);
        }
        let args = [&[NOT_FOUND_HANDLER.into()], args].concat();
        self.run_in_child(&|| Text::join(&args[1..], b" ").to_vec(), &mut |shell| {
            shell.call_function(&handler, args.clone())
        })
    }

    fn with_program<T>(
        &mut self,
        replacement: &Replacement<'_>,
        use_it: impl FnOnce(&mut Self, &Program<'_>) -> T,
    ) -> T {
        let (mut arguments, mut own_path) = (Strings::default(), Strings::default());
        replacement.args.iter().for_each(|arg| arguments.push(&[arg]));
        own_path.push(&[b"_=", replacement.path]);
        let exported = self.environment();
        let environment: &[&Strings] = if replacement.has_empty_environment { &[] } else { &[&exported, &own_path] };
        use_it(self, &Program { path: replacement.path, arguments: &arguments, environment })
    }

    /// Makes this process the program. If that fails, it reports why and gives the status.
    pub fn replace_with(&mut self, replacement: &Replacement<'_>) -> Status {
        self.read_ahead.release();
        // The program takes this shell's level, rather than going one deeper.
        let levels = i64::from(!self.is_subshell);
        if levels > 0 {
            self.change_level(-levels);
            self.leave();
        }
        let errno = self.with_program(replacement, |shell, program| match program.exec() {
            Errno::NOEXEC if !diagnose::is_binary_file(program.path) => shell.become_script(program, replacement.args),
            errno => errno,
        });
        self.change_level(levels);
        diagnose::failure_to_start(self, replacement.path, errno)
    }

    /// A file with no `#!` line is a script for this shell, which starts afresh as far as it would after `exec`.
    #[cold]
    fn become_script(&mut self, program: &Program<'_>, args: &[Text]) -> ! {
        self.traps = self.traps.only_ignoring();
        self.release_signals(&[]);
        self.descriptors.forget_saved();
        self.descriptors.script.take().into_iter().for_each(fd::close);
        let entries = program.environment.iter().flat_map(|part| part.iter());
        let environment: Vec<&'static [u8]> = entries.map(|entry| &*entry.to_vec().leak()).collect();
        let name = if self.is_posix() && file::base_name(&self.shell_name) == b"sh" { "sh" } else { "bash" };
        let args = [&["--".into(), program.path.into()], &args[1..]].concat();
        process::exit((self.wiring.run_script)(name.into(), args, &environment))
    }
}
