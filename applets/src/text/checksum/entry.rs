//! A line in a list of checksums: `SUM  NAME`, `SUM *NAME`, `SUM NAME` or `ALGORITHM (NAME) = SUM`.
//!
//! A backslash at the start says that the name has escapes.

use super::Algorithm;
use text::scan::{Scanner, is_blank};

pub struct Entry<'a> {
    pub checksum: &'a [u8],
    pub path: Vec<u8>,
}

pub struct Parser<'a> {
    algorithm: &'a Algorithm,
    /// Whether a space or `*` stands before each name. The first line decides, so that a name that starts with one
    /// cannot be taken for another.
    has_marks: Option<bool>,
}

impl<'a> Parser<'a> {
    pub fn new(algorithm: &'a Algorithm) -> Self {
        Self { algorithm, has_marks: None }
    }

    pub fn parse<'line>(&mut self, line: &'line [u8]) -> Option<Entry<'line>> {
        let mut scanner = Scanner::new(line);
        scanner.take_while(is_blank);
        let is_escaped = scanner.eat(b'\\');
        let is_tagged = scanner.eat_all(self.algorithm.name.as_bytes());
        let (checksum, name) = if is_tagged { self.tagged(scanner)? } else { self.plain(scanner)? };
        let path = if is_escaped { unescape(name)? } else { name.split(|&byte| byte == 0).next()?.to_vec() };
        Some(Entry { checksum, path })
    }

    fn tagged<'line>(&self, mut scanner: Scanner<'line>) -> Option<(&'line [u8], &'line [u8])> {
        scanner.eat(b' ');
        scanner.eat(b'(').then_some(())?;
        let name = scanner.take(memchr::memrchr(b')', scanner.rest())?);
        scanner.byte();
        scanner.take_while(is_blank);
        scanner.eat(b'=').then_some(())?;
        scanner.take_while(is_blank);
        self.checksum(&mut scanner).filter(|_| scanner.is_done()).map(|checksum| (checksum, name))
    }

    fn plain<'line>(&mut self, mut scanner: Scanner<'line>) -> Option<(&'line [u8], &'line [u8])> {
        let checksum = self.checksum(&mut scanner)?;
        scanner.byte().filter(|&byte| is_blank(byte) && !scanner.is_done())?;
        let is_marked = matches!(scanner.rest(), [b' ' | b'*', _, ..]);
        if *self.has_marks.get_or_insert(is_marked) {
            scanner.byte().filter(|_| is_marked)?;
        }
        Some((checksum, scanner.rest()))
    }

    fn checksum<'line>(&self, scanner: &mut Scanner<'line>) -> Option<&'line [u8]> {
        Some(scanner.take_while(|byte| byte.is_ascii_hexdigit())).filter(|digits| digits.len() == self.algorithm.digits)
    }
}

pub fn escape(path: &[u8]) -> Vec<u8> {
    let mut escaped = Vec::with_capacity(path.len());
    for byte in path.chunks(1) {
        escaped.extend_from_slice(match byte {
            b"\\" => b"\\\\",
            b"\n" => b"\\n",
            b"\r" => b"\\r",
            _ => byte,
        });
    }
    escaped
}

fn unescape(name: &[u8]) -> Option<Vec<u8>> {
    let (mut path, mut scanner) = (Vec::new(), Scanner::new(name));
    while let Some(byte) = scanner.byte() {
        path.push(match byte {
            b'\\' if scanner.eat(b'n') => b'\n',
            b'\\' if scanner.eat(b'r') => b'\r',
            b'\\' if scanner.eat(b'\\') => b'\\',
            b'\\' | 0 => return None,
            _ => byte,
        });
    }
    Some(path)
}

#[cfg(fuzzing)]
pub fn fuzz(input: &[u8]) {
    let mut parser = Parser::new(&super::MD5);
    input.split(|&byte| byte == b'\n').for_each(|line| drop(parser.parse(line)));
}
