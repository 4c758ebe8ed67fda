//! Where the history is written: a file, or a stream such as a FIFO or `/dev/stdout`.
//!
//! Nothing that is in a file is ever put at risk. It is rewritten by renaming a finished copy over it, an append that
//! fails is taken back, and a lock keeps one shell's append from falling into another's rewrite. A stream is only ever
//! written to.

use rustix::fs::{AtFlags, CWD, FlockOperation, Gid, Mode, PROC_SUPER_MAGIC, Uid};
use std::time::Duration;
use sys::fd::{self, Fd, OFlags};
use sys::file::{self, FileType};
use sys::{Errno, Result, c_path};
use text::bytes;

/// As many symbolic links as the kernel follows.
const MOST_LINKS: usize = 40;

/// An open history file that other shells wait for until it is dropped, or a stream.
pub struct Storage {
    opened: Opened,
    /// `None` for a stream.
    names: Option<Names>,
}

struct Names {
    /// The file itself, and not a link to it.
    file: Vec<u8>,
    /// Its new copy, on the way to replacing it.
    copy: Vec<u8>,
}

/// What a path comes to through its symbolic links.
enum Target {
    Path(Vec<u8>),
    /// One of the shell's own.
    Descriptor(Fd),
    Stream,
}

struct Opened(Fd);

impl Storage {
    /// Opens a file with these flags, or a stream for writing.
    pub fn open(path: &[u8], flags: OFlags) -> Result<Self> {
        let opened = match Target::of(path) {
            Target::Path(path) => return Self::lock(path, flags),
            Target::Descriptor(number) => Opened(fd::private_copy(number, fd::FIRST_PRIVATE)?),
            // A FIFO that was open for reading too would not wait for its reader.
            Target::Stream => Opened::new(path, OFlags::WRONLY | OFlags::APPEND)?,
        };
        Ok(Self { opened, names: None })
    }

    /// After two seconds it goes on without the lock, since the shell that holds it may be stopped.
    fn lock(path: Vec<u8>, flags: OFlags) -> Result<Self> {
        let mut attempts = 0;
        loop {
            let opened = Opened::new(&path, flags)?;
            let lock = rustix::fs::flock(fd::borrow(opened.0), FlockOperation::NonBlockingLockExclusive);
            let identity = file::descriptor_metadata(opened.0)?.identity;
            let is_current = file::metadata(&path).is_ok_and(|current| current.identity == identity);
            attempts += 1;
            if (lock != Err(Errno::AGAIN) && is_current) || attempts > 400 {
                // All who hold the lock use one name, so the next removes what a killed one has left.
                let owner = if lock.is_ok() && is_current { bytes!("limpet") } else { bytes!(sys::process::id()) };
                let copy = bytes!(path, "-", owner, ".tmp");
                _ = file::remove(&copy);
                return Ok(Self { opened, names: Some(Names { file: path, copy }) });
            }
            sys::time::sleep(Duration::from_millis(5));
        }
    }

    /// All that a file holds. Nothing is taken out of a stream.
    pub fn contents(&self) -> Result<Vec<u8>> {
        let mut contents = Vec::new();
        if self.names.is_some() {
            fd::read_to_end(self.opened.0, &mut contents)?;
        }
        Ok(contents)
    }

    pub fn append(&self, contents: &[u8]) -> Result<()> {
        if self.names.is_some() { self.opened.append(contents) } else { fd::write_all(self.opened.0, contents) }
    }

    pub fn replace(&self, contents: &[u8]) -> Result<()> {
        let Some(names) = &self.names else { return self.append(contents) };
        let renamed = self.make_copy(&names.copy, contents).and_then(|()| file::rename(&names.copy, &names.file));
        match renamed.inspect_err(|_| _ = file::remove(&names.copy)) {
            // The directory is closed to us, or the file is mounted by itself, as it often is in a container.
            Err(Errno::ACCESS | Errno::PERM | Errno::ROFS | Errno::BUSY | Errno::NOENT | Errno::NAMETOOLONG) => {
                self.opened.overwrite(contents)
            }
            result => result,
        }
    }

