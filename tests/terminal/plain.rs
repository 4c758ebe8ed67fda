//! The prompt of a build without the feature `interactive`.

use crate::harness::start;

#[test]
fn the_terminal_edits_and_nothing_is_remembered() {
    let mut terminal = start("HISTFILE=kept");
    assert!(terminal.is_cooked());
    terminal.enter("echo ab<Del>c").enter("echo !! $-");
    terminal.shows("$ echo ac\nac\n$ echo !! $-\n!! himBs\n$ ‸").press("<C-d>").exits_with(0);
    assert_eq!(terminal.file("kept"), "");
}

#[test]
fn the_end_of_input_minds_stopped_jobs() {
    let mut terminal = start("");
    terminal.enter("sh -c 'kill -STOP $$'").press("<C-d>").ends_with("\n$ exit\nThere are stopped jobs.\n$ ‸");
    terminal.press("exit 5\r").exits_with(5);
}
