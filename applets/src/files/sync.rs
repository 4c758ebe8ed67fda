//! `sync`

use crate::context::{Caught, Context, Explain, Result, failure};
use crate::utility::{Args, Utility, options};
use rustix::fs::{self, OFlags};

pub const SYNC: Utility = Utility::new("sync", "[OPTION] [FILE]...", run)
    .about("Write what is cached to storage: all of it, or that of some files.")
    .options(OPTIONS)
    .loadable();

options! {
    enum Opt {
        Data = "-d --data": "only the data, and what is needed to find it",
        FileSystem = "-f --file-system": "the whole file system of each file",
    }
}

fn run(context: &mut Context, args: &Args) -> Result<()> {
    if args.has(Opt::Data) && args.has(Opt::FileSystem) {
        return Err(failure!("cannot specify both --data and --file-system"));
    }
    if args.has(Opt::Data) && args.operands().is_empty() {
        return Err(failure!("--data needs at least one argument"));
    }
    context.need_process()?;
    if args.operands().is_empty() {
        fs::sync();
    }
    for path in args.operands() {
        let synced = sync(context, args, path);
        context.report(synced)?;
    }
    Ok(())
}

fn sync(context: &mut Context, args: &Args, path: &[u8]) -> Result<()> {
    let mut open = |access| context.open(path, access | OFlags::NONBLOCK).caught();
    let file = match open(OFlags::RDONLY)? {
        Ok(file) => file,
        Err(errno) => open(OFlags::WRONLY)?.map_err(|_| errno).when("error opening", path)?,
    };
    let synced = match args.last_of(&[Opt::Data, Opt::FileSystem]) {
        Some(Opt::Data) => fs::fdatasync(&file),
        Some(Opt::FileSystem) => fs::syncfs(&file),
        None => fs::fsync(&file),
    };
    synced.when("error syncing", path)
}
