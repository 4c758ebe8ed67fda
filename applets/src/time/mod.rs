//! Dates and times.

use rustix::time::{ClockId, clock_gettime};

/// The seconds since the epoch.
pub fn now() -> i64 {
    clock_gettime(ClockId::Realtime).tv_sec
}
