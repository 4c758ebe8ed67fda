//! `mknod` and `mkfifo`

use crate::context::{Context, Explain, Follow, Result, failure, misuse};
use crate::support::mode::{self, Change};
use crate::support::place::Place;
use crate::support::{permissions, quoting};
use crate::utility::{Args, Utility, options};
use rustix::fs::{CWD, Dev, FileType, Mode, makedev, mknodat};
use sys::Errno;
use sys::c_path;

pub const MKNOD: Utility = Utility::new("mknod", "[OPTION]... NAME TYPE [MAJOR MINOR]", run_mknod)
    .about("Make a special file.\nTYPE is b for a block device, c or u for a character device, or p for a named pipe.")
    .options(OPTIONS)
    .leaves_out("-Z --context")
    .in_shell();

pub const MKFIFO: Utility = Utility::new("mkfifo", "[OPTION]... NAME...", run_mkfifo)
    .about("Make named pipes.")
    .options(OPTIONS)
    .leaves_out("-Z --context")
    .in_shell()
    .loadable();

options! {
    enum Opt {
        Mode = "-m --mode=MODE": "use this mode, written as for chmod",
    }
}

const DEFAULT_MODE: u32 = 0o666;

fn run_mkfifo(context: &mut Context, args: &Args) -> Result<()> {
    if args.operands().is_empty() {
        return Err(misuse!("missing operand"));
    }
    let mode = wanted_mode(context, args)?;
    for path in args.operands() {
        let made = make(context, path, FileType::Fifo, 0, mode).when("cannot create fifo", path);
        context.report(made)?;
    }
    Ok(())
}

fn run_mknod(context: &mut Context, args: &Args) -> Result<()> {
    let mode = wanted_mode(context, args)?;
    let (path, kind, device) = match args.operands() {
        [] => return Err(misuse!("missing operand")),
        [path, kind, numbers @ ..] if kind.starts_with(b"p") => {
            if let Some(extra) = numbers.first() {
                let hint = if numbers.len() == 2 { "\nFifos do not have major and minor device numbers." } else { "" };
                return Err(misuse!("extra operand ", quoting::value(extra), hint));
            }
            (path, FileType::Fifo, 0)
        }
        [_, kind] => {
            let hint = "\nSpecial files require major and minor device numbers.";
            return Err(misuse!("missing operand after ", quoting::value(kind), hint));
        }
        [last] | [_, _, last] => return Err(misuse!("missing operand after ", quoting::value(last))),
        [_, _, _, _, extra, ..] => return Err(misuse!("extra operand ", quoting::value(extra))),
        [path, kind, major, minor] => {
            let kind = match kind.first() {
                Some(b'b') => FileType::BlockDevice,
                Some(b'c' | b'u') => FileType::CharacterDevice,
                _ => return Err(misuse!("invalid device type ", quoting::value(kind))),
            };
            match makedev(device_number("major", major)?, device_number("minor", minor)?) {
                Dev::MAX => return Err(failure!("invalid device ", major, " ", minor)),
                // The kernel takes 32 bits, and the rest must not be dropped.
                device if device > u32::MAX.into() => return Err(Errno::INVAL).about(path),
                device => (path, kind, device),
            }
        }
    };
    make(context, path, kind, device, mode).about(path)
}

fn wanted_mode(context: &Context, args: &Args) -> Result<Option<u32>> {
    let Some(text) = args.value(Opt::Mode) else { return Ok(None) };
    match Change::parse(text).map(|change| change.apply(DEFAULT_MODE, false, context.umask())) {
        None => Err(failure!("invalid mode")),
        Some(bits) if bits > mode::PERMISSIONS => Err(failure!("mode must specify only file permission bits")),
        bits => Ok(bits),
    }
}

/// A number as C writes it: hexadecimal after `0x`, and octal after `0`.
fn device_number(part: &str, text: &[u8]) -> Result<u32> {
    let unpadded = text.trim_ascii_start();
    let (radix, digits) = match unpadded.strip_prefix(b"+").unwrap_or(unpadded) {
        [b'0', b'x' | b'X', digits @ ..] => (16, digits),
        digits @ [b'0', ..] => (8, digits),
        digits => (10, digits),
    };
    let add = |number: u32, &digit: &u8| number.checked_mul(radix)?.checked_add(char::from(digit).to_digit(radix)?);
    let number = digits.iter().try_fold(0, add).filter(|_| !digits.is_empty());
    number.ok_or_else(|| failure!("invalid ", part, " device number ", quoting::value(text)))
}

fn make(context: &mut Context, path: &[u8], kind: FileType, device: Dev, mode: Option<u32>) -> Result<()> {
    let create = || mknodat(CWD, c_path(path), kind, Mode::from_raw_mode(mode.unwrap_or(DEFAULT_MODE)), device);
    let Some(bits) = mode else { return Ok(create()?) };
    permissions::unmasked(&create)?;
    // The default access control list of the directory may have had its say.
    if context.stat(path, Follow::No)?.mode & mode::ALL == bits {
        return Ok(());
    }
    permissions::set_mode(context, &Place::operand(path), bits).when("cannot set permissions of", path)
}
