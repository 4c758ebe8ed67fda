//! The standard output of `${ commands; }`, which is a file without a name.
//!
//! As a shortcut, what builtins and utilities print is kept in memory, and the file is made only when one of the
//! [`guards`](crate::exec::shortcut::guards) finds that something could tell. So most such substitutions make no system
//! call.

use super::descriptors::Mark;
use crate::exec::Shell;
use crate::state::{Flow, Ownership, Shortcut};
use sys::fd::{self, Fd, OFlags};
use sys::limit::{self, Resource};
use sys::{allowance, file};
use text::bytes;

pub(in crate::exec) struct Capture {
    /// The redirections in force when it began, of which the last is its own.
    pub mark: Mark,
    /// What has been printed while there is no file.
    pub output: Vec<u8>,
    pub file: Option<Fd>,
}

impl Shell {
    pub(in crate::exec) fn begin_capture(&mut self) -> Flow<()> {
        self.descriptors.begin_capture();
        if self.ownership == Ownership::Own {
            self.ownership = Ownership::Capturing;
        }
        // Writing past `ulimit -f` raises SIGXFSZ, even if the file is in memory.
        let has_room = || limit::enforced(Resource::Fsize) >= allowance::MOST_MEMORY;
        if self.takes(Shortcut::CaptureInMemory) && *self.has_room_for_captures.get_or_insert_with(has_room) {
            return Ok(());
        }
        self.give_captures_files().inspect_err(|_| drop(self.end_capture()))
    }

    /// Gives standard output back, and what has been written to it.
    pub(in crate::exec) fn end_capture(&mut self) -> Vec<u8> {
        let Some(Capture { mark, mut output, file }) = self.descriptors.captures.pop() else { return Vec::new() };
        // After a fork the file is the child's, which shares its offset.
        if let Some(file) = file.filter(|_| !self.has_handed_over())
            && let Err(errno) = fd::read_whole_file(file, &mut output)
        {
            self.error(&bytes!("command substitution: read error: ", errno));
        }
        file.into_iter().for_each(fd::close);
        if self.descriptors.has_changed_since_capture(mark) {
            self.restore_descriptors(mark.previous());
        } else {
            self.descriptors.keep_since(mark.previous());
        }
        if !self.is_in_place() {
            self.leave_place();
        }
        output
    }

    /// Notes that no subshell is in place.
    pub(in crate::exec) fn leave_place(&mut self) {
        let is_in_memory = self.descriptors.captures.last().is_some_and(|innermost| innermost.file.is_none());
        self.ownership = if is_in_memory { Ownership::Capturing } else { Ownership::Own };
    }

    /// Makes the files of the captures that are in memory, and the redirections to them.
    #[inline(never)]
    pub(in crate::exec) fn give_captures_files(&mut self) -> Flow<()> {
        while let Some(index) = self.descriptors.captures.iter().position(|capture| capture.file.is_none()) {
            self.give_capture_file(index)
                .map_err(|errno| self.abort_command(&bytes!("cannot make a file for command substitution: ", errno)))?;
        }
        if !self.is_in_place() {
            self.leave_place();
        }
        Ok(())
    }

    fn give_capture_file(&mut self, index: usize) -> sys::Result<()> {
        let opened = fd::memory_file().or_else(|_| self.unnamed_output())?;
        let file = super::descriptors::private_copy(opened);
        fd::close(opened);
        let file = file?;
        let Capture { mark, output, .. } = &self.descriptors.captures[index];
        let mark = *mark;
        fd::write_all(file, output)
            .and_then(|()| self.descriptors.redirect_capture(mark, file))
            .inspect_err(|_| fd::close(file))?;
        self.descriptors.captures[index] = Capture { mark, output: Vec::new(), file: Some(file) };
        Ok(())
    }

    fn unnamed_output(&self) -> sys::Result<Fd> {
        let path = self.temporary_path("output");
        let opened = fd::open_with_mode(&path, OFlags::RDWR | OFlags::CREATE | OFlags::EXCL, 0o600)?;
        file::remove(&path).map(|()| opened).inspect_err(|_| fd::close(opened))
    }
}
