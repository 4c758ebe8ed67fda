//! The conversions of `dd` that change the data: of each byte, of pairs of bytes, and between lines and records.
//!
//! Pairs, lines and records may run from one block into the next.

use super::operands::{Conversion, Operands};
use crate::context::Result;

/// The EBCDIC code of each byte, as POSIX gives it.
const EBCDIC: &[u8; 256] = b"\
    \x00\x01\x02\x03\x37\x2d\x2e\x2f\x16\x05\x25\x0b\x0c\x0d\x0e\x0f\
    \x10\x11\x12\x13\x3c\x3d\x32\x26\x18\x19\x3f\x27\x1c\x1d\x1e\x1f\
    \x40\x5a\x7f\x7b\x5b\x6c\x50\x7d\x4d\x5d\x5c\x4e\x6b\x60\x4b\x61\
    \xf0\xf1\xf2\xf3\xf4\xf5\xf6\xf7\xf8\xf9\x7a\x5e\x4c\x7e\x6e\x6f\
    \x7c\xc1\xc2\xc3\xc4\xc5\xc6\xc7\xc8\xc9\xd1\xd2\xd3\xd4\xd5\xd6\
    \xd7\xd8\xd9\xe2\xe3\xe4\xe5\xe6\xe7\xe8\xe9\xad\xe0\xbd\x9a\x6d\
    \x79\x81\x82\x83\x84\x85\x86\x87\x88\x89\x91\x92\x93\x94\x95\x96\
    \x97\x98\x99\xa2\xa3\xa4\xa5\xa6\xa7\xa8\xa9\xc0\x4f\xd0\x5f\x07\
    \x20\x21\x22\x23\x24\x15\x06\x17\x28\x29\x2a\x2b\x2c\x09\x0a\x1b\
    \x30\x31\x1a\x33\x34\x35\x36\x08\x38\x39\x3a\x3b\x04\x14\x3e\xe1\
    \x41\x42\x43\x44\x45\x46\x47\x48\x49\x51\x52\x53\x54\x55\x56\x57\
    \x58\x59\x62\x63\x64\x65\x66\x67\x68\x69\x70\x71\x72\x73\x74\x75\
    \x76\x77\x78\x80\x8a\x8b\x8c\x8d\x8e\x8f\x90\x6a\x9b\x9c\x9d\x9e\
    \x9f\xa0\xaa\xab\xac\x4a\xae\xaf\xb0\xb1\xb2\xb3\xb4\xb5\xb6\xb7\
    \xb8\xb9\xba\xbb\xbc\xa1\xbe\xbf\xca\xcb\xcc\xcd\xce\xcf\xda\xdb\
    \xdc\xdd\xde\xdf\xea\xeb\xec\xed\xee\xef\xfa\xfb\xfc\xfd\xfe\xff";

/// The bytes whose code is another in IBM's variant.
const IBM: [(u8, u8); 5] = [(0x5e, 0x5f), (0x7e, 0xa1), (0xcb, 0x9a), (0xd5, 0xad), (0xe5, 0xbd)];

/// Where converted bytes go.
type Sink<'a> = &'a mut dyn FnMut(&[u8]) -> Result<()>;

pub struct Converter {
    translation: Option<[u8; 256]>,
    swaps: bool,
    /// A byte that waits for the other of its pair.
    unpaired: Option<u8>,
    records: Records,
}

/// Turns lines into records of one size, or those into lines. It sees the bytes after their translation.
struct Records {
    /// 0 if the data is left as it is.
    size: usize,
    makes_lines: bool,
    newline: u8,
    space: u8,
    /// How much of this line or record has been seen.
    column: usize,
    /// Spaces that are written only if more than spaces follows in the record.
    held_spaces: usize,
    truncated: u64,
}

