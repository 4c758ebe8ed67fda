//! `limpet --needs` and `limpet --check`, through the executable.

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::PathBuf;
use std::process::Command;

/// A directory of files, which limpet runs in.
struct Project(PathBuf);

#[derive(Debug, PartialEq)]
struct Answer {
    status: i32,
    stdout: String,
    stderr: String,
}

impl Project {
    fn new(name: &str, files: &[(&str, &str)]) -> Self {
        let root = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join("inspect").join(name);
        let _ = fs::remove_dir_all(&root);
        for (path, text) in files {
            let path = root.join(path);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(&path, text).unwrap();
            fs::set_permissions(path, PermissionsExt::from_mode(if text.is_empty() { 0o755 } else { 0o644 })).unwrap();
        }
        Self(root)
    }

    fn run(&self, args: &str) -> Answer {
        let output =
            Command::new(env!("CARGO_BIN_EXE_limpet")).args(args.split(' ')).current_dir(&self.0).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Answer { status: output.status.code().unwrap(), stdout: text(output.stdout), stderr: text(output.stderr) }
    }
}

fn answer(status: i32, stdout: &str, stderr: &str) -> Answer {
    Answer { status, stdout: stdout.into(), stderr: stderr.into() }
}

#[test]
fn needs_sees_through_substitutions_strings_and_wrappers() {
    for (script, programs) in [
        ("b | a; echo; own; own() { c; }; a", "a b c"),
        ("x=$(a <(b)) y=`c \\`d\\``; : ${x:-$(e)} ${y[`f`]} $((1 + $(g)))", "a b c d e f g"),
        (": <<E <<'F'\n$(a) `b`\nE\n$(no)\nF", "a b"),
        ("trap 'a; b' EXIT; trap - INT; eval c '| d'; sh -ec 'e' no", "a b c d e sh"),
        ("command a; command -v no; exec -a name b; exec echo; exec >log", "a b echo"),
        ("env -u no X=$y a; xargs -n 1 -I{} b; xargs", "a b echo env xargs"),
        ("timeout -s 9 5 nice -n1 a; find . -exec b {} + -exec c \\;", "a b c find nice timeout"),
        ("a() { command a; }; alias b='c -l'; b", "a c"),
    ] {
        let project = Project::new("wrappers", &[("s", script)]);
        assert_eq!(project.run("--needs s"), answer(0, &(programs.replace(' ', "\n") + "\n"), ""), "{script}");
    }
}

#[test]
fn needs_runs_nothing() {
    let project = Project::new("harmless", &[("s", ">made; : $(>made); . \"$(>made)\"")]);
    project.run("--needs s");
    assert!(!project.0.join("made").exists());
}

#[test]
fn needs_reports_what_it_cannot_know_at_its_true_line() {
    let project = Project::new("unknown", &[("s", "x=$(\n\n  \"$cmd\"\n)\ntrap \"rm $x\" EXIT\n. \"$1\"\n")]);
    let unknown = "s:3: unknown command: \"$cmd\"\ns:5: unknown code: \"rm $x\"\ns:6: unknown sourced file: \"$1\"\n";
    assert_eq!(project.run("--needs s"), answer(0, "rm\n", unknown));
}

#[test]
fn needs_follows_source_from_the_folder_of_the_script() {
    let main = "here=$(cd \"$(dirname \"$0\")\" && pwd)\n. \"$here/lib/one\"\nown\n";
    let one = "a; source \"${BASH_SOURCE%/*}/two\"";
    let project =
        Project::new("source", &[("app/main", main), ("app/lib/one", one), ("app/lib/two", "own() { b; }; . ./one")]);
    assert_eq!(project.run("--needs app/main"), answer(0, "a\nb\ndirname\n", ""));
}

#[test]
fn needs_lists_what_an_image_lacks_and_stays_inside_it() {
    let script = ". /etc/library; boxed; data; env; looped; escaped; /opt/tool";
    let files =
        [("s", script), ("image/opt/tool", ""), ("image/usr/bin/data", "text"), ("image/etc/library", "absent")];
    let project = Project::new("image", &files);
    for (link, target) in [
        ("bin", "usr/bin"),
        ("usr/bin/boxed", "/opt/tool"),
        ("usr/bin/env", "/usr/bin/../../../../../../../../../../../../../bin/sh"),
        ("usr/bin/looped", "looped"),
        ("usr/bin/escaped", "/bin/sh"),
    ] {
        symlink(target, project.0.join("image").join(link)).unwrap();
    }
    assert_eq!(project.run("--needs --root image s"), answer(1, "absent\ndata\nenv\nescaped\nlooped\n", ""));
    fs::write(project.0.join("s"), "/bin/boxed").unwrap();
    assert_eq!(project.run("--needs --root image s"), answer(0, "", ""));
}

#[test]
fn needs_gives_each_use_as_json() {
    let project = Project::new("json", &[("s", "b\n'a\"\t'; b")]);
    let json = r#"[
  {"program": "a\"\u0009", "file": "s", "line": 2},
  {"program": "b", "file": "s", "line": 1},
  {"program": "b", "file": "s", "line": 2}
]
"#;
    assert_eq!(project.run("--needs --json s"), answer(0, json, ""));
}

#[test]
fn a_script_that_cannot_be_read_or_parsed_is_a_failure() {
    let project = Project::new("broken", &[("s", "a\nfi\n")]);
    assert_eq!(project.run("--needs s"), answer(2, "a\n", "s:2: syntax error near unexpected token `fi'\n"));
    for args in ["--needs absent", "--check absent"] {
        assert_eq!(project.run(args), answer(2, "", "limpet: absent: No such file or directory\n"));
    }
}

#[test]
fn check_is_silent_on_good_scripts() {
    let bash = "#!/bin/bash\nshopt -s extglob\ncase $1 in @(a|b)) echo '“a”' don’t;; esac >made\n";
    let posix = "f() { read -r x; [ \"${x%a}\" = \"$((1 - -1))\" ] >&2; }; set -eu; find . -exec f {} +\n";
    let project =
        Project::new("good", &[("bash", bash), ("posix", posix), ("dos", "\u{feff}if a; then\r\n b\r\nfi\r\n")]);
    assert_eq!(project.run("--check bash posix dos"), answer(0, "", ""));
    assert_eq!(project.run("--check --posix posix"), answer(0, "", ""));
    assert!(!project.0.join("made").exists());
}

#[test]
fn check_shows_the_mistake_and_where_its_construct_began() {
    let project = Project::new("caret", &[("s", "if a; then\n\tb é; done\n")]);
    let report = "s:2:7: error: syntax error near unexpected token `done'\n    \tb é; done\n    \t     ^\n\
        s:1:1: note: inside this `if'\n    if a; then\n    ^\n";
    assert_eq!(project.run("--check s"), answer(2, "", report));
}

/// The status, and the lines of the report that are no excerpts.
fn findings(name: &str, args: &str, script: &str) -> (i32, Vec<String>) {
    let Answer { status, stderr, .. } = Project::new(name, &[("s", script)]).run(args);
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
        assert_eq!(findings("hidden", "--check s", script), (status, lines.iter().map(|&line| line.into()).collect()));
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
        ("a $RANDOM", 4, "the variable RANDOM"),
    ] {
        assert_eq!(findings("posix", "--check --posix s", script), (1, vec![format!("1:{column}: not POSIX: {what}")]));
    }
}
