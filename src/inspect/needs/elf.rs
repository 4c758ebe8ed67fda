//! What an ELF file says that it needs. It may be of any class and byte order, and damaged in any way.

use sys::fd::{self, Fd};
use sys::file;
use text::scan::Scanner;
use text::{Text, bytes};

pub(super) const MAGIC: &[u8] = b"\x7fELF";

/// No table of a sound file is larger.
const LARGEST_TABLE: u64 = 64 << 20;

const PT_LOAD: u64 = 1;
const PT_DYNAMIC: u64 = 2;
const PT_INTERP: u64 = 3;

const DT_NEEDED: u64 = 1;
const DT_STRTAB: u64 = 5;
const DT_STRSZ: u64 = 10;
const DT_RPATH: u64 = 15;
const DT_RUNPATH: u64 = 29;
const DT_VERNEED: u64 = 0x6fff_fffe;

const VER_FLG_WEAK: u64 = 2;
/// More entries than this in the table of versions can only be a loop.
const MOST_VERSIONS: usize = 4096;

const EM_386: u16 = 3;
const EM_X86_64: u16 = 62;

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Cpu {
    machine: u16,
    is_64_bit: bool,
    is_big_endian: bool,
}

#[derive(Default)]
pub(super) struct Elf {
    pub cpu: Cpu,
    pub loader: Option<Text>,
    pub libraries: Vec<Text>,
    /// Each library with a version of symbols that it must have.
    pub versions: Vec<(Text, Text)>,
    pub rpath: Option<Text>,
    pub runpath: Option<Text>,
    strings: Vec<u8>,
}

impl Cpu {
    pub fn runs(self, program: Self) -> bool {
        self == program || (self.machine, program.machine, program.is_64_bit) == (EM_X86_64, EM_386, false)
    }

    pub fn name(self) -> Vec<u8> {
        let family = match self.machine {
            EM_386 | EM_X86_64 => bytes!("x86"),
            8 => bytes!("MIPS"),
            20 | 21 => bytes!("PowerPC"),
            22 => bytes!("S/390"),
            40 | 183 => bytes!("ARM"),
            243 => bytes!("RISC-V"),
            other => bytes!("machine ", usize::from(other)),
        };
        bytes!(
            if self.is_64_bit { "64-bit " } else { "32-bit " },
            if self.is_big_endian { "big-endian " } else { "" },
            family
        )
    }

    fn number(self, bytes: &[u8], offset: usize, size: usize) -> Option<u64> {
        let field = bytes.get(offset..)?.get(..size)?;
        let byte = |index: usize| field[if self.is_big_endian { index } else { size - 1 - index }];
        Some((0..size).fold(0, |value, index| value << 8 | u64::from(byte(index))))
    }
}

impl Elf {
    /// Gives nothing unless the file is a whole program or library.
    pub fn read(path: &[u8]) -> Option<Self> {
        let size = file::metadata(path).ok().filter(|file| file.kind == file::FileType::RegularFile)?.size;
        let descriptor = fd::open_private(path).ok()?;
        let elf = Self::parse(&Source { descriptor, size });
        fd::close(descriptor);
        elf
    }

    pub fn has_version(&self, version: &[u8]) -> bool {
        memchr::memmem::find(&self.strings, &bytes!(version, 0_u8)).is_some()
    }

