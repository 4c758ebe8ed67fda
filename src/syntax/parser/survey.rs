//! A flat record of what a script holds, each thing with its place, for tools that run nothing.
//!
//! The tree would not serve them: it has no columns, forgets how things were spelt, and counts the lines of a
//! substitution as Bash does rather than as they stand in the file.

use super::input::Input;
use super::{Build, Reader, Shape};
use crate::name::Name;
use crate::syntax::error::{Parsed, SyntaxError};
use crate::syntax::source::{Dialect, NoSource};
use crate::syntax::token::Token;
use crate::syntax::tree::HereDocument;
use crate::syntax::word::Word;
use std::borrow::Cow;
use std::ops::Range;
use std::rc::Rc;

pub struct Survey {
    /// In the order in which they ended. They include what stands in `$(...)`, but not what stands in backquotes.
    pub sightings: Vec<Sighting>,
    /// What stopped the survey.
    pub error: Option<SyntaxError>,
}

pub struct Sighting {
    pub offset: usize,
    pub seen: Seen,
}

pub enum Seen {
    /// An operator or a reserved word.
    Token(&'static str),
    Construct(Construct),
    /// Any word, or the expression in `((...))`.
    Word(Word),
    /// The assignments and words of a simple command, at its name.
    Command(Vec<Word>),
    Function(Name),
    /// At its operator.
    HereDocument {
        document: Rc<HereDocument>,
        lines: Range<usize>,
        is_delimited: bool,
    },
}

/// Syntax that neither a token nor the parts of a word show.
#[derive(Clone, Copy)]
pub enum Construct {
    AnsiCQuotes,
    ArithmeticCommand,
    Array,
    /// `for ...; { ...; }`
    BracedLoop,
    /// `$[...]`
    BracketArithmetic,
    /// `{name}>`
    DescriptorVariable,
    /// Something after `>&` or `<&` other than a digit, `-` or an expansion.
    Duplication,
    ExtendedPattern,
    /// A descriptor above 9.
    HighDescriptor,
}

/// Surveys a script, which must have no NUL bytes.
pub fn survey(text: &[u8], dialect: Dialect) -> Survey {
    let mut source = NoSource;
    let reader = Reader::new(Input::new(Cow::Owned(text.to_vec()), 1), &mut source, dialect);
    let mut reader = Reader { build: Build::Outline, sightings: Some(Vec::new()), ..reader };
    let error = loop {
        reader.input.start_command();
        match reader.complete_command() {
            Ok(Some(_)) => {}
            Ok(None) => break None,
            Err(error) => break Some(reader.finish_error(*error)),
        }
    };
    Survey { sightings: reader.sightings.unwrap_or_default(), error }
}

impl Reader<'_, '_> {
    pub(super) fn record(&mut self, offset: usize, seen: &dyn Fn() -> Seen) {
        if let Some(sightings) = &mut self.sightings {
            sightings.push(Sighting { offset, seen: seen() });
        }
    }

    /// Records a construct in the current token.
    pub(super) fn note(&mut self, construct: Construct) {
        self.record(self.token_offset, &|| Seen::Construct(construct));
    }

    #[cold]
    pub(super) fn note_token(&mut self) -> Parsed<()> {
        let context = self.context(self.token_line);
        let seen = match self.token {
            Token::Word if self.shape == Shape::Array => return Ok(()),
            Token::Word => Seen::Word(context.lexed_word(self.token_text())?),
            Token::Arithmetic => {
                self.note(Construct::ArithmeticCommand);
                Seen::Word(context.lexed_arithmetic(self.token_text())?.word)
            }
            Token::Descriptor(10..) => Seen::Construct(Construct::HighDescriptor),
            Token::DescriptorVariable => Seen::Construct(Construct::DescriptorVariable),
            token => Seen::Token(token.spelling().unwrap_or_default()),
        };
        self.sightings.get_or_insert_default().push(Sighting { offset: self.token_offset, seen });
        Ok(())
    }

    #[cold]
    pub(super) fn note_command(&mut self, offset: usize, outlines: &[Word]) -> Parsed<()> {
        let mut words = Vec::new();
        for outline in outlines {
            words.push(self.context(self.token_line).lexed_word(&outline.source)?);
        }
        self.sightings.get_or_insert_default().push(Sighting { offset, seen: Seen::Command(words) });
        Ok(())
    }
}
