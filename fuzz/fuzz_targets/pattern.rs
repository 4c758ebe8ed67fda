//! Wildcard patterns and regular expressions: no panic, and the different ways to match agree.

#![no_main]

use limpet::pattern::{Options, Pattern, Regex, push_quoted};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&flags, data)) = data.split_first() else { return };
    let (text, subject) = data.split_at(data.iter().position(|&byte| byte == 0).unwrap_or(data.len()));
    let subject = subject.get(1..).unwrap_or_default();
    let flag = |bit: u8| flags >> bit & 1 != 0;
    if flag(4) {
        check_regex(text, subject, flag(1), flag(2));
    } else {
        let options =
            Options { extglob: flag(0), ignores_case: flag(1), utf8: flag(2), pathname: flag(3), collates: false };
        check_wildcard(text, subject, options);
    }
});

fn check_wildcard(text: &[u8], subject: &[u8], options: Options) {
    let pattern = Pattern::new(text, options);
    let whole = pattern.matches(subject);
    assert_eq!(whole, pattern.longest_prefix(subject) == Some(subject.len()));
    assert_eq!(whole, pattern.longest_suffix(subject) == Some(0));
    assert_eq!(whole, pattern.find(subject, 0) == Some(0..subject.len()));
    assert!(pattern.shortest_prefix(subject) <= pattern.longest_prefix(subject));
    assert!(pattern.shortest_suffix(subject) >= pattern.longest_suffix(subject));
    assert!(whole || !pattern.matches_hidden(subject));

    let mut quoted = Vec::new();
    push_quoted(&mut quoted, text);
    assert!(Pattern::new(&quoted, options).matches(text));
}

fn check_regex(text: &[u8], subject: &[u8], ignores_case: bool, utf8: bool) {
    // Back-references take polynomial time, of a degree that would stall the fuzzer.
    let refers_back = text.windows(2).any(|pair| pair[0] == b'\\' && pair[1].is_ascii_digit());
    let subject = if refers_back { &subject[..subject.len().min(6)] } else { subject };
    let Some(regex) = Regex::new(text, ignores_case, utf8) else { return };
    let cold = regex.captures(subject);
    let is_small = text.iter().filter(|byte| byte.is_ascii_digit()).count() < 3;
    if is_small && !refers_back {
        // A long subject brings the DFAs into use. With large counts it would only be slow.
        regex.captures(&[1; 2048]);
        assert_eq!(cold, regex.captures(subject));
    }
}
