//! The report of `--profile`: tables of the costliest lines and functions, or folded stacks.

use crate::exec::profiler::{Cost, Frame, Profile};
use crate::state::Associative;
use sys::fd::{self, OFlags};
use text::{Text, append, bytes};

const ROWS: usize = 15;
const COLUMN_WIDTH: usize = 10;

/// Prints the tables, or writes the stacks to a file.
pub fn report_profile(profile: &Profile, path: Option<&[u8]>) {
    let Some(path) = path else {
        let (lines, functions) =
            (table(profile, "line", |frame| frame.line), table(profile, "function", |frame| frame.function));
        return fd::write_error(&bytes!(lines, "\n", functions));
    };
    // A user who was handed a descriptor may have no right to open its file again.
    let opened = fd::named_by(path)
        .map_or_else(|| fd::open(path, OFlags::WRONLY | OFlags::CREATE | OFlags::TRUNC | OFlags::CLOEXEC), Ok);
    if let Err(errno) = opened.and_then(|file| fd::write_all(file, &folded(profile))) {
        fd::write_error(&bytes!("limpet: ", path, ": ", errno, "\n"));
    }
}

type Subject = for<'a> fn(&Frame<'a>) -> &'a [u8];

#[derive(Default)]
struct Row {
    /// With all that was called from it.
    total: Cost,
    own_microseconds: i64,
}

/// The cost of each line or function, as `subject` picks them from the frames.
fn rows(profile: &Profile, subject: Subject) -> Associative<Row> {
    let mut rows = Associative::<Row>::default();
    for (frames, cost) in profile.stacks() {
        let names: Vec<&[u8]> = frames.iter().map(subject).collect();
        for (depth, name) in names.iter().enumerate() {
            let inner = &names[depth + 1..];
            // Line 0 is the time before the first command. What recurses counts once.
            if !name.is_empty() && !name.ends_with(b":0") && !inner.contains(name) {
                let row = rows.entry(name);
                row.total.add(cost);
                row.own_microseconds += if inner.is_empty() { cost.microseconds } else { 0 };
            }
        }
    }
    rows
}

fn table(profile: &Profile, heading: &str, subject: Subject) -> Vec<u8> {
    let rows = rows(profile, subject);
    let mut output =
        cells([bytes!("wall ms"), bytes!("own ms"), bytes!("calls"), bytes!("processes")], heading.as_bytes());
    let mut waiting: Vec<_> = rows.iter().collect();
    for _ in 0..ROWS {
        let rank = |&position: &usize| (waiting[position].1.own_microseconds, waiting[position].1.total.calls);
        let Some(costliest) = (0..waiting.len()).max_by_key(rank) else { break };
        let (name, Row { total, own_microseconds }) = waiting.swap_remove(costliest);
        let [wall, own] = [total.microseconds, *own_microseconds].map(|time| bytes!(time / 1000, ".", time / 100 % 10));
        output.extend(cells([wall, own, bytes!(total.calls), bytes!(total.processes)], name));
    }
    output
}

fn cells(figures: [Vec<u8>; 4], name: &[u8]) -> Vec<u8> {
    let mut line = Vec::new();
    for figure in figures {
        append!(&mut line, vec![b' '; COLUMN_WIDTH.saturating_sub(figure.len()).max(1)], figure);
    }
    bytes!(line, "  ", name, "\n")
}

/// `main;function;file:line microseconds`, which flame-graph tools read.
fn folded(profile: &Profile) -> Vec<u8> {
    let mut totals = Associative::<Cost>::default();
    for (frames, cost) in profile.stacks().filter(|(_, cost)| cost.microseconds > 0) {
        let names = frames.iter().map(|frame| frame.function).chain(frames.last().map(|frame| frame.line));
        let harmless = |name: &[u8]| {
            name.iter().map(|&byte| if b";\n".contains(&byte) { b'_' } else { byte }).collect::<Vec<_>>().into()
        };
        totals.entry(&Text::join(&names.map(harmless).collect::<Vec<_>>(), b";")).add(cost);
    }
    let mut lines: Vec<Text> =
        totals.iter().map(|(stack, cost)| bytes!(stack, " ", cost.microseconds, "\n").into()).collect();
    lines.sort_unstable();
    Text::join(&lines, b"").to_vec()
}
