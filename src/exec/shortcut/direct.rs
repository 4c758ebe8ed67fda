//! The shortcut for a plain command in a pipeline, which needs no copy of the shell.
//!
//! That takes words that can be expanded by looking. If anything at all is amiss, a subshell is made after all, and
//! it finds and reports the trouble in the usual way.

use crate::exec::jobs::{Job, Placement};
use crate::exec::search;
use crate::exec::{Builtin, Replacement, Shell};
use crate::expand::read_only;
use crate::name::Name;
use crate::state::{Known, Opt, Shortcut, Unwind};
use crate::syntax::{Action, Command, CommandKind, OpenMode, Redirection, Subject};
use sys::fd::{self, Fd, OFlags};
use sys::program::Streams;
use text::Text;

impl Shell {
    /// Adds a command to a job without forking, if that can be done unseen.
    pub(in crate::exec) fn start_directly(&mut self, job: &mut Job, command: &Command, streams: Streams) -> Option<()> {
        let CommandKind::Simple(simple) = &command.kind else { return None };
        let is_bare = simple.assignments.is_empty() && command.redirections.iter().all(discards_errors);
        let is_watched = self.traps.observes_subshells()
            || [Opt::Xtrace, Opt::Keyword, Opt::Restricted].into_iter().any(|option| self.is_on(option));
        let is_awaited = job.placement != Placement::Background && job.group.is_none();
        if !is_bare
            || is_watched
            || !is_awaited
            || !self.takes(Shortcut::DirectMember)
            || self.descriptors.substitution_count() > 0
        {
            return None;
        }
        let mut args = Vec::with_capacity(simple.words.len());
        simple.words.iter().try_for_each(|word| read_only::fields(self, word, &mut args))?;
        let name = Some(Name::of(args.first()?)).filter(|name| self.functions.get(name).is_none())?;
        if let Some(builtin) = self.builtin(&name) {
            let pipe = streams.output.filter(|_| streams.input.is_none())?;
            return self.print_into_pipe(job, builtin, &args[1..], pipe);
        }
        let errors = if command.redirections.is_empty() {
            None
        } else {
            Some(fd::open(fd::NULL_DEVICE, OFlags::WRONLY | OFlags::CLOEXEC).ok()?)
        };
        // Where a standard descriptor was closed, this one has taken its number.
        let is_apart = errors.is_none_or(|null| null > fd::STDERR);
        let started = is_apart.then(|| self.spawn_member(job, &args, Streams { errors, ..streams }));
        errors.into_iter().for_each(fd::close);
        started?
    }

    /// `echo "$text" | ...`
    fn print_into_pipe(&mut self, job: &mut Job, builtin: &'static Builtin, args: &[Text], pipe: Fd) -> Option<()> {
        if !(builtin.traits.only_echoes)(args)
            || args.iter().map(|arg| arg.len() + 1).sum::<usize>() >= fd::SMALLEST_PIPE
        {
            return None;
        }
        let outer = self.diverted_output.replace(pipe);
        let status = self.run_builtin(builtin, args);
        self.diverted_output = outer;
        job.add_finished(status.unwrap_or_else(Unwind::status));
        Some(())
    }

    fn spawn_member(&mut self, job: &mut Job, args: &[Text], streams: Streams) -> Option<()> {
        // A subshell would not have taught the shell where the program is.
        let path = match self.hashed.get(&args[0]).filter(|_| self.is_on(Opt::Hashall)) {
            _ if args[0].contains(&b'/') => args[0].clone(),
            Some(hashed) => hashed.path.clone(),
            None => search::program_in(self, &self.known_text(Known::Path)?, &args[0])?,
        };
        let started = self.spawn(&Replacement::new(&path, args), streams);
        self.enrol(job, started.ok()?);
        Some(())
    }
}

/// `2>/dev/null`
fn discards_errors(redirection: &Redirection) -> bool {
    matches!(redirection, Redirection { subject: Subject::Descriptor(fd::STDERR), action: Action::Open(OpenMode::Write, word) } if *word.source == *fd::NULL_DEVICE)
}
