//! Function definitions.
//!
//! Most functions of a library are never called. So a body is only checked when it is defined, and its tree is built
//! from its text when it is first needed.

use super::{Build, Reader, Seen};
use crate::name::Name;
use crate::syntax::error::Parsed;
use crate::syntax::parts::Context;
use crate::syntax::source::{Dialect, NoSource};
use crate::syntax::token::{Place, Token};
use crate::syntax::tree::{Command, CommandKind, Function, SimpleCommand};
use crate::syntax::word::Word;
use std::cell::OnceCell;
use std::rc::Rc;

/// The body of a function.
pub(in crate::syntax) struct Definition {
    /// Empty if the tree was built at once.
    text: Box<[u8]>,
    first_line: u32,
    pub dialect: Dialect,
    tree: OnceCell<Box<Command>>,
    /// What stands for the body while too little stack is left to build it.
    failure: OnceCell<Box<Command>>,
}

impl Definition {
    #[inline]
    pub fn tree(&self) -> &Command {
        if let Some(tree) = self.tree.get() { tree } else { self.build() }
    }

    #[cold]
    fn build(&self) -> &Command {
        let mut source = NoSource;
        let context = Context::new(self.dialect, self.first_line);
        let mut reader = Reader::nested(&self.text, &mut source, context);
        match reader.advance(Place::Command).and_then(|()| reader.function_body()) {
            Ok(body) => self.tree.get_or_init(|| Box::new(body)),
            Err(error) => self.failure.get_or_init(|| {
                let simple = SimpleCommand { words: [Word::malformed(&error.message)].into(), ..Default::default() };
                Box::new(Command::new(self.first_line, CommandKind::Simple(simple)))
            }),
        }
    }
}

impl PartialEq for Definition {
    fn eq(&self, other: &Self) -> bool {
        self.tree() == other.tree()
    }
}

impl std::fmt::Debug for Definition {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.tree().fmt(formatter)
    }
}

impl Reader<'_, '_> {
    pub(super) fn function_with_keyword(&mut self) -> Parsed<Command> {
        self.advance(Place::Argument)?;
        self.require(Token::Word)?;
        let (name, line) = (Name::new(self.token_text()), self.token_line);
        let offset = self.token_offset;
        self.record(offset, &|| Seen::Function(name.clone()));
        self.advance(Place::Command)?;
        // Any other parenthesis opens the body.
        if self.token == Token::Open && self.skip_blanks() == Some(b')') {
            return self.function(name, line);
        }
        self.definition(name, line)
    }

    /// From the `(` that follows the name.
    pub(super) fn function(&mut self, name: Name, line: u32) -> Parsed<Command> {
        self.advance(Place::Argument)?;
        self.expect(Token::Close, Place::Command)?;
        self.definition(name, line)
    }

    fn definition(&mut self, name: Name, line: u32) -> Parsed<Command> {
        self.skip_newlines(Place::Command)?;
        let first_line = self.token_line;
        let (text, tree) = match self.checked_body()? {
            Some(text) => (text, OnceCell::new()),
            None => (Box::default(), Box::new(self.function_body()?).into()),
        };
        let definition = Definition { text, first_line, dialect: self.dialect, tree, failure: OnceCell::new() };
        Ok(Command::new(self.token_line, CommandKind::Function(Rc::new(Function { name, line, definition }))))
    }

    /// Checks the body and returns its text; or leaves it unread, if the text alone would not give the same tree.
    fn checked_body(&mut self) -> Parsed<Option<Box<[u8]>>> {
        let depends_on_outside = |reader: &Self| reader.input.has_insertions() || !reader.pending.is_empty();
        let has_other_words = self.dialect.aliases || self.closer.is_some();
        let is_spanning = self.token == Token::Arithmetic;
        let is_wanted = self.build == Build::Everything && self.dialect.defers_bodies;
        if !is_wanted || has_other_words || is_spanning || depends_on_outside(self) {
            return Ok(None);
        }
        let (start, line) = (self.token_offset, self.token_line);
        self.build = Build::Nothing;
        self.compound_command()?;
        self.build = Build::Everything;
        if depends_on_outside(self) || depends_on_locale(self.input.since(start)) {
            self.pending.clear();
            self.input.rewind(start, line);
            self.advance(Place::Command)?;
            return Ok(None);
        }
        // This ends with the token after the body, and so with any here-documents that follow a newline.
        Ok(Some(self.input.since(start).into()))
    }

    fn function_body(&mut self) -> Parsed<Command> {
        let line = self.token_line;
        let mut body = self.compound_command()?;
        if let CommandKind::Group(_) = body.kind {
            body.line = line;
        }
        Ok(body)
    }
}

/// `$'\u...'` is decoded in the locale of the definition, which may not be that of the first call.
fn depends_on_locale(text: &[u8]) -> bool {
    memchr::memchr_iter(b'\\', text).any(|index| matches!(text.get(index + 1), Some(b'u' | b'U')))
}
