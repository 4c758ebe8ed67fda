//! `insmod`

use super::kernel::{self, Refusal};
use crate::context::{Context, Result, failure};
use crate::utility::{Args, Order, Utility};
use sys::Errno;
use text::{Text, bytes};

pub const INSMOD: Utility = Utility::new("insmod", "FILE [PARAMETER]...", run)
    .about("Load one file into the kernel as a module.")
    .order(Order::BeforeOperands);

fn run(_: &mut Context, args: &Args) -> Result<()> {
    let [path, parameters @ ..] = args.operands() else { return Err(failure!("ERROR: missing filename.")) };
    let Err(refusal) = kernel::load(path, &Text::join(parameters, b" "), false) else { return Ok(()) };
    let reason = match refusal {
        Refusal::Kernel(Errno::NOENT) => bytes!("Unknown symbol in module"),
        Refusal::Kernel(Errno::NOEXEC) => bytes!("Invalid module format"),
        Refusal::Kernel(Errno::INVAL) => bytes!("Invalid parameters"),
        _ => refusal.reason(),
    };
    let action = if matches!(refusal, Refusal::Unreadable(_)) { "load" } else { "insert" };
    Err(failure!("ERROR: could not ", action, " module ", path, ": ", reason))
}
