//! `mountpoint`

use crate::context::{Caught, Context, Error, Follow, Result, Stat, failure, misuse};
use crate::support::mount_table::{self, major_minor};
use crate::utility::{Args, Utility, options};
use rustix::fs::FileType;
use sys::Status;
use text::bytes;

pub const MOUNTPOINT: Utility = Utility::new("mountpoint", "[OPTION]... PATH", run)
    .about("Tell whether something is mounted on a directory or a file. If not, the status is 32.")
    .options(OPTIONS);

options! {
    enum Opt {
        Quiet = "-q --quiet": "give only the status",
        NoFollow = "--nofollow": "do not follow a symbolic link",
        FileSystem = "-d --fs-devno": "print the device number of the mount",
        Device = "-x --devno": "print that of the block device PATH",
        Help = "-h": "print this help",
        Version = "-V": "print the version",
    }
}

const NO: Status = Status(32);

fn run(context: &mut Context, args: &Args) -> Result<()> {
    let path = match args.operands() {
        _ if args.has(Opt::Help) => return context.write_help(),
        _ if args.has(Opt::Version) => return context.write_version(),
        _ if args.has(Opt::Device) && args.has(Opt::NoFollow) => {
            return Err(failure!("--devno and --nofollow are mutually exclusive"));
        }
        [path] => path,
        _ => return Err(misuse!("bad usage")),
    };
    let is_quiet = args.has(Opt::Quiet);
    let stat = match context.stat(path, if args.has(Opt::NoFollow) { Follow::No } else { Follow::Yes }).caught()? {
        Ok(stat) => stat,
        Err(_) if is_quiet => return Err(Error::exit(Status::FAILURE)),
        Err(errno) => return Err(failure!(path, ": ", errno)),
    };
    let device = if args.has(Opt::Device) {
        (stat.kind == FileType::BlockDevice).then_some(stat.special_device)
    } else {
        mounted_device(context, path, &stat)
    };
    context.set_status(if device.is_some() { Status::SUCCESS } else { NO });
    match device {
        Some(device) if args.has(Opt::Device) || args.has(Opt::FileSystem) => context.write_line(&major_minor(device)),
        _ if is_quiet => Ok(()),
        None if args.has(Opt::Device) => context.warn(&bytes!(path, ": not a block device")),
        _ => context.write(&bytes!(path, if device.is_some() { " is" } else { " is not" }, " a mountpoint\n")),
    }
}

fn mounted_device(context: &mut Context, path: &[u8], stat: &Stat) -> Option<u64> {
    if stat.kind == FileType::Symlink {
        return None;
    }
    if let Ok(mounts) = mount_table::read(context) {
        let target = super::canonical(context, path);
        return mounts.iter().rfind(|mount| *mount.target == *target).map(|mount| mount.device);
    }
    // Without `/proc`, a bind mount within one file system goes unseen.
    let parent = context.stat(&bytes!(path, "/.."), Follow::Yes).ok()?;
    (parent.device != stat.device || parent.is_same_file(stat)).then_some(stat.device)
}
