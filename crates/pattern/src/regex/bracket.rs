//! Bracket expressions in regular expressions, where a mistake is an error and, but in awk, a backslash is ordinary.

use super::parse::take_awk_escape;
use super::syntax::{Dialect, Invalid, Syntax};
use crate::character::{Character, Class, Fold};
use crate::set::Set;

enum Member {
    Character(Character),
    /// `[=a=]`, which cannot bound a range.
    Equivalent(Character),
    Class(Class),
}

/// Takes what follows a `[` off `text`, with the `]`.
pub fn parse(text: &mut &[u8], fold: Fold, syntax: Syntax) -> Result<Set, Invalid> {
    let mut set = Set::new(fold);
    if let [b'^', rest @ ..] = text {
        set.negate();
        syntax.line_separator.inspect(|&separator| set.add(Character::Byte(separator)));
        *text = rest;
    }
    if text.is_empty() {
        return Err(Invalid::Expression);
    }
    loop {
        match (member(text, syntax)?, *text) {
            (Member::Character(first), [b'-', rest @ ..]) if !rest.starts_with(b"]") => {
                *text = rest;
                match member(text, syntax)? {
                    Member::Character(last) if first.folded(fold) <= last.folded(fold) => set.add_range(first, last),
                    _ => return Err(Invalid::Range),
                }
            }
            (Member::Character(only) | Member::Equivalent(only), _) => set.add(only),
            (Member::Class(Class::Lower | Class::Upper), _) if fold != Fold::None => set.add_class(Class::Alpha),
            (Member::Class(class), _) => set.add_class(class),
        }
        match *text {
            [b']', rest @ ..] => {
                *text = rest;
                return Ok(set);
            }
            [b'-', next, ..] if *next != b']' => return Err(Invalid::Range),
            _ => {}
        }
    }
}

fn member(text: &mut &[u8], syntax: Syntax) -> Result<Member, Invalid> {
    let [b'[', delimiter @ (b':' | b'=' | b'.'), ..] = **text else {
        let mut character = Character::take(text, syntax.utf8);
        if syntax.dialect == Dialect::Awk && character == Some(Character::Byte(b'\\')) {
            character = take_awk_escape(text, syntax.utf8);
        }
        return character.map(Member::Character).ok_or(Invalid::OpenBracket);
    };
    let mut name = take_delimited(text).ok_or(Invalid::OpenBracket)?;
    if delimiter == b':' {
        let class = Class::named(name).filter(|class| !matches!(class, Class::Ascii | Class::Word));
        return class.map(Member::Class).ok_or(Invalid::Class);
    }
    let character = Character::take(&mut name, syntax.utf8).filter(|_| name.is_empty()).ok_or(Invalid::Collation)?;
    Ok(if delimiter == b'=' { Member::Equivalent(character) } else { Member::Character(character) })
}

/// Takes `[:name:]` or the like, and gives the name.
fn take_delimited<'a>(text: &mut &'a [u8]) -> Option<&'a [u8]> {
    let [_, delimiter, rest @ ..] = *text else { return None };
    let length = rest.windows(2).position(|pair| pair == [*delimiter, b']'])?;
    *text = &rest[length + 2..];
    Some(&rest[..length])
}

/// Whether the start of an expression ends inside a bracket expression.
pub fn is_open(mut text: &[u8]) -> bool {
    while let Some(byte) = text.split_off_first() {
        match byte {
            b'\\' => _ = text.split_off_first(),
            b'[' if skip(&mut text).is_none() => return true,
            _ => {}
        }
    }
    false
}

fn skip(text: &mut &[u8]) -> Option<()> {
    *text = text.strip_prefix(b"^").unwrap_or(text);
    loop {
        match text {
            [b'[', b':' | b'=' | b'.', ..] => _ = take_delimited(text)?,
            _ => _ = text.split_off_first()?,
        }
        if let [b']', rest @ ..] = text {
            *text = rest;
            return Some(());
        }
    }
}
