//! Running programs.

use super::diagnose;
use super::search;
use crate::exec::jobs::{Job, Placement};
use crate::exec::profiler::Handover;
use crate::exec::redirect::descriptors::Mark;
use crate::exec::traps::Trap;
use crate::exec::{Lookup, Position, Shell};
use crate::name::Name;
use crate::state::{Flow, Opt, Shortcut};
use crate::syntax::{Command, print};
use sys::process::Pid;
use sys::program::{Program, Redirect, Strings};
use sys::signal::Set;
use sys::{Errno, Status, fd, file, process};
use text::{Text, bytes, quote};

const NOT_FOUND_HANDLER: &str = "command_not_found_handle";

/// How a program takes the place of the shell.
pub struct Replacement<'a> {
    pub path: &'a [u8],
    /// With the name that the program is to see first.
    pub args: &'a [Text],
    pub passes: Passed,
    /// The `$0` of a script with no `#!` line, if not its path.
    pub script_name: Option<&'a Text>,
}

impl<'a> Replacement<'a> {
    pub(in crate::exec) fn new(path: &'a [u8], args: &'a [Text]) -> Self {
        Self { path, args, passes: Passed::ExportsAndPath, script_name: None }
    }
}

/// What a program finds in its environment.
#[derive(Clone, Copy)]
pub enum Passed {
    /// `exec -c`
    Nothing,
    /// `exec`
    Exports,
    /// With the program's own path as `_`.
    ExportsAndPath,
}

/// Where a program is run from.
#[derive(Clone, Copy)]
pub(in crate::exec) struct Site<'a> {
    pub position: Position,
    /// What to show it as, if it becomes a job.
    pub command: Option<&'a Command>,
    /// Redirections that were made for it alone, and are undone as soon as it has started.
    pub mark: Option<Mark>,
}

impl Site<'_> {
    pub const NOWHERE: Self = Self { position: Position::Inner, command: None, mark: None };

    /// By how much `SHLVL` falls if the program takes the place of the shell. Bash would fork for redirections.
    pub fn levels_taken(self) -> i64 {
        let is_bare = self.command.is_none_or(|command| command.redirections.is_empty());
        i64::from(self.position == Position::Alone || self.position == Position::Last && is_bare)
    }
}

impl Shell {
    pub(in crate::exec) fn run_program(&mut self, args: &[Text], lookup: Lookup, site: Site<'_>) -> Flow {
        let name = &args[0];
        if self.is_on(Opt::Restricted) && name.contains(&b'/') {
            self.error(&bytes!(name, ": restricted: cannot specify `/' in command names"));
            return Ok(Status::FAILURE);
        }
        // Such a program takes the place of its subshell whatever the traps, so only the parent sees it fail.
        if site.position == Position::Alone {
            self.traps.standing.put_aside(Trap::ERR);
        }
        let path = match lookup {
            Lookup::StandardPath if !name.contains(&b'/') => search::program_in(self, search::STANDARD_PATH, name),
            _ => self.find_program(name),
        };
        let Some(path) = path else { return self.handle_unknown_command(args) };
        if let Some(status) = self.run_utility(&path, args, site)? {
            return Ok(status);
        }
        if self.is_guarded() && !self.may_hand_over(site.position) {
            self.need_process()?;
        }
        if self.descriptors.substitution_count() > 0 {
            return self.start_with_substitutions(&path, args, site);
        }
        self.start_program(&path, args, site)
    }

    pub(super) fn start_program(&mut self, path: &[u8], args: &[Text], site: Site<'_>) -> Flow {
        let replacement = Replacement::new(path, args);
        if self.is_in_place() {
            self.hand_over_to(&replacement, site.levels_taken())?;
        }
        if self.may_be_replaced(site.position) {
            let become_program = &mut |shell: &mut Self| Ok(shell.replace_taking(&replacement, site.levels_taken()));
            return match self.init.take() {
                Some(init) => self.stay_as_init(*init, become_program),
                None => become_program(self),
            };
        }
        let mut job = self.new_job(Placement::Foreground);
        let may_spawn = job.group.is_none() && self.takes(Shortcut::Spawn);
        match may_spawn.then(|| self.retrying(&mut |shell| shell.spawn(&replacement, &[]))) {
            Some(Ok(pid)) => self.add_to_job(&mut job, pid),
            None | Some(Err(Errno::NOEXEC)) => drop(self.fork(&mut job, &mut |shell| Ok(shell.exec(&replacement)))?),
            Some(Err(Errno::AGAIN)) => return Err(self.cannot_fork(Errno::AGAIN)),
            Some(Err(errno)) => return Ok(diagnose::failure_to_start(self, path, errno)),
        }
        Ok(self.wait_for_program(job, args, site))
    }

    pub(in crate::exec) fn wait_for_program(&mut self, job: Job, args: &[Text], site: Site<'_>) -> Status {
        site.mark.into_iter().for_each(|mark| self.restore_descriptors(mark));
        let describe = |_| site.command.map_or_else(|| Text::join(args, b" ").to_vec(), print::command);
        self.wait_in_foreground(job, &describe).status()
    }

