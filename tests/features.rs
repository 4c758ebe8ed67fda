//! What each cargo feature adds works if it is built, and is refused by the feature's name if it is not.

mod common;

use common::folder::Folder;
use common::process;

/// Runs each script, in which `$0` is limpet. Without the feature it must fail, and say why of its subject.
#[track_caller]
fn check(feature: &str, is_built: bool, requests: &[(&str, i32, &str)]) {
    let shell = process::shell_under_test();
    let run = |script: &str| {
        let folder = Folder::new();
        folder.write("script", ":\n");
        let output = process::run(process::command(&shell, &folder).args(["-c", script]).arg(&shell)).unwrap();
        (output.status.code().unwrap(), String::from_utf8(output.stderr).unwrap())
    };
    for &(script, failure, subject) in requests {
        let (status, errors) = run(script);
        let refusal = format!(" {subject}: this limpet was built without the feature `{feature}'\n");
        let wanted = if is_built { (0, false) } else { (failure, true) };
        assert_eq!((status, format!(" {errors}").ends_with(&refusal)), wanted, "{script}\n{errors}");
    }
    let (status, _) = run(&format!(r#"[[ $("$0" --help) == *"without the feature "?{feature}* ]]"#));
    assert_eq!(status, i32::from(is_built));
}

#[test]
fn inspect() {
    let requests = [
        (r#""$0" --needs script"#, 2, "--needs"),
        (r#""$0" --json --needs script"#, 2, "--needs"),
        (r#""$0" --posix --check script"#, 2, "--check"),
        (r#""$0" --profile script"#, 2, "--profile"),
        (r#""$0" --profile=stacks -c :"#, 2, "--profile"),
    ];
    check("inspect", cfg!(feature = "inspect"), &requests);
}

#[test]
fn interactive() {
    let requests = [
        ("bind -l", 2, "bind"),
        ("complete -W a b", 2, "complete"),
        ("complete -W a b; compopt b", 2, "compopt"),
        ("history", 2, "history"),
        ("fc -l", 2, "fc"),
        ("read -e < script", 2, "read: -e"),
        ("read -E < script", 2, "read: -E"),
        ("set -o vi", 2, "set: vi"),
        ("set -H", 2, "set: histexpand"),
        ("shopt -so history", 2, "shopt: history"),
        (r#""$0" -o emacs script"#, 2, "emacs"),
    ];
    check("interactive", cfg!(feature = "interactive"), &requests);
}

#[test]
fn utilities() {
    let requests = [
        (r#"ln -s "$0" cat; ./cat script"#, 127, "cat"),
        (r#"ln -s "$0" su-exec; ./su-exec --version"#, 127, "su-exec"),
        (r#""$0" --applet sed p script"#, 127, "sed"),
        (r#""$0" --install . awk"#, 2, "awk"),
        (r#""$0" --install . --all"#, 2, "--all"),
        (r#""$0" --list --all"#, 2, "--all"),
    ];
    check("utilities", cfg!(feature = "utilities"), &requests);
}

#[test]
fn a_build_without_the_utilities_knows_each_of_their_names() {
    for utility in applets::UTILITIES {
        assert!(applets::Utility::is_in_table(utility.name().as_bytes()), "{}", utility.name());
    }
    for (name, is_known) in [("cat", true), ("ca", false), ("CAT", false), ("", false), ("ash", false)] {
        assert_eq!(applets::Utility::is_in_table(name.as_bytes()), is_known, "{name}");
    }
}

#[test]
fn every_build_has_what_scripts_use() {
    let script = "set +H +o history +o vi; shopt -s histappend; a1=; compgen -v a1; compgen -A binding yank-p";
    let (folder, shell) = (Folder::new(), process::shell_under_test());
    let mut command = process::command(&shell, &folder);
    let output = process::run(command.args(["-ec", script]).env("SHELLOPTS", "emacs:history")).unwrap();
    assert_eq!((&output.stdout[..], &output.stderr[..]), (&b"a1\nyank-pop\n"[..], &b""[..]));
}
