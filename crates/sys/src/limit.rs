//! The limits on this process's resources.

use super::{Result, checked};

pub use rustix::process::{Resource, Rlimit};

/// Both limits of a resource. A sandbox may refuse the call, which rustix's `getrlimit` takes for impossible.
pub fn get(resource: Resource) -> Result<Rlimit> {
    let mut limits = [0u64; 2];
    let (own_process, no_change) = (0usize, std::ptr::null::<u64>());
    // SAFETY: the kernel writes two 64-bit numbers, on every architecture.
    let result = unsafe { libc::syscall(libc::SYS_prlimit64, own_process, resource as usize, no_change, &mut limits) };
    let [current, maximum] = limits.map(|limit| Some(limit).filter(|&limit| limit != u64::MAX));
    checked(result as i32).map(|_| Rlimit { current, maximum })
}

/// The limit that is enforced, or `usize::MAX` if none is known.
pub fn enforced(resource: Resource) -> usize {
    get(resource).ok().and_then(|limits| limits.current?.try_into().ok()).unwrap_or(usize::MAX)
}
