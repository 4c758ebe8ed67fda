//! Vi mode.

use crate::harness::{HISTORY, setup, start};

/// Types a line and leaves insertion at its start. After the keys, `@` is inserted at the cursor.
#[track_caller]
fn check(line: &str, cases: &[(&str, &str)]) {
    for (keys, wanted) in cases {
        let wanted = format!("$ {}", wanted.replace('@', "@‸"));
        start(&format!("{HISTORY} set -o vi")).press(&format!("{line}<Esc>0{keys}i@")).shows(&wanted);
    }
}

#[test]
fn motions() {
    let cases = [
        ("ww", "one a@-b (x y) end"),
        ("2W", "one a-b @(x y) end"),
        ("$bB", "one a-b (x @y) end"),
        ("eE", "one a-@b (x y) end"),
        ("fn;,", "o@ne a-b (x y) end"),
        ("tx", "one a-b @(x y) end"),
        ("$Tb", "one a-b@ (x y) end"),
        ("%", "one a-b (x y@) end"),
        ("6|", "one a@-b (x y) end"),
        ("wma$`a", "one @a-b (x y) end"),
        ("99lh", "one a-b (x y) e@nd"),
    ];
    check("one a-b (x y) end", &cases);
}

#[test]
fn operators() {
    let cases = [
        ("dw", "@two three"),
        ("d2w", "@three"),
        ("wde", "one @ three"),
        ("dfw", "@o three"),
        ("$db", "one two @e"),
        ("wDh", "on@e"),
        ("cwX<Esc>", "@X two three"),
        ("wCX<Esc>", "one @X"),
        ("ccX<Esc>", "@X"),
        ("ywP", "one@ one two three"),
        ("ddpp", "one two threeone two thre@e"),
    ];
    check("one two three", &cases);
}

#[test]
fn small_changes() {
    let cases = [
        ("xp", "b@acdef"),
        ("$2X", "abc@f"),
        ("2rx", "x@xcdef"),
        ("3~", "ABC@def"),
        ("2sX<Esc>", "@Xcdef"),
        ("RXYZ<Del><Esc>", "X@Ycdef"),
        ("A!<Esc>I?<Esc>a,<Esc>", "?@,abcdef!"),
        ("_<Esc>", "a fou@rbcdef"),
    ];
    check("abcdef", &cases);
}

#[test]
fn repeating_and_undoing() {
    let cases = [
        ("dw.", "@c d"),
        ("x3.", "@c d"),
        ("cwX<Esc>w.0", "@X X c d"),
        ("A!<Esc>0.", "a b c d!@!"),
        ("cwXYZ<Esc>u0", "@a b c d"),
        ("xxxU", "@a b c d"),
    ];
    check("a b c d", &cases);
}

#[test]
fn history() {
    let cases = [
        ("kkj", "@echo three four"),
        ("1G", "@echo one two"),
        ("/echo\rn", "@echo one two"),
        ("/echo\rnN", "@echo three four"),
    ];
    check("new", &cases);
}

#[test]
fn the_mode_shows_in_the_prompt_and_each_line_starts_in_insertion() {
    let mut terminal = start("set -o vi; bind 'set show-mode-in-prompt on'");
    terminal.press(": a<Esc>").shows("(cmd)$ : ‸a").press("\r").shows("(cmd)$ : a\n(ins)$ ‸");
}

#[test]
fn the_new_line_is_still_there_after_a_look_at_the_history() {
    setup("set -o vi; history -s old").check(&[("new<Esc>kjA@", "$ new@‸")]);
}

#[test]
fn a_dot_repeats_a_change_that_failed() {
    setup("set -o vi").check(&[("abc<Esc>0X$.A@", "$ ac@‸")]);
}
