//! The shortcut for `program > file 2>&1`: the new process makes the redirections itself, and the shell's descriptors
//! stay as they are, also for a program that looks at them at once.
//!
//! If anything is amiss, the command is run in the general way, which finds and reports the trouble.

use crate::exec::child::program::Site;
use crate::exec::jobs::Placement;
use crate::exec::redirect::flags_of;
use crate::exec::{Replacement, Shell};
use crate::expand::read_only;
use crate::state::{Opt, Shortcut};
use crate::syntax::{Action, OpenMode, Redirection, Subject, Word};
use applets::Utility;
use sys::Status;
use sys::fd::{self, Fd};
use sys::program::Redirect;
use text::{Text, number};

impl Shell {
    /// Runs a program to its end, if its redirections are that plain.
    pub(in crate::exec) fn run_redirecting(
        &mut self,
        args: &[Text],
        redirections: &[Redirection],
        site: Site<'_>,
    ) -> Option<Status> {
        let is_watched = [Opt::Xtrace, Opt::Restricted, Opt::Noclobber].into_iter().any(|option| self.is_on(option));
        let is_apart = !self.is_guarded() && !self.has_job_control() && !self.may_be_replaced(site.position);
        if !self.takes(Shortcut::RedirectingSpawn)
            || is_watched
            || !is_apart
            || self.is_at_prompt
            || self.descriptors.substitution_count() > 0
        {
            return None;
        }
        let steps = redirections.iter().map(|redirection| self.step_for(redirection)).collect::<Option<Vec<_>>>()?;
        let hashed = self.hashed.clone();
        let found = self.find_program(&args[0]).filter(|path| Utility::behind(&args[0], path).is_none());
        let Some(Ok(pid)) = found.map(|path| self.spawn(&Replacement::new(&path, args), &steps)) else {
            // The general way counts the use of the program again.
            self.hashed = hashed;
            return None;
        };
        let mut job = self.new_job(Placement::Foreground);
        self.add_to_job(&mut job, pid);
        Some(self.wait_for_program(job, args, site))
    }

    fn step_for(&mut self, redirection: &Redirection) -> Option<Redirect> {
        let Subject::Descriptor(target @ fd::STDIN..=fd::STDERR) = redirection.subject else { return None };
        match &redirection.action {
            Action::Open(mode @ (OpenMode::Read | OpenMode::Write | OpenMode::Append), word) => {
                let path = self.only_field(word).filter(|path| fd::named_by(path).is_none())?;
                Redirect::open(&path, flags_of(*mode), target)
            }
            Action::Duplicate(_, word) => {
                let source = Fd::try_from(number::unsigned(&self.only_field(word)?)?).ok()?;
                (source <= fd::STDERR || fd::is_inherited(source)).then_some(Redirect::Copy { source, target })
            }
            _ => None,
        }
    }

    fn only_field(&self, word: &Word) -> Option<Text> {
        let mut fields = Vec::new();
        read_only::fields(self, word, &mut fields)?;
        // POSIX mode does not split the word, and so might make another field of it.
        fields.pop().filter(|field| {
            fields.is_empty() && (!self.is_posix() || read_only::text(self, word).as_ref() == Some(field))
        })
    }
}
