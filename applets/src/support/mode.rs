//! File modes: the octal and symbolic forms that `chmod` reads, and the `drwxr-xr-x` that `ls` prints.

use crate::context::Stat;
use rustix::fs::FileType;

/// All that `chmod` can change.
pub const ALL: u32 = 0o7777;
/// Reading, writing and executing, for all three classes.
pub const PERMISSIONS: u32 = 0o777;
pub const SET_USER: u32 = 0o4000;
pub const SET_GROUP: u32 = 0o2000;
pub const SET_IDS: u32 = SET_USER | SET_GROUP;
pub const STICKY: u32 = 0o1000;
const EXECUTE: u32 = 0o111;

/// A mode as `chmod` takes it, such as `644` or `u+x,go=rX`.
pub struct Change(Vec<Action>);

/// One operator, with what stands on either side of it.
#[derive(Clone, Copy)]
struct Action {
    /// The bits of the classes that are named. If none is, it is 0, and the mask has its say.
    classes: u32,
    /// `+`, `-` or `=`.
    operator: u8,
    bits: Bits,
    /// The set-id bits that `=` takes from a directory even if it does not name them.
    cleared_ids: u32,
}

#[derive(Clone, Copy)]
enum Bits {
    Given(u32),
    /// With `X`: also the execute bits, for a directory or a file that has one.
    GivenAndSearch(u32),
    /// Those that the class at this shift has.
    Copied(u32),
}

impl Change {
    pub fn parse(text: &[u8]) -> Option<Self> {
        if text.first()?.is_ascii_digit() {
            return Some(Self(vec![Action::octal(b'=', text, text.len() > 4)?]));
        }
        let mut actions = Vec::new();
        for clause in text.split(|&byte| byte == b',') {
            let (letters, mut rest) = clause.split_at(clause.iter().position(is_operator)?);
            let classes = letters.iter().try_fold(0, |classes, &letter| Some(classes | class_bits(letter)?))?;
            while let [operator, tail @ ..] = rest {
                let operand;
                (operand, rest) = tail.split_at(tail.iter().position(is_operator).unwrap_or(tail.len()));
                actions.push(match operand {
                    [b'0'..=b'9', ..] if classes == 0 && rest.is_empty() => Action::octal(*operator, operand, true)?,
                    _ => Action { classes, operator: *operator, bits: Bits::parse(operand)?, cleared_ids: 0 },
                });
            }
        }
        Some(Self(actions))
    }

    /// The change to exactly this mode.
    pub fn to(mode: u32) -> Self {
        Self(vec![Action { classes: ALL, operator: b'=', bits: Bits::Given(mode & ALL), cleared_ids: SET_IDS }])
    }

    /// What becomes of a mode, without the bits of the kind.
    pub fn apply(&self, mode: u32, is_directory: bool, umask: u32) -> u32 {
        self.apply_and_trace(mode, is_directory, umask).0
    }

    /// The same, and the bits that the change has set or cleared rather than left as they were.
    pub fn apply_and_trace(&self, mode: u32, is_directory: bool, umask: u32) -> (u32, u32) {
        self.0.iter().fold((mode & ALL, 0), |(mode, decided), action| {
            let (cleared, set) = action.effect(mode, is_directory, umask);
            (mode & !cleared | set, decided | cleared | set)
        })
    }
}

impl Action {
    fn octal(operator: u8, digits: &[u8], clears_ids: bool) -> Option<Self> {
        let add = |bits: u32, &digit: &u8| Some(bits * 8 + char::from(digit).to_digit(8)?).filter(|&bits| bits <= ALL);
        let bits = Bits::Given(digits.iter().try_fold(0, add)?);
        Some(Self { classes: ALL, operator, bits, cleared_ids: if clears_ids { SET_IDS } else { 0 } })
    }

