//! The shortcut for a program that is limpet itself: its utility runs in the shell's process.
//!
//! The command's assignments and redirections have been made as for any program. `applets` decides when the utility
//! needs a process after all; this file gives it the environment, the captured output and that process.
//!
//! A utility that `enable -f` has made a builtin runs in the same way.

use super::guards::OWN_SIGNALS;
use crate::exec::Shell;
use crate::exec::child::program::Site;
use crate::exec::jobs::{Job, Placement};
use crate::state::{Flow, Shortcut};
use applets::{Ending, Environment, Surroundings, Utility};
use std::rc::Rc;
use std::time::Duration;
use sys::process::Fork;
use sys::program::Strings;
use sys::{Convention, Status, locale, stack};
use text::{Text, bytes, number, utf8};

/// The shell, as a utility sees it.
struct Caller<'a> {
    shell: &'a mut Shell,
    path: &'a [u8],
    exports: Rc<Strings>,
    /// Whether the program would have taken the place of the shell.
    replaces_shell: bool,
    levels_taken: i64,
    /// In the parent, once it has forked or has failed to.
    job: Option<Flow<Job>>,
    is_builtin: bool,
    /// For how long a builtin has asked the shell to sleep.
    sleep: Option<Duration>,
}

impl Shell {
    /// Runs a program in this process, if it is a utility of limpet's. `None` if it has to be started after all.
    pub(in crate::exec) fn run_utility(&mut self, path: &[u8], args: &[Text], site: Site<'_>) -> Flow<Option<Status>> {
        let replaces_shell = self.may_be_replaced(site.position);
        // The shell that was started leaves its place to the program itself.
        let is_fit = self.takes(Shortcut::UtilityInShell)
            && !self.traps.counts_children()
            && (self.is_subshell || !replaces_shell);
        let Some(utility) = is_fit.then(|| Utility::behind(&args[0], path)).flatten() else { return Ok(None) };
        let (exports, levels_taken) = (self.environment(), if replaces_shell { site.levels_taken() } else { 0 });
        let knows_level = levels_taken == 0 || exports.value_of(b"SHLVL").is_some();
        if !knows_level || stack::is_exhausted() || !*self.has_room_for_utilities.get_or_insert_with(Utility::have_room)
        {
            return Ok(None);
        }
        let caller = Caller {
            shell: self,
            path,
            exports,
            replaces_shell,
            levels_taken,
            job: None,
            is_builtin: false,
            sleep: None,
        };
        caller.run(args, site, &|caller| utility.run_shared(caller, &args[1..]))
    }

    /// Runs a utility that `enable -f` has made a builtin. `args` starts with its name.
    pub(in crate::exec) fn run_loaded_utility(&mut self, args: &[Text], site: Site<'_>) -> Flow {
        let Some(utility) = Utility::named(&args[0]) else { return Ok(Status::NOT_FOUND) };
        let may_share =
            self.takes(Shortcut::UtilityInShell) && *self.has_room_for_utilities.get_or_insert_with(Utility::have_room);
        let (exports, replaces_shell) = (self.environment(), self.may_be_replaced(site.position));
        let caller = Caller {
            shell: self,
            path: &args[0],
            exports,
            replaces_shell,
            levels_taken: 0,
            job: None,
            is_builtin: true,
            sleep: None,
        };
        let status = caller.run(args, site, &|caller| utility.run_as_builtin(caller, &args[1..], may_share))?;
        Ok(status.unwrap_or(Status::FAILURE))
    }
}

impl Caller<'_> {
    /// `None` if the utility has to be started as a program after all.
    #[inline]
    fn run(
        mut self,
        args: &[Text],
        site: Site<'_>,
        start: &dyn Fn(&mut dyn Surroundings) -> Ending,
    ) -> Flow<Option<Status>> {
        self.shell.want(OWN_SIGNALS);
        self.shell.read_ahead.release();
        let was_utf8 = utf8::is_enabled();
        let ending = start(&mut self);
        utf8::set_enabled(was_utf8);
        let Self { shell, job, sleep, .. } = self;
        match (ending, job) {
            (Ending::Finished(status, output), _) => {
                shell.captured_output().into_iter().for_each(|captured| captured.extend_from_slice(&output));
                sleep.map_or(Ok(()), |time| shell.sleep(time))?;
                shell.follow_foreground_work();
                Ok(Some(status))
            }
            (_, Some(job)) => Ok(Some(shell.wait_for_program(job?, args, site))),
            (_, None) => Ok(None),
        }
    }

    /// `None` in the process that the utility is to have.
    fn fork_if_needed(&mut self) -> Flow<Option<Job>> {
        self.shell.need_process()?;
        if self.replaces_shell {
            self.shell.finish_profile();
            return Ok(None);
        }
        let mut job = self.shell.new_job(Placement::Foreground);
        Ok((self.shell.fork_process(&mut job)? != Fork::Child).then_some(job))
    }
}

impl Environment for Caller<'_> {
    fn exported(&self, name: &[u8]) -> Option<Text> {
        let value = if name == b"_" { self.path } else { self.exports.value_of(name)? };
        Some(match name {
            b"SHLVL" if self.levels_taken != 0 => {
                number::parse(value).unwrap_or(0).saturating_sub(self.levels_taken).max(0).into()
            }
            _ => Text::new(value),
        })
    }

    fn convention(&self, convention: Convention) -> Option<Text> {
        locale::look_up(convention, &|category| self.locale_name(category))
    }
}

impl Surroundings for Caller<'_> {
    fn environment(&mut self) -> Vec<Text> {
        let anew = |name: &str| Text::from(bytes!(name, "=", self.exported(name.as_bytes()).unwrap_or_default()));
        let entries = self
            .exports
            .iter()
            .map(|entry| if entry.starts_with(b"SHLVL=") { anew("SHLVL") } else { Text::new(entry) });
        entries.chain([anew("_")]).collect()
    }

    fn captures_output(&mut self) -> bool {
        self.shell.captured_output().is_some()
    }

    fn heed_signals(&mut self) {
        self.shell.handle_urgent_signals();
    }

    fn is_builtin(&self) -> bool {
        self.is_builtin
    }

    fn sleep_afterwards(&mut self, time: Duration) {
        self.sleep = Some(time);
    }

    fn fork(&mut self) -> bool {
        self.job = self.fork_if_needed().transpose();
        if self.job.is_none() {
            self.shell.descriptors.close_private();
        }
        self.job.is_none()
    }
}
