//! An environment as a program is given it: a list of `NAME=value`.

use text::Text;

/// The value in an entry, if the entry is that of this name.
pub fn value_in<'a>(entry: &'a [u8], name: &[u8]) -> Option<&'a [u8]> {
    entry.strip_prefix(name)?.strip_prefix(b"=")
}

/// Puts a `NAME=value` in the place of the entry of that name, or else at the end.
pub fn assign(environment: &mut Vec<Text>, assignment: &[u8]) {
    let name = assignment.split(|&byte| byte == b'=').next().unwrap_or_default();
    match environment.iter_mut().find(|entry| value_in(entry, name).is_some()) {
        Some(entry) => *entry = assignment.into(),
        None => environment.push(assignment.into()),
    }
}
