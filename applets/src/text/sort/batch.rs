//! Sorting in memory.
//!
//! Lines are sorted by numbers that sum up their first key, so that most steps touch no text. Each group that this
//! leaves undecided is sorted in the same way by what comes next: more of the key, the next key, and at last the place
//! in the input. Only keys without summaries are compared with each other.

use super::key::Key;
use super::order::Summary;
use super::output::Writer;
use super::settings::{self, Settings};
use crate::context::{BLOCK, Context, Input, Result, failure};
use std::cmp::Ordering;
use std::ops::Range;
use sys::huge_pages;
use sys::vector::{self, Lines};

/// Up to here, it is not worth asking how much memory there is.
const ALWAYS_AFFORDABLE: u64 = 1 << 20;
/// So that a place in the text fits 32 bits.
const MOST_MEMORY: u64 = 1 << 30;
/// How many lines ahead the text is fetched, when the lines are visited out of their order.
const LOOKAHEAD: usize = 12;

/// A part of the text.
#[derive(Clone, Copy)]
struct Span {
    start: u32,
    length: u32,
}

impl Span {
    #[inline(always)]
    fn of(part: &[u8], text: &[u8]) -> Self {
        Self { start: (part.as_ptr().addr() - text.as_ptr().addr()) as u32, length: part.len() as u32 }
    }

    #[inline(always)]
    fn within(self, text: &[u8]) -> &[u8] {
        &text[self.start as usize..][..self.length as usize]
    }

    fn pack(self) -> u64 {
        u64::from(self.start) << 32 | u64::from(self.length)
    }

    fn unpack(packed: u64) -> Self {
        Self { start: (packed >> 32) as u32, length: packed as u32 }
    }
}

#[derive(Clone, Copy)]
struct Entry {
    /// What the line is being sorted by: a summary, or the packed span of a key.
    cache: u64,
    /// Without its delimiter. The start is [`DROPPED`] for a line that `-u` leaves out.
    line: Span,
}

const DROPPED: u32 = u32::MAX;

/// Entries that are equal up to a key, and in the first summaries of that key.
struct Group {
    entries: Range<usize>,
    key: usize,
    depth: usize,
}

pub struct Batch<'a> {
    settings: &'a Settings<'a>,
    /// Whole lines, each with its delimiter.
    text: Vec<u8>,
    lines: usize,
    /// How much memory the text and its entries may take, once that is known.
    limit: Option<u64>,
}

impl<'a> Batch<'a> {
    pub fn new(settings: &'a Settings) -> Self {
        Self { settings, text: Vec::new(), lines: 0, limit: settings.memory }
    }

    /// Reads until the input ends or the batch is full, and says whether it is full.
    #[inline(never)]
    #[cfg_attr(limpet_static, optimize(speed))]
    pub fn fill(&mut self, context: &mut Context, input: &mut Input) -> Result<bool> {
        let delimiter = self.settings.delimiter;
        loop {
            let lines = input.lines(context, delimiter)?;
            let Some(&last) = lines.last() else { return Ok(false) };
            if self.text.len() + lines.len() >= DROPPED as usize {
                return Err(failure!("line too long"));
            }
            self.lines += vector::count(lines, delimiter) + usize::from(last != delimiter);
            if self.text.capacity() - self.text.len() <= lines.len() {
                self.text.reserve(lines.len() + 1);
                huge_pages::prefer_for(&self.text);
            }
            self.text.extend_from_slice(lines);
            self.text.extend((last != delimiter).then_some(delimiter));
            if self.is_full() {
                return Ok(true);
            }
        }
    }

    fn is_full(&mut self) -> bool {
        let used = self.text.len() as u64 + (self.lines * size_of::<Entry>()) as u64;
        (self.limit.is_some() || used > ALWAYS_AFFORDABLE)
            && used >= (*self.limit.get_or_insert_with(settings::usual_memory)).clamp(BLOCK as u64, MOST_MEMORY)
    }

    /// Writes the lines in order, and forgets them.
    #[cfg_attr(limpet_static, optimize(speed))]
    pub fn drain(&mut self, context: &mut Context, writer: &mut Writer) -> Result<()> {
        context.expect_memory(self.lines * size_of::<Entry>())?;
        let mut entries = Vec::with_capacity(self.lines);
        huge_pages::prefer_for(&entries);
        for line in Lines::new(&self.text, self.settings.delimiter) {
            entries.push(Entry { cache: 0, line: Span::of(line, &self.text) });
        }
        let mut groups = vec![Group { entries: 0..entries.len(), key: 0, depth: 0 }];
        while let Some(group) = groups.pop() {
            context.checkpoint()?;
            self.sort_group(&mut entries, group, &mut groups);
        }
        for (index, Entry { line, .. }) in entries.iter().enumerate() {
            self.fetch(entries.get(index + LOOKAHEAD));
            if line.start != DROPPED {
                writer.write(context, Span { length: line.length + 1, ..*line }.within(&self.text))?;
            }
        }
        self.text.clear();
        self.lines = 0;
        Ok(())
    }

