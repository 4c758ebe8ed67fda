//! What comes before the value in an assignment, or in an item of an array.

use super::{Context, subscript_end};
use crate::syntax::error::Parsed;
use crate::syntax::word::{Index, KeyedItem};
use text::Text;
use text::scan::Scanner;

/// `name[subscript]+=value`, taken apart.
pub(in crate::syntax) struct AssignmentHead<'a> {
    pub name: &'a [u8],
    subscript: Option<&'a [u8]>,
    pub appends: bool,
    pub value: &'a [u8],
}

impl<'a> AssignmentHead<'a> {
    #[inline]
    pub fn of(text: &'a [u8]) -> Option<Self> {
        let mut scanner = Scanner::new(text);
        let name = scanner.name();
        if name.is_empty() || scanner.is_done() { None } else { Self::after(name, scanner) }
    }

    fn after(name: &'a [u8], mut scanner: Scanner<'a>) -> Option<Self> {
        let subscript = take_subscript(&mut scanner);
        let appends = scanner.eat(b'+');
        scanner.eat(b'=').then(|| Self { name, subscript, appends, value: scanner.rest() })
    }

    pub fn index(&self) -> Option<Index> {
        self.subscript.map(|subscript| Index { source: Text::new(subscript), ..Index::default() })
    }
}

/// Takes `[subscript]` if it comes next, and returns what stands between the brackets.
pub(super) fn take_subscript<'a>(scanner: &mut Scanner<'a>) -> Option<&'a [u8]> {
    let end = (scanner.peek() == Some(b'[')).then(|| subscript_end(scanner.rest()))??;
    Some(&scanner.take(end + 1)[1..end])
}

/// How long the `name` or `name[subscript]` is that starts `text`.
pub(in crate::syntax) fn variable_length(text: &[u8]) -> usize {
    let mut scanner = Scanner::new(text);
    if !scanner.name().is_empty() {
        take_subscript(&mut scanner);
    }
    text.len() - scanner.rest().len()
}

impl Context {
    /// An item of an array as `[key]=value`, if it has that form.
    pub fn keyed_item(self, item: &[u8]) -> Parsed<Option<Box<KeyedItem>>> {
        let Some(head) = AssignmentHead::after(b"", Scanner::new(item)) else { return Ok(None) };
        let Some(index) = head.index() else { return Ok(None) };
        Ok(Some(Box::new(KeyedItem { index, appends: head.appends, value: self.lexed_word(head.value)? })))
    }
}
