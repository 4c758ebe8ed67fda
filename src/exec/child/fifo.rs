//! Process substitution for a program, on a system without `/dev/fd`.
//!
//! The shell itself takes `/dev/fd/63` to mean the descriptor, but a program has to open it. `/proc/self/fd/63` does as
//! well. Without that too, a FIFO takes the place of the path in an argument, and a process copies between the two.

use super::program::Site;
use crate::exec::jobs::Placement;
use crate::exec::{Position, Shell};
use crate::state::Flow;
use sys::fd::{self, Fd, OFlags};
use sys::{Status, file};
use text::{Text, bytes};

const BLOCK: usize = 64 * 1024;

/// The path that a process substitution expands to.
pub(super) fn path_of(end: Fd) -> Text {
    let [usual, other] = ["/dev/fd/", "/proc/self/fd/"].map(|directory| bytes!(directory, end));
    if file::metadata(&usual).is_err() && file::metadata(&other).is_ok() { other } else { usual }.into()
}

impl Shell {
    /// Runs a program while some process substitution is open.
    #[cold]
    pub(super) fn start_with_substitutions(&mut self, path: &[u8], args: &[Text], site: Site<'_>) -> Flow {
        let (mut args, mut fifos, mut problem) = (args.to_vec(), Vec::new(), None);
        for end in self.descriptors.substitutions().to_vec() {
            let name = bytes!("/dev/fd/", end);
            for arg in args.iter_mut().skip(1) {
                let Some(option) = arg.strip_suffix(&*name).filter(|_| file::metadata(&name).is_err()) else {
                    continue;
                };
                let fifo = self.temporary_path("fifo");
                match file::make_fifo(&fifo) {
                    Ok(()) => {
                        *arg = bytes!(option, fifo).into();
                        fifos.push((fifo, end));
                    }
                    Err(errno) => problem = Some(errno),
                }
            }
        }
        let site =
            if fifos.is_empty() && problem.is_none() { site } else { Site { position: Position::Inner, ..site } };
        let started = fifos.iter().try_for_each(|(fifo, end)| self.start_copying(fifo, *end));
        let result = started.and_then(|()| self.start_program(path, &args, site));
        fifos.iter().for_each(|(fifo, _)| dismiss(fifo));
        // The program may have managed without, as limpet does.
        if let Some(errno) = problem.filter(|_| result != Ok(Status::SUCCESS)) {
            self.error(&bytes!(
                "process substitution: there is no /dev/fd, and no FIFO can be made in TMPDIR: ",
                errno
            ));
        }
        result
    }

    fn start_copying(&mut self, fifo: &[u8], end: Fd) -> Flow<()> {
        let mut job = self.new_job(Placement::Hidden);
        self.fork(&mut job, &mut |_| Ok(copy(fifo, end).is_ok().into()))?;
        self.jobs.add(job);
        Ok(())
    }
}

fn copy(fifo: &[u8], end: Fd) -> sys::Result<()> {
    let (source, target) = match fd::is_read_only(end) {
        true => (end, fd::open(fifo, OFlags::WRONLY)?),
        false => (fd::open(fifo, OFlags::RDONLY)?, end),
    };
    let mut block = Vec::new();
    while fd::read_into(source, &mut block, BLOCK)? > 0 {
        fd::write_all(target, &block)?;
        block.clear();
    }
    Ok(())
}

/// Removes a FIFO. Opening it first frees the copying process, if the program never did.
fn dismiss(fifo: &[u8]) {
    let opened = fd::open(fifo, OFlags::RDWR);
    let _ = file::remove(fifo);
    opened.into_iter().for_each(fd::close);
}
