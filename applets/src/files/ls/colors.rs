//! The colors of `ls`, and `LS_COLORS`, which is a list such as `di=01;34:*.tar=31`.

use super::entry::Entry;
use crate::Environment;
use crate::context::{Context, Result};
use crate::support::{mode, quoting};
use pattern::Pattern;
use rustix::fs::FileType;
use text::escape::{self, Dialect};
use text::scan::Scanner;
use text::{Text, bytes};

/// What a code is for.
#[derive(Clone, Copy, PartialEq)]
pub enum Key {
    /// What stands before and after each color.
    Left,
    Right,
    /// What follows a name, in place of a reset.
    End,
    Reset,
    ClearLine,
    /// All that is not a name.
    Normal,
    File,
    Directory,
    Link,
    Pipe,
    Socket,
    BlockDevice,
    CharacterDevice,
    /// The target of an orphan.
    Missing,
    Orphan,
    Executable,
    SetUser,
    SetGroup,
    Capabilities,
    HardLinked,
    Sticky,
    Writable,
    StickyAndWritable,
}
use Key::*;

/// In the order of [`Key`]. The last is for doors, which Linux does not have.
const KEYS: [&[u8; 2]; 24] = [
    b"lc", b"rc", b"ec", b"rs", b"cl", b"no", b"fi", b"di", b"ln", b"pi", b"so", b"bd", b"cd", b"mi", b"or", b"ex",
    b"su", b"sg", b"ca", b"mh", b"st", b"ow", b"tw", b"do",
];

const DEFAULTS: &[u8] = b"lc=\x1b[:rc=m:rs=0:cl=\x1b[K:di=01;34:ln=01;36:pi=33:so=01;35:bd=01;33:cd=01;33:ex=01;32:\
    su=37;41:sg=30;43:st=37;44:ow=34;42:tw=30;42";

/// The values of `TERM` that are taken to have colors if nothing else says so.
const TERMINALS: &str = "Eterm ansi *color* con[0-9]*x[0-9]* cons25 console cygwin *direct* dtterm gnome hurd jfbterm \
    konsole kterm linux linux-c mlterm putty rxvt* screen* st terminator tmux* vt100 xterm*";

#[derive(Default)]
pub struct Colors {
    codes: [Option<Text>; KEYS.len()],
    /// The end of a name, and its code. A later one wins.
    suffixes: Vec<(Text, Text)>,
}

impl Colors {
    /// `None` if the terminal is not known to have colors, or if `LS_COLORS` is invalid, which gets a warning.
    pub fn of_environment(context: &mut Context) -> Result<Option<Self>> {
        let variable = |name: &str| context.exported(name.as_bytes()).unwrap_or_default();
        let (list, terminal) = (variable("LS_COLORS"), variable("TERM"));
        let is_known = |known: &str| Pattern::new(known.as_bytes(), pattern::Options::default()).matches(&terminal);
        if list.is_empty() && variable("COLORTERM").is_empty() && !TERMINALS.split(' ').any(is_known) {
            return Ok(None);
        }
        let mut colors = Self::default();
        let Err(unknown_key) = colors.read(DEFAULTS).and_then(|()| colors.read(&list)) else { return Ok(Some(colors)) };
        if let Some(key) = unknown_key {
            context.warn(&bytes!("unrecognized prefix: ", quoting::value(key)))?;
        }
        context.warn(b"unparsable value for LS_COLORS environment variable").map(|()| None)
    }

