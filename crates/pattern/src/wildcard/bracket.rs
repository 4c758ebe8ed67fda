//! Bracket expressions in wildcard patterns.

use super::{Options, unquote};
use crate::character::{Character, Class, Fold};
use crate::set::Set;

/// Parses what follows a `[`, and gives the text after the `]`. `None` means that the `[` is an ordinary character.
pub fn parse(text: &[u8], options: Options) -> Option<(Set, &[u8])> {
    let fold = if options.ignores_case { Fold::Lower } else { Fold::None };
    let mut parser = Parser { rest: text, utf8: options.utf8, collates: options.collates, set: Set::new(fold) };
    if let [b'!' | b'^', rest @ ..] = text {
        parser.set.negate();
        parser.rest = rest;
    }
    loop {
        parser.member()?;
        if let [b']', rest @ ..] = parser.rest {
            return Some((parser.set.finish(options.utf8), rest));
        }
    }
}

struct Parser<'a> {
    rest: &'a [u8],
    utf8: bool,
    collates: bool,
    set: Set,
}

/// What can start or end a range.
enum Bound {
    Character(Character),
    /// An unknown collating symbol, which matches nothing.
    Unknown,
}

impl<'a> Parser<'a> {
    fn member(&mut self) -> Option<()> {
        match self.rest {
            [b'[', b':', ..] => {
                match self.delimited(b':') {
                    // The colon that ends the name counts even if it is quoted.
                    Some(name) => {
                        let class = Class::named(&unquote(name.strip_suffix(b"\\").unwrap_or(name)));
                        class.into_iter().for_each(|class| self.set.add_class(class));
                    }
                    // Bash drops the bracket of an unfinished class.
                    None => self.rest = &self.rest[1..],
                }
                return Some(());
            }
            [b'[', b'=', after @ ..] => {
                let mut after = after;
                if let (Some(character), [b'=', b']', rest @ ..]) = (Character::take(&mut after, self.utf8), after) {
                    self.set.add(character);
                    self.rest = rest;
                    return Some(());
                }
            }
            _ => {}
        }
        let first = self.bound()?;
        match (first, self.rest) {
            (first, [b'-', rest @ ..]) if !rest.starts_with(b"]") => {
                self.rest = rest;
                if let (Bound::Character(first), Bound::Character(last)) = (first, self.bound()?) {
                    if self.collates {
                        self.set.add_collated_range(first, last)
                    } else {
                        self.set.add_range(first, last)
                    }
                }
            }
            (Bound::Character(only), _) => self.set.add(only),
            (Bound::Unknown, _) => {}
        }
        Some(())
    }

    fn bound(&mut self) -> Option<Bound> {
        match self.rest {
            [b'[', b'.', ..] => {
                let name = self.delimited(b'.')?;
                return Some(collating_symbol(name, self.utf8).map_or(Bound::Unknown, Bound::Character));
            }
            [b'\\', rest @ ..] => self.rest = rest,
            _ => {}
        }
        Character::take(&mut self.rest, self.utf8).map(Bound::Character)
    }

    /// Takes `[:name:]` or the like.
    fn delimited(&mut self, delimiter: u8) -> Option<&'a [u8]> {
        // Far beyond any real name, and keeps a pattern of nothing but `[:` from taking quadratic time.
        const LONGEST_NAME: usize = 64;
        let text = &self.rest[2..];
        let length = text.windows(2).take(LONGEST_NAME).position(|pair| pair == [delimiter, b']'])?;
        self.rest = &text[length + 2..];
        Some(&text[..length])
    }
}

/// The POSIX names of the ASCII characters in order, but for the letters. A slash parts the names of one character.
const SYMBOL_NAMES: &[u8] = b"NUL SOH STX ETX EOT ENQ ACK alert BS/backspace HT/tab LF/newline VT/vertical-tab \
    FF/form-feed CR/carriage-return SO SI DLE DC1 DC2 DC3 DC4 NAK SYN ETB CAN EM SUB ESC IS4/FS IS3/GS IS2/RS IS1/US \
    space exclamation-mark quotation-mark number-sign dollar-sign percent-sign ampersand apostrophe left-parenthesis \
    right-parenthesis asterisk plus-sign comma hyphen/hyphen-minus/minus/dash period/full-stop slash/solidus zero one \
    two three four five six seven eight nine colon semicolon less-than-sign equals-sign greater-than-sign \
    question-mark commercial-at left-square-bracket backslash/reverse-solidus right-square-bracket \
    circumflex/circumflex-accent underscore grave-accent left-brace/left-curly-bracket vertical-line \
    right-brace/right-curly-bracket tilde DEL";

fn collating_symbol(name: &[u8], utf8: bool) -> Option<Character> {
    let mut rest = name;
    let first = Character::take(&mut rest, utf8)?;
    if rest.is_empty() {
        return Some(first);
    }
    let mut symbols = (0..0x80).filter(|byte: &u8| !byte.is_ascii_alphabetic()).zip(SYMBOL_NAMES.split(|&b| b == b' '));
    let (byte, _) = symbols.find(|(_, names)| names.split(|&byte| byte == b'/').any(|known| known == name))?;
    Some(Character::Byte(byte))
}
