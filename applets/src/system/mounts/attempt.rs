//! Making one mount: finding its device and its type, and calling the kernel or a helper.

use super::helper::Helper;
use super::loop_device::{self, Loop};
use super::mount::Opt;
use super::options::{self, BIND, MOVE, Options, READ_ONLY, RECURSIVE, REMOUNT, SILENT};
use super::{REFUSED, canonical, explain, is_mount_of, locate, token};
use crate::context::{Context, Error, Follow, Result, failure};
use crate::support::mount_table::{self, Mount};
use crate::support::{mode, size};
use crate::system::block::device::Device;
use crate::utility::Args;
use rustix::fs::Mode;
use sys::{Errno, Status, c_path};
use text::{append, bytes};

/// The types whose source is a mere name, even if a file has it too.
const WITHOUT_PATH: &str = "tmpfs ramfs proc sysfs devtmpfs devpts cgroup cgroup2 mqueue overlay 9p virtiofs zfs";

/// How a mount ended. What there was to say of it has been said.
#[derive(Clone, Copy, PartialEq)]
pub enum Outcome {
    Mounted,
    /// The device is missing, and `nofail` allows that.
    Excused,
    Failed(Status),
}

pub struct Attempt<'a> {
    args: &'a Args,
    /// The options as they were given.
    list: &'a [u8],
    pub source: Vec<u8>,
    pub target: Vec<u8>,
    /// One type, or a list that selects some. It is empty if the type is to be guessed.
    pub kind: Vec<u8>,
    pub options: Options,
    loop_device: Option<Loop>,
    /// The status after an error.
    failure: Status,
}

impl<'a> Attempt<'a> {
    pub fn new(args: &'a Args, entry: &'a Mount) -> Self {
        Self {
            args,
            list: &entry.options,
            source: entry.source.to_vec(),
            target: bytes!(args.value(Opt::Prefix).map(|prefix| bytes!(prefix, "/")).unwrap_or_default(), entry.target),
            kind: if entry.kind == "auto" { Vec::new() } else { entry.kind.to_vec() },
            options: Options::parse(&entry.options),
            loop_device: None,
            failure: Status::FAILURE,
        }
    }

    pub fn run(&mut self, context: &mut Context) -> Result<Outcome> {
        self.prepare_and_mount(context).or_else(|error| {
            context.warn(&bytes!(self.target, ": ", error.into_reason()?))?;
            Ok(Outcome::Failed(self.failure))
        })
    }

    /// Whether it mounts a file system, rather than changing or copying a mount.
    pub fn is_new(&self) -> bool {
        !self.options.has(BIND | MOVE | REMOUNT) && !self.only_propagates()
    }

    pub fn only_propagates(&self) -> bool {
        !self.options.propagation.is_empty()
            && self.options.flags & !SILENT == 0
            && self.source == b"none"
            && matches!(&*self.kind, b"" | b"none")
    }

    fn has(&self, option: &str) -> bool {
        options::value(self.list, option).is_some()
    }

    fn prepare_and_mount(&mut self, context: &mut Context) -> Result<Outcome> {
        if self.has("X-mount.subdir") || self.has("X-mount.idmap") {
            return Err(failure!("X-mount.subdir and X-mount.idmap are not supported."));
        }
        let keeps_paths = self.args.has(Opt::NoCanonical);
        let is_path = !self.is_new() || !options::is_among(&self.kind, WITHOUT_PATH);
        if token(&self.source).is_some() || is_path && !keeps_paths && self.source != b"none" {
            match locate(context, &self.source) {
                Some(path) => self.source = path,
                None if self.has("nofail") => return Ok(Outcome::Excused),
                None => return Err(failure!("can't find ", self.source, ".")),
            }
        }
        self.make_target()?;
        let is_guessed = self.kind.is_empty() || self.kind.contains(&b',') || self.kind.starts_with(b"no");
        let wants_loop = self.has("loop") || self.has("offset") || self.has("sizelimit");
        if self.is_new() && (wants_loop || is_guessed && self.is_of_image(context)) {
            self.attach_loop(context)?;
        }
        if !keeps_paths {
            self.target = canonical(context, &self.target);
        }
        let kinds = if is_guessed && self.is_new() { self.candidates(context)? } else { self.kind.clone() };
        self.failure = REFUSED;
        if kinds.is_empty() && self.is_new() {
            let exists = context.stat(&self.source, Follow::Yes).is_ok();
            return if exists {
                Err(failure!("no filesystem type specified."))
            } else {
                self.finish(context, Err(Errno::NOENT))
            };
        }
        self.mount_as_any(context, &kinds)
    }

