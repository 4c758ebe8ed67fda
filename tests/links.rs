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

fn entries(folder: &Path) -> Vec<String> {
    let mut names: Vec<_> =
        fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn the_released_names_stay_as_they_are() {
    let released = "[ alias bash bg cd command echo false fc fg getopts hash jobs kill printf pwd rbash read sh test \
                    true type ulimit umask unalias wait";
    let Installed(folder) = Installed::new();
    assert_eq!(entries(folder.path()).join(" "), released);
    assert_eq!(limpet(&folder, &["--list"]).1.trim_end().replace('\n', " "), released);
}

#[test]
#[cfg(feature = "utilities")]
fn install_all_adds_the_utilities() {
    let folder = Folder::new();
    assert_eq!(limpet(&folder, &["--install", ".", "--all"]), (0, String::new()));
    let installed = entries(folder.path());
    assert_eq!(installed.join("\n") + "\n", limpet(&folder, &["--list", "--all"]).1);
    assert!(applets::UTILITIES.iter().all(|utility| installed.iter().any(|name| name == utility.name())));
}

#[test]
#[cfg(feature = "utilities")]
fn install_takes_names_and_makes_none_if_one_is_unknown() {
    let folder = Folder::new();
    assert_eq!(limpet(&folder, &["--install", ".", "cat", "../x"]), (2, "limpet: ../x: no such applet\n".into()));
    assert_eq!(limpet(&folder, &["--install", ".", "cat", "--all"]).0, 2);
    assert!(entries(folder.path()).is_empty());
    assert_eq!(limpet(&folder, &["--install=.", "sh", "env"]), (0, String::new()));
    assert_eq!(entries(folder.path()), ["env", "sh"]);
    Installed(folder).check(&["env", "-i", "a=1", "./sh", "-c", "echo $a; type -t cat"], 0, "1\nfile\n");
}

#[test]
fn relative_links_survive_a_move() {
    let script =
        "mkdir -p root/opt/limpet root/usr/bin; ln -s usr/bin root/bin; cp \"$SHELL_UNDER_TEST\" root/opt/limpet/it
        root/opt/limpet/it --install root/bin sh
        root/opt/limpet/it --relative --install root/bin
        root/opt/limpet/it --install root/opt/limpet --relative sh
        mv root moved; readlink moved/bin/sh moved/bin/echo moved/opt/limpet/sh; moved/bin/echo runs";
    let expected = "../../opt/limpet/it\n../../opt/limpet/it\nit\nruns\n";
    assert_eq!(limpet(&Folder::new(), &["-c", script]), (0, expected.into()));
}

#[test]
fn the_docs_name_each_option_that_is_left_out() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/utilities");
    let pages: Vec<_> = entries(&folder).iter().map(|name| fs::read_to_string(folder.join(name)).unwrap()).collect();
    let names = |page: &str, word: &str| {
        page.split(|c: char| c.is_whitespace() || "`|,=[".contains(c)).any(|found| found == word)
    };
    let mut missing = Vec::new();
    for utility in applets::UTILITIES {
        let help = String::from_utf8(utility.help()).unwrap();
        let left_out = help.split_once("\nNot supported: ").map_or("", |(_, list)| list);
        for option in left_out.split_whitespace().filter_map(|spelling| spelling.split(['=', '[']).next()) {
            if !pages.iter().any(|page| names(page, utility.name()) && names(page, option)) {
                missing.push(format!("{} {option}", utility.name()));
            }
        }
    }
    assert!(missing.is_empty(), "docs/utilities does not name: {missing:?}");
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
fn the_manual_page_covers_the_options_and_every_builtin_and_utility() {
    let (folder, shell) = (Folder::new(), process::shell_under_test());
    let generator = concat!(env!("CARGO_MANIFEST_DIR"), "/scripts/build-manual");
    let (status, page) = limpet(&folder, &[generator, shell.to_str().unwrap()]);
    assert!(status == 0 && page.starts_with(".TH LIMPET 1") && page.contains(r"\-\-install"), "{page}");
    for line in limpet(&folder, &["-c", "enable"]).1.lines() {
        assert!(page.contains(&format!("\n.SS \"{}\"\n", &line["enable ".len()..])), "{line}");
    }
    for name in applets::UTILITIES.iter().map(applets::Utility::name) {
        assert!(page.contains(&format!("\n.SS \"{name}\"\n\\fB{}", name.replace('-', r"\-"))), "{name}");
    }
}
