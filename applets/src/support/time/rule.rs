//! Time zones in the form that POSIX gives `TZ`, such as `CET-1CEST,M3.5.0,M10.5.0/3`.

use super::calendar::{Date, month_start, weekday};
use super::zone::Offset;
use super::{DAY, HOUR};
use text::scan::Scanner;
use text::{Text, number};

/// When daylight saving time starts and ends if the rule does not say: as in the United States.
const DEFAULT_CHANGES: &[u8] = b",M3.2.0,M11.1.0";

/// The offset that `rule` gives at an instant. A faulty rule counts for as much as can be read, or else as UTC.
pub fn offset_at(seconds: i64, rule: &[u8]) -> Offset {
    let mut scanner = Scanner::new(rule);
    let Some(standard_name) = name(&mut scanner) else { return Offset::standard(0, Text::EMPTY) };
    let Some(west) = duration(&mut scanner, 24) else { return Offset::standard(0, standard_name) };
    let standard = Offset::standard(-west, standard_name);
    daylight_at(seconds, standard.seconds, &mut scanner).unwrap_or(standard)
}

/// Reads the rest of the rule, and gives its offset if daylight saving time is in force.
fn daylight_at(seconds: i64, standard: i64, scanner: &mut Scanner<'_>) -> Option<Offset> {
    let name = name(scanner)?;
    let daylight = duration(scanner, 24).map_or(standard + HOUR, |west| -west);
    if matches!(scanner.rest(), b"" | b",") {
        *scanner = Scanner::new(DEFAULT_CHANGES);
    }
    // Like the GNU C library, this knows no daylight saving time before 1970.
    let year = Date::from_days(seconds.div_euclid(DAY)).year.max(1970);
    let start = change(scanner, year)? - standard;
    let end = change(scanner, year)? - daylight;
    let is_in_force = if start <= end { (start..end).contains(&seconds) } else { !(end..start).contains(&seconds) };
    is_in_force.then_some(Offset { seconds: daylight, is_daylight: true, name })
}

fn name(scanner: &mut Scanner<'_>) -> Option<Text> {
    let is_quoted = scanner.eat(b'<');
    let name = scanner.take_while(|byte| byte.is_ascii_alphabetic() || is_quoted && b"+-0123456789".contains(&byte));
    (name.len() >= 3 && (!is_quoted || scanner.eat(b'>'))).then(|| Text::new(name))
}

/// `[+-]hh[:mm[:ss]]`, in seconds.
fn duration(scanner: &mut Scanner<'_>, most_hours: i64) -> Option<i64> {
    let is_negative = number::sign(scanner);
    let mut seconds = count(scanner)?.min(most_hours) * HOUR;
    for unit in [60, 1] {
        if scanner.eat(b':') {
            seconds += count(scanner).unwrap_or(0).min(59) * unit;
        }
    }
    Some(if is_negative { -seconds } else { seconds })
}

/// `,date[/time]`: when the clocks change in `year`, in local seconds since the epoch.
fn change(scanner: &mut Scanner<'_>, year: i64) -> Option<i64> {
    scanner.eat(b',');
    let days = if scanner.eat(b'M') {
        let mut field = |most| count(scanner).filter(|&value| value <= most).inspect(|_| _ = scanner.eat(b'.'));
        let (month, week, wanted) = (field(12)?, field(5)?, field(6)?);
        let first = month_start(year, month);
        let day = first + (wanted - weekday(first)).rem_euclid(7) + 7 * (week - 1);
        // The fifth week means the last.
        if day < month_start(year, month + 1) { day } else { day - 7 }
    } else if scanner.eat(b'J') {
        // These days are numbered from 1, and never count February 29.
        let day = count(scanner)?;
        if day < 60 { month_start(year, 1) + day - 1 } else { month_start(year, 3) + day - 60 }
    } else {
        month_start(year, 1) + count(scanner)?
    };
    Some(days * DAY + if scanner.eat(b'/') { duration(scanner, 167)? } else { 2 * HOUR })
}

fn count(scanner: &mut Scanner<'_>) -> Option<i64> {
    number::unsigned(scanner.digits()).map(|count| count.min(0xffff) as i64)
}
