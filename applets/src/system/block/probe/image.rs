//! The bytes of a device, read so that no offset in them can lead astray.

/// A device, a file, or a part of one.
pub struct Image<'a> {
    /// Fills a buffer from an offset, and says whether it could.
    pub read: &'a dyn Fn(u64, &mut [u8]) -> bool,
    pub size: u64,
    /// The unit of a partition table.
    pub sector_size: u64,
}

/// Some bytes of an image. A field beyond their end is empty, or 0.
pub struct Block(Vec<u8>);

/// No table that is worth reading is longer.
const LONGEST_BLOCK: u64 = 4 << 20;

impl Image<'_> {
    /// There is none unless all of it can be read.
    pub(super) fn block(&self, offset: u64, length: u64) -> Option<Block> {
        if length > LONGEST_BLOCK || offset.checked_add(length)? > self.size {
            return None;
        }
        let mut bytes = vec![0; length as usize];
        (self.read)(offset, &mut bytes).then_some(Block(bytes))
    }
}

impl Block {
    pub fn all(&self) -> &[u8] {
        &self.0
    }

    #[inline(never)]
    pub fn bytes(&self, at: usize, length: usize) -> &[u8] {
        self.0.get(at..).and_then(|rest| rest.get(..length)).unwrap_or_default()
    }

    #[inline(never)]
    pub fn has(&self, at: usize, magic: &[u8]) -> bool {
        self.bytes(at, magic.len()) == magic
    }

    /// A little-endian number.
    #[inline(never)]
    pub fn little(&self, at: usize, width: usize) -> u64 {
        self.bytes(at, width).iter().rfold(0, |number, &byte| number << 8 | u64::from(byte))
    }

    /// A big-endian number.
    #[inline(never)]
    pub fn big(&self, at: usize, width: usize) -> u64 {
        self.bytes(at, width).iter().fold(0, |number, &byte| number << 8 | u64::from(byte))
    }
}
