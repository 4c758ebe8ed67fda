//! Showing commands as they run: `set -x`, `BASH_COMMAND` and the DEBUG trap.

use crate::exec::Shell;
use crate::exec::traps::Trap;
use crate::expand::prompt;
use crate::state::{Flow, Known, Opt, Unwind};
use crate::syntax::{Command, print};
use sys::{Errno, Status, fd};
use text::{Text, bytes, quote, utf8};

/// The interner, the list of known names and the variable itself.
const HOLDERS_OF_UNUSED_NAME: usize = 3;
const DEEPEST_SHOWN: usize = 99;

impl Shell {
    /// Prints a line of `set -x`.
    #[inline(never)]
    pub fn trace(&mut self, line: &[u8]) -> Flow<()> {
        self.need_process()?;
        // The prompt's own substitutions are neither traced nor the command's.
        self.options.put(Opt::Xtrace, false);
        let (status, current_line) = (self.context.substitution_status, self.line);
        let prefix = prompt::expand(self, &self.text_of("PS4").unwrap_or_default());
        (self.context.substitution_status, self.line) = (status, current_line);
        self.options.put(Opt::Xtrace, true);
        let prefix = prefix?;
        let repeated =
            prefix[..utf8::first_len(&prefix)].repeat((self.context.trace_depth as usize - 1).min(DEEPEST_SHOWN));
        let line = bytes!(repeated, prefix, line, "\n");
        if self.write_to(self.trace_descriptor, &line)?.is_err_and(|errno| errno != Errno::INTR) {
            fd::write_error(&line);
        }
        Ok(())
    }

    #[inline(never)]
    pub(super) fn trace_words(&mut self, words: &[Text]) -> Flow<()> {
        let shown: Vec<Text> = words.iter().map(|word| quote::traced(word).into()).collect();
        self.trace(&Text::join(&shown, b" "))
    }

    /// Whether anything could see which command is running: a trap, `jobs`, or a script that names `BASH_COMMAND`.
    #[inline(always)]
    pub(super) fn is_observed(&self) -> bool {
        self.traps.may_observe_commands() || self.name_of(Known::BashCommand).holders() > HOLDERS_OF_UNUSED_NAME
    }

    /// Tells observers of the command that is about to run. False if the DEBUG trap says to skip it.
    #[inline(always)]
    pub(in crate::exec) fn announce(&mut self, command: &Command) -> Flow<bool> {
        if self.is_observed() { self.announce_command(command) } else { Ok(true) }
    }

    #[inline(never)]
    fn announce_command(&mut self, command: &Command) -> Flow<bool> {
        self.announce_text(Text::clone(command.heading.get_or_init(|| Box::new(print::heading(command).into()))))
    }

    pub(super) fn announce_text(&mut self, text: Text) -> Flow<bool> {
        if !self.traps.is_any_running() {
            self.command_text = text;
        }
        self.run_debug_trap()
    }

    /// False if a debugger wants the next command skipped.
    pub(super) fn run_debug_trap(&mut self) -> Flow<bool> {
        match self.run_trap(Trap::DEBUG)? {
            _ if !self.is_on(Opt::Extdebug) => Ok(true),
            Status::USAGE if self.can_return() => Err(Unwind::Return(Status::USAGE)),
            status => Ok(status.is_success()),
        }
    }
}
