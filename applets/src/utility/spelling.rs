//! Reading the lines of a table of options.

use text::append;

/// One way to write an option.
#[derive(Clone, Copy)]
pub struct Spelling {
    /// With its dashes.
    pub name: &'static str,
    pub value: Value,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Value {
    None,
    /// Attached, or the next argument.
    Required,
    /// Only attached.
    Optional,
}

/// The spellings on one line.
pub fn spellings(line: &'static str) -> impl Iterator<Item = Spelling> {
    let shared = if line.contains('=') && !line.ends_with(']') { Value::Required } else { Value::None };
    line.split_ascii_whitespace().map(move |word| match word.bytes().position(|byte| matches!(byte, b'=' | b'[')) {
        None => Spelling { name: word, value: shared },
        Some(end) => {
            Spelling { name: &word[..end], value: if word.ends_with(']') { Value::Optional } else { Value::Required } }
        }
    })
}

/// A line as the help shows it: `-w WIDTH`, `-i[SUFFIX], --in-place[=SUFFIX]`.
pub fn display(line: &str) -> Vec<u8> {
    let mut shown = Vec::new();
    for word in line.split_ascii_whitespace() {
        if !shown.is_empty() {
            shown.extend_from_slice(b", ");
        }
        match word.split_once('=').filter(|_| !word.starts_with("--")) {
            Some((name, value)) => append!(&mut shown, name, if name.ends_with('[') { "" } else { " " }, value),
            None => append!(&mut shown, word),
        }
    }
    shown
}
