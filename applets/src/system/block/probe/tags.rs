//! The names and values that a probe finds, and the forms that values take.

use text::bytes;

/// Names and values in the order of their finding. No value is empty.
#[derive(Default)]
pub struct Tags(pub Vec<(&'static str, Vec<u8>)>);

impl Tags {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn get(&self, name: &[u8]) -> Option<&[u8]> {
        self.0.iter().find(|tag| tag.0.as_bytes() == name).map(|tag| &*tag.1)
    }

    /// The value ends at a NUL, and loses the white space at its end.
    #[inline(never)]
    pub fn add(&mut self, name: &'static str, field: &[u8]) {
        let value = field[..memchr::memchr(0, field).unwrap_or(field.len())].trim_ascii_end();
        if !value.is_empty() {
            self.0.push((name, value.to_vec()));
        }
    }

    #[inline(never)]
    pub(super) fn add_number(&mut self, name: &'static str, number: u64) {
        self.add(name, &bytes!(number as i64));
    }

    #[inline(never)]
    pub(super) fn add_version(&mut self, major: u64, minor: u64) {
        self.add("VERSION", &bytes!(major as i64, ".", minor as i64));
    }

    /// A UUID of zeros is none.
    #[inline(never)]
    pub(super) fn add_uuid(&mut self, name: &'static str, uuid: &[u8]) {
        let mut value = Vec::new();
        for (index, &byte) in uuid.iter().enumerate() {
            if matches!(index, 4 | 6 | 8 | 10) {
                value.push(b'-');
            }
            value.extend_from_slice(&hex(byte.into(), 2));
        }
        if uuid.iter().any(|&byte| byte != 0) {
            self.add(name, &value);
        }
    }
}

/// A number in at least so many hexadecimal digits.
#[inline(never)]
pub fn hex(mut number: u64, width: usize) -> Vec<u8> {
    let mut digits = Vec::new();
    while number != 0 || digits.len() < width {
        digits.insert(0, b"0123456789abcdef"[number as usize & 15]);
        number >>= 4;
    }
    digits
}
