//! From the text of a pattern to a flat list of tokens.

use super::bracket;
use super::{Group, Options, Test, Token};
use crate::character::{Character, Fold, Side};
use crate::set::Set;
use text::scan::ByteSet;

/// The tokens, and the bytes that their literals refer to.
pub fn parse(text: &[u8], options: Options) -> (Vec<Token>, Vec<u8>) {
    let mut parser = Parser {
        rest: text,
        options,
        tokens: Vec::new(),
        literals: Vec::with_capacity(text.len()),
        parentheses: Vec::new(),
        outermost: Mark { rest: text, tokens: 0, literals: 0 },
        unclosed: 0,
    };
    while !parser.rest.is_empty() {
        parser.token();
    }
    if !parser.parentheses.is_empty() {
        parser.take_open_groups_as_text();
    }
    (parser.tokens, parser.literals)
}

struct Parser<'a> {
    rest: &'a [u8],
    options: Options,
    tokens: Vec<Token>,
    literals: Vec<u8>,
    /// The open groups. `None` is a bare parenthesis inside one, which is literal, but must be paired.
    parentheses: Vec<Option<Group>>,
    /// Where the first of them was opened.
    outermost: Mark<'a>,
    /// How many `[` had no `]`.
    unclosed: usize,
}

#[derive(Clone, Copy)]
struct Mark<'a> {
    rest: &'a [u8],
    tokens: usize,
    literals: usize,
}

impl Parser<'_> {
    fn token(&mut self) {
        const SPECIAL: ByteSet = ByteSet::of(b"\\*?[+@!(|)");
        match (self.rest, self.parentheses.last().copied()) {
            ([b'?', b'(', ..], _) if self.options.extglob => self.open(Group::ZeroOrOne),
            ([b'*', b'(', ..], _) if self.options.extglob => self.open(Group::ZeroOrMore),
            ([b'+', b'(', ..], _) if self.options.extglob => self.open(Group::OneOrMore),
            ([b'@', b'(', ..], _) if self.options.extglob => self.open(Group::ExactlyOne),
            ([b'!', b'(', ..], _) if self.options.extglob => self.open(Group::Not),
            ([b'*', rest @ ..], _) if matches!(self.tokens.last(), Some(Token::Star)) => self.rest = rest,
            ([b'*', ..], _) => self.operator(Token::Star, 1),
            ([b'?', ..], _) => self.operator(Token::One(Test::Any), 1),
            ([b'[', ..], _) => self.bracket(),
            // A final backslash is literal, but after a star it matches nothing.
            ([b'\\'], _) if matches!(self.tokens.last(), Some(Token::Star)) => {
                self.operator(Token::One(Test::Set(Box::new(Set::new(Fold::None)))), 1)
            }
            ([b'|', ..], Some(Some(_))) => self.operator(Token::Bar, 1),
            ([b'(', ..], Some(_)) => {
                self.parentheses.push(None);
                self.literal(1);
            }
            ([b')', ..], Some(_)) => match self.parentheses.pop().flatten() {
                Some(group) => self.operator(Token::Close(group), 1),
                None => self.literal(1),
            },
            ([first, after @ ..], _) => {
                if *first == b'\\' && !after.is_empty() {
                    self.rest = after;
                }
                self.literal(SPECIAL.find(&self.rest[1..]).map_or(self.rest.len(), |ordinary| ordinary + 1));
            }
            ([], _) => {}
        }
    }

    fn operator(&mut self, token: Token, length: usize) {
        self.tokens.push(token);
        self.rest = &self.rest[length..];
    }

    fn open(&mut self, group: Group) {
        if self.parentheses.is_empty() {
            self.outermost = Mark { rest: self.rest, tokens: self.tokens.len(), literals: self.literals.len() };
        }
        self.parentheses.push(Some(group));
        self.operator(Token::Open(group), 2);
    }

    /// Bash compares everything from an unclosed group onwards as it stands, backslashes and all.
    fn take_open_groups_as_text(&mut self) {
        self.parentheses.clear();
        self.tokens.truncate(self.outermost.tokens);
        self.literals.truncate(self.outermost.literals);
        if let Some(Token::Literal(range)) = self.tokens.last_mut() {
            range.end = self.literals.len();
        }
        self.rest = self.outermost.rest;
        self.literal(self.rest.len());
    }

    fn bracket(&mut self) {
        // Each unclosed bracket is searched to the end, so beyond this many the others are not tried.
        const MOST_UNCLOSED: usize = 64;
        let parsed = if self.unclosed < MOST_UNCLOSED { bracket::parse(&self.rest[1..], self.options) } else { None };
        self.unclosed += usize::from(parsed.is_none());
        match parsed {
            Some((set, rest)) => self.operator(Token::One(Test::Set(Box::new(set))), self.rest.len() - rest.len()),
            None if self.parentheses.is_empty() => self.literal(1),
            // The bracket hides the parenthesis that would have closed the group.
            None => self.take_open_groups_as_text(),
        }
    }

    fn literal(&mut self, length: usize) {
        let mut text;
        (text, self.rest) = self.rest.split_at(length);
        if !self.options.ignores_case {
            return self.push_bytes(text);
        }
        while let Some((character, rest)) = Character::split(text, Side::Front, self.options.utf8) {
            if character.may_have_case() {
                self.tokens.push(Token::One(Test::Letter(character.folded(Fold::Lower))));
            } else {
                self.push_bytes(&text[..1]);
            }
            text = rest;
        }
    }

    fn push_bytes(&mut self, bytes: &[u8]) {
        let start = self.literals.len();
        self.literals.extend_from_slice(bytes);
        match self.tokens.last_mut() {
            Some(Token::Literal(range)) => range.end = self.literals.len(),
            _ => self.tokens.push(Token::Literal(start..self.literals.len())),
        }
    }
}
