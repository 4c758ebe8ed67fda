//! The operands of `cp`, `mv` and `ln`: some sources, and the name or the directory that they go to.

use super::{path, quoting};
use crate::context::{Caught, Context, Explain, Follow, Result, failure, misuse};
use crate::utility::{Args, Key};
use sys::Errno;
use text::{Text, bytes};

/// Where the sources go.
#[derive(Clone, Copy)]
pub enum Target<'a> {
    Name(&'a [u8]),
    Directory(&'a [u8]),
}

/// What the options say of the target.
pub struct TargetOptions<'a> {
    /// The value of each `-t`.
    pub directories: Vec<&'a [u8]>,
    /// `-T`
    pub is_name: bool,
    /// Whether a link to a directory counts as one, as the last operand.
    pub follow: Follow,
}

impl<'a> TargetOptions<'a> {
    /// Reads the options `-t` and `-T`.
    pub fn new<K: Key + PartialEq>(args: &'a Args, directory: K, is_name: K) -> Self {
        let directories = args.options().filter_map(|(option, value): (K, _)| (option == directory).then_some(value));
        Self { directories: directories.collect(), is_name: args.has(is_name), follow: Follow::Yes }
    }

    /// Parts the operands into the sources and the target.
    pub fn apply(&self, context: &mut Context, operands: &'a [Text]) -> Result<(&'a [Text], Target<'a>)> {
        let Some((last, sources)) = operands.split_last() else { return Err(misuse!("missing file operand")) };
        match (&*self.directories, sources) {
            ([_, _, ..], _) => Err(failure!("multiple target directories specified")),
            ([_], _) if self.is_name => {
                Err(failure!("cannot combine --target-directory (-t) and --no-target-directory (-T)"))
            }
            ([directory], _) => {
                require_directory(context, directory, Follow::Yes).when("target directory", directory)?;
                Ok((operands, Target::Directory(directory)))
            }
            (_, []) => Err(misuse!("missing destination file operand after ", quoting::name(last))),
            (_, [_]) if self.is_name => Ok((sources, Target::Name(last))),
            _ if self.is_name => Err(misuse!("extra operand ", quoting::name(&operands[2]))),
            _ => match require_directory(context, last, self.follow).caught()? {
                Err(_) if sources.len() == 1 => Ok((sources, Target::Name(last))),
                checked => checked.when("target", last).map(|()| (sources, Target::Directory(last))),
            },
        }
    }
}

impl Target<'_> {
    /// The path that a source goes to.
    pub fn path_for(&self, source: &[u8]) -> Vec<u8> {
        match (*self, path::split(source).1) {
            (Self::Name(path), _) => path.to_vec(),
            // The parent of the directory is not where anything was asked to go.
            (Self::Directory(directory), b"..") => join(directory, b"."),
            (Self::Directory(directory), name) => join(directory, name),
        }
    }
}

/// A path within a directory, with one slash between them.
pub fn join(directory: &[u8], path: &[u8]) -> Vec<u8> {
    let directory = path::without_final_slashes(directory);
    bytes!(directory, if directory.ends_with(b"/") || path.starts_with(b"/") { "" } else { "/" }, path)
}

fn require_directory(context: &mut Context, path: &[u8], follow: Follow) -> Result<()> {
    if context.stat(path, follow)?.is_directory() { Ok(()) } else { Err(Errno::NOTDIR.into()) }
}
