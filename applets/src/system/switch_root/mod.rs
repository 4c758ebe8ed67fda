//! `switch_root` and `run-init`, which leave an initramfs for the real root.
//!
//! Deleting the initramfs cannot be undone, so it is the last step before the new init starts. All that can be checked
//! is checked before anything changes, in `checks`.

mod checks;

use crate::context::{Caught, Context, Explain, File, Result, failure, misuse};
use crate::process::setpriv::{capabilities_named, members};
use crate::support::walk::{Links, Visit, Walk};
use crate::utility::{Args, Order, Utility, options};
use rustix::fs::{AtFlags, OFlags, unlinkat};
use rustix::mount::{UnmountFlags, mount_move, unmount};
use sys::credentials::{self, Capabilities};
use sys::program::{Program, Strings};
use sys::{c_path, fd, file, process};
use text::bytes;

pub const SWITCH_ROOT: Utility = Utility::new("switch_root", "[OPTION]... ROOT INIT [ARGUMENT]...", switch_root)
    .about(
        "As process 1, make ROOT the root, delete the initramfs, and run INIT.\n/dev, /proc, /sys and /run move along.",
    )
    .options(OPTIONS)
    .order(Order::BeforeOperands);

pub const RUN_INIT: Utility = SWITCH_ROOT
    .also("run-init", run_init)
    .about("As process 1, make ROOT the root, delete the initramfs, and run INIT.\nThe console is /dev/console.");

options! {
    enum Opt {
        Console = "-c=CONSOLE": "open this as standard input, output and error",
        Drop = "-d=CAPABILITY,...": "take these from all that runs from now on",
        DryRun = "-n": "only check ROOT and INIT, as any process",
        Persist = "-p": "delete nothing",
    }
}

/// What the two commands differ in.
#[derive(Clone, Copy, PartialEq)]
enum Manner {
    MovesMounts,
    ReopensConsole,
}

fn switch_root(context: &mut Context, args: &Args) -> Result<()> {
    run(context, args, Manner::MovesMounts)
}

fn run_init(context: &mut Context, args: &Args) -> Result<()> {
    run(context, args, Manner::ReopensConsole)
}

fn run(context: &mut Context, args: &Args, manner: Manner) -> Result<()> {
    let [root, init, ..] = args.operands() else { return Err(misuse!("not enough arguments")) };
    let dropped = args.value(Opt::Drop).map_or(Ok(0), capabilities_in)?;
    if !args.has(Opt::DryRun) && process::id() != 1 {
        return Err(failure!("only process 1 can switch the root: use exec"));
    }
    let old_device = checks::initramfs(context)?;
    checks::new_root(context, root, old_device)?;
    let roots = Roots { old: context.open(b"/", OFlags::PATH)?, new: context.open(root, OFlags::PATH)? };
    let (arguments, environment) = (Strings::of(&args.operands()[1..]), Strings::of(&context.environment()));
    let program = Program { path: init, arguments: &arguments, environment: &[&environment] };
    // The links and the interpreter of INIT mean files of the new root.
    enter(&roots.new)?;
    checks::init(context, &program, old_device)?;
    let console = match args.value(Opt::Console) {
        Some(path) => Some(roots.open(context, path, OFlags::RDWR).when("cannot open", path)?),
        None if manner == Manner::ReopensConsole => roots.open(context, b"/dev/console", OFlags::RDWR).caught()?.ok(),
        None => None,
    };
    if args.has(Opt::DryRun) {
        return Ok(());
    }
    if dropped != 0 {
        drop_capabilities(context, &roots, dropped).explain(&|| bytes!("cannot drop capabilities"))?;
    }
    enter(&roots.old)?;
    file::enter_open_directory(roots.new.number())?;
    mount_move(c".", c"/").when("cannot move", root)?;
    enter(&roots.new)?;
    // From here on a relative path is in the initramfs, and an absolute one in the new root.
    file::enter_open_directory(roots.old.number())?;
    if manner == Manner::MovesMounts {
        move_mounts(old_device);
    }
    if !args.has(Opt::Persist) {
        let deleted = delete_initramfs(context, old_device);
        context.report(deleted)?;
    }
    file::change_directory(b"/")?;
    if let Some(console) = console {
        (fd::STDIN..=fd::STDERR).try_for_each(|stream| fd::copy_to(console.number(), stream))?;
    }
    Err(program.exec()).when("cannot run", init)
}

