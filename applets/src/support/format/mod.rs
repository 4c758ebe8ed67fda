//! The conversions of C's `printf`, and the reading of numbers, with the results of the GNU C library on x86.
//!
//! A [`Spec`] is parsed from a format, and appends values to a buffer: [`Spec::push_f64`] and its like. A width or a
//! precision can ask for 2 GB, so check [`Spec::is_oversized`], and pass [`Spec::size`] to `Context::expect_memory`.
//! Whoever must stream such a field, or follow the locale, takes it apart as a [`Field`].

mod big;
mod field;
mod float;
mod float_text;
pub mod integer;
mod quick;
mod spec;

pub use field::Field;
pub use float::{Float, Layout, Magnitude};
pub use float_text::Numeral;
pub use quick::read_decimal;
pub use spec::{Padding, Spec};

/// What reading a number from the start of an argument gave.
pub struct Reading<T> {
    pub value: T,
    /// Whether nothing followed the number.
    pub is_whole: bool,
    pub is_in_range: bool,
}

impl Spec {
    /// `%s`, which counts bytes.
    pub fn push_string(&self, buffer: &mut Vec<u8>, text: &[u8]) {
        Field { body: self.cut(text), ..Field::default() }.push_to(buffer, self);
    }

    /// `%d` and `%i`.
    pub fn push_signed(&self, buffer: &mut Vec<u8>, value: i64) {
        self.push_integer(buffer, self.sign(value < 0), value.unsigned_abs());
    }

    /// `%u`, `%o`, `%x` and `%X`.
    pub fn push_unsigned(&self, buffer: &mut Vec<u8>, value: u64) {
        self.push_integer(buffer, b"", value);
    }

    /// `%e`, `%f`, `%g`, `%a` and their capitals.
    pub fn push_f64(&self, buffer: &mut Vec<u8>, value: f64) {
        self.push_float(buffer, value.into(), Layout::DOUBLE);
    }

    /// `%e`, `%f`, `%g`, `%a` and their capitals.
    pub fn push_float(&self, buffer: &mut Vec<u8>, value: Float, layout: Layout) {
        match quick::digits(self, value.magnitude, &mut [0; quick::ROOM]) {
            Some(body) => Field { prefix: self.sign(value.is_negative), body, takes_zeros: true, ..Field::default() }
                .push_to(buffer, self),
            None => Numeral::new(self, value, layout).field().push_to(buffer, self),
        }
    }

    fn push_integer(&self, buffer: &mut Vec<u8>, sign: &[u8], magnitude: u64) {
        integer::field(self, sign, integer::Digits::default().of(self, magnitude)).push_to(buffer, self);
    }
}
