//! Printing what is added to files.
//!
//! Each round looks at every file. inotify only cuts the wait between rounds short, so nothing depends on its working.

use crate::context::{Caught, Context, Explain, Follow, Input, Result, Stat, failure};
use crate::support::excerpt::Headers;
use crate::support::filter::input_name;
use crate::support::quoting;
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::fd::{AsFd, AsRawFd, BorrowedFd, OwnedFd};
use rustix::fs::inotify::{self, CreateFlags, WatchFlags};
use rustix::fs::{FileType, OFlags, SeekFrom, seek};
use rustix::process::{Pid, test_kill_process};
use std::time::Duration;
use sys::{Errno, Status, fd, file, process, signal};
use text::bytes;

/// What is followed when a file is renamed or replaced.
#[derive(Clone, Copy, PartialEq)]
pub enum Identity {
    Descriptor,
    Name,
}

pub struct Following {
    pub identity: Identity,
    pub retries: bool,
    /// The process whose end ends the following.
    pub writer: Option<Pid>,
    pub interval: Duration,
    /// After so many rounds without news, a name is looked up even though inotify has said nothing.
    pub patience: u64,
    pub uses_inotify: bool,
}

pub struct Followed<'a> {
    path: &'a [u8],
    state: State,
    idle_rounds: u64,
}

enum State {
    Open(Input),
    /// It cannot be opened for now.
    Missing,
    /// For now, the name is that of a directory or the like.
    Unsuitable,
    Abandoned,
}

impl Following {
    pub fn run(&self, context: &mut Context, files: &mut [Followed], headers: &mut Headers) -> Result<()> {
        let events = self.uses_inotify.then(|| inotify::init(CreateFlags::CLOEXEC | CreateFlags::NONBLOCK).ok());
        let events = events.flatten();
        let mut last_printed = files.len().checked_sub(1);
        let mut was_woken = true;
        loop {
            // What the writer wrote before it ended is still printed.
            let has_writer_ended = self.writer.is_some_and(|writer| test_kill_process(writer) == Err(Errno::SRCH));
            let mut has_news = false;
            for (index, file) in files.iter_mut().enumerate() {
                if let Some(events) = &events {
                    file.watch(events, self.identity);
                }
                has_news |= file.print_news(context, &mut |context, path| match last_printed.replace(index) {
                    Some(last) if last == index => Ok(()),
                    _ => headers.print(context, path),
                })?;
                let is_due = was_woken || has_writer_ended || file.idle_rounds > self.patience;
                has_news |= match file.state {
                    State::Open(_) if self.identity == Identity::Descriptor || !is_due => false,
                    State::Abandoned => false,
                    _ => file.look_up(context, self)?,
                };
            }
            if files.iter().all(|file| matches!(file.state, State::Abandoned)) {
                return Err(failure!("no files remaining"));
            }
            if !has_news {
                if has_writer_ended {
                    if self.retries {
                        // A file that was waited for is no failure.
                        context.set_status(Status::SUCCESS);
                    }
                    return Ok(());
                }
                was_woken = self.wait(context, events.as_ref())?;
            }
        }
    }

    /// Waits for the interval to pass, or for an event, and says whether one came.
    fn wait(&self, context: &mut Context, events: Option<&OwnedFd>) -> Result<bool> {
        let output = context.output_descriptor()?;
        let mut watched = vec![PollFd::from_borrowed_fd(output, PollFlags::empty())];
        watched.extend(events.map(|events| PollFd::from_borrowed_fd(events.as_fd(), PollFlags::IN)));
        // An interrupted wait is only a shorter one.
        let _ = poll(&mut watched, Timespec::try_from(self.interval).ok().as_ref());
        context.checkpoint()?;
        if !watched[0].revents().is_empty() {
            // The reader has gone, so end as the next write would.
            process::kill(process::id(), signal::SIGPIPE)?;
            return Err(failure!("write error: ", Errno::PIPE));
        }
        Ok(events.is_some_and(|events| fd::read(events.as_raw_fd(), &mut [0; 4096]).is_ok()))
    }

    /// The state of a file that has just been opened.
    fn state_of(&self, input: Input) -> State {
        use FileType::{CharacterDevice, Fifo, RegularFile, Socket};
        match input.stat().map(|stat| stat.kind) {
            Ok(RegularFile | Fifo | Socket | CharacterDevice) => State::Open(input),
            _ if self.retries && self.identity == Identity::Name => State::Unsuitable,
            _ => State::Abandoned,
        }
    }

    fn state_of_missing(&self) -> State {
        if self.retries { State::Missing } else { State::Abandoned }
    }
}