    fn parse(source: &Source) -> Option<Self> {
        let header = source.read(0, 52).filter(|header| header.starts_with(MAGIC))?;
        let &[class @ 1..=2, order @ 1..=2] = &header[4..6] else { return None };
        let mut cpu = Cpu { machine: 0, is_64_bit: class == 2, is_big_endian: order == 2 };
        cpu.machine = cpu.number(&header, 18, 2)? as u16;
        // Only an executable or a shared object can be loaded.
        cpu.number(&header, 16, 2).filter(|kind| matches!(kind, 2 | 3))?;
        let (word, entry_size) = if cpu.is_64_bit { (8, 56) } else { (4, 32) };
        let header = source.read(0, 40 + 3 * word as u64)?;
        let (table, count) = (cpu.number(&header, 24 + word, word)?, cpu.number(&header, 32 + 3 * word, 2)?);
        let mut elf = Self { cpu, ..Self::default() };
        let (mut segments, mut dynamic) = (Vec::new(), Vec::new());
        for entry in source.read(table, count * entry_size as u64)?.chunks(entry_size) {
            let field = |index: usize| cpu.number(entry, index * word, word);
            let (offset, address, size) = (field(1)?, field(2)?, field(4)?);
            match cpu.number(entry, 0, 4)? {
                PT_LOAD if size > 0 && offset.checked_add(size)? > source.size => return None,
                PT_LOAD => segments.push((address, offset, size)),
                PT_DYNAMIC => dynamic = source.read(offset, size)?,
                PT_INTERP => elf.loader = Some(Text::new(Scanner::new(&source.read(offset, size)?).until(0))),
                _ => {}
            }
        }
        segments.first()?;
        let offset_of = |wanted: u64| {
            segments.iter().find_map(|&(address, offset, size)| {
                Some(offset + wanted.checked_sub(address).filter(|&distance| distance < size)?)
            })
        };
        let entries = dynamic.chunks(2 * word).map_while(|entry| {
            Some((cpu.number(entry, 0, word).filter(|&tag| tag != 0)?, cpu.number(entry, word, word)?))
        });
        let value = |wanted: u64| entries.clone().find(|entry| entry.0 == wanted).map(|entry| entry.1);
        if let Some((address, size)) = value(DT_STRTAB).zip(value(DT_STRSZ)) {
            elf.strings = source.read(offset_of(address)?, size)?;
        }
        for (tag, value) in entries.clone() {
            match tag {
                DT_NEEDED => elf.libraries.push(elf.string(value)?),
                DT_RPATH => elf.rpath = Some(elf.string(value)?),
                DT_RUNPATH => elf.runpath = Some(elf.string(value)?),
                DT_VERNEED => elf.read_versions(source, offset_of(value)?)?,
                _ => {}
            }
        }
        Some(elf)
    }

    /// Follows the chain of libraries, each of which has a chain of versions.
    fn read_versions(&mut self, source: &Source, mut offset: u64) -> Option<()> {
        let (cpu, mut count) = (self.cpu, 0);
        loop {
            let library = source.read(offset, 16)?;
            let (mut place, mut step) = (offset, cpu.number(&library, 8, 4).filter(|&step| step != 0)?);
            while step != 0 {
                (place, count) = (place + step, count + 1);
                let version = source.read(place, 16).filter(|_| count < MOST_VERSIONS)?;
                if cpu.number(&version, 4, 2)? & VER_FLG_WEAK == 0 {
                    let names = (self.string(cpu.number(&library, 4, 4)?)?, self.string(cpu.number(&version, 8, 4)?)?);
                    self.versions.push(names);
                }
                step = cpu.number(&version, 12, 4)?;
            }
            match cpu.number(&library, 12, 4)? {
                0 => return Some(()),
                step => offset += step,
            }
        }
    }

    fn string(&self, offset: u64) -> Option<Text> {
        let rest = self.strings.get(usize::try_from(offset).ok()?..)?;
        Some(Text::new(&rest[..memchr::memchr(0, &rest[..rest.len().min(fd::SMALLEST_PIPE)])?]))
    }
}

struct Source {
    descriptor: Fd,
    size: u64,
}

impl Source {
    fn read(&self, offset: u64, length: u64) -> Option<Vec<u8>> {
        offset.checked_add(length).filter(|&end| end <= self.size && length <= LARGEST_TABLE)?;
        fd::rewind(self.descriptor).and_then(|()| fd::seek_by(self.descriptor, offset as i64)).ok()?;
        let (mut bytes, mut filled) = (vec![0; length as usize], 0);
        while filled < bytes.len() {
            filled += fd::read(self.descriptor, &mut bytes[filled..]).ok().filter(|&count| count > 0)?;
        }
        Some(bytes)
    }
}
