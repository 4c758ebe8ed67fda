//! Sizes as `-h` and `--block-size` print them. They are always rounded up.

use super::size::{self, Problem};
use crate::Environment;
use crate::context::Result;
use sys::Convention;
use text::{Text, append, bytes};

/// What a size is counted in.
#[derive(Clone)]
pub enum Scale {
    /// The power of this base that leaves the fewest digits, with its letter.
    Human(u64),
    Blocks {
        size: u64,
        suffix: Text,
        separator: Text,
    },
}

impl Scale {
    pub const BINARY: Self = Self::Human(1024);
    pub const DECIMAL: Self = Self::Human(1000);

    pub const fn blocks(size: u64) -> Self {
        Self::Blocks { size, suffix: Text::EMPTY, separator: Text::EMPTY }
    }

    /// The value of an option such as `--block-size`.
    pub fn of_option(option: &str, text: &[u8], environment: &dyn Environment) -> Result<Self> {
        Self::parse(text, environment).map_err(|problem| problem.of_option(option, text))
    }

    /// What the first of some variables to be set says. An invalid value stands for the usual blocks.
    pub fn of_variables(names: &[&str], environment: &dyn Environment) -> Option<Self> {
        let text = names.iter().find_map(|name| environment.exported(name.as_bytes()))?;
        Some(Self::parse(&text, environment).unwrap_or_else(|_| Self::usual(environment)))
    }

    pub fn usual(environment: &dyn Environment) -> Self {
        Self::blocks(if environment.exported(b"POSIXLY_CORRECT").is_some() { 512 } else { 1024 })
    }

    fn parse(text: &[u8], environment: &dyn Environment) -> std::result::Result<Self, Problem> {
        let (text, separator) = match text {
            [b'\'', text @ ..] => (text, environment.convention(Convention::GroupSeparator).unwrap_or_default()),
            _ => (text, Text::EMPTY),
        };
        let suffix = match text {
            [] => return Err(Problem::NoNumber),
            _ if b"human-readable".starts_with(text) => return Ok(Self::BINARY),
            _ if b"si".starts_with(text) => return Ok(Self::DECIMAL),
            // A unit without a number is printed too.
            b"kB" | b"KB" => bytes!("kB"),
            [letter, rest @ ..] if letter.is_ascii_alphabetic() => bytes!(letter.to_ascii_uppercase(), rest),
            _ => Vec::new(),
        };
        match size::parse_in_any_base(text, "eEgGkKmMpPtTyYzZ")? {
            0 => Err(Problem::NoNumber),
            size => Ok(Self::Blocks { size, suffix: Text::new(&suffix), separator }),
        }
    }

    pub fn format(&self, bytes: u64) -> Vec<u8> {
        let mut text = Vec::new();
        self.push(&mut text, bytes);
        text
    }

    pub fn push(&self, output: &mut Vec<u8>, bytes: u64) {
        let (size, suffix, separator) = match self {
            Self::Human(base) => return push_human(output, bytes, *base),
            Self::Blocks { size, suffix, separator } => (size, suffix, separator),
        };
        let mut buffer = itoa::Buffer::new();
        let digits = buffer.format(bytes.div_ceil(*size)).as_bytes();
        let mut groups = digits.rchunks(if separator.is_empty() { digits.len() } else { 3 });
        output.extend_from_slice(groups.next_back().unwrap_or_default());
        groups.rev().for_each(|group| append!(output, separator, group));
        output.extend_from_slice(suffix);
    }
}

/// Below ten of a unit, there is one decimal.
fn push_human(output: &mut Vec<u8>, bytes: u64, base: u64) {
    if bytes < base {
        return append!(output, bytes as i64);
    }
    let (mut unit, mut letters) = (base, if base == 1000 { &b"kMGTPE"[..] } else { b"KMGTPE" });
    while bytes.div_ceil(unit) >= base {
        (unit, letters) = (unit * base, &letters[1..]);
    }
    match (bytes / unit * 10 + (bytes % unit * 10).div_ceil(unit)) as i64 {
        tenths @ ..100 => append!(output, tenths / 10, ".", tenths % 10, letters[0]),
        _ => append!(output, bytes.div_ceil(unit) as i64, letters[0]),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_are_rounded_up() {
        let cases = [
            (1023, "1023"),
            (1025, "1.1K"),
            (10_239, "10K"),
            (1_047_552, "1023K"),
            (1_047_553, "1.0M"),
            (u64::MAX, "16E"),
        ];
        for (bytes, text) in cases {
            assert_eq!(Scale::BINARY.format(bytes), text.as_bytes());
        }
        assert_eq!(Scale::DECIMAL.format(1001), b"1.1k");
    }
}
