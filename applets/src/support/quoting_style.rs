//! The styles of `--quoting-style` and `QUOTING_STYLE`, in which `ls` and `stat` print names.

use super::choice::choose;
use super::quoting;
use crate::Environment;
use crate::context::{Context, Result};
use text::{append, bytes, quote, utf8};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    Literal,
    Shell,
    ShellAlways,
    ShellEscape,
    ShellEscapeAlways,
    C,
    CMaybe,
    Escape,
    Locale,
    CLocale,
}
use Style::*;

const NAMES: &str = "literal shell shell-always shell-escape shell-escape-always c c-maybe escape locale clocale";
const STYLES: [Style; 10] =
    [Literal, Shell, ShellAlways, ShellEscape, ShellEscapeAlways, C, CMaybe, Escape, Locale, CLocale];

impl Style {
    pub fn of_option(name: &[u8]) -> Result<Self> {
        choose("--quoting-style", name, NAMES, &STYLES)
    }

    /// What `QUOTING_STYLE` says. An invalid value gets a warning.
    pub fn of_environment(context: &mut Context) -> Result<Option<Self>> {
        let Some(name) = context.exported(b"QUOTING_STYLE") else { return Ok(None) };
        let style = Self::of_option(&name).ok();
        if style.is_none() {
            let shown = quoting::value(&name);
            context.warn(&bytes!("ignoring invalid value of environment variable QUOTING_STYLE: ", shown))?;
        }
        Ok(style)
    }

    pub fn name(self) -> &'static str {
        NAMES.split(' ').nth(self as usize).unwrap_or_default()
    }

    /// Whether only some names get quotes.
    pub fn is_selective(self) -> bool {
        matches!(self, Shell | ShellEscape | CMaybe)
    }

    /// The name in this style, or `None` if that is the name itself. The bytes of `special` would be misread where the
    /// name is to stand, so they get quotes or a backslash too.
    pub fn apply(self, name: &[u8], special: &[u8]) -> Option<Vec<u8>> {
        let has_any = |bytes: &[u8]| name.iter().any(|byte| bytes.contains(byte));
        let (open, close) = match self {
            Literal => return None,
            Shell if !has_any(special) && !has_any(b"\t\n\r") && !quoting::needs_quotes(&masked(name, b'_')) => {
                return None;
            }
            ShellEscape if !has_any(special) && !quoting::needs_quotes(name) => return None,
            CMaybe if !has_any(special) && !has_any(b"\"") && !quote::has_unprintable(name) => return None,
            Shell | ShellAlways if quote::has_unprintable(name) => return Some(quote::single(name)),
            Shell | ShellAlways | ShellEscape | ShellEscapeAlways => return Some(quoting::name(name)),
            Locale | CLocale if utf8::is_enabled() => ("‘", "’"),
            Locale => ("'", "'"),
            C | CMaybe | CLocale => ("\"", "\""),
            Escape => ("", ""),
        };
        let mut quoted = bytes!(open);
        for character in utf8::characters(name) {
            if character == b"\\" || character == close.as_bytes() || self != CMaybe && special.contains(&character[0])
            {
                quoted.push(b'\\');
            }
            quoting::push_visibly(&mut quoted, character);
        }
        append!(&mut quoted, close);
        Some(quoted)
    }
}

/// A text with one byte in the place of each character that cannot be printed.
pub fn masked(text: &[u8], mask: u8) -> Vec<u8> {
    let mut masked = Vec::with_capacity(text.len());
    for character in utf8::characters(text) {
        if quote::has_unprintable(character) { masked.push(mask) } else { masked.extend_from_slice(character) }
    }
    masked
}
