//! The tokens of a date. Case, white space, comments in parentheses and signs before no digit do not count.

use super::{NANOSECONDS, words};
use crate::context::Timestamp;
use text::number;
use text::scan::{Scanner, is_space};

#[derive(Clone, Copy)]
pub enum Token {
    Unsigned(Number),
    Signed(Number),
    /// A number with a fraction, which can only count seconds.
    Decimal {
        time: Timestamp,
        has_sign: bool,
    },
    /// From 1.
    Month(i64),
    /// From 0 for Sunday.
    Weekday(i64),
    /// `am` or `pm`, as the hours that it adds.
    Meridian(i64),
    /// `last`, `next`, `third` and the like.
    Ordinal(i64),
    Unit(Unit),
    /// `yesterday`, `now` and the like, in days.
    DayShift(i64),
    /// `ago` or `hence`, as a factor.
    Direction(i64),
    /// A zone's standard time, in seconds east of UTC.
    Zone(i64),
    DaylightZone(i64),
    /// A name of the zone in which the date is read.
    LocalZone {
        is_daylight: Option<bool>,
    },
    Dst,
    /// The `T` of ISO 8601, which is a military zone as well.
    T,
    Mark(u8),
}

#[derive(Clone, Copy)]
pub struct Number {
    pub value: i64,
    pub digits: usize,
    /// This tells `-00:30` from `+00:30`.
    pub is_negative: bool,
}

#[derive(Clone, Copy)]
pub enum Unit {
    Months(i64),
    Days(i64),
    Seconds(i64),
}

/// `local_zone` tells whether a word, in capitals, is a name of the local zone.
pub fn split(mut scanner: Scanner<'_>, local_zone: &dyn Fn(&[u8]) -> Option<Token>) -> Option<Vec<Token>> {
    let mut tokens = Vec::new();
    while let Some(first) = scanner.peek() {
        match first {
            b'0'..=b'9' => tokens.push(number(&mut scanner, None)?),
            b'A'..=b'Z' | b'a'..=b'z' => {
                let word = scanner.take_while(|byte| byte.is_ascii_alphabetic() || byte == b'.');
                tokens.push(words::look_up(&word.to_ascii_uppercase(), local_zone)?);
            }
            b'(' => skip_comment(&mut scanner),
            _ => {
                scanner.byte();
                scanner.take_while(is_space);
                match (first, scanner.peek()) {
                    (b'+' | b'-', Some(b'0'..=b'9')) => tokens.push(number(&mut scanner, Some(first))?),
                    (b'+' | b'-', _) => {}
                    _ if is_space(first) => {}
                    _ => tokens.push(Token::Mark(first)),
                }
            }
        }
    }
    Some(tokens)
}

fn skip_comment(scanner: &mut Scanner<'_>) {
    let mut depth = 0_usize;
    while let Some(byte) = scanner.byte() {
        depth = depth + usize::from(byte == b'(') - usize::from(byte == b')');
        if depth == 0 {
            return;
        }
    }
}

fn number(scanner: &mut Scanner<'_>, sign: Option<u8>) -> Option<Token> {
    let (digits, is_negative) = (scanner.digits(), sign == Some(b'-'));
    let magnitude = number::unsigned(digits)?;
    let value = if is_negative { 0_i64.checked_sub_unsigned(magnitude)? } else { i64::try_from(magnitude).ok()? };
    if !matches!(scanner.rest(), [b'.' | b',', b'0'..=b'9', ..]) {
        let number = Number { value, digits: digits.len(), is_negative };
        return Some(if sign.is_some() { Token::Signed(number) } else { Token::Unsigned(number) });
    }
    scanner.byte();
    let mut fraction = scanner.digits().iter().map(|digit| i64::from(digit - b'0'));
    let mut nanoseconds = (0..9).fold(0, |sum, _| sum * 10 + fraction.next().unwrap_or(0));
    if is_negative {
        // Further digits are dropped towards minus infinity.
        nanoseconds = -nanoseconds - i64::from(fraction.any(|digit| digit != 0));
    }
    let seconds = value.checked_add(nanoseconds.div_euclid(NANOSECONDS))?;
    let time = Timestamp { seconds, nanoseconds: nanoseconds.rem_euclid(NANOSECONDS) as u32 };
    Some(Token::Decimal { time, has_sign: sign.is_some() })
}
