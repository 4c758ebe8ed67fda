//! Dates and times, with no help from the C library.

mod calendar;
mod rule;
mod strftime;
mod zone;

use calendar::Date;
use rustix::time::{ClockId, clock_gettime};
use zone::Offset;

const DAY: i64 = 86_400;

/// The seconds since the epoch.
pub fn now() -> i64 {
    clock_gettime(ClockId::Realtime).tv_sec
}

/// Formats a time as the GNU C library's `strftime` does in the C locale. `tz` is the value of `TZ`.
pub fn format(format: &[u8], seconds: i64, tz: Option<&[u8]>) -> Vec<u8> {
    // Bash shows the epoch in place of a time whose year does not fit an `int`.
    let is_representable = (-67_768_040_609_740_800..67_768_036_191_676_800).contains(&seconds);
    let seconds = if is_representable { seconds } else { 0 };
    let offset = zone::offset_at(seconds, tz);
    let local = seconds + offset.seconds;
    let moment = Moment { seconds, date: Date::from_days(local.div_euclid(DAY)), clock: local.rem_euclid(DAY), offset };
    strftime::expand(format, &moment)
}

/// An instant, as it is seen in one time zone.
struct Moment {
    seconds: i64,
    date: Date,
    /// The seconds since midnight.
    clock: i64,
    offset: Offset,
}
