//! Tables with text keys: associative arrays, aliases, remembered commands and the environment.
//!
//! Bash promises no order for `"${!table[@]}"`, yet scripts' recorded output depends on the one that it has. So this
//! is a chained table with the same hash, the same sizes, and new entries at the head of their chain.

use text::Text;

const USUAL_BUCKETS: u32 = 1024;
const END: u32 = u32::MAX;

#[derive(Clone)]
pub struct Associative<V = Text> {
    /// The first entry of each chain. Empty until something is inserted.
    heads: Vec<u32>,
    entries: Vec<Entry<V>>,
    first_buckets: u32,
}

#[derive(Clone)]
struct Entry<V> {
    key: Text,
    value: V,
    hash: u32,
    next: u32,
}

impl<V: Default> Default for Associative<V> {
    fn default() -> Self {
        Self::with_buckets(USUAL_BUCKETS)
    }
}

impl<V: Default> Associative<V> {
    pub(super) fn with_buckets(first_buckets: u32) -> Self {
        Self { heads: Vec::new(), entries: Vec::new(), first_buckets }
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    pub fn clear(&mut self) {
        *self = self.emptied();
    }

    /// A table that orders its keys as this one did when it was new.
    pub fn emptied(&self) -> Self {
        Self::with_buckets(self.first_buckets)
    }

    pub fn get(&self, key: &[u8]) -> Option<&V> {
        self.find(key, hash(key)).map(|position| &self.entries[position].value)
    }

    /// The value of `key`, which gets a default one if it had none.
    pub fn entry(&mut self, key: &[u8]) -> &mut V {
        let hash = hash(key);
        let position = self.find(key, hash).unwrap_or_else(|| {
            if self.entries.len() >= 2 * self.heads.len() {
                self.grow();
            }
            self.entries.push(Entry { key: Text::new(key), value: V::default(), hash, next: END });
            self.link(self.entries.len() - 1);
            self.entries.len() - 1
        });
        &mut self.entries[position].value
    }

    /// Says whether the key was there.
    pub fn remove(&mut self, key: &[u8]) -> bool {
        let Some(position) = self.find(key, hash(key)) else { return false };
        *self.link_to(position) = self.entries[position].next;
        let last = self.entries.len() - 1;
        if position != last {
            *self.link_to(last) = position as u32;
        }
        self.entries.swap_remove(position);
        true
    }

    pub fn iter(&self) -> impl Iterator<Item = (&Text, &V)> {
        self.order().into_iter().map(|position| (&self.entries[position].key, &self.entries[position].value))
    }

    fn order(&self) -> Vec<usize> {
        let mut order = Vec::with_capacity(self.len());
        self.heads.iter().filter(|&&head| head != END).for_each(|&head| order.extend(self.chain(head)));
        order
    }

    #[inline]
    fn find(&self, key: &[u8], hash: u32) -> Option<usize> {
        let head = *self.heads.get(self.bucket(hash))?;
        self.chain(head).find(|&position| self.entries[position].hash == hash && *self.entries[position].key == *key)
    }

    fn bucket(&self, hash: u32) -> usize {
        hash as usize & self.heads.len().wrapping_sub(1)
    }

    fn chain(&self, head: u32) -> impl Iterator<Item = usize> {
        let position = |link: u32| (link != END).then_some(link as usize);
        std::iter::successors(position(head), move |&before| position(self.entries[before].next))
    }

    fn link(&mut self, position: usize) {
        let bucket = self.bucket(self.entries[position].hash);
        self.entries[position].next = std::mem::replace(&mut self.heads[bucket], position as u32);
    }

    /// The link that leads to an entry.
    fn link_to(&mut self, position: usize) -> &mut u32 {
        let bucket = self.bucket(self.entries[position].hash);
        match self.chain(self.heads[bucket]).take_while(|&other| other != position).last() {
            Some(before) => &mut self.entries[before].next,
            None => &mut self.heads[bucket],
        }
    }

    #[cold]
    fn grow(&mut self) {
        let order = self.order();
        self.heads = vec![END; (4 * self.heads.len()).max(self.first_buckets as usize)];
        order.into_iter().for_each(|position| self.link(position));
    }
}

/// 32-bit FNV-1, over signed bytes.
fn hash(key: &[u8]) -> u32 {
    key.iter().fold(0x811c_9dc5, |hash, &byte| hash.wrapping_mul(0x0100_0193) ^ (byte as i8 as u32))
}
