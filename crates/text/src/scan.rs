//! The byte tokenizer under the shell's lexer and the applets.

/// A set of bytes, tested in one step.
pub struct ByteSet([u64; 4]);

impl ByteSet {
    pub const fn of(members: &[u8]) -> Self {
        let mut words = [0; 4];
        let mut index = 0;
        while index < members.len() {
            words[(members[index] / 64) as usize] |= 1 << (members[index] % 64);
            index += 1;
        }
        Self(words)
    }

    #[inline(always)]
    pub const fn contains(&self, byte: u8) -> bool {
        self.0[(byte / 64) as usize] >> (byte % 64) & 1 != 0
    }

    /// Where the first member stands in `text`.
    #[inline]
    pub fn find(&self, text: &[u8]) -> Option<usize> {
        text.iter().position(|&byte| self.contains(byte))
    }
}

/// A set of bytes for the hottest loops: eight times the size of a `ByteSet`, and tested in half the time.
pub struct ByteTable([bool; 256]);

impl ByteTable {
    pub const fn of(members: &[u8]) -> Self {
        let mut table = [false; 256];
        let mut index = 0;
        while index < members.len() {
            table[members[index] as usize] = true;
            index += 1;
        }
        Self(table)
    }

    #[inline(always)]
    pub const fn contains(&self, byte: u8) -> bool {
        self.0[byte as usize]
    }

    /// How much of `text` comes before the first member.
    #[inline(always)]
    pub fn distance(&self, text: &[u8]) -> usize {
        text.iter().position(|&byte| self.contains(byte)).unwrap_or(text.len())
    }

    /// [`Self::distance`] without a loop, which a build for size would not unroll.
    #[inline(always)]
    pub fn distance_in_chunk(&self, chunk: &[u8; 16]) -> usize {
        macro_rules! test_each {
            ($($index:literal)*) => {$(
                if self.contains(chunk[$index]) {
                    return $index;
                }
            )*};
        }
        test_each!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15);
        chunk.len()
    }
}

#[inline(always)]
pub const fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t')
}

/// C's `isspace`, which unlike Rust's includes the vertical tab.
#[inline(always)]
pub const fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

#[inline(always)]
pub const fn starts_name(byte: u8) -> bool {
    byte.is_ascii_alphabetic() || byte == b'_'
}

#[inline(always)]
pub const fn continues_name(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

/// Whether `text` can name a variable.
pub fn is_name(text: &[u8]) -> bool {
    !text.is_empty() && Scanner::new(text).name().len() == text.len()
}

/// A position in a byte string, which moves forward a token at a time.
#[derive(Clone, Copy)]
pub struct Scanner<'a> {
    rest: &'a [u8],
}

impl<'a> Scanner<'a> {
    #[inline(always)]
    pub fn new(text: &'a [u8]) -> Self {
        Self { rest: text }
    }

    /// What has not been taken yet.
    #[inline(always)]
    pub fn rest(&self) -> &'a [u8] {
        self.rest
    }

    #[inline(always)]
    pub fn is_done(&self) -> bool {
        self.rest.is_empty()
    }

    #[inline(always)]
    pub fn peek(&self) -> Option<u8> {
        self.rest.first().copied()
    }

    #[inline(always)]
    pub fn byte(&mut self) -> Option<u8> {
        self.rest.split_off_first().copied()
    }

    /// Takes `wanted` if it comes next.
    #[inline(always)]
    pub fn eat(&mut self, wanted: u8) -> bool {
        let found = self.peek() == Some(wanted);
        if found {
            self.byte();
        }
        found
    }

    /// Takes `wanted` if all of it comes next.
    #[inline]
    pub fn eat_all(&mut self, wanted: &[u8]) -> bool {
        self.rest.strip_prefix(wanted).map(|rest| self.rest = rest).is_some()
    }

    /// Takes `count` bytes, or as many as are left.
    #[inline(always)]
    pub fn take(&mut self, count: usize) -> &'a [u8] {
        let taken;
        (taken, self.rest) = self.rest.split_at(count.min(self.rest.len()));
        taken
    }

    #[inline(always)]
    pub fn take_while(&mut self, wanted: impl Fn(u8) -> bool) -> &'a [u8] {
        self.take(self.rest.iter().position(|&byte| !wanted(byte)).unwrap_or(usize::MAX))
    }

    /// Takes everything before `stop`, or before the end.
    #[inline]
    pub fn until(&mut self, stop: u8) -> &'a [u8] {
        self.take(memchr::memchr(stop, self.rest).unwrap_or(usize::MAX))
    }

    /// Takes everything before the first of two bytes, or before the end.
    #[inline]
    pub fn until_either(&mut self, one: u8, other: u8) -> &'a [u8] {
        self.take(memchr::memchr2(one, other, self.rest).unwrap_or(usize::MAX))
    }

    /// Takes a variable name, which is empty if none comes next.
    #[inline]
    pub fn name(&mut self) -> &'a [u8] {
        if self.peek().is_some_and(starts_name) { self.take_while(continues_name) } else { &[] }
    }

    #[inline]
    pub fn digits(&mut self) -> &'a [u8] {
        self.take_while(|byte| byte.is_ascii_digit())
    }
}
