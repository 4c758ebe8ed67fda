//! The formats of `-printf`, which are parsed once. But for `%d`, `%m` and `%S`, a directive is padded and cut as text.

use super::entry::Entry;
use super::expression::Time;
use crate::context::{Caught, Context, Follow, Result, Stat, Timestamp, failure};
use crate::support::format::Spec;
use crate::support::{mode, quoting, quoting_style};
use rustix::fs::FileType;
use sys::Errno;
use text::scan::Scanner;
use text::{Text, append, bytes};

#[derive(Default)]
pub struct Format {
    directives: Vec<Directive>,
    /// The text after the last directive.
    tail: Vec<u8>,
    /// Whether it ends in `\c`.
    pub flushes: bool,
}

struct Directive {
    /// The text since the directive before.
    lead: Vec<u8>,
    spec: Spec,
    letter: u8,
    /// What part of a time `%A` and its like print.
    time_letter: u8,
}

impl Format {
    pub fn parse(text: &[u8], context: &mut Context) -> Result<Self> {
        let (mut format, mut scanner) = (Self::default(), Scanner::new(text));
        while let Some(byte) = scanner.byte() {
            let warning = match byte {
                b'\\' if scanner.eat(b'c') => return Ok(Self { flushes: true, ..format }),
                b'\\' => format.escape(&mut scanner),
                b'%' => format.directive(&mut scanner)?,
                _ => {
                    format.tail.push(byte);
                    None
                }
            };
            warning.map_or(Ok(()), |warning| context.warn(&bytes!("warning: ", warning)))?;
        }
        Ok(format)
    }

    /// Takes what follows a backslash, and gives a warning if that is kept as it is.
    fn escape(&mut self, scanner: &mut Scanner) -> Option<Vec<u8>> {
        let count = scanner.rest().iter().take(3).take_while(|digit| matches!(digit, b'0'..=b'7')).count();
        let byte = match scanner.take(count.max(1)) {
            digits if count > 0 => digits.iter().fold(0_u8, |byte, digit| byte << 3 | (digit - b'0')),
            b"\\" => b'\\',
            other => match b"abtnvfr".iter().position(|&letter| other == [letter]) {
                Some(position) => 0x07 + position as u8,
                None => {
                    append!(&mut self.tail, "\\", other);
                    return Some(match other {
                        [] => bytes!("escape `\\' followed by nothing at all"),
                        _ => bytes!("unrecognized escape `\\", other, "'"),
                    });
                }
            },
        };
        self.tail.push(byte);
        None
    }

    /// Takes what follows a `%`, and gives a warning if that is kept as it is.
    fn directive(&mut self, scanner: &mut Scanner) -> Result<Option<Vec<u8>>> {
        let start = scanner.rest();
        scanner.take_while(|byte| b"-+ #".contains(&byte));
        scanner.digits();
        if scanner.eat(b'.') {
            scanner.digits();
        }
        let flags = &start[..start.len() - scanner.rest().len()];
        let letter = scanner.byte().ok_or_else(|| failure!("error: % at end of format string"))?;
        let (conversion, time_letter) = match letter {
            b'%' => {
                append!(&mut self.tail, "%", flags);
                return Ok(None);
            }
            b'{' | b'[' | b'(' => {
                return Err(failure!("error: the format directive `%", letter, "' is reserved for future use"));
            }
            b'Z' => return Err(failure!("error: the format directive `%Z' needs SELinux, which is not supported")),
            b'A' | b'B' | b'C' | b'T' if !scanner.is_done() => (b's', scanner.byte().unwrap_or_default()),
            b'd' => (b'd', 0),
            b'm' => (b'o', 0),
            b'S' => (b'g', 0),
            _ if b"abcDfFgGhHiklMnpPstuUyY".contains(&letter) => (b's', 0),
            _ => {
                append!(&mut self.tail, "%", flags, letter);
                return Ok(Some(match letter {
                    b'A' | b'B' | b'C' | b'T' => {
                        bytes!("format directive `%", letter, "' should be followed by another character")
                    }
                    _ => bytes!("unrecognized format directive `%", letter, "'"),
                }));
            }
        };
        let spec = Spec::parse(&mut Scanner::new(&bytes!(flags, conversion)), || 0).filter(|spec| !spec.is_oversized());
        let spec =
            spec.ok_or_else(|| failure!("error: the format directive `%", flags, letter, "': ", Errno::OVERFLOW))?;
        self.directives.push(Directive { lead: std::mem::take(&mut self.tail), spec, letter, time_letter });
        Ok(None)
    }

