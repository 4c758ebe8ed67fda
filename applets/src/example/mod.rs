//! The utility that CONTRIBUTING.md shows, which is compiled and run as a test so that the page stays true.

mod upper;

use std::io::Write;
use std::process::{self, Command, Stdio};
use std::{env, str};

#[test]
fn the_page_shows_the_file() {
    let page = include_str!("../../../CONTRIBUTING.md");
    assert!(page.contains(concat!("```rust\n", include_str!("upper.rs"), "```\n")));
}

/// A utility uses the standard descriptors of its process, so this test starts itself again to be the utility.
#[test]
fn it_runs() {
    const IS_CHILD: &str = "LIMPET_TEST_EXAMPLE";
    if env::var_os(IS_CHILD).is_some() {
        process::exit(upper::UPPER.run_as_program(&["missing", "-", "--first"].map(Into::into)).0.into());
    }
    let mut command = Command::new(env::current_exe().unwrap());
    command.args(["--exact", "example::it_runs"]).env(IS_CHILD, "1");
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(b"one\ntwo\n").unwrap();
    let output = child.wait_with_output().unwrap();
    // The test harness has printed its heading first.
    assert!(output.stdout.ends_with(b"One\nTwo\n"), "{output:?}");
    assert_eq!(str::from_utf8(&output.stderr), Ok("upper: missing: No such file or directory\n"));
    assert_eq!(output.status.code(), Some(1));
}
