//! The dates of `date -d`, such as `2024-02-29T12:00Z`, `@1700000000` and `last monday 3 hours ago`.
//!
//! A date is a list of items in any order. The text is cut into tokens, the tokens are gathered into items, and the
//! items then change the present time: first the day and the time of day, then the weekday, then what is relative.

mod items;
mod token;
mod words;

use super::calendar::weekday;
use super::{Civil, DAY, HOUR, Zone};
use crate::Environment;
use crate::context::Timestamp;
use items::{Items, ZoneItem};
use text::scan::{Scanner, is_space};
use token::Token;

const NANOSECONDS: i64 = 1_000_000_000;

/// The instant that a date stands for, as seen from `now` in a zone. `None` if the date is invalid.
pub fn date(text: &[u8], now: Timestamp, zone: &Zone, environment: &dyn Environment) -> Option<Timestamp> {
    let mut scanner = Scanner::new(text);
    scanner.take_while(is_space);
    let own_zone =
        if scanner.eat_all(b"TZ=\"") { Some(Zone::named(Some(&quoted(&mut scanner)?), environment)) } else { None };
    in_zone(scanner, now, own_zone.as_ref().unwrap_or(zone))
}

#[cfg(fuzzing)]
pub fn fuzz(input: &[u8]) {
    let zone = Zone::of_rule("CET-1CEST,M3.5.0,M10.5.0/3");
    let time = in_zone(Scanner::new(input), Timestamp { seconds: 1_700_000_000, nanoseconds: 5 }, &zone);
    zone.format(&input[..input.len().min(64)], time.unwrap_or_default(), &crate::OwnProcess);
}

/// The rest of a text in double quotes.
fn quoted(scanner: &mut Scanner<'_>) -> Option<Vec<u8>> {
    let mut text = Vec::new();
    loop {
        text.push(match scanner.byte()? {
            b'"' => return Some(text),
            b'\\' => scanner.byte().filter(|byte| b"\\\"".contains(byte))?,
            byte => byte,
        });
    }
}

fn in_zone(scanner: Scanner<'_>, now: Timestamp, zone: &Zone) -> Option<Timestamp> {
    match *token::split(scanner, &|word| local_zone(word, now.seconds, zone))? {
        [Token::Mark(b'@'), Token::Unsigned(number) | Token::Signed(number)] => {
            Some(Timestamp { seconds: number.value, nanoseconds: 0 })
        }
        [Token::Mark(b'@'), Token::Decimal { time, .. }] => Some(time),
        ref tokens => resolve(&Items::gather(tokens)?, now, zone),
    }
}

/// What a word means if it is a name that the zone has now, or will have within the year.
fn local_zone(word: &[u8], now: i64, zone: &Zone) -> Option<Token> {
    let present = zone.at(now).0;
    let mut later = (1..=3).map(|quarters| zone.at(now + quarters * 90 * DAY).0);
    let other = later.find(|offset| offset.is_daylight != present.is_daylight);
    match (*present.name == *word, other.is_some_and(|other| *other.name == *word)) {
        (false, false) => None,
        (true, true) => Some(Token::LocalZone { is_daylight: None }),
        (is_present, _) => Some(Token::LocalZone { is_daylight: Some(present.is_daylight == is_present) }),
    }
}

fn resolve(items: &Items, now: Timestamp, local: &Zone) -> Option<Timestamp> {
    let mut civil = local.civil(now.seconds)?;
    let mut nanoseconds = now.nanoseconds;
    let is_absolute = items.day.is_some() || items.clock.is_some() || items.weekday.is_some();
    if let Some((month, day)) = items.day {
        civil = Civil { year: items.year.unwrap_or(civil.year), month, day, ..civil };
    }
    if is_absolute || items.shift.is_none() {
        let clock = items.clock.unwrap_or_default();
        civil = Civil { hour: clock.hour, minute: clock.minute, second: clock.second.seconds, ..civil };
        nanoseconds = clock.second.nanoseconds;
    }
    let utc = Zone::utc();
    let (zone, is_daylight) = match items.zone {
        Some(ZoneItem::East(_)) if is_absolute => (&utc, None),
        Some(ZoneItem::Local { is_daylight }) => (local, is_daylight),
        // Days from now are days of 24 hours, even if the clocks change.
        _ => (local, (!is_absolute).then(|| local.at(now.seconds).0.is_daylight)),
    };
    let mut seconds = zone.exact_seconds(civil, is_daylight)?;
    if let (Some((ordinal, wanted)), None) = (items.weekday, items.day) {
        // The first such weekday is the next one, but that is today only if no count is given.
        let ahead = (wanted - weekday(civil.utc_seconds()?.div_euclid(DAY))).rem_euclid(7);
        let weeks = ordinal - i64::from(ordinal > 0 && ahead > 0);
        civil.day = weeks.checked_mul(7)?.checked_add(civil.day + ahead)?;
        seconds = zone.seconds(civil, None)?;
        civil = Civil::in_utc(civil.utc_seconds()?);
    }
    let shift = items.shift.unwrap_or_default();
    if shift.months != 0 || shift.days != 0 {
        civil.year += shift.months / 12;
        civil.month += shift.months % 12;
        civil.day = civil.day.checked_add(shift.days)?;
        seconds = zone.seconds(civil, is_daylight)?;
    }
    if let Some(ZoneItem::East(east)) = items.zone {
        seconds = zone.civil(seconds)?.utc_seconds()? - east;
    }
    let nanoseconds = shift.nanoseconds.checked_add(nanoseconds.into())?;
    let seconds = (seconds + nanoseconds.div_euclid(NANOSECONDS)).checked_add(shift.seconds)?;
    Some(Timestamp { seconds, nanoseconds: nanoseconds.rem_euclid(NANOSECONDS) as u32 })
}
