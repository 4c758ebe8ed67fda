//! `flock`

use crate::Environment;
use crate::context::{Caught, Command, Context, Error, File, Result, misuse};
use crate::support::duration;
use crate::utility::{Args, Order, Utility, options};
use rustix::fs::{FlockOperation, OFlags, flock};
use std::time::Duration;
use sys::fd::{self, Fd};
use sys::signal::{self, Disposition, SIGALRM, SIGCHLD};
use sys::{Errno, Status, alarm};
use text::{Text, bytes, number};

pub const FLOCK: Utility = Utility::new(
    "flock",
    "[OPTION]... FILE COMMAND [ARGUMENT]...\n[OPTION]... FILE -c LINE\n[OPTION]... DESCRIPTOR",
    run,
)
.about("Run a command while a file is locked, or lock an open file.")
.options(OPTIONS)
.order(Order::BeforeOperands)
.statuses(SYSTEM_ERROR.0, USAGE.0);

options! {
    enum Opt {
        Exclusive = "-x -e --exclusive": "take an exclusive lock, which is the default",
        Shared = "-s --shared": "take a shared lock",
        Unlock = "-u --unlock": "give a lock up",
        NoWait = "-n --nb --nonblock --nonblocking": "fail rather than wait",
        Timeout = "-w --wait --timeout=SECONDS": "fail after this long",
        ConflictStatus = "-E --conflict-exit-code=STATUS": "the status of such a failure, in place of 1",
        Close = "-o --close": "keep the descriptor from the command",
        NoFork = "-F --no-fork": "run the command in this process",
        Verbose = "--verbose": "tell how it went",
    }
}

// The statuses of `sysexits.h`.
const USAGE: Status = Status(64);
const BAD_DATA: Status = Status(65);
const NO_INPUT: Status = Status(66);
const UNAVAILABLE: Status = Status(69);
const SYSTEM_ERROR: Status = Status(71);
const CANNOT_CREATE: Status = Status(73);

/// How to wait for a lock.
struct Request<'a> {
    args: &'a Args,
    /// `None` for no limit.
    patience: Option<Duration>,
    conflict: Status,
}

fn run(context: &mut Context, args: &Args) -> Result<()> {
    let request = Request::read(args)?;
    context.need_process()?;
    let (path, words) = match args.operands() {
        [] if args.options::<Opt>().next().is_none() => return Err(misuse!("not enough arguments")),
        [] => return Err(misuse!("requires file descriptor, file or directory")),
        [text] => {
            let descriptor =
                number::parse(text).and_then(|number| Fd::try_from(number).ok()).filter(|&number| number >= 0);
            let locked =
                request.lock(context, descriptor.ok_or_else(|| misuse!("bad file descriptor: '", text, "'"))?)?;
            return locked.map_err(|errno| cannot_lock(context, text, errno));
        }
        [path, option, rest @ ..] if option == "-c" || option == "--command" => {
            let [line] = rest else { return Err(misuse!(option, " requires exactly one command argument")) };
            let shell = context.exported(b"SHELL").filter(|shell| !shell.is_empty());
            (path, vec![shell.unwrap_or_else(|| "/bin/sh".into()), "-c".into(), line.clone()])
        }
        [path, words @ ..] => (path, words.to_vec()),
    };
    let mut file = open(context, path, OFlags::RDONLY)?;
    let mut locked = request.lock(context, file.number())?;
    // NFS gives an exclusive lock only on a file that is open for writing.
    if matches!(locked, Err(Errno::BADF | Errno::IO)) {
        file = open(context, path, OFlags::RDWR)?;
        locked = request.lock(context, file.number())?;
    }
    locked.map_err(|errno| cannot_lock(context, path, errno))?;
    fd::set_inherited(file.number(), !args.has(Opt::Close))?;
    execute(context, args, &words)
}

fn open(context: &mut Context, path: &[u8], access: OFlags) -> Result<File> {
    let opened = match context.open(path, access | OFlags::CREATE).caught()? {
        Err(Errno::ISDIR) => context.open(path, access).caught()?,
        opened => opened,
    };
    opened.map_err(|errno| {
        let status = match errno {
            Errno::NOMEM | Errno::MFILE | Errno::NFILE => SYSTEM_ERROR,
            Errno::ROFS | Errno::NOSPC => CANNOT_CREATE,
            _ => NO_INPUT,
        };
        context.exit_with(status, &bytes!("cannot open lock file ", path, ": ", errno))
    })
}

