//! `timeout`
//!
//! Unless it is told to stay in the foreground, it leads a process group, so that a signal reaches all that the command
//! has started. That includes itself, so it ignores each signal that it sends.

use crate::context::{Caught, Command, Context, Result, misuse};
use crate::support::{duration, quoting, signal_operand};
use crate::utility::{Args, Order, Utility, options};
use rustix::process::{Resource, Rlimit, Signal, setrlimit};
use std::time::Duration;
use sys::process::{self, Condition, Patience, Pid};
use sys::signal::{self, Blocked, Disposition, SIGALRM, SIGCHLD, SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM};
use sys::{Status, alarm};
use text::bytes;

pub const TIMEOUT: Utility = Utility::new("timeout", "[OPTION]... TIME COMMAND [ARGUMENT]...", run)
    .about("Run a command, and signal it if it runs too long.\nThe status is then 124. TIME is as for sleep, but 0 is no limit.")
    .options(OPTIONS)
    .order(Order::BeforeOperands)
    .statuses(125, 125);

options! {
    enum Opt {
        Signal = "-s --signal=SIGNAL": "send this in place of TERM",
        KillAfter = "-k --kill-after=TIME": "send KILL this long after the first signal",
        PreserveStatus = "--preserve-status": "give the command's status even if time ran out",
        Foreground = "--foreground": "let it use the terminal, and leave its children be",
        Verbose = "-v --verbose": "tell of each signal that is sent",
    }
}

const TIMED_OUT: Status = Status(124);
const SIGKILL: i32 = Signal::KILL.as_raw();

struct Monitor<'a> {
    args: &'a Args,
    name: &'a [u8],
    child: Pid,
    /// What is sent when the time is up.
    signal: i32,
    /// Zero if there is no second limit, or once it has been set.
    kill_after: Duration,
    has_timed_out: bool,
}

fn run(context: &mut Context, args: &Args) -> Result<()> {
    let (mut chosen, mut kill_after) = (SIGTERM, Duration::ZERO);
    for (option, value) in args.options() {
        match option {
            Opt::Signal => chosen = signal_operand::parse(value)?,
            Opt::KillAfter => kill_after = read_time(value)?,
            _ => {}
        }
    }
    let [limit, name, ..] = args.operands() else { return Err(misuse!("missing operand")) };
    let limit = read_time(limit)?;
    context.need_process()?;
    if !args.has(Opt::Foreground) {
        // This fails for the leader of a session, which leads a group already.
        let _ = process::set_group(0, 0);
    }
    let watched = [SIGALRM, SIGINT, SIGQUIT, SIGHUP, SIGTERM, if chosen == 0 { SIGTERM } else { chosen }];
    set_dispositions(&watched, Disposition::Note);
    set_dispositions(&[SIGCHLD], Disposition::Note);
    // The command may be stopped for using the terminal, but its monitor must go on.
    set_dispositions(&[signal::SIGTTIN, signal::SIGTTOU], Disposition::Discard);
    let child = context.spawn(&Command::new(&args.operands()[1..])).caught()?;
    let child =
        child.map_err(|errno| context.cannot_run(&bytes!("failed to run command ", quoting::value(name)), errno))?;
    set_dispositions(&[signal::SIGTTIN, signal::SIGTTOU], Disposition::Ignore);
    watched.iter().for_each(|&number| signal::set_blocked(number, false));
    alarm::set(limit, Duration::ZERO);
    let mut monitor = Monitor { args, name, child: child.id(), signal: chosen, kill_after, has_timed_out: false };
    let condition = monitor.wait(context, &watched)?;
    monitor.conclude(context, condition)
}

fn read_time(text: &[u8]) -> Result<Duration> {
    duration::parse(text).ok_or_else(|| misuse!(duration::complaint(text)))
}

fn set_dispositions(signals: &[i32], disposition: Disposition) {
    for &number in signals {
        signal::set_disposition(number, disposition);
    }
}

impl Monitor<'_> {
    fn wait(&mut self, context: &mut Context, watched: &[i32]) -> Result<Condition> {
        let blocked = Blocked::all();
        loop {
            if let Some((_, condition)) = process::next_change_in(self.child, Patience::Poll, false)? {
                return Ok(condition);
            }
            match watched.iter().find(|&&number| number != SIGCHLD && signal::take(number).is_some()) {
                Some(&SIGALRM) => {
                    self.has_timed_out = true;
                    self.send(context, self.signal)?;
                }
                Some(&received) => self.send(context, received)?,
                None => blocked.wait_for_signal(),
            }
        }
    }

    fn send(&mut self, context: &mut Context, number: i32) -> Result<()> {
        if !self.kill_after.is_zero() {
            self.signal = SIGKILL;
            alarm::set(std::mem::take(&mut self.kill_after), Duration::ZERO);
        }
        if self.args.has(Opt::Verbose) {
            let name = signal_operand::name(number);
            context.warn(&bytes!("sending signal ", name, " to command ", quoting::value(self.name)))?;
        }
        // The command may have left the group.
        let _ = process::kill(self.child, number);
        if self.args.has(Opt::Foreground) {
            return Ok(());
        }
        self.send_to_group(number);
        if number != SIGCONT {
            let _ = process::kill(self.child, SIGCONT);
            self.send_to_group(SIGCONT);
        }
        Ok(())
    }

    fn send_to_group(&self, number: i32) {
        let _ = process::kill(0, number);
        // The signal is blocked here, and ignoring it takes it back.
        signal::set_disposition(number, Disposition::Ignore);
        if number == SIGALRM || number == SIGCHLD {
            signal::set_disposition(number, Disposition::Note);
        }
    }

    fn conclude(&self, context: &mut Context, condition: Condition) -> Result<()> {
        let mut keeps_status = !self.has_timed_out || self.args.has(Opt::PreserveStatus);
        if let Condition::Killed { signal: cause, dumped_core } = condition {
            if dumped_core {
                context.warn(b"the monitored command dumped core")?;
            }
            if !self.has_timed_out && setrlimit(Resource::Core, Rlimit { current: Some(0), maximum: Some(0) }).is_ok() {
                signal::die_by(cause);
            }
            keeps_status |= cause == SIGKILL;
        }
        context.set_status(if keeps_status { condition.status() } else { TIMED_OUT });
        Ok(())
    }
}
