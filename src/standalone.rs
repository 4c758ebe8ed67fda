//! The host of an applet that is a program of its own, with no shell set up.

use applets::{Applet, Command, Environment, Host, OwnProcess, Program, Surroundings};
use rustix::fd::BorrowedFd;
use sys::{Convention, Errno, Status, fd, process, stack};
use text::{Text, bytes};

/// Where `ulimit` looks for its command if `PATH` is unset.
const DEFAULT_PATH: &[u8] = b"/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin";

struct Standalone<'a> {
    program: &'a Program,
    buffer: Vec<u8>,
}

/// Runs an applet on the arguments after its name.
pub fn run(applet: &Applet, args: &[Text]) -> Status {
    let program = &Program::for_applet(applet);
    OwnProcess::adopt_locale();
    program.run(&mut Standalone { program, buffer: Vec::new() }, args)
}

impl Environment for Standalone<'_> {
    fn exported(&self, name: &[u8]) -> Option<Text> {
        OwnProcess.exported(name)
    }

    fn convention(&self, convention: Convention) -> Option<Text> {
        OwnProcess.convention(convention)
    }
}

impl Host for Standalone<'_> {
    fn write(&mut self, bytes: &[u8]) -> Result<(), Errno> {
        fd::write_all(fd::STDOUT, bytes)
    }

    fn error(&mut self, message: &[u8]) {
        fd::write_error(&bytes!(self.program.name(), ": ", message, b'\n'));
    }

    fn usage(&mut self) {
        self.error(&bytes!("usage: ", self.program.usage()));
    }

    fn help(&mut self) -> Status {
        let help = self.program.help();
        <dyn Host>::print(self, &help)
    }

    fn buffer(&mut self) -> &mut Vec<u8> {
        &mut self.buffer
    }

    fn descriptor(&self, number: i32) -> Option<BorrowedFd<'_>> {
        Some(fd::borrow(number))
    }

    fn send_signal(&mut self, pid: i32, signal: i32) -> Result<(), Errno> {
        process::kill(pid, signal)
    }

    fn is_stack_exhausted(&self) -> bool {
        stack::is_exhausted()
    }

    fn run_limited(&mut self, command: &[Text]) -> Status {
        let Some(name) = command.first() else { return Status::SUCCESS };
        let errno = Command::new(command).default_path(DEFAULT_PATH).exec(&OwnProcess.environment());
        self.error(&bytes!(name, ": ", errno));
        if errno == Errno::NOENT { Status::NOT_FOUND } else { Status::NOT_EXECUTABLE }
    }
}
