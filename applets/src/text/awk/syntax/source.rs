//! The text of a program, which may come in several parts, and the places in it that messages name.

use text::{Text, append, bytes};

#[derive(Default)]
pub struct Source {
    /// Every part, each followed by a newline.
    text: Vec<u8>,
    /// The name of each part, and where it starts.
    parts: Vec<(Text, usize)>,
}

impl Source {
    /// What stands for the name of a part that was an argument.
    pub const ARGUMENT: &[u8] = b"cmd. line";

    pub fn add(&mut self, name: &[u8], text: &[u8]) {
        self.parts.push((name.into(), self.text.len()));
        self.text.reserve(text.len() + 1);
        append!(&mut self.text, text, "\n");
    }

    pub fn is_empty(&self) -> bool {
        self.parts.is_empty()
    }

    pub fn text(&self) -> &[u8] {
        &self.text
    }

    /// `NAME:LINE: `
    pub fn place(&self, offset: usize) -> Vec<u8> {
        let Some((name, start)) = self.parts.iter().rfind(|part| part.1 <= offset) else { return Vec::new() };
        let before = self.text.get(*start..offset).unwrap_or_default();
        bytes!(name, ":", before.iter().filter(|&&byte| byte == b'\n').count() + 1, ": ")
    }

    /// The line that holds an offset, and the blanks that reach up to that offset.
    pub fn line(&self, offset: usize) -> (&[u8], Vec<u8>) {
        let (before, after) = self.text.split_at(offset);
        let start = memchr::memrchr(b'\n', before).map_or(0, |at| at + 1);
        let end = offset + memchr::memchr(b'\n', after).unwrap_or(after.len());
        let blanks = before[start..].iter().map(|&byte| if byte == b'\t' { byte } else { b' ' });
        (&self.text[start..end], blanks.collect())
    }
}
