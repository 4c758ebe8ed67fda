//! `wc`

use crate::Environment;
use crate::context::{BLOCK, Caught, Context, Error, Explain, Follow, Input, Result, failure};
use crate::support::filter::{self, push_count, without_end};
use crate::support::{excerpt, quoting};
use crate::utility::{Args, Utility, options};
use rustix::fs::{SeekFrom, seek};
use sys::vector::{self, Chunk, Lines};
use text::{append, bytes, quote, utf8, width};

pub const WC: Utility = Utility::new("wc", "[OPTION]... [FILE]...\n[OPTION]... --files0-from=LIST", run)
    .about("Count the lines, words and bytes of files. The columns come in the order of the options here.")
    .options(OPTIONS)
    .restartable();

options! {
    enum Opt {
        Lines = "-l --lines": "count newlines",
        Words = "-w --words": "count words",
        Characters = "-m --chars": "count characters",
        Bytes = "-c --bytes": "count bytes",
        Widest = "-L --max-line-length": "find the width of the widest line",
        List = "--files0-from=LIST": "read the names from a file, each ended by NUL",
    }
}

const COLUMNS: [Opt; 5] = [Opt::Lines, Opt::Words, Opt::Characters, Opt::Bytes, Opt::Widest];

/// A list up to this size is read at once, so that the sizes of its files can decide the width of the columns.
const LONGEST_MEASURED_LIST: u64 = 10 << 20;

#[derive(Clone, Copy, Default)]
struct Counts {
    lines: u64,
    words: u64,
    characters: u64,
    bytes: u64,
    widest: u64,
}

/// The counting of one input.
#[derive(Default)]
struct Counter {
    counts: Counts,
    is_in_word: bool,
    column: u64,
    /// Whether a no-break space is part of a word, as POSIX has it.
    joins_at_no_break: bool,
    measures_width: bool,
}

struct Report {
    /// Which of [`COLUMNS`] are shown.
    is_shown: [bool; 5],
    width: usize,
    total: Counts,
    files: usize,
}

fn run(context: &mut Context, args: &Args) -> Result<()> {
    let is_shown = args.last_of(&COLUMNS).map_or([true, true, false, true, false], |_| COLUMNS.map(|o| args.has(o)));
    let mut report = Report { is_shown, width: 1, total: Counts::default(), files: 0 };
    if let Some(list) = args.value(Opt::List) {
        filter::refuse_operands_beside_list(args.operands())?;
        report.add_list(context, list)?;
    } else {
        report.fit(context, &mut args.operands_or("-"))?;
        for path in args.operands() {
            let fault = path.is_empty().then(|| failure!("invalid zero-length file name"));
            report.add(context, Some(path), fault)?;
        }
        if args.operands().is_empty() {
            report.add(context, None, None)?;
        }
    }
    if report.files > 1 { report.print(context, report.total, Some(b"total")) } else { Ok(()) }
}

impl Report {
    fn shows(&self, column: Opt) -> bool {
        self.is_shown[column as usize]
    }

    /// Makes the columns wide enough for the sum of the sizes, unless only one number is to be printed.
    fn fit(&mut self, context: &mut Context, paths: &mut dyn Iterator<Item = &[u8]>) -> Result<()> {
        let paths: Vec<_> = paths.collect();
        if paths.len() == 1 && self.is_shown.iter().filter(|&&is_shown| is_shown).count() == 1 {
            return Ok(());
        }
        let mut sum = 0_u64;
        for path in paths {
            match if path == b"-" {
                context.standard_input().stat()
            } else {
                context.stat(path, Follow::Yes).caught()?
            } {
                Ok(stat) if stat.is_regular() => sum = sum.saturating_add(stat.size),
                Ok(_) => self.width = 7,
                Err(_) => {}
            }
        }
        self.width = self.width.max(sum.checked_ilog10().unwrap_or(0) as usize + 1);
        Ok(())
    }

    fn add_list(&mut self, context: &mut Context, list: &[u8]) -> Result<()> {
        let mut names = excerpt::open(context, list)?;
        let subject = || bytes!(quoting::if_needed(list), ": read error");
        if names.stat().is_ok_and(|stat| stat.is_regular() && stat.size <= LONGEST_MEASURED_LIST) {
            while names.fill(context).explain(&subject)? > 0 {}
            self.fit(context, &mut Lines::new(names.buffered(), 0))?;
        }
        while let Some(name) = names.line(context, 0).explain(&subject)? {
            let name = without_end(name, 0);
            self.add(context, Some(name), filter::fault_in_list(list, self.files + 1, name))?;
        }
        Ok(())
    }

    /// Counts a file, or standard input if there is no name, unless there is a fault in the name.
    fn add(&mut self, context: &mut Context, name: Option<&[u8]>, fault: Option<Error>) -> Result<()> {
        self.files += 1;
        let subject = name.unwrap_or(b"standard input");
        let opened = fault.map_or_else(|| context.input(name.unwrap_or(b"-")).about(subject), Err);
        let Some(mut input) = context.report(opened)? else { return Ok(()) };
        let joins_at_no_break = self.shows(Opt::Words) && context.exported(b"POSIXLY_CORRECT").is_some();
        let mut counter = Counter { joins_at_no_break, measures_width: self.shows(Opt::Widest), ..Counter::default() };
        let counted = self.count(context, &mut input, &mut counter).about(subject);
        context.report(counted)?;
        let (counts, total) = (counter.counts, &mut self.total);
        total.lines += counts.lines;
        total.words += counts.words;
        total.characters = total.characters.saturating_add(counts.characters);
        total.bytes = total.bytes.saturating_add(counts.bytes);
        total.widest = total.widest.max(counts.widest);
        self.print(context, counts, name)
    }