    /// The bits that it clears, and those that it then sets.
    fn effect(self, mode: u32, is_directory: bool, umask: u32) -> (u32, u32) {
        let bits = match self.bits {
            Bits::GivenAndSearch(bits) if is_directory || mode & EXECUTE != 0 => bits | EXECUTE,
            Bits::Given(bits) | Bits::GivenAndSearch(bits) => bits,
            Bits::Copied(shift) => (mode >> shift & 0o7) * 0o111,
        };
        let (bits, replaced) =
            if self.classes == 0 { (bits & !umask, ALL) } else { (bits & self.classes, self.classes) };
        let kept = if is_directory { SET_IDS & !self.cleared_ids } else { 0 };
        match self.operator {
            b'+' => (0, bits),
            b'-' => (bits, 0),
            _ => (replaced & !kept, bits),
        }
    }
}

impl Bits {
    fn parse(letters: &[u8]) -> Option<Self> {
        let add = |bits, letter: &u8| match letter {
            b'r' => Some(bits | 0o444),
            b'w' => Some(bits | 0o222),
            b'x' => Some(bits | EXECUTE),
            b's' => Some(bits | SET_IDS),
            b't' => Some(bits | STICKY),
            b'X' => Some(bits),
            _ => None,
        };
        match letters {
            b"u" => Some(Self::Copied(6)),
            b"g" => Some(Self::Copied(3)),
            b"o" => Some(Self::Copied(0)),
            _ if letters.contains(&b'X') => letters.iter().try_fold(0, add).map(Self::GivenAndSearch),
            _ => letters.iter().try_fold(0, add).map(Self::Given),
        }
    }
}

fn is_operator(byte: &u8) -> bool {
    matches!(byte, b'+' | b'-' | b'=')
}

fn class_bits(letter: u8) -> Option<u32> {
    match letter {
        b'u' => Some(SET_USER | 0o700),
        b'g' => Some(SET_GROUP | 0o070),
        b'o' => Some(STICKY | 0o007),
        b'a' => Some(ALL),
        _ => None,
    }
}

/// A mode with the bits of its kind, as in `drwxr-xr-x`.
pub fn letters(mode: u32) -> [u8; 10] {
    let mut letters = *b"?rwxrwxrwx";
    letters[0] = kind_letter(FileType::from_raw_mode(mode));
    for (place, letter) in letters.iter_mut().enumerate().skip(1) {
        if mode >> (9 - place) & 1 == 0 {
            *letter = b'-';
        }
    }
    for (bit, place, letter) in [(SET_USER, 3, b's'), (SET_GROUP, 6, b's'), (STICKY, 9, b't')] {
        if mode & bit != 0 {
            letters[place] = if letters[place] == b'x' { letter } else { letter.to_ascii_uppercase() };
        }
    }
    letters
}

/// The first of [`letters`].
pub fn kind_letter(kind: FileType) -> u8 {
    match kind {
        FileType::RegularFile => b'-',
        FileType::Directory => b'd',
        FileType::Symlink => b'l',
        FileType::Fifo => b'p',
        FileType::Socket => b's',
        FileType::CharacterDevice => b'c',
        FileType::BlockDevice => b'b',
        FileType::Unknown => b'?',
    }
}

/// The kind of a file, as `rm` and `stat` call it.
pub fn kind_in_words(stat: &Stat) -> &'static str {
    match stat.kind {
        FileType::RegularFile if stat.size == 0 => "regular empty file",
        FileType::RegularFile => "regular file",
        FileType::Directory => "directory",
        FileType::Symlink => "symbolic link",
        FileType::Fifo => "fifo",
        FileType::Socket => "socket",
        FileType::CharacterDevice => "character special file",
        FileType::BlockDevice => "block special file",
        FileType::Unknown => "weird file",
    }
}

/// A mode in four octal digits, without the bits of its kind.
pub fn octal(mode: u32) -> [u8; 4] {
    [9, 6, 3, 0].map(|shift| b'0' + (mode >> shift & 0o7) as u8)
}

#[cfg(fuzzing)]
pub fn fuzz(input: &[u8]) {
    let Some((&[low, high, mask], text)) = input.split_first_chunk() else { return };
    let mode = u32::from(u16::from_le_bytes([low, high]));
    if let Some(change) = Change::parse(text) {
        let is_directory = FileType::from_raw_mode(mode) == FileType::Directory;
        assert!(change.apply(mode, is_directory, mask.into()) <= ALL);
    }
}
