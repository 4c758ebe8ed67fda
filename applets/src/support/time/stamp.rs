//! The times of POSIX that are all digits, as in `touch -t 202402291200.30`.

use super::{Civil, Zone};
use crate::context::Timestamp;

/// Where a year, if there is one, stands beside `MMDDhhmm`.
#[derive(Clone, Copy)]
pub enum Year {
    Leading,
    Trailing,
}

/// The instant of `MMDDhhmm`, with a year as `YY` or `CCYY` and with `.ss` if they are there.
pub fn parse(text: &[u8], position: Year, zone: &Zone) -> Option<Timestamp> {
    let (digits, second) = match text {
        [digits @ .., b'.', tens, ones] => (digits, pair(&[*tens, *ones])?),
        digits => (digits, 0),
    };
    let pairs = digits.chunks(2).map(pair).collect::<Option<Vec<_>>>()?;
    let (year, &[month, day, hour, minute]) = match position {
        Year::Leading => pairs.split_last_chunk()?,
        Year::Trailing => pairs.split_first_chunk().map(|(time, year)| (year, time))?,
    };
    let year = match *year {
        [] => zone.civil(super::now())?.year,
        [year] => super::calendar::full_year(year),
        [century, year] => century * 100 + year,
        _ => return None,
    };
    // A leap second is the start of the next minute.
    let leap = i64::from(second == 60);
    let civil = Civil { year, month, day, hour, minute, second: second - leap };
    Some(Timestamp { seconds: zone.exact_seconds(civil, None)? + leap, nanoseconds: 0 })
}

fn pair(digits: &[u8]) -> Option<i64> {
    text::number::unsigned(digits).filter(|_| digits.len() == 2).map(|value| value as i64)
}
