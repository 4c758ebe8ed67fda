//! Lists and pipelines. However long, they are flat.

use super::{Build, Reader, Shape};
use crate::syntax::error::Parsed;
use crate::syntax::source::Prompt;
use crate::syntax::token::{Keyword, Place, Token};
use crate::syntax::tree::*;

impl Reader<'_, '_> {
    /// The commands up to a newline, which stays the token so that no further line is read.
    #[cfg_attr(limpet_static, optimize(speed))]
    pub(super) fn complete_command(&mut self) -> Parsed<Option<Command>> {
        while self.token == Token::Newline {
            self.prompt = Prompt::Primary;
            self.advance(Place::Command)?;
        }
        if self.token == Token::End {
            return Ok(None);
        }
        let command = self.sequence(false)?;
        if matches!(self.token, Token::Newline | Token::End) { Ok(Some(command)) } else { Err(self.unexpected()) }
    }

    /// The commands inside a compound command, up to the first token that can start none.
    pub(super) fn list(&mut self) -> Parsed<Command> {
        self.skip_newlines(Place::Command)?;
        self.sequence(true)
    }

    #[cfg_attr(limpet_static, optimize(speed))]
    fn sequence(&mut self, spans_lines: bool) -> Parsed<Command> {
        let mut commands = Vec::new();
        loop {
            let mut command = self.and_or()?;
            let separator = self.token;
            if separator == Token::Ampersand {
                command = Command::new(command.line, CommandKind::Background(Box::new(command)));
            }
            if matches!(separator, Token::Semicolon | Token::Ampersand) {
                self.advance(Place::Command)?;
            }
            if spans_lines {
                self.skip_newlines(Place::Command)?;
            }
            if !matches!(separator, Token::Semicolon | Token::Ampersand | Token::Newline)
                || !self.token.starts_pipeline()
            {
                return Ok(joined(commands, command, CommandKind::List));
            }
            command.ends_line = separator == Token::Newline && self.closer.is_some();
            self.keep(&mut commands, command);
        }
    }

    #[inline(always)]
    fn and_or(&mut self) -> Parsed<Command> {
        let first = self.prefixed_pipeline()?;
        if matches!(self.token, Token::And | Token::Or) { self.rest_of_and_or(first) } else { Ok(first) }
    }

    fn rest_of_and_or(&mut self, first: Command) -> Parsed<Command> {
        let mut rest = Vec::new();
        loop {
            let connector = match self.token {
                Token::And => Connector::And,
                Token::Or => Connector::Or,
                _ if self.build == Build::Nothing => return Ok(first),
                _ => return Ok(Command::new(first.line, CommandKind::AndOr(Box::new(first), rest.into()))),
            };
            self.advance_past_newlines(Place::Command)?;
            let command = self.prefixed_pipeline()?;
            self.keep(&mut rest, (connector, command));
        }
    }

    #[inline(always)]
    fn prefixed_pipeline(&mut self) -> Parsed<Command> {
        if let Token::Keyword(Keyword::Not | Keyword::Time) = self.token {
            return self.negated_or_timed_pipeline();
        }
        self.pipeline()
    }

    /// However many there are, and in whatever order, `!` and `time` come to at most one of each.
    #[inline(never)]
    fn negated_or_timed_pipeline(&mut self) -> Parsed<Command> {
        let (mut is_negated, mut time) = (false, None);
        while let Token::Keyword(keyword @ (Keyword::Not | Keyword::Time)) = self.token {
            self.advance(Place::Command)?;
            if keyword == Keyword::Not {
                is_negated = !is_negated;
                continue;
            }
            time.get_or_insert(TimeFormat::Variable);
            for option in ["-p", "--"] {
                if self.is_word(option) {
                    time = Some(TimeFormat::Posix);
                    self.advance(Place::Command)?;
                }
            }
        }
        let is_empty = matches!(self.token, Token::Semicolon | Token::Newline | Token::End)
            || self.token == Token::Close && self.closer.is_some();
        let mut command = if is_empty { Command::empty(self.token_line) } else { self.pipeline()? };
        if is_negated {
            command = Command::new(command.line, CommandKind::Not(Box::new(command)));
        }
        if let Some(format) = time {
            command = Command::new(command.line, CommandKind::Time(format, Box::new(command)));
        }
        Ok(command)
    }

    #[inline(always)]
    fn pipeline(&mut self) -> Parsed<Command> {
        let first = self.command()?;
        if matches!(self.token, Token::Pipe | Token::PipeBoth) { self.rest_of_pipeline(first) } else { Ok(first) }
    }

    fn rest_of_pipeline(&mut self, mut command: Command) -> Parsed<Command> {
        let mut commands = Vec::new();
        while matches!(self.token, Token::Pipe | Token::PipeBoth) {
            if self.token == Token::PipeBoth {
                let action = Action::Duplicate(Direction::Output, self.word_from(b"1", Shape::Plain, 0)?);
                let mut redirections = Vec::from(command.redirections);
                redirections.push(Redirection { subject: Subject::Descriptor(2), action });
                command.redirections = redirections.into();
            }
            self.keep(&mut commands, command);
            self.advance_past_newlines(Place::PipedCommand)?;
            command = self.command()?;
        }
        Ok(joined(commands, command, CommandKind::Pipeline))
    }

    #[inline(always)]
    fn command(&mut self) -> Parsed<Command> {
        match self.token {
            token if token == Token::Word || token.starts_redirection() => self.simple_command_or_function(),
            Token::Keyword(Keyword::Function) => self.function_with_keyword(),
            Token::Keyword(Keyword::Coproc) => self.coprocess(),
            _ => self.compound_command(),
        }
    }
}

/// `last` alone, or all the commands as one of `kind`.
#[inline]
#[cfg_attr(limpet_static, optimize(speed))]
fn joined(mut earlier: Vec<Command>, last: Command, kind: fn(Box<[Command]>) -> CommandKind) -> Command {
    let Some(line) = earlier.first().map(|first| first.line) else { return last };
    earlier.push(last);
    Command::new(line, kind(earlier.into()))
}
