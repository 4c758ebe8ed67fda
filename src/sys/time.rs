//! Clocks.

use std::time::Duration;

/// The time since the epoch.
pub fn now() -> Duration {
    read_clock(libc::CLOCK_REALTIME)
}

/// The time on a clock that is never set back.
pub fn monotonic() -> Duration {
    read_clock(libc::CLOCK_MONOTONIC)
}

fn read_clock(clock: libc::clockid_t) -> Duration {
    // SAFETY: all zeroes are a valid `timespec`, and the pointer is to a local.
    let time = unsafe {
        let mut time: libc::timespec = std::mem::zeroed();
        libc::clock_gettime(clock, &raw mut time);
        time
    };
    Duration::new(time.tv_sec.max(0) as u64, time.tv_nsec as u32)
}

pub fn sleep(duration: Duration) {
    let _ = rustix::event::poll(&mut [], rustix::event::Timespec::try_from(duration).ok().as_ref());
}

/// Processor time.
#[derive(Clone, Copy)]
pub struct Usage {
    pub user: Duration,
    pub system: Duration,
}

pub fn own_usage() -> Usage {
    usage(libc::RUSAGE_SELF)
}

/// That of the children that have been waited for.
pub fn children_usage() -> Usage {
    usage(libc::RUSAGE_CHILDREN)
}

fn usage(whose: i32) -> Usage {
    // SAFETY: all zeroes are a valid `rusage`, and the pointer is to a local.
    let usage = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        libc::getrusage(whose, &raw mut usage);
        usage
    };
    let duration = |time: libc::timeval| Duration::new(time.tv_sec as u64, time.tv_usec as u32 * 1000);
    Usage { user: duration(usage.ru_utime), system: duration(usage.ru_stime) }
}
