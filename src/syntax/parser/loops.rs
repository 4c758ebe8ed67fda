//! `while`, `until`, `select` and both kinds of `for`.

use super::{Construct, Reader, Shape};
use crate::name::Name;
use crate::syntax::error::{ErrorKind, Parsed, SyntaxError};
use crate::syntax::token::{Keyword, Place, Token};
use crate::syntax::tree::{ArithmeticFor, Command, CommandKind, For, Loop, LoopKind};
use crate::syntax::word::Word;
use text::bytes;
use text::scan::{Scanner, is_blank};

impl Reader<'_, '_> {
    pub(super) fn while_command(&mut self, kind: LoopKind) -> Parsed<Command> {
        let condition = self.list_until(Token::Keyword(Keyword::Do))?;
        let body = self.list_until(Token::Keyword(Keyword::Done))?;
        Ok(Command::new(self.token_line, CommandKind::Loop(Box::new(Loop { kind, condition, body }))))
    }

    pub(super) fn for_command(&mut self) -> Parsed<Command> {
        let (is_select, first_line) = (self.token == Token::Keyword(Keyword::Select), self.token_line);
        self.advance(if is_select { Place::Argument } else { Place::LoopVariable })?;
        if self.token == Token::Arithmetic {
            return self.arithmetic_for(first_line);
        }
        self.require(Token::Word)?;
        let (variable, line) = (Name::new(self.token_text()), self.token_line);
        let words = self.loop_words(line)?.into();
        let node = Box::new(For { variable, words, body: self.loop_body()? });
        Ok(Command::new(line, if is_select { CommandKind::Select(node) } else { CommandKind::For(node) }))
    }

    fn loop_words(&mut self, line: u32) -> Parsed<Vec<Word>> {
        let mut words = Vec::new();
        self.advance(Place::BeforeIn)?;
        let follows_newline = self.token == Token::Newline;
        self.skip_newlines(Place::Command)?;
        if follows_newline && self.token == Token::Semicolon {
            return Err(self.unexpected());
        }
        if self.token == Token::Keyword(Keyword::In) {
            self.advance(Place::Argument)?;
            while self.token == Token::Word {
                self.keep_word(&mut words, self.token_text(), self.shape, line)?;
                self.advance(Place::Argument)?;
            }
        } else {
            self.keep_word(&mut words, b"\"$@\"", Shape::Mixed, line)?;
        }
        Ok(words)
    }

    /// `do ... done` or `{ ... }`, after any semicolon and newlines.
    fn loop_body(&mut self) -> Parsed<Command> {
        if self.token == Token::Semicolon {
            self.advance(Place::Command)?;
        }
        self.skip_newlines(Place::Command)?;
        match self.token {
            Token::Keyword(Keyword::Do) => self.list_until(Token::Keyword(Keyword::Done)),
            Token::Keyword(Keyword::OpenBrace) => {
                self.note(Construct::BracedLoop);
                self.list_until(Token::Keyword(Keyword::CloseBrace))
            }
            _ => Err(self.unexpected()),
        }
    }

    fn arithmetic_for(&mut self, line: u32) -> Parsed<Command> {
        let header = self.token_text().to_vec();
        self.advance(Place::AfterCompound)?;
        let body = self.loop_body()?;
        let pieces = self.context(line).split_at_semicolons(&header);
        let [start, condition, step] = pieces[..] else {
            let problem = if pieces.len() < 3 { "arithmetic expression required" } else { "`;' unexpected" };
            let mut error = SyntaxError::new(ErrorKind::Grammar, line, bytes!("syntax error: ", problem));
            error.more.push(bytes!("syntax error: `((", header, "))'"));
            return Err(error);
        };
        let expression = |text| {
            let mut scanner = Scanner::new(text);
            scanner.take_while(is_blank);
            self.arithmetic(if scanner.is_done() { b"1" } else { scanner.rest() }, line)
        };
        let node = ArithmeticFor {
            start: expression(start)?,
            condition: expression(condition)?,
            step: expression(step)?,
            body,
        };
        Ok(Command::new(line, CommandKind::ArithmeticFor(Box::new(node))))
    }
}
