//! Sorting, numbers and times by locale. Only the GNU C library has locales; everywhere else all is as in C.

use crate::Convention;
use std::cmp::Ordering;
use text::Text;

pub fn is_installed(locale: &[u8]) -> bool {
    is_plain(locale) || Collation::of(locale).is_by_locale
}

fn is_plain(locale: &[u8]) -> bool {
    matches!(locale.split(|&byte| byte == b'.').next(), Some(b"" | b"C" | b"POSIX"))
}

/// The order of one locale.
#[derive(Clone, Copy)]
pub struct Collation {
    is_by_locale: bool,
}

impl Collation {
    /// The order of the locale that `of` loaded last.
    pub const LOADED: Self = Self { is_by_locale: true };

    /// The order of the locale with this name. It holds until the next call.
    pub fn of(locale: &[u8]) -> Self {
        Self { is_by_locale: load(libc::LC_COLLATE, locale) }
    }

    pub fn is_by_locale(self) -> bool {
        self.is_by_locale
    }

    /// Only the GNU C library has other orders.
    #[inline(always)]
    pub fn is_by_bytes(self) -> bool {
        !(cfg!(target_env = "gnu") && self.is_by_locale)
    }

    #[inline(always)]
    pub fn compare(self, one: &[u8], other: &[u8]) -> Ordering {
        if !self.is_by_bytes()
            && let (Ok(left), Ok(right)) = (super::c_string(one), super::c_string(other))
        {
            // SAFETY: both are C strings.
            return unsafe { libc::strcoll(left.as_ptr(), right.as_ptr()) }.cmp(&0).then_with(|| one.cmp(other));
        }
        one.cmp(other)
    }
}

/// What a locale makes of a convention, unless it is C or is not installed. `locale` names that of a category.
pub fn look_up(convention: Convention, locale: &dyn Fn(&str) -> Text) -> Option<Text> {
    if !cfg!(target_env = "gnu") {
        return None;
    }
    let (category, item) = match convention {
        Convention::DecimalPoint => (libc::LC_NUMERIC, libc::RADIXCHAR),
        Convention::GroupSeparator => (libc::LC_NUMERIC, libc::THOUSEP),
        // The GNU C library's `GROUPING`, which the `libc` crate does not name.
        Convention::GroupSizes => (libc::LC_NUMERIC, libc::THOUSEP + 1),
        Convention::Weekday(day) => (libc::LC_TIME, libc::DAY_1 + i32::from(day % 7)),
        Convention::ShortWeekday(day) => (libc::LC_TIME, libc::ABDAY_1 + i32::from(day % 7)),
        Convention::Month(month) => (libc::LC_TIME, libc::MON_1 + i32::from(month % 12)),
        Convention::ShortMonth(month) => (libc::LC_TIME, libc::ABMON_1 + i32::from(month % 12)),
        Convention::BeforeNoon => (libc::LC_TIME, libc::AM_STR),
        Convention::AfterNoon => (libc::LC_TIME, libc::PM_STR),
        Convention::DateAndTimeFormat => (libc::LC_TIME, libc::D_T_FMT),
        Convention::DateFormat => (libc::LC_TIME, libc::D_FMT),
        Convention::TimeFormat => (libc::LC_TIME, libc::T_FMT),
        Convention::TwelveHourFormat => (libc::LC_TIME, libc::T_FMT_AMPM),
    };
    // SAFETY: each of these items is a C string, which is copied before the locale can change again.
    let text = || Text::new(unsafe { std::ffi::CStr::from_ptr(libc::nl_langinfo(item)) }.to_bytes());
    load(category, &locale(convention.category())).then(text)
}

/// Gives a category of the C library a locale other than C, and says whether it did.
fn load(category: libc::c_int, locale: &[u8]) -> bool {
    // SAFETY: the name is a C string, and there is no other thread to see the locale change.
    let set = |name: std::ffi::CString| !unsafe { libc::setlocale(category, name.as_ptr()) }.is_null();
    cfg!(target_env = "gnu") && !is_plain(locale) && super::c_string(locale).is_ok_and(set)
}
