//! Here-documents: the delimiter, and the lines that follow the next newline.

use super::{Build, Reader, Seen};
use crate::syntax::error::Parsed;
use crate::syntax::source::{Join, Prompt};
use crate::syntax::token::{Place, Token};
use crate::syntax::tree::HereDocument;
use std::rc::Rc;
use text::scan::Scanner;
use text::{Text, bytes};

/// A here-document whose lines are still to be read.
pub(super) struct Pending {
    document: Rc<HereDocument>,
    /// Of its operator.
    offset: usize,
}

impl Reader<'_, '_> {
    /// Reads the word after `<<`, and leaves it as the token.
    pub(super) fn here_document(&mut self, strips_tabs: bool) -> Parsed<Rc<HereDocument>> {
        let offset = self.token_offset;
        // The delimiter is needed even where no tree is.
        let build = std::mem::replace(&mut self.build, Build::Outline);
        self.advance(Place::Argument)?;
        self.build = build;
        self.require(Token::Word)?;
        let (delimiter, is_quoted) = remove_quotes(self.token_text());
        let (body, word) = Default::default();
        let document = Rc::new(HereDocument { delimiter, is_quoted, strips_tabs, body, word });
        self.pending.push(Pending { document: document.clone(), offset });
        Ok(document)
    }

    pub(super) fn read_here_documents(&mut self) {
        // Bash 5.2 takes no lines from an alias, even after a newline in it.
        if self.input.is_in_alias() {
            return self.read_past_line(Self::read_here_documents);
        }
        for Pending { document, offset } in std::mem::take(&mut self.pending) {
            self.prompt = Prompt::Secondary(Join::HereDocument);
            let start = self.input.offset();
            let (body, is_delimited) = self.here_document_body(&document);
            document.body.get_or_init(|| body.into());
            self.prompt = Prompt::Secondary(if self.closer.is_some() { Join::Newline } else { Join::Space });
            let end = self.input.offset();
            self.record(offset, &|| Seen::HereDocument { document: document.clone(), lines: start..end, is_delimited });
        }
    }

    /// The body, and whether a delimiter ended it.
    fn here_document_body(&mut self, document: &HereDocument) -> (Vec<u8>, bool) {
        let line_before = self.input.line.wrapping_sub(1);
        let mut body = Vec::new();
        let mut unread = None;
        loop {
            let start = body.len();
            if !self.take_joined_line(&mut body, document.is_quoted) {
                break;
            }
            let is_delimiter = |line: &[u8]| line.strip_suffix(b"\n").unwrap_or(line) == &*document.delimiter;
            if document.strips_tabs && !is_delimiter(&body[start..]) {
                let tabs = Scanner::new(&body[start..]).take_while(|byte| byte == b'\t').len();
                body.drain(start..start + tabs);
            }
            if is_delimiter(&body[start..]) {
                body.truncate(start);
                return (body, true);
            }
            // The bracket that closes a substitution may share the delimiter's line.
            if let Some(closer) = self.closer
                && let Some(rest) = body[start..].strip_prefix(&*document.delimiter)
                && rest.contains(&closer)
            {
                unread = Some(rest.to_vec());
                body.truncate(start);
                break;
            }
        }
        let (wanted, at) = (&document.delimiter, "warning: here-document at line ");
        let message = bytes!(at, line_before, " delimited by end-of-file (wanted `", wanted, "')");
        self.source.warn(self.input.line.wrapping_sub(1), &message);
        let Some(rest) = unread else { return (body, false) };
        self.input.unread_line(rest);
        (body, true)
    }

    /// Appends a line to `body`, and those that continue it; false at the end of input.
    fn take_joined_line(&mut self, body: &mut Vec<u8>, is_quoted: bool) -> bool {
        let start = body.len();
        let mut piece = start;
        while self.take_line(body) && !is_quoted {
            let Some(line) = body[piece..].strip_suffix(b"\n") else { break };
            if line.iter().rev().take_while(|&&byte| byte == b'\\').count() % 2 == 0 {
                break;
            }
            piece = body.len() - 2;
            body.truncate(piece);
        }
        if body.len() > start && !body.ends_with(b"\n") {
            body.push(b'\n');
        }
        body.len() > start
    }
}

/// The delimiter that a word stands for, and whether any of it was quoted.
fn remove_quotes(word: &[u8]) -> (Text, bool) {
    let mut scanner = Scanner::new(word);
    let mut delimiter = Text::EMPTY;
    let mut is_in_double_quotes = false;
    while let Some(byte) = scanner.byte() {
        match byte {
            b'\\' if !is_in_double_quotes || matches!(scanner.peek(), Some(b'$' | b'`' | b'"' | b'\\')) => {
                delimiter.push(scanner.take(1));
            }
            b'\'' if !is_in_double_quotes => {
                delimiter.push(scanner.until(b'\''));
                scanner.byte();
            }
            b'$' if !is_in_double_quotes && scanner.peek() == Some(b'"') => {}
            b'"' => is_in_double_quotes = !is_in_double_quotes,
            _ => delimiter.push(&[byte]),
        }
    }
    let is_quoted = delimiter.len() != word.len();
    (delimiter, is_quoted)
}
