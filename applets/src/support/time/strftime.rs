//! The conversions of `strftime`, with the flags and widths of the GNU C library.

use super::Moment;
use super::calendar::{MONTHS, WEEKDAYS};
use sys::Convention;
use text::scan::Scanner;
use text::{bytes, number};

/// Wider fields are cut to this, which is more than any caller keeps.
const WIDEST: u64 = 1024;

/// What stands between a `%` and its letter.
#[derive(Clone, Copy, Default)]
pub(super) struct Style {
    /// The last of the flags other than `^` and `#`.
    pub padding: Option<u8>,
    is_upper: bool,
    swaps_case: bool,
    pub width: usize,
}

/// What a conversion stands for.
pub(super) enum Value {
    /// A number, its usual width, and its usual padding flag.
    Number(i64, usize, u8),
    Text(Vec<u8>),
}

pub(super) fn expand(format: &[u8], moment: &Moment<'_>) -> Vec<u8> {
    let mut output = Vec::new();
    let mut scanner = Scanner::new(format);
    loop {
        output.extend_from_slice(scanner.until(b'%'));
        let source = scanner.rest();
        if scanner.byte().is_none() {
            return output;
        }
        let mut style = Style::read(&mut scanner, b"_-0^#", WIDEST);
        let modifier = [b'E', b'O'].into_iter().find(|&modifier| scanner.eat(modifier));
        let letter = scanner.byte().filter(|&letter| accepts(letter, modifier)).unwrap_or(0);
        style.settle_case(letter);
        if letter == b'z' {
            style.text(&mut output, if moment.offset.seconds < 0 { b"-" } else { b"+" });
        }
        match value(letter, moment, style) {
            Some(Value::Number(value, width, padding)) => style.number(&mut output, value, width, padding),
            Some(Value::Text(text)) => style.text(&mut output, &text),
            None => style.text(&mut output, &source[..source.len() - scanner.rest().len()]),
        }
    }
}

/// The modifiers ask for a locale's own eras and digits. They are ignored, but not every letter allows them.
pub(super) fn accepts(letter: u8, modifier: Option<u8>) -> bool {
    match modifier {
        Some(b'E') => b"cCnpPrRstTuxXyYzZ%".contains(&letter),
        Some(_) => !b"aAcDFxXY".contains(&letter),
        None => true,
    }
}

pub(super) fn value(letter: u8, moment: &Moment<'_>, style: Style) -> Option<Value> {
    number(letter, moment).or_else(|| text(letter, moment, style))
}

fn number(letter: u8, moment: &Moment<'_>) -> Option<Value> {
    let Moment { date, clock, .. } = *moment;
    let days_since_monday = (date.weekday + 6) % 7;
    let offset_minutes = moment.offset.seconds.abs() / 60;
    let (value, width) = match letter {
        b'Y' => (date.year, 1),
        b'C' => (date.year.div_euclid(100), 1),
        b'y' => (date.year.rem_euclid(100), 2),
        b'm' => (date.month, 2),
        b'd' | b'e' => (date.day, 2),
        b'j' => (date.day_of_year + 1, 3),
        b'H' | b'k' => (clock / 3600, 2),
        b'I' | b'l' => ((clock / 3600 + 11) % 12 + 1, 2),
        b'M' => (clock / 60 % 60, 2),
        b'S' => (clock % 60 + i64::from(moment.is_leap_second), 2),
        b'w' => (date.weekday, 1),
        b'u' => (days_since_monday + 1, 1),
        b'U' => ((date.day_of_year + 7 - date.weekday) / 7, 2),
        b'W' => ((date.day_of_year + 7 - days_since_monday) / 7, 2),
        b'V' => (date.thursday().day_of_year / 7 + 1, 2),
        b'G' => (date.thursday().year, 1),
        b'g' => (date.thursday().year.rem_euclid(100), 2),
        b'z' => (offset_minutes / 60 * 100 + offset_minutes % 60, 4),
        _ => return None,
    };
    Some(Value::Number(value, width, if matches!(letter, b'e' | b'k' | b'l') { b'_' } else { b'0' }))
}

