//! Where the actions of `find` print to.

use super::expression::Target;
use crate::context::{Context, Explain, Output, Result, Stat};
use crate::support::quoting;
use rustix::fs::OFlags;
use sys::fd;

pub struct Outputs<'a> {
    files: Vec<File<'a>>,
    /// Which file each path leads to. Paths to one file share it, or they would overwrite each other's output.
    by_path: Vec<usize>,
}

struct File<'a> {
    path: &'a [u8],
    stat: Stat,
    is_terminal: bool,
    output: Output,
}

impl<'a> Outputs<'a> {
    pub fn create(context: &mut Context, paths: &[&'a [u8]]) -> Result<Self> {
        let mut outputs = Self { files: Vec::new(), by_path: Vec::new() };
        for path in paths {
            let index = outputs.add(context, path).explain(&|| quoting::value(path))?;
            outputs.by_path.push(index);
        }
        Ok(outputs)
    }

    fn add(&mut self, context: &mut Context, path: &'a [u8]) -> Result<usize> {
        let file = context.open(path, OFlags::WRONLY | OFlags::CREATE | OFlags::TRUNC)?;
        let stat = file.stat()?;
        Ok(self.files.iter().position(|known| known.stat.is_same_file(&stat)).unwrap_or_else(|| {
            self.files.push(File { path, stat, is_terminal: fd::is_terminal(file.number()), output: file.into() });
            self.files.len() - 1
        }))
    }

    #[inline]
    pub fn is_terminal(&self, context: &mut Context, target: Target) -> bool {
        match target {
            Target::StandardOutput => context.is_output_terminal(),
            Target::StandardError => fd::is_terminal(fd::STDERR),
            Target::File(index) => self.files[self.by_path[index]].is_terminal,
        }
    }

    #[inline]
    pub fn write(&mut self, context: &mut Context, target: Target, bytes: &[u8]) -> Result<()> {
        match target {
            Target::StandardOutput => context.write(bytes),
            Target::StandardError => context.write_error(bytes),
            Target::File(index) => {
                let File { path, output, .. } = &mut self.files[self.by_path[index]];
                output.write(context, bytes).explain(&|| quoting::value(path))
            }
        }
    }

    pub fn flush(&mut self, context: &mut Context, target: Target) -> Result<()> {
        let Target::File(index) = target else { return context.flush() };
        let File { path, output, .. } = &mut self.files[self.by_path[index]];
        output.flush(context).explain(&|| quoting::value(path))
    }

    pub fn close(self, context: &mut Context) -> Result<()> {
        for File { path, output, .. } in self.files {
            let closed = output.close(context).explain(&|| quoting::value(path));
            context.report(closed)?;
        }
        Ok(())
    }
}
