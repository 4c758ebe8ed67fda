//! `findfs`

use super::device::Token;
use crate::context::{Context, Result, failure, misuse};
use crate::utility::{Args, Utility, options};

pub const FINDFS: Utility = Utility::new("findfs", "NAME=VALUE", run)
    .about("Print the device that has a LABEL, UUID, PARTLABEL or PARTUUID.")
    .options(OPTIONS)
    .statuses(1, 2);

options! {
    enum Opt {
        Help = "-h": "print this help",
        Version = "-V": "print the version",
    }
}

fn run(context: &mut Context, args: &Args) -> Result<()> {
    let wanted = match args.operands() {
        _ if args.has(Opt::Help) => return context.write_help(),
        _ if args.has(Opt::Version) => return context.write_version(),
        [wanted] => wanted,
        _ => return Err(misuse!("bad usage")),
    };
    let Some(token) = Token::parse(wanted) else { return context.write_line(wanted) };
    let path = token.find(context).ok_or_else(|| failure!("unable to resolve '", wanted, "'"))?;
    context.write_line(&path)
}
