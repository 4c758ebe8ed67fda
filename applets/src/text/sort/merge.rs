//! Merging sorted runs, which are the inputs of `-m` or temporary files.

use super::batch::Batch;
use super::output::{Fill, Target, Writer};
use super::settings::Settings;
use super::subject;
use crate::Environment;
use crate::context::{Caught, Child, Command, Context, Explain, File, Input, Result, failure};
use crate::support::filter::without_end;
use crate::support::{quoting, temporary};
use rustix::fs::{CWD, OFlags, SeekFrom, seek};
use sys::Status;
use sys::c_path;
use text::Text;

/// The runs so far, in the order of the input, which decides between equal lines.
pub struct Runs<'a> {
    settings: &'a Settings<'a>,
    runs: Vec<Run>,
    files_made: usize,
}

struct Run {
    contents: Contents,
    /// What messages call it.
    name: Text,
    /// How many merges lie behind it. Only runs of one level are merged early, so each line is copied few times.
    level: u32,
}

enum Contents {
    Plain(Input),
    Compressed(File),
}

/// A run that is being merged.
struct Source {
    input: Input,
    name: Text,
    /// The next line, without its delimiter.
    line: Vec<u8>,
    decompressor: Option<Child>,
}

impl<'a> Runs<'a> {
    pub fn new(settings: &'a Settings) -> Self {
        Self { settings, runs: Vec::new(), files_made: 0 }
    }

    pub fn is_empty(&self) -> bool {
        self.runs.is_empty()
    }

    pub fn add_input(&mut self, context: &mut Context, input: Input, name: &Text) -> Result<()> {
        self.make_room(context)?;
        self.runs.push(Run { contents: Contents::Plain(input), name: name.clone(), level: 0 });
        Ok(())
    }

    pub fn add_batch(&mut self, context: &mut Context, batch: &mut Batch) -> Result<()> {
        self.make_room(context)?;
        self.add_temporary(context, 0, &mut |context, writer| batch.drain(context, writer))
    }

    /// Merges all the runs into the output.
    pub fn finish(mut self, context: &mut Context, target: Target) -> Result<()> {
        while self.runs.len() > self.settings.width {
            self.merge_last(context, self.settings.width.min(self.runs.len() - self.settings.width + 1))?;
        }
        let is_target = |run: &Run| matches!(&run.contents, Contents::Plain(input) if target.would_overwrite(input));
        if self.runs.iter().any(is_target) {
            self.merge_last(context, self.runs.len())?;
        }
        target.fill(context, &mut |context, writer| merge(context, self.settings, &mut self.runs, writer))
    }

    fn make_room(&mut self, context: &mut Context) -> Result<()> {
        while let Some(first) = self.runs.len().checked_sub(self.settings.width)
            && self.runs[first..].iter().all(|run| run.level == self.runs[first].level)
        {
            self.merge_last(context, self.settings.width)?;
        }
        Ok(())
    }

    fn merge_last(&mut self, context: &mut Context, count: usize) -> Result<()> {
        let (settings, mut runs) = (self.settings, self.runs.split_off(self.runs.len() - count));
        self.add_temporary(context, runs[0].level + 1, &mut |context, writer| {
            merge(context, settings, &mut runs, writer)
        })
    }

    /// Adds a run in a temporary file, which `fill` writes.
    fn add_temporary(&mut self, context: &mut Context, level: u32, fill: Fill) -> Result<()> {
        let (file, name) = self.create(context)?;
        Writer::new(Some(&file), &name).fill(context, fill)?;
        let file = rewound(file)?;
        let contents = match self.settings.compressor {
            None => Contents::Plain(file.into()),
            Some(compressor) => {
                let (compressed, _) = self.create(context)?;
                let child =
                    start(context, compressor, &Command::new(&[compressor.into()]).input(&file).output(&compressed))?;
                wait(context, child, compressor)?;
                Contents::Compressed(rewound(compressed)?)
            }
        };
        self.runs.push(Run { contents, name, level });
        Ok(())
    }

