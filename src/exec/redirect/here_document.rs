//! A descriptor from which some text can be read, with no need of a writable directory.

use crate::exec::Shell;
use crate::exec::jobs::Placement;
use crate::state::Flow;
use sys::fd::{self, Fd, OFlags};
use sys::limit::{self, Resource};
use sys::{Errno, Status, file, process};
use text::bytes;

impl Shell {
    pub(super) fn open_document(&mut self, text: &[u8]) -> Flow<Fd> {
        if text.len() > fd::SMALLEST_PIPE || self.is_compatible_with(50) {
            self.need_process()?;
        }
        let pipe = fd::pipe().map_err(|errno| self.document_error(errno))?;
        let fits = text.len() <= fd::SMALLEST_PIPE || text.len() <= fd::pipe_capacity(pipe.writer);
        let result = if fits && !self.is_compatible_with(50) {
            self.claim_pipe(pipe.reader);
            fd::write_all(pipe.writer, text).map(|()| pipe.reader)
        } else if text.len() > limit::enforced(Resource::Fsize) {
            // Writing past `ulimit -f` raises SIGXFSZ, even if the file is in memory.
            self.feed_pipe(pipe, text)
        } else {
            sealed_file(text).or_else(|_| self.unnamed_file(text)).or_else(|_| self.feed_pipe(pipe, text))
        };
        fd::close(pipe.writer);
        if result != Ok(pipe.reader) {
            fd::close(pipe.reader);
        }
        result
            .and_then(|opened| fd::set_inherited(opened, true).map(|()| opened))
            .map_err(|errno| self.document_error(errno))
    }

    fn unnamed_file(&self, text: &[u8]) -> sys::Result<Fd> {
        let path = self.temporary_path("document");
        let writer = fd::open_with_mode(&path, OFlags::WRONLY | OFlags::CREATE | OFlags::EXCL, 0o600)?;
        let reader = fd::open(&path, OFlags::RDONLY);
        let filled = file::remove(&path).and_then(|()| fd::write_all(writer, text));
        fd::close(writer);
        reader.and_then(|reader| filled.map(|()| reader).inspect_err(|_| fd::close(reader)))
    }

    /// A path in `TMPDIR` that most likely names nothing.
    pub fn temporary_path(&self, purpose: &str) -> Vec<u8> {
        let directory =
            self.text_of("TMPDIR").filter(|directory| file::is_directory(directory)).unwrap_or_else(|| "/tmp".into());
        let unique = process::entropy().unwrap_or_else(|| sys::time::now().subsec_nanos());
        file::join(&directory, &bytes!("limpet-", purpose, "-", process::id(), "-", unique))
    }

    /// The last resort: a process that writes as the reader reads.
    fn feed_pipe(&mut self, pipe: fd::Pipe, text: &[u8]) -> sys::Result<Fd> {
        let mut job = self.new_job(Placement::Hidden);
        let started = self.fork(&mut job, &mut |_| {
            fd::close(pipe.reader);
            Ok(Status::from(fd::write_all(pipe.writer, text).is_ok()))
        });
        self.jobs.add(job);
        started.map(|_| pipe.reader).map_err(|_| Errno::AGAIN)
    }

    #[cold]
    fn document_error(&self, errno: Errno) -> crate::state::Unwind {
        self.redirection_error(b"cannot create temp file for here-document", errno)
    }
}

fn sealed_file(text: &[u8]) -> sys::Result<Fd> {
    let file = fd::memory_file()?;
    let filled = fd::write_all(file, text).and_then(|()| fd::seal(file)).and_then(|()| fd::rewind(file));
    filled.map(|()| file).inspect_err(|_| fd::close(file))
}
