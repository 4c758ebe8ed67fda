//! `limpet --init`, `tini` and `dumb-init`: one init, with three sets of options.

use super::{Event, Init, Reach, Supervisor};
use crate::context::{Command, Context, Error, Explain, Result, failure, misuse};
use crate::signal as names;
use crate::utility::{Args, Order, Utility, options};
use sys::process::{self, Fork, Pid};
use sys::signal::{self, Disposition, SIGCHLD, SIGSTOP, SIGTERM, SIGTSTP};
use sys::{Status, fd};
use text::{bytes, number};

pub static INIT: Utility = Utility::new("limpet --init", "[OPTION]... [--] COMMAND [ARGUMENT]...", run_own)
    .about("Run a command, reap orphans, pass signals and the terminal on, and give its status.")
    .options(OPTIONS)
    .order(Order::BeforeOperands);

options! {
    pub enum Opt {
        Group = "-g": "send signals to the command's whole process group",
        Subreaper = "-s": "adopt orphans even when this is not process 1",
        ParentDeath = "-p=SIGNAL": "get this signal when the parent ends",
        Success = "-e=STATUS": "exit with 0 in place of this status",
        Verbose = "-v": "say when the command starts and ends; twice, tell of each signal",
        Zombies = "-w": "tell of each orphan that is reaped",
        Help = "-h": "print this text",
    }
}

/// How the program is set apart from its init.
#[derive(Clone, Copy, PartialEq)]
pub enum Isolation {
    None,
    Group,
    Session,
}

/// What the options ask for.
pub struct Request {
    pub isolation: Isolation,
    pub reach: Reach,
    /// Whether a stop is seen through to its end, which tini and dumb-init do not do.
    pub outlasts_stop: bool,
    /// A signal, and what to send for it; 0 for nothing. The last entry counts.
    pub rewrites: Vec<(i32, i32)>,
    pub verbosity: usize,
    pub tells_of_orphans: bool,
}

fn run_own(context: &mut Context, args: &Args) -> Result<()> {
    run_as_tini(context, args, &|_| false, true)
}

/// `is_set` tells the options that the environment turns on.
pub fn run_as_tini(
    context: &mut Context,
    args: &Args,
    is_set: &dyn Fn(Opt) -> bool,
    outlasts_stop: bool,
) -> Result<()> {
    let (mut successes, mut verbosity) = (Vec::new(), 0);
    for (option, value) in args.options() {
        match option {
            Opt::Help => return context.write_help(),
            Opt::Verbose => verbosity += 1,
            Opt::Success => {
                let status = number::parse(value).and_then(|status| u8::try_from(status).ok());
                successes.push(Status(status.ok_or_else(|| failure!("Not a valid option for -e: ", value))?));
            }
            Opt::ParentDeath => {
                let signal = names::number(value, false).filter(|&signal| signal > 0);
                process::set_parent_death_signal(
                    signal.ok_or_else(|| failure!("Not a valid option for -p: ", value))?,
                )?;
            }
            Opt::Group | Opt::Subreaper | Opt::Zombies => {}
        }
    }
    let has = |option| args.has(option) || is_set(option);
    if has(Opt::Subreaper) {
        rustix::process::set_child_subreaper(Some(rustix::process::getpid()))
            .explain(&|| bytes!("cannot adopt orphans"))?;
    }
    let request = Request {
        isolation: Isolation::Group,
        reach: if has(Opt::Group) { Reach::Group } else { Reach::Program },
        outlasts_stop: outlasts_stop && (process::id() == 1 || has(Opt::Subreaper)),
        rewrites: Vec::new(),
        verbosity,
        tells_of_orphans: has(Opt::Zombies),
    };
    let status = supervise(context, args, &request)?;
    Err(Error::exit(if successes.contains(&status) { Status::SUCCESS } else { status }))
}

/// Runs the operands as a command, and stays as its init.
pub fn supervise(context: &mut Context, args: &Args, request: &Request) -> Result<Status> {
    let name = args.operands().first().ok_or_else(|| misuse!("missing command"))?;
    let (own_name, init) = (context.name(), request.outlasts_stop.then(Init::default));
    let tell = |least_verbosity: usize, message: &[u8]| {
        if request.verbosity >= least_verbosity {
            fd::write_error(&bytes!(own_name, ": ", message, "\n"));
        }
    };
    let terminal = Terminal::find(request.isolation);
    let program = start(context, args, request.isolation, &terminal)?;
    tell(1, &bytes!("started ", name, " as process ", program));
    let translate = |signal| match request.rewrites.iter().rfind(|rewrite| rewrite.0 == signal) {
        Some(&(_, replacement)) => Some(replacement).filter(|&replacement| replacement != 0),
        // The kernel spares a group with no parent in its session the terminal's stop.
        None if signal == SIGTSTP && request.isolation == Isolation::Session => Some(SIGSTOP),
        None => Some(signal),
    };
    let observe = &mut |event| match event {
        Event::PassedOn(signal) => tell(2, &bytes!("passing on signal ", signal)),
        Event::ReapedOrphan(pid) => tell(if request.tells_of_orphans { 0 } else { 2 }, &bytes!("reaped process ", pid)),
    };
    let ending = Supervisor { program, reach: request.reach, init, translate: &translate, observe }.run();
    tell(1, &bytes!(name, " has ended with status ", u32::from(ending.status().0)));
    match request.isolation {
        Isolation::Session => drop(process::kill(-program, SIGTERM)),
        _ => terminal.give_to(process::group()),
    }
    Ok(ending.status())
}

fn start(context: &mut Context, args: &Args, isolation: Isolation, terminal: &Terminal) -> Result<Pid> {
    context.need_process()?;
    // While SIGCHLD is ignored, the kernel keeps no status to wait for.
    signal::set_disposition(SIGCHLD, Disposition::Default);
    if isolation == Isolation::Session {
        terminal.0.into_iter().for_each(process::give_up_terminal);
    }
    let blocked = signal::Blocked::all();
    if let Fork::Parent(program) = process::fork().explain(&|| bytes!("fork"))? {
        Supervisor::catch_signals(&blocked);
        // The child does this too, since either may run first.
        if isolation == Isolation::Group {
            let _ = process::set_group(program, program);
        }
        return Ok(program);
    }
    match isolation {
        Isolation::None => {}
        Isolation::Group => process::set_group(0, 0).map(|()| terminal.give_to(process::id()))?,
        // This starts the session, whether or not there is a terminal to take.
        Isolation::Session => drop(process::adopt_terminal(fd::STDIN)),
    }
    drop(blocked);
    Err(context.exec(&Command::new(args.operands()), &args.operands()[0]))
}

/// The standard descriptor of the terminal that this process is in the foreground of.
struct Terminal(Option<fd::Fd>);

impl Terminal {
    fn find(isolation: Isolation) -> Self {
        let is_own = |&terminal: &fd::Fd| process::foreground_group(terminal) == Ok(process::group());
        Self((fd::STDIN..=fd::STDERR).find(is_own).filter(|_| isolation != Isolation::None))
    }

    fn give_to(&self, group: Pid) {
        self.0.into_iter().for_each(|terminal| _ = process::set_foreground_group(terminal, group));
    }
}
