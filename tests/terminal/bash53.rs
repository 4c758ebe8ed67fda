//! What Bash 5.3 and readline 8.3 add at the prompt. Only that release can prove these screens.

use crate::harness::{Setup, is_bash, setup, start};
use rustix::process::Signal;

const FILES: &[(&str, &str)] = &[("a b1", ""), ("a b2", ""), ("dir/in", ""), ("dir2/", ""), ("plain", "")];
const HISTORY: &str = "history -s 'echo One'; history -s $'echo a\\001b'; history -s 'echo École'; history -s ls\n";
/// `await` returns once the job that `job &` started has ended.
const JOB: &str = "job() { until [ -e gate ]; do sleep 0.01; done; }
    alias await=': > gate; tail --pid=$! -s 0.01 -f /dev/null'\n";

#[test]
fn a_command_is_run_by_its_name() {
    setup("").check(&[
        ("abc<M-x>", "$ !‸"),
        ("abc<M-x>beginning-of-line\r", "$ ‸abc"),
        ("abc<M-2><M-x>Backward-Char\r", "$ a‸bc"),
        ("a b c<C-w><M-x>unix-word-rubout\r<C-y>!", "$ a b c!‸"),
        ("abc<M-x>execute-named-command\rbackward-char\r", "$ ab‸c"),
        ("abc<M-x>nosuch\rd<M-x>\re<M-x><Del>f<M-x>a<C-g>g", "$ abcdefg‸"),
    ]);
}

#[test]
fn the_name_of_a_command_is_completed() {
    setup("").check(&[
        ("abc<M-x>beginning-of-l \r", "$ ‸abc"),
        ("<M-x>beg\t\t", "$ !beginning-of-\nbeginning-of-history  beginning-of-line\n$ !beginning-of-‸"),
        ("<M-x>zz\ty", "$ !zzy‸"),
    ]);
}

#[test]
fn completions_are_exported() {
    let rc = r#"bind '"\C-o": export-completions'; kind() { COMPREPLY=($COMP_TYPE); }; complete -F kind c"#;
    for (line, lines) in [
        ("ls zz", "0\nzz\n3:5"),
        ("ls pl", "1\npl\n3:5\nplain"),
        ("ls \"a", "3\na\n4:5\na b\na b1\na b2"),
        ("ls d", "3\nd\n3:4\ndir/\ndir/\ndir2/"),
        ("c ", "1\n\n2:2\n36"),
    ] {
        // Bash does not draw the line again.
        let again = if is_bash() { String::new() } else { format!("$ {line}") };
        let screen = format!("$ {}\n{lines}\n{again}‸", line.trim_end());
        Setup { files: FILES, ..setup(rc) }.start().press(line).press("<C-o>").shows(&screen);
    }
}

#[test]
fn the_completion_of_vi_has_a_name() {
    let rc = "set -o vi; bind -m vi -u bash-vi-complete; bind -m vi '\"*\": bash-vi-complete'";
    Setup { files: FILES, ..setup(rc) }.check(&[("ls d<Esc>*", "$ ls dir dir2 ‸"), ("ls pl<Esc>\\ax", "$ ls plx‸")]);
}

#[test]
fn searches_can_ignore_case() {
    let keys = r#"bind '"\C-o": history-search-backward' '"\C-t": history-substring-search-backward'"#;
    setup(&format!("{HISTORY}{keys} 'set search-ignore-case on'")).check(&[
        ("<C-r>écOLE", "(reverse-i-search)`écOLE': echo ‸École"),
        ("<M-p>ONE\r", "$ echo ‸One"),
        ("ECHO o<C-o>", "$ echo O‸ne"),
        ("ONE<C-t>", "$ echo ‸One"),
    ]);
    setup(HISTORY).check(&[("<C-r>N", "(failed reverse-i-search)`N': ‸")]);
}

#[test]
fn a_key_can_be_quoted_in_a_search() {
    setup(HISTORY).check(&[("<C-r><C-v><C-a><C-e>", "$ echo a^Ab‸"), ("<M-p>a<C-v><C-a>\r", "$ echo ‸a^Ab")]);
}

