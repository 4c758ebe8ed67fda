//! Dates and times, with no help from the C library.

mod calendar;
mod rule;
mod strftime;
mod zone;

use crate::Environment;
use calendar::Date;
use rustix::time::{ClockId, clock_gettime};
use zone::Offset;

const DAY: i64 = 86_400;

/// The seconds since the epoch.
pub fn now() -> i64 {
    clock_gettime(ClockId::Realtime).tv_sec
}

/// Formats a time as the GNU C library's `strftime` does.
pub fn format(format: &[u8], seconds: i64, environment: &dyn Environment) -> Vec<u8> {
    // Bash shows the epoch in place of a time whose year does not fit an `int`.
    let is_representable = (-67_768_040_609_740_800..67_768_036_191_676_800).contains(&seconds);
    let seconds = if is_representable { seconds } else { 0 };
    let (offset, leaps) = zone::at(seconds, environment);
    let local = seconds + offset.seconds - leaps.count;
    let (date, clock) = (Date::from_days(local.div_euclid(DAY)), local.rem_euclid(DAY));
    strftime::expand(format, &Moment { seconds, date, clock, is_leap_second: leaps.is_now, offset, environment })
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
