//! Reading the text of a regular expression, accepting and refusing what GNU's programs do.

use super::bracket;
use super::build::Builder;
use super::syntax::{Dialect, Doubt, Invalid, Syntax};
use crate::character::{Character, Class};
use regex_automata::util::look::Look;
use std::mem;

/// POSIX's `RE_DUP_MAX`.
const MOST_REPEATS: usize = 32767;

type Result<T = ()> = std::result::Result<T, Invalid>;

/// Adds the instructions of one expression to a program.
#[cfg_attr(limpet_static, optimize(size))]
pub fn parse(text: &[u8], syntax: Syntax, builder: &mut Builder, doubts: &mut Vec<Doubt>) -> Result {
    builder.begin();
    let mut parser = Parser { rest: text, syntax, builder, doubts, previous: Previous::Nothing };
    while let Some(character) = Character::take(&mut parser.rest, syntax.utf8) {
        parser.token(character)?;
    }
    builder.conclude()
}

struct Parser<'a> {
    rest: &'a [u8],
    syntax: Syntax,
    builder: &'a mut Builder,
    doubts: &'a mut Vec<Doubt>,
    previous: Previous,
}

/// What comes before a token in its alternative.
#[derive(Clone, Copy, PartialEq)]
enum Previous {
    Nothing,
    Repetition,
    Other,
}

