//! `stat`

mod file;
mod file_system;
mod format;

use crate::context::{Context, Explain, Follow, Result, failure, misuse};
use crate::utility::{Args, Utility, options};
use file::Describer;
use format::Format;

pub const STAT: Utility = Utility::new("stat", "[OPTION]... FILE...", run)
    .about(
        "Print what is known of files, or of their file systems.\n\
         For a file, FORMAT has: %n %N name; %F type; %a %A %f mode; %s size; %b %B %o blocks; %u %U %g %G owners;\n\
         %i inode; %h links; %d %D device; %r %R %t %T device that it stands for; %m mount point;\n\
         %x %y %z %w times of access, modification, change and birth; %X %Y %Z %W the same in seconds.\n\
         For a file system: %n name; %i id; %t %T type; %l longest name; %s %S block sizes; %b %f %a blocks; %c %d inodes.",
    )
    .options(OPTIONS)
    .leaves_out("--cached")
    .restartable();

options! {
    enum Opt {
        Dereference = "-L --dereference": "follow symbolic links",
        FileSystem = "-f --file-system": "tell of the file system that holds each file",
        Format = "-c --format=FORMAT": "print FORMAT and a newline",
        Printf = "--printf=FORMAT": "print FORMAT, which may hold backslash escapes",
        Terse = "-t --terse": "print only the values, on one line",
    }
}

fn run(context: &mut Context, args: &Args) -> Result<()> {
    if args.operands().is_empty() {
        return Err(misuse!("missing operand"));
    }
    let given = args
        .last_of(&[Opt::Format, Opt::Printf])
        .map(|option| Format { text: args.value(option).unwrap_or_default(), is_printf: option == Opt::Printf });
    let is_terse = args.has(Opt::Terse);
    let follow = if args.has(Opt::Dereference) { Follow::Yes } else { Follow::No };
    let mut describer = Describer::new(context, given, is_terse, follow)?;
    for path in args.operands() {
        let described = match args.has(Opt::FileSystem) {
            true => describe_file_system(context, path, given.unwrap_or(file_system::usual_format(is_terse))),
            false => describer.describe(context, path),
        };
        context.report(described)?;
    }
    Ok(())
}

fn describe_file_system(context: &mut Context, path: &[u8], format: Format<'_>) -> Result<()> {
    if path == b"-" {
        return Err(failure!("using '-' to denote standard input does not work in file system mode"));
    }
    let found = context.file_system(path).when("cannot read file system information for", path)?;
    format.print(context, &mut |_, letter, _| Ok(file_system::value(&found, path, letter)))
}
