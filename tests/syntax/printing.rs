//! The printer's layout.

use crate::*;
use limpet::syntax::{CommandKind, Function, print};
use std::rc::Rc;

fn function(script: &str) -> Rc<Function> {
    let CommandKind::Function(function) = only_command(script, BASH).kind else { panic!("no function: {script}") };
    function
}

#[test]
fn commands_on_one_line() {
    for (script, printed) in [
        ("a  b>f 2>&1 <&- >&$x <>g {v}<h 3>&4-", "a b > f 2>&1 0>&- >&$x 0<> g {v}< h 3>&4-"),
        ("a[1 + 2]+=x b=( 1\n # note\n [2]=3 )", "a[1 + 2]+=x b=(1 [2]=3)"),
        ("a|&b&c&&d||e", "a 2>&1 | b & c && d || e"),
        ("! time -p -- ! ! a", "time -p ! a"),
        ("[[ a&&! -f b||(c == @(d|e)) ]]", "[[ -n a && ! -f b || ( c == @(d|e) ) ]]"),
        ("[[ a =~ ^(b| c)$|d ]]", "[[ a =~ ^(b| c)$|d ]]"),
        ("((a) ; b)", "( ( a ); b )"),
        ("a $(b;c\n\nd) $( (e) ) $((f);g)", "a $(b; c\nd) $( ( e )) $((f);g)"),
        ("a $'b\\t\\'' $\"c\" \"${d-$'\\t'}\" \"${e#$'\\t'}\"", "a 'b\t'\\''' \"c\" \"${d-\t}\" \"${e#'\t'}\""),
        ("coproc named { a; }", "coproc named { a; }"),
    ] {
        assert_eq!(text(print::command(&only_command(script, BASH))), printed);
    }
}

#[test]
fn a_function_has_a_line_for_each_command() {
    let script = "f() { if a; then b; elif c; then d & fi; for x; { g() (e); }; case y in p|q) ;& esac; } >log";
    let lines = [
        "f () ",
        "{ ",
        "    if a; then",
        "        b;",
        "    else",
        "        if c; then",
        "            d &",
        "        fi;",
        "    fi;",
        "    for x in \"$@\";",
        "    do",
        "        function g () ",
        "        { ",
        "            ( e )",
        "        };",
        "    done;",
        "    case y in ",
        "        p | q)",
        "",
        "        ;&",
        "    esac",
        "} > log",
    ];
    assert_eq!(text(print::function(&function(script), false)), lines.join("\n"));
}

#[test]
fn here_documents_follow_their_line() {
    let function = function("f() { a; cat <<A <<-\"B\"; b; }\none \\\ntwo\nA\n\tthree\\\n\tB\n");
    let documents = "cat <<A <<-'B'\none two\nA\nthree\\\nB\n";
    assert_eq!(text(print::function(&function, false)), format!("f () \n{{ \n    a;\n    {documents}\n    b\n}}"));
    assert_eq!(text(print::exported_function(&function)), format!("() {{  a;\n {documents}\n b\n}}"));
}

#[test]
fn a_body_keeps_a_here_document_that_comes_after_other_commands() {
    let printed = print::command(&only_command("f() { cat <<E; }; b\nbody\nE\n", BASH));
    assert_eq!(text(printed), "function f () \n{ \n    cat <<E\nbody\nE\n\n}; b");
}

#[test]
fn headings() {
    for (script, heading) in [("for x in a  b; do c; done", "for x in a b"), ("case $x in esac", "case $x in ")] {
        assert_eq!(text(print::heading(&only_command(script, BASH))), heading);
    }
}
