//! What a builtin is, how one is run, and what every builtin needs: output, errors and usage.

use super::Shell;
use crate::name::Name;
use crate::state::{Flow, Unwind};
use crate::sys::{self, fd};
use applets::options::{self, Flag, Letters, OptionError, Options};
use applets::{Applet, Host, Status, Text, bytes};

/// A builtin's name, help and code.
#[derive(Clone, Copy)]
pub struct Builtin {
    pub name: &'static str,
    /// What follows the name in the usage line.
    pub synopsis: &'static str,
    /// A summary in one line, and then the details.
    pub help: &'static str,
    /// One of POSIX's special builtins.
    pub is_special: bool,
    /// Its arguments that look like assignments are expanded as assignments.
    pub is_declaration: bool,
    /// It changes nothing but variables and prints to nothing but standard output, so `$(...)` need not fork for it.
    pub is_harmless: bool,
    code: Code,
}

/// Each gets the arguments after the name.
#[derive(Clone, Copy)]
enum Code {
    Shell(fn(&mut Shell, &[Text]) -> Flow),
    Applet(fn(&mut dyn Host, &[Text]) -> Status),
}

impl Builtin {
    pub const fn regular(name: &'static str, synopsis: &'static str, run: fn(&mut Shell, &[Text]) -> Flow) -> Self {
        Self::new(name, synopsis, Code::Shell(run))
    }

    pub const fn special(name: &'static str, synopsis: &'static str, run: fn(&mut Shell, &[Text]) -> Flow) -> Self {
        Self { is_special: true, ..Self::regular(name, synopsis, run) }
    }

    pub const fn applet(applet: Applet) -> Self {
        Self::new(applet.name, applet.synopsis, Code::Applet(applet.run)).help(applet.help)
    }

    const fn new(name: &'static str, synopsis: &'static str, code: Code) -> Self {
        Self { name, synopsis, help: "", is_special: false, is_declaration: false, is_harmless: false, code }
    }

    pub const fn help(self, help: &'static str) -> Self {
        Self { help, ..self }
    }

    pub const fn declaration(self) -> Self {
        Self { is_declaration: true, ..self }
    }

    pub const fn harmless(self) -> Self {
        Self { is_harmless: true, ..self }
    }

    /// The same builtin under another name.
    pub const fn named(self, name: &'static str) -> Self {
        Self { name, ..self }
    }

    /// `name [options] operands`
    pub fn usage(&self) -> Vec<u8> {
        bytes!(self.name, if self.synopsis.is_empty() { "" } else { " " }, self.synopsis)
    }

    /// What `help name` prints.
    pub fn description(&self) -> Vec<u8> {
        let mut text = bytes!(self.name, ": ", self.usage(), "\n");
        self.help.lines().for_each(|line| applets::append!(&mut text, "    ", line, "\n"));
        text
    }
}

#[derive(Default)]
pub(super) struct Table {
    /// The builtins that have been looked up, by the number of their name.
    by_name: Vec<Option<(Name, &'static Builtin)>>,
    /// Those that `enable -n` has turned off.
    disabled: Vec<&'static str>,
}

impl Shell {
    /// The builtin of this name, unless it is disabled.
    #[inline]
    pub fn builtin(&mut self, name: &Name) -> Option<&'static Builtin> {
        match self.builtins.by_name.get(name.number()) {
            Some(Some((_, builtin))) => Some(builtin),
            _ => self.look_up_builtin(name),
        }
    }

