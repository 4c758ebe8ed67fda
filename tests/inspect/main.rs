//! `limpet --needs` and `limpet --check`, through the executable.

mod check;
#[path = "../common/mod.rs"]
mod common;
mod image;
mod manual;
mod needs;

use common::folder::Folder;
use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;
use std::process::Command;

/// A directory of files, which limpet runs in. The empty ones are executable.
struct Project(Folder);

#[derive(Debug, PartialEq)]
struct Answer {
    status: i32,
    stdout: String,
    stderr: String,
}

impl Project {
    fn new(files: &[(&str, &str)]) -> Self {
        let root = Folder::new();
        for (path, text) in files {
            let path = root.path().join(path);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(&path, text).unwrap();
            fs::set_permissions(path, PermissionsExt::from_mode(if text.is_empty() { 0o755 } else { 0o644 })).unwrap();
        }
        Self(root)
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn run(&self, args: &str) -> Answer {
        let output = Command::new(env!("CARGO_BIN_EXE_limpet"))
            .args(args.split(' '))
            .current_dir(self.0.path())
            .output()
            .unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Answer { status: output.status.code().unwrap(), stdout: text(output.stdout), stderr: text(output.stderr) }
    }
}

fn answer(status: i32, stdout: &str, stderr: &str) -> Answer {
    Answer { status, stdout: stdout.into(), stderr: stderr.into() }
}

#[test]
fn a_script_that_cannot_be_read_or_parsed_is_a_failure() {
    let project = Project::new(&[("s", "a\nfi\n")]);
    assert_eq!(project.run("--needs s"), answer(2, "a\n", "s:2: syntax error near unexpected token `fi'\n"));
    for args in ["--needs absent", "--check absent"] {
        assert_eq!(project.run(args), answer(2, "", "limpet: absent: No such file or directory\n"));
    }
}

#[test]
fn a_binary_file_is_refused() {
    let project = Project::new(&[("s", "\x7fELF\x02\0(")]);
    assert_eq!(project.run("--check s"), answer(2, "", "limpet: s: a binary file is no script\n"));
}

#[test]
fn what_hides_the_rest_of_a_script_is_a_failure() {
    let project = Project::new(&[("mac", "#!/bin/sh\ra\r"), ("open", "a <<E\nE \nb\n")]);
    let message = "mac:1: the lines end in a carriage return alone, which ends no line\n";
    assert_eq!(project.run("--needs mac"), answer(2, "", message));
    assert_eq!(project.run("--check mac").status, 2);
    assert_eq!(
        project.run("--needs open"),
        answer(2, "a\n", "open:1: here-document delimited by end-of-file (wanted `E')\n")
    );
}
