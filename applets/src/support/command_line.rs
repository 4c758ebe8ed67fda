//! Command lines that gather arguments up to a size, for `xargs` and `find -exec`.

use crate::context::{Caught, Context, File, Result};
use rustix::fs::OFlags;
use sys::limit::{self, Resource};
use sys::{Errno, fd};
use text::Text;

/// The bytes of a command line, unless more are asked for. Linux always allows this much, with the environment.
pub const USUAL_SIZE: usize = 128 * 1024;

/// The bytes that Linux allows for the arguments and the environment of a program.
pub fn system_limit() -> usize {
    let quarter_of_stack = limit::get(Resource::Stack).map_or(0, |stack| stack.current.unwrap_or(u64::MAX)) / 4;
    quarter_of_stack.clamp(USUAL_SIZE as u64, 6 << 20) as usize
}

/// The bytes that words take in a command line or an environment.
pub fn size_of(words: &[Text]) -> usize {
    words.iter().map(|word| word.len() + 1).sum()
}

/// A copy of a word with `replacement` for each `marker`, which is not empty.
pub fn substitute(word: &[u8], marker: &[u8], replacement: &[u8]) -> Text {
    let (mut result, mut rest) = (Text::EMPTY, word);
    while let Some(start) = rest.windows(marker.len()).position(|window| window == marker) {
        result.push(&rest[..start]);
        result.push(replacement);
        rest = &rest[start + marker.len()..];
    }
    result.push(rest);
    result
}

/// An input with nothing in it, for a command that must not read the utility's own.
pub fn empty_input(context: &mut Context) -> Result<File> {
    match context.open(fd::NULL_DEVICE, OFlags::RDONLY).caught()? {
        Ok(null) => Ok(null),
        Err(_) => Ok(context.pipe()?.0),
    }
}

/// A command with its first arguments, and those that have been added since it last ran.
pub struct CommandLine {
    words: Vec<Text>,
    fixed: usize,
    size: usize,
}

impl CommandLine {
    pub fn new(words: &[Text]) -> Self {
        Self { words: words.to_vec(), fixed: words.len(), size: size_of(words) }
    }

    /// The command and its first arguments.
    pub fn fixed(&self) -> &[Text] {
        &self.words[..self.fixed]
    }

    /// How many arguments have been added.
    pub fn added(&self) -> usize {
        self.words.len() - self.fixed
    }

    pub fn has_room_for(&self, argument: &[u8], limit: usize) -> bool {
        self.size + argument.len() < limit
    }

    pub fn push(&mut self, argument: &[u8]) {
        self.size += argument.len() + 1;
        self.words.push(argument.into());
    }

    /// Hands the words to `start`, and drops the added ones. If the system finds them too many, they go in parts.
    pub fn run(&mut self, start: &mut dyn FnMut(&[Text]) -> Result<()>) -> Result<()> {
        let mut count = self.added();
        loop {
            let part = self.fixed..self.fixed + count.min(self.added());
            let started = start(&self.words[..part.end]).caught()?;
            if started == Err(Errno::TOOBIG) && count > 1 {
                count /= 2;
                continue;
            }
            self.size -= size_of(&self.words[part.clone()]);
            self.words.drain(part);
            started?;
            if self.added() == 0 {
                return Ok(());
            }
        }
    }
}
