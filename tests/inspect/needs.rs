//! `limpet --needs`

use crate::{Answer, Project, answer};
use std::fs;
use std::os::unix::fs::symlink;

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
        ("trap 1 2; builtin no; builtin eval a; jobs -x b; mapfile -t -C 'c x' no", "a b c"),
        ("env -S 'a -x'; env --split-string='b x'; env -a no c; env - 'X=1' d", "a b c d env"),
        ("xargs -ifn a; xargs -\"n\" 1 b; xargs --process-slot-var NO c; xargs -n\"$n\" d", "a b c d xargs"),
        ("bash '-c' a; busybox sh -c b; sh script; bash --version", "a b bash busybox sh"),
        ("tini -- gosu no a; flock -w 1 no b; flock no -c 'c; d'; taskset -p 1 no", "a b c d flock gosu taskset tini"),
        ("su - no -c a; su no; runuser -u no -- b -c no; setpriv --reuid 1 c", "a b c runuser setpriv su"),
        ("a() { command a; }; alias b='c -l'; b", "a c"),
        (
            "logsave -a no a; busybox env b; chpst -u no c; limpet --init -- d",
            "a b busybox c chpst d env limpet logsave",
        ),
        ("d=/a; start-stop-daemon -S --exec $d -- no; start-stop-daemon -K -x no", "/a start-stop-daemon"),
        ("start-stop-daemon --start -x no --startas=nice -- a", "a nice start-stop-daemon"),
        ("set -- su-exec no \"$@\"; exec \"$@\"", "su-exec"),
        ("if :; then set -- a \"$@\"; fi; : && set -- gosu no \"$@\"; exec \"$@\"", "a gosu"),
        ("set -- no; set -e no a; shift; \"$1\"; f() { \"$@\"; }", "a"),
        ("f() { \"${sql[@]}\" no; }; sql=(a -v); sql+=(no); g=(); g+=(b); g+=(no); ${g[*]}", "a b"),
        ("g=(); if :; then g+=(a); else g+=(b); fi; g+=(no); \"${g[@]}\"", "a b"),
        ("x=no; x='a no'; : || x=b; $x; e=; $e c; ${unset:-d}; y=\"e | f\"; eval \"$y\"", "a b c d e f"),
        ("x=; : || x=a; [ \"$x\" ] && $x no; y=; : || y=echo; $y b; z=; : || z=nice; $z c", "a b c nice"),
        ("x=no; : && [[ 1 && 2 ]]; : || ((1)); for ((;;)) { :; }; x=a; $x", "a"),
        ("f() { local c=no; }; g() { local c=a; $c; }", "a"),
        ("retry() { shift; as \"$@\"; }; as() { gosu no \"$@\"; }; retry 5 a; retry '' b", "a b gosu"),
        ("f() { while a; do shift; done; \"$@\"; }; f no", "a"),
        ("s=$(realpath \"$0\"); gosu no \"$s\" \"$@\"; \"$BASH_SOURCE\"; \"$0\"; eval \"$*\"", "gosu realpath"),
    ] {
        let project = Project::new(&[("s", script)]);
        assert_eq!(project.run("--needs s"), answer(0, &(programs.replace(' ', "\n") + "\n"), ""), "{script}");
    }
}

#[test]
fn needs_warns_once_of_each_thing() {
    let project = Project::new(&[("s", "x=a; read x\n$x\n$x\nset -- nice $y\n\"$@\"")]);
    assert_eq!(
        project.run("--needs s"),
        answer(0, "a\nnice\n", "s:2: unknown command: $x\ns:5: unknown command: \"$@\"\n")
    );
}

#[test]
fn needs_ends_on_values_that_grow() {
    let script =
        format!("x=env; : || x=nice; {}; e='eval $e; eval $e'; $e; {}", "$x ".repeat(40), "x=$x$x; ".repeat(60));
    assert_eq!(Project::new(&[("s", &script)]).run("--needs s").status, 0);
}

#[test]
fn needs_runs_nothing() {
    let project = Project::new(&[("s", ">made; : $(>made); . \"$(>made)\"")]);
    project.run("--needs s");
    assert!(!project.path("made").exists());
}

#[test]
fn needs_reports_what_it_cannot_know_at_its_true_line() {
    let project = Project::new(&[("s", "x=$(\n\n  \"$cmd\"\n)\ntrap \"rm $x\" EXIT\n. \"$1\"\n")]);
    let unknown = "s:3: unknown command: \"$cmd\"\ns:5: unknown code: \"rm $x\"\ns:6: unknown sourced file: \"$1\"\n";
    assert_eq!(project.run("--needs s"), answer(0, "rm\n", unknown));
}