    #[inline(always)]
    fn fetch(&self, entry: Option<&Entry>) {
        if let Some(line) = entry.and_then(|entry| self.text.get(entry.line.start as usize..)) {
            vector::prefetch(line);
            vector::prefetch(line.get(64..).unwrap_or(line));
        }
    }

    /// Sorts a group by its next step, and adds the parts of it that are still undecided.
    fn sort_group(&self, all: &mut [Entry], group: Group, undecided: &mut Vec<Group>) {
        let order = &self.settings.order;
        // Groups are taken from the end to the start, so these lines are likely to be next.
        all[group.entries.start.saturating_sub(4)..group.entries.start].iter().for_each(|next| self.fetch(Some(next)));
        let entries = &mut all[group.entries.clone()];
        let Some(key) = order.keys.get(group.key) else { return self.settle_equal_lines(entries) };
        let has_summary = group.depth < order.summary_count(key);
        let inversion = if key.letters.has(b'r') { u64::MAX } else { 0 };
        for index in 0..entries.len() {
            self.fetch(entries.get(index + LOOKAHEAD));
            let found = key.find(entries[index].line.within(&self.text), order.separator);
            entries[index].cache = match has_summary {
                true => order.summary(key, found, group.depth).0 ^ inversion,
                false => Span::of(found, &self.text).pack(),
            };
        }
        if has_summary {
            sort_by_cache(entries);
        } else {
            merge_sort(entries, &mut Vec::new(), &|one, other| self.compare(key, one, other));
        }
        let mut start = 0;
        for end in 1..=entries.len() {
            let first = entries[start];
            let is_tie = |next: &Entry| {
                if has_summary { next.cache == first.cache } else { self.compare(key, &first, next).is_eq() }
            };
            if entries.get(end).is_some_and(is_tie) {
                continue;
            }
            if end - start > 1 {
                let entries = group.entries.start + start..group.entries.start + end;
                undecided.push(match has_summary && Summary(first.cache ^ inversion).is_partial() {
                    true => Group { entries, key: group.key, depth: group.depth + 1 },
                    false => Group { entries, key: group.key + 1, depth: 0 },
                });
            }
            start = end;
        }
    }

    #[cfg_attr(limpet_static, optimize(speed))]
    fn compare(&self, key: &Key, one: &Entry, other: &Entry) -> Ordering {
        let found = |entry: &Entry| Span::unpack(entry.cache).within(&self.text);
        self.settings.order.compare_keys(key, found(one), found(other))
    }

    /// Puts lines whose keys are all equal in the order of the input.
    fn settle_equal_lines(&self, entries: &mut [Entry]) {
        if !self.settings.order.keys.last().is_some_and(Key::is_plain_line) {
            entries.iter_mut().for_each(|entry| entry.cache = entry.line.pack());
            sort_by_cache(entries);
        }
        if self.settings.is_unique {
            entries[1..].iter_mut().for_each(|entry| entry.line.start = DROPPED);
        }
    }
}

#[inline(never)]
#[cfg_attr(limpet_static, optimize(speed))]
fn sort_by_cache(entries: &mut [Entry]) {
    entries.sort_unstable_by_key(|entry| entry.cache);
}

/// It makes few comparisons, and unlike the standard library's sorts it bears a locale whose order is inconsistent.
fn merge_sort(entries: &mut [Entry], spare: &mut Vec<Entry>, compare: &dyn Fn(&Entry, &Entry) -> Ordering) {
    let middle = entries.len() / 2;
    if middle == 0 {
        return;
    }
    merge_sort(&mut entries[..middle], spare, compare);
    merge_sort(&mut entries[middle..], spare, compare);
    if compare(&entries[middle - 1], &entries[middle]).is_le() {
        return;
    }
    spare.clear();
    spare.extend_from_slice(&entries[..middle]);
    let (mut place, mut right) = (0, middle);
    for left in spare {
        while entries.get(right).is_some_and(|next| compare(next, left).is_lt()) {
            entries[place] = entries[right];
            (place, right) = (place + 1, right + 1);
        }
        entries[place] = *left;
        place += 1;
    }
}
