//! Released names that have been replaced by plainer ones.

use crate::exec::Shell;
use crate::state::{State, Unwind};
use applets::options::OptionError;
use sys::Status;

impl Shell {
    #[deprecated = "use `report_error`"]
    pub fn complain(&self, message: &[u8]) -> Status {
        self.report_error(message)
    }

    #[deprecated = "use `fail_builtin`"]
    pub fn fail(&self, message: &[u8]) -> Unwind {
        self.fail_builtin(message)
    }

    #[deprecated = "use `fail_with_usage`"]
    pub fn misuse(&self) -> Unwind {
        self.fail_with_usage()
    }

    #[deprecated = "use `fail_for_option`"]
    pub fn reject(&mut self, error: OptionError) -> Unwind {
        self.fail_for_option(error)
    }
}

impl State {
    #[deprecated = "use `abort_command`"]
    pub fn abandon(&self, message: &[u8]) -> Unwind {
        self.abort_command(message)
    }
}
