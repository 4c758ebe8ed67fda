//! The flags, width and precision of a conversion.

use text::number;
use text::scan::Scanner;

/// Everything from a `%` to the letter of its conversion.
#[derive(Clone, Copy, Default)]
pub struct Spec {
    pub letter: u8,
    pub width: usize,
    pub precision: Option<usize>,
    pub padding: Padding,
    /// What stands before a number that is not negative.
    plus: &'static [u8],
    /// The `#` flag.
    pub is_alternate: bool,
    /// The `'` flag.
    pub is_grouped: bool,
    /// The `L` modifier.
    pub is_long: bool,
    /// The `l` modifier.
    pub is_wide: bool,
}

/// How a field is brought up to its width. A later variant wins over an earlier one.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Padding {
    #[default]
    SpacesBefore,
    Zeros,
    SpacesAfter,
}

/// The largest width or precision: the size of the lowest `int`.
const LARGEST_SIZE: usize = 1 << 31;

impl Spec {
    /// `%.PRECISION` and a letter, with no flag and no width.
    pub fn new(letter: u8, precision: Option<usize>) -> Self {
        Self { letter, precision, ..Self::default() }
    }

    /// Reads what follows a `%`, calling `star` for each `*`. Gives `None` if the format ends first.
    #[inline]
    pub fn parse(format: &mut Scanner<'_>, mut star: impl FnMut() -> i32) -> Option<Self> {
        let mut spec = Self::default();
        for flag in format.take_while(|byte| matches!(byte, b'#' | b'\'' | b'-' | b'+' | b' ' | b'0')) {
            match flag {
                b'#' => spec.is_alternate = true,
                b'\'' => spec.is_grouped = true,
                b'-' => spec.padding = Padding::SpacesAfter,
                b'0' => spec.padding = spec.padding.max(Padding::Zeros),
                b'+' => spec.plus = b"+",
                b' ' if spec.plus.is_empty() => spec.plus = b" ",
                _ => {}
            }
        }
        if format.eat(b'*') {
            let width = star();
            spec.width = width.unsigned_abs() as usize;
            if width < 0 {
                spec.padding = Padding::SpacesAfter;
            }
        } else {
            spec.width = size(format);
        }
        if format.eat(b'.') {
            spec.precision = if format.eat(b'*') {
                usize::try_from(star()).ok()
            } else {
                let is_negative = format.eat(b'-');
                Some(size(format)).filter(|_| !is_negative)
            };
        }
        for &modifier in format.take_while(|byte| matches!(byte, b'h' | b'j' | b'l' | b'L' | b't' | b'z')) {
            spec.is_long |= modifier == b'L';
            spec.is_wide |= modifier == b'l';
        }
        spec.letter = format.byte()?;
        Some(spec)
    }

    pub fn is_oversized(&self) -> bool {
        self.size() > LARGEST_SIZE
    }

    /// The most bytes that the width and the precision can add to a value.
    pub fn size(&self) -> usize {
        self.width.max(self.precision.unwrap_or(0))
    }

    pub fn sign(&self, is_negative: bool) -> &'static [u8] {
        if is_negative { b"-" } else { self.plus }
    }

    /// As many bytes of `text` as the precision allows.
    pub fn cut<'a>(&self, text: &'a [u8]) -> &'a [u8] {
        self.precision.and_then(|precision| text.get(..precision)).unwrap_or(text)
    }
}

fn size(format: &mut Scanner<'_>) -> usize {
    match format.digits() {
        [] => 0,
        digits => number::unsigned(digits).and_then(|size| usize::try_from(size).ok()).unwrap_or(usize::MAX),
    }
}