impl<'a> Followed<'a> {
    /// A file whose end has been printed, or that could not be opened.
    pub fn new(context: &mut Context, following: &Following, path: &'a [u8], input: Option<Input>) -> Result<Self> {
        let is_opened = input.is_some();
        let state = input.map_or(following.state_of_missing(), |input| following.state_of(input));
        if is_opened && !matches!(state, State::Open(_)) {
            let name = quoting::if_needed(input_name(path));
            let ending = if following.retries { "" } else { GIVING_UP };
            context.report_error(failure!(name, ": cannot follow end of this type of file", ending))?;
        }
        Ok(Self { path, state, idle_rounds: 0 })
    }

    /// Asks to be woken when the file changes, or the directory where its name may come and go.
    fn watch(&self, events: &OwnedFd, identity: Identity) {
        let is_open = matches!(self.state, State::Open(_));
        if is_open {
            let path = if self.path == b"-" { b"/dev/stdin" } else { self.path };
            let _ = inotify::add_watch(events, path, WatchFlags::MODIFY | WatchFlags::ATTRIB | WatchFlags::MOVE_SELF);
        }
        if identity == Identity::Name || !is_open {
            let directory = bytes!(self.path[..self.path.len() - file::base_name(self.path).len()], ".");
            let _ = inotify::add_watch(events, &*directory, WatchFlags::CREATE | WatchFlags::MOVED_TO);
        }
    }

    /// Prints what has been added, after calling `announce`, and says whether there was anything.
    fn print_news(&mut self, context: &mut Context, announce: Announce) -> Result<bool> {
        let State::Open(input) = &mut self.state else { return Ok(false) };
        let name = input_name(self.path);
        let copied = copy_news(context, input, self.path, announce).when("error reading", name);
        let has_news = context.report(copied)?;
        if has_news.is_none() {
            self.state = State::Abandoned;
        }
        self.idle_rounds = if has_news == Some(true) { 0 } else { self.idle_rounds + 1 };
        Ok(has_news == Some(true))
    }

    /// Finds what the name stands for now, and says whether that is a new file.
    fn look_up(&mut self, context: &mut Context, following: &Following) -> Result<bool> {
        // A file is read to its end before it is let go.
        if matches!(self.state, State::Open(_)) && std::mem::take(&mut self.idle_rounds) == 0 {
            return Ok(false);
        }
        if let State::Open(input) = &self.state
            && let Ok(named) = context.stat(self.path, Follow::Yes).caught()?
            && input.stat().is_ok_and(|open| open.is_same_file(&named))
        {
            return Ok(false);
        }
        let opened = context.open(self.path, OFlags::RDONLY | OFlags::NONBLOCK).caught()?;
        let failure = opened.as_ref().err().copied();
        let state = opened.map_or(following.state_of_missing(), |file| following.state_of(file.into()));
        let name = quoting::name(self.path);
        let message = match (std::mem::replace(&mut self.state, state), &self.state, failure) {
            (State::Missing, _, Some(_)) | (State::Unsuitable, State::Unsuitable, _) => return Ok(false),
            (_, State::Missing, Some(errno)) => bytes!(name, " has become inaccessible: ", errno),
            (_, _, Some(errno)) => bytes!(quoting::if_needed(self.path), ": ", errno),
            (State::Open(_), State::Open(_), _) => bytes!(name, " has been replaced;  following new file"),
            (State::Missing, State::Open(_), _) => bytes!(name, " has appeared;  following new file"),
            (_, State::Open(_), _) => bytes!(name, " has become accessible"),
            (_, state, _) => {
                let ending = if matches!(state, State::Abandoned) { GIVING_UP } else { "" };
                bytes!(name, " has been replaced with an untailable file", ending)
            }
        };
        context.warn(&message)?;
        Ok(matches!(self.state, State::Open(_)))
    }
}

const GIVING_UP: &str = "; giving up on this name";

type Announce<'a> = &'a mut dyn FnMut(&mut Context, &[u8]) -> Result<()>;

/// Copies one block at most, so that a busy file does not hold up the others.
fn copy_news(context: &mut Context, input: &mut Input, path: &[u8], announce: Announce) -> Result<bool> {
    let is_regular = input.is_regular();
    let file = input.descriptor(context)?;
    if is_regular {
        if seek(file, SeekFrom::Current(0))? > Stat::of(file)?.size && has_true_size(file)? {
            context.warn(&bytes!(quoting::if_needed(input_name(path)), ": file truncated"))?;
            seek(file, SeekFrom::Start(0))?;
        }
    } else if !fd::wait_readable(file.as_raw_fd(), Some(Duration::ZERO))? {
        return Ok(false);
    }
    match input.block(context).caught()? {
        Ok([]) | Err(Errno::AGAIN) => Ok(false),
        Ok(block) => announce(context, path).and_then(|()| context.write(block)).map(|()| true),
        Err(errno) => Err(errno.into()),
    }
}

/// A file of /proc holds more than its size says, and has not shrunk for that.
fn has_true_size(file: BorrowedFd<'_>) -> Result<bool> {
    Ok(rustix::fs::fstatfs(file)?.f_type != rustix::fs::PROC_SUPER_MAGIC)
}
