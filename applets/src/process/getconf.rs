//! `getconf`
//!
//! A static file cannot ask the C library that other programs use, so the values are the kernel's, and else glibc's.

use crate::context::{Caught, Context, Result, failure, misuse};
use crate::support::{command_line, processors};
use crate::utility::{Args, Order, Utility, options};
use rustix::fs::{OFlags, StatFs, fstatfs};
use std::ffi::{c_char, c_ulong};
use sys::Status;
use sys::limit::{self, Resource};
use text::{append, bytes};

pub const GETCONF: Utility = Utility::new("getconf", "[-v SPECIFICATION] NAME [PATH]\n-a [PATH]", run)
    .about("Print a limit or an option of the system, or of a file system.")
    .options(OPTIONS)
    .order(Order::BeforeOperands)
    .statuses(3, 2)
    .restartable()
    .loadable_with(b"h-help");

options! {
    enum Opt {
        All = "-a": "print all, with their names",
        Specification = "-v=SPECIFICATION": "fail unless this is the data model of the machine",
    }
}

/// The variables of the system. One without `=` is worked out.
const OF_SYSTEM: &str = "ARG_MAX ATEXIT_MAX=2147483647 BC_BASE_MAX=99 BC_DIM_MAX=2048 BC_SCALE_MAX=99 \
BC_STRING_MAX=1000 CHAR_BIT=8 CHAR_MAX CHAR_MIN CHILD_MAX CLK_TCK COLL_WEIGHTS_MAX=255 CS_PATH=/bin:/usr/bin \
DELAYTIMER_MAX=2147483647 EXPR_NEST_MAX=32 HOST_NAME_MAX=64 INT_MAX=2147483647 INT_MIN=-2147483648 IOV_MAX=1024 \
LINE_MAX=2048 LOGIN_NAME_MAX=256 LOGNAME_MAX=256 LONG_BIT MB_LEN_MAX=16 MQ_PRIO_MAX=32768 NGROUPS_MAX=65536 NZERO=20 \
OPEN_MAX PAGESIZE PAGE_SIZE PATH=/bin:/usr/bin PTHREAD_KEYS_MAX=1024 RE_DUP_MAX=32767 RTSIG_MAX=32 SCHAR_MAX=127 \
SCHAR_MIN=-128 SEM_VALUE_MAX=2147483647 SHRT_MAX=32767 SHRT_MIN=-32768 SIGQUEUE_MAX SSIZE_MAX=32767 STREAM_MAX=16 \
SYMLOOP_MAX TTY_NAME_MAX=32 TZNAME_MAX UCHAR_MAX=255 UINT_MAX=4294967295 ULONG_MAX USHRT_MAX=65535 WORD_BIT=32 \
_AVPHYS_PAGES _NPROCESSORS_CONF _NPROCESSORS_ONLN _PHYS_PAGES _POSIX_JOB_CONTROL=1 _POSIX_REGEXP=1 \
_POSIX_SAVED_IDS=1 _POSIX_SHELL=1 _XOPEN_UNIX=1 _XOPEN_VERSION=700";

/// The options of POSIX that are there, whose value is the date of its edition.
const POSIX_OPTIONS: &str = "VERSION ADVISORY_INFO ASYNCHRONOUS_IO BARRIERS CLOCK_SELECTION CPUTIME FSYNC IPV6 \
MAPPED_FILES MEMLOCK MEMLOCK_RANGE MEMORY_PROTECTION MESSAGE_PASSING MONOTONIC_CLOCK PRIORITY_SCHEDULING RAW_SOCKETS \
READER_WRITER_LOCKS REALTIME_SIGNALS SEMAPHORES SHARED_MEMORY_OBJECTS SPAWN SPIN_LOCKS SYNCHRONIZED_IO THREADS \
THREAD_SAFE_FUNCTIONS TIMEOUTS TIMERS";
const POSIX_EDITION: &str = "200809";

/// The variables of a file system.
const OF_PATH: &str = "FILESIZEBITS LINK_MAX MAX_CANON=255 MAX_INPUT=255 NAME_MAX PATH_MAX=4096 PIPE_BUF=4096 \
POSIX2_SYMLINKS=1 SYMLINK_MAX _POSIX_CHOWN_RESTRICTED=1 _POSIX_NO_TRUNC=1 _POSIX_VDISABLE=0";

struct Variable {
    prefix: &'static str,
    name: &'static str,
    constant: Option<&'static str>,
    takes_path: bool,
}

