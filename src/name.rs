//! Interned names of variables and commands.
//!
//! Each name in use has a small number, so looking it up is indexing a table. Names that nobody holds any more are
//! swept whenever their count has doubled, and their numbers are used again.

use applets::Text;
use applets::message::{AsPiece, Piece};
use hashbrown::HashTable;
use std::cell::RefCell;
use std::mem::ManuallyDrop;
use std::ops::Deref;
use std::rc::Rc;

const FIRST_SWEEP: usize = 1024;

/// A name. Two with the same text are the same object.
#[derive(Clone)]
pub struct Name(Rc<Entry>);

struct Entry {
    text: Text,
    hash: u32,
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
        Self::intern(text.as_ref())
    }

    fn intern(text: &[u8]) -> Self {
        INTERNER.with(|interner| interner.borrow_mut().intern(text))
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
    fn intern(&mut self, text: &[u8]) -> Name {
        let hash = hash(text);
        if let Some(name) = self.names.find(spread(hash), |name| name.0.hash == hash && **name == *text) {
            return name.clone();
        }
        if self.names.len() >= self.next_sweep {
            self.sweep();
        }
        let number = self.free_numbers.pop().unwrap_or(self.names.len() as u32);
        let name = Name(Rc::new(Entry { text: Text::new(text), hash, number }));
        self.names.insert_unique(spread(hash), name.clone(), |name| spread(name.0.hash));
        name
    }

    #[cold]
    fn sweep(&mut self) {
        let unused = self.names.extract_if(|name| Rc::strong_count(&name.0) == 1);
        self.free_numbers.extend(unused.map(|name| name.0.number));
        self.next_sweep = FIRST_SWEEP.max(2 * self.names.len());
    }
}

/// The 32-bit FNV-1 hash.
fn hash(text: &[u8]) -> u32 {
    text.iter().fold(0x811c_9dc5, |hash, &byte| hash.wrapping_mul(0x0100_0193) ^ u32::from(byte))
}

/// Mixes a hash over 64 bits, since the table uses both ends.
fn spread(hash: u32) -> u64 {
    u64::from(hash).wrapping_mul(0x9e37_79b9_7f4a_7c15)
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