fn text(letter: u8, moment: &Moment<'_>, style: Style) -> Option<Value> {
    let word = |words: &'static [u8], index: u8| words.split(|&byte| byte == b' ').nth(index.into());
    let local =
        |convention, usual: &[u8]| bytes!(moment.environment.convention(convention).as_deref().unwrap_or(usual));
    let local_format = |convention, usual: &[u8]| {
        let format = moment.environment.convention(convention).filter(|format| !format.is_empty());
        expand(format.as_deref().unwrap_or(usual), moment)
    };
    let (weekday, month) = (moment.date.weekday as u8, moment.date.month as u8 - 1);
    let mut text = match letter {
        b'a' => local(Convention::ShortWeekday(weekday), word(WEEKDAYS, weekday)?.get(..3)?),
        b'A' => local(Convention::Weekday(weekday), word(WEEKDAYS, weekday)?),
        b'b' | b'h' => local(Convention::ShortMonth(month), word(MONTHS, month)?.get(..3)?),
        b'B' => local(Convention::Month(month), word(MONTHS, month)?),
        b'p' | b'P' if moment.clock < 12 * 3600 => local(Convention::BeforeNoon, b"AM"),
        b'p' | b'P' => local(Convention::AfterNoon, b"PM"),
        b'Z' => bytes!(moment.offset.name),
        b's' => bytes!(moment.seconds),
        b'n' => bytes!("\n"),
        b't' => bytes!("\t"),
        b'%' => bytes!("%"),
        b'c' => local_format(Convention::DateAndTimeFormat, b"%a %b %e %T %Y"),
        b'x' => local_format(Convention::DateFormat, b"%D"),
        b'X' => local_format(Convention::TimeFormat, b"%T"),
        b'r' => local_format(Convention::TwelveHourFormat, b"%I:%M:%S %p"),
        b'D' => expand(b"%m/%d/%y", moment),
        b'F' => expand(b"%Y-%m-%d", moment),
        b'R' => expand(b"%H:%M", moment),
        b'T' => expand(b"%H:%M:%S", moment),
        _ => return None,
    };
    if style.lowers(letter) {
        text.make_ascii_lowercase();
    }
    Some(Value::Text(text))
}

impl Style {
    pub fn read(scanner: &mut Scanner<'_>, flags: &[u8], widest: u64) -> Self {
        let mut style = Self::default();
        for &flag in scanner.take_while(|byte| flags.contains(&byte)) {
            match flag {
                b'^' => style.is_upper = true,
                b'#' => style.swaps_case = true,
                _ => style.padding = Some(flag),
            }
        }
        style.width = match scanner.digits() {
            [] => 0,
            digits => number::unsigned(digits).unwrap_or(widest).min(widest) as usize,
        };
        style
    }

    /// The `#` flag raises the names of days and months, and lowers what is usually in capitals.
    pub fn settle_case(&mut self, letter: u8) {
        self.is_upper = !self.lowers(letter) && (self.is_upper || self.swaps_case && b"aAbBh".contains(&letter));
    }

    fn lowers(self, letter: u8) -> bool {
        letter == b'P' || self.swaps_case && matches!(letter, b'p' | b'Z')
    }

    pub fn text(self, output: &mut Vec<u8>, text: &[u8]) {
        let filler = if matches!(self.padding, Some(b'0' | b'+')) { b'0' } else { b' ' };
        output.resize(output.len() + self.width.saturating_sub(text.len()), filler);
        output.extend(text.iter().map(|byte| if self.is_upper { byte.to_ascii_uppercase() } else { *byte }));
    }

    fn number(mut self, output: &mut Vec<u8>, value: i64, usual_width: usize, usual_padding: u8) {
        let padding = *self.padding.get_or_insert(usual_padding);
        if padding != b'-' {
            self.width = self.width.max(usual_width);
        }
        let digits = bytes!(value);
        let mut digits = &digits[..];
        if padding == b'0' && value < 0 {
            output.extend(digits.split_off_first());
            self.width = self.width.saturating_sub(1);
        }
        self.text(output, digits);
    }
}