    fn count(&self, context: &mut Context, input: &mut Input, counter: &mut Counter) -> Result<()> {
        let needs_characters = self.shows(Opt::Words) || self.shows(Opt::Characters) || self.shows(Opt::Widest);
        if !needs_characters && !self.shows(Opt::Lines) && input.is_regular() {
            counter.counts.bytes = skip_most(context, input)?;
        }
        loop {
            let count = input.fill(context)?;
            counter.counts.bytes += count as u64;
            let text = input.buffered();
            let text = if count > 0 && needs_characters { without_unfinished_character(text) } else { text };
            if self.shows(Opt::Lines) {
                counter.counts.lines += vector::count(text, b'\n') as u64;
            }
            if counter.measures_width {
                counter.count_singly(text, text.len());
            } else if needs_characters {
                counter.count_in_chunks(text);
            }
            input.take(text.len());
            if count == 0 {
                counter.end_line();
                return Ok(());
            }
        }
    }

    fn print(&self, context: &mut Context, counts: Counts, name: Option<&[u8]>) -> Result<()> {
        let output = context.buffer();
        let Counts { lines, words, characters, bytes, widest } = counts;
        let columns = [lines, words, characters, bytes, widest].into_iter().zip(self.is_shown);
        for (index, (count, _)) in columns.filter(|&(_, is_shown)| is_shown).enumerate() {
            output.extend((index > 0).then_some(b' '));
            push_count(output, count, self.width);
        }
        match name {
            Some(name) if name.contains(&b'\n') => append!(output, " ", quoting::name(name)),
            Some(name) => append!(output, " ", name),
            None => {}
        }
        context.write(b"\n")
    }
}

/// Seeks to near the end of a regular file, and gives the distance. The rest is read, as the size may be untrue.
fn skip_most(context: &mut Context, input: &mut Input) -> Result<u64> {
    let Some(near_end) = input.stat()?.size.checked_sub(BLOCK as u64) else { return Ok(0) };
    let file = input.descriptor(context)?;
    let start = seek(file, SeekFrom::Current(0))?;
    Ok(seek(file, SeekFrom::Start(near_end.max(start)))? - start)
}

/// Leaves out the last character if it is near enough to the end to go on in the next block.
fn without_unfinished_character(text: &[u8]) -> &[u8] {
    let last_start = text.iter().rev().take(3).position(|&byte| byte >= 0xc0);
    last_start.map_or(text, |after| &text[..text.len() - after - 1])
}

impl Counter {
    /// Counts words and characters.
    #[inline(never)]
    #[cfg_attr(limpet_static, optimize(speed))]
    fn count_in_chunks(&mut self, mut text: &[u8]) {
        let is_utf8 = utf8::is_enabled();
        while !text.is_empty() {
            let (chunk, length) = (Chunk::of(text), text.len().min(Chunk::SIZE));
            if is_utf8 && chunk.between(0x80, 0xff) != 0 {
                text = self.count_singly(text, length);
                continue;
            }
            let visible = chunk.between(b'!', b'~');
            let neutral = !(visible | chunk.equal_to(b' ') | chunk.between(b'\t', b'\r'));
            // The carries of the sum take the mark "after a visible byte" across bytes that cannot be printed.
            let (continuing, is_carried) = neutral.overflowing_add(visible << 1 | u64::from(self.is_in_word));
            self.counts.words += u64::from((visible & !continuing).count_ones());
            self.counts.characters += length as u64;
            self.is_in_word = is_carried || visible >> 63 == 1;
            text = &text[length..];
        }
    }

    /// Counts words, characters and columns in at least `length` bytes, and gives the rest.
    #[inline(never)]
    fn count_singly<'a>(&mut self, text: &'a [u8], length: usize) -> &'a [u8] {
        let mut at = 0;
        while at < length {
            let byte = text[at];
            if !byte.is_ascii() {
                at += self.count_wide(&text[at..]);
                continue;
            }
            match byte {
                b' '..=b'~' => self.column += 1,
                b'\t' => self.column += 8 - self.column % 8,
                b'\n' | b'\r' | b'\x0c' => self.end_line(),
                _ => {}
            }
            if matches!(byte, b'\t'..=b'\r' | b' '..=b'~') {
                self.note(byte > b' ');
            }
            self.counts.characters += 1;
            at += 1;
        }
        &text[at..]
    }

    /// Counts what starts with a byte beyond ASCII, and gives its length. In UTF-8, a stray byte is no character.
    fn count_wide(&mut self, text: &[u8]) -> usize {
        let Some(character) = utf8::decode(text) else {
            self.counts.characters += u64::from(!utf8::is_enabled());
            return 1;
        };
        self.counts.characters += 1;
        if !quote::has_unprintable(&text[..character.len_utf8()]) {
            self.column += if self.measures_width { width::of(character) as u64 } else { 0 };
            self.note(match character {
                '\u{a0}' | '\u{2007}' | '\u{202f}' | '\u{2060}' => self.joins_at_no_break,
                _ => !character.is_whitespace(),
            });
        }
        character.len_utf8()
    }

    #[inline(always)]
    fn note(&mut self, is_in_word: bool) {
        self.counts.words += u64::from(is_in_word && !self.is_in_word);
        self.is_in_word = is_in_word;
    }

    fn end_line(&mut self) {
        self.counts.widest = self.counts.widest.max(std::mem::take(&mut self.column));
    }
}
