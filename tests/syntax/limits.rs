//! Deep nesting ends in an error, and long chains need no stack.

use crate::*;
use limpet::syntax::{ErrorKind, parse_here_document, print};

/// Runs with the stack that a program usually has.
fn on_usual_stack(test: fn()) {
    std::thread::Builder::new().stack_size(8 << 20).spawn(test).unwrap().join().unwrap();
}

const NESTINGS: [[&str; 4]; 15] = [
    ["", "( ", " )", ""],
    ["", "(", " )", ""],
    ["", "{ ", "; }", ""],
    ["", "if ", "; then a; fi", ""],
    ["", "while a; do ", "; done", ""],
    ["", "case a in a) ", ";; esac", ""],
    ["", "f() { ", "; }", ""],
    ["", "a $(", ")", ""],
    ["", "a <(", ")", ""],
    ["", "a=($(", "))", ""],
    ["", "(( $( ", ") ) )", ""],
    ["", "\"${a-", "}\"", ""],
    ["", "${a[", "]}", ""],
    ["", "$((", "))", ""],
    ["[[ ", "( ", " )", " ]]"],
];

fn nested([before, open, close, after]: [&str; 4], depth: usize) -> String {
    [before, &open.repeat(depth), "a", &close.repeat(depth), after].concat()
}

#[test]
fn any_construct_nests_deeply_but_not_without_end() {
    on_usual_stack(|| {
        for nesting in NESTINGS {
            assert!(!print::command(&only_command(&nested(nesting, 100), BASH)).is_empty());
            let error = parse(&nested(nesting, 100_000)).unwrap_err();
            assert_eq!((error.kind, error.more.len()), (ErrorKind::TooDeep, 0), "{nesting:?}");
        }
        let body = nested(["", "${a-", "}", ""], 100_000);
        assert_eq!(parse_here_document(body.as_bytes(), BASH, 1).unwrap_err().kind, ErrorKind::TooDeep);
    });
}

#[test]
fn long_chains_are_flat() {
    for [before, link, after] in [
        ["", "a; ", "a"],
        ["", "a && ", "a"],
        ["", "a | ", "a"],
        ["", "! time ", "a"],
        ["[[ ", "a || ! ! b && ", "a ]]"],
        ["if ", "a; then b; elif ", "a; then b; fi"],
    ] {
        let printed = print::command(&only_command(&[before, &link.repeat(50_000), after].concat(), BASH));
        assert_eq!(print::command(&only_command(&text(&printed), BASH)), printed);
    }
}
