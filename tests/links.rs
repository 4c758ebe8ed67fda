//! limpet under its other names: the links that `--install` makes, `--list`, `--applet`, and the applets as programs.

mod common;

use common::folder::Folder;
use common::process;
use std::fs;
use std::path::Path;

/// The status, and then standard output and standard error.
fn run(folder: &Folder, program: &Path, args: &[&str]) -> (i32, String) {
    let output = process::run(process::command(program, folder).args(args)).unwrap();
    (output.status.code().unwrap(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}

fn limpet(folder: &Folder, args: &[&str]) -> (i32, String) {
    run(folder, &process::shell_under_test(), args)
}

/// A folder that holds every link.
struct Installed(Folder);

impl Installed {
    fn new() -> Self {
        let folder = Folder::new();
        assert_eq!(limpet(&folder, &["--install", "."]), (0, String::new()));
        Self(folder)
    }

    #[track_caller]
    fn check(&self, command: &[&str], status: i32, output: &str) {
        assert_eq!(run(&self.0, &self.0.path().join(command[0]), &command[1..]), (status, output.into()));
    }
}

#[test]
fn install_makes_a_link_for_each_listed_name() {
    let Installed(folder) = Installed::new();
    let listed = limpet(&folder, &["--list"]).1;
    assert!(["[", "bash", "cd", "printf", "sh", "ulimit"].iter().all(|name| listed.lines().any(|line| line == *name)));
    for name in listed.lines() {
        let target = fs::canonicalize(folder.path().join(name)).unwrap();
        assert_eq!(target, fs::canonicalize(process::shell_under_test()).unwrap());
    }
    assert_eq!(limpet(&folder, &["--install=."]), (0, String::new()), "installing again is no error");
}

#[test]
fn install_replaces_nothing_without_force() {
    let folder = Folder::new();
    let other = folder.write("sh", "another shell");
    assert_eq!(limpet(&folder, &["--install", "."]), (1, "limpet: ./sh: File exists (--force replaces it)\n".into()));
    assert_eq!(fs::read(&other).unwrap(), b"another shell");
    assert_eq!(limpet(&folder, &["--install", ".", "--force", "--crlf"]), (0, String::new()));
    assert!(other.is_symlink() && folder.path().join("bash\r").is_symlink());
    assert_eq!(limpet(&folder, &["--install", "missing"]), (1, "limpet: missing: No such file or directory\n".into()));
}

#[test]
fn applet_runs_a_name_without_a_link() {
    let folder = Folder::new();
    assert_eq!(limpet(&folder, &["--applet", "printf", "%03d", "7"]), (0, "007".into()));
    assert_eq!(limpet(&folder, &["--applet", "emacs"]), (127, "limpet: emacs: no such applet\n".into()));
}

#[test]
fn the_name_chooses_the_shell() {
    let links = Installed::new();
    links.check(&["sh", "-c", "test -o posix"], 0, "");
    links.check(&["bash", "-c", "test -o posix"], 1, "");
    links.check(&["rbash", "-c", "cd /", "name"], 1, "name: line 1: cd: restricted\n");
    links.check(&["type", "-t", "cd", "if"], 0, "builtin\nkeyword\n");
    links.check(&["command", "echo", "$HOME", "a  b"], 0, "$HOME a  b\n");
}

#[test]
fn help_and_version_are_operands_only_to_echo_and_test() {
    let links = Installed::new();
    links.check(&["echo", "--help"], 0, "--help\n");
    links.check(&["test", "--version"], 0, "");
    links.check(&["[", "--help", "]"], 0, "");
    links.check(&["false", "--version"], 1, concat!("false (limpet) ", env!("CARGO_PKG_VERSION"), "\n"));
    for name in ["[", "kill", "printf", "pwd", "true", "ulimit"] {
        let (status, output) = limpet(&links.0, &["--applet", name, "--help"]);
        assert!(status == 0 && output.starts_with(&format!("Usage: {name}")), "{output}");
    }
}

#[test]
fn what_needs_a_shell_is_an_error() {
    let links = Installed::new();
    links.check(&["printf", "-v", "name", "text"], 2, "printf: only a shell can set a variable\n");
    links.check(&["kill", "%1"], 1, "kill: %1: only a shell has jobs\n");
}

#[test]
fn a_failed_write_is_reported() {
    let links = Installed::new();
    for name in ["echo", "printf", "pwd"] {
        let message = format!("{name}: write error: Bad file descriptor\n");
        links.check(&["sh", "-c", &format!("./{name} text >&-")], 1, &message);
    }
}

#[test]
fn kill_takes_long_options() {
    let script = "trap 'echo caught' USR1 RTMIN; ./kill --signal USR1 $$; ./kill --signal=RTMIN $$; ./kill --list 9";
    Installed::new().check(&["bash", "-c", script], 0, "caught\ncaught\nKILL\n");
}

#[test]
fn ulimit_runs_a_command_under_its_limits() {
    let links = Installed::new();
    links.check(&["ulimit", "-n", "64", "-c", "0", "./sh", "-c", "ulimit -n; exit 3"], 3, "64\n");
    links.check(&["ulimit", "-n", "64", "env", "./ulimit", "-Hn"], 0, "64\n");
    links.check(
        &["ulimit", "-n", "64", "no-such-program"],
        127,
        "ulimit: no-such-program: No such file or directory\n",
    );
}

#[test]
fn pwd_trusts_only_a_pwd_that_leads_here() {
    let script = "mkdir real; ln -s real link; cd link; ../pwd; PWD=/ ../pwd; ../pwd -P";
    let links = Installed::new();
    let top = fs::canonicalize(links.0.path()).unwrap().display().to_string();
    links.check(&["bash", "-c", script], 0, &format!("{top}/link\n{top}/real\n{top}/real\n"));
}

#[test]
fn the_manual_page_covers_the_options_and_every_builtin() {
    let (folder, shell) = (Folder::new(), process::shell_under_test());
    let generator = concat!(env!("CARGO_MANIFEST_DIR"), "/scripts/build-manual");
    let (status, page) = limpet(&folder, &[generator, shell.to_str().unwrap()]);
    assert!(status == 0 && page.starts_with(".TH LIMPET 1") && page.contains(r"\-\-install"), "{page}");
    for line in limpet(&folder, &["-c", "enable"]).1.lines() {
        assert!(page.contains(&format!("\n.SS \"{}\"\n", &line["enable ".len()..])), "{line}");
    }
}
