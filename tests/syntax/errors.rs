//! The messages, lines and kinds of syntax errors.

use crate::*;
use limpet::syntax::{ErrorKind, Opening};

#[test]
fn a_stray_token_is_named_and_its_line_quoted() {
    for (script, token) in [
        ("echo >", "newline"),
        ("echo a(b)", "("),
        ("echo @(a)", "("),
        ("f() 1>a", "1"),
        ("a | ! b", "!"),
        ("time &", "&"),
        ("for x in a; do\r", "$'do\\r'"),
        ("{ a; } ((1 + 2))", "1 + 2"),
        ("case a in a) ;; ;; esac", ";;"),
        ("for x { :; }", "{"),
        ("if a; then fi", "fi"),
        ("command declare a=(1)", "("),
        ("f() { echo $(fi); }", "fi"),
    ] {
        let error = parse(&format!(":\n{script}\n:\n")).unwrap_err();
        assert_eq!(text(error.message), format!("syntax error near unexpected token `{token}'"));
        assert_eq!((error.line, text(&error.more[0])), (2, format!("`{script}'")));
    }
}

#[test]
fn an_unclosed_construct_is_reported_with_its_opening() {
    for (script, line, closer, text_and_offset) in [
        ("a \"b\nc\n", 1, '"', ("\"", 2)),
        ("a $'b\nc\n", 1, '\'', ("$'", 2)),
        ("a `b\nc\n", 1, '`', ("`", 2)),
        ("a ${b\nc\n", 1, '}', ("{", 3)),
        ("a $((b\nc\n", 1, ')', ("(", 3)),
        ("a $(b\nc\n", 3, ')', ("(", 3)),
        ("a[b\nc\n", 1, ']', ("[", 1)),
        ("a=(b\nc\n", 1, ')', ("(", 2)),
    ] {
        let error = parse(script).unwrap_err();
        assert_eq!(text(error.message), format!("unexpected EOF while looking for matching `{closer}'"));
        assert_eq!((error.line, error.opening.map(|at| (at.text, at.offset))), (line, Some(text_and_offset)));
    }
    let error = parse("{\nif a; then b").unwrap_err();
    assert_eq!((error.line, &*text(error.message)), (3, "syntax error: unexpected end of file"));
    assert_eq!(error.opening, Some(Opening { text: "if", offset: 2 }));
}

#[test]
fn conditions_and_arithmetic_loops_have_messages_of_their_own() {
    for (script, message) in [
        ("[[ a b ]]", "conditional binary operator expected"),
        ("[[ a\n]]", "unexpected token `newline', conditional binary operator expected"),
        ("[[ -f ]]", "unexpected argument `]]' to conditional unary operator"),
        ("[[ a == ; ]]", "unexpected argument `;' to conditional binary operator"),
        ("[[ ( a ]]", "unexpected token `]]', expected `)'"),
        ("[[ a == b c ]]", "syntax error in conditional expression"),
        ("[[ a == b", "unexpected EOF while looking for `]]'"),
        ("for ((a;b)); do :; done", "syntax error: arithmetic expression required"),
        ("for ((a;b;c;d)); do :; done", "syntax error: `;' unexpected"),
    ] {
        assert_eq!(text(parse(script).unwrap_err().message), message);
    }
}

#[test]
fn the_kind_says_where_the_error_came_from() {
    for (script, kind) in [
        ("fi", ErrorKind::Grammar),
        ("if a", ErrorKind::UnexpectedEnd),
        ("a=(1 ; 2)", ErrorKind::InArrayLiteral),
        ("a $(;)", ErrorKind::InSubstitution),
        ("[[ ; ]]", ErrorKind::InConditional),
    ] {
        assert_eq!(parse(script).unwrap_err().kind, kind, "{script}");
    }
}

#[test]
fn a_carriage_return_is_blamed_only_if_it_could_be_the_cause() {
    let blames = |script| parse(script).unwrap_err().more.iter().any(|line| text(line).contains("carriage return"));
    assert!(blames("if a; then\r\n b\r\nfi\r\n"));
    assert!(blames("f()\r\n{ a; }\n"));
    assert!(!blames("echo 'a\r'; fi\n"));
}
