//! Array literals: `(one [2]=two)`.

use super::{Construct, Reader};
use crate::syntax::error::{ErrorKind, Parsed, SyntaxError};
use crate::syntax::parts::Context;
use crate::syntax::source::{Dialect, NoSource};
use crate::syntax::token::{Place, Token};
use crate::syntax::word::{ArrayItem, ArrayLiteral};

/// Parses what stands between the parentheses.
pub fn parse_array_literal(text: &[u8], dialect: Dialect, line: u32) -> Result<ArrayLiteral, SyntaxError> {
    array_literal(text, Context::new(dialect, line)).map_err(|error| *error.within(ErrorKind::InArrayLiteral))
}

pub(super) fn array_literal(text: &[u8], context: Context) -> Parsed<ArrayLiteral> {
    let mut source = NoSource;
    let mut reader = Reader::nested(text, &mut source, context);
    let mut items = Vec::new();
    reader.advance_past_newlines(Place::ArrayItem)?;
    while reader.token != Token::End {
        let word = reader.word(context.line)?;
        items.push(ArrayItem { keyed: context.keyed_item(reader.token_text())?, word });
        reader.advance_past_newlines(Place::ArrayItem)?;
    }
    Ok(ArrayLiteral { items: items.into() })
}

impl Reader<'_, '_> {
    /// Adds the array whose `(` comes next to the token's text, with one space between its items.
    pub(super) fn read_array(&mut self) -> Parsed<()> {
        let (outer, offset) = ((self.text_start, self.token_offset), self.input.offset());
        self.read_array_items().map_err(|error| error.within(ErrorKind::InArrayLiteral).opened_by("(", offset))?;
        (self.text_start, self.token_offset) = outer;
        Ok(())
    }

    fn read_array_items(&mut self) -> Parsed<()> {
        let line = self.input.line;
        self.note(Construct::Array);
        self.copy(b'(');
        let first_item = self.text.len();
        loop {
            self.text_start = self.text.len();
            self.advance_past_newlines(Place::ArrayItem)?;
            match self.token {
                Token::Word => self.text.push(b' '),
                Token::Close => break,
                Token::End => return Err(SyntaxError::unmatched(b')', line)),
                _ => return Err(self.unexpected()),
            }
        }
        self.text.truncate(first_item.max(self.text.len() - 1));
        self.text.push(b')');
        Ok(())
    }
}
