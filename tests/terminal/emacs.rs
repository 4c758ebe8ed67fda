//! Emacs mode. Most cases end by typing `@`, so that no earlier screen can pass for the last.

use crate::harness::{HISTORY, setup, start};

#[test]
fn moving() {
    setup("").check(&[
        ("one two<C-a><C-f>@", "$ o@‸ne two"),
        ("one two-three<M-b><M-b><C-b>@", "$ one@‸ two-three"),
        ("one two<C-a><M-F><Right><Right><Left>@", "$ one @‸two"),
        ("a 'b c' d<M-C-b><M-C-b>@<M-C-f>@", "$ a @'b c'@‸ d"),
        ("banana<C-a><M-2><C-]>n@<M-C-]>b@", "$ @‸bana@na"),
        ("ab<M- >cd<C-x><C-x>@", "$ ab@‸cd"),
    ]);
}

#[test]
fn changing_text() {
    setup("").check(&[
        ("abc<C-t><C-a><C-f><C-t>@", "$ ca@‸b"),
        ("one, two<M-t>@", "$ two, one@‸"),
        ("one two ÉTÉ<C-a><M-u><M-c><M-l>@", "$ ONE Two été@‸"),
        ("a   b<C-b><C-b><M-\\>@", "$ a@‸b"),
        ("xxxxxxxxxxxx<M-3><Del><M-->2<C-d>@", "$ xxxxxxx@‸"),
        ("a<C-v><C-a><C-v>\t@", "$ a^A   @‸"),
        ("abcd<C-a>\x1b[2~XY<Del>@", "$ X@‸cd"),
        ("echo hi<M-#>", "$ #echo hi\n$ ‸"),
        ("ab<M-3>", "(arg: 3) ab‸"),
    ]);
}

#[test]
fn killing_and_yanking() {
    setup("").check(&[
        ("a b c<C-w><C-w>x <C-y>@", "$ a x b c@‸"),
        ("one<C-u>two<C-e><C-u><C-y><M-y>@", "$ one@‸"),
        ("a/b c-d<M-Del><C-a><M-d><C-k><C-y><C-y>@", "$ a/b c-a/b c-@‸"),
    ]);
}

#[test]
fn undoing() {
    setup(HISTORY).check(&[
        ("one two<C-w>three<C-_><C-_>@", "$ one two@‸"),
        ("<Up><C-w><C-w>x<M-r>@", "$ echo three four@‸"),
        ("new<Up>x<Up><Down><C-_><Down>@", "$ new@‸"),
    ]);
}

#[test]
fn keyboard_macros() {
    setup("").check(&[("abcdef<C-x>(<C-b><Del><C-x>)<M-2><C-x>e@", "$ @‸bdf")]);
}

#[test]
fn walking_the_history() {
    setup(HISTORY).check(&[
        ("<C-p><C-p><C-p><C-n>@", "$ ls foo bar@‸"),
        ("new<M-<>@", "$ echo one two@‸"),
        ("new<M-<><M->>@", "$ new@‸"),
        ("x <M-.><M-.>@", "$ x bar@‸"),
        ("<M-C-y> <M-0><M-.>@", "$ three echo@‸"),
        ("ec\x1b[5~\x1b[5~@", "$ ec@‸ho one two"),
        ("<M-p>foo\r@", "$ ls @‸foo bar"),
    ]);
}

#[test]
fn an_entry_keeps_a_change_unless_it_is_run() {
    let mut terminal = start(HISTORY);
    terminal.enter("<Up><Up><Up> left<Down><Down> run").enter("history");
    terminal.ends_with("1* echo one two left\n    2  ls foo bar\n    3  echo three four\n    4  echo three four run\n    5  history\n$ ‸");
}

#[test]
fn incremental_search() {
    setup(HISTORY).check(&[
        ("<C-r>echo<C-r>", "(reverse-i-search)`echo': ‸echo one two"),
        ("<C-r>fooz", "(failed reverse-i-search)`fooz': ls ‸foo bar"),
        ("<C-r>fooz<Del><C-e>@", "$ ls foo bar@‸"),
        ("<C-r>one<Right>@", "$ echo o@‸ne two"),
        ("<C-r>foo<C-j><Up>@", "$ echo one two@‸"),
        ("kept<C-r>foo<C-g>@", "$ kept@‸"),
        ("<C-r>one\r", "$ echo one two\none two\n$ ‸"),
    ]);
}

