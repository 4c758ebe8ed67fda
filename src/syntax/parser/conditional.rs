//! `[[ ... ]]`.

use super::Reader;
use crate::syntax::error::{ErrorKind, Parsed, SyntaxError};
use crate::syntax::parts::parse_word;
use crate::syntax::source::Prompt;
use crate::syntax::token::{Place, Redirect, Token};
use crate::syntax::tree::{Command, CommandKind, Condition, OpenMode};
use crate::syntax::word::{Part, Word};
use applets::test::UNARY_LETTERS;
use text::bytes;

const BINARY_OPERATORS: [&str; 15] =
    ["==", "!=", "=", "=~", "<", ">", "-eq", "-ne", "-lt", "-le", "-gt", "-ge", "-nt", "-ot", "-ef"];

impl Reader<'_, '_> {
    #[inline(never)]
    pub(super) fn conditional_command(&mut self) -> Parsed<Command> {
        let line = self.token_line;
        let condition = self.alternatives().map_err(|error| self.cut_short(error))?;
        if self.is_word("]]") {
            return Ok(Command::new(self.token_line, CommandKind::Conditional(Box::new(condition))));
        }
        let (kind, message) = match self.token {
            Token::End => (ErrorKind::UnexpectedEnd, bytes!("unexpected EOF while looking for `]]'")),
            Token::Word => (ErrorKind::InConditional, bytes!("syntax error in conditional expression")),
            _ => {
                let problem = "syntax error in conditional expression: unexpected token `";
                (ErrorKind::InConditional, bytes!(problem, self.token_name(), "'"))
            }
        };
        Err(SyntaxError::new(kind, line, message))
    }

    /// What follows the token, up to the first token that joins no terms.
    fn alternatives(&mut self) -> Parsed<Condition> {
        let (mut any, mut all) = (Vec::new(), Vec::new());
        loop {
            let term = self.term()?;
            if self.token == Token::And {
                all.push(term);
                continue;
            }
            let alternative = joined(std::mem::take(&mut all), term, Condition::All);
            if self.token != Token::Or {
                return Ok(joined(any, alternative, Condition::Any));
            }
            any.push(alternative);
        }
    }

    fn term(&mut self) -> Parsed<Condition> {
        let mut is_negated = false;
        self.advance_past_newlines(Place::Condition)?;
        while self.is_word("!") {
            is_negated = !is_negated;
            self.advance_past_newlines(Place::Condition)?;
        }
        let term = match (self.token, self.token_text()) {
            (Token::Open, _) => self.parenthesized()?,
            (Token::Word, b"]]") => return Err(self.mistake(bytes!("syntax error near `]]'"))),
            (Token::Word, &[b'-', letter]) if UNARY_LETTERS.contains(letter) => {
                Condition::Unary(letter, self.operand(Place::Condition, "unary")?)
            }
            (Token::Word, _) => self.comparison()?,
            _ => return Err(self.mistake(bytes!("unexpected token `", self.token_name(), "' in conditional command"))),
        };
        Ok(if is_negated { Condition::Not(Box::new(term)) } else { term })
    }

    fn parenthesized(&mut self) -> Parsed<Condition> {
        self.enter()?;
        let inner = self.alternatives().map_err(|mut error| {
            if error.kind == ErrorKind::InConditional {
                error.more.push(bytes!("expected `)'"));
            }
            error
        })?;
        self.leave();
        if self.token != Token::Close {
            return Err(self.expected("expected `)'"));
        }
        self.advance_past_newlines(Place::Condition)?;
        Ok(Condition::Parenthesized(Box::new(inner)))
    }

    /// A word, with any binary operator and second word.
    fn comparison(&mut self) -> Parsed<Condition> {
        let left = self.word(self.token_line)?;
        self.advance(Place::Condition)?;
        if matches!(self.token, Token::And | Token::Or | Token::Close) || self.is_word("]]") {
            return Ok(Condition::Unary(b'n', left));
        }
        let may_be_operator =
            matches!(self.token, Token::Word | Token::Redirect(Redirect::Open(OpenMode::Read | OpenMode::Write)));
        let operator = BINARY_OPERATORS.iter().find(|name| may_be_operator && name.as_bytes() == self.token_name());
        Ok(match operator.copied() {
            None => return Err(self.expected("conditional binary operator expected")),
            Some("=~") => Condition::Regex(left, self.operand(Place::Regex, "binary")?),
            Some(name) if name.ends_with('=') => {
                Condition::Match(left, name, self.operand(Place::Pattern, "binary")?.into())
            }
            Some(name @ ("-eq" | "-ne" | "-lt" | "-le" | "-gt" | "-ge")) => {
                let right = self.operand(Place::Condition, "binary")?;
                Condition::Binary(self.number(left), name, self.number(right))
            }
            Some(name) => Condition::Binary(left, name, self.operand(Place::Condition, "binary")?),
        })
    }

    /// The word after an operator.
    fn operand(&mut self, place: Place, arity: &str) -> Parsed<Word> {
        self.advance(place)?;
        if !self.is_operand() {
            let name = self.token_name();
            return Err(self.mistake(bytes!("unexpected argument `", name, "' to conditional ", arity, " operator")));
        }
        let word = self.word(self.token_line)?;
        self.advance_past_newlines(Place::Condition)?;
        Ok(word)
    }

    /// An operand of `-eq` and its like. In a subscript there, as in `a[1<(2)]`, `<(` is arithmetic.
    fn number(&self, word: Word) -> Word {
        let has_process = word.parts.iter().any(|part| matches!(part, Part::ProcessOutput(_) | Part::ProcessInput(_)));
        if has_process && word.source.contains(&b'[') {
            parse_word(&word.source, self.dialect, self.token_line).unwrap_or(word)
        } else {
            word
        }
    }

    fn is_operand(&self) -> bool {
        self.token == Token::Word && !self.is_word("]]")
    }

    /// A newline that is out of place counts as the end of input, if that follows it.
    #[cold]
    fn cut_short(&mut self, mut error: Box<SyntaxError>) -> Box<SyntaxError> {
        // This prompt does not wait for a person to type.
        self.prompt = Prompt::Primary;
        if self.token == Token::Newline && error.kind == ErrorKind::InConditional && self.peek_raw().is_none() {
            error.kind = ErrorKind::UnexpectedEnd;
        }
        error
    }

    #[cold]
    fn expected(&self, message: &str) -> Box<SyntaxError> {
        if self.is_operand() || matches!(self.token, Token::Descriptor(_) | Token::DescriptorVariable) {
            return self.mistake(bytes!(message));
        }
        self.mistake(bytes!("unexpected token `", self.token_name(), "', ", message))
    }

    #[cold]
    fn mistake(&self, message: Vec<u8>) -> Box<SyntaxError> {
        self.error(if self.token == Token::End { ErrorKind::UnexpectedEnd } else { ErrorKind::InConditional }, message)
    }
}

fn joined(mut earlier: Vec<Condition>, last: Condition, kind: fn(Box<[Condition]>) -> Condition) -> Condition {
    if earlier.is_empty() {
        return last;
    }
    earlier.push(last);
    kind(earlier.into())
}
