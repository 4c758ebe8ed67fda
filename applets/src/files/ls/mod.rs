//! `ls`
//!
//! The operands are one list of entries, and so is each directory. A list is read, sorted and printed as a whole.

mod arguments;
mod colors;
mod columns;
mod entry;
mod long;
mod order;
mod printer;
mod settings;
mod time_style;

use crate::context::{Context, Explain, Follow, Result, Stat, failure};
use crate::support::walk::open_directory;
use crate::support::{path, quoting};
use crate::utility::{Args, Utility, options};
use entry::{Entry, Place};
use printer::Printer;
use rustix::fd::AsFd;
use rustix::fs::{CWD, FileType};
use settings::Settings;
use sys::Status;
use text::Text;

pub const LS: Utility = Utility::new("ls", "[OPTION]... [FILE]...", run)
    .about("List files, and what directories hold. WHEN is always, never or auto.")
    .options(OPTIONS)
    .statuses(2, 2)
    .restartable();

options! {
    enum Opt {
        All = "-a --all": "show names that start with a dot",
        AlmostAll = "-A --almost-all": "the same, but for . and ..",
        IgnoreBackups = "-B --ignore-backups": "leave out names that end in ~",
        Ignore = "-I --ignore=PATTERN": "leave out names that match",
        Hide = "--hide=PATTERN": "the same, unless -a or -A is given",
        Directory = "-d --directory": "list directories themselves",
        Recursive = "-R --recursive": "list subdirectories too",
        FollowAll = "-L --dereference": "follow all symbolic links",
        FollowOperands = "-H --dereference-command-line": "follow those that are operands",
        FollowToDirectories = "--dereference-command-line-symlink-to-dir": "follow operands that lead to directories",
        Long = "-l": "show modes, links, owners, sizes and times",
        LongWithoutOwner = "-g": "-l without the owner",
        LongWithoutGroup = "-o": "-l without the group",
        Numeric = "-n --numeric-uid-gid": "-l with owners as numbers",
        FullTime = "--full-time": "-l --time-style=full-iso",
        OnePerLine = "-1": "one name to a line",
        Vertical = "-C": "fill columns",
        Across = "-x": "fill rows",
        Commas = "-m": "fill lines, with commas",
        Format = "--format=WORD": "long, single-column, vertical, across or commas",
        Zero = "--zero": "end each name with NUL",
        Width = "-w --width=COLUMNS": "the width of a line, or 0 for no limit",
        TabSize = "-T --tabsize=COLUMNS": "the distance between tab stops",
        NoGroup = "-G --no-group": "leave the group out of -l",
        Author = "--author": "add the author to -l",
        Dired = "-D --dired": "add the offsets of names to -l, for Emacs",
        Inode = "-i --inode": "show inodes",
        Blocks = "-s --size": "show the space that files take",
        Label = "-Z --context": "show security labels",
        Human = "-h --human-readable": "print sizes such as 1.5G, in powers of 1024",
        Si = "--si": "the same in powers of 1000",
        BlockSize = "--block-size=SIZE": "count in blocks of SIZE",
        Kibibytes = "-k --kibibytes": "count space in blocks of 1K",
        Changed = "-c": "use the time of the last change of status",
        Accessed = "-u": "use the time of access",
        Time = "--time=WORD": "use atime, ctime or birth",
        TimeStyle = "--time-style=STYLE": "full-iso, long-iso, iso, locale or +FORMAT",
        ByTime = "-t": "sort by time, newest first",
        BySize = "-S": "sort by size, largest first",
        ByExtension = "-X": "sort by extension",
        ByVersion = "-v": "sort numbers in names by value",
        Unsorted = "-U": "do not sort",
        Plain = "-f": "-aU, and undo -l, -s and --color",
        Sort = "--sort=WORD": "none, time, size, extension, version or width",
        Reverse = "-r --reverse": "reverse the order",
        DirectoriesFirst = "--group-directories-first": "put directories first",
        Classify = "-F --classify[=WHEN]": "mark types with one of */=@|",
        FileType = "--file-type": "the same, but for *",
        Slash = "-p": "mark directories with /",
        IndicatorStyle = "--indicator-style=WORD": "none, slash, file-type or classify",
        Color = "--color[=WHEN]": "color names, by LS_COLORS",
        Hyperlink = "--hyperlink[=WHEN]": "make names links for the terminal",
        Literal = "-N --literal": "do not quote names",
        Escape = "-b --escape": "print escapes as in C",
        Quote = "-Q --quote-name": "print strings as in C",
        QuotingStyle = "--quoting-style=WORD": "literal, shell[-escape][-always], c, c-maybe, escape or [c]locale",
        HideControls = "-q --hide-control-chars": "print ? for control characters",
        ShowControls = "--show-control-chars": "print them as they are",
    }
}