fn run(context: &mut Context, args: &Args) -> Result<()> {
    if let Some(specification) = args.value(Opt::Specification) {
        let model = if c_ulong::BITS == 64 { "LP64_OFF64" } else { "ILP32_OFFBIG" };
        if !["V6_", "V7_"].iter().any(|edition| bare(specification) == bytes!(edition, model)) {
            return Err(context.exit_with(Status::USAGE, &bytes!("unknown specification \"", specification, "\"")));
        }
    }
    let (name, path) = match (args.has(Opt::All), args.operands()) {
        (true, []) => return print_all(context, b"/"),
        (true, [path]) => return print_all(context, path),
        (false, [name]) => (name, None),
        (false, [name, path]) => (name, Some(path)),
        _ => return Err(misuse!("wrong number of arguments")),
    };
    let Some(variable) = variables().into_iter().find(|variable| bare(variable.name.as_bytes()) == bare(name)) else {
        return Err(context.exit_with(Status::USAGE, &bytes!("Unrecognized variable `", name, "'")));
    };
    if variable.takes_path != path.is_some() {
        return Err(misuse!(name, if variable.takes_path { " needs a path" } else { " takes no path" }));
    }
    let file_system = path.map(|path| file_system(context, path)).transpose()?;
    let value = variable.value(context, file_system.as_ref())?;
    context.write_line(value.as_deref().unwrap_or(b"undefined"))
}

fn print_all(context: &mut Context, path: &[u8]) -> Result<()> {
    let file_system = file_system(context, path)?;
    for variable in variables() {
        let mut name = bytes!(variable.prefix, variable.name);
        name.resize(35, b' ');
        let value = variable.value(context, Some(&file_system))?;
        append!(context.buffer(), name, value.unwrap_or_default(), "\n");
    }
    Ok(())
}

fn file_system(context: &mut Context, path: &[u8]) -> Result<StatFs> {
    let found = context.open(path, OFlags::PATH).caught()?.and_then(fstatfs);
    found.map_err(|errno| failure!("pathconf: ", path, ": ", errno))
}

/// A name without the prefixes that it may have.
fn bare(name: &[u8]) -> &[u8] {
    let name = name.strip_prefix(b"_").unwrap_or(name);
    name.strip_prefix(b"POSIX_").or(name.strip_prefix(b"POSIX2_")).unwrap_or(name)
}

fn variables() -> Vec<Variable> {
    let mut variables = Vec::new();
    for (table, prefix, default) in
        [(OF_PATH, "", None), (OF_SYSTEM, "", None), (POSIX_OPTIONS, "_POSIX_", Some(POSIX_EDITION))]
    {
        for entry in table.split(' ') {
            let (name, constant) = entry.split_once('=').map_or((entry, default), |(name, value)| (name, Some(value)));
            variables.push(Variable { prefix, name, constant, takes_path: table == OF_PATH });
        }
    }
    variables
}

impl Variable {
    /// `None` if there is no limit.
    #[allow(clippy::unnecessary_cast, reason = "the types differ by architecture")]
    fn value(&self, context: &mut Context, file_system: Option<&StatFs>) -> Result<Option<Vec<u8>>> {
        let page = sys::start::page_size() as u64;
        let pages = |units: c_ulong| Some(units as u64 * u64::from(rustix::system::sysinfo().mem_unit) / page);
        let number = match self.name {
            _ if self.constant.is_some() => return Ok(self.constant.map(|constant| bytes!(constant))),
            "CHAR_MIN" => return Ok(Some(bytes!(i32::from(c_char::MIN)))),
            "CHAR_MAX" => Some(c_char::MAX as u64),
            "LONG_BIT" => Some(c_ulong::BITS.into()),
            "ULONG_MAX" => Some(c_ulong::MAX as u64),
            "ARG_MAX" => Some(command_line::system_limit() as u64),
            "CHILD_MAX" => limit::get(Resource::Nproc)?.current,
            "OPEN_MAX" => limit::get(Resource::Nofile)?.current,
            "SIGQUEUE_MAX" => limit::get(Resource::Sigpending)?.current,
            "CLK_TCK" => Some(sys::start::clock_ticks_per_second()),
            "PAGESIZE" | "PAGE_SIZE" => Some(page),
            "_PHYS_PAGES" => pages(rustix::system::sysinfo().totalram),
            "_AVPHYS_PAGES" => pages(rustix::system::sysinfo().freeram),
            "_NPROCESSORS_CONF" => Some(processors::installed(context)?),
            "_NPROCESSORS_ONLN" => Some(processors::online(context)?),
            "NAME_MAX" => file_system.map(|found| found.f_namelen as u64),
            "LINK_MAX" => file_system.map(|found| most_links(found).unwrap_or(127)),
            "FILESIZEBITS" => file_system.map(|found| most_links(found).map_or(32, |_| 64)),
            _ => None,
        };
        Ok(number.map(|number| bytes!(itoa::Buffer::new().format(number))))
    }
}

/// The kernel does not tell a file system's limits, so they are known only for some kinds.
fn most_links(file_system: &StatFs) -> Option<u64> {
    const EXT4: u32 = 0xef53;
    const XFS: u32 = 0x5846_5342;
    const BTRFS: u32 = 0x9123_683e;
    match file_system.f_type as u32 {
        EXT4 => Some(65_000),
        XFS => Some(i32::MAX as u64),
        BTRFS => Some(65_535),
        _ => None,
    }
}
