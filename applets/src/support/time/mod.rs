//! Dates and times, with no help from the C library.

mod calendar;
mod civil;
mod extended;
pub(crate) mod parse;
mod rule;
pub(crate) mod stamp;
mod strftime;
mod zone;

pub(crate) use civil::Civil;
pub(crate) use zone::Zone;

use crate::Environment;
use crate::context::Timestamp;
use calendar::Date;
use rustix::time::{ClockId, Timespec, clock_gettime};
use std::ops::Range;
use zone::Offset;

const HOUR: i64 = 3600;
const DAY: i64 = 24 * HOUR;

/// The times whose year fits the `int` of C's `struct tm`.
const REPRESENTABLE: Range<i64> = -67_768_040_609_740_800..67_768_036_191_676_800;

/// The seconds since the epoch.
pub fn now() -> i64 {
    precise_now().seconds
}

pub(crate) fn precise_now() -> Timestamp {
    clock_gettime(ClockId::Realtime).into()
}

impl From<Timespec> for Timestamp {
    fn from(time: Timespec) -> Self {
        Self { seconds: time.tv_sec, nanoseconds: time.tv_nsec as u32 }
    }
}

impl From<Timestamp> for Timespec {
    fn from(time: Timestamp) -> Self {
        Self { tv_sec: time.seconds, tv_nsec: time.nanoseconds as _ }
    }
}

/// Formats a time as the GNU C library's `strftime` does.
pub fn format(format: &[u8], seconds: i64, environment: &dyn Environment) -> Vec<u8> {
    // Bash shows the epoch in place of a time whose year is too large.
    let seconds = if REPRESENTABLE.contains(&seconds) { seconds } else { 0 };
    strftime::expand(format, &Zone::local(environment).moment(seconds, environment))
}

impl Zone {
    /// Formats a time as the GNU C library's `strftime` does, unless its year is too large.
    pub fn strftime(&self, format: &[u8], seconds: i64, environment: &dyn Environment) -> Option<Vec<u8>> {
        REPRESENTABLE.contains(&seconds).then(|| strftime::expand(format, &self.moment(seconds, environment)))
    }

    /// Formats a time as `date` does, with `%N`, `%:z` and the like, unless its year is too large.
    pub fn format(&self, format: &[u8], time: Timestamp, environment: &dyn Environment) -> Option<Vec<u8>> {
        let expand = || extended::expand(format, &self.moment(time.seconds, environment), time.nanoseconds);
        REPRESENTABLE.contains(&time.seconds).then(expand)
    }

    fn moment<'a>(&self, seconds: i64, environment: &'a dyn Environment) -> Moment<'a> {
        let (offset, leaps) = self.at(seconds);
        let local = seconds + offset.seconds - leaps.count;
        let (date, clock) = (Date::from_days(local.div_euclid(DAY)), local.rem_euclid(DAY));
        Moment { seconds, date, clock, is_leap_second: leaps.is_now, offset, environment }
    }
}

/// An instant, as it is seen in one time zone and locale.
struct Moment<'a> {
    seconds: i64,
    date: Date,
    /// The seconds since midnight.
    clock: i64,
    is_leap_second: bool,
    offset: Offset,
    environment: &'a dyn Environment,
}
