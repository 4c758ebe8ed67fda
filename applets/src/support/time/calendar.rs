//! The Gregorian calendar, extended to all years.

pub const WEEKDAYS: &[u8] = b"Sunday Monday Tuesday Wednesday Thursday Friday Saturday";
pub const MONTHS: &[u8] = b"January February March April May June July August September October November December";

#[derive(Clone, Copy)]
pub struct Date {
    pub year: i64,
    /// From 1 to 12.
    pub month: i64,
    /// From 1.
    pub day: i64,
    /// From 0.
    pub day_of_year: i64,
    /// From 0 for Sunday.
    pub weekday: i64,
}

impl Date {
    /// The date that lies `days` after the epoch.
    pub fn from_days(days: i64) -> Self {
        // 400 years have 146,097 days, so this is the right year or the one after.
        let mut year = 1970 + ((days + 2) * 400).div_euclid(146_097);
        year -= i64::from(month_start(year, 1) > days);
        let month = (2..=12).rfind(|&month| month_start(year, month) <= days).unwrap_or(1);
        let (day, day_of_year) = (days - month_start(year, month) + 1, days - month_start(year, 1));
        Self { year, month, day, day_of_year, weekday: weekday(days) }
    }

    /// The Thursday of the same week, which gives an ISO 8601 week its year and its number.
    pub fn thursday(self) -> Self {
        Self::from_days(month_start(self.year, 1) + self.day_of_year + 3 - (self.weekday + 6) % 7)
    }
}

/// The days from the epoch to the first of a month. Month 13 is the next January.
pub fn month_start(year: i64, month: i64) -> i64 {
    // In years that start in March, a leap day comes last.
    let (year, month) = if month < 3 { (year - 1, month + 9) } else { (year, month - 3) };
    let leap_days = year.div_euclid(4) - year.div_euclid(100) + year.div_euclid(400);
    year * 365 + leap_days + (153 * month + 2) / 5 - 719_468
}

/// The year from 1969 to 2068 that two digits stand for.
pub fn full_year(year: i64) -> i64 {
    year + if year < 69 { 2000 } else { 1900 }
}

pub fn weekday(days: i64) -> i64 {
    (days + 4).rem_euclid(7)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_day_of_a_cycle_follows_the_one_before() {
        let (mut year, mut month, mut day) = (1600, 1, 1);
        for days in -135_140..-135_140 + 146_097 + 366 {
            let date = Date::from_days(days);
            assert_eq!((date.year, date.month, date.day), (year, month, day));
            let february = 28 + i64::from(year % 4 == 0 && (year % 100 != 0 || year % 400 == 0));
            day = day % [31, february, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31][month as usize - 1] + 1;
            month = if day == 1 { month % 12 + 1 } else { month };
            year += i64::from((month, day) == (1, 1));
        }
    }
}
