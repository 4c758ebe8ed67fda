//! The shortcut for `echo ... > file` and `read ... <<< text`. The builtin is told where to write or what to read, so
//! that no descriptor has to be saved, replaced and put back.

use crate::exec::redirect::Source;
use crate::exec::{Builtin, Shell};
use crate::state::{Flow, Shortcut};
use crate::syntax::{Action, Redirection, Subject};
use sys::fd;
use text::Text;

impl Shell {
    /// Whether a builtin with these arguments would use the redirection for itself alone, and only in the plainest way.
    #[inline]
    pub(in crate::exec) fn may_divert(&self, builtin: &Builtin, args: &[Text], redirection: &Redirection) -> bool {
        self.takes(Shortcut::Diversion)
            && match (&redirection.subject, &redirection.action) {
                (Subject::Descriptor(fd::STDOUT), Action::Open(..) | Action::Duplicate(..)) => {
                    (builtin.traits.only_prints)(args)
                }
                (Subject::Descriptor(fd::STDIN), Action::HereDocument(_) | Action::HereString(_)) => {
                    (builtin.traits.only_reads)(args)
                }
                _ => false,
            }
    }

    /// Stands for a redirection until `end_diversion`.
    pub(in crate::exec) fn divert(&mut self, redirection: &Redirection) -> Flow<()> {
        if let Some(text) = self.untested(|shell| shell.document_of(&redirection.action))? {
            self.read_ahead.supply(Some(text));
            return Ok(());
        }
        self.read_ahead.release();
        match self.untested(|shell| shell.source_of(redirection))? {
            Source::New(opened) => self.descriptors.close_later(*self.diverted_output.insert(opened)),
            Source::Copy(original) if original != fd::STDOUT => self.diverted_output = Some(original),
            other => self.install_at(other, fd::STDOUT)?,
        }
        Ok(())
    }

    pub(in crate::exec) fn end_diversion(&mut self) {
        self.diverted_output = None;
        self.read_ahead.supply(None);
    }
}
