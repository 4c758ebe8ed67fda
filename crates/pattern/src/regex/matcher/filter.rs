//! Skipping text that cannot match, by searching for bytes that each match must hold.
//!
//! Any instruction that no path avoids offers such bytes: the plain text that starts there, or else the few ways in
//! which the next four bytes can look.

use super::lookahead::{ANY, Bytes, LEADING, read_by};
use crate::regex::{Instruction, Program, offset};
use memchr::arch::all::packedpair::HeuristicFrequencyRank;
use memchr::memchr;
use memchr::memmem::{Finder, FinderBuilder};
use sys::windows::{WIDTH, Windows};

/// How much text the filters are tried on, and how many of them are.
const SAMPLE: usize = 16 << 10;
const MOST_TRIED: usize = 16;
/// More windows than this blend into a filter that lets nearly everything pass.
const MOST_WINDOWS: usize = 64;

pub struct Filter {
    search: Search,
    /// Whether what it finds is the start of the match.
    pub is_at_start: bool,
}

enum Search {
    Text(Box<Finder<'static>>),
    Windows(Box<Windows>),
}

/// How common each byte is in a sample.
struct Frequencies([u8; 256]);

impl HeuristicFrequencyRank for &Frequencies {
    fn rank(&self, byte: u8) -> u8 {
        self.0[usize::from(byte)]
    }
}

impl Frequencies {
    fn of(sample: &[u8]) -> Self {
        let mut counts = [0_usize; 256];
        sample.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
        Self(counts.map(|count| count.isqrt() as u8))
    }
}

impl Filter {
    #[inline]
    pub fn find(&self, text: &[u8]) -> Option<usize> {
        match &self.search {
            Search::Text(finder) => finder.find(text),
            Search::Windows(windows) => windows.find(text),
        }
    }

    /// A filter for the start of a match, and one for text further on if that promises more.
    pub fn for_one_subject(program: &Program) -> (Option<Self>, Option<Self>) {
        let of_text = |text: &[u8], is_at_start| Self {
            search: Search::Text(Box::new(Finder::new(text).into_owned())),
            is_at_start,
        };
        let prefix = text_at(program, 0);
        if prefix.len() >= WIDTH || prefix.len() + 1 == program.instructions.len() && !prefix.is_empty() {
            return (Some(of_text(&prefix, true)), None);
        }
        let inner = unavoidable(program).into_iter().map(|index| text_at(program, index)).max_by_key(Vec::len);
        let inner = inner.filter(|inner| inner.len() > prefix.len()).map(|inner| of_text(&inner, false));
        (windows_at(program, 0).map(|search| Self { search, is_at_start: true }), inner)
    }

    /// The filter that passes the fewest of these lines, unless even that passes most.
    #[cold]
    #[cfg_attr(limpet_static, optimize(size))]
    pub fn best_for(program: &Program, lines: &[u8], separator: u8) -> Option<Self> {
        let sample = &lines[..lines.len().min(SAMPLE)];
        let frequencies = Frequencies::of(sample);
        let line_count = memchr::memchr_iter(separator, sample).count() + 1;
        let (mut best, mut lowest_cost) = (None, 3 * line_count);
        for index in unavoidable(program) {
            let text = text_at(program, index);
            let is_whole = !text.is_empty() && text.len() + 1 == program.instructions.len();
            let search = if text.len() >= WIDTH || is_whole {
                Search::Text(Box::new(FinderBuilder::new().build_forward_with_ranker(&frequencies, &text).into_owned()))
            } else if let Some(windows) = windows_at(program, index) {
                windows
            } else {
                continue;
            };
            let filter = Self { search, is_at_start: index == 0 && !program.is_anchored() };
            // A line is checked faster from the start of the match than from its own.
            let cost = filter.count_lines(sample, separator) * if filter.is_at_start { 2 } else { 4 };
            if cost < lowest_cost {
                (best, lowest_cost) = (Some(filter), cost);
            }
        }
        best
    }

    fn count_lines(&self, mut lines: &[u8], separator: u8) -> usize {
        let mut count = 0;
        while let Some(hit) = self.find(lines) {
            count += 1;
            lines = memchr(separator, &lines[hit..]).map_or(&[], |length| &lines[hit + length + 1..]);
        }
        count
    }
}

/// The first instructions that every path passes, but for those in the midst of plain text.
fn unavoidable(program: &Program) -> Vec<usize> {
    let (mut found, mut farthest, mut follows_byte) = (Vec::new(), 0, false);
    for (index, &instruction) in program.instructions.iter().enumerate() {
        let is_byte = matches!(instruction, Instruction::Byte(_));
        let is_passive = matches!(instruction, Instruction::Save(_) | Instruction::Look(_) | Instruction::Match);
        if index == 0 || index >= farthest && !is_passive && !(is_byte && follows_byte) && found.len() < MOST_TRIED {
            found.push(index);
        }
        follows_byte = is_byte && index >= farthest;
        match instruction {
            Instruction::Fork { other: by, .. } | Instruction::Jump(by) => farthest = farthest.max(offset(index, by)),
            _ => {}
        }
    }
    found
}

/// The plain text that the program reads from an instruction on.
fn text_at(program: &Program, start: usize) -> Vec<u8> {
    let mut text = Vec::new();
    for instruction in &program.instructions[start..] {
        match *instruction {
            Instruction::Byte(byte) => text.push(byte),
            Instruction::Save(_) | Instruction::Look(_) => {}
            _ => break,
        }
    }
    text
}

/// `None` if there are too many ways to go on from the instruction, or one that reads nothing.
fn windows_at(program: &Program, start: usize) -> Option<Search> {
    let mut windows: Vec<[Bytes; WIDTH]> = Vec::new();
    let mut pending = vec![(start, 0, [ANY; WIDTH])];
    // The bound also ends a loop that reads nothing.
    for _ in 0..32 * MOST_WINDOWS {
        let Some((index, filled, mut window)) = pending.pop() else {
            return Some(Search::Windows(Windows::new(&windows)));
        };
        let instruction = program.instructions[index];
        match instruction {
            _ if filled == WIDTH => windows.push(window),
            Instruction::Match | Instruction::BackReference(_) if filled == 0 => break,
            Instruction::Match | Instruction::BackReference(_) => windows.push(window),
            Instruction::Fork { preferred, other, .. } => {
                pending.push((offset(index, other), filled, window));
                pending.push((offset(index, preferred), filled, window));
            }
            Instruction::Jump(by) => pending.push((offset(index, by), filled, window)),
            Instruction::Save(_) | Instruction::Look(_) => pending.push((index + 1, filled, window)),
            Instruction::Byte(_) | Instruction::Set(_) => {
                let (bytes, reads_wide) = read_by(program, instruction)?;
                if reads_wide {
                    window[filled] = LEADING;
                    windows.push(window);
                }
                window[filled] = bytes;
                pending.push((index + 1, filled + 1, window));
            }
        }
        if windows.len() > MOST_WINDOWS {
            break;
        }
    }
    None
}
