//! Paths as `rustix` takes them.

use super::{Errno, Result, c_string};
use rustix::path::Arg;
use std::borrow::Cow;
use std::ffi::CStr;

/// A path for a call of `rustix`. Given plain bytes, it would copy its code to end them with a NUL into each call.
pub fn c_path(path: &[u8]) -> impl Arg + Copy {
    CPath(path)
}

#[derive(Clone, Copy)]
struct CPath<'a>(&'a [u8]);

impl Arg for CPath<'_> {
    fn as_str(&self) -> Result<&str> {
        str::from_utf8(self.0).map_err(|_| Errno::INVAL)
    }

    fn to_string_lossy(&self) -> Cow<'_, str> {
        String::from_utf8_lossy(self.0)
    }

    fn as_cow_c_str(&self) -> Result<Cow<'_, CStr>> {
        c_string(self.0).map(Cow::Owned)
    }

    fn into_c_str<'b>(self) -> Result<Cow<'b, CStr>>
    where
        Self: 'b,
    {
        c_string(self.0).map(Cow::Owned)
    }

    #[inline(always)]
    fn into_with_c_str<T, F: FnOnce(&CStr) -> Result<T>>(self, call: F) -> Result<T> {
        call(&c_string(self.0)?)
    }
}
