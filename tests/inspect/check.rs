//! `limpet --check`

use crate::{Answer, Project, answer};

#[test]
fn check_is_silent_on_good_scripts() {
    let bash = "#!/bin/bash\nshopt -s extglob\ncase $1 in @(a|b)) echo '“a”' don’t;; esac >made\n";
    let posix = "f() { read -r x; [ \"${x%a}\" = \"$((1 - -1))\" ] >&2; }; set -eu; find . -exec f {} +\n";
    let project = Project::new(&[("bash", bash), ("posix", posix), ("dos", "\u{feff}if a; then\r\n b\r\nfi\r\n")]);
    assert_eq!(project.run("--check bash posix dos"), answer(0, "", ""));
    assert_eq!(project.run("--check --posix posix"), answer(0, "", ""));
    assert!(!project.path("made").exists());
}

#[test]
fn check_shows_the_mistake_and_where_its_construct_began() {
    let project = Project::new(&[("s", "if a; then\n\tb é; done\n")]);
    let report = "s:2:7: error: syntax error near unexpected token `done'\n    \tb é; done\n    \t     ^\n\
        s:1:1: note: inside this `if'\n    if a; then\n    ^\n";
    assert_eq!(project.run("--check s"), answer(2, "", report));
}

/// The status, and the lines of the report that are no excerpts.
fn findings(args: &str, script: &str) -> (i32, Vec<String>) {
    let Answer { status, stderr, .. } = Project::new(&[("s", script)]).run(args);
    (status, stderr.lines().filter_map(|line| line.strip_prefix("s:")).map(String::from).collect())
}

#[test]
fn check_explains_mistakes_that_are_hard_to_see() {
    let cases: [(&str, i32, &[&str]); 5] = [
        (
            "a \"b\nc\n",
            2,
            &["2:2: error: unexpected EOF while looking for matching `\"'", "1:3: note: this `\"' is never closed"],
        ),
        ("a `b; ;`", 2, &["1:7: error: syntax error near unexpected token `;'"]),
        (
            "a <<E\nE \nb\n",
            2,
            &[
                "2:2: warning: this `E' does not end the here-document, because blanks follow it",
                "3:2: error: here-document delimited by end-of-file (wanted `E')",
                "1:3: note: this here-document is never closed",
            ],
        ),
        ("a x=‘b’", 1, &["1:5: warning: a typographic quote is ordinary text to the shell; use '"]),
        ("ls\u{a0}-l", 1, &["1:3: warning: a no-break space does not separate words; use a plain space"]),
    ];
    for (script, status, lines) in cases {
        assert_eq!(findings("--check s", script), (status, lines.iter().map(|&line| line.into()).collect()));
    }
}

#[test]
fn check_lists_what_is_not_posix() {
    for (script, column, what) in [
        ("a && [[ b ]]", 6, "`[['"),
        ("a &>f", 3, "`&>'"),
        ("x=(1)", 1, "an array"),
        ("a $'b'", 3, "`$'...''"),
        ("a $(b \"c${d/e}\")", 9, "`${name/pattern/string}'"),
        ("a x{1..3}", 4, "brace expansion"),
        ("a $((x++))", 7, "`++'"),
        ("a `source f`", 4, "the builtin `source'"),
        ("read -r -p x", 9, "`-p' for `read'"),
        ("set -e -o pipefail", 11, "`pipefail' for `set'"),
        ("[ a == b ]", 5, "`==' for `['"),
        ("a $((RANDOM % 2))", 6, "the variable RANDOM"),
        ("command local x", 9, "the builtin `local'"),
        ("export x+=1", 8, "`+='"),
        ("printf '%%q %5q' x", 9, "`%%q %5q' for `printf'"),
        ("read -r", 1, "`read' without a variable"),
        (". ./f x", 1, "arguments for a sourced file"),
        ("[ ! -v x ]", 5, "`-v' for `['"),
        ("kill -SIGHUP 1", 6, "`-SIGHUP' for `kill'"),
        ("a [^b]", 3, "`[^...]' for `[!...]'"),
        ("trap 'a &>f' 0", 9, "`&>'"),
        ("a $RANDOM", 4, "the variable RANDOM"),
    ] {
        assert_eq!(findings("--check --posix s", script), (1, vec![format!("1:{column}: not POSIX: {what}")]));
    }
}

#[test]
fn check_points_at_the_cause() {
    for (script, finding) in [
        ("a \"b\nc\nd \"$e\"\n", "1:3: note: this quotation runs on into later lines; is its end missing?"),
        ("a 'it's'\nb 'c (d)'\n", "1:8: note: this quotation runs on into later lines; is its end missing?"),
        ("a \"b”\nc \"d”\n", "1:5: warning: a typographic quote is ordinary text to the shell; use \""),
        ("a ’b’", "1:3: warning: a typographic quote is ordinary text to the shell; use '"),
        ("ls –l", "1:4: warning: a typographic dash starts no option; use - or --"),
        ("a $((1\u{a0}+ 2))", "1:7: warning: a no-break space does not separate words; use a plain space"),
        (
            "\n\u{200b}a",
            "2:1: warning: this space or invisible character is part of a word; use a plain space, or none",
        ),
        ("a \\ \n  b", "1:3: warning: this backslash does not continue the line, because blanks follow it"),
        ("a <<E\nE\u{a0}\n", "2:2: warning: this `E' does not end the here-document, because blanks follow it"),
        (
            "a <<'E '\nE\n",
            "2:2: warning: this `E' does not end the here-document, because the delimiter has blanks inside its quotes",
        ),
        ("a\nb\r\n", "2:2: warning: this carriage return is part of a word, because other lines end without one"),
        ("trap 'a; ;' EXIT", "1:10: error: syntax error near unexpected token `;'"),
    ] {
        let (status, lines) = findings("--check s", script);
        assert!(status > 0 && lines.iter().any(|line| line == finding), "{script}: {lines:?}");
    }
}

#[test]
fn the_caret_stands_under_its_character_and_no_control_character_is_shown() {
    let report =
        "s:1:7: error: syntax error near unexpected token `;'\n    日本\\302\\233^[; ;\n                    ^\n";
    assert_eq!(Project::new(&[("s", "日本\u{9b}\x1b; ;")]).run("--check s"), answer(2, "", report));
}
