//! The timer that sends SIGALRM.

use std::time::Duration;

/// Has the signal sent after `delay`, and then after each `interval`. A time of zero is never.
pub fn set(delay: Duration, interval: Duration) {
    let setting = libc::itimerval { it_value: to_timeval(delay), it_interval: to_timeval(interval) };
    // SAFETY: the pointer is to a local, and the old setting is not asked for.
    unsafe { libc::setitimer(libc::ITIMER_REAL, &raw const setting, std::ptr::null_mut()) };
}

/// Rounds up, and cuts to the 68 years that every architecture can hold.
fn to_timeval(time: Duration) -> libc::timeval {
    let time = time.min(Duration::from_secs(i32::MAX as u64)) + Duration::from_nanos(999);
    libc::timeval { tv_sec: time.as_secs() as _, tv_usec: time.subsec_micros() as _ }
}