    /// Makes a file without a name, in each of the directories by turns, and tells which.
    fn create(&mut self, context: &mut Context) -> Result<(File, Text)> {
        context.need_process()?;
        let directories = &self.settings.directories;
        let given = directories.get(self.files_made % directories.len().max(1)).cloned();
        let directory = given.or_else(|| context.exported(b"TMPDIR")).unwrap_or_else(|| "/tmp".into());
        self.files_made += 1;
        let file = create_unnamed(context, &directory).when("cannot create temporary file in", &directory)?;
        Ok((file, directory))
    }
}

fn create_unnamed(context: &mut Context, directory: &[u8]) -> Result<File> {
    if let Ok(file) = context.open_at(CWD, directory, OFlags::TMPFILE | OFlags::RDWR, 0o600).caught()? {
        return Ok(file);
    }
    let (mut path, mut file) = (sys::file::join(directory, b"sortXXXXXX"), None);
    let random = path.len() - 6..path.len();
    temporary::create_unique(context, &mut path, random, &mut |context, path| {
        file = Some(context.open_at(CWD, path, OFlags::CREATE | OFlags::EXCL | OFlags::RDWR, 0o600)?);
        Ok(rustix::fs::unlinkat(CWD, c_path(path), rustix::fs::AtFlags::empty())?)
    })?;
    file.ok_or(sys::Errno::EXIST.into())
}

fn rewound(file: File) -> Result<File> {
    seek(&file, SeekFrom::Start(0))?;
    Ok(file)
}

fn start(context: &mut Context, compressor: &[u8], command: &Command) -> Result<Child> {
    context.spawn(command).when("couldn't execute compress program", compressor)
}

fn wait(context: &mut Context, child: Child, compressor: &[u8]) -> Result<()> {
    let has_succeeded = child.wait(context)?.status() == Status::SUCCESS;
    if has_succeeded { Ok(()) } else { Err(failure!(quoting::name(compressor), " [-d] terminated abnormally")) }
}

fn merge(context: &mut Context, settings: &Settings, runs: &mut Vec<Run>, writer: &mut Writer) -> Result<()> {
    let mut sources = Vec::new();
    for run in std::mem::take(runs) {
        sources.push(Source::open(context, settings, run)?);
    }
    // The sources that have a line, with the one whose line comes first at the end.
    let mut queue = Vec::new();
    for index in 0..sources.len() {
        advance(context, settings, &mut sources, index, &mut queue)?;
    }
    let mut written: Option<Vec<u8>> = None;
    while let Some(index) = queue.pop() {
        let line = &mut sources[index].line;
        if !written.as_ref().is_some_and(|written| settings.order.compare(written, line).is_eq()) {
            line.push(settings.delimiter);
            writer.write(context, line)?;
            line.pop();
            if settings.is_unique {
                std::mem::swap(written.get_or_insert_default(), line);
            }
        }
        advance(context, settings, &mut sources, index, &mut queue)?;
    }
    Ok(())
}

/// Reads the next line of a source, and gives the source its place in the queue.
#[inline(never)]
#[cfg_attr(limpet_static, optimize(speed))]
fn advance(
    context: &mut Context,
    settings: &Settings,
    sources: &mut [Source],
    index: usize,
    queue: &mut Vec<usize>,
) -> Result<()> {
    let Source { input, name, line, decompressor } = &mut sources[index];
    let Some(next) = input.line(context, settings.delimiter).explain(&|| subject("read failed", name))? else {
        return decompressor
            .take()
            .map_or(Ok(()), |child| wait(context, child, settings.compressor.unwrap_or_default()));
    };
    line.clear();
    line.extend_from_slice(without_end(next, settings.delimiter));
    let is_later = |&other: &usize| {
        settings.order.compare(&sources[other].line, &sources[index].line).then(other.cmp(&index)).is_gt()
    };
    queue.insert(queue.partition_point(is_later), index);
    Ok(())
}

impl Source {
    fn open(context: &mut Context, settings: &Settings, Run { contents, name, .. }: Run) -> Result<Self> {
        let (input, decompressor) = match contents {
            Contents::Plain(input) => (input, None),
            Contents::Compressed(file) => {
                let ((reader, writer), compressor) = (context.pipe()?, settings.compressor.unwrap_or_default());
                let command = Command::new(&[compressor.into(), "-d".into()]).input(&file).output(&writer);
                (reader.into(), Some(start(context, compressor, &command)?))
            }
        };
        Ok(Self { input, name, line: Vec::new(), decompressor })
    }
}
