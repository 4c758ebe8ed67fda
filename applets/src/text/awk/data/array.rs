//! Associative arrays.
//!
//! A subscript that spells an integer is that integer, so `a[1]` and `a["1"]` meet without a number being printed.
//! Small integers that lie close together index a vector. The rest are in a hash table, in the order of their coming.

use super::number::as_integer;
use super::order;
use super::value::{Value, View, is_same};
use text::Text;

pub enum Subscript {
    Integer(i64),
    /// Never the plain spelling of an integer.
    String(View),
}

impl From<View> for Subscript {
    #[inline(always)]
    fn from(text: View) -> Self {
        let may_be_integer = matches!(*text, [b'0'] | [b'1'..=b'9', ..] | [b'-', b'1'..=b'9', ..]);
        let integer = if may_be_integer && text[text.len() - 1] >= b'0' { text::number::parse(&text) } else { None };
        integer.map_or(Self::String(text), Self::Integer)
    }
}

impl From<Text> for Subscript {
    #[inline(never)]
    fn from(text: Text) -> Self {
        View::Whole(text).into()
    }
}

impl Subscript {
    pub fn of(text: &[u8]) -> Self {
        Text::new(text).into()
    }

    /// The subscript that one of [`Array::keys`] stands for.
    pub fn of_key(key: &Value) -> Self {
        key.text().map_or_else(|| Self::Integer(key.number() as i64), |text| text.clone().into())
    }

    #[inline(always)]
    fn hash(&self) -> u32 {
        let mix = |left: u64, right: u64| {
            let product = u128::from(left ^ 0x243f_6a88_85a3_08d3) * u128::from(right ^ 0x9e37_79b9_7f4a_7c15);
            (product >> 64) as u64 ^ product as u64
        };
        let mut rest: &[u8] = match self {
            Self::Integer(integer) => return mix(mix(*integer as u64, 0), 0) as u32,
            Self::String(text) => text,
        };
        let mut hash = rest.len() as u64;
        if let Some(&last) = rest.last_chunk() {
            while let Some((&word, after @ [_, ..])) = rest.split_first_chunk() {
                (hash, rest) = (mix(u64::from_le_bytes(word), hash), after);
            }
            return mix(u64::from_le_bytes(last), hash) as u32;
        }
        let word = match (rest.first_chunk(), rest.last_chunk(), rest) {
            (Some(&first), Some(&last), _) => {
                u64::from(u32::from_le_bytes(first)) << 32 | u64::from(u32::from_le_bytes(last))
            }
            (_, _, []) => 0,
            _ => u32::from_le_bytes([rest[0], rest[rest.len() / 2], rest[rest.len() - 1], 0]).into(),
        };
        mix(mix(word, hash), 0) as u32
    }
}

pub(super) enum Key {
    Integer(i64),
    String(Text),
}

struct Entry {
    key: Key,
    /// `None` once it is deleted.
    value: Option<Value>,
    hash: u32,
    /// The next entry of its bucket.
    next: u32,
}

/// The end of a bucket, which is the index of no entry.
const END: u32 = u32::MAX;

#[derive(Default)]
pub struct Array {
    dense: Vec<Option<Value>>,
    /// The least index that has gone into the table. The vector must not grow over it.
    least_sparse: Option<usize>,
    entries: Vec<Entry>,
    /// The first entry of each. There are none, or a power of two.
    buckets: Vec<u32>,
    count: usize,
    /// Whether the first subscript was a string. In GNU awk that decides the order of all, and their type.
    is_of_strings: bool,
}

impl Array {
    pub fn len(&self) -> usize {
        self.count
    }

    #[inline(always)]
    fn dense_index(&self, subscript: &Subscript) -> Option<usize> {
        let &Subscript::Integer(integer) = subscript else { return None };
        ((integer as u64) < self.dense.len() as u64).then_some(integer as usize)
    }

    pub fn get(&self, subscript: &Subscript) -> Option<&Value> {
        match self.dense_index(subscript) {
            Some(index) => self.dense[index].as_ref(),
            None => self.entries[self.find(subscript).ok()?].value.as_ref(),
        }
    }

    /// The element, which is made if it is not there.
    #[inline(always)]
    pub fn element(&mut self, subscript: &Subscript) -> &mut Value {
        let cell = match self.dense_index(subscript) {
            Some(index) => &mut self.dense[index],
            None => return self.sparse_element(subscript),
        };
        cell.get_or_insert_with(|| {
            self.count += 1;
            Value::Unset
        })
    }

    #[inline(never)]
    #[cfg_attr(limpet_static, optimize(speed))]
    fn sparse_element(&mut self, subscript: &Subscript) -> &mut Value {
        match self.find(subscript) {
            Ok(index) => self.entries[index].value.get_or_insert_default(),
            Err(hash) => self.add(subscript, hash),
        }
    }

    #[inline(never)]
    pub fn insert(&mut self, subscript: &Subscript, value: Value) {
        self.element(subscript).set(value);
    }