impl Parser<'_> {
    /// A constant where the shell is the only user, so that the other dialects take no room.
    fn dialect(&self) -> Dialect {
        if cfg!(feature = "utilities") { self.syntax.dialect } else { Dialect::Extended }
    }

    fn token(&mut self, mut character: Character) -> Result {
        let (dialect, previous) = (self.dialect(), mem::replace(&mut self.previous, Previous::Other));
        let is_escaped = character == Character::Byte(b'\\') && dialect != Dialect::Fixed;
        if is_escaped {
            if dialect == Dialect::Awk && self.rest.first().is_some_and(|next| !b"wWsSyB<>`'".contains(next)) {
                character = take_awk_escape(&mut self.rest, self.syntax.utf8).ok_or(Invalid::TrailingBackslash)?;
                self.builder.literal(character);
                return Ok(());
            }
            character = Character::take(&mut self.rest, self.syntax.utf8).ok_or(Invalid::TrailingBackslash)?;
        }
        let is_operator = match character {
            Character::Byte(byte) if dialect != Dialect::Fixed && is_escaped == needs_backslash(dialect, byte) => {
                self.operator(byte, previous)?
            }
            _ => false,
        };
        if !is_operator {
            self.builder.literal(character);
        }
        Ok(())
    }

    /// Acts on a character that is written as an operator would be, and tells whether it is one here.
    fn operator(&mut self, byte: u8, previous: Previous) -> Result<bool> {
        let (dialect, has_lines) = (self.dialect(), self.syntax.line_separator.is_some());
        match byte {
            b'(' => {
                self.builder.open();
                self.previous = Previous::Nothing;
            }
            b'|' => {
                self.builder.bar()?;
                self.previous = Previous::Nothing;
            }
            b')' if self.builder.is_in_group() || !dialect.is_extended() || dialect == Dialect::SedExtended => {
                self.builder.close()?;
            }
            b'{' if dialect == Dialect::Emacs => return Ok(false),
            b'*' | b'+' | b'?' | b'{' => return self.repetition(byte, previous),
            b'^' if dialect.is_extended() || previous == Previous::Nothing => {
                self.builder.look(if has_lines { Look::StartLF } else { Look::Start });
            }
            b'$' if dialect.is_extended() || matches!(self.rest, [] | [b'\\', b')' | b'|', ..]) => {
                self.builder.look(if has_lines { Look::EndLF } else { Look::End });
            }
            b'.' => self.builder.any(),
            b'[' => self.bracket()?,
            b'w' | b'W' => self.builder.class(Some(Class::Word), byte == b'W'),
            b's' | b'S' => self.builder.class(Some(Class::Space), byte == b'S'),
            b'b' => self.builder.look(Look::WordAscii),
            b'y' if dialect == Dialect::Awk => self.builder.look(Look::WordAscii),
            b'B' => self.builder.look(Look::WordAsciiNegate),
            b'<' => self.builder.look(Look::WordStartAscii),
            b'>' => self.builder.look(Look::WordEndAscii),
            b'`' => self.builder.look(Look::Start),
            b'\'' => self.builder.look(Look::End),
            b'1'..=b'9' => self.builder.back_reference(byte - b'0')?,
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn bracket(&mut self) -> Result {
        let before = self.rest;
        let set = bracket::parse(&mut self.rest, self.builder.fold, self.syntax)?;
        self.builder.set(set);
        let members = &before[..before.len() - self.rest.len()];
        if self.dialect() != Dialect::Extended
            && let [b':', name @ .., b':', b']'] = members.strip_prefix(b"^").unwrap_or(members)
            && name.iter().any(|&byte| byte != b':')
            && !name.iter().any(|byte| matches!(byte, b'-' | b'['))
        {
            self.doubts.push(Doubt::BareClass);
        }
        Ok(())
    }

    fn repetition(&mut self, operator: u8, previous: Previous) -> Result<bool> {
        let (dialect, can_repeat) = (self.dialect(), self.builder.can_repeat());
        match dialect {
            Dialect::Extended | Dialect::SedExtended if !can_repeat => return Err(Invalid::Repetition),
            Dialect::Basic if !can_repeat && operator == b'{' => return Err(Invalid::Repetition),
            Dialect::Basic if previous == Previous::Repetition && matches!(operator, b'*' | b'{') => {
                return Err(Invalid::Repetition);
            }
            Dialect::Egrep => {}
            _ if !can_repeat => return Ok(false),
            _ => {}
        }
        let before = self.rest;
        let (least, most) = match operator {
            b'*' => (0, None),
            b'+' => (1, None),
            b'?' => (0, Some(1)),
            _ => match self.interval() {
                Ok(Some(counts)) => counts,
                Err(invalid) if can_repeat => return Err(invalid),
                _ if matches!(dialect, Dialect::Egrep | Dialect::Awk) => {
                    self.rest = before;
                    return Ok(false);
                }
                _ => return Err(if before.contains(&b'}') { Invalid::Count } else { Invalid::OpenCount }),
            },
        };
        if can_repeat {
            self.builder.repeat(least, most)?;
        } else {
            if self.builder.has_only_anchors() {
                self.doubts.push(Doubt::RepeatsNothing(operator));
            }
            self.builder.repeat_look(least)?;
        }
        self.previous = Previous::Repetition;
        Ok(true)
    }

    /// Takes what follows a `{`. `None` if that does not have the form of a count.
    fn interval(&mut self) -> Result<Option<(usize, Option<usize>)>> {
        let least = self.count();
        let has_comma = self.eat(b",");
        let most = if has_comma { self.count() } else { least };
        if !self.eat(if self.dialect().is_extended() { b"}" } else { b"\\}" }) {
            return if self.rest.starts_with(b",") { Err(Invalid::Count) } else { Ok(None) };
        }
        let least = least.or(has_comma.then_some(0)).ok_or(Invalid::Count)?;
        match most.unwrap_or(least) {
            largest if largest < least => Err(Invalid::Count),
            largest if largest > MOST_REPEATS => Err(Invalid::TooBig),
            _ => Ok(Some((least, most))),
        }
    }

    fn count(&mut self) -> Option<usize> {
        let mut count = None;
        while let [digit @ b'0'..=b'9', rest @ ..] = self.rest {
            count = Some((count.unwrap_or(0) * 10 + usize::from(digit - b'0')).min(MOST_REPEATS + 1));
            self.rest = rest;
        }
        count
    }

    fn eat(&mut self, wanted: &[u8]) -> bool {
        self.rest.strip_prefix(wanted).map(|rest| self.rest = rest).is_some()
    }
}

/// Whether a character must follow a backslash to be an operator.
fn needs_backslash(dialect: Dialect, byte: u8) -> bool {
    match byte {
        b'*' | b'^' | b'$' | b'.' | b'[' => false,
        b'+' | b'?' if dialect == Dialect::Emacs => false,
        b'(' | b')' | b'|' | b'{' | b'+' | b'?' => !dialect.is_extended(),
        _ => true,
    }
}

/// Takes what follows a backslash in awk, and gives the character that it stands for.
pub fn take_awk_escape(text: &mut &[u8], utf8: bool) -> Option<Character> {
    let (radix, most, digits) = match **text {
        [b'0'..=b'7', ..] => (8, 3, *text),
        [b'x', digit, ..] if digit.is_ascii_hexdigit() => (16, 2, &text[1..]),
        _ => {
            let character = Character::take(text, utf8)?;
            let control = b"abtnvfr".iter().position(|&letter| character == Character::Byte(letter));
            return Some(control.map_or(character, |index| Character::Byte(0x07 + index as u8)));
        }
    };
    let values = digits.iter().take(most).map_while(|&digit| char::from(digit).to_digit(radix));
    *text = &digits[values.clone().count()..];
    Some(Character::Byte(values.fold(0, |value, digit| value * radix + digit) as u8))
}
