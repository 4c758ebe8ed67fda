//! Job control.

use crate::harness::{Setup, Terminal, is_bash, setup, start};

/// `j` says when it has the terminal, and then copies its input.
const JOB: &str = r#"alias j="sh -c 'echo go; exec cat'"; "#;
const TEXT: &str = "sh -c 'echo go; exec cat'";

#[track_caller]
fn with_stopped_job(rc: &str) -> Terminal {
    let mut terminal = start(&format!("{JOB}{rc}"));
    terminal.press("j\r").ends_with("\ngo\n‸").press("<C-z>");
    terminal.shows(&format!("$ j\ngo\n^Z\n[1]+  Stopped                 {TEXT}\n$ ‸"));
    terminal
}

#[test]
fn a_stopped_job_comes_back_with_the_terminal() {
    for (rc, command) in [("", "fg"), ("", "%1"), ("", "fg %?exec"), ("", "fg %sh"), ("auto_resume=substring", "xec")] {
        let mut terminal = with_stopped_job(rc);
        terminal.press(command).press("\r").ends_with(&format!("\n{TEXT}\n‸"));
        terminal.press("line\r").ends_with("\nline\nline\n‸").press("<C-d>").ends_with("line\n$ ‸");
        terminal.enter("jobs; echo $?").ends_with("$?\n0\n$ ‸");
    }
}

/// The last has printed before it runs long, and so is forked, where the others are started as programs.
#[test]
#[cfg(feature = "utilities")]
fn the_keyboard_stops_and_ends_a_utility_that_began_in_the_shell() {
    let links = format!("mkdir own; '{}' --install own --all; PATH=~/own", env!("CARGO_BIN_EXE_limpet"));
    // `watch` says when a job has had the terminal for a moment.
    let watch = "watch() { until read -a stat < /proc/$$/stat; ((stat[7] != $$)); do :; done; sleep 0.2; echo $1; }";
    // Forty links in each of six directories lead to the next, which makes billions of paths.
    let tree = "for n in {1..6}; do mkdir d$n; for link in {1..40}; do ln -s ../d$((n + 1)) d$n/$link; done; done";
    let find = "find -L d1 -name none";
    for command in ["cat", "sleep 99", "seq 1e12 | tail", find, "awk 'BEGIN { print; fflush(); while (1); }'"] {
        let mut terminal = start(&format!("{links}; {watch}; {tree}"));
        terminal.press(&format!("watch begun & disown $!; {command}\r")).ends_with("\nbegun\n‸").press("<C-z>");
        terminal.wait("a stop", |terminal| terminal.text().contains("Stopped") && terminal.text().ends_with("$ ‸"));
        terminal.press("watch resumed & disown $!; fg\r").ends_with("\nresumed\n‸").press("<C-c>").ends_with("^C\n$ ‸");
        terminal.enter("echo $?; jobs").ends_with("\n130\n$ ‸");
    }
}

#[test]
fn a_background_job_that_reads_stops_again() {
    let mut terminal = with_stopped_job("");
    terminal.enter("bg; until [[ $(jobs -s) ]]; do sleep 0.01; done 2>/dev/null; jobs");
    assert!(terminal.text().contains(&format!("\n[1]+ {TEXT} &\n")));
    terminal.ends_with(&format!("[1]+  Stopped                 {TEXT}\n$ ‸"));
}

#[test]
fn the_end_of_a_background_job_is_reported() {
    let mut terminal = start("mkfifo gate");
    terminal.enter("(read <gate; exit 3) &").enter("echo >gate; wait");
    terminal.ends_with("wait\n[1]+  Exit 3                  ( read < gate; exit 3 )\n$ ‸");
}

#[test]
fn with_notify_it_is_reported_at_once() {
    let mut terminal = start("set -b");
    terminal.enter("until [ -e gate ]; do sleep 0.01; done &").press("typing").ends_with("$ typing‸").create("gate");
    terminal.wait("a report", |terminal| terminal.text().contains("[1]+  Done"));
    if cfg!(feature = "interactive") && !is_bash() {
        terminal.ends_with("\n$ typing‸");
    }
}

#[test]
#[cfg(feature = "interactive")]
fn only_a_second_exit_leaves_stopped_jobs() {
    let mut terminal = with_stopped_job("");
    terminal.enter("exit").ends_with("\nexit\nThere are stopped jobs.\n$ ‸").enter(":");
    terminal.press("<C-d>").ends_with("$ :\n$\nexit\nThere are stopped jobs.\n$ ‸").press("exit 5\r").exits_with(5);
}

#[test]
fn checkjobs_minds_running_jobs_unless_they_are_disowned() {
    let mut terminal = start("shopt -s checkjobs");
    terminal
        .enter("sleep 30 &")
        .enter("exit")
        .ends_with("There are running jobs.\n[1]+  Running                 sleep 30 &\n$ ‸");
    terminal.enter("disown; jobs; kill $!").press("exit 6\r").exits_with(6);
}

#[test]
fn a_login_shell_can_hang_up_its_jobs_but_for_those_kept() {
    let job = r#"job() { sh -c "trap 'echo $1 >>log; exit' HUP; echo; until [ -e gate ]; do sleep 0.01; done; echo spared >>log"; }"#;
    let files = [(".bash_profile", &format!("PS1='$ '; shopt -s huponexit; mkfifo ready; {job}")[..])];
    let mut terminal = Setup { arguments: &["--login"], files: &files, ..setup("") }.start();
    terminal
        .enter("job a >ready & read <ready")
        .enter("job b >ready & read <ready; disown -h")
        .press("exit\r")
        .exits_with(0);
    terminal.wait("a hangup", |terminal| terminal.file("log") == "a\n").create("gate");
    terminal.wait("the other job", |terminal| terminal.file("log") == "a\nspared\n");
}

#[test]
fn stopping_a_job_ends_the_loop_around_it() {
    let mut terminal = start(JOB);
    terminal.press("for a in 1 2; do j; echo no; done; echo after\r").ends_with("\ngo\n‸").press("<C-z>");
    terminal.ends_with(&format!("{TEXT}\nafter\n$ ‸"));
}

#[test]
fn under_compat32_an_interrupt_ends_a_loop_but_no_list() {
    let mut terminal = start(&format!("{JOB}shopt -s compat32"));
    terminal.press("j; echo after\r").ends_with("\ngo\n‸").press("<C-c>").ends_with("^C\nafter\n$ ‸");
    terminal.press("for a in 1 2; do j; echo no; done\r").ends_with("\ngo\n‸").press("<C-c>").ends_with("^C\n$ ‸");
}

#[test]
fn a_killed_job_does_not_leave_its_modes_behind() {
    let mut terminal = start("");
    terminal.enter("sh -c 'stty -echo; kill -9 $$'").press("echo go; cat\r").ends_with("Killed\n$ echo go; cat\ngo\n‸");
    assert!(terminal.is_cooked());
}

#[test]
fn a_nested_shell_can_suspend_itself() {
    let mut terminal = start("export PS1");
    terminal.enter("bash --norc").enter("inner=yes; suspend").ends_with("Stopped                 bash --norc\n$ ‸");
    terminal.enter("fg").enter("echo $inner").ends_with("\nyes\n$ ‸");
}

#[test]
fn a_console_that_controls_no_session_is_taken() {
    if !is_bash() {
        let mut terminal = Setup { is_controlling: false, ..setup(JOB) }.start();
        terminal.press("j\r").shows("$ j\ngo\n‸").press("<C-c>").shows("$ j\ngo\n^C\n$ ‸");
    }
}