    /// Where the system allows it, the copy has no name until it is whole.
    fn make_copy(&self, path: &[u8], contents: &[u8]) -> Result<()> {
        if let Ok(copy) = Opened::new(&beside(path, b"."), OFlags::WRONLY | OFlags::TMPFILE) {
            copy.fill_like(&self.opened, contents)?;
            if rustix::fs::linkat(
                CWD,
                c_path(&bytes!("/proc/self/fd/", copy.0)),
                CWD,
                c_path(path),
                AtFlags::SYMLINK_FOLLOW,
            )
            .is_ok()
            {
                return Ok(());
            }
        }
        Opened::new(path, OFlags::WRONLY | OFlags::CREATE | OFlags::EXCL)?.fill_like(&self.opened, contents)
    }
}

impl Target {
    fn of(given: &[u8]) -> Self {
        let mut path = given.to_vec();
        for _ in 0..MOST_LINKS {
            if let Some(number) = fd::named_by(&path) {
                return Self::Descriptor(number);
            }
            let Ok(target) = file::read_link(&path) else { break };
            // A link of /proc stands for a file that some process has open, such as the log of process 1.
            if rustix::fs::statfs(c_path(&beside(&path, b"."))).is_ok_and(|system| system.f_type == PROC_SUPER_MAGIC) {
                return Self::Stream;
            }
            path = if target.starts_with(b"/") { target } else { beside(&path, &target) };
        }
        let is_stream = file::metadata(given).is_ok_and(|found| found.kind != FileType::RegularFile);
        if is_stream { Self::Stream } else { Self::Path(path) }
    }
}

/// The path of `name` in the directory that holds `path`.
fn beside(path: &[u8], name: &[u8]) -> Vec<u8> {
    bytes!(path[..path.len() - file::base_name(path).len()], name)
}

impl Opened {
    fn new(path: &[u8], flags: OFlags) -> Result<Self> {
        fd::open_with_mode(path, flags | OFlags::CLOEXEC | OFlags::NOCTTY, 0o600).map(Self)
    }

    /// Gives a new file its contents, and the owner and mode of the old one.
    fn fill_like(&self, old: &Self, contents: &[u8]) -> Result<()> {
        let (old, new) = (rustix::fs::fstat(fd::borrow(old.0))?, fd::borrow(self.0));
        // Root in another user's home must not take the file from them.
        _ = rustix::fs::fchown(new, Some(Uid::from_raw(old.st_uid)), Some(Gid::from_raw(old.st_gid)));
        _ = rustix::fs::fchmod(new, Mode::from_raw_mode(old.st_mode));
        fd::write_all(self.0, contents)?;
        rustix::fs::fsync(new)
    }

    fn append(&self, contents: &[u8]) -> Result<()> {
        let size = file::descriptor_metadata(self.0)?.size;
        let mut last = [b'\n'];
        if size > 0 {
            rustix::io::pread(fd::borrow(self.0), &mut last, size - 1)?;
        }
        let contents = bytes!(if last == *b"\n" { "" } else { "\n" }, contents);
        fd::write_all(self.0, &contents).inspect_err(|_| _ = rustix::fs::ftruncate(fd::borrow(self.0), size))
    }

    /// Writes over the old contents, once the disk has shown that it has room for the new.
    fn overwrite(&self, contents: &[u8]) -> Result<()> {
        let size = file::descriptor_metadata(self.0)?.size;
        if let Some(growth) = contents.get(size as usize..) {
            rustix::fs::seek(fd::borrow(self.0), rustix::fs::SeekFrom::End(0))?;
            fd::write_all(self.0, growth).inspect_err(|_| _ = rustix::fs::ftruncate(fd::borrow(self.0), size))?;
        }
        fd::rewind(self.0)?;
        fd::write_all(self.0, contents)?;
        rustix::fs::ftruncate(fd::borrow(self.0), contents.len() as u64)
    }
}

impl Drop for Opened {
    fn drop(&mut self) {
        fd::close(self.0);
    }
}