#[test]
fn meta_can_be_forced_to_mean_escape() {
    setup(r#"bind 'set force-meta-prefix on' '"\M-q": "text"'"#).check(&[("<M-q>", "$ text‸")]);
}

#[test]
fn a_shell_command_after_a_blank_has_escapes() {
    setup(r#"bind -x '"\C-o" "echo \"a\x41\"\necho b"'"#).check(&[("<C-o>", "aA\nb\n$ ‸")]);
}

#[test]
fn fullquote_quotes_what_is_no_file() {
    let rc = "f() { COMPREPLY=('p q'); }; g() { f; compopt -o fullquote; }
        complete -o fullquote -F f a; complete -o fullquote -o noquote -F f b; complete -F g c; complete -F f d
        complete -o fullquote -W dir e";
    Setup { files: FILES, ..setup(rc) }.check(&[
        ("a \t", r"$ a p\ q ‸"),
        ("a \"\t", "$ a \"p q\" ‸"),
        ("b \t; d \t", r"$ b p\ q ; d p q ‸"),
        ("c \t", r"$ c p\ q ‸"),
        ("e \t", "$ e dir ‸"),
    ]);
}

#[test]
fn read_can_complete_as_the_prompt_does() {
    for (options, line) in [("-E", "c word"), ("-Ee", "c word"), ("-e", "c plain")] {
        let mut terminal = Setup { files: &[("plain", "")], ..setup("complete -W word c") }.start();
        terminal.press(&format!("read {options} -p ? x; echo \"<$x>\"\r")).ends_with("\n?‸");
        terminal.press("c \t\r").ends_with(&format!("\n<{line}>\n$ ‸"));
    }
}

#[test]
fn an_empty_line_without_a_prompt_takes_a_row() {
    let mut terminal = start("");
    terminal.press("read -e x\r").shows("$ read -e x\n‸").wait("the editor", |terminal| !terminal.is_cooked());
    terminal.press("\r").shows("$ read -e x\n\n$ ‸");
}

#[test]
fn a_variable_in_an_open_quote_stays_as_it_was_typed() {
    Setup { files: FILES, ..setup("") }.check(&[("ls \"$HOME/a\t", "$ ls \"$HOME/a b‸")]);
}

#[test]
fn another_try_finds_any_compspec_that_was_loaded() {
    for (rc, line) in [
        ("load() { complete -W yes c; return 124; }; complete -D -F load", "/x/c"),
        ("load() { complete -r c; complete -D -W yes; return 124; }; complete -F load c", "c"),
        ("load() { complete -W yes c; return 124; }; complete -D -F load; shopt -s progcomp_alias; alias a=c", "a"),
    ] {
        start(rc).press(line).press(" \t").shows(&format!("$ {line} yes ‸"));
    }
}

#[test]
fn a_trap_runs_within_a_completion_function() {
    let rc = "trap 'seen=yes' USR1; f() { kill -USR1 $$; COMPREPLY=($seen); }; complete -F f c";
    setup(rc).check(&[("c \t", "$ c yes ‸")]);
}

#[test]
fn the_colour_of_the_common_prefix_has_no_dot() {
    let environment = &[("LS_COLORS", "*readline-colored-completion-prefix=32")];
    let files = [FILES, &[("../inputrc", "set colored-completion-prefix on\n")]].concat();
    let mut terminal = Setup { files: &files, environment, ..setup("INPUTRC=../inputrc") }.start();
    terminal.press("ls di<M-?>").shows("$ ls di\ndir/  dir2/\n$ ls di‸");
    assert_eq!(terminal.screen().cell(1, 0).unwrap().fgcolor(), vt100::Color::Idx(2));
}

#[test]
fn the_size_of_the_window_is_followed_wherever_programs_run() {
    let rc = r#"f() { stty cols 50 < /dev/tty; COMPREPLY=($COLUMNS); }; complete -F f c
        bind -x '"\C-o": f; echo $COMPREPLY'; trap 'f; echo $COMPREPLY' USR1"#;
    for (keys, end) in [
        ("c \t", "c 50 ‸"),
        ("<C-o>", "50\n$ ‸"),
        ("kill -USR1 $$\r", "\n50\n$ ‸"),
        ("(f; echo $COMPREPLY)\r", "\n50\n$ ‸"),
    ] {
        start(rc).press(keys).ends_with(end);
    }
}

#[test]
fn a_shell_that_is_continued_finds_the_new_size() {
    let mut terminal = start("");
    terminal.signal(Signal::STOP).resize(24, 10).signal(Signal::CONT);
    terminal.press("0123456789<C-a>").ends_with("$ ‸01234567\n89");
}

/// Enters a line, and expects the report of a job between two lines of its output.
#[track_caller]
fn check_report(rc: &str, line: &str, before: &str, after: &str) {
    let rc = format!("BASH_COMPAT=53; {JOB}{rc}");
    let mut terminal = Setup { files: &[("script", "await; echo inside")], ..setup(&rc) }.start();
    terminal.enter("job &").press(line).press("\r");
    terminal.ends_with(&format!("\n{before}[1]+  Done                       job\n{after}$ ‸"));
}

#[test]
fn a_job_is_reported_after_a_sourced_file() {
    check_report("", ". ./script; echo after", "inside\n", "after\n");
    check_report("set -b", ". ./script; echo after", "inside\n", "after\n");
}

#[test]
fn a_job_that_ends_during_a_trap_is_reported_before_the_next_command() {
    check_report("trap await USR1", "kill -USR1 $$; echo after", "", "after\n");
}

#[test]
fn posix_mode_reports_a_job_only_before_the_prompt() {
    check_report("", "await; echo after", "", "after\n");
    check_report("set -o posix", "await; echo after", "after\n", "");
}
