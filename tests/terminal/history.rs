//! The history at the prompt, and its file from one shell to the next.

use crate::harness::{HISTORY, Setup, setup, start};

#[test]
fn an_expansion_is_shown_and_remembered() {
    let mut terminal = start(HISTORY);
    terminal.enter("echo !ls:$").enter("^bar^baz").enter("!nosuch").press("<Up>@");
    terminal.shows("$ echo !ls:$\necho bar\nbar\n$ ^bar^baz\necho baz\nbaz\n$ !nosuch\nbash: !nosuch: event not found\n$ echo baz@‸");
}

#[test]
fn an_expansion_can_be_checked_or_mended_first() {
    let rc = format!("{HISTORY} shopt -s histverify histreedit");
    setup(&rc).check(&[("x !$\r", "$ x !$\n$ x four‸"), ("x !zz\r", "$ x !zz\nbash: !zz: event not found\n$ x !zz‸")]);
}

#[test]
fn a_command_of_several_lines_is_one_entry() {
    for (rc, entry) in [
        ("", "$ for a in 1; do :; done‸"),
        ("shopt -s lithist", "$ for a in 1\ndo\n:\ndone‸"),
        ("shopt -u cmdhist", "$ done‸"),
    ] {
        start(rc).enter("for a in 1").enter("do").enter(":").enter("done").press("<Up>").ends_with(entry);
    }
}

#[test]
fn the_file_is_read_at_the_start_and_added_to_at_the_end() {
    let rc = "HISTFILE=~/h HISTFILESIZE=3 HISTCONTROL=ignoreboth HISTIGNORE='exit:ls *'";
    let mut terminal = Setup { files: &[("h", ": a\n: b\n: c\n")], ..setup(rc) }.start();
    terminal.enter("<Up><Up> again").enter("<Up>").enter(" : secret").enter("ls h").press("exit\r").exits_with(0);
    assert_eq!(terminal.file("h"), ": b\n: c\n: b again\n");
}

#[test]
fn a_hangup_saves_the_history() {
    let mut terminal = start("HISTFILE=~/h");
    terminal
        .enter(": kept")
        .signal(rustix::process::Signal::HUP)
        .wait("the file", |terminal| terminal.file("h") == ": kept\n");
}

#[test]
fn times_come_from_the_file() {
    let rc = "HISTFILE=~/h HISTTIMEFORMAT='%F '; export TZ=UTC";
    let mut terminal = Setup { files: &[("h", "#86400\nold\n")], ..setup(rc) }.start();
    terminal.enter("history | head -n 1").ends_with("\n    1  1970-01-02 old\n$ ‸");
}
