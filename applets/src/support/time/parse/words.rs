//! The words of a date, which are English in every locale.

use super::HOUR;
use super::token::{Token, Unit};
use crate::support::time::calendar::{MONTHS, WEEKDAYS};

/// From -1. `SECOND` is the unit.
const ORDINALS: &str = "LAST THIS NEXT|FIRST - THIRD FOURTH FIFTH SIXTH SEVENTH EIGHTH NINTH TENTH ELEVENTH TWELFTH";

/// A group for each hour from UTC-12 to UTC+12. A single letter is a military zone.
const STANDARD_ZONES: &str = "Y|SST X W|HST|HAST V|AKST U|PST T|MST S|CST R|EST Q|AST|CLT P|ART|BRT O N Z|WET \
    A|WAT|CET|MET|MEZ B|EET|CAT|SAST C|EAT|MSK D E F G H|SGT I|KST|JST K|GST L M|NZST";

/// A group for each hour from UTC-9 to UTC+4.
const DAYLIGHT_ZONES: &str = "HADT AKDT PDT MDT CDT EDT ADT|CLST BRST - - WEST|BST CEST|MEST|MESZ EEST MSD";

/// `word` is in capitals.
pub fn look_up(word: &[u8], local_zone: &dyn Fn(&[u8]) -> Option<Token>) -> Option<Token> {
    let without_periods = || word.iter().copied().filter(|&byte| byte != b'.').collect::<Vec<_>>();
    plain_word(word)
        .or_else(|| unit(word.strip_suffix(b"S").unwrap_or(word)).map(Token::Unit))
        .or_else(|| zone(&without_periods(), local_zone))
}

fn plain_word(word: &[u8]) -> Option<Token> {
    Some(match word {
        b"AM" | b"A.M." => Token::Meridian(0),
        b"PM" | b"P.M." => Token::Meridian(12),
        b"SEPT" => Token::Month(9),
        b"TUES" => Token::Weekday(2),
        b"WEDNES" => Token::Weekday(3),
        b"THUR" | b"THURS" => Token::Weekday(4),
        b"YESTERDAY" => Token::DayShift(-1),
        b"TODAY" | b"NOW" => Token::DayShift(0),
        b"TOMORROW" => Token::DayShift(1),
        b"AGO" => Token::Direction(-1),
        b"HENCE" => Token::Direction(1),
        b"DST" => Token::Dst,
        b"T" => Token::T,
        _ => (name_among(MONTHS, word).map(|index| Token::Month(index + 1)))
            .or_else(|| name_among(WEEKDAYS, word).map(Token::Weekday))
            .or_else(|| group_among(ORDINALS, word).map(|index| Token::Ordinal(index - 1)))?,
    })
}

fn unit(word: &[u8]) -> Option<Unit> {
    use Unit::{Days, Months, Seconds};
    const UNITS: [Unit; 8] =
        [Months(12), Months(1), Days(14), Days(7), Days(1), Seconds(HOUR), Seconds(60), Seconds(1)];
    group_among("YEAR MONTH FORTNIGHT WEEK DAY HOUR MINUTE|MIN SECOND|SEC", word).map(|index| UNITS[index as usize])
}

fn zone(word: &[u8], local_zone: &dyn Fn(&[u8]) -> Option<Token>) -> Option<Token> {
    if group_among("UTC UT GMT", word).is_some() {
        return Some(Token::Zone(0));
    }
    local_zone(word).or_else(|| match word {
        b"NST" => Some(Token::Zone(-7 * HOUR / 2)),
        b"NDT" => Some(Token::DaylightZone(-5 * HOUR / 2)),
        b"IST" => Some(Token::Zone(11 * HOUR / 2)),
        b"NZDT" => Some(Token::DaylightZone(13 * HOUR)),
        _ => (group_among(STANDARD_ZONES, word).map(|index| Token::Zone((index - 12) * HOUR)))
            .or_else(|| group_among(DAYLIGHT_ZONES, word).map(|index| Token::DaylightZone((index - 9) * HOUR))),
    })
}

/// A name may be cut to three letters, and then have a period.
fn name_among(names: &[u8], word: &[u8]) -> Option<i64> {
    let is_meant = |name: &[u8]| match word {
        [_, _, _] | [_, _, _, b'.'] => name[..3].eq_ignore_ascii_case(&word[..3]),
        _ => name.eq_ignore_ascii_case(word),
    };
    names.split(|&byte| byte == b' ').position(is_meant).map(|index| index as i64)
}

/// `groups` has spaces between groups, and `|` between the words of one.
fn group_among(groups: &str, word: &[u8]) -> Option<i64> {
    let is_meant = |group: &[u8]| group.split(|&byte| byte == b'|').any(|known| known == word);
    groups.as_bytes().split(|&byte| byte == b' ').position(is_meant).map(|index| index as i64)
}