    pub fn remove(&mut self, subscript: &Subscript) {
        let removed = match self.dense_index(subscript) {
            Some(index) => self.dense[index].take(),
            None => self.find(subscript).ok().and_then(|index| self.unlink(index)),
        };
        self.count -= usize::from(removed.is_some());
        if self.count == 0 {
            self.clear();
        }
    }

    /// Keeps its memory, since `split` fills the same array for record after record.
    pub fn clear(&mut self) {
        self.dense.clear();
        self.entries.clear();
        self.buckets.clear();
        (self.count, self.least_sparse, self.is_of_strings) = (0, None, false);
    }

    /// Leaves it with just these elements, numbered from 1.
    #[inline]
    pub fn fill(&mut self, elements: impl Iterator<Item = Value>) {
        self.clear();
        self.dense.push(None);
        self.dense.extend(elements.map(Some));
        self.count = self.dense.len() - 1;
    }

    /// Every subscript, in the order of `for (key in array)`.
    pub fn keys(&self) -> Vec<Value> {
        let dense = (0..).zip(&self.dense).filter(|cell| cell.1.is_some()).map(|cell| Key::Integer(cell.0));
        let mut keys = Vec::with_capacity(self.count);
        keys.extend(dense);
        for entry in self.entries.iter().filter(|entry| entry.value.is_some()) {
            keys.push(match &entry.key {
                Key::Integer(integer) => Key::Integer(*integer),
                Key::String(text) => Key::String(text.clone()),
            });
        }
        let as_value = |&index: &usize| match &keys[index] {
            &Key::Integer(integer) if !self.is_of_strings && as_integer(integer as f64) == Some(integer) => {
                Value::Number(integer as f64)
            }
            key => Value::String(key.text()),
        };
        order::of(&keys, self.is_of_strings).iter().map(as_value).collect()
    }

    /// The index of the entry, or else the hash for a new one.
    #[inline(never)]
    #[cfg_attr(limpet_static, optimize(speed))]
    fn find(&self, subscript: &Subscript) -> Result<usize, u32> {
        let hash = subscript.hash();
        let mut index = self.buckets.get(self.bucket(hash)).copied().unwrap_or(END) as usize;
        while let Some(entry) = self.entries.get(index) {
            let is_found = entry.hash == hash
                && match (&entry.key, subscript) {
                    (Key::Integer(key), Subscript::Integer(wanted)) => key == wanted,
                    (Key::String(key), Subscript::String(wanted)) => is_same(key, wanted),
                    _ => false,
                };
            if is_found {
                return Ok(index);
            }
            index = entry.next as usize;
        }
        Err(hash)
    }

    #[inline(always)]
    fn bucket(&self, hash: u32) -> usize {
        hash as usize & self.buckets.len().wrapping_sub(1)
    }

    #[inline(never)]
    fn add(&mut self, subscript: &Subscript, hash: u32) -> &mut Value {
        self.is_of_strings |= self.count == 0 && matches!(subscript, Subscript::String(_));
        self.count += 1;
        let key = match subscript {
            Subscript::String(View::Whole(text)) => Key::String(text.clone()),
            Subscript::String(part) => Key::String(Text::new(part)),
            &Subscript::Integer(integer) => {
                if let (Ok(index), false) = (usize::try_from(integer), self.is_of_strings) {
                    let least_sparse = self.least_sparse.unwrap_or(usize::MAX);
                    if index < least_sparse.min(4 * self.count + 64) {
                        self.dense.resize_with(index + 1, || None);
                        return self.dense[index].insert(Value::Unset);
                    }
                    self.least_sparse = Some(least_sparse.min(index));
                }
                Key::Integer(integer)
            }
        };
        if self.entries.len() >= self.buckets.len() / 2 {
            self.rebuild();
        }
        let (bucket, index) = (self.bucket(hash), self.entries.len());
        let next = std::mem::replace(&mut self.buckets[bucket], index as u32);
        self.entries.push(Entry { key, value: None, hash, next });
        self.entries[index].value.insert(Value::Unset)
    }

    fn unlink(&mut self, index: usize) -> Option<Value> {
        let Entry { hash, next, .. } = self.entries[index];
        let bucket = self.bucket(hash);
        let mut link = &mut self.buckets[bucket];
        while *link as usize != index {
            let before = *link as usize;
            link = &mut self.entries[before].next;
        }
        *link = next;
        self.entries[index].value.take()
    }

    /// Drops the deleted entries, and makes room for as many again as are left.
    #[cold]
    fn rebuild(&mut self) {
        self.entries.retain(|entry| entry.value.is_some());
        let size = (4 * self.entries.len()).next_power_of_two().max(16);
        self.buckets.clear();
        self.buckets.resize(size, END);
        for (index, entry) in (0..).zip(&mut self.entries) {
            entry.next = std::mem::replace(&mut self.buckets[entry.hash as usize & (size - 1)], index);
        }
    }
}

impl Key {
    pub(super) fn text(&self) -> Text {
        match self {
            Self::Integer(integer) => Text::from(*integer),
            Self::String(text) => text.clone(),
        }
    }
}
