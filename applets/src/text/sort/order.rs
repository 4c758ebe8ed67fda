//! The order of lines, told in two ways that must agree: by comparing two keys, and by a number that sums up one.

use super::key::{self, Key, Kind, Letters};
use super::number::Decimal;
use crate::Environment;
use crate::support::format::{Float, Layout};
use crate::support::version;
use md5::{Digest, Md5};
use std::borrow::Cow;
use std::cmp::Ordering;
use sys::Convention;
use sys::locale::Collation;
use text::Text;
use text::scan::Scanner;

/// How many bytes of text a summary holds.
pub const SUMMARY_BYTES: usize = 7;

/// A key with a lower summary is a lower key. Keys with the same one are equal, unless it is partial.
#[derive(Clone, Copy)]
pub struct Summary(pub u64);

impl Summary {
    #[inline(always)]
    pub fn is_partial(self) -> bool {
        self.0 & 1 == 1
    }

    /// The first bytes, and then the length if those are all.
    #[inline(always)]
    fn of_text(text: &[u8]) -> Self {
        match text.first_chunk() {
            Some(bytes) => Self(u64::from_be_bytes(*bytes) | 0xff),
            None => {
                let bytes = text.iter().rfold(0, |later, &byte| later >> 8 | u64::from(byte) << 56);
                Self(bytes | (text.len() as u64) << 1)
            }
        }
    }
}

/// What the locale says.
pub struct Conventions {
    pub point: u8,
    pub group_separator: Option<u8>,
    collation: Collation,
    months: Vec<Text>,
}

impl Conventions {
    /// Looks up only what the keys need.
    pub fn of(environment: &dyn Environment, keys: &[Key]) -> Self {
        let has = |kind| keys.iter().any(|key| key.kind == kind);
        let byte = |convention| {
            let text = (has(Kind::Decimal) || has(Kind::Float)).then(|| environment.convention(convention))??;
            (text.len() == 1).then(|| text[0])
        };
        let month = |index: u8| {
            let usual = || Text::new(&b"JANFEBMARAPRMAYJUNJULAUGSEPOCTNOVDEC"[usize::from(index) * 3..][..3]);
            environment.convention(Convention::ShortMonth(index)).unwrap_or_else(usual)
        };
        Self {
            point: byte(Convention::DecimalPoint).unwrap_or(b'.'),
            group_separator: byte(Convention::GroupSeparator),
            collation: Collation::of(&environment.locale_name("LC_COLLATE")),
            months: (0..if has(Kind::Month) { 12 } else { 0 }).map(month).collect(),
        }
    }
}

pub struct Order {
    /// There is at least one.
    pub keys: Vec<Key>,
    pub separator: Option<u8>,
    pub conventions: Conventions,
    /// What makes one random order differ from another.
    pub salt: [u8; 16],
}

impl Order {
    pub fn compare(&self, one: &[u8], other: &[u8]) -> Ordering {
        for key in &self.keys {
            let ordering = self.compare_keys(key, key.find(one, self.separator), key.find(other, self.separator));
            if ordering.is_ne() {
                return ordering;
            }
        }
        Ordering::Equal
    }

    /// Compares what a key has found in two lines.
    pub fn compare_keys(&self, key: &Key, one: &[u8], other: &[u8]) -> Ordering {
        let (letters, collation) = (key.letters, self.conventions.collation);
        let ordering = match key.kind {
            Kind::Text if !letters.alter_text() => collation.compare(one, other),
            Kind::Decimal => self.decimal(one, letters).compare(&self.decimal(other, letters)),
            Kind::Float => self.float_rank(one).cmp(&self.float_rank(other)),
            Kind::Month => self.month(one).cmp(&self.month(other)),
            Kind::Text | Kind::Random | Kind::Version => {
                let (one, other) = (altered(one, letters), altered(other, letters));
                match key.kind {
                    Kind::Version => version::compare(&one, &other),
                    Kind::Random => self.hash(&one).cmp(&self.hash(&other)).then_with(|| one.cmp(&other)),
                    _ => collation.compare(&one, &other),
                }
            }
        };
        if letters.has(b'r') { ordering.reverse() } else { ordering }
    }

