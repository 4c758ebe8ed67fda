//! What every builtin needs: options, errors and usage.

use super::Builtin;
use crate::exec::Shell;
use crate::exec::traps::Trap;
use crate::state::{Flow, Unwind};
use applets::options::{self, Flag, Letters, OptionError, Options};
use sys::{Status, fd};
use text::{Text, bytes};

impl Shell {
    /// Reports an error, and gives the status for a builtin that goes on with its other operands.
    #[cold]
    pub fn report_error(&self, message: &[u8]) -> Status {
        self.builtin_error(message);
        Status::FAILURE
    }

    /// Reports an error that ends the builtin.
    #[cold]
    pub fn fail_builtin(&self, message: &[u8]) -> Unwind {
        Unwind::Failed(self.report_error(message))
    }

    /// Ends a builtin that needs a feature which is left out. The status is 2, since 1 is often an ordinary answer.
    #[cold]
    pub(crate) fn fail_for_feature(&self, message: &[u8]) -> Unwind {
        self.builtin_error(message);
        Unwind::Failed(Status::USAGE)
    }

    /// Reports that an operand cannot name a variable.
    #[cold]
    pub fn invalid_name(&self, name: &[u8]) -> Status {
        self.report_error(&bytes!("`", name, "': not a valid identifier"))
    }

    #[cold]
    pub fn not_found(&self, name: &[u8]) -> Status {
        self.report_error(&bytes!(name, ": not found"))
    }

    /// Acts on every operand, and fails if that did for any.
    pub fn for_each_operand(&mut self, operands: &[Text], act: &mut dyn FnMut(&mut Self, &Text) -> Flow) -> Flow {
        operands.iter().try_fold(true, |all, operand| Ok(act(self, operand)?.is_success() && all)).map(Status::from)
    }

    /// Prints the usage line of the builtin that is running, and ends it.
    #[cold]
    pub fn fail_with_usage(&self) -> Unwind {
        if let Some(builtin) = self.running_builtin() {
            fd::write_error(&bytes!(builtin.name, ": usage: ", builtin.usage(), "\n"));
        }
        self.usage_error()
    }

    /// Wrong use of a special builtin ends a POSIX shell, unless the script tests for it or traps it.
    pub fn usage_error(&self) -> Unwind {
        if self.options.is_testing || self.traps.is_active(Trap::ERR) {
            Unwind::Failed(Status::USAGE)
        } else {
            Unwind::Misused(Status::USAGE)
        }
    }

    /// Answers bad options, or `--help`.
    #[cold]
    pub fn fail_for_option(&mut self, error: OptionError) -> Unwind {
        if let (OptionError::Help, Some(builtin)) = (error, self.running_builtin()) {
            return self.print(&builtin.description()).err().unwrap_or(Unwind::Misused(Status::USAGE));
        }
        self.builtin_error(&error.message());
        self.fail_with_usage()
    }

    fn running_builtin(&self) -> Option<Builtin> {
        self.any_builtin(self.builtin_name?.as_bytes()).map(|builtin| self.as_shown(builtin))
    }

    /// The letters of a builtin's options, and its operands.
    pub fn flags<'a>(&mut self, args: &'a [Text], spec: &'static str) -> Flow<(Letters, &'a [Text])> {
        options::flags(args, spec).map_err(|error| self.fail_for_option(error))
    }

    /// The next option of a builtin.
    pub fn next_flag<'a>(&mut self, options: &mut Options<'a>) -> Flow<Option<Flag<'a>>> {
        options.next().map_err(|error| self.fail_for_option(error))
    }
}
