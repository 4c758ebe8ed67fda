//! The items of a date. Each takes as many tokens as it can, and only relative ones may come twice.

use super::HOUR;
use super::token::Token::{self, *};
use super::token::{Number, Unit};
use crate::context::Timestamp;
use crate::support::time::calendar::full_year;

#[derive(Default)]
pub struct Items {
    pub year: Option<i64>,
    /// A month, and a day of it.
    pub day: Option<(i64, i64)>,
    pub clock: Option<Clock>,
    /// How many weeks on, and the weekday.
    pub weekday: Option<(i64, i64)>,
    pub zone: Option<ZoneItem>,
    pub shift: Option<Shift>,
}

#[derive(Clone, Copy, Default)]
pub struct Clock {
    pub hour: i64,
    pub minute: i64,
    pub second: Timestamp,
}

#[derive(Clone, Copy)]
pub enum ZoneItem {
    /// In seconds.
    East(i64),
    Local {
        is_daylight: Option<bool>,
    },
}

const ZONE_T: ZoneItem = ZoneItem::East(-7 * HOUR);

/// The sum of the relative items.
#[derive(Clone, Copy, Default)]
pub struct Shift {
    pub months: i64,
    pub days: i64,
    pub seconds: i64,
    pub nanoseconds: i64,
}

/// The tokens that follow an item, or `None` if the date is invalid.
type Rest<'a> = Option<&'a [Token]>;

impl Items {
    pub fn gather(mut tokens: &[Token]) -> Option<Self> {
        let mut items = Self::default();
        while !tokens.is_empty() {
            tokens = items.take(tokens)?;
        }
        Some(items)
    }

