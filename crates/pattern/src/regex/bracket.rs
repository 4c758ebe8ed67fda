//! Bracket expressions in regular expressions, where a backslash is ordinary and a mistake is an error.

use crate::character::{Character, Class, Fold};
use crate::set::Set;

enum Member {
    Character(Character),
    /// `[=a=]`, which cannot bound a range.
    Equivalent(Character),
    Class(Class),
}

/// Takes what follows a `[` off `text`, with the `]`.
pub fn parse(text: &mut &[u8], fold: Fold, utf8: bool) -> Option<Set> {
    let mut set = Set::new(fold);
    if let [b'^', rest @ ..] = text {
        set.negate();
        *text = rest;
    }
    loop {
        match (member(text, utf8)?, *text) {
            (Member::Character(first), [b'-', rest @ ..]) if !rest.starts_with(b"]") => {
                *text = rest;
                let Member::Character(last) = member(text, utf8)? else { return None };
                if first.folded(fold) > last.folded(fold) {
                    return None;
                }
                set.add_range(first, last);
            }
            (Member::Character(only) | Member::Equivalent(only), _) => set.add(only),
            (Member::Class(Class::Lower | Class::Upper), _) if fold != Fold::None => set.add_class(Class::Alpha),
            (Member::Class(class), _) => set.add_class(class),
        }
        match *text {
            [b']', rest @ ..] => {
                *text = rest;
                return Some(set);
            }
            [b'-', next, ..] if *next != b']' => return None,
            _ => {}
        }
    }
}

fn member(text: &mut &[u8], utf8: bool) -> Option<Member> {
    let [b'[', delimiter @ (b':' | b'=' | b'.'), ..] = **text else {
        return Character::take(text, utf8).map(Member::Character);
    };
    let mut name = take_delimited(text)?;
    if delimiter == b':' {
        return Class::named(name).filter(|class| !matches!(class, Class::Ascii | Class::Word)).map(Member::Class);
    }
    let character = Character::take(&mut name, utf8).filter(|_| name.is_empty())?;
    Some(if delimiter == b'=' { Member::Equivalent(character) } else { Member::Character(character) })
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