    #[inline(never)]
    fn look_up_builtin(&mut self, name: &Name) -> Option<&'static Builtin> {
        let builtin = self.any_builtin(name).filter(|builtin| self.is_enabled(builtin))?;
        let by_name = &mut self.builtins.by_name;
        by_name.resize(by_name.len().max(name.number() + 1), None);
        by_name[name.number()] = Some((name.clone(), builtin));
        Some(builtin)
    }

    /// The builtin of this name, enabled or not.
    pub fn any_builtin(&self, name: &[u8]) -> Option<&'static Builtin> {
        let builtins = self.wiring.builtins;
        builtins.binary_search_by(|builtin| builtin.name.as_bytes().cmp(name)).ok().map(|index| &builtins[index])
    }

    pub fn is_enabled(&self, builtin: &Builtin) -> bool {
        !self.builtins.disabled.contains(&builtin.name)
    }

    pub fn set_enabled(&mut self, builtin: &Builtin, enabled: bool) {
        self.builtins.disabled.retain(|name| *name != builtin.name);
        self.builtins.disabled.extend((!enabled).then_some(builtin.name));
        self.builtins.by_name.clear();
        self.functions.advance_generation();
    }

    /// Runs a builtin on the arguments after its name. `Unwind::Misused` is left for the caller to judge.
    #[inline]
    pub fn run_builtin(&mut self, builtin: &'static Builtin, args: &[Text]) -> Flow {
        let outer = self.builtin_name.replace(builtin.name);
        let result = match builtin.code {
            Code::Shell(run) => run(self, args),
            Code::Applet(run) => self.run_applet(run, args),
        };
        self.builtin_name = outer;
        if let Err(Unwind::Failed(status)) = result { Ok(status) } else { result }
    }

    /// Writes to standard output.
    #[inline]
    pub fn write(&mut self, bytes: &[u8]) -> sys::Result<()> {
        match &mut self.capture {
            Some(captured) => captured.extend_from_slice(bytes),
            // A write that SIGPIPE ends the shell for gets no message.
            None => fd::write_all(fd::STDOUT, bytes).inspect_err(|_| self.handle_fatal_signals())?,
        }
        Ok(())
    }

    /// Writes a builtin's output. A failure is reported, and ends the builtin.
    pub fn print(&mut self, bytes: &[u8]) -> Flow {
        match self.write(bytes) {
            Ok(()) => Ok(Status::SUCCESS),
            Err(errno) => Err(self.fail(&bytes!("write error: ", errno))),
        }
    }

    /// Reports an error, and gives the status for a builtin that goes on with its other operands.
    #[cold]
    pub fn complain(&self, message: &[u8]) -> Status {
        self.builtin_error(message);
        Status::FAILURE
    }

    /// Reports an error that ends the builtin.
    #[cold]
    pub fn fail(&self, message: &[u8]) -> Unwind {
        Unwind::Failed(self.complain(message))
    }

    /// Reports that an operand cannot name a variable.
    #[cold]
    pub fn invalid_name(&self, name: &[u8]) -> Status {
        self.complain(&bytes!("`", name, "': not a valid identifier"))
    }

    #[cold]
    pub fn not_found(&self, name: &[u8]) -> Status {
        self.complain(&bytes!(name, ": not found"))
    }

    /// Acts on every operand, and fails if that did for any.
    pub fn for_each_operand(&mut self, operands: &[Text], act: &mut dyn FnMut(&mut Self, &Text) -> Flow) -> Flow {
        operands.iter().try_fold(true, |all, operand| Ok(act(self, operand)?.is_success() && all)).map(Status::from)
    }

    /// Prints the usage line of the builtin that is running, and ends it.
    #[cold]
    pub fn misuse(&self) -> Unwind {
        if let Some(builtin) = self.running_builtin() {
            fd::write_error(&bytes!(builtin.name, ": usage: ", builtin.usage(), "\n"));
        }
        self.usage_error()
    }

    /// Wrong use of a special builtin ends a POSIX shell, unless the script tests for it or traps it.
    pub fn usage_error(&self) -> Unwind {
        if self.options.is_testing || self.traps.is_active(super::traps::Trap::ERR) {
            Unwind::Failed(Status::USAGE)
        } else {
            Unwind::Misused(Status::USAGE)
        }
    }

    /// Answers bad options, or `--help`.
    #[cold]
    pub fn reject(&mut self, error: OptionError) -> Unwind {
        if let (OptionError::Help, Some(builtin)) = (error, self.running_builtin()) {
            return self.print(&builtin.description()).err().unwrap_or(Unwind::Misused(Status::USAGE));
        }
        self.builtin_error(&error.message());
        self.misuse()
    }

    fn running_builtin(&self) -> Option<&'static Builtin> {
        self.any_builtin(self.builtin_name?.as_bytes())
    }

    /// The options and the operands of a builtin whose options take no values.
    pub fn flags<'a>(&mut self, args: &'a [Text], spec: &'static str) -> Flow<(Letters, &'a [Text])> {
        options::flags(args, spec).map_err(|error| self.reject(error))
    }

    /// The next option of a builtin.
    pub fn next_flag<'a>(&mut self, options: &mut Options<'a>) -> Flow<Option<Flag<'a>>> {
        options.next().map_err(|error| self.reject(error))
    }
}
