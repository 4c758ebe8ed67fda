//! Rules that hold for any input, tried on seeded random ones.

use crate::memory_host::MemoryHost;
use crate::run_in;
use limpet_applets::{escape, quote, utf8};

/// SplitMix64.
struct Random(u64);

impl Random {
    fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ mixed >> 31
    }

    fn below(&mut self, limit: u64) -> u64 {
        self.next() % limit
    }
}

/// Removes the quotes from a word, insisting that nothing unquoted is special.
fn unquote(word: &[u8]) -> Vec<u8> {
    if let [b'$', b'\'', body @ .., b'\''] = word {
        return escape::ansi_c(body);
    }
    let (mut text, mut open, mut bytes) = (Vec::new(), None, word.iter().copied());
    while let Some(byte) = bytes.next() {
        match (open, byte) {
            (None, b'\'' | b'"') => open = Some(byte),
            _ if open == Some(byte) => open = None,
            (None | Some(b'"'), b'\\') => text.extend(bytes.next()),
            (None | Some(b'"'), b'$' | b'`') => panic!("an expansion in {}", word.escape_ascii()),
            (None, _) if b" \t\n;&|<>()*?[{".contains(&byte) => panic!("a bare special in {}", word.escape_ascii()),
            _ => text.push(byte),
        }
    }
    assert_eq!(open, None);
    text
}

#[test]
fn every_style_of_quoting_reads_back() {
    let mut random = Random(1);
    for round in 0..20_000 {
        utf8::set_enabled(round % 2 == 0);
        let highest = if round % 3 == 0 { 255 } else { 126 };
        let text: Vec<u8> = (0..random.below(8)).map(|_| 1 + random.below(highest) as u8).collect();
        let styles = [quote::single, quote::if_needed, quote::traced, quote::reusable, quote::declared, quote::key];
        for style in styles.into_iter().chain([quote::backslashed as fn(&[u8]) -> Vec<u8>]) {
            assert_eq!(unquote(&style(&text)), text);
        }
    }
}

#[test]
fn doubles_agree_with_the_standard_library() {
    let (mut random, mut host) = (Random(2), MemoryHost::default());
    host.is_posix = true;
    for _ in 0..3000 {
        let text = format!("{}.{}e{}", random.below(1000), random.next(), random.below(580) as i64 - 290);
        let (value, places): (f64, _) = (text.parse().unwrap(), random.below(330) as usize);
        assert_eq!(run_in(&mut host, &["printf", "%.*f", &places.to_string(), &text]), format!("{value:.places$}"));
    }
}

#[test]
fn twenty_one_digits_identify_any_extended_float() {
    let (mut random, mut host) = (Random(3), MemoryHost::default());
    for _ in 0..300 {
        let (mantissa, exponent) = (random.next() | 1 << 63 | 1, random.below(32_700) as i64 - 16_350);
        let exact = format!("0x{:x}.{:015x}p{exponent:+}", mantissa >> 60, mantissa << 4 >> 4);
        let decimal = run_in(&mut host, &["printf", "%.21g", &exact]);
        assert_eq!(run_in(&mut host, &["printf", "%a", &decimal]), exact);
    }
}
