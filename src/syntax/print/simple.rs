//! The layout of words, assignments and redirections.

use super::Printer;
use crate::syntax::token::Redirect;
use crate::syntax::tree::{Action, Direction, OpenMode, Redirection, SimpleCommand, Subject};
use crate::syntax::word::{AssignedValue, Assignment, Word};
use text::{append, quote};

impl<'tree> Printer<'tree> {
    pub(super) fn simple_command(&mut self, simple: &SimpleCommand) {
        for (index, assignment) in simple.assignments.iter().enumerate() {
            self.assignment(assignment);
            if index + 1 < simple.assignments.len() + simple.words.len() {
                self.put(" ");
            }
        }
        self.words(&mut simple.words.iter(), " ");
    }

    pub(super) fn words(&mut self, words: &mut dyn Iterator<Item = &Word>, separator: &str) {
        for (index, word) in words.enumerate() {
            append!(&mut self.text, if index > 0 { separator } else { "" }, word.source);
        }
    }

    pub(super) fn assignment(&mut self, assignment: &Assignment) {
        self.text.extend_from_slice(&assignment.name);
        if let Some(index) = &assignment.index {
            append!(&mut self.text, "[", index.source, "]");
        }
        self.put(if assignment.appends { "+=" } else { "=" });
        match &assignment.value {
            AssignedValue::Scalar(word) => self.text.extend_from_slice(&word.source),
            AssignedValue::Array(array) => {
                self.put("(");
                self.words(&mut array.items.iter().map(|item| &item.word), " ");
                self.put(")");
            }
        }
    }

    pub(super) fn redirections(&mut self, redirections: &'tree [Redirection], follow_text: bool) {
        for (index, redirection) in redirections.iter().enumerate() {
            if index > 0 || follow_text {
                self.put(" ");
            }
            self.redirection(redirection);
            self.omits_semicolon = false;
        }
    }

    pub(super) fn redirection(&mut self, redirection: &'tree Redirection) {
        let is_number = |word: &Word| word.source.iter().all(u8::is_ascii_digit);
        let (operator, shows_default) = match &redirection.action {
            Action::Open(mode, _) => (Redirect::Open(*mode), *mode == OpenMode::ReadWrite),
            Action::Duplicate(direction, word) => (Redirect::Duplicate(*direction), is_number(word)),
            Action::Move(direction, _) => (Redirect::Duplicate(*direction), true),
            Action::Close => (Redirect::Duplicate(Direction::Output), true),
            Action::HereDocument(document) => (Redirect::HereDocument { strips_tabs: document.strips_tabs }, false),
            Action::HereString(_) => (Redirect::HereString, false),
        };
        let text = &mut self.text;
        match &redirection.subject {
            Subject::Descriptor(number) if !shows_default && *number == operator.default_descriptor() => {}
            Subject::Descriptor(number) => append!(text, *number),
            Subject::Variable(name) => append!(text, "{", name, "}"),
        }
        text.extend_from_slice(operator.spelling().as_bytes());
        match &redirection.action {
            Action::Open(_, word) | Action::HereString(word) => append!(text, " ", word.source),
            Action::Duplicate(_, word) => append!(text, word.source),
            Action::Move(_, word) => append!(text, word.source, "-"),
            Action::Close => text.push(b'-'),
            Action::HereDocument(document) => {
                match &*document.delimiter {
                    delimiter if document.is_quoted => append!(text, quote::single(delimiter)),
                    delimiter @ [b'-' | b'<', ..] => append!(text, " ", delimiter),
                    delimiter => append!(text, delimiter),
                }
                self.documents.push(document);
            }
        }
    }
}