    /// A process that was made for a program becomes it, so that `kill $!` reaches the program. A shell that has run
    /// other commands stays for its traps.
    pub(in crate::exec) fn may_be_replaced(&self, position: Position) -> bool {
        match position {
            Position::Inner => false,
            Position::Alone | Position::Piped => true,
            Position::Last => !self.traps.may_follow_program(self.is_in_place()),
        }
    }

    /// Whether the program would replace a subshell that is in place, were that a process.
    fn may_hand_over(&self, position: Position) -> bool {
        position != Position::Inner
            && !self.traps.may_be_inherited()
            && !self.traps.is_any_running()
            && self.descriptors.substitution_count() == 0
    }

    #[cold]
    fn handle_unknown_command(&mut self, args: &[Text]) -> Flow {
        let handler = Name::new(NOT_FOUND_HANDLER);
        let is_inside = self.calls.iter().any(|call| call.name() == NOT_FOUND_HANDLER);
        if self.functions.get(&handler).is_none() || is_inside {
            self.error(&bytes!(quote::printable(&args[0]), ": command not found"));
            return Ok(Status::NOT_FOUND);
        }
        let args = [&[NOT_FOUND_HANDLER.into()], args].concat();
        self.run_in_child(&|| Text::join(&args[1..], b" ").to_vec(), &mut |shell| {
            shell.call_function(&handler, args.clone())
        })
    }

    /// Starts a program without a copy of the shell.
    #[cfg_attr(limpet_static, optimize(speed))]
    pub(in crate::exec) fn spawn(&mut self, replacement: &Replacement<'_>, redirects: &[Redirect]) -> sys::Result<Pid> {
        self.share_with_children();
        self.with_program(replacement, |_, program| program.spawn_in(None, redirects))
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
        let environment: &[&Strings] = match replacement.passes {
            Passed::Nothing => &[],
            Passed::Exports => &[&exported],
            Passed::ExportsAndPath => &[&exported, &own_path],
        };
        use_it(self, &Program { path: replacement.path, arguments: &arguments, environment })
    }

    /// Makes this process the program, for `exec`. If that fails, it says why and gives the status.
    pub fn replace_with(&mut self, replacement: &Replacement<'_>) -> Status {
        // The program takes over the `SHLVL` of the shell, but not between parentheses.
        let status = self.replace_taking(replacement, i64::from(!self.context.is_in_parentheses));
        // Bash has dropped its traps by now, and takes them up again only if it goes on.
        self.traps.standing.skips_exit |= !self.survives_failed_exec();
        if self.survives_failed_exec() {
            self.resume_job_control();
        }
        status
    }

    pub fn survives_failed_exec(&self) -> bool {
        self.is_interactive() || self.is_on(Opt::Execfail) && !self.is_subshell
    }

    fn replace_taking(&mut self, replacement: &Replacement<'_>, levels: i64) -> Status {
        if !self.is_subshell {
            self.end_session();
        }
        self.at_lower_level(levels, |shell| shell.exec(replacement))
    }

    pub(in crate::exec) fn at_lower_level<T>(&mut self, levels: i64, start: impl FnOnce(&mut Self) -> T) -> T {
        if levels == 0 {
            return start(self);
        }
        self.change_level(-levels);
        let result = start(self);
        self.change_level(levels);
        result
    }

    fn exec(&mut self, replacement: &Replacement<'_>) -> Status {
        self.read_ahead.release();
        let handover = self.hand_over_profile(replacement);
        let profile = handover.as_ref().map(Handover::environment).unwrap_or_default();
        let errno = self.with_program(replacement, |shell, program| {
            let program = Program { environment: &[program.environment, &[&profile]].concat(), ..*program };
            match program.exec() {
                Errno::NOEXEC if !diagnose::is_binary_file(program.path) => shell.become_script(&program, replacement),
                errno => errno,
            }
        });
        handover.iter().for_each(|handover| self.resume_profile(handover));
        let status = diagnose::failure_to_start(self, replacement.path, errno);
        if status == Status::NOT_EXECUTABLE && self.builtin_name == Some("exec") {
            let errno = if file::is_directory(replacement.path) { Errno::ISDIR } else { errno };
            self.builtin_error(&bytes!(replacement.path, ": cannot execute: ", errno));
        }
        status
    }

    /// A file with no `#!` line is a script for this shell, which starts afresh as far as it would after `exec`.
    #[cold]
    fn become_script(&mut self, program: &Program<'_>, replacement: &Replacement<'_>) -> ! {
        self.traps = self.traps.only_ignoring();
        self.signals.release(Set::default(), &self.traps);
        self.descriptors.forget_before(self.descriptors.mark());
        self.descriptors.script.take().into_iter().for_each(fd::close);
        let entries = program.environment.iter().flat_map(|part| part.iter());
        let environment: Vec<&'static [u8]> = entries.map(|entry| &*entry.to_vec().leak()).collect();
        let name = if self.is_posix() && file::base_name(&self.shell_name) == b"sh" { "sh" } else { "bash" };
        let args = [&["--".into(), program.path.into()], &replacement.args[1..]].concat();
        process::exit((self.wiring.run_script)(name.into(), args, &environment, replacement.script_name))
    }
}
