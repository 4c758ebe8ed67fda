//! The modes and the size of a terminal, and waiting for its keys.

use super::fd::{self, Fd};
use std::cell::Cell;
use std::time::Duration;
use termios::os::target::{ECHOCTL, VLNEXT, VWERASE};
use termios::{ECHO, ECHONL, ICANON, ICRNL, INLCR, ISIG, ISTRIP, TCSADRAIN, Termios};
use termios::{VEOF, VERASE, VINTR, VKILL, VMIN, VTIME};

/// What to turn off in a terminal's driver.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    /// Whole lines, not echoed: `read -s`.
    Silent,
    /// A key at a time, echoed: `read -n`.
    Keys,
    /// A key at a time, not echoed: `read -s -n`.
    SilentKeys,
    /// Every key as it was typed, not echoed; only those that send signals keep their meaning.
    Editing,
    /// Every key as it was typed, even those that would send signals: for the key after `quoted-insert`.
    Verbatim,
}

/// The keys that `stty` has given a meaning.
#[derive(Clone, Copy)]
pub enum SpecialKey {
    EndOfFile = VEOF as isize,
    Erase = VERASE as isize,
    EraseWord = VWERASE as isize,
    Interrupt = VINTR as isize,
    Kill = VKILL as isize,
    LiteralNext = VLNEXT as isize,
}

thread_local! {
    /// What the outermost guard will restore.
    static CHANGED: Cell<Option<(Fd, Termios)>> = const { Cell::new(None) };
}

/// Does what dropping every guard would, for an exit from inside one. Says whether there was any.
pub fn restore_modes() -> bool {
    CHANGED.take().map(|(fd, original)| ModeGuard { fd, original, is_outermost: false }).is_some()
}

/// A terminal whose modes are changed, until this is dropped.
pub struct ModeGuard {
    fd: Fd,
    original: Termios,
    is_outermost: bool,
}

impl ModeGuard {
    /// Changes the modes, or returns `None` if `fd` is no terminal.
    pub fn enter(fd: Fd, mode: Mode) -> Option<Self> {
        let guard = Self { fd, original: Termios::from_fd(fd).ok()?, is_outermost: CHANGED.get().is_none() };
        CHANGED.set(CHANGED.get().or(Some((fd, guard.original))));
        guard.switch(mode);
        Some(guard)
    }

    pub fn switch(&self, mode: Mode) {
        let mut modes = self.original;
        if mode != Mode::Keys {
            modes.c_lflag &= !(ECHO | ECHONL);
        }
        if mode != Mode::Silent {
            modes.c_lflag &= !ICANON;
            (modes.c_cc[VMIN], modes.c_cc[VTIME]) = (1, 0);
        }
        match mode {
            Mode::Editing => modes.c_lflag |= ISIG,
            Mode::Verbatim => modes.c_lflag &= !ISIG,
            _ => return self.apply(&modes),
        }
        modes.c_iflag &= !(ICRNL | INLCR | ISTRIP);
        self.apply(&modes);
    }

    fn apply(&self, modes: &Termios) {
        while termios::tcsetattr(self.fd, TCSADRAIN, modes)
            .is_err_and(|error| error.raw_os_error() == Some(libc::EINTR))
        {}
    }

    pub fn special_key(&self, key: SpecialKey) -> Option<u8> {
        Some(self.original.c_cc[key as usize]).filter(|&byte| byte != 0)
    }

    /// Whether the terminal showed what was typed, before the change.
    pub fn echoed(&self) -> bool {
        self.original.c_lflag & ECHO != 0
    }

    /// Whether the terminal showed an interrupt as `^C`, before the change.
    pub fn echoed_controls(&self) -> bool {
        self.original.c_lflag & ECHOCTL != 0
    }
}

impl Drop for ModeGuard {
    fn drop(&mut self) {
        self.apply(&self.original);
        if self.is_outermost {
            CHANGED.set(None);
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Size {
    pub rows: usize,
    pub columns: usize,
}

/// The size of the terminal on `fd`. A serial console has none until `stty` gives it one.
pub fn size(fd: Fd) -> Option<Size> {
    let size = rustix::termios::tcgetwinsize(fd::borrow(fd)).ok()?;
    (size.ws_row > 0 && size.ws_col > 0).then_some(Size { rows: size.ws_row.into(), columns: size.ws_col.into() })
}

/// How a wait for input ended.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wait {
    /// A read will not block, though it may fail or find the end.
    Ready,
    TimedOut,
    Signalled,
}

/// Waits until `fd` can be read. Signals are held back while `is_signalled` is asked, so that none slips in between
/// the question and the wait.
pub fn wait_for_input(fd: Fd, timeout: Option<Duration>, is_signalled: &mut dyn FnMut() -> bool) -> Wait {
    let blocked = super::signal::Blocked::all();
    match if is_signalled() { None } else { blocked.wait(Some(fd), timeout) } {
        Some(true) => Wait::Ready,
        Some(false) => Wait::TimedOut,
        None => Wait::Signalled,
    }
}
