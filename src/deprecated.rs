//! Released names that have been replaced by plainer ones.

use crate::editor::Editor;
use crate::exec::Shell;
use crate::exec::jobs::JobId;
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

    #[deprecated = "use `Jobs::marker`"]
    pub fn job_marker(&self, id: JobId) -> u8 {
        self.jobs.marker(id)
    }

    #[deprecated = "use `Jobs::mark_reported`"]
    pub fn mark_reported(&mut self, id: JobId) {
        self.jobs.mark_reported(id);
    }
}

impl State {
    #[deprecated = "use `abort_command`"]
    pub fn abandon(&self, message: &[u8]) -> Unwind {
        self.abort_command(message)
    }
}

impl Editor {
    #[deprecated = "use `restore_terminal`"]
    pub fn abandon_terminal(&self) {
        self.restore_terminal();
    }
}