    /// The error holds the key, if that is what is wrong.
    fn read<'a>(&mut self, list: &'a [u8]) -> std::result::Result<(), Option<&'a [u8]>> {
        let mut scanner = Scanner::new(list);
        while !scanner.is_done() {
            if scanner.eat(b'*') {
                let suffix = decode(&mut scanner, b":=").filter(|_| scanner.eat(b'=')).ok_or(None)?;
                self.suffixes.push((suffix, decode(&mut scanner, b":").ok_or(None)?));
            } else if !scanner.eat(b':') {
                let key = Some(scanner.take(2)).filter(|_| scanner.eat(b'=')).ok_or(None)?;
                let index = KEYS.iter().position(|known| *known == key).ok_or(Some(key))?;
                self.codes[index] = Some(decode(&mut scanner, b":").ok_or(Some(key))?);
            }
        }
        Ok(())
    }

    pub fn code(&self, key: Key) -> Option<&[u8]> {
        self.codes[key as usize].as_deref()
    }

    /// Whether a key has a code that changes anything.
    pub fn has(&self, key: Key) -> bool {
        !matches!(self.code(key), None | Some(b"" | b"0" | b"00"))
    }

    /// `ln=target` gives a link the color of what it leads to.
    fn follows_links(&self) -> bool {
        self.code(Link) == Some(b"target")
    }

    pub fn mark_capabilities(&self) -> bool {
        self.has(Capabilities)
    }

    pub fn depend_on_mode(&self, kind: FileType) -> bool {
        let keys: &[Key] = match kind {
            FileType::RegularFile => &[Executable, SetUser, SetGroup, Capabilities, HardLinked],
            FileType::Directory => &[Sticky, Writable, StickyAndWritable],
            _ => &[],
        };
        keys.iter().any(|&key| self.has(key))
    }

    pub fn depend_on_targets(&self, are_targets_shown: bool) -> bool {
        self.has(Orphan) || self.follows_links() || are_targets_shown && self.has(Missing)
    }

    pub fn of_name(&self, entry: &Entry) -> Option<&[u8]> {
        let mode = match (entry.kind, entry.target_mode()) {
            (FileType::Symlink, Some(mode)) if self.follows_links() => mode,
            (FileType::Symlink, None) if self.follows_links() || self.has(Orphan) => return self.code(Orphan),
            _ => entry.stat().map_or(entry.kind.as_raw_mode(), |stat| stat.mode),
        };
        self.of_file(&entry.name, mode, entry)
    }

    pub fn of_target(&self, target: &[u8], link: &Entry) -> Option<&[u8]> {
        match link.target_mode() {
            Some(mode) => self.of_file(target, mode, link),
            None => self.code(if self.has(Missing) { Missing } else { Orphan }),
        }
    }

    fn of_file(&self, name: &[u8], mode: u32, entry: &Entry) -> Option<&[u8]> {
        let first = |choices: &[(bool, Key)]| {
            choices.iter().find(|choice| choice.0 && self.has(choice.1)).map(|choice| choice.1)
        };
        let (is_sticky, is_writable) = (mode & mode::STICKY != 0, mode & 0o002 != 0);
        let key = match FileType::from_raw_mode(mode) {
            FileType::RegularFile => first(&[
                (mode & mode::SET_USER != 0, SetUser),
                (mode & mode::SET_GROUP != 0, SetGroup),
                (entry.details.as_ref().is_some_and(|details| details.attributes.has_capabilities), Capabilities),
                (mode & 0o111 != 0, Executable),
                (entry.stat().is_some_and(|stat| stat.links > 1), HardLinked),
            ])
            .unwrap_or(File),
            FileType::Directory => {
                first(&[(is_sticky && is_writable, StickyAndWritable), (is_writable, Writable), (is_sticky, Sticky)])
                    .unwrap_or(Directory)
            }
            FileType::Symlink => Link,
            FileType::Fifo => Pipe,
            FileType::Socket => Socket,
            FileType::BlockDevice => BlockDevice,
            FileType::CharacterDevice => CharacterDevice,
            FileType::Unknown => Orphan,
        };
        let ends_in = |suffix: &[u8]| name[name.len().saturating_sub(suffix.len())..].eq_ignore_ascii_case(suffix);
        match self.suffixes.iter().rfind(|(suffix, _)| key == File && ends_in(suffix)) {
            Some((_, code)) => Some(code),
            None => self.code(key),
        }
    }
}

/// Takes the text before one of `stops`. It has the escapes of C, `\_` for a space, `\?` for DEL, and `^X`.
fn decode(scanner: &mut Scanner<'_>, stops: &[u8]) -> Option<Text> {
    let mut text = Vec::new();
    while let Some(byte) = scanner.peek().filter(|byte| !stops.contains(byte)) {
        scanner.byte();
        match (byte, scanner.peek()) {
            (b'\\', Some(b'0'..=b'7' | b'x' | b'a' | b'b' | b'e' | b'f' | b'n' | b'r' | b't' | b'v')) => {
                escape::decode_one(scanner, Dialect::Format, &mut text);
            }
            (b'\\' | b'^', _) => text.push(match (byte, scanner.byte()?) {
                (_, b'?') => 0x7f,
                (b'^', letter @ b'@'..=b'~') => letter & 0x1f,
                (b'^', _) => return None,
                (_, b'_') => b' ',
                (_, other) => other,
            }),
            _ => text.push(byte),
        }
    }
    Some(Text::new(&text))
}
