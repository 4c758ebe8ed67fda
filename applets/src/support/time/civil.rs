//! Between instants and what calendars and clocks show, as C's `localtime` and `mktime` go.

use super::calendar::{Date, month_start};
use super::{DAY, HOUR, REPRESENTABLE, Zone};

/// What a calendar and a clock show. A field beyond its range carries into the others.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Civil {
    pub year: i64,
    /// From 1.
    pub month: i64,
    /// From 1.
    pub day: i64,
    pub hour: i64,
    pub minute: i64,
    pub second: i64,
}

impl Civil {
    /// What UTC shows at an instant.
    pub(super) fn in_utc(seconds: i64) -> Self {
        let (Date { year, month, day, .. }, clock) =
            (Date::from_days(seconds.div_euclid(DAY)), seconds.rem_euclid(DAY));
        Self { year, month, day, hour: clock / HOUR, minute: clock / 60 % 60, second: clock % 60 }
    }

    /// The instant at which UTC shows this, unless a field is too large for C's `struct tm`.
    pub(super) fn utc_seconds(self) -> Option<i64> {
        let Self { year, month, day, hour, minute, second } = self;
        for field in [year.checked_sub(1900)?, month.checked_sub(1)?, day, hour, minute, second] {
            i32::try_from(field).ok()?;
        }
        let first = month_start(year + (month - 1).div_euclid(12), (month - 1).rem_euclid(12) + 1);
        Some((first + day - 1) * DAY + hour * HOUR + minute * 60 + second).filter(|time| REPRESENTABLE.contains(time))
    }
}

impl Zone {
    /// What the zone shows at an instant, unless the year is too large.
    pub fn civil(&self, seconds: i64) -> Option<Civil> {
        REPRESENTABLE.contains(&seconds).then(|| Civil::in_utc(seconds + self.lead(seconds).0))
    }

    /// The instant at which the zone shows a time. `is_daylight` says that the time is, or is not, daylight saving
    /// time, whatever the season. A time that the clocks skip is taken as if they had not yet changed.
    pub fn seconds(&self, civil: Civil, is_daylight: Option<bool>) -> Option<i64> {
        let shown = civil.utc_seconds()?;
        // Each guess gives a better one, but for a skipped time two of them alternate.
        let (mut previous, mut guess) = (shown, shown);
        for _ in 0..4 {
            (previous, guess) = (guess, shown - self.lead(guess).0);
            if previous == guess {
                break;
            }
        }
        match is_daylight {
            Some(wanted) if previous != guess || self.lead(guess).1 != wanted => {
                Some(shown - self.nearest_lead(guess, wanted))
            }
            _ => Some(guess.max(previous)),
        }
    }

    /// The instant at which the zone shows a time, if it ever shows just that.
    pub fn exact_seconds(&self, civil: Civil, is_daylight: Option<bool>) -> Option<i64> {
        self.seconds(civil, is_daylight).filter(|&seconds| self.civil(seconds) == Some(civil))
    }

    /// How far the clocks are ahead of the count since the epoch, and whether that is daylight saving time.
    fn lead(&self, seconds: i64) -> (i64, bool) {
        let (offset, leaps) = self.at(seconds);
        (offset.seconds - leaps.count, offset.is_daylight)
    }

    /// The lead in the nearest period that is, or is not, daylight saving time. If there is none, it differs by an hour.
    fn nearest_lead(&self, seconds: i64, is_daylight: bool) -> i64 {
        const WEEKS_SEARCHED: i64 = 380;
        for distance in (0..WEEKS_SEARCHED).map(|weeks| weeks * 7 * DAY) {
            for (lead, is_found_daylight) in [self.lead(seconds - distance), self.lead(seconds + distance)] {
                if is_found_daylight == is_daylight {
                    return lead;
                }
            }
        }
        self.lead(seconds).0 + if is_daylight { HOUR } else { -HOUR }
    }
}