    fn take<'a>(&mut self, tokens: &'a [Token]) -> Rest<'a> {
        match *tokens {
            [Unsigned(number), ref rest @ ..] => self.take_after_number(number, rest),
            [Month(month), Signed(day), Signed(year), ref rest @ ..] => {
                self.set_day(Some(year.after_hyphen()?), month, day.after_hyphen()?.value).and(Some(rest))
            }
            [Month(month), Unsigned(day), Mark(b','), Unsigned(year), ref rest @ ..] => {
                self.set_day(Some(year), month, day.value).and(Some(rest))
            }
            [Month(month), Unsigned(day), ref rest @ ..] => self.set_day(None, month, day.value).and(Some(rest)),
            [Weekday(day), Mark(b','), ref rest @ ..] | [Weekday(day), ref rest @ ..] => {
                set_once(&mut self.weekday, (0, day)).and(Some(rest))
            }
            [Ordinal(weeks), Weekday(day), ref rest @ ..] => set_once(&mut self.weekday, (weeks, day)).and(Some(rest)),
            [Ordinal(count) | Signed(Number { value: count, .. }), Unit(unit), ref rest @ ..] => {
                self.take_relative(count, unit, rest)
            }
            [Unit(unit), ref rest @ ..] => self.take_relative(1, unit, rest),
            [Decimal { time, .. }, Unit(unit @ Unit::Seconds(1)), ref rest @ ..] => {
                let shift = self.shift.get_or_insert_default();
                shift.nanoseconds = shift.nanoseconds.checked_add(direction(rest).0 * i64::from(time.nanoseconds))?;
                self.take_relative(time.seconds, unit, rest)
            }
            [DayShift(days), ref rest @ ..] => self.add(days, Unit::Days(1)).and(Some(rest)),
            _ => self.take_zone(tokens),
        }
    }

    fn take_after_number<'a>(&mut self, number: Number, tokens: &'a [Token]) -> Rest<'a> {
        let value = number.value;
        match *tokens {
            [Signed(month), Signed(day), ref rest @ ..] => {
                self.set_day(Some(number), month.after_hyphen()?.value, day.after_hyphen()?.value)?;
                match *rest {
                    [T, Unsigned(hour), ref rest @ ..] => self.take_clock(hour.value, rest, false),
                    [T, ..] => None,
                    _ => Some(rest),
                }
            }
            [Signed(count), Unit(unit), ref rest @ ..] => {
                self.set_number(number)?;
                self.add(count.value, unit).and(Some(rest))
            }
            [Signed(_) | Mark(b':') | Meridian(_), ..] => self.take_clock(value, tokens, true),
            [Mark(b'/'), Unsigned(second), Mark(b'/'), Unsigned(third), ref rest @ ..] => match number.digits {
                4.. => self.set_day(Some(number), second.value, third.value).and(Some(rest)),
                _ => self.set_day(Some(third), value, second.value).and(Some(rest)),
            },
            [Mark(b'/'), Unsigned(day), ref rest @ ..] => self.set_day(None, value, day.value).and(Some(rest)),
            [Month(month), Signed(year), ref rest @ ..] => {
                self.set_day(Some(year.after_hyphen()?), month, value).and(Some(rest))
            }
            [Month(month), Unsigned(year), ref rest @ ..] => self.set_day(Some(year), month, value).and(Some(rest)),
            [Month(month), ref rest @ ..] => self.set_day(None, month, value).and(Some(rest)),
            [Weekday(day), ref rest @ ..] => set_once(&mut self.weekday, (value, day)).and(Some(rest)),
            [Unit(unit), ref rest @ ..] => self.take_relative(value, unit, rest),
            _ => self.set_number(number).and(Some(tokens)),
        }
    }

    /// What follows the hour of a time of day. That cannot be nothing.
    fn take_clock<'a>(&mut self, mut hour: i64, tokens: &'a [Token], allows_meridian: bool) -> Rest<'a> {
        let (minute, second, rest) = match *tokens {
            [Mark(b':'), Unsigned(minute), Mark(b':'), second, ref rest @ ..] => match second {
                Unsigned(second) => (minute.value, Timestamp { seconds: second.value, nanoseconds: 0 }, rest),
                Decimal { time, has_sign: false } => (minute.value, time, rest),
                _ => return None,
            },
            [Mark(b':'), Unsigned(minute), ref rest @ ..] => (minute.value, Timestamp::default(), rest),
            [Signed(_) | Meridian(_), ..] => (0, Timestamp::default(), tokens),
            _ => return None,
        };
        let rest = match *rest {
            [Meridian(half), ref rest @ ..] if allows_meridian && (1..=12).contains(&hour) => {
                hour = hour % 12 + half;
                rest
            }
            [Signed(correction), ref rest @ ..] => self.take_correction(0, correction, rest)?,
            _ => rest,
        };
        set_once(&mut self.clock, Clock { hour, minute, second }).and(Some(rest))
    }

    fn take_zone<'a>(&mut self, tokens: &'a [Token]) -> Rest<'a> {
        let (zone, rest) = match *tokens {
            [LocalZone { .. }, Dst, ref rest @ ..] => (ZoneItem::Local { is_daylight: Some(true) }, rest),
            [LocalZone { is_daylight }, ref rest @ ..] => (ZoneItem::Local { is_daylight }, rest),
            [Zone(east), Signed(count), Unit(unit), ref rest @ ..] => {
                self.add(count.value, unit)?;
                (ZoneItem::East(east), rest)
            }
            [Zone(east), Signed(correction), ref rest @ ..] => return self.take_correction(east, correction, rest),
            [Zone(east), Dst, ref rest @ ..] => (ZoneItem::East(east + HOUR), rest),
            [Zone(east) | DaylightZone(east), ref rest @ ..] => (ZoneItem::East(east), rest),
            [T, Signed(count), Unit(unit), ref rest @ ..] => {
                self.add(count.value, unit)?;
                (ZONE_T, rest)
            }
            [T, ref rest @ ..] => (ZONE_T, rest),
            _ => return None,
        };
        set_once(&mut self.zone, zone).and(Some(rest))
    }

    /// `+HH`, `+HHMM` or `+HH:MM`, which is added to a zone.
    fn take_correction<'a>(&mut self, east: i64, number: Number, tokens: &'a [Token]) -> Rest<'a> {
        let (hours, minutes, rest) = match *tokens {
            [Mark(b':'), Unsigned(Number { value, .. }), ref rest @ ..] => {
                (number.value, if number.is_negative { -value } else { value }, rest)
            }
            _ if number.digits <= 2 => (number.value, 0, tokens),
            _ => (number.value / 100, number.value % 100, tokens),
        };
        let minutes = hours.checked_mul(60)?.checked_add(minutes).filter(|sum| sum.unsigned_abs() <= 24 * 60)?;
        set_once(&mut self.zone, ZoneItem::East(east + minutes * 60)).and(Some(rest))
    }

    fn take_relative<'a>(&mut self, count: i64, unit: Unit, tokens: &'a [Token]) -> Rest<'a> {
        let (factor, rest) = direction(tokens);
        self.add(count.checked_mul(factor)?, unit).and(Some(rest))
    }

    fn add(&mut self, count: i64, unit: Unit) -> Option<()> {
        let shift = self.shift.get_or_insert_default();
        let (sum, size) = match unit {
            Unit::Months(size) => (&mut shift.months, size),
            Unit::Days(size) => (&mut shift.days, size),
            Unit::Seconds(size) => (&mut shift.seconds, size),
        };
        *sum = sum.checked_add(count.checked_mul(size)?)?;
        Some(())
    }

    /// A number by itself is a year, a day as `YYYYMMDD`, or a time as `HH` or `HHMM`, by what came before it.
    fn set_number(&mut self, number: Number) -> Option<()> {
        let Number { value, digits, .. } = number;
        let lacks_year = self.day.is_some() && self.year.is_none() && self.shift.is_none();
        if lacks_year && (self.clock.is_some() || digits > 2) {
            return set_once(&mut self.year, number.as_year());
        }
        let (hour, minute) = match digits {
            ..=2 => (value, 0),
            3 | 4 => (value / 100, value % 100),
            _ => {
                let year = Number { value: value / 10_000, digits: digits - 4, ..number };
                return self.set_day(Some(year), value / 100 % 100, value % 100);
            }
        };
        set_once(&mut self.clock, Clock { hour, minute, second: Timestamp::default() })
    }

    fn set_day(&mut self, year: Option<Number>, month: i64, day: i64) -> Option<()> {
        self.year = year.map(Number::as_year);
        set_once(&mut self.day, (month, day))
    }
}

impl Number {
    /// What a number is if its sign only parts it from the one before.
    fn after_hyphen(self) -> Option<Self> {
        Some(Self { value: self.value.checked_neg()?, ..self })
    }

    fn as_year(self) -> i64 {
        if self.digits == 2 && self.value >= 0 { full_year(self.value) } else { self.value }
    }
}

/// The factor of an `ago` or `hence`, if one comes next, and what follows.
fn direction(tokens: &[Token]) -> (i64, &[Token]) {
    match *tokens {
        [Direction(factor), ref rest @ ..] => (factor, rest),
        _ => (1, tokens),
    }
}

fn set_once<T>(item: &mut Option<T>, value: T) -> Option<()> {
    item.replace(value).is_none().then_some(())
}