    pub fn push(
        &self,
        context: &mut Context,
        entry: &mut Entry,
        is_terminal: bool,
        record: &mut Vec<u8>,
    ) -> Result<()> {
        for directive in &self.directives {
            context.expect_memory(directive.spec.size())?;
            record.extend_from_slice(&directive.lead);
            directive.push(context, entry, is_terminal, record)?;
        }
        record.extend_from_slice(&self.tail);
        Ok(())
    }
}

impl Directive {
    fn push(&self, context: &mut Context, entry: &mut Entry, is_terminal: bool, record: &mut Vec<u8>) -> Result<()> {
        let Self { spec, letter, .. } = self;
        let mut push_name = |name: &[u8]| match is_terminal {
            true => spec.push_string(record, &quoting_style::masked(name, b'?')),
            false => spec.push_string(record, name),
        };
        match letter {
            b'p' => push_name(entry.walk.path()),
            b'f' => push_name(entry.base_name()),
            b'h' => push_name(entry.directory_name()),
            b'H' => push_name(entry.start),
            b'P' => {
                let below = &entry.walk.path()[entry.start.len()..];
                push_name(below.strip_prefix(b"/").unwrap_or(below));
            }
            b'l' => push_name(&entry.link_target(context)?.unwrap_or_default()),
            b'y' => push_name(&[kind_letter(entry.walk.kind())]),
            b'Y' => push_name(&[target_letter(context, entry)?]),
            b'd' => spec.push_signed(record, entry.walk.depth() as i64),
            b'm' => spec.push_unsigned(record, (entry.walk.stat(context)?.mode & mode::ALL).into()),
            b'S' => spec.push_f64(record, sparseness(&entry.walk.stat(context)?)),
            b'a' | b'A' => push_name(&self.time(context, entry, Time::Accessed)?),
            b'B' => push_name(&self.time(context, entry, Time::Born)?),
            b'c' | b'C' => push_name(&self.time(context, entry, Time::Changed)?),
            b't' | b'T' => push_name(&self.time(context, entry, Time::Modified)?),
            _ => push_name(&self.property(context, entry)?),
        }
        Ok(())
    }

    fn property(&self, context: &mut Context, entry: &mut Entry) -> Result<Text> {
        let stat = entry.walk.stat(context)?;
        Ok(decimal(match self.letter {
            b'u' => return Ok(entry.system.names.user_or_id(stat.user)),
            b'g' => return Ok(entry.system.names.group_or_id(stat.group)),
            b'M' => return Ok(Text::new(&mode::letters(stat.mode))),
            b'F' => return entry.system.file_system(context, stat.device),
            b'b' => stat.blocks,
            b'k' => stat.blocks.div_ceil(2),
            b'D' => stat.device,
            b'i' => stat.inode,
            b'n' => stat.links,
            b'U' => stat.user.into(),
            b'G' => stat.group.into(),
            _ => stat.size,
        }))
    }

    /// Seconds have ten places, of which the last is always 0.
    fn time(&self, context: &mut Context, entry: &mut Entry, time: Time) -> Result<Vec<u8>> {
        let Some(Timestamp { seconds, nanoseconds }) = entry.time(context, time)? else { return Ok(Vec::new()) };
        let fraction = bytes!(".", decimal(u64::from(nanoseconds) + 1_000_000_000)[1..], "0");
        let format = match self.time_letter {
            0 => bytes!("%a %b %e %T", fraction, " %Y"),
            b'@' => return Ok(bytes!(seconds, fraction)),
            b'+' => bytes!("%F+%T", fraction),
            b'S' | b'T' | b'X' => bytes!("%", self.time_letter, fraction),
            letter => bytes!("%", letter),
        };
        Ok(entry.system.format_time(context, &format, seconds))
    }
}

pub fn decimal(number: u64) -> Text {
    itoa::Buffer::new().format(number).into()
}

fn kind_letter(kind: FileType) -> u8 {
    if kind == FileType::RegularFile { b'f' } else { mode::kind_letter(kind) }
}

/// `%Y`
fn target_letter(context: &mut Context, entry: &Entry) -> Result<u8> {
    if entry.walk.kind() != FileType::Symlink {
        return Ok(kind_letter(entry.walk.kind()));
    }
    Ok(match context.stat_at(entry.walk.parent(), entry.walk.name(), Follow::Yes).caught()? {
        Ok(target) => kind_letter(target.kind),
        Err(Errno::NOENT | Errno::NOTDIR) => b'N',
        Err(Errno::LOOP) => b'L',
        Err(errno) => context.warn(&bytes!(quoting::value(entry.walk.path()), ": ", errno)).map(|()| b'?')?,
    })
}

fn sparseness(stat: &Stat) -> f64 {
    if stat.size == 0 && stat.blocks == 0 { 1.0 } else { 512.0 * stat.blocks as f64 / stat.size as f64 }
}
