//! How completions are inserted and listed.

use crate::harness::{HISTORY, Setup, setup, start};

fn with_files(rc: &str) -> Setup<'_> {
    let files = &[
        ("alpha", ""),
        ("alps", ""),
        ("a b", ""),
        ("Beta", ""),
        ("dir/inner", ""),
        ("x y/", ""),
        ("z\x1b[31m", ""),
        ("zz", ""),
    ];
    Setup { files, ..setup(rc) }
}

#[test]
fn tab_completes_as_far_as_it_can_and_then_lists() {
    with_files("").check(&[
        ("ls al\t@", "$ ls alp@‸"),
        ("ls alp\t\t", "$ ls alp\nalpha  alps\n$ ls alp‸"),
        ("ls B\td\t\t@", "$ ls Beta dir/inner @‸"),
        ("ls a\\ \t@", "$ ls a\\ b @‸"),
        ("ls 'a \t@", "$ ls 'a b' @‸"),
        ("ls 'x\t@", "$ ls 'x y'/@‸"),
        ("ls 'a '<C-b>\t@", "$ ls 'a b' @‸"),
        ("ls B<M-?>", "$ ls B\nBeta\n$ ls B‸"),
        ("ls al*\t\t", "$ ls al*\nalpha  alps\n$ ls al*‸"),
        ("ls z<M-?>", "$ ls z\nz^[[31m  zz\n$ ls z‸"),
    ]);
}

#[test]
fn an_empty_match_leaves_the_word() {
    setup("f() { COMPREPLY=(''); }; complete -F f c").check(&[("c ab\t@", "$ c ab @‸")]);
}

#[test]
fn inserting_every_match() {
    with_files("").check(&[
        ("ls a<M-*>@", "$ ls a\\ b alpha alps @‸"),
        ("ls a<M-{>@", "$ ls a{\\ b,lp{ha,s}} @‸"),
        ("ls *ph*<C-x>*@", "$ ls alpha @‸"),
        ("ls al*<C-x>g", "$ ls al*\nalpha  alps\n$ ls al*‸"),
    ]);
    with_files("set -o vi").check(&[("ls al<Esc>*@", "$ ls alpha alps @‸"), ("ls B<Esc>\\@", "$ ls Beta @‸")]);
}

#[test]
fn a_menu_cycles_through_the_matches() {
    with_files("bind TAB:menu-complete C-o:menu-complete-backward").check(&[
        ("ls al\t\t@", "$ ls alps @‸"),
        ("ls al\t\t\t@", "$ ls alp@‸"),
        ("ls al\t\t<C-o>@", "$ ls alpha @‸"),
    ]);
}

#[test]
fn words_from_the_history() {
    let rc = format!("{HISTORY} bind C-o:dabbrev-expand");
    setup(&rc).check(&[("x th<M-C-i>@", "$ x three @‸"), ("x t<C-o><C-o>@", "$ x two@‸")]);
}

#[test]
fn variables_change_what_tab_does() {
    for (setting, keys, screen) in [
        ("completion-ignore-case on", "ls be\t@", "$ ls Beta @‸"),
        ("show-all-if-ambiguous on", "ls al\t", "$ ls al\nalpha  alps\n$ ls alp‸"),
        ("mark-directories off", "ls d\t@", "$ ls dir@‸"),
        ("skip-completed-text on", "ls Bet<C-b>\t@", "$ ls Beta @‸"),
        ("completion-display-width 0", "ls al<M-?>", "$ ls al\nalpha\nalps\n$ ls al‸"),
        ("completion-query-items 1", "ls B<M-?>", "$ ls B\nBeta\n$ ls B‸"),
        ("disable-completion on", "ls B\t@", "$ ls B  @‸"),
    ] {
        with_files(&format!("bind 'set {setting}'")).check(&[(keys, screen)]);
    }
}

#[test]
fn columns_run_down_or_across() {
    for (rc, rows) in
        [("", "a1  a3  a5\na2  a4"), ("bind 'set print-completions-horizontally on'", "a1  a2  a3\na4  a5")]
    {
        let rc = format!("complete -W 'a1 a2 a3 a4 a5' c; {rc}");
        Setup { columns: 14, ..setup(&rc) }.check(&[("c <M-?>", &format!("$ c\n{rows}\n$ c ‸"))]);
    }
}

#[test]
fn a_long_list_is_offered_and_paged() {
    let mut terminal = start("complete -W '{1000..1399}' c");
    terminal
        .press("c <M-?>")
        .shows("$ c\nDisplay all 400 possibilities? (y or n)‸")
        .press("n")
        .ends_with("(y or n)\n$ c ‸");
    terminal.press("<M-?>y").ends_with("1382\n--More--‸").press("\r").ends_with("1383\n--More--‸");
    terminal.press("q").ends_with("1383\n$ c ‸");
}
