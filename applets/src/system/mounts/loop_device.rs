//! The loop devices through which images are mounted.

use crate::context::{Caught, Context, File, Follow, Result, failure};
use crate::system::block::device;
use rustix::fs::OFlags;
use sys::Errno;
use sys::mount::{self, LoopStatus};
use text::bytes;

/// Another process may take a free device first. So many are tried.
const ATTEMPTS: usize = 64;

/// The part of an image that is to be mounted, and how.
pub struct Request<'a> {
    pub image: &'a [u8],
    pub offset: u64,
    /// With 0, it reaches to the end.
    pub size_limit: u64,
    /// The device to use, or nothing for any.
    pub device: &'a [u8],
    pub is_read_only: bool,
}

/// A loop device, which is freed when this is dropped unless it has been mounted.
pub struct Loop {
    pub path: Vec<u8>,
    _open: File,
}

impl Request<'_> {
    pub fn attach(&self, context: &mut Context) -> Result<Loop> {
        if let Some(existing) = self.existing(context)? {
            return Ok(existing);
        }
        let attached = self.attach_anew(context).caught()?;
        attached.map_err(|_| failure!("failed to setup loop device for ", self.image, "."))
    }

    /// Two devices on the same bytes would each have a cache of their own, and ruin the file system between them.
    fn existing(&self, context: &mut Context) -> Result<Option<Loop>> {
        let end = |offset: u64, size_limit| if size_limit == 0 { u64::MAX } else { offset.saturating_add(size_limit) };
        for path in device::all(context) {
            let Some((open, status)) = open_if_on(context, &path, self.image) else { continue };
            if (status.offset, status.size_limit) == (self.offset, self.size_limit) {
                return Ok(Some(Loop { path, _open: open }));
            }
            if self.offset < end(status.offset, status.size_limit) && status.offset < end(self.offset, self.size_limit)
            {
                return Err(failure!("overlapping loop device exists for ", self.image, "."));
            }
        }
        Ok(None)
    }

    fn attach_anew(&self, context: &mut Context) -> Result<Loop> {
        let access = if self.is_read_only { OFlags::RDONLY } else { OFlags::RDWR };
        let image = match context.open(self.image, access | OFlags::NONBLOCK).caught()? {
            Err(Errno::ROFS | Errno::ACCESS | Errno::PERM) => context.open(self.image, OFlags::NONBLOCK)?,
            image => image?,
        };
        for _ in 0..ATTEMPTS {
            let path = match self.device {
                [] => {
                    bytes!("/dev/loop", mount::free_loop(context.open(b"/dev/loop-control", OFlags::RDWR)?.number())?)
                }
                named => named.to_vec(),
            };
            let open = context.open(&path, access)?;
            match mount::attach_loop(open.number(), image.number(), self.image, self.offset, self.size_limit) {
                Err(Errno::BUSY) if self.device.is_empty() => {}
                result => return Ok(result.map(|()| Loop { path, _open: open })?),
            }
        }
        Err(Errno::BUSY.into())
    }
}

/// A whole loop device that is in use. A partition of one is not.
fn open(context: &mut Context, path: &[u8]) -> Option<(File, LoopStatus)> {
    text::number::unsigned(path.strip_prefix(b"/dev/loop")?)?;
    let open = context.open(path, OFlags::RDONLY).ok()?;
    LoopStatus::of(open.number()).ok().map(|status| (open, status))
}

fn open_if_on(context: &mut Context, path: &[u8], image: &[u8]) -> Option<(File, LoopStatus)> {
    let (open, status) = open(context, path)?;
    let image = context.stat(image, Follow::Yes).ok()?;
    ((status.device, status.inode) == (image.device, image.inode)).then_some((open, status))
}

/// Whether a path is that of a loop device on an image.
pub fn stands_for(context: &mut Context, path: &[u8], image: &[u8]) -> bool {
    open_if_on(context, path, image).is_some()
}

/// The image behind a loop device that was set up just to mount it.
pub fn image_of(context: &mut Context, path: &[u8]) -> Option<Vec<u8>> {
    let name = sys::file::base_name(path);
    let mut attribute = |file| context.read_file(&bytes!("/sys/block/", name, "/loop/", file)).ok();
    let clears_itself = path.starts_with(b"/dev/loop") && attribute("autoclear")? == b"1\n";
    let mut image = clears_itself.then(|| attribute("backing_file"))??;
    image.pop().map(|_| image)
}

/// Frees a device, if it is a loop device in use.
pub fn detach(context: &mut Context, path: &[u8]) -> sys::Result<()> {
    open(context, path).map_or(Ok(()), |(open, _)| mount::detach_loop(open.number()))
}
