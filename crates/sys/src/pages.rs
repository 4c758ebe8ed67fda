//! Memory of a size that the user chose, where a refusal is an error to report and not the end of the process.

use std::ops::{Deref, DerefMut};

/// Zeroed bytes that start at a page, as direct I/O needs, and take no memory until they are touched.
pub struct Pages {
    start: *mut u8,
    size: usize,
}

impl Pages {
    /// `None` if the system will not give so many, or the size is 0.
    pub fn new(size: usize) -> Option<Self> {
        isize::try_from(size).ok()?;
        super::memory::try_map(size).map(|start| Self { start, size })
    }
}

impl Deref for Pages {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        // SAFETY: the mapping is this long, is initialized by the kernel, and lives as long as `self`.
        unsafe { std::slice::from_raw_parts(self.start, self.size) }
    }
}

impl DerefMut for Pages {
    #[inline]
    fn deref_mut(&mut self) -> &mut [u8] {
        // SAFETY: as for `deref`, and nothing but `self` refers to the mapping.
        unsafe { std::slice::from_raw_parts_mut(self.start, self.size) }
    }
}

impl Drop for Pages {
    fn drop(&mut self) {
        // SAFETY: this is the whole mapping, and no borrow of it is left.
        unsafe { libc::munmap(self.start.cast(), self.size) };
    }
}
