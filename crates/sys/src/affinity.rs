//! The processors that this process may run on.

pub fn count() -> Option<u32> {
    let mut mask = [0usize; 256];
    // SAFETY: the pointer and the size are those of a local. The C library's type has room for only 1,024.
    let size = unsafe { libc::syscall(libc::SYS_sched_getaffinity, 0, size_of_val(&mask), mask.as_mut_ptr()) };
    (size > 0).then(|| mask.iter().map(|word| word.count_ones()).sum())
}
