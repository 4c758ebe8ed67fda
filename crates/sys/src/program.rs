//! Starting programs.

use super::fd::{self, Fd, OFlags};
use super::probe;
use super::process::{self, Pid};
use super::signal::Blocked;
use super::{Errno, Result, c_string, checked, retry};
use crate::Status;
use rustix::fd::IntoRawFd;
use rustix::fs::Mode;
use std::ffi::{CStr, CString, c_char, c_int, c_void};
use std::mem::MaybeUninit;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// Strings laid out as `execve` takes them: arguments, or an environment.
#[derive(Default)]
pub struct Strings {
    bytes: Vec<u8>,
    starts: Vec<usize>,
}

impl Strings {
    pub fn of(words: &[text::Text]) -> Self {
        let mut strings = Self::default();
        words.iter().for_each(|word| strings.push(&[word]));
        strings
    }

    /// Adds one string, made of these pieces.
    pub fn push(&mut self, pieces: &[&[u8]]) {
        self.starts.push(self.bytes.len());
        pieces.iter().for_each(|piece| self.bytes.extend_from_slice(piece));
        self.bytes.push(0);
    }

    pub fn iter(&self) -> impl Iterator<Item = &[u8]> {
        self.bytes.split(|&byte| byte == 0).take(self.starts.len())
    }

    /// In an environment, the value of a variable.
    pub fn value_of(&self, name: &[u8]) -> Option<&[u8]> {
        let entries = self.starts.iter().map(|&start| &self.bytes[start..]);
        let rest =
            entries.filter(|entry| entry.get(name.len()) == Some(&b'=')).find_map(|entry| entry.strip_prefix(name))?;
        rest.get(1..memchr::memchr(0, rest)?)
    }

    fn pointers(&self) -> impl Iterator<Item = *const c_char> {
        self.starts.iter().map(|&start| self.bytes[start..].as_ptr().cast())
    }
}

/// A program, with all that it is given.
pub struct Program<'a> {
    pub path: &'a [u8],
    pub arguments: &'a Strings,
    /// The parts of the environment, of which the large one can then be kept from call to call.
    pub environment: &'a [&'a Strings],
}

/// What is to take the place of a program's standard descriptors.
#[derive(Clone, Copy, Default)]
pub struct Streams {
    pub input: Option<Fd>,
    pub output: Option<Fd>,
    pub errors: Option<Fd>,
}

/// A change that a new process makes to its descriptors, before it becomes the program.
pub enum Redirect {
    /// This fails for a file that could keep the process waiting.
    Open {
        path: CString,
        flags: OFlags,
        target: Fd,
    },
    Copy {
        source: Fd,
        target: Fd,
    },
}

impl Redirect {
    /// `None` if the path cannot be one.
    pub fn open(path: &[u8], flags: OFlags, target: Fd) -> Option<Self> {
        Some(Self::Open { path: c_string(path).ok()?, flags, target })
    }

    /// Allocates nothing.
    fn perform(&self) -> Result<()> {
        match *self {
            Self::Copy { source, target } => fd::copy_to(source, target),
            Self::Open { ref path, .. } if rustix::fs::stat(&**path).is_ok_and(|file| !probe::opens_at_once(&file)) => {
                Err(Errno::WOULDBLOCK)
            }
            Self::Open { ref path, flags, target } => {
                fd::move_to(rustix::fs::open(&**path, flags, Mode::from_raw_mode(0o666))?.into_raw_fd(), target)
            }
        }
    }
}

impl Streams {
    pub fn redirects(self) -> Vec<Redirect> {
        let ends = [self.input, self.output, self.errors].into_iter().zip(fd::STDIN..);
        ends.filter_map(|(source, target)| Some(Redirect::Copy { source: source?, target })).collect()
    }
}

/// What the child of `spawn` reads and writes while it borrows its parent's memory.
struct Launch<'a> {
    path: &'a CStr,
    arguments: Vec<*const c_char>,
    environment: Vec<*const c_char>,
    /// Where to report failure, until the memory is known to be shared.
    report: Option<Fd>,
    redirects: &'a [Redirect],
    directory: Option<Fd>,
    blocked: Option<Blocked>,
    has_run: bool,
    failure: Option<Errno>,
}

