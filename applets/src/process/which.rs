//! `which`

use crate::Environment;
use crate::context::{Caught, Context, Follow, Result};
use crate::utility::{Args, Order, Utility, options};
use sys::Status;
use sys::file::{self, Access};
use text::bytes;

pub const WHICH: Utility = Utility::new("which", "[-as] NAME...", run)
    .about("Print where PATH leads for each name.")
    .options(OPTIONS)
    .order(Order::BeforeOperands)
    .statuses(1, 2)
    .restartable();

options! {
    enum Opt {
        All = "-a": "print every match, not just the first",
        Silent = "-s": "print nothing",
    }
}

fn run(context: &mut Context, args: &Args) -> Result<()> {
    let search_path = context.exported(b"PATH").unwrap_or_else(|| DEFAULT_PATH.into());
    let mut has_found_all = !args.operands().is_empty();
    for name in args.operands() {
        let mut matches = Vec::new();
        for path in candidates(name, &search_path) {
            if (matches.is_empty() || args.has(Opt::All)) && is_program(context, &path)? {
                text::append!(&mut matches, path, "\n");
            }
        }
        has_found_all &= !matches.is_empty();
        if !args.has(Opt::Silent) {
            context.write(&matches)?;
        }
    }
    context.set_status(Status::from(has_found_all));
    Ok(())
}

const DEFAULT_PATH: &str = "/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin";

fn candidates(name: &[u8], search_path: &[u8]) -> Vec<Vec<u8>> {
    if name.contains(&b'/') {
        return vec![name.to_vec()];
    }
    let directories = search_path.split(|&byte| byte == b':').filter(|_| !search_path.is_empty());
    directories.map(|directory| bytes!(directory, if directory.is_empty() { "./" } else { "/" }, name)).collect()
}

fn is_program(context: &mut Context, path: &[u8]) -> Result<bool> {
    let is_regular = context.stat(path, Follow::Yes).caught()?.is_ok_and(|stat| stat.is_regular());
    Ok(is_regular && file::allows(path, Access::EXEC_OK))
}
