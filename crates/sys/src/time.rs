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

/// The time of the last tick of that clock, which is some milliseconds behind, and far cheaper to read.
#[inline]
pub fn coarse() -> Duration {
    read_clock(libc::CLOCK_MONOTONIC_COARSE)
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

/// Sends a signal to this process when its time is up. Children and programs do not inherit it.
pub struct Timer(libc::c_int);

impl Timer {
    pub fn new(signal: i32) -> Option<Self> {
        // SAFETY: all zeroes are a valid `sigevent`, and the pointers are to locals. The C library's wrapper would
        // link its threads in.
        unsafe {
            let (mut event, mut id): (libc::sigevent, libc::c_int) = (std::mem::zeroed(), 0);
            (event.sigev_notify, event.sigev_signo) = (libc::SIGEV_SIGNAL, signal);
            (libc::syscall(libc::SYS_timer_create, libc::CLOCK_MONOTONIC, &raw mut event, &raw mut id) == 0)
                .then_some(Self(id))
        }
    }

    /// Makes it go off once, in less than a second.
    pub fn set(&self, delay: Duration) {
        // The kernel's `itimerspec`: the interval and then the delay, each as seconds and nanoseconds.
        let setting: [libc::c_long; 4] = [0, 0, 0, delay.subsec_nanos() as libc::c_long];
        // SAFETY: the pointer is to a local of the kernel's layout, and the old setting is not asked for.
        unsafe { libc::syscall(libc::SYS_timer_settime, self.0, 0, &raw const setting, 0usize) };
    }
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
