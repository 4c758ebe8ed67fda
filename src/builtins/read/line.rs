//! Taking one line from a descriptor for `read`: its backslashes, its limits, and a terminal's modes.

use super::Request;
use crate::editor::{self, Outcome};
use crate::exec::Shell;
use crate::feature::Feature;
use crate::interactive;
use crate::state::Flow;
use std::cell::OnceCell;
use std::time::Duration;
use sys::file::{self, FileType};
use sys::signal::SIGALRM;
use sys::terminal::{self, Mode, ModeGuard, Wait};
use sys::{Errno, Status, fd, time};
use text::{bytes, number, utf8};

#[derive(Default)]
pub struct Line {
    /// Without the delimiter, NULs, and the backslashes that protect.
    pub text: Vec<u8>,
    /// Where the protected characters start, in order.
    escaped: Vec<usize>,
    follows_backslash: bool,
    characters: usize,
    /// How many more bytes the last character needs.
    missing_bytes: u32,
    has_ended: bool,
}

impl Line {
    #[inline]
    pub fn has_escapes(&self) -> bool {
        !self.escaped.is_empty()
    }

    #[inline]
    pub fn is_escaped(&self, position: usize) -> bool {
        self.has_escapes() && self.escaped.binary_search(&position).is_ok()
    }

    /// Reads the line, and gives the status of `read`. What came before a timeout or the end of input is kept.
    #[inline]
    pub(super) fn read(&mut self, shell: &mut Shell, request: &Request<'_>) -> Flow {
        if request.limit == Some(0) {
            return Ok(fd::read(request.descriptor, &mut []).is_ok().into());
        }
        let mode = request.terminal_mode();
        let is_terminal = (mode.is_some() || request.completions.is_some() || !request.prompt.is_empty())
            && !shell.read_ahead.has_input(request.descriptor)
            && fd::is_terminal(request.descriptor);
        let result = match is_terminal {
            true => self.read_terminal(shell, request, mode),
            false => self.read_to_end(shell, request, None, b""),
        };
        shell.finish_reading();
        result
    }

    #[cold]
    #[inline(never)]
    fn read_terminal(&mut self, shell: &mut Shell, request: &Request<'_>, mode: Option<Mode>) -> Flow {
        shell.need_process()?;
        let Some(source) = request.completions.filter(|_| Feature::Interactive.is_built()) else {
            return self.read_to_end(shell, request, mode, request.prompt);
        };
        let mut options = editor::Options {
            input: request.descriptor,
            output: fd::STDERR,
            prompt: request.prompt,
            initial_text: request.initial_text,
            deadline: request.deadline(shell),
            delimiter: Some(request.delimiter.unwrap_or(0)).filter(|&delimiter| delimiter != b'\n'),
            limit: request.limit,
            is_silent: request.is_silent,
        };
        while !self.has_ended {
            let (outcome, text) = interactive::read_line_completing(shell, &options, source)?;
            match outcome {
                Outcome::Accepted | Outcome::EditAndExecute => {
                    self.accept_all(request, &bytes!(text, request.delimiter.as_slice()))
                }
                Outcome::EndOfInput => return Ok(Status::FAILURE),
                Outcome::TimedOut => return Ok(Status::signalled(SIGALRM)),
                Outcome::Interrupted => {
                    shell.survive_interruption()?;
                    fd::write_error(b"\n");
                }
            }
            options.initial_text = b"";
        }
        Ok(Status::SUCCESS)
    }

    fn accept_all(&mut self, request: &Request<'_>, text: &[u8]) {
        for &byte in text {
            if !self.has_ended {
                self.accept(request, byte);
            }
        }
    }

    #[cfg_attr(limpet_static, optimize(speed))]
    fn read_to_end(&mut self, shell: &mut Shell, request: &Request<'_>, mode: Option<Mode>, prompt: &[u8]) -> Flow {
        let (descriptor, deadline) = (request.descriptor, OnceCell::new());
        let change_mode = |shell: &mut Shell| -> Option<ModeGuard> { shell.change_terminal(descriptor, mode?) };
        // The prompt comes second, so that a password typed at once is not echoed.
        let mut guard = change_mode(shell);
        if !prompt.is_empty() {
            fd::write_error(prompt);
        }
        while !self.has_ended {
            let start = self.text.len();
            let wanted = request.limit.map_or(usize::MAX, |limit| limit.saturating_sub(self.characters).max(1));
            let result = request
                .wait(shell, &deadline)?
                .and_then(|()| shell.read_ahead.read(descriptor, request.delimiter, wanted, &mut self.text));
            match result {
                Ok(0) => return Ok(Status::FAILURE),
                Ok(_) => {
                    self.digest(shell, request, start);
                    if !self.has_ended {
                        shell.note_progress()?;
                    }
                }
                Err(Errno::TIMEDOUT) => return Ok(Status::signalled(SIGALRM)),
                Err(Errno::INTR) => {
                    // The signal may end the shell, and must not leave the terminal changed.
                    drop(guard);
                    shell.survive_interruption()?;
                    guard = change_mode(shell);
                }
                Err(errno) => return Err(shell.fail_builtin(&bytes!("read error: ", descriptor, ": ", errno))),
            }
        }
        Ok(Status::SUCCESS)
    }

