//! Regular expressions keep POSIX's and glibc's rules, whichever engine runs them.

use crate::random::Random;
use limpet::pattern::{Regex, push_quoted_regex};

/// The match and its groups, joined by commas.
pub fn groups(regex: &Regex, subject: &str) -> Option<String> {
    let groups = regex.captures(subject.as_bytes())?;
    Some(groups.into_iter().map(|group| &subject[group.unwrap_or_default()]).collect::<Vec<_>>().join(","))
}

fn compile(text: &str) -> Regex {
    Regex::new(text.as_bytes(), false, true).expect(text)
}

#[test]
fn matches_are_leftmost_longest_with_glibcs_groups() {
    let rows = [
        ("a|ab|abc", "xabcd", Some("abc")),
        ("(a|ab)(c|bcd)(d*)", "abcd", Some("abcd,a,bcd,")),
        ("((a)|b)*", "ab", Some("ab,b,a")),
        ("(a*)*", "aa", Some("aa,aa")),
        ("(|a)(a?)", "a", Some("a,a,")),
        ("(a|aa){0,2}(a*)", "aaa", Some("aaa,a,a")),
        ("a{,2}", "aaa", Some("aa")),
        ("a)}", "a)}", Some("a)}")),
        (r"[\]+", r"a\\", Some(r"\\")),
        ("^b", "a\nb", None),
        ("a.b", "a\nb", Some("a\nb")),
        (r"\<\w+\>", "+aéb+", Some("aéb")),
        (r"a\b", "aé", None),
        (r"(\w+) \1\b", "a ab ab", Some("ab ab,ab")),
        (r"((a)|b)\2", "b", None),
        ("é+", "éé", Some("éé")),
    ];
    for (text, subject, wanted) in rows {
        assert_eq!(groups(&compile(text), subject).as_deref(), wanted, "{text}");
    }
    let folding = Regex::new(r"(É[[:upper:]])\1".as_bytes(), true, true).unwrap();
    assert_eq!(groups(&folding, "éaÉA").as_deref(), Some("éaÉA,éa"));
}

#[test]
fn invalid_expressions_are_refused() {
    let texts = r"*a a|*b (+) ^* ( { a{ a{1 a{} a{2,1} a{32768} \ \1(a) (a\1) (a)|\1 [a [] [z-a] [a-c-e] [[:word:]]
        [[:alpha:]-z] [[.hyphen.]] a{9999}{9999}{9999}";
    for text in texts.split_whitespace() {
        assert!(Regex::new(text.as_bytes(), false, true).is_none(), "{text}");
    }
}

fn generate(random: &mut Random, depth: usize) -> String {
    let piece = |random: &mut Random| {
        let atom = match random.below(if depth == 0 { 6 } else { 9 }) {
            0 => return random.pick(&["^", "$", r"\b", r"\<", r"\>", r"\B", "|", "|", "|"]).to_string(),
            1..6 => random.pick(&["a", "a", "b", ".", "[ab]", "[^a]", r"\w", " "]).to_string(),
            _ => format!("({})", generate(random, depth - 1)),
        };
        atom + random.pick(&["", "", "", "", "*", "+", "?", "{2}", "{0,2}", "{1,}"])
    };
    (0..=random.below(4)).map(|_| piece(random)).collect()
}

#[test]
fn the_automata_agree_with_the_backtracker() {
    let mut random = Random::new(3);
    for _ in 0..3000 {
        let text = generate(&mut random, 2);
        let (cold, warm) = (compile(&text), compile(&text));
        warm.captures(&[b'\n'; 2048]);
        for _ in 0..10 {
            let subject = random.text(&["a", "a", "b", " "], 8);
            assert_eq!(cold.captures(subject.as_bytes()), warm.captures(subject.as_bytes()), "{text} on {subject:?}");
        }
    }
}

#[test]
fn hostile_expressions_finish() {
    let letters = "a".repeat(200_000);
    assert_eq!(groups(&compile("(a*)*b"), &letters), None);
    assert_eq!(groups(&compile("(.*)*b"), &(letters.clone() + "é")), None);
    assert_eq!(groups(&compile(r"(a*)*b\1"), &letters[..50]), None);
    let nested = "(".repeat(100_000) + "a" + &")".repeat(100_000);
    assert_eq!(compile(&nested).captures(b"a").map(|groups| groups.len()), Some(100_001));
}

#[test]
fn quoted_text_is_escaped_only_outside_brackets() {
    for (before, wanted) in
        [("", r"\.]"), ("[a]", r"[a]\.]"), (r"\[", r"\[\.]"), ("[]", "[].]"), ("[[:a:]", "[[:a:].]")]
    {
        let mut regex = before.as_bytes().to_vec();
        push_quoted_regex(&mut regex, b".]");
        assert_eq!(regex, wanted.as_bytes());
    }
}