    /// Makes the mount point and the directories above it, if `X-mount.mkdir` asks for that.
    fn make_target(&self) -> Result<()> {
        let given = options::value(self.list, "X-mount.mkdir").or_else(|| options::value(self.list, "x-mount.mkdir"));
        let Some(given) = given.filter(|_| !self.args.has(Opt::Fake)) else { return Ok(()) };
        let change = mode::Change::parse(if given.is_empty() { b"755" } else { given });
        let mode = Mode::from_raw_mode(change.ok_or_else(|| self.bad_options())?.apply(0, true, 0));
        for end in memchr::memchr_iter(b'/', &self.target).chain([self.target.len()]).filter(|&end| end != 0) {
            match rustix::fs::mkdir(c_path(&self.target[..end]), mode) {
                Ok(()) | Err(Errno::EXIST) => {}
                Err(errno) => return Err(failure!("operation failed: ", errno, ".")),
            }
        }
        Ok(())
    }

    fn bad_options(&self) -> Error {
        failure!(
            "failed to parse mount options '",
            self.list.strip_prefix(b",").unwrap_or(self.list),
            "': Invalid argument."
        )
    }

    fn is_of_image(&self, context: &mut Context) -> bool {
        context.stat(&self.source, Follow::Yes).is_ok_and(|stat| stat.is_regular())
    }

    fn attach_loop(&mut self, context: &mut Context) -> Result<()> {
        let count = |name| {
            let text = options::value(self.list, name).unwrap_or(b"0");
            size::parse_in_any_base(text, size::POWERS_ONLY).map_err(|_| self.bad_options())
        };
        let request = loop_device::Request {
            image: &self.source,
            offset: count("offset")?,
            size_limit: count("sizelimit")?,
            device: options::value(self.list, "loop").unwrap_or_default(),
            is_read_only: self.options.has(READ_ONLY),
        };
        self.failure = REFUSED;
        let attached = request.attach(context)?;
        // The kernel would refuse this for a device, and here too it is surely a mistake.
        let target = canonical(context, &self.target);
        let mounts = mount_table::read(context).unwrap_or_default();
        if mounts.iter().any(|mount| *mount.target == *target && *mount.source == *attached.path) {
            self.failure = Status::FAILURE;
            return Err(failure!(self.source, " is already mounted."));
        }
        self.source = attached.path.clone();
        self.loop_device = Some(attached);
        Ok(())
    }

    /// The types to try, with commas between them: those listed, the one that a probe finds, or all that need a device.
    fn candidates(&mut self, context: &mut Context) -> Result<Vec<u8>> {
        if self.kind.contains(&b',') && !self.kind.starts_with(b"no") {
            return Ok(self.kind.clone());
        }
        if self.kind.is_empty()
            && let Ok(device) = Device::open(context, &self.source)
        {
            let ambivalent =
                |_| failure!("more filesystems detected on ", self.source, "; use -t <type> or wipefs(8).");
            if let Some(kind) = device.contents(&|_| true).map_err(ambivalent)?.get(b"TYPE") {
                return Ok(kind.to_vec());
            }
        }
        let (mut kinds, filter) = (Vec::new(), Some(&*self.kind).filter(|list| !list.is_empty()));
        let known = context.read_file(b"/proc/filesystems").unwrap_or_default();
        for kind in mount_table::lines(&known).filter_map(|line| line.strip_prefix(b"\t")) {
            if mount_table::is_selected(kind, filter) {
                append!(&mut kinds, kind, ",");
            }
        }
        kinds.pop();
        Ok(kinds)
    }

    fn mount_as_any(&mut self, context: &mut Context, kinds: &[u8]) -> Result<Outcome> {
        let (mut result, were_listed) = (Ok(()), self.kind == kinds);
        for kind in kinds.split(|&byte| byte == b',') {
            self.kind = kind.to_vec();
            if let Some(helper) = self.helper(context) {
                return match helper.run(context)? {
                    Status::SUCCESS => self.finish(context, Ok(())),
                    status => Ok(Outcome::Failed(status)),
                };
            }
            // The types that do not fit need not each say so in the kernel's log.
            result = self.mount_writable_or_not(context, if kind == kinds { 0 } else { SILENT })?;
            if !result.is_err_and(|errno| were_listed || matches!(errno, Errno::INVAL | Errno::NODEV)) {
                break;
            }
        }
        self.finish(context, result)
    }