/// Emulators such as qemu-user turn `vfork` into `fork`, and then the child cannot report through memory.
static MEMORY_IS_SHARED: AtomicBool = AtomicBool::new(false);

impl Program<'_> {
    /// Replaces this process, or says why it could not.
    pub fn exec(&self) -> Errno {
        c_string(self.path).map_or_else(|errno| errno, |path| self.launch(&path).exec())
    }

    /// Starts the program without copying the shell's memory. If it cannot start, no child is left.
    pub fn spawn(&self, streams: Streams) -> Result<Pid> {
        self.spawn_in(None, &streams.redirects())
    }

    /// As [`Self::spawn`], with any redirections, and perhaps an open directory as the working directory.
    pub fn spawn_in(&self, directory: Option<Fd>, redirects: &[Redirect]) -> Result<Pid> {
        let path = c_string(self.path)?;
        // A handler that ran in the child would note the signal in the parent's memory, and outgrow the child's stack.
        let mut launch = Launch { redirects, directory, blocked: Some(Blocked::all()), ..self.launch(&path) };
        let report = if MEMORY_IS_SHARED.load(Relaxed) { None } else { fd::pipe().ok() };
        launch.report = report.map(|pipe| pipe.writer);
        let mut stack = [MaybeUninit::<u128>::uninit(); 512];
        let flags = libc::CLONE_VM | libc::CLONE_VFORK | libc::SIGCHLD;
        // SAFETY: the parent sleeps until the child has called `execve` or `_exit`, so `launch` and `stack` outlive
        // their use. The child allocates nothing and runs no handler, so a few small frames are all that it needs.
        let started = checked(unsafe {
            libc::clone(run_child, stack.as_mut_ptr_range().end.cast(), flags, (&raw mut launch).cast())
        });
        launch.blocked = None;
        MEMORY_IS_SHARED.store(launch.has_run, Relaxed);
        if let Some(pipe) = report {
            fd::close(pipe.writer);
            let mut code = [0];
            if !launch.has_run && retry(|| fd::read(pipe.reader, &mut code)) == Ok(1) {
                launch.failure = Some(Errno::from_raw_os_error(code[0].into()));
            }
            fd::close(pipe.reader);
        }
        let pid = started?;
        let Some(errno) = launch.failure else { return Ok(pid) };
        let _ = retry(|| nix::sys::wait::waitpid(nix::unistd::Pid::from_raw(pid), None).map_err(super::from_nix));
        Err(errno)
    }

    fn launch<'a>(&self, path: &'a CStr) -> Launch<'a> {
        let terminated = |parts: &[&Strings]| {
            let mut pointers = Vec::with_capacity(parts.iter().map(|part| part.starts.len()).sum::<usize>() + 1);
            parts.iter().for_each(|part| pointers.extend(part.pointers()));
            pointers.push(std::ptr::null());
            pointers
        };
        let (arguments, environment) = (terminated(&[self.arguments]), terminated(self.environment));
        Launch {
            path,
            arguments,
            environment,
            report: None,
            redirects: &[],
            directory: None,
            blocked: None,
            has_run: false,
            failure: None,
        }
    }
}

impl Launch<'_> {
    fn exec(&self) -> Errno {
        // SAFETY: both lists end in a null pointer, and point into `Strings` that the `Program` still borrows.
        unsafe { libc::execve(self.path.as_ptr(), self.arguments.as_ptr(), self.environment.as_ptr()) };
        super::from_nix(nix::errno::Errno::last())
    }
}

extern "C" fn run_child(launch: *mut c_void) -> c_int {
    // SAFETY: `spawn` passes its `Launch`, and does not touch it until this child is done with it.
    let launch = unsafe { &mut *launch.cast::<Launch<'_>>() };
    launch.has_run = true;
    launch.blocked.iter().for_each(Blocked::release_for_program);
    let attached = launch.redirects.iter().try_for_each(Redirect::perform);
    let errno = attached
        .and_then(|()| launch.directory.map_or(Ok(()), super::file::enter_open_directory))
        .err()
        .unwrap_or_else(|| launch.exec());
    launch.failure = Some(errno);
    if let Some(report) = launch.report {
        let _ = fd::write_all(report, &[errno.raw_os_error() as u8]);
    }
    process::exit(Status::NOT_FOUND)
}
