//! `$0` and its fields.
//!
//! A field is a range of the record's bytes, and is looked for only when it is asked for. The text of an assigned field
//! goes after the end of `$0`, which is put together again only when it is next read.

use super::split::Splitter;
use super::value::{Value, View};
use std::ops::Range;
use std::rc::Rc;
use text::Text;

pub struct Record {
    bytes: Rc<Vec<u8>>,
    /// How many of the bytes are `$0`.
    length: usize,
    fields: Vec<Range<usize>>,
    /// Where the search for fields goes on, unless all are found.
    unsplit: Option<usize>,
    /// The values that fields were given, by their numbers, since those keep their types.
    assigned: Vec<Option<Value>>,
    /// Whether `$0` is behind its fields.
    is_stale: bool,
    /// Whether `$0` is a plain string, which never compares as a number.
    pub is_string: bool,
    /// Whether `NF` is as the program last set it.
    is_count_assigned: bool,
    splitter: Splitter,
    /// `OFS`
    joiner: Text,
    /// Memory for the next `$0` that is put together.
    spare: Vec<u8>,
}

impl Record {
    pub fn new() -> Self {
        Self {
            bytes: Rc::default(),
            length: 0,
            fields: Vec::new(),
            unsplit: None,
            assigned: Vec::new(),
            is_stale: false,
            is_string: false,
            is_count_assigned: false,
            splitter: Splitter::Blanks,
            joiner: Text::of_byte(b' '),
            spare: Vec::new(),
        }
    }

    #[inline]
    #[cfg_attr(limpet_static, optimize(speed))]
    pub fn set(&mut self, text: &[u8]) {
        match Rc::get_mut(&mut self.bytes) {
            Some(bytes) => {
                bytes.clear();
                bytes.extend_from_slice(text);
            }
            None => self.bytes = Rc::new(text.to_vec()),
        }
        if !self.assigned.is_empty() {
            self.assigned.clear();
        }
        self.fields.clear();
        (self.length, self.unsplit) = (text.len(), Some(0));
        (self.is_stale, self.is_string, self.is_count_assigned) = (false, false, false);
    }

    /// The change is for the records to come.
    pub fn set_splitter(&mut self, splitter: Splitter) {
        self.count();
        self.splitter = splitter;
    }

    #[inline(always)]
    pub fn joiner(&self) -> &[u8] {
        &self.joiner
    }

    /// The change is for the assignments to come.
    pub fn set_joiner(&mut self, joiner: Text) {
        self.range(0);
        self.joiner = joiner;
    }

    #[inline]
    pub fn count(&mut self) -> usize {
        self.split_up_to(usize::MAX);
        self.fields.len()
    }

    pub fn is_count_assigned(&self) -> bool {
        self.is_count_assigned
    }

    pub fn set_count(&mut self, count: usize) {
        self.count();
        self.fields.resize(count, 0..0);
        self.assigned.truncate(count + 1);
        (self.is_stale, self.is_string, self.is_count_assigned) = (true, true, true);
    }

    #[inline(always)]
    pub fn field(&mut self, number: usize) -> &[u8] {
        let range = self.range(number);
        &self.bytes[range]
    }

    #[inline(always)]
    pub fn view(&mut self, number: usize) -> View {
        let range = self.range(number);
        View::Part(self.bytes.clone(), range)
    }

    #[inline(always)]
    pub fn assigned(&self, number: usize) -> Option<&Value> {
        self.assigned.get(number)?.as_ref()
    }

    /// Whether a field is as it was read, and so compares as a number if it looks like one.
    #[inline(always)]
    pub fn is_input(&self, number: usize) -> bool {
        if number == 0 { !self.is_string } else { self.assigned(number).is_none() }
    }

    #[cfg_attr(limpet_static, optimize(speed))]
    pub fn value(&mut self, number: usize) -> Value {
        match self.assigned(number).and_then(Value::scalar) {
            Some(value) => value,
            None if self.is_input(number) => Value::Input(self.field(number).into()),
            None => Value::String(self.field(number).into()),
        }
    }

    /// Assigns to a field other than `$0`. `text` is the string that the value converts to.
    pub fn set_field(&mut self, number: usize, text: &[u8], value: Value) {
        // The texts of earlier assignments must not pile up without bound.
        if self.bytes.len() > 2 * (self.length + self.fields.len()) + 4096 {
            self.rebuild();
        }
        if number > self.count() {
            self.fields.resize(number, 0..0);
            self.is_count_assigned = false;
        }
        let bytes = self.unshared();
        let start = bytes.len();
        bytes.extend_from_slice(text);
        self.fields[number - 1] = start..start + text.len();
        if self.assigned.len() <= number {
            self.assigned.resize_with(number + 1, || None);
        }
        self.assigned[number] = Some(value);
        (self.is_stale, self.is_string) = (true, true);
    }

    #[inline(always)]
    fn range(&mut self, number: usize) -> Range<usize> {
        match self.fields.get(number.wrapping_sub(1)) {
            Some(field) => field.clone(),
            None if number == 0 && !self.is_stale => 0..self.length,
            None => self.find_range(number),
        }
    }

    #[inline(never)]
    #[cfg_attr(limpet_static, optimize(speed))]
    fn find_range(&mut self, number: usize) -> Range<usize> {
        if number == 0 {
            self.rebuild();
            return 0..self.length;
        }
        self.split_up_to(number);
        self.fields.get(number - 1).cloned().unwrap_or_default()
    }

    #[inline(always)]
    fn split_up_to(&mut self, wanted: usize) {
        if let Some(from) = self.unsplit {
            self.unsplit = self.splitter.split(&self.bytes, from, wanted, &mut self.fields);
        }
    }

    #[inline(never)]
    fn rebuild(&mut self) {
        let mut joined = std::mem::take(&mut self.spare);
        joined.clear();
        for field in &mut self.fields {
            let start = joined.len();
            joined.extend_from_slice(&self.bytes[field.clone()]);
            *field = start..joined.len();
            push_short(&mut joined, &self.joiner);
        }
        joined.truncate(self.fields.last().map_or(0, |last| last.end));
        (self.length, self.is_stale) = (joined.len(), false);
        self.spare = std::mem::replace(self.unshared(), joined);
    }

    fn unshared(&mut self) -> &mut Vec<u8> {
        Rc::make_mut(&mut self.bytes)
    }
}

/// Appends what is most often one byte.
#[inline(always)]
pub fn push_short(buffer: &mut Vec<u8>, text: &[u8]) {
    match *text {
        [byte] => buffer.push(byte),
        _ => buffer.extend_from_slice(text),
    }
}
