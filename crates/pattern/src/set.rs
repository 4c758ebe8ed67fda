//! The set of characters that a bracket expression stands for, in either kind of pattern.

use super::character::{Character, Class, Fold, LOWER, UPPER};
use sys::locale::Collation;

pub struct Set {
    /// The answer for each byte, once `finish` has run.
    bytes: [u64; 4],
    wide_ranges: Vec<(Character, Character)>,
    collated_ranges: Vec<(Character, Character)>,
    classes: Vec<Class>,
    is_negated: bool,
    fold: Fold,
}

impl Set {
    /// An empty set. `fold` applies to its ranges, and not to its classes.
    pub fn new(fold: Fold) -> Self {
        Self {
            bytes: [0; 4],
            wide_ranges: Vec::new(),
            collated_ranges: Vec::new(),
            classes: Vec::new(),
            is_negated: false,
            fold,
        }
    }

    pub fn negate(&mut self) {
        self.is_negated = true;
    }

    pub fn add(&mut self, member: Character) {
        self.add_range(member, member);
    }

    pub fn add_range(&mut self, first: Character, last: Character) {
        let (first, last) = (first.folded(self.fold), last.folded(self.fold));
        let last_byte = match last {
            Character::Byte(byte) => byte,
            Character::Wide(_) => {
                self.wide_ranges.push((first, last));
                0x7F
            }
        };
        if let Character::Byte(first_byte) = first {
            for byte in first_byte..=last_byte {
                self.bytes[usize::from(byte / 64)] |= 1 << (byte % 64);
            }
        }
    }

    /// Adds what the locale sorts from `first` to `last`.
    #[cold]
    pub fn add_collated_range(&mut self, first: Character, last: Character) {
        let range = (first.folded(self.fold), last.folded(self.fold));
        (1..=u8::MAX).map(Character::Byte).filter(|&byte| collates_within(range, byte)).for_each(|byte| self.add(byte));
        self.collated_ranges.push(range);
    }

    pub fn add_class(&mut self, class: Class) {
        if !self.classes.contains(&class) {
            self.classes.push(class);
        }
    }

    /// Makes the set ready for use. In UTF-8 no set holds a stray byte.
    pub fn finish(mut self, utf8: bool) -> Self {
        const CASE_DISTANCE: u8 = b'a' - b'A';
        let mut ascii = u128::from(self.bytes[0]) | u128::from(self.bytes[1]) << 64;
        match self.fold {
            Fold::None => {}
            Fold::Lower => ascii = ascii & !UPPER | (ascii & LOWER) >> CASE_DISTANCE,
            Fold::Upper => ascii = ascii & !LOWER | (ascii & UPPER) << CASE_DISTANCE,
        }
        ascii = self.classes.iter().fold(ascii, |ascii, class| ascii | class.ascii_members());
        (self.bytes[0], self.bytes[1]) = (ascii as u64, (ascii >> 64) as u64);
        if self.is_negated {
            self.bytes = self.bytes.map(|word| !word);
        }
        if utf8 {
            self.bytes[2..].fill(0);
        }
        self
    }

    /// Whether a subject must be decoded for the set to judge it rightly.
    pub fn may_hold_wide(&self) -> bool {
        self.is_negated
            || !self.wide_ranges.is_empty()
            || !self.collated_ranges.is_empty()
            || self.classes.iter().any(|class| class.has_wide_members())
    }

    /// Whether it may hold some wide characters, and not others.
    #[cfg(feature = "utilities")]
    pub fn tells_wide_apart(&self) -> bool {
        !self.wide_ranges.is_empty() || self.classes.iter().any(|class| class.has_wide_members())
    }

    /// The single bytes that it holds, a bit for each.
    pub fn bytes(&self) -> [u64; 4] {
        self.bytes
    }

    #[inline(always)]
    pub fn contains(&self, character: Character) -> bool {
        match character {
            Character::Byte(byte) => self.bytes[usize::from(byte / 64)] >> (byte % 64) & 1 != 0,
            Character::Wide(wide) => self.lists_wide(wide) != self.is_negated,
        }
    }

    fn lists_wide(&self, wide: char) -> bool {
        let folded = Character::Wide(wide).folded(self.fold);
        self.wide_ranges.iter().any(|&(first, last)| first <= folded && folded <= last)
            || self.collated_ranges.iter().any(|&range| collates_within(range, folded))
            || self.classes.iter().any(|class| class.contains_wide(wide))
    }
}

fn collates_within((first, last): (Character, Character), character: Character) -> bool {
    let encoded = |character| match character {
        Character::Byte(byte) => vec![byte],
        Character::Wide(wide) => wide.encode_utf8(&mut [0; 4]).as_bytes().to_vec(),
    };
    let is_in_order = |one, other| Collation::LOADED.compare(&encoded(one), &encoded(other)).is_le();
    is_in_order(first, character) && is_in_order(character, last)
}
