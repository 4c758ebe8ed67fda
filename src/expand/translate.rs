//! `$"..."`: looking a message up in the gettext catalogue that `TEXTDOMAIN` names.

use crate::state::State;
use sys::file;
use text::{Text, bytes};

const DEFAULT_DIRECTORY: &str = "/usr/share/locale";
const MAGIC: u32 = 0x9504_12de;

/// `None` if there is no translation.
#[cold]
pub fn look_up(state: &State, message: &[u8]) -> Option<Text> {
    let domain = state.text_of("TEXTDOMAIN").filter(|domain| !domain.is_empty() && !message.is_empty())?;
    let locale = Some(state.locale("LC_MESSAGES")).filter(|locale| !matches!(&**locale, b"" | b"C" | b"POSIX"))?;
    let directory = state.text_of("TEXTDOMAINDIR").unwrap_or_else(|| DEFAULT_DIRECTORY.into());
    let languages = state.text_of("LANGUAGE").filter(|list| !list.is_empty()).unwrap_or(locale);
    for language in languages.split(|&byte| byte == b':') {
        // `de_AT.UTF-8`, then `de_AT`, then `de`.
        for end in (1..=language.len()).rev().filter(|&end| language.get(end).is_none_or(|next| b"_.@".contains(next)))
        {
            let catalogue = file::read(&bytes!(directory, "/", language[..end], "/LC_MESSAGES/", domain, ".mo"));
            if let Some(found) = catalogue.ok().and_then(|catalogue| search(&catalogue, message)) {
                return Some(found);
            }
        }
    }
    None
}

/// A catalogue has a count, and two tables of lengths and offsets: the messages and their translations.
fn search(catalogue: &[u8], message: &[u8]) -> Option<Text> {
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
    string(16, index).map(Text::new)
}
