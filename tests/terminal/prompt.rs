//! The prompt loop: startup files, prompts, errors, interrupts and the ways out.

use crate::harness::{Setup, is_bash, setup, start};

#[test]
fn each_prompt_has_its_moment() {
    let mut terminal = start(r"PS0='<\#>\n'; PROMPT_COMMAND=('echo was $?' 'echo still $?')");
    terminal.enter("if true").enter("then (exit 3); fi").enter("");
    terminal.shows("was 0\nstill 0\n$ if true\n> then (exit 3); fi\n<1>\nwas 3\nstill 3\n$\nwas 3\nstill 3\n$ ‸");
}

#[test]
#[cfg(feature = "interactive")]
fn the_prompt_shows_the_directory_and_the_history_number() {
    let rc = r"PROMPT_DIRTRIM=2; cd one/two/three/four; PS1='\w \W \! \j $ '";
    let mut terminal = Setup { files: &[("one/two/three/four/", "")], ..setup(rc) }.start();
    terminal.press("cd\r").shows("~/.../three/four four 1 0 $ cd\n~ ~ 2 0 $ ‸");
}

#[test]
fn errors_do_not_end_the_shell() {
    let mut terminal = start("");
    terminal.enter("fi").enter("echo $? ${a?}").enter("echo $?");
    terminal.shows("$ fi\nbash: syntax error near unexpected token `fi'\n$ echo $? ${a?}\nbash: a: parameter not set\n$ echo $?\n1\n$ ‸");
}

#[test]
fn an_interrupt_drops_the_line_or_the_command() {
    let mut terminal = start("");
    terminal.press("abc").shows("$ abc‸").press("<C-c>").shows("$ abc^C\n$ ‸");
    terminal.enter("cat <<E").press("<C-c>").ends_with("\n> ^C\n$ ‸").enter("echo $?").ends_with("\n130\n$ ‸");
    for command in [
        "echo go; while :; do :; done; echo no\r",
        "sh -c 'echo go; exec cat'; echo no\r",
        "read -p $'go\\n'; echo no\r",
    ] {
        terminal.press(command).ends_with("\ngo\n‸").press("<C-c>").ends_with("\ngo\n^C\n$ ‸");
    }
}

#[test]
#[cfg(feature = "interactive")]
fn the_end_of_input_can_be_ignored() {
    let mut terminal = start("IGNOREEOF=1; (exit 4)");
    terminal
        .press("<C-d>")
        .shows("$\nUse \"exit\" to leave the shell.\n$ ‸")
        .press("<C-d>")
        .ends_with("$\nexit\n‸")
        .exits_with(4);
}

#[test]
fn an_idle_shell_logs_out() {
    let mut terminal = setup("TMOUT=1").spawn();
    terminal.ends_with("timed out waiting for input: auto-logout\n‸").exits_with(0);
    assert!(terminal.is_cooked());
}

#[test]
fn a_signal_that_ends_the_shell_leaves_the_terminal_as_it_was() {
    let mut terminal = start("");
    terminal.press("ab").shows("$ ab‸").signal(rustix::process::Signal::USR1);
    terminal.wait("the old modes", |terminal| {
        // Bash misses a signal that comes between its drawing and its waiting.
        if is_bash() {
            terminal.signal(rustix::process::Signal::USR1);
        }
        terminal.is_cooked()
    });
}

#[test]
#[cfg(feature = "interactive")]
fn so_does_an_exit_from_a_completion_function() {
    let mut terminal = start("leave() { exit 3; }; complete -F leave c");
    terminal.press("c \t").exits_with(3);
    if !is_bash() {
        assert!(terminal.wait("no bracketed paste", |terminal| !terminal.screen().bracketed_paste()).is_cooked());
    }
}

#[test]
#[cfg(feature = "interactive")]
fn without_editing_the_terminal_does_it() {
    let mut terminal = Setup { arguments: &["--noediting"], ..setup("") }.start();
    assert!(terminal.is_cooked());
    terminal.enter("echo ab<Del>c").enter("!!").shows("$ echo ac\nac\n$ !!\necho ac\nac\n$ ‸");
    terminal.press("x").ends_with("$ x‸").press("<C-c>").ends_with("$ x^C\n$ ‸");
}

#[test]
fn a_login_shell_reads_its_profile_and_its_logout_file() {
    let files = [(".bash_profile", "PS1='$ '; echo in"), (".profile", "echo no"), (".bash_logout", "echo out")];
    let mut terminal = Setup { arguments: &["--login"], files: &files, ..setup("echo no") }.start();
    terminal.ends_with("in\n$ ‸").press("exit 3\r").ends_with("in\n$ exit 3\nlogout\nout\n‸").exits_with(3);
}

#[test]
fn new_mail_is_announced_once() {
    let mut terminal = start(r#"MAILPATH='box?Post in ${_##*/}'; MAILCHECK=0"#);
    terminal
        .enter("echo >box; touch -md tomorrow box")
        .enter(":")
        .shows("$ echo >box; touch -md tomorrow box\nPost in box\n$ :\n$ ‸");
}

#[test]
fn helps_for_mistyped_commands() {
    let rc = r#"shopt -s autocd cdspell; command_not_found_handle() { echo "no $1"; }"#;
    let mut terminal = Setup { files: &[("one/three/", "")], ..setup(rc) }.start();
    terminal
        .enter("one")
        .enter("cd trhee")
        .enter("nosuch")
        .shows("$ one\ncd -- one\n$ cd trhee\nthree\n$ nosuch\nno nosuch\n$ ‸");
}