impl Converter {
    pub fn new(operands: &Operands) -> Self {
        let has = |conversion| operands.conversions.has(conversion);
        let mut codes = *EBCDIC;
        if has(Conversion::Ibm) {
            IBM.iter().for_each(|&(byte, code)| codes[usize::from(byte)] = code);
        }
        let encodes = has(Conversion::Ebcdic) || has(Conversion::Ibm);
        let encoded = |byte: u8| if encodes { codes[usize::from(byte)] } else { byte };
        let translates = encodes || has(Conversion::Ascii) || has(Conversion::Lower) || has(Conversion::Upper);
        let translation = translates.then(|| {
            let mut table = [0; 256];
            for byte in 0..=u8::MAX {
                let read = if has(Conversion::Ascii) { codes[usize::from(byte)] } else { byte };
                table[usize::from(read)] = encoded(match byte {
                    _ if has(Conversion::Lower) => byte.to_ascii_lowercase(),
                    _ if has(Conversion::Upper) => byte.to_ascii_uppercase(),
                    _ => byte,
                });
            }
            table
        });
        let (size, makes_lines, newline, space) =
            (operands.record_size, has(Conversion::Unblock), encoded(b'\n'), encoded(b' '));
        let records = Records { size, makes_lines, newline, space, column: 0, held_spaces: 0, truncated: 0 };
        Self { translation, swaps: has(Conversion::Swap), unpaired: None, records }
    }

    /// How many lines were too long for a record.
    pub fn truncated(&self) -> u64 {
        self.records.truncated
    }

    pub fn convert(&mut self, mut block: &mut [u8], sink: Sink) -> Result<()> {
        if let Some(table) = &self.translation {
            block.iter_mut().for_each(|byte| *byte = table[usize::from(*byte)]);
        }
        if self.swaps {
            if let Some(first) = self.unpaired.take()
                && let Some(second) = block.split_off_first_mut()
            {
                self.records.push(&[*second, first], sink)?;
            }
            if block.len() % 2 == 1 {
                self.unpaired = block.split_off_last_mut().copied();
            }
            block.chunks_exact_mut(2).for_each(|pair| pair.swap(0, 1));
        }
        self.records.push(block, sink)
    }

    pub fn finish(&mut self, sink: Sink) -> Result<()> {
        self.records.push(self.unpaired.as_slice(), sink)?;
        if self.records.column > 0 { self.records.end(sink) } else { Ok(()) }
    }
}

impl Records {
    fn push(&mut self, bytes: &[u8], sink: Sink) -> Result<()> {
        match self.size {
            0 => sink(bytes),
            _ if self.makes_lines => self.unblock(bytes, sink),
            _ => self.block(bytes, sink),
        }
    }

    fn block(&mut self, mut bytes: &[u8], sink: Sink) -> Result<()> {
        loop {
            let length = memchr::memchr(self.newline, bytes).unwrap_or(bytes.len());
            let room = self.size.saturating_sub(self.column);
            sink(&bytes[..length.min(room)])?;
            self.truncated += u64::from(length > room && self.column <= self.size);
            self.column = self.column.saturating_add(length);
            let Some(rest) = bytes.get(length + 1..) else { return Ok(()) };
            self.end(sink)?;
            bytes = rest;
        }
    }

    fn unblock(&mut self, mut bytes: &[u8], sink: Sink) -> Result<()> {
        while !bytes.is_empty() {
            let (part, rest) = bytes.split_at(bytes.len().min(self.size - self.column));
            let kept = part.iter().rposition(|&byte| byte != self.space).map_or(0, |last| last + 1);
            if kept > 0 {
                repeat(self.space, std::mem::take(&mut self.held_spaces), sink)?;
                sink(&part[..kept])?;
            }
            self.held_spaces += part.len() - kept;
            self.column += part.len();
            if self.column == self.size {
                self.end(sink)?;
            }
            bytes = rest;
        }
        Ok(())
    }

    /// Completes the line or the record that is being made.
    fn end(&mut self, sink: Sink) -> Result<()> {
        let missing = self.size.saturating_sub(self.column);
        (self.column, self.held_spaces) = (0, 0);
        if self.makes_lines { sink(&[self.newline]) } else { repeat(self.space, missing, sink) }
    }
}

fn repeat(byte: u8, count: usize, sink: Sink) -> Result<()> {
    let run = [byte; 128];
    (0..count).step_by(run.len()).try_for_each(|done| sink(&run[..run.len().min(count - done)]))
}
