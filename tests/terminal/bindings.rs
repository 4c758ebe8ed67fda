//! The inputrc, `bind`, and `read -e`.

use crate::harness::{Setup, is_bash, setup, start};

#[test]
fn an_inputrc_with_conditions_and_an_include() {
    let inputrc = r#"
        set comment-begin ": "
        $if Bash
          $if term=vt100
            "\C-xa": "vt100"
          $else
            "\C-xa": "other"
          $endif
        $endif
        $if version >= 7.0
          Control-o: 'new\t'
        $endif
        $if mode=vi
          Control-o: "vi"
        $endif
        $if mark-directories == on
          $include ~/more
        $endif
    "#;
    let files = [(".inputrc", inputrc), ("more", "TAB: \"!\"\n\"\\e[11~\": beginning-of-line\n")];
    let setup = Setup { files: &files, environment: &[("INPUTRC", "")], ..setup("") };
    setup.check(&[("<C-x>a<C-o>\x1b[11~@", "$ @‸othernew!"), ("x<M-#>", "$ : x\n$ ‸")]);
}

#[test]
fn the_longest_sequence_wins_and_a_shorter_one_after_a_pause() {
    let rc = r#"bind 'set keyseq-timeout 100' '"jk": "<>"'"#;
    setup(rc).check(&[("jkjx", "$ <>jx‸"), ("j", "$ j‸")]);
}

#[test]
fn a_macro_goes_on_into_the_next_line() {
    setup(r#"bind '"\C-o": "\C-uecho hi\r\C-y"'"#).check(&[("kept<C-o>", "$ echo hi\nhi\n$ kept‸")]);
}

#[test]
fn a_macro_that_calls_itself_is_stopped() {
    if !is_bash() {
        start(r#"bind '"\C-o": "\C-o"'"#).press("<C-o>@").shows("$ @‸");
    }
}

#[test]
fn a_shell_command_sees_and_changes_the_line() {
    let rc = r#"bind -x '"\C-o": echo "$READLINE_LINE" $READLINE_POINT $READLINE_ARGUMENT; READLINE_LINE=éé$READLINE_LINE READLINE_POINT=1'"#;
    setup(rc).check(&[("aéb<C-b><C-o>", "aéb 2\n$ é‸éaéb"), ("<M-7><C-o>", " 0 7\n$ é‸é")]);
}

#[test]
fn the_point_goes_to_the_end_of_a_new_line_if_it_is_no_number() {
    start(r#"bind -x '"\C-o": READLINE_LINE=picked READLINE_POINT=0x7fffffff'"#).press("<C-o>@").shows("$ picked@‸");
}

#[test]
fn bind_reports_what_it_bound() {
    let mut terminal = start(r#"bind '"\C-xy": yank' '"\C-xm": "a\"\e"'; bind -x '"\C-xx": date'; bind -r '\C-y'"#);
    terminal.enter("bind -q yank; bind -sX; bind -u yank; bind -q yank").ends_with(concat!(
        "yank can be invoked via \"\\C-xy\".\n",
        "\"\\C-xm\": \"a\\\"\\e\"\n",
        "\"\\C-xx\": \"date\"\n",
        "yank is not bound to any keys.\n$ ‸"
    ));
}

#[test]
fn the_editing_mode_and_the_shell_option_agree() {
    start("bind 'set editing-mode vi'").enter("shopt -o vi").ends_with("on\n$ ‸");
}

#[test]
fn read_edits_its_initial_text() {
    let mut terminal = start("");
    terminal.press("read -e -p '? ' -i text v; echo \"<$v>\"\r").ends_with("\n? text‸");
    terminal.press("<C-a>my \r").ends_with("\n? my text\n<my text>\n$ ‸");
    terminal.press("read -e -n 2 -p '? ' v; echo \"<$v>\"\r").ends_with("\n? ‸");
    terminal.press("a<Del>bc").ends_with("<bc>\n$ ‸");
}
