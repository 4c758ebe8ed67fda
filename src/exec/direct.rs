//! The shortcut for a plain command in a pipeline or in `$(...)`, which needs no copy of the shell.
//!
//! That takes words that can be expanded by looking. If anything at all is amiss, a subshell is made after all, and
//! it finds and reports the trouble in the usual way.

use super::jobs::{Job, Placement};
use super::simple::constant_name;
use super::{Builtin, Replacement, Shell, search};
use crate::expand::glance;
use crate::state::{Known, Opt};
use crate::syntax::{Command, CommandKind};
use crate::sys::fd::{self, Fd};
use crate::sys::program::Streams;
use applets::Text;

/// What any pipe takes without making its writer wait.
const SMALLEST_PIPE: usize = 4096;

impl Shell {
    /// Adds a command to a job without forking, if that can be done unseen.
    pub(super) fn start_directly(&mut self, job: &mut Job, command: &Command, streams: Streams) -> Option<()> {
        let CommandKind::Simple(simple) = &command.kind else { return None };
        let is_bare = simple.assignments.is_empty() && command.redirections.is_empty();
        let is_watched = self.traps.observes_subshells()
            || [Opt::Xtrace, Opt::Keyword, Opt::Restricted].into_iter().any(|option| self.is_on(option));
        let is_awaited = job.placement != Placement::Background && job.group.is_none();
        if !is_bare
            || is_watched
            || !is_awaited
            || !self.is_on(Opt::Shortcuts)
            || self.descriptors.substitution_count() > 0
        {
            return None;
        }
        let name = constant_name(&simple.words).filter(|name| self.functions.get(name).is_none())?;
        let mut args = Vec::with_capacity(simple.words.len());
        simple.words.iter().try_for_each(|word| glance::fields(self, word, &mut args))?;
        match self.builtin(&name) {
            Some(builtin) => {
                self.print_into_pipe(job, builtin, &args[1..], streams.output.filter(|_| streams.input.is_none())?)
            }
            None => self.spawn_member(job, &args, streams),
        }
    }

    /// `echo "$text" | ...`
    fn print_into_pipe(&mut self, job: &mut Job, builtin: &'static Builtin, args: &[Text], pipe: Fd) -> Option<()> {
        // These write no more than they are given, with a little between, and cannot fail.
        let is_harmless = builtin.name == "echo"
            || builtin.name == "printf" && args.first().is_some_and(|format| *format == "%s\\n" || *format == "%s");
        if !is_harmless || args.iter().map(|arg| arg.len() + 1).sum::<usize>() >= SMALLEST_PIPE {
            return None;
        }
        let outer = self.capture.replace(Vec::new());
        let status = self.run_builtin(builtin, args);
        fd::write_all(pipe, &std::mem::replace(&mut self.capture, outer)?).ok()?;
        job.add_finished(status.ok()?);
        Some(())
    }

    fn spawn_member(&mut self, job: &mut Job, args: &[Text], streams: Streams) -> Option<()> {
        // A subshell would not have taught the shell where the program is.
        let path = match self.hashed.get(&args[0]).filter(|_| self.is_on(Opt::Hashall)) {
            _ if args[0].contains(&b'/') => args[0].clone(),
            Some(hashed) => hashed.path.clone(),
            None => search::program_in(self, &self.known_text(Known::Path)?, &args[0])?,
        };
        self.prepare_for_children();
        // The program of a substitution takes over the level of the subshell that it would have replaced.
        let checkpoint = (job.placement == Placement::Substitution).then(|| self.variables.checkpoint());
        checkpoint.inspect(|_| self.change_level(-1));
        let replacement = Replacement { path: &path, args, has_empty_environment: false };
        let started = self.with_program(&replacement, |_, program| program.spawn(streams));
        checkpoint.inspect(|&checkpoint| self.roll_back(checkpoint));
        self.enrol(job, started.ok()?);
        Some(())
    }
}
