//! What `cp`, `mv` and `ln` remember of the files that they have made.

use hashbrown::HashTable;
use text::Text;

/// A map between byte strings.
#[derive(Default)]
pub struct Register(HashTable<(Text, Text)>);

impl Register {
    pub fn get(&self, key: &[u8]) -> Option<&Text> {
        let key = Text::new(key);
        self.0.find(key.hash(), |entry| entry.0 == key).map(|entry| &entry.1)
    }

    pub fn insert(&mut self, key: &[u8], value: &[u8]) {
        let key = Text::new(key);
        match self.0.find_mut(key.hash(), |entry| entry.0 == key) {
            Some(entry) => entry.1 = value.into(),
            None => _ = self.0.insert_unique(key.hash(), (key, value.into()), |entry| entry.0.hash()),
        }
    }
}