#[test]
fn operate_and_get_next() {
    start(HISTORY).press("<M-<><C-o>").shows("$ echo one two\none two\n$ ls foo bar‸");
}

#[test]
fn a_paste_is_text_and_never_keys() {
    let mut terminal = start("");
    terminal.press("<Paste>echo a\recho\tb</Paste>").shows("$ echo a\necho    b‸");
    assert!(terminal.screen().bracketed_paste() && terminal.screen().cell(1, 0).unwrap().inverse());
    terminal.press("\r").shows("$ echo a\necho    b\na\nb\n$ ‸");
    assert!(!terminal.screen().cell(1, 0).unwrap().inverse());
}

#[test]
fn expanding_the_line() {
    let rc = format!("{HISTORY} alias ll='ls -l'; v=value; HOME=/h; bind C-o:alias-expand-line Space:magic-space");
    setup(&rc).check(&[
        ("ll $v '$v' $((1+2))<M-C-e>@", "$ ls -l value $v 3@‸"),
        ("'$v' $(echo $v) `ll` ${v#\"v\"}<M-1><M-C-e>@", "$ 'value' $(echo $v) `ll` alue@‸"),
        ("!l:$<M-^>@", "$ bar@‸"),
        ("!$ @", "$ four @‸"),
        ("ll; ll ll<C-o>@", "$ ls -l; ls -l ll@‸"),
        ("cd ~/x<M-&>@", "$ cd /h/x@‸"),
        ("!zz<M-^>@", "$ !zz\nbash: !zz: event not found\n$ !zz@‸"),
        ("cd /ect<C-x>s@", "$ cd /etc@‸"),
    ]);
}

#[test]
fn edit_and_execute() {
    let mut terminal = start("EDITOR='sed -i s/old/new/'");
    terminal.press("echo old<C-x><C-e>").shows("$ echo old\necho new\nnew\n$ ‸");
    terminal.press("<Up>@").ends_with("$ echo new@‸");
}

#[test]
fn commands_that_have_no_key() {
    let cases = [
        ("kill-whole-line", "ab<C-b><C-o>@<C-y>", "$ @ab‸"),
        ("kill-region", "a<M- >bc<C-o>@<C-y>", "$ a@bc‸"),
        ("copy-region-as-kill", "a<M- >bc<C-o>@<C-y>", "$ abc@bc‸"),
        ("copy-backward-word", "ab cd<C-o>@<C-y>", "$ ab cd@cd‸"),
        ("copy-forward-word", "ab cd<C-a><C-o>@<C-y>", "$ @ab‸ab cd"),
        ("unix-filename-rubout", "cd /a/b/<C-o>@", "$ cd /a/@‸"),
        ("shell-backward-kill-word", "a 'b c'<C-o>@", "$ a @‸"),
        ("forward-backward-delete-char", "abc<C-o><C-a><C-o>@", "$ @‸b"),
        ("universal-argument", "<C-o>a<C-o>2<C-o>3@", "$ aaaa33@‸"),
        ("tab-insert", "<C-o>@", "$       @‸"),
        ("fetch-history", "<M-2><C-o>@", "$ ls foo bar@‸"),
        ("history-substring-search-backward", "foo<C-o><C-e>@", "$ ls foo bar@‸"),
        ("non-incremental-reverse-search-history-again", "<M-p>echo\r<C-o><C-e>@", "$ echo one two@‸"),
        ("skip-csi-sequence", "<C-o>1;2A@", "$ @‸"),
        ("arrow-key-prefix", "ab<C-o>D@", "$ a@‸b"),
        ("vi-editing-mode", "ab<C-o><Esc>0i@", "$ @‸ab"),
    ];
    for (command, keys, screen) in cases {
        start(&format!("{HISTORY} bind C-o:{command}")).press(keys).shows(screen);
    }
}
