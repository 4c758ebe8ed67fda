//! Large pages for large buffers, which spare most of the page faults and of the misses in address translation.

const HUGE_PAGE: usize = 2 << 20;

/// Asks for large pages under a vector's present allocation, if it is large enough for some. The kernel may decline.
pub fn prefer_for<T>(vector: &Vec<T>) {
    advise(vector.as_ptr().cast(), vector.capacity() * size_of::<T>());
}

fn advise(start: *const u8, size: usize) {
    if size >= 2 * HUGE_PAGE {
        // The advice covers every page of the allocation, since a mapping that is split could not grow as one.
        let lead = start.addr() % crate::start::page_size();
        // SAFETY: this advice changes neither the contents of memory nor the access to it.
        unsafe { libc::madvise(start.wrapping_sub(lead).cast_mut().cast(), lead + size, libc::MADV_HUGEPAGE) };
    }
}
