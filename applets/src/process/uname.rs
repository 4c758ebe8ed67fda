//! `uname`

use crate::context::{Context, Result, misuse};
use crate::support::quoting;
use crate::utility::{Args, Utility, options};
use text::append;

pub const UNAME: Utility = Utility::new("uname", "[OPTION]...", run)
    .about("Print what system this is.")
    .options(OPTIONS)
    .restartable()
    .loadable_with(b"amnrsv");

options! {
    enum Opt {
        All = "-a --all": "all that is known",
        Kernel = "-s --kernel-name --sysname": "the kernel, which is the default",
        Node = "-n --nodename": "the host name",
        Release = "-r --kernel-release --release": "the release of the kernel",
        Version = "-v --kernel-version": "its version",
        Machine = "-m --machine": "the architecture",
        Processor = "-p --processor": "the processor, which Linux does not tell",
        Platform = "-i --hardware-platform": "the platform, which it does not tell either",
        System = "-o --operating-system": "the operating system",
    }
}

fn run(context: &mut Context, args: &Args) -> Result<()> {
    if let Some(extra) = args.operands().first() {
        return Err(misuse!("extra operand ", quoting::value(extra)));
    }
    let system = rustix::system::uname();
    let fields = [
        (Opt::Kernel, Some(system.sysname())),
        (Opt::Node, Some(system.nodename())),
        (Opt::Release, Some(system.release())),
        (Opt::Version, Some(system.version())),
        (Opt::Machine, Some(system.machine())),
        (Opt::Processor, None),
        (Opt::Platform, None),
        (Opt::System, Some(c"GNU/Linux")),
    ];
    let has_options = args.options::<Opt>().next().is_some();
    let mut separator = "";
    for (option, value) in fields {
        let is_chosen = if has_options { args.has(option) } else { option == Opt::Kernel };
        if if args.has(Opt::All) { value.is_some() } else { is_chosen } {
            append!(context.buffer(), separator, value.unwrap_or(c"unknown").to_bytes());
            separator = " ";
        }
    }
    context.write(b"\n")
}
