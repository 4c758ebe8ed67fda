//! What all compound commands share, and groups, subshells and `if`.
//!
//! The function for each kind starts at its first token, and stops with its last one as the token.

use super::{Build, Reader};
use crate::syntax::error::Parsed;
use crate::syntax::token::{Keyword, Place, Token};
use crate::syntax::tree::{Command, CommandKind, If, LoopKind};
use crate::syntax::word::{Arithmetic, Word};
use text::Text;

impl Reader<'_, '_> {
    /// A compound command, with its redirections.
    #[cfg_attr(limpet_static, optimize(speed))]
    pub(super) fn compound_command(&mut self) -> Parsed<Command> {
        if !self.token.starts_compound_command() {
            return Err(self.unexpected());
        }
        let (opener, offset, line) = (self.token, self.token_offset, self.token_line);
        self.enter()?;
        let mut command = match opener {
            Token::Keyword(Keyword::If) => self.if_command(),
            Token::Keyword(Keyword::Case) => self.case_command(),
            Token::Keyword(Keyword::While) => self.while_command(LoopKind::While),
            Token::Keyword(Keyword::Until) => self.while_command(LoopKind::Until),
            Token::Keyword(Keyword::For | Keyword::Select) => self.for_command(),
            Token::Keyword(Keyword::OpenCondition) => self.conditional_command(),
            Token::Arithmetic => self.arithmetic_command(),
            _ => self.grouping(),
        }
        .map_err(|error| self.inside_command(error, opener.spelling().unwrap_or("(("), offset, line))?;
        self.leave();
        self.advance(Place::AfterCompound)?;
        let mut redirections = Vec::new();
        while self.token.starts_redirection() {
            let redirection = self.redirection(self.token_line)?;
            self.keep(&mut redirections, redirection);
            self.advance(Place::Argument)?;
        }
        command.redirections = redirections.into();
        Ok(command)
    }

    /// The list between the token and `closer`.
    #[cfg_attr(limpet_static, optimize(speed))]
    pub(super) fn list_until(&mut self, closer: Token) -> Parsed<Command> {
        self.advance(Place::Command)?;
        let list = self.list()?;
        self.require(closer)?;
        Ok(list)
    }

    fn grouping(&mut self) -> Parsed<Command> {
        let kind = match self.token {
            Token::Open => CommandKind::Subshell(Box::new(self.list_until(Token::Close)?)),
            _ => CommandKind::Group(Box::new(self.list_until(Token::Keyword(Keyword::CloseBrace))?)),
        };
        Ok(Command::new(self.token_line, kind))
    }

    fn if_command(&mut self) -> Parsed<Command> {
        let mut branches = Vec::new();
        loop {
            let condition = self.list_until(Token::Keyword(Keyword::Then))?;
            self.advance(Place::Command)?;
            let body = self.list()?;
            self.keep(&mut branches, (condition, body));
            if self.token != Token::Keyword(Keyword::Elif) {
                break;
            }
        }
        let fi = Token::Keyword(Keyword::Fi);
        let otherwise = if self.token == Token::Keyword(Keyword::Else) { Some(self.list_until(fi)?) } else { None };
        self.require(fi)?;
        Ok(Command::new(self.token_line, CommandKind::If(Box::new(If { branches: branches.into(), otherwise }))))
    }

    fn arithmetic_command(&mut self) -> Parsed<Command> {
        let expression = self.arithmetic(self.token_text(), self.token_line)?;
        Ok(Command::new(self.token_line, CommandKind::Arithmetic(Box::new(expression))))
    }

    pub(super) fn arithmetic(&self, text: &[u8], line: u32) -> Parsed<Arithmetic> {
        if self.build == Build::Everything {
            return self.context(line).lexed_arithmetic(text);
        }
        Ok(Arithmetic { word: Word { source: Text::new(text), ..Word::default() }, ..Arithmetic::default() })
    }
}
