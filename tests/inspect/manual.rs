//! The examples in the manual's pages print what they show.

use crate::common::{folder::Folder, process};
use std::fs;

/// The commands of a page's `console` blocks, each with the lines that follow it.
fn transcript(page: &str) -> Vec<(&str, String)> {
    let blocks = page.split("```console\n").skip(1).map(|rest| rest.split("```").next().unwrap());
    let mut commands: Vec<(&str, String)> = Vec::new();
    for line in blocks.flat_map(str::lines) {
        match line.strip_prefix("$ ") {
            Some(command) => commands.push((command, String::new())),
            None => commands.last_mut().unwrap().1.extend([line, "\n"]),
        }
    }
    commands
}

/// A `cat` makes the file that it shows, and every other command is run.
fn replay(page: &str) {
    let (folder, commands) = (Folder::new(), transcript(page));
    assert!(commands.iter().any(|(command, _)| command.starts_with("limpet ")));
    for (command, shown) in commands {
        if let Some(name) = command.strip_prefix("cat ") {
            fs::create_dir_all(folder.path().join(name).parent().unwrap()).unwrap();
            folder.write(name, shown);
            continue;
        }
        let script = format!("limpet() {{ \"$SHELL_UNDER_TEST\" \"$@\"; }}; exec 2>&1; {command}");
        let output = process::run(process::command(&process::shell_under_test(), &folder).args(["-c", &script]));
        assert_eq!(String::from_utf8(output.unwrap().stdout).unwrap(), shown, "{command}");
    }
}

#[test]
fn the_page_of_needs() {
    replay(include_str!("../../docs/needs.md"));
}

#[test]
fn the_page_of_check() {
    replay(include_str!("../../docs/check.md"));
}
