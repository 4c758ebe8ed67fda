//! The fast matchers agree with a naive one, keep Bash's rules, and survive hostile patterns.

use crate::random::Random;
use limpet::pattern::{Cache, Options, Pattern, has_wildcards, push_quoted, unquote};
use std::rc::Rc;

const EXTENDED: Options = Options { extglob: true, ignores_case: false, utf8: true, pathname: false, collates: false };

fn compile(text: &str) -> Pattern {
    Pattern::new(text.as_bytes(), EXTENDED)
}

type Accepts = fn(char) -> bool;

enum Node {
    One(&'static str, Accepts),
    Star,
    Group(char, Vec<Vec<Node>>),
}

fn generate(random: &mut Random, depth: usize) -> Vec<Node> {
    const ONES: &[(&str, Accepts)] = &[
        ("a", |c| c == 'a'),
        ("a", |c| c == 'a'),
        ("b", |c| c == 'b'),
        ("é", |c| c == 'é'),
        ("?", |_| true),
        ("[ab]", |c| c == 'a' || c == 'b'),
        ("[!a]", |c| c != 'a'),
    ];
    let node = |random: &mut Random| match random.below(if depth == 0 { 4 } else { 6 }) {
        0 => Node::Star,
        1..4 => {
            let (text, accepts) = random.pick(ONES);
            Node::One(text, accepts)
        }
        _ => {
            let kind = random.pick(&['?', '*', '+', '@', '!']);
            Node::Group(kind, (0..=random.below(2)).map(|_| generate(random, depth - 1)).collect())
        }
    };
    (0..random.below(5)).map(|_| node(random)).collect()
}

fn render(nodes: &[Node]) -> String {
    let one = |node: &Node| match node {
        Node::One(text, _) => text.to_string(),
        Node::Star => "*".to_string(),
        Node::Group(kind, inside) => {
            format!("{kind}({})", inside.iter().map(|n| render(n)).collect::<Vec<_>>().join("|"))
        }
    };
    nodes.iter().map(one).collect()
}

fn boundaries(text: &str) -> impl DoubleEndedIterator<Item = usize> + Clone {
    (0..=text.len()).filter(|&index| text.is_char_boundary(index))
}

fn naive(nodes: &[Node], text: &str) -> bool {
    let Some((first, others)) = nodes.split_first() else { return text.is_empty() };
    boundaries(text).any(|cut| naive_node(first, &text[..cut]) && naive(others, &text[cut..]))
}

fn naive_node(node: &Node, text: &str) -> bool {
    let (kind, alternatives) = match node {
        Node::One(_, accepts) => return text.parse().is_ok_and(accepts),
        Node::Star => return true,
        Node::Group(kind, alternatives) => (kind, alternatives),
    };
    let once = |text: &str| alternatives.iter().any(|nodes| naive(nodes, text));
    let again = |cut: usize| 0 < cut && cut < text.len() && once(&text[..cut]) && naive_node(node, &text[cut..]);
    match kind {
        '!' => !once(text),
        '?' | '*' if text.is_empty() => true,
        '*' | '+' => once(text) || boundaries(text).any(again),
        _ => once(text),
    }
}

#[test]
fn every_operation_agrees_with_the_naive_matcher() {
    let mut random = Random::new(1);
    for round in 0..9000 {
        let nodes = generate(&mut random, round % 3);
        let text = render(&nodes);
        let pattern = compile(&text);
        for _ in 0..4 {
            let subject = random.text(&["a", "a", "b", "é"], 6);
            let (bytes, context) = (subject.as_bytes(), (&text, &subject));
            let prefixes = boundaries(&subject).filter(|&end| naive(&nodes, &subject[..end]));
            let suffixes = boundaries(&subject).filter(|&start| naive(&nodes, &subject[start..]));
            assert_eq!(pattern.matches(bytes), naive(&nodes, &subject), "{context:?}");
            assert_eq!(pattern.shortest_prefix(bytes), prefixes.clone().next(), "{context:?}");
            assert_eq!(pattern.longest_prefix(bytes), prefixes.max(), "{context:?}");
            assert_eq!(pattern.longest_suffix(bytes), suffixes.clone().next(), "{context:?}");
            assert_eq!(pattern.shortest_suffix(bytes), suffixes.max(), "{context:?}");
            let search = pattern.search(bytes);
            for from in boundaries(&subject) {
                let ranges =
                    |start| boundaries(&subject).rev().filter(move |&end| end >= start).map(move |end| start..end);
                let mut ranges = boundaries(&subject).filter(|&start| start >= from).flat_map(ranges);
                assert_eq!(
                    search.find(from),
                    ranges.find(|range| naive(&nodes, &subject[range.clone()])),
                    "{context:?}"
                );
            }
        }
    }
}

#[test]
fn brackets_and_malformed_patterns_follow_bash() {
    let rows: &[(&str, &[&str], &[&str])] = &[
        ("[", &["["], &[""]),
        ("[]]", &["]"], &["[]]"]),
        ("[!]", &["[!]"], &["!"]),
        ("[a-]", &["a", "-"], &["b"]),
        ("[z-ab]", &["b"], &["z", "a"]),
        (r"[a\-c]", &["-"], &["b"]),
        ("[a-c-e]", &["-", "e"], &["d"]),
        ("[[:alpha:]", &["[a", "[:"], &["a"]),
        ("[[:alpha]", &["a", ":"], &["["]),
        ("[![:nothing:]]", &["n"], &["n]"]),
        ("[[:upper:][:digit:]]", &["É", "7"], &["é"]),
        ("[[=a=]-c]", &["a", "-"], &["b"]),
        ("[[.zero.]-[.nine.][.tilde.][.hyphen.]]", &["5", "~", "-"], &["z"]),
        ("[[.nothing.]-z]", &[], &["a", "z"]),
        ("@(a*", &["@(a*"], &["@(ab"]),
        ("@(a(b|c))", &["a(b|c)"], &["ab"]),
        ("@([)|])", &[")", "|"], &["]"]),
        (r"a\", &[r"a\"], &["a"]),
    ];
    for (text, matching, others) in rows {
        let pattern = compile(text);
        matching.iter().for_each(|subject| assert!(pattern.matches(subject.as_bytes()), "{text} {subject}"));
        others.iter().for_each(|subject| assert!(!pattern.matches(subject.as_bytes()), "{text} {subject}"));
    }
}

#[test]
fn a_stray_byte_makes_the_match_bytewise() {
    assert!(compile("?").matches("é".as_bytes()));
    assert!(compile("???").matches(b"\xC3\xA9\xFF"));
    let any = compile("?");
    let search = any.search(b"\xC3\xA9\xFF\xC3\xA9");
    assert_eq!([search.find(0), search.find(3)], [Some(0..1), Some(3..5)]);
}

#[test]
fn only_a_literal_dot_matches_a_hidden_name() {
    for text in [".*", r"\.a", "@(.a|b)", "?(x).a", "*(.)a", ".!(b)"] {
        assert!(compile(text).matches_hidden(b".a"), "{text}");
    }
    for text in ["*", "*.a", "?a", "[.]a", "!(x)", "!(x).a", "@(.x|*)", "?(.x)*"] {
        assert!(!compile(text).matches_hidden(b".a"), "{text}");
    }
}

#[test]
fn options_fold_case_and_protect_slashes() {
    let folding = |text: &str| Pattern::new(text.as_bytes(), Options { ignores_case: true, ..EXTENDED });
    assert!(folding("É[A-C]*.Txt").matches("éb.tXT".as_bytes()));
    assert!(!folding("[[:upper:]]").matches(b"a"));
    let path = Pattern::new(b"*/?[!x]", Options { pathname: true, ..EXTENDED });
    assert!(path.matches(b"a/bc") && !path.matches(b"a/b/cd") && !path.matches(b"a//c") && !path.matches(b"a/b/"));
}

#[test]
fn quoted_text_matches_only_itself() {
    let mut random = Random::new(2);
    for _ in 0..2000 {
        let literal = random.text(&["a", "*", "?", "[", "]", "!", "\\", "(", ")", "|", "@", "+", "-"], 6);
        let mut quoted = Vec::new();
        push_quoted(&mut quoted, literal.as_bytes());
        assert!(!has_wildcards(&quoted, true), "{literal}");
        assert_eq!(unquote(&quoted), literal.as_bytes());
        assert!(Pattern::new(&quoted, EXTENDED).matches(literal.as_bytes()), "{literal}");
    }
    assert!(has_wildcards(b"[a]", false) && !has_wildcards(b"[a/]", false) && !has_wildcards(b"@(a)", false));
}

#[test]
fn hostile_patterns_finish() {
    let zeros = "0".repeat(200_000);
    assert!(!compile("+(+(0))1").matches(zeros.as_bytes()));
    assert_eq!(compile("+(0)1").find(zeros.as_bytes(), 0), None);
    assert!(!compile(&("*0".repeat(50) + "1*")).matches(zeros.as_bytes()));
    assert!(!compile(&("*!(".repeat(20) + "0" + &")".repeat(20) + "1")).matches(&zeros.as_bytes()[..60]));
    for opening in ["!(", "+("] {
        assert!(compile(&(opening.repeat(100_000) + "0" + &")".repeat(100_000))).matches(b"0"));
    }
}

#[test]
fn the_cache_tells_texts_and_options_apart() {
    let mut cache = Cache::default();
    assert!(Rc::ptr_eq(&cache.pattern(b"@(a)", EXTENDED), &cache.pattern(b"@(a)", EXTENDED)));
    assert!(!cache.pattern(b"@(a)", Options::default()).matches(b"a"));
    for number in (0..1000).map(|number: i32| number.to_string().into_bytes()) {
        assert!(cache.pattern(&number, EXTENDED).matches(&number));
        assert!(cache.regex(&number, false, false).unwrap().captures(&number).is_some());
    }
}
