//! Interned names of variables and commands.
//!
//! Each name in use has a small number, so looking it up is indexing a table. Names that nobody holds any more are
//! swept whenever their count has doubled, and their numbers are used again.

use hashbrown::HashTable;
use std::cell::RefCell;
use std::mem::ManuallyDrop;
use std::ops::Deref;
use std::rc::Rc;
use text::Text;
use text::message::{AsPiece, Piece};

/// Room for the shell's own variables and a usual environment.
const NAMES_AT_START: usize = 112;
const FIRST_SWEEP: usize = 1024;

/// A name. Two with the same text are the same object.
#[derive(Clone)]
pub struct Name(Rc<Entry>);

struct Entry {
    text: Text,
    is_identifier: bool,
    number: u32,
}

struct Interner {
    names: HashTable<Name>,
    free_numbers: Vec<u32>,
    next_sweep: usize,
}

thread_local! {
    // Never dropped: registering a destructor would cost every start-up.
    static INTERNER: ManuallyDrop<RefCell<Interner>> = const {
        let interner = Interner { names: HashTable::new(), free_numbers: Vec::new(), next_sweep: FIRST_SWEEP };
        ManuallyDrop::new(RefCell::new(interner))
    };
}

impl Name {
    #[inline]
    pub fn new(text: impl AsRef<[u8]>) -> Self {
        Self::of_bytes(text.as_ref())
    }

    #[inline(never)]
    #[cfg_attr(limpet_static, optimize(speed))]
    fn of_bytes(text: &[u8]) -> Self {
        Self::of(&Text::new(text))
    }

    #[inline(never)]
    #[cfg_attr(limpet_static, optimize(speed))]
    pub fn of(text: &Text) -> Self {
        INTERNER.with(|interner| interner.borrow_mut().intern(text))
    }

    /// Whether a variable can have this name.
    #[inline(always)]
    pub fn is_identifier(&self) -> bool {
        self.0.is_identifier
    }

    /// A small number that no other name has while this one is held.
    #[inline(always)]
    pub fn number(&self) -> usize {
        self.0.number as usize
    }

    /// How many copies of this name there are, the interner's own among them.
    #[inline(always)]
    pub fn holders(&self) -> usize {
        Rc::strong_count(&self.0)
    }

    pub fn text(&self) -> &Text {
        &self.0.text
    }
}

impl Interner {
    #[inline(always)]
    fn intern(&mut self, text: &Text) -> Name {
        match self.names.find(text.hash(), |name| name.0.text == *text) {
            Some(name) => name.clone(),
            None => self.add(text),
        }
    }

    #[inline(never)]
    #[cfg_attr(limpet_static, optimize(speed))]
    fn add(&mut self, text: &Text) -> Name {
        if self.names.len() >= self.next_sweep {
            self.sweep();
        }
        if self.names.is_empty() {
            self.names = HashTable::with_capacity(NAMES_AT_START);
        }
        let number = self.free_numbers.pop().unwrap_or(self.names.len() as u32);
        let name = Name(Rc::new(Entry { text: text.clone(), is_identifier: text::scan::is_name(text), number }));
        self.names.insert_unique(text.hash(), name.clone(), |name| name.0.text.hash());
        name
    }

    #[cold]
    fn sweep(&mut self) {
        let unused = self.names.extract_if(|name| Rc::strong_count(&name.0) == 1);
        self.free_numbers.extend(unused.map(|name| name.0.number));
        self.next_sweep = FIRST_SWEEP.max(2 * self.names.len());
    }
}

impl Deref for Name {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.0.text
    }
}

impl PartialEq for Name {
    #[inline(always)]
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Name {}

impl AsPiece for Name {
    #[inline(always)]
    fn as_piece(&self) -> Piece<'_> {
        Piece::Bytes(self)
    }
}

impl std::fmt::Debug for Name {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.text.fmt(formatter)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_of_dropped_names_are_used_again_and_held_ones_are_not() {
        let held = Name::new("held");
        for count in 0..20 * FIRST_SWEEP {
            let passing = Name::new(count.to_string());
            assert!(passing.number() <= FIRST_SWEEP && passing.number() != held.number());
        }
        assert_eq!(Name::new("held"), held);
    }
}
