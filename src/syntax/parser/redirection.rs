//! Redirections.

use super::{Construct, Reader, Shape};
use crate::syntax::error::Parsed;
use crate::syntax::token::{Place, Redirect, Token};
use crate::syntax::tree::{Action, Direction, Redirection, Subject};
use text::Text;

impl Reader<'_, '_> {
    /// Parses a redirection, and leaves its last word as the token.
    pub(super) fn redirection(&mut self, line: u32) -> Parsed<Redirection> {
        let subject = match (self.token, self.token_text()) {
            (Token::Descriptor(number), _) => Some(Subject::Descriptor(number)),
            (Token::DescriptorVariable, [b'{', name @ .., b'}']) => Some(Subject::Variable(Text::new(name))),
            _ => None,
        };
        if subject.is_some() {
            self.advance(Place::Argument)?;
        }
        let Token::Redirect(operator) = self.token else { return Err(self.unexpected()) };
        let action = match operator {
            Redirect::HereDocument { strips_tabs } => Action::HereDocument(self.here_document(strips_tabs)?),
            Redirect::Duplicate(direction) => self.duplication(direction, line)?,
            Redirect::Open(mode) => {
                self.advance(Place::Argument)?;
                Action::Open(mode, self.word(line)?)
            }
            Redirect::HereString => {
                self.advance(Place::Argument)?;
                Action::HereString(self.word(line)?)
            }
        };
        Ok(Redirection { subject: subject.unwrap_or(Subject::Descriptor(operator.default_descriptor())), action })
    }

    fn duplication(&mut self, direction: Direction, line: u32) -> Parsed<Action> {
        self.advance(Place::DuplicateTarget)?;
        self.require(Token::Word)?;
        if self.shape == Shape::Plain && !matches!(self.token_text(), [b'0'..=b'9' | b'-']) {
            self.note(Construct::Duplication);
        }
        Ok(match self.token_text() {
            b"-" => Action::Close,
            [word @ .., b'-'] if !word.ends_with(b"\\") => {
                Action::Move(direction, self.word_from(word, self.shape, line)?)
            }
            _ => Action::Duplicate(direction, self.word(line)?),
        })
    }
}