/// A directory that is yet to be listed.
struct Pending {
    path: Text,
    /// How many directories of the listing it lies in.
    depth: usize,
}

fn run(context: &mut Context, args: &Args) -> Result<()> {
    let settings = Settings::new(context, args)?;
    let mut printer = Printer::new(&settings);
    let mut pending = Vec::new();
    if args.operands().is_empty() && !settings.lists_directories_themselves {
        pending.push(Pending { path: ".".into(), depth: 0 });
    } else {
        list_operands(context, args, &mut printer, &mut pending)?;
    }
    let has_headings = settings.is_recursive || args.operands().len() > 1;
    let mut ancestors = Vec::new();
    while let Some(Pending { path, depth }) = pending.pop() {
        ancestors.truncate(depth);
        let read = read_directory(context, &path, &mut printer, &mut ancestors, has_headings);
        let Some(mut entries) = report(context, read, depth == 0 || ancestors.len() > depth)? else { continue };
        order::sort(context, &mut entries, &settings);
        if settings.is_recursive {
            let below = entries.iter().rev().filter(|entry| entry.is_directory() && !entry.is_dot_or_dot_dot());
            let parent = path::without_final_slashes(&path);
            pending.extend(
                below.map(|entry| Pending { path: Text::new(&sys::file::join(parent, &entry.name)), depth: depth + 1 }),
            );
        }
        printer.measure(&entries);
        printer.total(context, &entries)?;
        printer.list(context, &entries)?;
    }
    printer.finish(context)
}

/// Lists the operands that are not to be opened, and leaves the others pending.
fn list_operands(
    context: &mut Context,
    args: &Args,
    printer: &mut Printer<'_>,
    pending: &mut Vec<Pending>,
) -> Result<()> {
    let settings = printer.settings;
    let mut entries = Vec::new();
    for name in args.operands_or(".") {
        let mut entry = Entry::new(name, FileType::Unknown);
        let examined = entry.examine(context, Place { directory: CWD, path: None }, settings);
        if report(context, examined, true)?.is_some() {
            entries.push(entry);
        }
    }
    order::sort(context, &mut entries, settings);
    printer.measure(&entries);
    let is_opened = |entry: &Entry| entry.is_directory() && !settings.lists_directories_themselves;
    let directories = entries.iter().rev().filter(|entry| is_opened(entry));
    pending.extend(directories.map(|entry| Pending { path: entry.name.clone(), depth: 0 }));
    entries.retain(|entry| !is_opened(entry));
    printer.list(context, &entries)?;
    if !entries.is_empty() && !pending.is_empty() {
        printer.push(b"\n");
    }
    printer.write(context)
}

/// Prints the heading of a directory, and gives its entries. In a recursive listing it joins the `ancestors`.
fn read_directory(
    context: &mut Context,
    path: &[u8],
    printer: &mut Printer<'_>,
    ancestors: &mut Vec<Stat>,
    has_heading: bool,
) -> Result<Vec<Entry>> {
    let settings = printer.settings;
    let directory = open_directory(context, CWD, path, Follow::Yes).when("cannot open directory", path)?;
    if settings.is_recursive {
        let stat = directory.stat().when("cannot determine device and inode of", path)?;
        let is_loop = ancestors.iter().any(|ancestor| ancestor.is_same_file(&stat));
        ancestors.push(stat);
        if is_loop {
            return Err(failure!(quoting::if_needed(path), ": not listing already-listed directory"));
        }
    }
    if has_heading {
        printer.heading(context, path)?;
    }
    let mut entries = Vec::new();
    let read = context.read_directory(&directory, &mut |name, kind| {
        if settings.shows(name) {
            entries.push(Entry::new(name, kind));
        }
    });
    context.report(read.when("reading directory", path))?;
    for entry in entries.iter_mut().filter(|entry| settings.needs_stat(entry.kind)) {
        let examined = entry.examine(context, Place { directory: directory.as_fd(), path: Some(path) }, settings);
        report(context, examined, false)?;
    }
    Ok(entries)
}

/// Trouble with an operand makes the status 2, and that with a file below one 1.
fn report<T>(context: &mut Context, result: Result<T>, is_serious: bool) -> Result<Option<T>> {
    let was_fine = context.status() != Status(2);
    let value = context.report(result)?;
    if value.is_none() && was_fine && !is_serious {
        context.set_status(Status::FAILURE);
    }
    Ok(value)
}
