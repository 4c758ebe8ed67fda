//! `help`

use crate::exec::{Builtin, Shell, topics};
use crate::interactive::version;
use crate::state::Flow;
use pattern::Pattern;
use sys::{Status, fd, terminal};
use text::{Text, append, bytes, number};

pub const HELP: Builtin = Builtin::regular("help", "[-dms] [pattern ...]", run).help(
    "Describe builtins and the commands of the language, or list them all.\n\n\
     A PATTERN that matches no topic picks those that start with it.\n\n\
     -d  print only the summary\n\
     -m  lay the text out as a manual page\n\
     -s  print only the usage",
);

const INTRODUCTION: &str = "\
Type `help NAME' to learn about one of these. A star marks a builtin that is
turned off. The Bash manual describes the language in full.
";

/// A builtin, or a part of the language.
struct Topic {
    name: &'static str,
    usage: Text,
    help: &'static str,
    is_disabled: bool,
}

fn run(shell: &mut Shell, args: &[Text]) -> Flow {
    let (letters, patterns) = shell.flags(args, "dms")?;
    let topics = all_topics(shell);
    let Some((first, last)) = patterns.first().zip(patterns.last()) else {
        return shell.print(&bytes!(version(), INTRODUCTION, "\n", in_columns(&topics, screen_width(shell) / 2)));
    };
    let mut output = Vec::new();
    if pattern::has_wildcards(first, true) {
        let plural = if patterns.len() > 1 { "s" } else { "" };
        append!(&mut output, "Shell commands matching keyword", plural, " `", Text::join(patterns, b", "), "'\n\n");
    }
    let heading = output.len();
    let form = [b'd', b'm', b's'].into_iter().find(|&letter| letters.has(letter));
    for text in patterns {
        let pattern = Pattern::new(text, shell.pattern_options());
        let matches = |topic: &Topic| *text == topic.name || pattern.matches(topic.name.as_bytes());
        let is_prefix = !topics.iter().any(matches);
        for topic in &topics {
            if matches(topic) || is_prefix && topic.name.as_bytes().starts_with(text) {
                topic.describe(form, &mut output);
            }
        }
    }
    shell.print(&output)?;
    if output.len() > heading {
        return Ok(Status::SUCCESS);
    }
    let advice = bytes!("Try `help help' or `man -k ", last, "' or `info ", last, "'.");
    Err(shell.fail_builtin(&bytes!("no help topics match `", last, "'.  ", advice)))
}

fn screen_width(shell: &Shell) -> usize {
    let width = shell.text_of("COLUMNS").and_then(|text| usize::try_from(number::parse(&text)?).ok());
    let width = width.or_else(|| Some(terminal::size(fd::STDOUT)?.columns));
    width.filter(|&width| width >= 8).unwrap_or(80).min(256)
}

/// In order of name.
fn all_topics(shell: &Shell) -> Vec<Topic> {
    let mut topics = Vec::new();
    for builtin in shell.all_builtins() {
        let Builtin { name, help, .. } = *builtin;
        let usage = shell.as_shown(builtin).usage().into();
        topics.push(Topic { name, usage, help, is_disabled: !shell.is_enabled(builtin) });
    }
    for &[name, usage, help] in topics::LANGUAGE {
        let position = topics.partition_point(|topic| topic.name < name);
        topics.insert(position, Topic { name, usage: usage.into(), help, is_disabled: false });
    }
    topics
}

/// Two columns that are filled downwards. A `>` shows where a usage was cut.
fn in_columns(topics: &[Topic], width: usize) -> Vec<u8> {
    let cell = |topic: &Topic, room: usize| {
        let mut cell = bytes!(if topic.is_disabled { "*" } else { " " }, topic.usage);
        if cell.len() >= room {
            cell.truncate(room - 1);
            cell.push(b'>');
        }
        cell
    };
    let (left, right) = topics.split_at(topics.len().div_ceil(2));
    let mut output = Vec::new();
    for (row, topic) in left.iter().enumerate() {
        let mut line = cell(topic, width - 1);
        if let Some(topic) = right.get(row) {
            line.resize(width, b' ');
            line.extend(cell(topic, width - 2));
        }
        append!(&mut output, line, "\n");
    }
    output
}

impl Topic {
    /// `form` is the letter of the option that chose one.
    fn describe(&self, form: Option<u8>, output: &mut Vec<u8>) {
        let Self { name, usage, help, .. } = self;
        let summary = bytes!(name, " - ", help.lines().next().unwrap_or_default(), "\n");
        match form {
            Some(b'd') => return append!(output, summary),
            Some(b's') => return append!(output, name, ": ", usage, "\n"),
            Some(_) => append!(output, "NAME\n    ", summary, "\nSYNOPSIS\n    ", usage, "\n\nDESCRIPTION\n"),
            None => append!(output, name, ": ", usage, "\n"),
        }
        help.lines().for_each(|line| append!(output, "    ", line, "\n"));
        if form.is_some() {
            append!(output, "\nSEE ALSO\n    limpet(1), bash(1)\n\nIMPLEMENTATION\n    ", version(), "\n");
        }
    }
}