    /// How many summaries a key has. Each but the first tells apart keys that the one before left undecided.
    pub fn summary_count(&self, key: &Key) -> usize {
        match key.kind {
            Kind::Version => 0,
            Kind::Text if self.conventions.collation.is_by_locale() => 0,
            // Beyond this, comparing long keys is faster than finding them again for each few bytes.
            Kind::Text => 16,
            _ => 1,
        }
    }

    /// The summary at some depth of what a key has found, in rising order whatever the key says.
    #[inline(always)]
    pub fn summary(&self, key: &Key, text: &[u8], depth: usize) -> Summary {
        if key.kind == Kind::Text && !key.letters.alter_text() {
            return Summary::of_text(text.get(depth * SUMMARY_BYTES..).unwrap_or_default());
        }
        self.interpreted_summary(key, text, depth)
    }

    fn interpreted_summary(&self, key: &Key, text: &[u8], depth: usize) -> Summary {
        match key.kind {
            Kind::Decimal => Decimal::read(text, key.letters, &self.conventions).summary(),
            Kind::Float => {
                // A rank has 16 bits of exponent above 64 of mantissa, but for the extremes.
                let rank = self.float_rank(text);
                let high_bits = (rank >> 18).clamp(i64::MIN.into(), i64::MAX.into()) as i64;
                Summary(high_bits as u64 ^ 1 << 63 | 1)
            }
            Kind::Month => Summary((self.month(text) as u64) << 1),
            Kind::Random => Summary((self.hash(&altered(text, key.letters)) >> 64) as u64 | 1),
            Kind::Text | Kind::Version => {
                let (mut bytes, mut length) = ([0; SUMMARY_BYTES + 1], 0);
                let kept = text.iter().filter_map(|&byte| alter(byte, key.letters)).skip(depth * SUMMARY_BYTES);
                for (place, byte) in bytes.iter_mut().zip(kept) {
                    (*place, length) = (byte, length + 1);
                }
                Summary::of_text(&bytes[..length])
            }
        }
    }

    #[inline(never)]
    fn decimal<'a>(&self, text: &'a [u8], letters: Letters) -> Decimal<'a> {
        Decimal::read(text, letters, &self.conventions)
    }

    /// What is no number comes first, then NaN, then the numbers.
    fn float_rank(&self, text: &[u8]) -> i128 {
        const LOWEST_NUMBER: i128 = i128::MIN + 3;
        match Float::take(&mut Scanner::new(text), Layout::EXTENDED, &[self.conventions.point]) {
            None => i128::MIN,
            Some((float, _)) => {
                float.rank().map_or(i128::MIN + 1 + i128::from(float.is_negative), |rank| rank.max(LOWEST_NUMBER))
            }
        }
    }

    /// From 1, and 0 for what is none.
    fn month(&self, text: &[u8]) -> usize {
        let text = key::after_blanks(text);
        let is_named = |name: &Text| text.get(..name.len()).is_some_and(|start| start.eq_ignore_ascii_case(name));
        self.conventions.months.iter().position(is_named).map_or(0, |index| index + 1)
    }

    fn hash(&self, text: &[u8]) -> u128 {
        u128::from_be_bytes(Md5::new_with_prefix(self.salt).chain_update(text).finalize().into())
    }
}

/// What `-d`, `-f` and `-i` make of a byte.
#[inline(always)]
fn alter(byte: u8, letters: Letters) -> Option<u8> {
    let is_kept = match letters.has(b'd') {
        true => byte.is_ascii_alphanumeric() || key::is_blank(byte),
        false => !letters.has(b'i') || matches!(byte, b' '..=b'~'),
    };
    is_kept.then(|| if letters.has(b'f') { byte.to_ascii_uppercase() } else { byte })
}

fn altered(text: &[u8], letters: Letters) -> Cow<'_, [u8]> {
    if letters.alter_text() { text.iter().filter_map(|&byte| alter(byte, letters)).collect() } else { text.into() }
}
