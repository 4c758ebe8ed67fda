//! Files under names that are new, and that nobody can foresee.

use crate::context::{Caught, Context, Result};
use std::ops::Range;
use sys::{Errno, process, time};
use text::bytes;

const ALPHABET: &[u8; 62] = b"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789";

/// As many as there are names of three letters.
const MOST_ATTEMPTS: usize = 62 * 62 * 62;

/// Makes something under a name, and fails with `EXIST` if that is taken.
pub type Create<'a> = &'a mut dyn FnMut(&mut Context, &[u8]) -> Result<()>;

/// Fills a part of `name` with random letters and digits, again and again until `create` finds that name free.
pub fn create_unique(context: &mut Context, name: &mut [u8], random: Range<usize>, create: Create<'_>) -> Result<()> {
    for _ in 0..MOST_ATTEMPTS {
        // 32 bits are enough for five characters.
        for chunk in name[random.clone()].chunks_mut(5) {
            let mut bits = process::entropy().unwrap_or_else(bits_from_clock) as usize;
            for byte in chunk {
                (*byte, bits) = (ALPHABET[bits % ALPHABET.len()], bits / ALPHABET.len());
            }
        }
        match create(context, name).caught()? {
            Err(Errno::EXIST) => context.checkpoint()?,
            created => return Ok(created?),
        }
    }
    Err(Errno::EXIST.into())
}

/// Has `create` make a file that will soon be renamed, and gives its path. `directory` is empty, or ends in a slash.
pub fn create_hidden(context: &mut Context, directory: &[u8], create: Create<'_>) -> Result<Vec<u8>> {
    const RANDOM: &str = "XXXXXXXXXX";
    let mut path = bytes!(directory, ".limpet-", RANDOM);
    let random = path.len() - RANDOM.len()..path.len();
    create_unique(context, &mut path, random, create).map(|()| path)
}

/// For a kernel that has no random bits yet, early in its boot. Creation is exclusive all the same.
fn bits_from_clock() -> u32 {
    const GOLDEN_RATIO: u64 = 0x9e37_79b9_7f4a_7c15;
    let seed = time::now().as_nanos() as u64 ^ u64::from(process::id().unsigned_abs()) << 32;
    (seed.wrapping_mul(GOLDEN_RATIO) >> 32) as u32
}
