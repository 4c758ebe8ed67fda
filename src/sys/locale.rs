//! Sorting by locale. Only the GNU C library has locales; everywhere else the order is that of the bytes.

use std::cmp::Ordering;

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
        let load = |name: std::ffi::CString| {
            // SAFETY: the name is a C string, and there is no other thread to see the locale change.
            !unsafe { libc::setlocale(libc::LC_COLLATE, name.as_ptr()) }.is_null()
        };
        Self { is_by_locale: cfg!(target_env = "gnu") && !is_plain(locale) && super::c_string(locale).is_ok_and(load) }
    }

    pub fn is_by_locale(self) -> bool {
        self.is_by_locale
    }

    pub fn compare(self, one: &[u8], other: &[u8]) -> Ordering {
        if cfg!(target_env = "gnu")
            && self.is_by_locale
            && let (Ok(left), Ok(right)) = (super::c_string(one), super::c_string(other))
        {
            // SAFETY: both are C strings.
            return unsafe { libc::strcoll(left.as_ptr(), right.as_ptr()) }.cmp(&0).then_with(|| one.cmp(other));
        }
        one.cmp(other)
    }
}
