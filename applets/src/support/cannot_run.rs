//! The end of a utility whose command did not start.

use crate::context::{Context, Error};
use sys::{Errno, Status};
use text::bytes;

impl Context<'_> {
    /// Prints `SUBJECT: reason`, and gives the error that ends the utility with 126 or 127.
    pub(crate) fn cannot_run(&mut self, subject: &[u8], errno: Errno) -> Error {
        let status = if errno == Errno::NOENT { Status::NOT_FOUND } else { Status::NOT_EXECUTABLE };
        self.exit_with(status, &bytes!(subject, ": ", errno))
    }
}
