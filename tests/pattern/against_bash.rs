//! Generated patterns give what they give in Bash 5.2. These need that Bash, so they run with `--ignored`.

use crate::random::Random;
use crate::regex::groups;
use limpet::pattern::{Options, Pattern, Regex};
use std::io::Write;
use std::process::{Command, Stdio};

/// Runs `command` in Bash for each pattern `$p` and subject `$s`, and compares its line with `ours`.
fn compare(command: &str, pairs: &[(String, String)], ours: impl Fn(&str, &str) -> String) {
    let script = format!("shopt -s extglob; while IFS= read -r p; IFS= read -r s; do {command}; done");
    let mut bash = Command::new("bash");
    bash.args(["-c", &script]).env("LC_ALL", "C.UTF-8").stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = bash.spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    let lines: String = pairs.iter().map(|(pattern, subject)| format!("{pattern}\n{subject}\n")).collect();
    std::thread::spawn(move || input.write_all(lines.as_bytes()));
    let output = String::from_utf8(child.wait_with_output().unwrap().stdout).unwrap();
    assert_eq!(output.lines().count(), pairs.len());
    let mut differences = Vec::new();
    for ((pattern, subject), wanted) in pairs.iter().zip(output.lines()) {
        let got = ours(pattern, subject);
        if got != wanted {
            differences.push(format!("{pattern}  on {subject:?}: Bash {wanted:?}, limpet {got:?}"));
        }
    }
    differences.sort_by_key(String::len);
    assert!(
        differences.is_empty(),
        "{} differ:\n{}",
        differences.len(),
        differences[..differences.len().min(40)].join("\n")
    );
}

fn wildcard_pairs(pieces: &[&str], characters: &[&str], longest_subject: usize) -> Vec<(String, String)> {
    let mut random = Random::new(4);
    (0..100_000).map(|_| (random.text(pieces, 7), random.text(characters, longest_subject))).collect()
}

fn compare_wildcards(pairs: &[(String, String)]) {
    compare("[[ $s == $p ]]; echo $?", pairs, |pattern, subject| {
        let pattern = Pattern::new(pattern.as_bytes(), Options { extglob: true, utf8: true, ..Options::default() });
        u8::from(!pattern.matches(subject.as_bytes())).to_string()
    });
}

#[test]
#[ignore = "needs Bash 5.2"]
fn brackets() {
    let pieces =
        ["a", "c", "é", "-", "]", "!", "^", "\\a", "\\]", "[:alpha:]", "[:punct:]", "[.a.]", "[=a=]", "[a", ":"];
    let mut pairs = wildcard_pairs(&pieces, &["a", "b", "é", "-", "]", "["], 2);
    pairs.iter_mut().for_each(|(pattern, _)| *pattern = format!("[{pattern}]"));
    // Bash overlooks a `]` that follows an equivalence class, and finds no one end to a range that ends in a class.
    pairs.retain(|(pattern, _)| !["=]]", "-[=", "-[:"].iter().any(|part| pattern.contains(part)));
    compare_wildcards(&pairs);
}

#[test]
#[ignore = "needs Bash 5.2"]
fn extended_groups() {
    let pieces = ["a", "b", "?", "*", "[ab]", "|", "@(", "!(", "+(", "*(", "?(", ")", ")", ")", "a)", "*)"];
    let mut pairs = wildcard_pairs(&pieces, &["a", "b", "é"], 4);
    // After a star, Bash never lets a group match at the very end of the subject.
    let starred_groups = ["*@(", "*!(", "*+(", "**("];
    pairs.retain(|(pattern, _)| {
        let pattern = pattern.replace("?(", "*(").replace('?', "");
        !starred_groups.iter().any(|starred| pattern.contains(starred))
    });
    compare_wildcards(&pairs);
}

fn compare_regexes(pairs: &[(String, String)]) {
    compare(r#"[[ $s =~ $p ]]; r=$?; IFS=,; ((r)) && echo $r || echo "${BASH_REMATCH[*]}""#, pairs, |text, subject| {
        let Some(regex) = Regex::new(text.as_bytes(), false, true) else { return "2".into() };
        groups(&regex, subject).unwrap_or("1".into())
    });
}

#[test]
#[ignore = "needs Bash 5.2"]
fn regex_syntax() {
    let mut random = Random::new(5);
    let pieces = "a b 1 , - . ^ $ * + ? | ( ) [ ] { } {1} \\ \\w [:alpha:] [=a=] [.a.]".split(' ').collect::<Vec<_>>();
    let pair = |_| (random.text(&pieces, 6), random.text(&["a", "b", "1", "-", "]", "\\"], 4));
    compare_regexes(&(0..100_000).map(pair).collect::<Vec<_>>());
}

#[test]
#[ignore = "needs Bash 5.2"]
fn regex_groups() {
    let mut random = Random::new(6);
    // glibc can loop for ever on a repeated group that may be empty, so each group here takes a character.
    let first = ["a", "b", ".", "[^a]", "\\w", "a+", "ab"];
    let later = ["a", "b", ".", "a*", "b?", ".*", "|a", "|b", "|."];
    let piece = |random: &mut Random| {
        let repeat = random.pick(&["", "", "*", "+", "?", "{2}", "{0,2}"]);
        format!("({}{}){repeat}{}", random.pick(&first), random.text(&later, 2), random.text(&later[..6], 1))
    };
    let pair = |_| {
        let (start, end) = (random.pick(&["", "", "^", r"\<", r"\b"]), random.pick(&["", "", "$", r"\>"]));
        let text = [start, &piece(&mut random), &piece(&mut random), end].concat();
        (text, random.text(&["a", "a", "b", " ", "é"], 6))
    };
    compare_regexes(&(0..30_000).map(pair).collect::<Vec<_>>());
}
