//! Indexed arrays, which are dense until they are sparse.

use std::collections::{BTreeMap, VecDeque};
use text::Text;

/// A dense array may hold this many gaps for each element, and this many more, before it turns sparse.
const GAPS_PER_ELEMENT: u64 = 8;
const FREE_GAPS: u64 = 256;

#[derive(Clone)]
pub enum Indexed {
    /// The elements from index `start` on. The first and the last are never gaps.
    Dense {
        start: i64,
        slots: VecDeque<Option<Text>>,
        count: usize,
    },
    Sparse(BTreeMap<i64, Text>),
}

impl Default for Indexed {
    fn default() -> Self {
        Vec::new().into()
    }
}

impl From<Vec<Text>> for Indexed {
    #[cfg_attr(limpet_static, optimize(speed))]
    fn from(elements: Vec<Text>) -> Self {
        Self::Dense {
            start: 0,
            count: elements.len(),
            slots: elements.into_iter().map(Some).collect::<Vec<_>>().into(),
        }
    }
}

impl Indexed {
    pub fn len(&self) -> usize {
        match self {
            Self::Dense { count, .. } => *count,
            Self::Sparse(map) => map.len(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// One more than the highest index; 0 if there is none.
    pub fn end(&self) -> i64 {
        match self {
            Self::Dense { count: 0, .. } => 0,
            Self::Dense { start, slots, .. } => start.wrapping_add(slots.len() as i64),
            Self::Sparse(map) => map.last_key_value().map_or(0, |(index, _)| index.wrapping_add(1)),
        }
    }

    #[inline]
    pub fn get(&self, index: i64) -> Option<&Text> {
        match self {
            Self::Dense { start, slots, .. } => slots.get(position(*start, index))?.as_ref(),
            Self::Sparse(map) => map.get(&index),
        }
    }

    /// The element at `index`, which is made empty if it was not there.
    #[inline]
    #[cfg_attr(limpet_static, optimize(speed))]
    pub fn entry(&mut self, index: i64) -> &mut Text {
        if let Self::Dense { start, slots, .. } = self
            && position(*start, index) >= slots.len()
        {
            self.reach(index);
        }
        match self {
            Self::Dense { start, slots, count } => {
                let slot = &mut slots[position(*start, index)];
                *count += usize::from(slot.is_none());
                slot.get_or_insert_default()
            }
            Self::Sparse(map) => map.entry(index).or_default(),
        }
    }

    /// Makes room for an index outside the slots.
    fn reach(&mut self, index: i64) {
        let Self::Dense { start, slots, count } = self else { return };
        if slots.is_empty() {
            *start = index;
        }
        let span = index.abs_diff(*start).saturating_add(if index < *start { slots.len() as u64 } else { 1 });
        if span > *count as u64 * GAPS_PER_ELEMENT + FREE_GAPS {
            let mut map = BTreeMap::new();
            for (index, text) in self.iter_from(i64::MIN) {
                *map.entry(index).or_default() = text.clone();
            }
            *self = Self::Sparse(map);
            return;
        }
        while (slots.len() as u64) < span {
            if index < *start {
                slots.push_front(None);
                *start -= 1;
            } else {
                slots.push_back(None);
            }
        }
    }

    pub fn remove(&mut self, index: i64) {
        match self {
            Self::Dense { start, slots, count } => {
                *count -= usize::from(slots.get_mut(position(*start, index)).and_then(Option::take).is_some());
                while slots.front().is_some_and(Option::is_none) {
                    slots.pop_front();
                    *start = start.wrapping_add(1);
                }
                while slots.back().is_some_and(Option::is_none) {
                    slots.pop_back();
                }
            }
            Self::Sparse(map) => drop(map.remove(&index)),
        }
    }

    /// The elements whose index is at least `first`, in order.
    pub fn iter_from(&self, first: i64) -> Box<dyn Iterator<Item = (i64, &Text)> + '_> {
        match self {
            Self::Dense { start, slots, .. } => {
                let skipped = position(*start, first.max(*start)).min(slots.len());
                let numbered = slots.range(skipped..).zip(skipped..);
                Box::new(numbered.filter_map(|(slot, position)| Some((*start + position as i64, slot.as_ref()?))))
            }
            Self::Sparse(map) => Box::new(map.range(first..).map(|(index, text)| (*index, text))),
        }
    }

    pub fn values(&self) -> Vec<Text> {
        let mut values = Vec::with_capacity(self.len());
        match self {
            Self::Dense { slots, .. } => values.extend(slots.iter().flatten().cloned()),
            Self::Sparse(_) => values.extend(self.iter_from(i64::MIN).map(|(_, text)| text.clone())),
        }
        values
    }
}

/// Which slot an index has; one before `start` gets a slot past any end.
#[inline(always)]
fn position(start: i64, index: i64) -> usize {
    usize::try_from(index.wrapping_sub(start) as u64).unwrap_or(usize::MAX)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_a_map_whether_dense_or_sparse() {
        for spread in [1, 40, 1 << 40] {
            let (mut array, mut model) = (Indexed::default(), BTreeMap::new());
            let mut seed: i64 = 7;
            for step in 0..2000 {
                seed = seed * 16807 % 0x7fff_ffff;
                let index = seed % 97 * spread;
                if seed % 3 == 0 {
                    array.remove(index);
                    model.remove(&index);
                } else {
                    *array.entry(index) = step.into();
                    model.insert(index, Text::from(step));
                }
                assert!(array.iter_from(index).eq(model.range(index..).map(|(index, text)| (*index, text))));
                assert_eq!((array.len(), array.end()), (model.len(), model.keys().last().map_or(0, |last| last + 1)));
            }
        }
    }
}
