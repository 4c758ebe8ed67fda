//! `limpet --check`

use crate::{Answer, Project, answer};
use std::os::unix::process::CommandExt;
use std::process::Command;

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
fn check_warns_of_sure_mistakes_and_keeps_its_status() {
    for (script, column, start) in [
        (r#"[ "$a" = b]"#, 11, "this `]' needs"),
        (r#"[ -n "$a" && b ]"#, 1, "this `[' has no"),
        (r#"if ["$a" = b ]; then :; fi"#, 4, "this bracket needs"),
        ("[[-f a ]]", 1, "this bracket needs"),
        ("![ -f a ]", 1, "this `!' needs"),
        ("x = 1", 1, "an assignment has no blanks"),
        ("x =1", 1, "an assignment has no blanks"),
        ("x += 1", 1, "an assignment has no blanks"),
        ("x= 1", 4, "an assignment has no blanks"),
        ("$x=1", 1, "an assignment has no `$'"),
        ("for $x in a; do :; done", 5, "the variable of a loop"),
        (r#"[ "$a"="$b" ]"#, 3, "this compares nothing"),
        (r#"test "$a" =b"#, 11, "this compares nothing"),
        (r#"[ ! "$a"!= b ]"#, 5, "this compares nothing"),
        ("[[ $a==b ]]", 4, "this compares nothing"),
        ("[ $a =~ b ]", 6, "only `[['"),
        ("[ $a -eq yes ]", 10, "this is no integer"),
    ] {
        let (status, lines) = findings("--check s", script);
        let is_found = matches!(&*lines, [line] if line.starts_with(&format!("1:{column}: warning: {start}")));
        assert!(status == 0 && is_found, "{script}: {lines:?}");
    }
    let good = r#"echo = 1; f() { :; }; f = 1; g ====; IFS= read x; [ "$a" = ] ]; [ "$a=b" ]; [ $a=b = c ]; [ "$@"
        [ -n =a ]; [ 1 -eq ' 1' ]; [[ $a=b == c ]]; [ a \]; eval $x=1; exec python3 "$0"; x = 1"#;
    assert_eq!(findings("--check s", good), (0, Vec::new()));
}

/// Each script that is pointed out gives another output in dash, and each that is not gives the same.
#[test]
fn check_lists_what_dash_runs_in_another_way() {
    for (script, finding) in [
        ("UID=5; echo $UID", "1:1: not as in dash: UID is read-only"),
        ("export GROUPS=a; echo $GROUPS", "1:8: not as in dash: GROUPS keeps its special meaning"),
        ("for SECONDS in a; do echo $SECONDS; done", "1:5: not as in dash: SECONDS keeps"),
        ("echo a | { read -r PPID; echo $PPID; }", "1:20: not as in dash: PPID is read-only"),
        ("f() { local x; echo $x; }; x=1; f", "1:13: not as in dash: this local starts empty"),
        ("f() { local PATH; PATH=$PATH:a; echo $PATH; }; f", "1:13: not as in dash: this local starts empty"),
        ("f() { getopts a o; echo $o; }; f -a; f -a", "1:7: not as in dash: only dash starts `getopts'"),
        (r"echo 'a\tb'", "1:6: not as in dash: only the `echo' of dash"),
        ("echo {a,b}", "1:6: not POSIX: brace expansion"),
        ("f() echo hi; f", "1:5: note: only dash takes a simple command"),
        ("f() { local x; x=2; echo $x; }; x=1; f", ""),
        ("f() { local x; echo $x; }; f", ""),
        ("g() { x=2; }; f() { local x; g; echo $x; }; x=1; f", ""),
        ("f() { OPTIND=1; getopts a o; echo $o; }; f -a; f -a", ""),
    ] {
        let (status, mut lines) = findings("--check --posix s", script);
        lines.retain(|line| !line.ends_with("the builtin `local'"));
        let is_found = status > 0 && lines.iter().any(|line| line.starts_with(finding));
        assert!(if finding.is_empty() { lines.is_empty() } else { is_found }, "{script}: {lines:?}");
        let output = |shell| Command::new(shell).arg0("sh").args(["-c", script]).output().map(|output| output.stdout);
        if let Ok(in_dash) = output("dash") {
            assert_eq!(in_dash == output(env!("CARGO_BIN_EXE_limpet")).unwrap(), finding.is_empty(), "{script}");
        }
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
