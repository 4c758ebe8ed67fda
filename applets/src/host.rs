//! What an applet needs from the process that it runs in: the shell, or a program called by the applet's name.

use crate::Environment;
use crate::options::OptionError;
use rustix::fd::BorrowedFd;
use rustix::io::Errno;
use sys::Status;
use text::{Text, bytes};

/// A switch of the host that changes what an applet does.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Setting {
    /// `set -o posix`.
    Posix,
    /// `set -o physical`.
    Physical,
    /// `shopt -s xpg_echo`.
    XpgEcho,
}

/// The surroundings of an applet. The defaults suit a process that has no shell.
pub trait Host: Environment {
    /// Writes all of `bytes` to standard output.
    fn write(&mut self, bytes: &[u8]) -> Result<(), Errno>;

    /// Reports an error. The host adds its prefix, the applet's name and the newline.
    fn error(&mut self, message: &[u8]);

    /// Prints the applet's usage line on standard error.
    fn usage(&mut self);

    /// Prints the applet's help on standard output, and gives the status for `--help`.
    fn help(&mut self) -> Status;

    /// A buffer that outlives the applet, which takes it and puts it back empty, so that a warm call need not allocate.
    fn buffer(&mut self) -> &mut Vec<u8>;

    /// What the script knows as descriptor `number`, if that is open.
    fn descriptor(&self, number: i32) -> Option<BorrowedFd<'_>>;

    /// Does as `kill(2)`.
    fn send_signal(&mut self, pid: i32, signal: i32) -> Result<(), Errno>;

    /// Whether recursing any deeper could overflow the stack.
    fn is_stack_exhausted(&self) -> bool;

    fn setting(&self, _setting: Setting) -> bool {
        false
    }

    /// Whether to do as Bash 5.3 does, where that differs from 5.2.
    fn follows_bash_5_3(&self) -> bool {
        false
    }

    /// The order of two strings, for the `<` and `>` of `test`.
    fn order(&self, left: &[u8], right: &[u8]) -> std::cmp::Ordering {
        left.cmp(right)
    }

    /// Reports an error with no prefix but the applet's name.
    fn plain_error(&mut self, message: &[u8]) {
        self.error(message);
    }

    /// Whether `target` names a variable or an array element, for `printf -v`. If not, the host has said why.
    fn check_target(&mut self, _target: &[u8]) -> bool {
        self.error(b"only a shell can set a variable");
        false
    }

    /// Assigns text without NULs to a target that passed [`Host::check_target`]. On failure the host has said why.
    fn assign(&mut self, _target: &[u8], _value: &[u8]) -> Status {
        Status::FAILURE
    }

    /// Tells the host that `test` is about to look at a file, or at a descriptor by its name in `/dev/fd`.
    fn will_examine(&mut self, _path: &[u8]) {}

    /// Tells the host that the applet is about to hold this many bytes. False if it is to stop instead.
    fn may_hold(&mut self, _size: usize) -> bool {
        true
    }

    /// `test -v`, where `name` may have a subscript.
    fn is_set(&mut self, name: &[u8]) -> bool {
        self.exported(name).is_some()
    }

    /// `test -R`.
    fn is_nameref(&mut self, _name: &[u8]) -> bool {
        false
    }

    /// `test -o`.
    fn is_option_on(&self, _name: &[u8]) -> bool {
        false
    }

    /// Signals the job that `spec` (`%1`, `%+`, ...) names. On failure the host has said why.
    fn signal_job(&mut self, spec: &[u8], _signal: i32) -> Status {
        self.error(&bytes!(spec, ": only a shell has jobs"));
        Status::FAILURE
    }

    /// When the shell started, in seconds since the epoch.
    fn start_time(&self) -> i64 {
        crate::time::now()
    }

    /// The working directory as it was reached, through symbolic links, if that is known.
    fn logical_directory(&mut self) -> Option<Text> {
        self.exported(b"PWD").filter(|path| crate::shell::pwd::names_working_directory(path))
    }

    /// Sets `PWD`, as `pwd -P` does in POSIX mode.
    fn set_pwd(&mut self, _path: &[u8]) {}

    /// Tells the host that `ulimit` has changed a limit.
    fn limits_changed(&mut self) {}

    /// Takes the operands that follow the limits of `ulimit`. A program runs them as a command; a shell ignores them.
    fn run_limited(&mut self, _command: &[Text]) -> Status {
        Status::SUCCESS
    }
}

impl dyn Host + '_ {
    /// Reports an error, and gives a failing status.
    #[cold]
    pub fn report_error(&mut self, message: &[u8]) -> Status {
        self.error(message);
        Status::FAILURE
    }

    /// Writes to standard output, and reports a failure to do so.
    #[inline]
    pub fn print(&mut self, bytes: &[u8]) -> Status {
        match self.write(bytes) {
            Ok(()) => Status::SUCCESS,
            Err(errno) => self.report_error(&bytes!("write error: ", errno)),
        }
    }

    /// Answers bad options, or `--help`.
    #[cold]
    pub fn report_bad_option(&mut self, error: OptionError) -> Status {
        if error == OptionError::Help {
            return self.help();
        }
        self.error(&error.message());
        self.report_usage()
    }

    /// Prints the usage line, and gives the status that goes with it.
    #[cold]
    pub fn report_usage(&mut self) -> Status {
        self.usage();
        Status::USAGE
    }

    /// Puts back the buffer that was taken from [`Host::buffer`], unless it has grown too large to keep.
    #[inline]
    pub(crate) fn return_buffer(&mut self, mut buffer: Vec<u8>) {
        if buffer.capacity() <= 1 << 17 {
            buffer.clear();
            *self.buffer() = buffer;
        }
    }
}

/// Released names that have been replaced by plainer ones.
impl dyn Host + '_ {
    #[deprecated = "use `report_error`"]
    pub fn fail(&mut self, message: &[u8]) -> Status {
        self.report_error(message)
    }

    #[deprecated = "use `report_bad_option`"]
    pub fn reject(&mut self, error: OptionError) -> Status {
        self.report_bad_option(error)
    }

    #[deprecated = "use `report_usage`"]
    pub fn misuse(&mut self) -> Status {
        self.report_usage()
    }
}
