//! Loading a module, and asking what is loaded. The kernel reads the file itself, and unpacks it if it can.

use std::ffi::CString;
use sys::fd::{self, Fd};
use sys::{Errno, file};
use text::bytes;

/// The flags of `finit_module(2)`.
const IGNORE_VERSIONS: i32 = 1 | 2;
const COMPRESSED: i32 = 4;

/// Why a module was not loaded.
pub enum Refusal {
    Unreadable(Errno),
    /// The kernel cannot unpack this format.
    Compressed(&'static str),
    Kernel(Errno),
}

impl Refusal {
    pub fn reason(&self) -> Vec<u8> {
        match *self {
            Self::Compressed(format) => bytes!("this kernel cannot unpack a module that is compressed with ", format),
            Self::Kernel(Errno::NOKEY | Errno::KEYREJECTED) => bytes!("Key was rejected by service"),
            Self::Unreadable(errno) | Self::Kernel(errno) => bytes!(errno),
        }
    }
}

pub fn load(path: &[u8], parameters: &[u8], ignores_versions: bool) -> Result<(), Refusal> {
    let format = compression(&file::read_start(path, 4).map_err(Refusal::Unreadable)?);
    let flags = if ignores_versions { IGNORE_VERSIONS } else { 0 } | if format.is_some() { COMPRESSED } else { 0 };
    let module = fd::open_private(path).map_err(Refusal::Unreadable)?;
    let loaded = load_from(module, parameters, flags);
    fd::close(module);
    loaded.map_err(|errno| match format {
        Some(format) if is_due_to(format, errno) => Refusal::Compressed(format),
        _ => Refusal::Kernel(errno),
    })
}

fn load_from(module: Fd, parameters: &[u8], flags: i32) -> sys::Result<()> {
    rustix::system::finit_module(fd::borrow(module), &CString::new(parameters).map_err(|_| Errno::INVAL)?, flags)
}

/// The format of a file that starts so, by the kernel's name for it.
fn compression(start: &[u8]) -> Option<&'static str> {
    match start {
        [0x1f, 0x8b, ..] => Some("gzip"),
        b"\xfd7zX" => Some("xz"),
        b"\x28\xb5\x2f\xfd" => Some("zstd"),
        _ => None,
    }
}

/// A kernel unpacks one format at most. For another it gives the same error as for a wrong parameter, so sysfs decides.
fn is_due_to(format: &str, errno: Errno) -> bool {
    match file::read(b"/sys/module/compression") {
        Ok(known) => errno == Errno::INVAL && known.trim_ascii() != format.as_bytes(),
        Err(_) => errno == Errno::OPNOTSUPP || errno == Errno::INVAL && file::is_directory(b"/sys/module"),
    }
}

/// Fails with `NOENT` if it is not loaded, and with `AGAIN` if it is in use.
pub fn unload(module: &[u8]) -> sys::Result<()> {
    let flags = fd::OFlags::NONBLOCK.bits().cast_signed();
    rustix::system::delete_module(&CString::new(module).map_err(|_| Errno::INVAL)?, flags)
}

/// Without sysfs, none seems to be.
pub fn is_loaded(module: &[u8]) -> bool {
    attribute(module, "initstate") == b"live\n"
}

pub fn is_in_use(module: &[u8]) -> bool {
    !matches!(&*attribute(module, "refcnt"), b"" | b"0\n")
}

fn attribute(module: &[u8], name: &str) -> Vec<u8> {
    file::read(&bytes!("/sys/module/", module, "/", name)).unwrap_or_default()
}
