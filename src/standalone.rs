//! An applet as a program of its own, with no shell set up, and with the long options that such programs have.

use applets::{Applet, Command, Environment, Host, OwnProcess, Surroundings};
use rustix::fd::BorrowedFd;
use sys::{Convention, Errno, Status, fd, process, stack};
use text::{Text, bytes};

/// Where `ulimit` looks for its command if `PATH` is unset.
const DEFAULT_PATH: &[u8] = b"/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin";

struct Standalone<'a> {
    applet: &'a Applet,
    buffer: Vec<u8>,
}

/// Runs an applet on the arguments after its name.
pub fn run(applet: &Applet, args: &[Text]) -> Status {
    let host: &mut dyn Host = &mut Standalone { applet, buffer: Vec::new() };
    OwnProcess::adopt_locale();

    let status = match (applet.name, args) {
        ("echo" | "test", _) => return (applet.run)(host, args),
        (_, [only]) if only == "--help" => host.help(),
        (_, [only]) if only == "--version" => {
            host.print(&bytes!(applet.name, " (limpet) ", env!("CARGO_PKG_VERSION"), b'\n'))
        }
        ("kill", _) => return (applet.run)(host, &shorten_kill_options(args)),
        _ => return (applet.run)(host, args),
    };
    if applet.name == "false" { Status::FAILURE } else { status }
}

/// Turns the long options of the `kill` programs into those of the builtin.
fn shorten_kill_options(args: &[Text]) -> Vec<Text> {
    let mut shortened = Vec::new();
    for arg in args {
        let mut parts = arg.splitn(2, |&byte| byte == b'=');
        match parts.next() {
            Some(b"--signal") => shortened.push(Text::from("-s")),
            Some(b"--list" | b"--table") => shortened.push(Text::from("-l")),
            _ => {
                shortened.push(arg.clone());
                continue;
            }
        }
        shortened.extend(parts.next().map(Text::new));
    }
    shortened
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
        fd::write_error(&bytes!(self.applet.name, ": ", message, b'\n'));
    }

    fn usage(&mut self) {
        self.error(&bytes!("usage: ", self.applet.usage()));
    }

    fn help(&mut self) -> Status {
        let extras = match self.applet.name {
            "kill" => "\n--signal is the same as -s, and --list as -l.\n",
            "ulimit" => "\nAny operands after the limits are a command, which is run under them.\n",
            _ => "",
        };
        let text = bytes!("Usage: ", self.applet.usage(), b'\n', self.applet.help, b'\n', extras);
        <dyn Host>::print(self, &text)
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
