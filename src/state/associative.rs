//! Tables with text keys: associative arrays, aliases, remembered commands and the environment.
//!
//! Bash promises no order for `"${!table[@]}"`, yet scripts' recorded output depends on the one that it has. So this
//! is a chained table with the same hash, the same sizes, and new entries at the head of their chain.

use std::cell::Cell;
use std::rc::Rc;
use text::Text;

const USUAL_BUCKETS: u32 = 1024;
const END: u32 = u32::MAX;

/// A copy shares the entries until one of the two changes.
pub struct Associative<V = Text> {
    /// `None` until something is inserted.
    table: Option<Rc<Table<V>>>,
    first_buckets: u32,
}

struct Table<V> {
    /// The first entry of each chain.
    heads: Vec<u32>,
    entries: Vec<Entry<V>>,
    /// Known once it is shared, so that only copying asks for `V: Clone`, and changing does not.
    copy_entries: Cell<Option<CopyEntries<V>>>,
}

type CopyEntries<V> = fn(&[Entry<V>]) -> Vec<Entry<V>>;

impl<V: Clone> Clone for Associative<V> {
    fn clone(&self) -> Self {
        self.table.iter().for_each(|table| table.copy_entries.set(Some(<[_]>::to_vec)));
        Self { table: self.table.clone(), first_buckets: self.first_buckets }
    }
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
        Self { table: None, first_buckets }
    }

    pub fn len(&self) -> usize {
        self.table.as_ref().map_or(0, |table| table.entries.len())
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub fn clear(&mut self) {
        *self = self.emptied();
    }

    /// A table that orders its keys as this one did when it was new.
    pub fn emptied(&self) -> Self {
        Self::with_buckets(self.first_buckets)
    }

    pub fn get(&self, key: &[u8]) -> Option<&V> {
        let table = self.table.as_ref()?;
        table.find(key, hash(key)).map(|position| &table.entries[position].value)
    }

    pub fn iter(&self) -> impl Iterator<Item = (&Text, &V)> {
        let (order, entries) =
            self.table.as_ref().map_or((Vec::new(), &[][..]), |table| (table.order(), &table.entries));
        order.into_iter().map(|position| (&entries[position].key, &entries[position].value))
    }

    /// The value of `key`, which gets a default one if it had none.
    #[cfg_attr(limpet_static, optimize(speed))]
    pub fn entry(&mut self, key: &[u8]) -> &mut V {
        let (first_buckets, table) = (self.first_buckets, self.own_table());
        let hash = hash(key);
        let position = table.find(key, hash).unwrap_or_else(|| {
            if table.entries.len() >= 2 * table.heads.len() {
                table.grow(first_buckets);
            }
            table.entries.push(Entry { key: Text::new(key), value: V::default(), hash, next: END });
            table.link(table.entries.len() - 1);
            table.entries.len() - 1
        });
        &mut table.entries[position].value
    }

    /// Says whether the key was there.
    pub fn remove(&mut self, key: &[u8]) -> bool {
        let Some(position) = self.table.as_ref().and_then(|table| table.find(key, hash(key))) else { return false };
        let table = self.own_table();
        *table.link_to(position) = table.entries[position].next;
        let last = table.entries.len() - 1;
        if position != last {
            *table.link_to(last) = position as u32;
        }
        table.entries.swap_remove(position);
        true
    }

    /// The table, which no copy shares from here on.
    #[inline]
    fn own_table(&mut self) -> &mut Table<V> {
        if self.table.as_ref().is_none_or(|table| Rc::strong_count(table) > 1) {
            let copy =
                |shared: &Rc<Table<V>>| Some((shared.heads.clone(), shared.copy_entries.get()?(&shared.entries)));
            let (heads, entries) = self.table.as_ref().and_then(copy).unwrap_or_default();
            self.table = Some(Rc::new(Table { heads, entries, copy_entries: Cell::new(None) }));
        }
        self.table.as_mut().and_then(Rc::get_mut).expect("it has just been made this one's alone")
    }
}

impl<V> Table<V> {
    #[cfg_attr(limpet_static, optimize(speed))]
    fn order(&self) -> Vec<usize> {
        let mut order = Vec::with_capacity(self.entries.len());
        self.heads.iter().filter(|&&head| head != END).for_each(|&head| order.extend(self.chain(head)));
        order
    }

    #[inline]
    #[cfg_attr(limpet_static, optimize(speed))]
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
    fn grow(&mut self, first_buckets: u32) {
        let order = self.order();
        self.heads = vec![END; (4 * self.heads.len()).max(first_buckets as usize)];
        order.into_iter().for_each(|position| self.link(position));
    }
}

/// 32-bit FNV-1, over signed bytes.
#[cfg_attr(limpet_static, optimize(speed))]
fn hash(key: &[u8]) -> u32 {
    key.iter().fold(0x811c_9dc5, |hash, &byte| hash.wrapping_mul(0x0100_0193) ^ (byte as i8 as u32))
}
