//! `$"..."`: looking a message up in the gettext catalogue that `TEXTDOMAIN` names.
//!
//! [`look_up`] tries each language of `LANGUAGE`, or else the locale of `LC_MESSAGES`, under each spelling of its name.
//! It reads `TEXTDOMAINDIR/NAME/LC_MESSAGES/TEXTDOMAIN.mo` itself, so the static build needs no gettext. `charset`
//! converts the translation to the charset of the locale.
//!
//! A catalogue that is missing, or lacks the message, is no error: the message then stays as it was written. Nothing is
//! kept from one lookup to the next, so a change to any of those variables counts at once.

mod charset;

use crate::state::State;
use sys::file;
use text::scan::Scanner;
use text::{Text, bytes, utf8};

const DEFAULT_DIRECTORY: &str = "/usr/share/locale";
const MAGIC: u32 = 0x9504_12de;

/// `None` if there is no translation.
#[cold]
pub fn look_up(state: &State, message: &[u8]) -> Option<Text> {
    let is_untranslated = |locale: &[u8]| matches!(locale, b"C" | b"POSIX");
    let domain = state.text_of("TEXTDOMAIN").filter(|domain| !domain.is_empty() && !message.is_empty())?;
    let locale = Some(state.locale("LC_MESSAGES")).filter(|locale| !locale.is_empty() && !is_untranslated(locale))?;
    let directory = state.text_of("TEXTDOMAINDIR").unwrap_or_else(|| DEFAULT_DIRECTORY.into());
    let languages = state.text_of("LANGUAGE").filter(|list| !list.is_empty()).unwrap_or(locale);
    for language in languages.split(|&byte| byte == b':').take_while(|language| !is_untranslated(language)) {
        for name in LocaleName::parse(language).spellings() {
            if let Ok(catalogue) = file::read(&bytes!(directory, "/", name, "/LC_MESSAGES/", domain, ".mo"))
                && let Some(found) = search(&catalogue, message)
            {
                return in_charset_of_locale(state, found, charset_of(&catalogue));
            }
        }
    }
    None
}

/// The parts of a name such as `de_AT.UTF-8@euro`, each with the mark that starts it.
struct LocaleName<'a> {
    language: &'a [u8],
    territory: &'a [u8],
    codeset: &'a [u8],
    modifier: &'a [u8],
}

impl<'a> LocaleName<'a> {
    fn parse(name: &'a [u8]) -> Self {
        let mut scanner = Scanner::new(name);
        let language = scanner.take_while(|byte| !matches!(byte, b'_' | b'.' | b'@'));
        let (territory, codeset) = (scanner.until_either(b'.', b'@'), scanner.until(b'@'));
        Self { language, territory, codeset, modifier: scanner.rest() }
    }

    /// The directories that may hold its catalogues, best first. The modifier matters most, and the codeset least.
    fn spellings(&self) -> Vec<Vec<u8>> {
        let mut names = Vec::new();
        let normalized = bytes!(if self.codeset.is_empty() { "" } else { "." }, charset::normalize(self.codeset));
        for modifier in [self.modifier, b""] {
            for territory in [self.territory, b""] {
                for codeset in [self.codeset, &normalized, b""] {
                    let name = bytes!(self.language, territory, codeset, modifier);
                    if !self.language.is_empty() && !names.contains(&name) {
                        names.push(name);
                    }
                }
            }
        }
        names
    }
}

/// A translation as it is if either charset is not stated, and `None` if it cannot be converted.
fn in_charset_of_locale(state: &State, translation: &[u8], charset: Option<&[u8]>) -> Option<Text> {
    let locale = state.locale("LC_CTYPE");
    let wanted: &[u8] = match &*locale {
        _ if utf8::is_enabled() => b"utf8",
        b"" | b"C" | b"POSIX" => b"ascii",
        name => LocaleName::parse(name).codeset,
    };
    match charset {
        Some(charset) if !wanted.is_empty() => charset::convert(translation, charset, wanted).map(Text::from),
        _ => Some(translation.into()),
    }
}

/// The translation of the empty message is a header, with a line such as `Content-Type: text/plain; charset=UTF-8`.
fn charset_of(catalogue: &[u8]) -> Option<&[u8]> {
    let mut words = search(catalogue, b"")?.split(|&byte| byte == b';' || byte.is_ascii_whitespace());
    words.find_map(|word| word.strip_prefix(b"charset="))
}

/// A catalogue has a count, and two tables of lengths and offsets: the messages and their translations.
fn search<'a>(catalogue: &'a [u8], message: &[u8]) -> Option<&'a [u8]> {
    let is_little_endian = catalogue.starts_with(&MAGIC.to_le_bytes());
    let number = |offset: usize| {
        let bytes = *catalogue.get(offset..)?.first_chunk()?;
        Some(if is_little_endian { u32::from_le_bytes(bytes) } else { u32::from_be_bytes(bytes) } as usize)
    };
    let string = |table: usize, index: usize| {
        let entry = number(table)?.checked_add(index.checked_mul(8)?)?;
        let whole = catalogue.get(number(entry.checked_add(4)?)?..)?.get(..number(entry)?)?;
        whole.split(|&byte| byte == 0).next()
    };
    number(0).filter(|&magic| magic == MAGIC as usize)?;
    let index = (0..number(8)?).map_while(|index| string(12, index)).position(|original| original == message)?;
    string(16, index)
}
