//! Where the lines of commands come from: the script file, and standard input.

use super::encoding;
use crate::exec::Shell;
use crate::exec::child::diagnose;
use crate::exec::signals::blocking::Traps;
use crate::state::Unwind;
use crate::syntax::Prompt;
use sys::fd::{self, Fd, OFlags};
use sys::{Errno, Status, interruptible};
use text::bytes;

/// Where Bash keeps a script open.
const SCRIPT_DESCRIPTOR_CEILING: Fd = 256;
const SCRIPT_BLOCK: usize = 8192;

/// A source of lines.
pub trait Input {
    /// Appends the next line; false at the end.
    fn read(&mut self, shell: &mut Shell, buffer: &mut Vec<u8>, prompt: Prompt) -> bool;

    /// Whether the user has given up the command, so that its sudden end deserves no warning.
    fn is_abandoned(&self) -> bool {
        false
    }
}

/// The script that the shell was started on. It is read as it is needed, so it may end in data, or be a pipe.
pub struct ScriptFile {
    block: Vec<u8>,
    position: usize,
}

impl ScriptFile {
    /// `NOEXEC` is for a binary file.
    pub fn open(shell: &mut Shell, path: &[u8]) -> sys::Result<Self> {
        let opened = shell.open(path, OFlags::RDONLY | OFlags::CLOEXEC, Traps::Wait).unwrap_or(Err(Errno::INTR))?;
        let (descriptor, mut block) = (fd::move_high(opened, SCRIPT_DESCRIPTOR_CEILING), Vec::new());
        shell
            .blocking(Traps::Wait, |goes_on| interruptible::read_into(descriptor, &mut block, SCRIPT_BLOCK, goes_on))
            .unwrap_or(Err(Errno::INTR))?;
        if encoding::is_foreign(&block) {
            fd::read_to_end(descriptor, &mut block)?;
            block = shell.cleaned(block);
        }
        shell.descriptors.script = Some(descriptor);
        if diagnose::is_binary(&block) { Err(Errno::NOEXEC) } else { Ok(Self { block, position: 0 }) }
    }

    /// Whether the lines end in CR alone and the first is `#!`, so that the script would do nothing and succeed.
    pub fn is_one_comment(&self) -> bool {
        self.block.starts_with(b"#!") && !self.block.contains(&b'\n') && self.block.trim_ascii_end().contains(&b'\r')
    }
}

impl Input for ScriptFile {
    fn read(&mut self, shell: &mut Shell, buffer: &mut Vec<u8>, _: Prompt) -> bool {
        let start = buffer.len();
        loop {
            let rest = &self.block[self.position..];
            let end = memchr::memchr(b'\n', rest).map(|newline| newline + 1);
            buffer.extend_from_slice(&rest[..end.unwrap_or(rest.len())]);
            if let Some(end) = end {
                self.position += end;
                return true;
            }
            self.block.clear();
            self.position = 0;
            match shell.descriptors.script.map_or(Ok(0), |script| fd::read_into(script, &mut self.block, SCRIPT_BLOCK))
            {
                Ok(0) => return buffer.len() > start,
                Ok(_) => {}
                Err(errno) => shell.survive_read_error(errno),
            }
        }
    }
}

/// Standard input, which the commands that are read from it share.
pub struct StandardInput;

impl Input for StandardInput {
    fn read(&mut self, shell: &mut Shell, buffer: &mut Vec<u8>, _: Prompt) -> bool {
        let start = buffer.len();
        loop {
            match shell.read_ahead.read(fd::STDIN, Some(b'\n'), usize::MAX, buffer) {
                Ok(0) | Err(Errno::BADF) => return buffer.len() > start,
                Ok(_) if buffer.ends_with(b"\n") => return true,
                Ok(_) => {}
                Err(Errno::AGAIN) if fd::set_blocking(fd::STDIN).is_ok() => {}
                Err(errno) => shell.survive_read_error(errno),
            }
        }
    }
}

impl Shell {
    /// Returns if reading commands may be tried again. Taking an error for the end would run half a script.
    #[cold]
    fn survive_read_error(&mut self, errno: Errno) {
        if errno != Errno::INTR {
            self.error(&bytes!("error reading input file: ", errno));
            self.exit(Status::USAGE);
        }
        if let Err(Unwind::Exit(status)) = self.handle_signals() {
            self.exit(status);
        }
    }
}
