//! `reboot`, `poweroff` and `halt`

use crate::context::{Caught, Context, Explain, Result, misuse};
use crate::support::filter;
use crate::utility::{Args, Utility, options};
use rustix::fs::OFlags;
use rustix::system::{RebootCommand, reboot};
use sys::signal::{SIGTERM, SIGUSR1, SIGUSR2};
use sys::{file, process};
use text::bytes;

pub const REBOOT: Utility = Utility::new("reboot", "[OPTION]...", |context, args| run(context, args, &RESTART))
    .about("Sync, and ask init to restart the machine.")
    .options(OPTIONS)
    .leaves_out("-w --wtmp-only");

pub const POWEROFF: Utility = REBOOT
    .also("poweroff", |context, args| run(context, args, &SWITCH_OFF))
    .about("Sync, and ask init to switch the machine off.");

pub const HALT: Utility = REBOOT
    .also("halt", |context, args| run(context, args, if args.has(Opt::PowerOff) { &SWITCH_OFF } else { &STOP }))
    .about("Sync, and ask init to stop the machine.");

options! {
    enum Opt {
        Force = "-f --force": "do it at once, and stop or unmount nothing",
        NoSync = "-n --no-sync": "do not sync",
        PowerOff = "-p --poweroff": "with halt, switch off too",
        NoRecord = "-d --no-wtmp": "write no record to wtmp, as is always so",
    }
}

/// What is to become of the machine, as each is told it who can bring that about.
struct Goal {
    kernel: RebootCommand,
    /// A real-time signal, as the GNU C library numbers them.
    systemd: i32,
    /// A run level, and the assignment that tells its scripts how to end.
    system_v: (u8, &'static str),
    /// The signal for BusyBox's init and the many that follow it.
    others: i32,
}

const RESTART: Goal =
    Goal { kernel: RebootCommand::Restart, systemd: 39, system_v: (b'6', "INIT_HALT"), others: SIGTERM };
const SWITCH_OFF: Goal =
    Goal { kernel: RebootCommand::PowerOff, systemd: 38, system_v: (b'0', "INIT_HALT=POWEROFF"), others: SIGUSR2 };
const STOP: Goal =
    Goal { kernel: RebootCommand::Halt, systemd: 37, system_v: (b'0', "INIT_HALT=HALT"), others: SIGUSR1 };

fn run(context: &mut Context, args: &Args, goal: &Goal) -> Result<()> {
    filter::limit_operands(args.operands(), 0)?;
    if args.has(Opt::PowerOff) && goal.kernel != RebootCommand::PowerOff {
        return Err(misuse!("cannot both restart and switch off"));
    }
    if !args.has(Opt::NoSync) {
        rustix::fs::sync();
    }
    // Process 1 has nobody to ask, and its exit would make the kernel panic.
    if args.has(Opt::Force) || process::id() == 1 {
        return Ok(reboot(goal.kernel)?);
    }
    ask_init(context, goal).explain(&|| bytes!("cannot ask init"))
}

fn ask_init(context: &mut Context, goal: &Goal) -> Result<()> {
    const SET_RUN_LEVEL: u32 = 1;
    const SET_VARIABLE: u32 = 6;
    if file::is_directory(b"/run/systemd/system") {
        return Ok(process::kill(1, goal.systemd)?);
    }
    // This opens only while someone reads the FIFO.
    let Ok(fifo) = context.open(b"/run/initctl", OFlags::WRONLY | OFlags::NONBLOCK).caught()? else {
        return Ok(process::kill(1, goal.others)?);
    };
    let (level, assignment) = goal.system_v;
    context.write_to(&fifo, &request(SET_VARIABLE, 0, assignment))?;
    context.write_to(&fifo, &request(SET_RUN_LEVEL, level, ""))
}

/// A request to System V's init, as `initctl(5)` lays it out.
fn request(command: u32, level: u8, data: &str) -> Vec<u8> {
    const MAGIC: u32 = 0x0309_1969;
    const SECONDS_BEFORE_KILL: u32 = 3;
    const SIZE: usize = 384;
    let head = [MAGIC, command, level.into(), SECONDS_BEFORE_KILL].map(u32::to_ne_bytes);
    let mut request = bytes!(head.as_flattened(), data);
    request.resize(SIZE, 0);
    request
}
