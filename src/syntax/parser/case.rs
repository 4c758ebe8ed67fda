//! `case`.

use super::Reader;
use crate::syntax::error::Parsed;
use crate::syntax::token::{Keyword, Place, Token};
use crate::syntax::tree::{Case, CaseClause, CaseEnding, Command, CommandKind};
use crate::syntax::word::PatternWord;

const ESAC: Token = Token::Keyword(Keyword::Esac);

impl Reader<'_, '_> {
    pub(super) fn case_command(&mut self) -> Parsed<Command> {
        self.advance(Place::Argument)?;
        let line = self.token_line;
        let subject = self.word(line)?;
        self.advance(Place::BeforeIn)?;
        self.skip_newlines(Place::Command)?;
        self.require(Token::Keyword(Keyword::In))?;
        self.advance_past_newlines(Place::Clause)?;
        let mut clauses = Vec::new();
        while self.token != ESAC {
            let clause = self.clause(line)?;
            self.keep(&mut clauses, clause);
        }
        Ok(Command::new(line, CommandKind::Case(Box::new(Case { subject, clauses: clauses.into() }))))
    }

    fn clause(&mut self, line: u32) -> Parsed<CaseClause> {
        if self.token == Token::Open {
            self.advance(Place::Argument)?;
        }
        let mut patterns = Vec::new();
        loop {
            let pattern = PatternWord::from(self.word(line)?);
            self.keep(&mut patterns, pattern);
            self.advance(Place::Argument)?;
            if self.token != Token::Pipe {
                break;
            }
            self.advance(Place::Argument)?;
        }
        self.expect(Token::Close, Place::Command)?;
        self.skip_newlines(Place::Command)?;
        let body = if self.token.starts_pipeline() { Some(self.list()?) } else { None };
        let ending = match self.token {
            ESAC => CaseEnding::Stop,
            Token::EndClause(ending) => {
                self.advance_past_newlines(Place::Clause)?;
                ending
            }
            _ => return Err(self.unexpected()),
        };
        Ok(CaseClause { patterns: patterns.into(), body, ending })
    }
}