struct Roots {
    old: File,
    new: File,
}

impl Roots {
    /// Opens a file of the new root, which has been entered, or else of the old one, whose mounts may not have moved yet.
    fn open(&self, context: &mut Context, path: &[u8], flags: OFlags) -> Result<File> {
        if let Ok(file) = context.open(path, flags).caught()? {
            return Ok(file);
        }
        context.open_at(fd::borrow(self.old.number()), &bytes!("./", path), flags, 0)
    }
}

/// Makes a directory the root and the working directory of this process.
fn enter(directory: &File) -> Result<()> {
    file::enter_open_directory(directory.number())?;
    rustix::process::chroot(c".").explain(&|| bytes!("cannot change the root"))
}

/// The set that a list such as `CAP_SYS_MODULE,sys_boot,17` stands for.
fn capabilities_in(list: &[u8]) -> Result<u64> {
    let mut set = 0;
    for name in list.to_ascii_lowercase().split(|&byte| byte == b',') {
        let name = name.strip_prefix(b"cap_").unwrap_or(name);
        let is_number = name.first().is_some_and(u8::is_ascii_digit);
        set |= capabilities_named(&bytes!(if is_number { "cap_" } else { "" }, name))?;
    }
    Ok(set)
}

/// The helpers that the kernel starts do not descend from init, and have sets of their own.
fn drop_capabilities(context: &mut Context, roots: &Roots, dropped: u64) -> Result<()> {
    for set in ["bset", "inheritable"] {
        let limit = roots.open(context, &bytes!("/proc/sys/kernel/usermodehelper/", set), OFlags::WRONLY)?;
        context.write_to(&limit, &bytes!(!dropped as u32, " ", (!dropped >> 32) as u32))?;
    }
    members(dropped).try_for_each(credentials::drop_from_bounding_set)?;
    let sets = Capabilities::get()?;
    Ok(Capabilities { inheritable: sets.inheritable & !dropped, ..sets }.set()?)
}

/// A mount that has no place in the new root, or whose place is taken, is detached.
fn move_mounts(old_device: u64) {
    let device = |path: &[u8]| file::metadata(path).ok().map(|file| file.identity.0);
    for (source, target) in [(c"dev", c"/dev"), (c"proc", c"/proc"), (c"sys", c"/sys"), (c"run", c"/run")] {
        if device(source.to_bytes()).is_some_and(|device| device != old_device)
            && (device(target.to_bytes()) != device(b"/") || mount_move(source, target).is_err())
        {
            let _ = unmount(source, UnmountFlags::DETACH | UnmountFlags::NOFOLLOW);
        }
    }
}

/// Empties the working directory, and enters no directory that is on another device. What cannot be deleted, such as a
/// mount point, only costs memory.
fn delete_initramfs(context: &mut Context, device: u64) -> Result<()> {
    let mut walk = Walk::new(b".", Links::Never);
    while let Some(visit) = walk.next(context)? {
        let flags = match visit {
            Visit::Leaf => AtFlags::empty(),
            Visit::Leave => AtFlags::REMOVEDIR,
            Visit::Enter if !walk.stat(context).caught()?.is_ok_and(|stat| stat.device == device) => {
                walk.skip();
                continue;
            }
            _ => continue,
        };
        let _ = unlinkat(walk.parent(), c_path(walk.name()), flags);
    }
    Ok(())
}
