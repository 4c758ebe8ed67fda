//! What the line looks like: wrapping, wide characters, prompts, and poor terminals.

use crate::harness::{Setup, is_bash, setup, start};

fn narrow(rc: &str) -> Setup<'_> {
    Setup { columns: 10, ..setup(rc) }
}

#[test]
fn long_lines_wrap() {
    narrow("").check(&[
        ("abcdefgh", "$ abcdefgh\n‸"),
        ("abcdefghijklm<C-a>@", "$ @‸abcdefg\nhijklm"),
        (": cdefgh\r", "$ : cdefgh\n$ ‸"),
        (": cdefghijk<C-a>\r", "$ : cdefgh\nijk\n$ ‸"),
    ]);
    let mut terminal = narrow("").start();
    terminal.press("abcdefghijklmnopqrst").shows("$ abcdefgh\nijklmnopqr\nst‸");
    terminal.press("<C-a><M-5><C-d>").shows("$ ‸fghijklm\nnopqrst").press("<C-f><C-k>").shows("$ f‸");
}

#[test]
fn moving_by_rows() {
    let rc = "bind C-o:previous-screen-line C-t:next-screen-line";
    narrow(rc).check(&[("abcdefghijklmnopqrstuv<C-o><C-o><C-t>@", "$ abcdefgh\nijkl@‸mnopq\nrstuv")]);
}

#[test]
fn wide_and_combining_characters() {
    narrow("").check(&[
        ("a日本語版", "$ a日本語\n版‸"),
        ("a日本語版<C-a><C-d><C-f>@", "$ 日@‸本語\n版"),
        ("e\u{301}e\u{301}x<C-b><C-b>@<C-d>", "$ e\u{301}@‸x"),
    ]);
}

#[test]
fn colours_in_the_prompt_take_no_room() {
    let mut terminal = narrow(r"PS1='top\n\[\e[31m\]é\[\e[0m\]$ '").start();
    terminal.press("abcdefghi").shows("top\né$ abcdefg\nhi‸").press("<C-a>@").shows("top\né$ @‸abcdef\nghi");
    assert_eq!(terminal.screen().cell(1, 0).unwrap().fgcolor(), vt100::Color::Idx(1));
}

#[test]
fn a_line_of_several_lines() {
    let mut terminal = start("history -s $'one\\ntwo\\nthree'; history -s x");
    terminal.press("<Up><Up><M-b><M-b>@").shows("$ one\n@‸two\nthree").press("<Down>").shows("$ x‸");
}

#[test]
fn clearing_the_screen_keeps_the_line() {
    start("").enter("echo a").press("bc<C-b><C-l>").shows("$ b‸c");
}

#[test]
fn a_resize_lays_the_line_out_again() {
    let mut terminal = start("");
    terminal.press("abcdefghijklm").shows("$ abcdefghijklm‸").resize(24, 10).shows("$ abcdefgh\nijklm‸");
    terminal.press("<C-u>").enter("echo $COLUMNS").ends_with("\n10\n$ ‸");
}

#[test]
fn a_dumb_terminal_scrolls_sideways() {
    let mut terminal = Setup { environment: &[("TERM", "dumb")], columns: 20, ..setup("") }.start();
    terminal.press("abc<C-b><C-b>@").shows("$ a@‸bc").press("<C-e><M-3><M-0>x!");
    terminal
        .wait("the end of the line", |terminal| terminal.text().starts_with("<x") && terminal.text().ends_with("x!‸"));
    terminal.press("<C-a>").shows("$ ‸a@bcxxxxxxxxxxxx>");
    assert!(!terminal.screen().bracketed_paste());
}

#[test]
fn a_console_of_unknown_size_has_eighty_columns() {
    let mut terminal = Setup { hides_size: true, columns: 80, ..setup("") }.start();
    terminal.press("<M-8><M-0>x<C-a>@").shows(&format!("$ @‸{}\nxxx", "x".repeat(77)));
}

#[test]
fn a_line_taller_than_the_screen_scrolls() {
    if is_bash() {
        return;
    }
    let mut terminal = Setup { rows: 3, ..setup("") }.start();
    terminal.press("<Paste>a\rb\rc\rd\re</Paste>").shows("c\nd\ne‸").press("<C-a>@").shows("$ @‸a\nb\nc");
}

#[test]
fn commands_get_the_terminal_as_it_was() {
    let mut terminal = start("");
    assert!(!terminal.is_cooked());
    terminal.press("echo ready; cat\r").ends_with("\nready\n‸");
    assert!(terminal.is_cooked() && !terminal.screen().bracketed_paste());
    terminal.press("<C-d>").ends_with("ready\n$ ‸").press("<C-d>").exits_with(0);
    assert!(terminal.is_cooked());
}
