//! The positional parameters.

use std::rc::Rc;
use text::Text;

/// `$1` and those after it. Shifting only moves an offset.
#[derive(Clone, Default)]
pub struct Positionals {
    words: Vec<Text>,
    /// Where the words are instead, once copies are to be cheap.
    shared: Option<Rc<Vec<Text>>>,
    first: usize,
    /// Whether `set` gave these, which makes them outlive the arguments of a sourced file.
    pub were_set: bool,
}

impl Positionals {
    /// The words from position `first` on.
    #[inline]
    pub fn new(words: Vec<Text>, first: usize) -> Self {
        Self { first: first.min(words.len()), words, shared: None, were_set: false }
    }

    /// Lets copies share the words.
    pub(super) fn share(&mut self) {
        if !self.words.is_empty() {
            self.shared = Some(Rc::new(std::mem::take(&mut self.words)));
        }
    }

    /// Drops the first `count`, unless there are fewer.
    pub fn shift(&mut self, count: usize) -> bool {
        let is_possible = count <= self.len();
        self.first += if is_possible { count } else { 0 };
        is_possible
    }
}

impl std::ops::Deref for Positionals {
    type Target = [Text];

    #[inline(always)]
    fn deref(&self) -> &[Text] {
        &self.shared.as_deref().unwrap_or(&self.words)[self.first..]
    }
}
