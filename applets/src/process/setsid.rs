//! `setsid`

use crate::context::{Command, Context, Explain, Result, misuse};
use crate::utility::{Args, Order, Utility, options};
use sys::process::{self, Condition, Fork, Patience, Pid};
use sys::signal::{self, Disposition};
use sys::{Status, fd};
use text::bytes;

pub const SETSID: Utility = Utility::new("setsid", "[OPTION]... COMMAND [ARGUMENT]...", run)
    .about("Run a command in a new session.")
    .options(OPTIONS)
    .order(Order::BeforeOperands);

options! {
    enum Opt {
        Terminal = "-c --ctty": "make standard input its controlling terminal",
        Fork = "-f --fork": "fork even where there is no need",
        Wait = "-w --wait": "after a fork, wait for the command, and give its status",
    }
}

fn run(context: &mut Context, args: &Args) -> Result<()> {
    let name = args.operands().first().ok_or_else(|| misuse!("no command specified"))?;
    context.need_process()?;
    // The leader of a group cannot start a session.
    if args.has(Opt::Fork) || process::group() == process::id() {
        // The child of a process that ignores SIGCHLD leaves no status.
        let was_ignored = signal::set_disposition(signal::SIGCHLD, Disposition::Default);
        match process::fork().explain(&|| bytes!("fork"))? {
            Fork::Parent(child) if args.has(Opt::Wait) => return wait(context, child),
            Fork::Parent(_) => return Ok(()),
            Fork::Child if was_ignored => drop(signal::set_disposition(signal::SIGCHLD, Disposition::Ignore)),
            Fork::Child => {}
        }
    }
    rustix::process::setsid().explain(&|| bytes!("setsid failed"))?;
    if args.has(Opt::Terminal) {
        sys::session::seize_terminal(fd::STDIN).explain(&|| bytes!("failed to set the controlling terminal"))?;
    }
    Err(context.exec(&Command::new(args.operands()), &bytes!("failed to execute ", name)))
}

fn wait(context: &mut Context, child: Pid) -> Result<()> {
    match process::next_change_in(child, Patience::Block, false)? {
        Some((_, Condition::Killed { signal, .. })) => {
            return Err(context.exit_with(Status(signal as u8), &bytes!("child ", child, " did not exit normally")));
        }
        Some((_, condition)) => context.set_status(condition.status()),
        None => {}
    }
    Ok(())
}