    fn helper(&self, context: &Context) -> Option<Helper> {
        if self.args.has(Opt::Internal) || self.options.has(BIND | MOVE) || self.only_propagates() {
            return None;
        }
        let mut helper = Helper::find(context, &self.kind)?;
        helper.add(&self.source);
        helper.add(&self.target);
        for (option, letter) in [(Opt::Sloppy, b's'), (Opt::Fake, b'f'), (Opt::NoMtab, b'n'), (Opt::Verbose, b'v')] {
            if self.args.has(option) {
                helper.add(&[b'-', letter]);
            }
        }
        helper.add(b"-o");
        helper.add(&self.options.for_helper());
        Some(helper)
    }

    /// Falls back on a loop device if the source is a file, and on reading only if it cannot be written.
    fn mount_writable_or_not(&mut self, context: &mut Context, flags: u32) -> Result<sys::Result<()>> {
        if self.only_propagates() {
            return Ok(Ok(()));
        }
        let flags = self.options.flags | flags;
        let mut result = self.call(flags);
        if result == Err(Errno::NOTBLK) && self.is_of_image(context) {
            self.attach_loop(context)?;
            result = self.call(flags);
        }
        let is_protected = match result {
            Err(Errno::ACCESS | Errno::ROFS) => true,
            Err(Errno::BUSY) => self.first_mount(context).is_some_and(|mount| mount.options.starts_with(b"ro")),
            _ => false,
        };
        if is_protected && self.is_new() && !self.options.has(READ_ONLY) && !self.args.has(Opt::Write) {
            self.options.flags |= READ_ONLY;
            result = self.call(flags | READ_ONLY);
            if result.is_ok() {
                context.warn(&bytes!(self.target, ": WARNING: source write-protected, mounted read-only."))?;
            }
        }
        Ok(result)
    }

    /// Where the source is mounted already.
    pub fn first_mount(&self, context: &mut Context) -> Option<Mount> {
        let mounts = mount_table::read(context).ok()?;
        mounts.iter().find(|mount| is_mount_of(context, mount, &self.source)).cloned()
    }

    fn call(&self, flags: u32) -> sys::Result<()> {
        if self.args.has(Opt::Fake) {
            return Ok(());
        }
        sys::mount::mount(&self.source, &self.target, &self.kind, flags, &self.options.data)
    }

    /// Makes the calls that must follow a mount, and says how it went.
    fn finish(&mut self, context: &mut Context, mut result: sys::Result<()>) -> Result<Outcome> {
        // The call that makes a bind mount takes no other flags.
        let own_flags = self.options.flags & !(BIND | RECURSIVE | SILENT);
        if self.options.flags & (BIND | REMOUNT) == BIND && own_flags != 0 {
            result = result.and_then(|()| self.call(own_flags | BIND | REMOUNT));
        }
        for &flags in &self.options.propagation {
            result = result.and_then(|()| self.call(flags));
        }
        let Err(errno) = result else { return Ok(Outcome::Mounted) };
        let mut is_missing = |path| context.stat(path, Follow::Yes).is_err();
        let lacks_device = errno == Errno::NOMEDIUM || is_missing(&self.source) && !is_missing(&self.target);
        if self.has("nofail") && lacks_device && matches!(errno, Errno::NOENT | Errno::NOTDIR | Errno::NOMEDIUM) {
            return Ok(Outcome::Excused);
        }
        let reason = explain::failure(context, self, errno);
        Err(failure!(reason, ".\n       dmesg(1) may have more information after failed mount system call."))
    }

    /// What `-v` says of a mount that has been made.
    pub fn description(&self) -> Vec<u8> {
        let verb = match self.options.flags & (BIND | MOVE) {
            _ if self.only_propagates() => return bytes!(self.target, " propagation flags changed"),
            0 => " mounted on ",
            BIND => " bound on ",
            _ => " moved to ",
        };
        bytes!(self.source, verb, self.target)
    }
}
