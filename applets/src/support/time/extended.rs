//! The formats of `date`. They add `%N`, `%q`, `%:z` and the flag `+` to those of `strftime`, and pad by other rules:
//! a width replaces the usual one, `-` never pads, and a year has four digits.

use super::strftime::{self, Style, Value};
use super::{HOUR, Moment};
use text::bytes;
use text::scan::Scanner;

/// Wider fields are cut to this.
const WIDEST: u64 = 1 << 16;

pub(super) fn expand(format: &[u8], moment: &Moment<'_>, nanoseconds: u32) -> Vec<u8> {
    let mut output = Vec::with_capacity(2 * format.len() + 16);
    let mut scanner = Scanner::new(format);
    loop {
        output.extend_from_slice(scanner.until(b'%'));
        let source = scanner.rest();
        if scanner.byte().is_none() {
            return output;
        }
        if scanner.eat(b'%') {
            output.push(b'%');
            continue;
        }
        // This asks for all the digits that the clock has.
        if scanner.eat_all(b"-N") {
            output.extend_from_slice(&bytes!(nanoseconds + 1_000_000_000)[1..]);
            continue;
        }
        let mut field = Field { output: &mut output, style: Style::read(&mut scanner, b"_-0+^#", WIDEST), moment };
        let modifier = [b'E', b'O'].into_iter().find(|&modifier| scanner.eat(modifier));
        let colons = scanner.rest().iter().take_while(|&&byte| byte == b':').count();
        let letter = match scanner.rest().get(colons) {
            Some(b'z') if colons <= 3 => scanner.take(colons + 1)[colons],
            Some(b'%') if colons == 0 => 0,
            _ => scanner.byte().unwrap_or(0),
        };
        field.style.settle_case(letter);
        match (letter, modifier) {
            (b'z', _) => field.offset(colons),
            (b'N', None | Some(b'O')) => field.fraction(nanoseconds),
            _ if field.convert(letter, modifier).is_some() => {}
            _ => field.text(&source[..source.len() - scanner.rest().len()]),
        }
    }
}

/// One conversion on its way to the output.
struct Field<'a> {
    output: &'a mut Vec<u8>,
    style: Style,
    moment: &'a Moment<'a>,
}

impl Field<'_> {
    /// `None` if there is no such conversion.
    fn convert(&mut self, letter: u8, modifier: Option<u8>) -> Option<()> {
        let date = self.moment.date;
        match (letter, modifier) {
            (b'q', _) => self.number("", &bytes!((date.month + 2) / 3), 1, b'0'),
            (b's', _) => self.signed(self.moment.seconds, 1, b'0'),
            _ if !strftime::accepts(letter, modifier) => return None,
            // The locale's own eras and digits are the C library's business.
            (_, Some(_)) => self.text(&strftime::expand(&[b'%', letter], self.moment)),
            (b'Y', _) => self.year(date.year < 0, date.year, 4),
            (b'C', _) => self.year(date.year < 0, date.year / 100, 2),
            (b'y', _) => self.year(false, date.year % 100, 2),
            (b'G', _) => self.year(date.thursday().year < 0, date.thursday().year, 4),
            (b'g', _) => self.year(false, date.thursday().year % 100, 2),
            (b'F', _) => self.full_date(),
            (b'D', _) => self.text(&expand(&bytes!("%m/%d/%", self.style.padding.as_slice(), "y"), self.moment, 0)),
            _ => match strftime::value(letter, self.moment, self.style)? {
                Value::Number(value, width, padding) => self.signed(value, width, padding),
                Value::Text(text) => self.text(&text),
            },
        }
        Some(())
    }

    /// The flags and the width are for its year.
    fn full_date(&mut self) {
        match (self.style.padding, self.style.width) {
            (None, 0) => self.style.padding = Some(b'+'),
            (_, width) => self.style.width = width.saturating_sub("-mm-dd".len()).max(1),
        }
        self.year(self.moment.date.year < 0, self.moment.date.year, 4);
        self.output.extend(strftime::expand(b"-%m-%d", self.moment));
    }

    /// The flag `+` puts a sign on a year that takes more than its usual width.
    fn year(&mut self, is_negative: bool, value: i64, usual_width: usize) {
        let digits = bytes!(value.abs());
        let has_plus = self.style.padding == Some(b'+') && digits.len().max(self.style.width) > usual_width;
        let sign = match (is_negative, has_plus) {
            (true, _) => "-",
            (false, true) => "+",
            (false, false) => "",
        };
        self.number(sign, &digits, usual_width, b'0');
    }

    fn offset(&mut self, colons: usize) {
        let offset = &self.moment.offset;
        // The zone `-00` is that of a place with no local time.
        let is_negative = offset.seconds < 0 || offset.seconds == 0 && offset.name.starts_with(b"-");
        let (hours, minutes, seconds) =
            (offset.seconds.abs() / HOUR, offset.seconds.abs() / 60 % 60, offset.seconds.abs() % 60);
        let (digits, usual_width) = match (colons, minutes, seconds) {
            (0, ..) => (bytes!(hours * 100 + minutes), 5),
            (3, 0, 0) => (bytes!(hours), 3),
            (1, ..) | (3, _, 0) => (bytes!(hours, ":", minutes / 10, minutes % 10), 6),
            _ => (bytes!(hours, ":", minutes / 10, minutes % 10, ":", seconds / 10, seconds % 10), 9),
        };
        self.number(if is_negative { "-" } else { "+" }, &digits, usual_width, b'0');
    }

    /// The width is a count of digits, and the padding stands for the zeroes at the end.
    fn fraction(&mut self, nanoseconds: u32) {
        let width = if self.style.width == 0 { 9 } else { self.style.width };
        let digits = &bytes!(nanoseconds + 1_000_000_000)[1..][..width.min(9)];
        let length = digits.iter().rposition(|&digit| digit != b'0').unwrap_or(0) + 1;
        self.output.extend_from_slice(&digits[..length]);
        match self.style.padding {
            Some(b'-') => {}
            Some(b'_') => self.pad(width - length, b' '),
            _ => self.pad(width - length, b'0'),
        }
    }

    fn signed(&mut self, value: i64, usual_width: usize, usual_padding: u8) {
        let sign = if value < 0 { "-" } else { "" };
        self.number(sign, itoa::Buffer::new().format(value.abs()).as_bytes(), usual_width, usual_padding);
    }

    fn number(&mut self, sign: &str, digits: &[u8], usual_width: usize, usual_padding: u8) {
        let width = if self.style.width == 0 { usual_width } else { self.style.width };
        let missing = width.saturating_sub(sign.len() + digits.len());
        let (spaces, zeroes) = match self.style.padding.unwrap_or(usual_padding) {
            b'-' => (0, 0),
            b'_' => (missing, 0),
            _ => (0, missing),
        };
        self.pad(spaces, b' ');
        self.output.extend_from_slice(sign.as_bytes());
        self.pad(zeroes, b'0');
        self.output.extend_from_slice(digits);
    }

    fn text(&mut self, text: &[u8]) {
        if self.style.padding == Some(b'-') {
            self.style.width = 0;
        }
        self.style.text(self.output, text);
    }

    fn pad(&mut self, count: usize, filler: u8) {
        self.output.resize(self.output.len() + count, filler);
    }
}
