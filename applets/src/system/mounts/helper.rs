//! The programs such as `/sbin/mount.nfs` that some types of file system bring along.

use crate::context::{Command, Context, Explain, Result};
use sys::Status;
use sys::file::{self, Access};
use text::{Text, bytes};

/// The helper of `mount` or `umount` for a type. That of `fuse` also serves a subtype such as `fuse.sshfs`.
pub struct Helper {
    words: Vec<Text>,
    /// The type, if the helper's name does not tell all of it.
    subtype: Option<Text>,
}

impl Helper {
    pub fn find(context: &Context, kind: &[u8]) -> Option<Self> {
        let main = kind.split(|&byte| byte == b'.').next().filter(|_| !kind.contains(&b'/'))?;
        for directory in ["/sbin/", "/sbin/fs.d/", "/sbin/fs/"] {
            for name in [kind, main] {
                let path = bytes!(directory, context.name(), ".", name);
                if file::allows(&path, Access::EXEC_OK) {
                    return Some(Self { words: vec![Text::new(&path)], subtype: (name != kind).then(|| kind.into()) });
                }
            }
        }
        None
    }

    pub fn add(&mut self, word: &[u8]) {
        self.words.push(word.into());
    }

    pub fn run(mut self, context: &mut Context) -> Result<Status> {
        if let Some(kind) = self.subtype.take() {
            self.add(b"-t");
            self.add(&kind);
        }
        Ok(context.run(&Command::new(&self.words)).about(&self.words[0])?.status())
    }
}