fn cannot_lock(context: &mut Context, name: &[u8], errno: Errno) -> Error {
    let status = if matches!(errno, Errno::NOLCK | Errno::NOMEM) { SYSTEM_ERROR } else { BAD_DATA };
    context.exit_with(status, &bytes!(name, ": ", errno))
}

fn execute(context: &mut Context, args: &Args, words: &[Text]) -> Result<()> {
    if args.has(Opt::Verbose) {
        context.write(&bytes!("flock: executing ", words[0], "\n"))?;
        context.flush()?;
    }
    let command = Command::new(words);
    let ended = if args.has(Opt::NoFork) {
        Err(command.exec(&context.environment()))
    } else {
        // The child of a process that ignores SIGCHLD leaves no status.
        signal::set_disposition(SIGCHLD, Disposition::Default);
        context.run(&command).caught()?
    };
    let condition =
        ended.map_err(|errno| context.fail_to_start(UNAVAILABLE, &bytes!("failed to execute ", words[0]), errno))?;
    context.set_status(condition.status());
    Ok(())
}

impl<'a> Request<'a> {
    fn read(args: &'a Args) -> Result<Self> {
        if args.has(Opt::NoFork) && args.has(Opt::Close) {
            return Err(misuse!("the --no-fork and --close options are incompatible"));
        }
        let read_time =
            |text| duration::parse_seconds(text).ok_or_else(|| misuse!("invalid timeout value: '", text, "'"));
        let timeout = args.value(Opt::Timeout).map(read_time).transpose()?;
        let text = args.value(Opt::ConflictStatus).unwrap_or(b"1");
        let conflict = number::parse(text).ok_or_else(|| misuse!("invalid exit code: '", text, "'"))?;
        let conflict = u8::try_from(conflict).map_err(|_| misuse!("exit code out of range (expected 0 to 255)"))?;
        Ok(Self {
            args,
            patience: if args.has(Opt::NoWait) { Some(Duration::ZERO) } else { timeout },
            conflict: Status(conflict),
        })
    }

    /// A lock that another holds for too long ends the utility. Any other failure is handed to the caller.
    fn lock(&self, context: &mut Context, descriptor: Fd) -> Result<sys::Result<()>> {
        let waits = self.patience != Some(Duration::ZERO);
        let operation = match (self.args.last_of(&[Opt::Exclusive, Opt::Shared, Opt::Unlock]), waits) {
            (Some(Opt::Unlock), _) => FlockOperation::Unlock,
            (Some(Opt::Shared), true) => FlockOperation::LockShared,
            (Some(Opt::Shared), false) => FlockOperation::NonBlockingLockShared,
            (_, true) => FlockOperation::LockExclusive,
            (_, false) => FlockOperation::NonBlockingLockExclusive,
        };
        let start = sys::time::monotonic();
        let attempt = || flock(fd::borrow(descriptor), operation);
        let problem = match self.patience.filter(|_| waits).map_or_else(attempt, |limit| within(limit, &attempt)) {
            Err(Errno::WOULDBLOCK) => "failed to get lock",
            Err(Errno::INTR) => "timeout while waiting to get lock",
            Ok(()) if self.args.has(Opt::Verbose) => {
                let time = sys::time::monotonic() - start;
                let fraction = bytes!(1_000_000 + time.subsec_micros());
                let line = bytes!("flock: getting lock took ", time.as_secs() as i64, ".", fraction[1..], " seconds\n");
                return context.write(&line).map(Ok);
            }
            result => return Ok(result),
        };
        if self.args.has(Opt::Verbose) {
            context.warn(problem.as_bytes())?;
        }
        Err(Error::exit(self.conflict))
    }
}

/// Makes a call that fails with `INTR` once the time is up.
fn within(limit: Duration, call: &dyn Fn() -> sys::Result<()>) -> sys::Result<()> {
    let (was_ignored, was_blocked) =
        (signal::set_disposition(SIGALRM, Disposition::Interrupt), signal::is_blocked(SIGALRM));
    signal::set_blocked(SIGALRM, false);
    // It repeats, in case the first comes before the call has begun.
    alarm::set(limit, Duration::from_millis(10));
    let result = call();
    alarm::set(Duration::ZERO, Duration::ZERO);
    signal::set_blocked(SIGALRM, was_blocked);
    signal::set_disposition(SIGALRM, if was_ignored { Disposition::Ignore } else { Disposition::Default });
    result
}