    /// Works through the bytes from `start` on, which have just been read. Only the last can be the delimiter.
    #[inline]
    fn digest(&mut self, shell: &Shell, request: &Request<'_>, start: usize) {
        let ends = self.text.last().copied() == request.delimiter;
        let body = &self.text[start..self.text.len() - usize::from(ends)];
        let special = if request.is_raw { 0 } else { b'\\' };
        let is_plain = request.limit.is_none() && !self.follows_backslash && request.delimiter != Some(b'\\');
        if is_plain && memchr::memchr2(0, special, body).is_none() {
            self.text.truncate(start + body.len());
            self.has_ended = ends;
            return;
        }
        let fresh = self.text.split_off(start);
        fresh.iter().for_each(|&byte| self.accept(request, byte));
        let is_continued = ends && !self.has_ended && fresh.ends_with(b"\n");
        if is_continued && shell.is_at_prompt && request.descriptor == fd::STDIN && fd::is_terminal(fd::STDIN) {
            fd::write_error(&shell.text_of("PS2").unwrap_or_default());
        }
    }

    fn accept(&mut self, request: &Request<'_>, byte: u8) {
        match (std::mem::take(&mut self.follows_backslash), byte) {
            (true, b'\n' | 0) => return,
            (true, _) => self.escaped.push(self.text.len()),
            (false, b'\\') if !request.is_raw => return self.follows_backslash = true,
            (false, _) if Some(byte) == request.delimiter => return self.has_ended = true,
            (false, 0) => return,
            (false, _) => {}
        }
        self.text.push(byte);
        if self.missing_bytes > 0 && byte.leading_ones() == 1 {
            self.missing_bytes -= 1;
        } else {
            self.characters += 1;
            self.missing_bytes =
                if matches!(byte, 0xc2..0xf5) && utf8::is_enabled() { byte.leading_ones() - 1 } else { 0 };
        }
        self.has_ended = self.missing_bytes == 0 && request.limit.is_some_and(|limit| self.characters >= limit);
    }
}

impl Request<'_> {
    fn terminal_mode(&self) -> Option<Mode> {
        match (self.limit.is_some() || self.delimiter != Some(b'\n'), self.is_silent) {
            (true, true) => Some(Mode::SilentKeys),
            (true, false) => Some(Mode::Keys),
            (false, true) => Some(Mode::Silent),
            (false, false) => None,
        }
    }

    /// When to give up, by the monotonic clock. A regular file never keeps a reader waiting, and has no deadline.
    fn deadline(&self, shell: &Shell) -> Option<Duration> {
        let timeout = self.timeout.or_else(|| number::parse_seconds(&shell.text_of("TMOUT")?))?;
        let is_file =
            || file::descriptor_metadata(self.descriptor).is_ok_and(|file| file.kind == FileType::RegularFile);
        (!timeout.is_zero() && !is_file()).then(|| time::monotonic().saturating_add(timeout))
    }

    /// Fails with `TIMEDOUT` if the deadline, which is worked out at the first need, passes before there is input.
    #[inline]
    fn wait(&self, shell: &mut Shell, deadline: &OnceCell<Option<Duration>>) -> Flow<sys::Result<()>> {
        if shell.read_ahead.has_input(self.descriptor) {
            return Ok(Ok(()));
        }
        let deadline = deadline.get_or_init(|| self.deadline(shell));
        // An interrupt may answer a prompt so soon that it comes before the read, and would not end it.
        if deadline.is_none() && self.prompt.is_empty() {
            return shell.await_input(self.descriptor);
        }
        shell.need_process()?;
        let remaining = deadline.map(|deadline| deadline.saturating_sub(time::monotonic()));
        if remaining.is_some_and(|remaining| remaining.is_zero()) {
            return Ok(Err(Errno::TIMEDOUT));
        }
        shell.read_ahead.catch_up();
        Ok(match terminal::wait_for_input(self.descriptor, remaining, &mut || shell.has_signal_to_handle()) {
            Wait::Ready => Ok(()),
            Wait::TimedOut => Err(Errno::TIMEDOUT),
            Wait::Signalled => Err(Errno::INTR),
        })
    }
}