#[test]
fn needs_follows_source_from_the_folder_of_the_script() {
    let main = "here=$(cd \"$(dirname \"$0\")\" && pwd)\n. \"$here/lib/one\"\nown\n";
    let one = "a; source \"${BASH_SOURCE%/*}/two\"";
    let project = Project::new(&[("app/main", main), ("app/lib/one", one), ("app/lib/two", "own() { b; }; . ./one")]);
    assert_eq!(project.run("--needs app/main"), answer(0, "a\nb\ndirname\n", ""));
}

#[test]
fn needs_lists_what_an_image_lacks_and_stays_inside_it() {
    let script = ". /etc/library; boxed; data; env; looped; escaped; /opt/tool";
    let files =
        [("s", script), ("image/opt/tool", ""), ("image/usr/bin/data", "text"), ("image/etc/library", "absent")];
    let project = Project::new(&files);
    for (link, target) in [
        ("bin", "usr/bin"),
        ("usr/bin/boxed", "/opt/tool"),
        ("usr/bin/env", "/usr/bin/../../../../../../../../../../../../../bin/sh"),
        ("usr/bin/looped", "looped"),
        ("usr/bin/escaped", "/bin/sh"),
    ] {
        symlink(target, project.path("image").join(link)).unwrap();
    }
    let Answer { status, stdout, .. } = project.run("--needs --root image s");
    assert_eq!((status, &*stdout), (1, "absent\ndata\nenv\nescaped\nlooped\n"));
    fs::write(project.path("s"), "/bin/boxed").unwrap();
    assert_eq!(project.run("--needs --root image s"), answer(0, "", ""));
}

#[test]
fn needs_gives_each_use_as_json() {
    let project = Project::new(&[("s", "b\n'a\"\t'; b")]);
    let json = r#"[
  {"program": "a\"\u0009", "file": "s", "line": 2},
  {"program": "b", "file": "s", "line": 1},
  {"program": "b", "file": "s", "line": 2}
]
"#;
    assert_eq!(project.run("--needs --json s"), answer(0, json, ""));
}

#[test]
fn needs_reports_commands_that_come_from_input() {
    let project = Project::new(&[("s", "a | sh\nxargs -I% %\nfind -exec {} +\n. /dev/stdin\n")]);
    let unknown = "s:1: unknown code: the standard input of sh\ns:2: unknown command: %\ns:3: unknown command: {}\n\
        s:4: unknown sourced file: /dev/stdin\n";
    assert_eq!(project.run("--needs s"), answer(0, "a\nfind\nsh\nxargs\n", unknown));
}

#[test]
fn needs_knows_the_usual_ways_to_the_folder_of_the_script() {
    for (script, is_certain) in [
        (r#". `dirname $0`/../lib/own"#, true),
        (r#"d=$(cd "${0%/*}/.." || exit; pwd); . "$d/lib/own""#, true),
        (r#"d=$(unset CDPATH && cd "$(dirname "$0")" && echo $PWD); . "${d%/bin}/lib/own""#, true),
        (r#"d=$(pushd "${0%/*}" >&-; pwd; popd); . "$(/usr/bin/dirname "$d")/lib/own""#, true),
        (r#". "$(dirname "$(dirname "$(realpath "$0")")")/lib/own""#, true),
        (r#"cd "${BASH_SOURCE[0]%/*}/.." || exit; . lib/own"#, true),
        (r#"cd "${0%/*}"; cd ../lib; d=$(pwd); . "$d/own""#, true),
        (r#"cd "${0%/*}"; d=$(cd .. && pwd); e=`cd ..`; . "$d/lib/own"; . "$PWD/../lib/own""#, true),
        (r#": "${d:=${0%/*}}"; . "$d/../lib/own""#, false),
        (r#"d=${0%/*}; [ -d "$d" ] || d=$1; . "$d/../lib/own""#, false),
    ] {
        let project = Project::new(&[("app/bin/main", script), ("app/lib/own", "found")]);
        let answer = project.run("--needs --json app/bin/main");
        assert!(answer.stdout.contains(r#""found", "file": "app/lib/own""#), "{script}: {answer:?}");
        assert_eq!(answer.stderr.is_empty(), is_certain, "{script}: {answer:?}");
    }
}

#[test]
fn needs_follows_the_links_of_the_image_that_holds_the_script() {
    let project = Project::new(&[("image/app/main", ". \"${0%/*}/library\""), ("image/opt/library", "absent")]);
    symlink("/opt/library", project.path("image/app/library")).unwrap();
    let reason = "image/opt/library:1: absent: not in the image; limpet does not have it\n";
    assert_eq!(project.run("--needs --root image image/app/main"), answer(1, "absent\n", reason));
}
