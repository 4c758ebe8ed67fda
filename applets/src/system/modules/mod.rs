//! `modprobe` and `insmod`
//!
//! `index` reads what `depmod` wrote of the modules, `config` reads what the administrator says of them, and `kernel`
//! loads and removes them. In the names of modules and aliases `-` is the same as `_`, so each is [`normalised`] where
//! it comes in.

mod config;
mod index;
mod insmod;
mod kernel;
mod modprobe;

pub use insmod::INSMOD;
pub use modprobe::MODPROBE;

use pattern::{Options, Pattern};
use text::scan::{Scanner, is_space};

/// Has `_` for each `-`, but for those of a range such as `[0-9]`.
fn normalised(text: &[u8]) -> Vec<u8> {
    let (mut text, mut is_in_brackets) = (text.to_vec(), false);
    for byte in &mut text {
        match *byte {
            b'[' => is_in_brackets = true,
            b']' | b'\n' => is_in_brackets = false,
            b'-' if !is_in_brackets => *byte = b'_',
            _ => {}
        }
    }
    text
}

/// Whether a name matches a wildcard. A kernel has tens of thousands of aliases, and most differ before their first `*`.
fn matches(wildcard: &[u8], name: &[u8]) -> bool {
    let common = wildcard.iter().zip(name).take_while(|(one, other)| one == other).count();
    match wildcard.get(common) {
        None => common == name.len(),
        Some(b'*' | b'?' | b'[' | b'\\') => Pattern::new(wildcard, Options::default()).matches(name),
        Some(_) => false,
    }
}

/// Takes the next word, which is empty at the end.
#[inline(never)]
fn word<'a>(scanner: &mut Scanner<'a>) -> &'a [u8] {
    scanner.take_while(is_space);
    scanner.take_while(|byte| !is_space(byte))
}

fn words(text: &[u8]) -> Vec<&[u8]> {
    let mut scanner = Scanner::new(text);
    std::iter::from_fn(|| Some(word(&mut scanner)).filter(|word| !word.is_empty())).collect()
}

/// Takes a record and the byte that ends it.
#[inline(never)]
fn record<'a>(scanner: &mut Scanner<'a>, end: u8) -> Option<&'a [u8]> {
    scanner.peek()?;
    let record = scanner.until(end);
    scanner.byte();
    Some(record)
}

/// What stands before and after the first `separator`.
fn split_at(text: &[u8], separator: u8) -> (&[u8], &[u8]) {
    let mut scanner = Scanner::new(text);
    (record(&mut scanner, separator).unwrap_or_default(), scanner.rest())
}

/// Adds words to a line of them.
fn push_words(line: &mut Vec<u8>, words: &[u8]) {
    if !line.is_empty() && !words.is_empty() {
        line.push(b' ');
    }
    line.extend_from_slice(words);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_range_keeps_its_dash() {
        assert_eq!(normalised(b"a-b[0-9]-[\nc-d"), b"a_b[0-9]_[\nc_d");
    }

    #[test]
    fn wildcards_match_whole_names() {
        for wildcard in ["usb:v12", "usb:*", "*12", "usb:v12*", "usb:v?[0-3]", "usb\\:v12"] {
            assert!(matches(wildcard.as_bytes(), b"usb:v12"), "{wildcard}");
        }
        for wildcard in ["", "usb:v1", "usb:v123", "pci:*", "usb:*3", "usb:v1[3-9]", "usb:v1["] {
            assert!(!matches(wildcard.as_bytes(), b"usb:v12"), "{wildcard}");
        }
    }
}
