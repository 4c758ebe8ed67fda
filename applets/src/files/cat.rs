//! `cat`

use crate::context::{Context, Explain, Input, Result, Stat, failure};
use crate::support::quoting;
use crate::utility::{Args, Utility, options};
use rustix::fs::{SeekFrom, seek};
use text::append;

pub const CAT: Utility = Utility::new("cat", "[OPTION]... [FILE]...", run)
    .about("Copy files to standard output.")
    .options(OPTIONS)
    .restartable();

options! {
    enum Opt {
        NumberFilled = "-b --number-nonblank": "number only the lines that are not empty",
        Number = "-n --number": "number the lines",
        Squeeze = "-s --squeeze-blank": "print one empty line for a run of them",
        Controls = "-v --show-nonprinting": "show control characters as ^X, and bytes over 127 as M-X",
        Ends = "-E --show-ends": "show the end of each line as $",
        Tabs = "-T --show-tabs": "show tabs as ^I",
        ControlsAndEnds = "-e": "-v and -E",
        ControlsAndTabs = "-t": "-v and -T",
        All = "-A --show-all": "-v, -E and -T",
        Unbuffered = "-u": "hold no output back while waiting for input, as is always so",
    }
}

/// How to change the text, and how far that has got. One file goes on where the last one ended.
#[derive(Default)]
struct Marker {
    numbers_filled: bool,
    numbers_empty: bool,
    squeezes: bool,
    shows_controls: bool,
    shows_ends: bool,
    shows_tabs: bool,
    lines: usize,
    is_within_line: bool,
    follows_empty_line: bool,
    /// A carriage return waits for the next byte, since `-E` shows it only at the end of a line.
    holds_return: bool,
}

fn run(context: &mut Context, args: &Args) -> Result<()> {
    let has_any = |options: &[Opt]| args.last_of(options).is_some();
    let mut marker = args.options().any(|(option, _): (Opt, _)| option != Opt::Unbuffered).then(|| Marker {
        numbers_filled: has_any(&[Opt::Number, Opt::NumberFilled]),
        numbers_empty: args.has(Opt::Number) && !args.has(Opt::NumberFilled),
        squeezes: args.has(Opt::Squeeze),
        shows_controls: has_any(&[Opt::Controls, Opt::ControlsAndEnds, Opt::ControlsAndTabs, Opt::All]),
        shows_ends: has_any(&[Opt::Ends, Opt::ControlsAndEnds, Opt::All]),
        shows_tabs: has_any(&[Opt::Tabs, Opt::ControlsAndTabs, Opt::All]),
        ..Marker::default()
    });
    let output = context.output_file();
    for path in args.operands_or("-") {
        let copied = copy(context, path, output, marker.as_mut()).about(path);
        context.report(copied)?;
    }
    if marker.is_some_and(|marker| marker.holds_return) { context.write(b"\r") } else { Ok(()) }
}

fn copy(context: &mut Context, path: &[u8], output: Option<Stat>, marker: Option<&mut Marker>) -> Result<()> {
    let mut input = context.input(path)?;
    if let Some(output) = output
        && would_read_own_output(context, &mut input, &output)?
    {
        return Err(failure!(quoting::if_needed(path), ": input file is output file"));
    }
    let Some(marker) = marker else { return context.copy_out(&mut input) };
    loop {
        match input.block(context)? {
            [] => return Ok(()),
            block => marker.push_block(context.buffer(), block),
        }
        context.spill()?;
    }
}

/// Such a copy would go on until the disk is full.
fn would_read_own_output(context: &mut Context, input: &mut Input, output: &Stat) -> Result<bool> {
    if !input.stat()?.is_same_file(output) {
        return Ok(false);
    }
    context.flush()?;
    Ok(seek(input.descriptor(context)?, SeekFrom::Current(0))? < input.stat()?.size)
}

impl Marker {
    #[inline(never)]
    #[cfg_attr(limpet_static, optimize(speed))]
    fn push_block(&mut self, output: &mut Vec<u8>, mut block: &[u8]) {
        let marks_within = self.shows_controls || self.shows_tabs || self.shows_ends;
        while let Some(&byte) = block.split_off_first() {
            self.push(output, byte);
            if self.is_within_line && !self.holds_return {
                let next = if marks_within {
                    block.iter().position(|byte| !matches!(byte, b' '..=b'~'))
                } else {
                    memchr::memchr(b'\n', block)
                };
                let unchanged;
                (unchanged, block) = block.split_at(next.unwrap_or(block.len()));
                output.extend_from_slice(unchanged);
            }
        }
    }

    fn push(&mut self, output: &mut Vec<u8>, byte: u8) {
        if std::mem::take(&mut self.holds_return) {
            append!(output, if byte == b'\n' { "^M" } else { "\r" });
        }
        if !self.is_within_line {
            let is_empty = byte == b'\n';
            if std::mem::replace(&mut self.follows_empty_line, is_empty) && is_empty && self.squeezes {
                return;
            }
            if if is_empty { self.numbers_empty } else { self.numbers_filled } {
                self.lines += 1;
                append!(output, b"     "[self.lines.ilog10().min(5) as usize..], self.lines, "\t");
            }
        }
        self.is_within_line = byte != b'\n';
        match byte {
            b'\n' if self.shows_ends => append!(output, "$\n"),
            b'\t' if self.shows_tabs => append!(output, "^I"),
            b'\n' | b'\t' => output.push(byte),
            _ if self.shows_controls => push_visibly(output, byte),
            b'\r' if self.shows_ends => self.holds_return = true,
            _ => output.push(byte),
        }
    }
}

pub(super) fn push_visibly(output: &mut Vec<u8>, byte: u8) {
    if !byte.is_ascii() {
        output.extend_from_slice(b"M-");
    }
    match byte & 0x7f {
        control if control.is_ascii_control() => output.extend_from_slice(&[b'^', control ^ 0x40]),
        plain => output.push(plain),
    }
}
