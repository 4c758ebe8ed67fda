//! What `stat` tells of a file.

use super::format::{Format, Value};
use crate::context::{Context, Explain, Follow, Result, Stat, Timestamp, failure};
use crate::support::quoting_style::Style;
use crate::support::time::Zone;
use crate::support::users::Names;
use crate::support::{file_system, mode};
use rustix::fs::{CWD, FileType, major, minor};
use text::{Text, bytes};

const TERSE: &str = "%n %s %b %f %u %g %D %i %h %t %T %X %Y %Z %W %o";
const HEAD: &str = "  File: %N\n  Size: %-10s\tBlocks: %-10b IO Block: %-6o %F\nDevice: %Hd,%Ld\tInode: %-10i  Links: ";
const TAIL: &str =
    "\nAccess: (%04a/%10.10A)  Uid: (%5u/%8U)   Gid: (%5g/%8G)\nAccess: %x\nModify: %y\nChange: %z\n Birth: %w";

pub struct Describer<'a> {
    format: Option<Format<'a>>,
    follow: Follow,
    /// That of `%N`.
    style: Style,
    names: Names,
    /// `None` until a time is printed.
    zone: Option<Zone>,
}

impl<'a> Describer<'a> {
    pub fn new(context: &mut Context, format: Option<Format<'a>>, is_terse: bool, follow: Follow) -> Result<Self> {
        let style = match format {
            Some(format) if format.text.windows(2).any(|pair| pair == b"%N") => {
                Style::of_environment(context)?.unwrap_or(Style::ShellEscapeAlways)
            }
            _ => Style::Literal,
        };
        let format = format.or(is_terse.then_some(Format::line(TERSE)));
        Ok(Self { format, follow, style, names: Names::default(), zone: None })
    }

    pub fn describe(&mut self, context: &mut Context, path: &[u8]) -> Result<()> {
        let stat = match path {
            b"-" => {
                let mut input = context.standard_input();
                Stat::of(input.descriptor(context)?).explain(&|| bytes!("cannot stat standard input"))?
            }
            _ => context.stat(path, self.follow).when("cannot statx", path)?,
        };
        let usual;
        let format = match self.format {
            Some(format) => format,
            None => {
                let is_device = matches!(stat.kind, FileType::BlockDevice | FileType::CharacterDevice);
                usual = bytes!(HEAD, if is_device { "%-5h Device type: %Hr,%Lr" } else { "%h" }, TAIL);
                Format { text: &usual, is_printf: false }
            }
        };
        format.print(context, &mut |context, letter, modifier| {
            let value = self.value(context, path, &stat, letter, modifier);
            Ok(context.report(value)?.unwrap_or(Value::Unknown))
        })
    }

    fn value(
        &mut self,
        context: &mut Context,
        path: &[u8],
        stat: &Stat,
        letter: u8,
        part: Option<u8>,
    ) -> Result<Value> {
        let name = |name: Option<Text>| Value::Text(name.unwrap_or_else(|| "UNKNOWN".into()));
        let device = |device: u64| match part {
            Some(b'H') => major(device).into(),
            Some(_) => minor(device).into(),
            None => device,
        };
        Ok(match letter {
            b'n' => Value::Text(path.into()),
            b'N' if stat.kind == FileType::Symlink => {
                let target = context.read_link_at(CWD, path).when("cannot read symbolic link", path)?;
                Value::Link(self.quoted(path), self.quoted(&target))
            }
            b'N' => Value::Text(self.quoted(path)),
            b'F' => Value::Text(mode::kind_in_words(stat).into()),
            b'a' => Value::Octal((stat.mode & mode::ALL).into()),
            b'A' => Value::Text(Text::new(&mode::letters(stat.mode))),
            b'f' => Value::Hexadecimal(stat.mode.into()),
            b's' => Value::Signed(stat.size),
            b'b' => Value::Unsigned(stat.blocks),
            b'B' => Value::Unsigned(512),
            b'o' => Value::Unsigned(stat.block_size),
            b'u' => Value::Unsigned(stat.user.into()),
            b'U' => name(self.names.user(stat.user)),
            b'g' => Value::Unsigned(stat.group.into()),
            b'G' => name(self.names.group(stat.group)),
            b'i' => Value::Unsigned(stat.inode),
            b'h' => Value::Unsigned(stat.links),
            b'd' => Value::Unsigned(device(stat.device)),
            b'D' => Value::Hexadecimal(stat.device),
            b'r' => Value::Unsigned(device(stat.special_device)),
            b'R' => Value::Hexadecimal(stat.special_device),
            b't' => Value::Hexadecimal(major(stat.special_device).into()),
            b'T' => Value::Hexadecimal(minor(stat.special_device).into()),
            b'm' => {
                Value::Text(Text::new(&context.mount_point(path, self.follow).when("failed to canonicalize", path)?))
            }
            b'x' | b'X' => self.time(context, letter, Some(stat.accessed)),
            b'y' | b'Y' => self.time(context, letter, Some(stat.modified)),
            b'z' | b'Z' => self.time(context, letter, Some(stat.changed)),
            b'w' | b'W' => {
                let birth = match path {
                    b"-" => file_system::birth(context.standard_input().descriptor(context)?, b"", self.follow),
                    _ => file_system::birth(CWD, path, self.follow),
                };
                self.time(context, letter, birth)
            }
            b'C' => return Err(failure!("%C is not supported")),
            _ => Value::Unknown,
        })
    }

    /// A capital letter asks for the seconds since the epoch.
    fn time(&mut self, context: &Context, letter: u8, time: Option<Timestamp>) -> Value {
        match time {
            _ if letter.is_ascii_uppercase() => Value::Seconds(time.unwrap_or_default()),
            None => Value::Text("-".into()),
            Some(time) => {
                let zone = self.zone.get_or_insert_with(|| Zone::local(context));
                let text = zone.format(b"%Y-%m-%d %T.%N %z", time, context);
                text.map_or(Value::Seconds(time), |text| Value::Text(Text::new(&text)))
            }
        }
    }

    fn quoted(&self, name: &[u8]) -> Text {
        Text::new(self.style.apply(name, b"").as_deref().unwrap_or(name))
    }
}
