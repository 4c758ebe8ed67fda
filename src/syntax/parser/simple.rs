//! Simple commands, and the function definitions and coprocesses that start as they do.

use super::array::array_literal;
use super::{Build, Reader, Seen, Shape};
use crate::name::Name;
use crate::syntax::error::Parsed;
use crate::syntax::parts::AssignmentHead;
use crate::syntax::token::{Place, Token};
use crate::syntax::tree::{Command, CommandKind, Coprocess, SimpleCommand};
use crate::syntax::word::{AssignedValue, Assignment, Part, Word};
use std::rc::Rc;
use text::Text;

/// What a command makes of an argument of the form `name=(...)`.
#[derive(Clone, Copy, PartialEq)]
enum Arrays {
    Refused,
    AsText,
    Assigned,
}

/// A command's first word, which has to wait for the next token to show what it is.
struct FirstWord {
    text: Text,
    shape: Shape,
    line: u32,
    offset: usize,
}

impl Arrays {
    fn of(command: &[u8]) -> Self {
        match command {
            b"declare" | b"typeset" | b"local" | b"export" | b"readonly" => Self::Assigned,
            b"alias" | b"eval" | b"let" => Self::AsText,
            _ => Self::Refused,
        }
    }

    fn place(self) -> Place {
        if self == Self::Refused { Place::Argument } else { Place::Declaration }
    }
}

impl Reader<'_, '_> {
    #[cfg_attr(limpet_static, optimize(speed))]
    pub(super) fn simple_command_or_function(&mut self) -> Parsed<Command> {
        if !self.is_command_name() {
            return self.simple_command(None, Arrays::Refused);
        }
        let (first, arrays) = (self.first_word(), Arrays::of(self.token_text()));
        self.advance(arrays.place())?;
        if self.token == Token::Open {
            let name = Name::new(&first.text);
            self.record(first.offset, &|| Seen::Function(name.clone()));
            return self.function(name, first.line);
        }
        self.simple_command(Some(&first), arrays)
    }

    /// After `coproc`, a word is a name only if a compound command follows it.
    pub(super) fn coprocess(&mut self) -> Parsed<Command> {
        let line = self.token_line;
        let mut name = self.word_from(b"COPROC", Shape::Plain, line)?;
        self.advance(Place::PipedCommand)?;
        let body = if self.is_command_name() {
            let (first, arrays) = (self.first_word(), Arrays::of(self.token_text()));
            self.advance(Place::PipedCommand)?;
            if self.token.starts_compound_command() {
                name = self.word_from(&first.text, first.shape, line)?;
                self.compound_command()?
            } else {
                self.simple_command(Some(&first), arrays)?
            }
        } else if self.token == Token::Word || self.token.starts_redirection() {
            self.simple_command(None, Arrays::Refused)?
        } else {
            self.compound_command()?
        };
        Ok(Command::new(line, CommandKind::Coprocess(Box::new(Coprocess { name, body }))))
    }

    #[inline]
    fn is_command_name(&self) -> bool {
        self.token == Token::Word && AssignmentHead::of(self.token_text()).is_none()
    }

    #[inline]
    fn first_word(&self) -> FirstWord {
        FirstWord {
            text: Text::new(self.token_text()),
            shape: self.shape,
            line: self.token_line,
            offset: self.token_offset,
        }
    }

    /// As in Bash, the command's line is the one that the lexer has reached: after a first word, one token later.
    #[cfg_attr(limpet_static, optimize(speed))]
    fn simple_command(&mut self, first: Option<&FirstWord>, mut arrays: Arrays) -> Parsed<Command> {
        let line = self.token_line;
        let (mut assignments, mut words, mut redirections) = (Vec::new(), Vec::new(), Vec::new());
        let (mut has_name, mut has_assignment) = (first.is_some(), false);
        let mut offset = first.map_or(self.token_offset, |first| first.offset);
        let mut place = if has_name { arrays.place() } else { Place::Prefix };
        if let Some(first) = first {
            self.keep_word(&mut words, &first.text, first.shape, line)?;
        }
        loop {
            if self.token.starts_redirection() {
                let redirection = self.redirection(line)?;
                self.keep(&mut redirections, redirection);
                // Bash's lexer loses track of the command here, unless only redirections came before.
                if has_name || has_assignment {
                    place = Place::Argument;
                }
            } else if self.token != Token::Word {
                break;
            } else if !has_name && let Some(head) = AssignmentHead::of(self.token_text()) {
                has_assignment = true;
                match self.build {
                    // An assignment is mostly alone, and then there is no spare room to give back.
                    Build::Everything if assignments.is_empty() => assignments = vec![self.assignment(&head, line)?],
                    Build::Everything => assignments.push(self.assignment(&head, line)?),
                    _ => self.keep_word(&mut words, self.token_text(), self.shape, line)?,
                }
            } else if self.shape == Shape::Array && arrays == Arrays::Assigned && self.build == Build::Everything {
                words.push(self.array_argument(line)?);
            } else {
                if !std::mem::replace(&mut has_name, true) {
                    (arrays, offset) = (Arrays::of(self.token_text()), self.token_offset);
                    place = if place == Place::Prefix { arrays.place() } else { Place::Argument };
                }
                self.keep_word(&mut words, self.token_text(), self.shape, line)?;
            }
            self.advance(place)?;
        }
        if self.sightings.is_some() {
            self.note_command(offset, &words)?;
        }
        let simple = SimpleCommand { assignments: assignments.into(), words: words.into(), digest: Default::default() };
        Ok(Command { redirections: redirections.into(), ..Command::new(line, CommandKind::Simple(simple)) })
    }

    #[inline(always)]
    pub(super) fn keep_word(&self, words: &mut Vec<Word>, text: &[u8], shape: Shape, line: u32) -> Parsed<()> {
        if self.build != Build::Nothing {
            words.push(self.word_from(text, shape, line)?);
        }
        Ok(())
    }

    fn assignment(&self, head: &AssignmentHead<'_>, line: u32) -> Parsed<Assignment> {
        let value = match (self.shape, head.value) {
            (Shape::Array, [b'(', items @ .., b')']) => {
                AssignedValue::Array(Rc::new(array_literal(items, self.context(line))?))
            }
            (shape, value) => AssignedValue::Scalar(self.word_from(value, shape, line)?),
        };
        Ok(Assignment { name: Name::new(head.name), index: head.index().map(Box::new), appends: head.appends, value })
    }

    /// The token, which is `name=(...)`, as a word whose last part is the array.
    fn array_argument(&self, line: u32) -> Parsed<Word> {
        let text = self.token_text();
        let Some(value @ [b'(', items @ .., b')']) = AssignmentHead::of(text).map(|head| head.value) else {
            return self.word(line);
        };
        let head = self.context(line).lexed_word(&text[..text.len() - value.len()])?;
        let mut parts = Vec::from(head.parts);
        parts.push(Part::Array(Rc::new(array_literal(items, self.context(line))?)));
        Ok(Word { source: Text::new(text), parts: parts.into(), traits: head.traits })
    }
}
