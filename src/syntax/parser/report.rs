//! The wording of errors in the grammar.

use super::Reader;
use crate::syntax::error::{ErrorKind, SyntaxError};
use crate::syntax::token::{Token, is_reserved_word};
use text::{append, bytes, quote};

const END_OF_FILE: &str = "syntax error: unexpected end of file";

impl Reader<'_, '_> {
    /// The error for a token that has no place where it stands.
    #[cold]
    pub(super) fn unexpected(&self) -> Box<SyntaxError> {
        if let (Token::End, Some(closer)) = (self.token, self.closer) {
            return SyntaxError::unmatched(closer, self.token_line);
        }
        if self.token == Token::End {
            return self.error(ErrorKind::UnexpectedEnd, bytes!(END_OF_FILE));
        }
        let mut message = bytes!("syntax error near unexpected token `", quote::printable(self.token_name()), "'");
        if let Some(closer) = self.closer.filter(|&closer| closer == b'}' || self.dialect.follows_bash_5_3()) {
            append!(&mut message, " while looking for matching `", closer, "'");
        }
        let mut error = self.error(ErrorKind::Grammar, message);
        let end = if self.token == Token::Newline { self.token_offset } else { self.input.offset() };
        error.more.push(bytes!("`", self.input.quoted_line(end), "'"));
        error
    }

    #[cold]
    pub(super) fn error(&self, kind: ErrorKind, message: Vec<u8>) -> Box<SyntaxError> {
        SyntaxError::new(kind, self.token_line, message)
    }

    /// Notes the compound command that an error has come out of. Bash 5.3 names the innermost, if the input has ended.
    #[cold]
    pub(super) fn inside_command(
        &self,
        mut error: Box<SyntaxError>,
        opener: &'static str,
        offset: usize,
        line: u32,
    ) -> Box<SyntaxError> {
        if self.dialect.follows_bash_5_3()
            && self.token == Token::End
            && self.closer.is_none()
            && error.opening.is_none()
        {
            let message = bytes!(END_OF_FILE, " from `", opener, "' command on line ", line);
            if error.message == END_OF_FILE.as_bytes() { error.message = message } else { error.more.push(message) }
        }
        error.opened_by(opener, offset)
    }

    pub(super) fn token_name(&self) -> &[u8] {
        self.token.spelling().map_or(self.token_text(), str::as_bytes)
    }

    /// Adds what is known only to the reader that the error has stopped.
    #[cold]
    pub(super) fn finish_error(&self, mut error: SyntaxError) -> SyntaxError {
        error.offset = self.token_offset;
        let is_in_token = self.token == Token::Word && self.token_text().ends_with(b"\r");
        if is_in_token || has_misleading_carriage_return(self.input.command_text()) {
            error.more.push(bytes!(SyntaxError::CARRIAGE_RETURN));
        }
        error
    }
}

/// Whether a carriage return follows something that has its meaning only without one.
fn has_misleading_carriage_return(text: &[u8]) -> bool {
    memchr::memchr_iter(b'\r', text).any(|index| {
        let last_word = text[..index].rsplit(|byte| b" \t\n\r;".contains(byte)).next().unwrap_or_default();
        is_reserved_word(last_word) || last_word.ends_with(b"\\")
    })
}
