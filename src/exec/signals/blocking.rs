//! The calls in which the shell may wait for another process: reading, writing and opening; and sleeping.
//!
//! Each heeds signals as Bash does, and none is made by a subshell that is in place. The outer result is a non-local
//! exit, and the inner one that of the call.

use crate::exec::Shell;
use crate::state::Flow;
use std::time::Duration;
use sys::Errno;
use sys::fd::{self, Fd, OFlags};
use sys::interruptible::{self, OnSignal};
use sys::signal::{self, Blocked};

/// When a trap runs whose signal comes during a call.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::exec) enum Traps {
    /// After the command; the call goes on.
    Wait,
    /// At once; the call goes on.
    Run,
    /// After the command; the call fails with `INTR`.
    EndCall,
}

impl Shell {
    /// Makes one of the calls of [`interruptible`].
    #[inline]
    pub(in crate::exec) fn blocking<T>(
        &mut self,
        traps: Traps,
        call: impl FnOnce(OnSignal<'_>) -> sys::Result<T>,
    ) -> Flow<sys::Result<T>> {
        // One that has come already would not interrupt the call.
        self.handle_urgent_signals();
        let mut heeded = Ok(true);
        let result = call(&mut || {
            heeded = self.heed_during_call(traps);
            heeded == Ok(true)
        });
        heeded.map(|_| result)
    }

    /// Says whether the call goes on.
    #[cold]
    fn heed_during_call(&mut self, traps: Traps) -> Flow<bool> {
        self.handle_urgent_signals();
        match traps {
            Traps::Wait => Ok(true),
            Traps::Run => self.handle_signals().map(|()| true),
            Traps::EndCall => Ok(self.interrupting_signal().is_none()),
        }
    }

    /// Appends all that is left to read. The first read is large, since a file of the kernel may give all or nothing.
    pub(in crate::exec) fn read_to_end(
        &mut self,
        input: Fd,
        output: &mut Vec<u8>,
        traps: Traps,
    ) -> Flow<sys::Result<()>> {
        const FIRST_READ: usize = 16 * 1024;
        loop {
            if self.await_input(input)?.is_err() && traps == Traps::Run {
                self.handle_signals()?;
            }
            let room = (output.capacity() - output.len()).max(if output.is_empty() { FIRST_READ } else { 512 });
            match self.blocking(traps, |goes_on| interruptible::read_into(input, output, room, goes_on))? {
                Ok(1..) => self.note_progress()?,
                ending => return Ok(ending.map(drop)),
            }
        }
    }

    /// Comes before a read that may block. It fails with `INTR` if a trap's signal has come first.
    #[inline]
    pub(crate) fn await_input(&mut self, input: Fd) -> Flow<sys::Result<()>> {
        let is_plain = !self.is_in_place() && self.init.is_none() && !signal::any_pending();
        if is_plain || self.read_ahead.has_input(input) { Ok(Ok(())) } else { self.await_input_with_care(input) }
    }

    fn await_input_with_care(&mut self, input: Fd) -> Flow<sys::Result<()>> {
        self.read_ahead.catch_up();
        self.handle_urgent_signals();
        // What is open only for writing never gets ready, and a read fails at once.
        if fd::is_ready_to_read(input) || fd::is_write_only(input) {
            return Ok(Ok(()));
        }
        self.need_process()?;
        loop {
            // No signal can slip in between the tests and the wait.
            let blocked = Blocked::all();
            if self.interrupting_signal().is_some() {
                return Ok(Err(Errno::INTR));
            }
            if self.urgent_signal().is_none() && blocked.wait_for_input(input) {
                return Ok(Ok(()));
            }
            drop(blocked);
            self.handle_urgent_signals();
        }
    }

    /// Follows each step of reading that may never have to wait, and so would never be interrupted.
    #[inline]
    pub(crate) fn note_progress(&mut self) -> Flow<()> {
        self.handle_urgent_signals();
        if self.is_in_place() { self.guard_progress() } else { Ok(()) }
    }

    pub(crate) fn has_signal_to_handle(&self) -> bool {
        self.urgent_signal().is_some() || self.interrupting_signal().is_some()
    }

    /// A trapped signal ends a write that is blocked, but not one that is getting on.
    #[inline]
    #[cfg_attr(limpet_static, optimize(speed))]
    pub(in crate::exec) fn write_to(&mut self, target: Fd, mut bytes: &[u8]) -> Flow<sys::Result<()>> {
        if self.is_in_place() && !fd::is_ready_to_write(target, bytes.len()) {
            self.need_process()?;
        }
        while !bytes.is_empty() {
            match self.blocking(Traps::EndCall, |goes_on| interruptible::write(target, bytes, goes_on))? {
                Ok(count) => bytes = &bytes[count..],
                // A write that SIGPIPE ends the shell for gets no message.
                Err(errno) if signal::any_pending() => {
                    self.handle_urgent_signals();
                    return self.end_subshell_by_own_signal().map(|()| Err(errno));
                }
                Err(errno) => return Ok(Err(errno)),
            }
        }
        Ok(Ok(()))
    }

    /// As during a program, a trap waits for the end.
    pub(in crate::exec) fn sleep(&mut self, time: Duration) -> Flow<()> {
        self.need_process()?;
        let end = sys::time::monotonic().saturating_add(time);
        while let Some(left) = end.checked_sub(sys::time::monotonic()) {
            // No signal can slip in between the tests and the wait.
            let blocked = Blocked::all();
            if self.urgent_signal().is_none() && !self.is_interrupted() {
                blocked.wait(None, Some(left));
            }
            drop(blocked);
            self.handle_urgent_signals();
            self.stop_if_interrupted()?;
        }
        Ok(())
    }

    pub(in crate::exec) fn open(&mut self, path: &[u8], flags: OFlags, traps: Traps) -> Flow<sys::Result<Fd>> {
        self.guard_opening(path)?;
        self.blocking(traps, |goes_on| interruptible::call(goes_on, || fd::open_or_copy(path, flags)))
    }
}
