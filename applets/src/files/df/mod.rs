//! `df`

mod mounts;
mod table;

use crate::context::{Caught, Context, Explain, Result, failure, misuse};
use crate::support::human::Scale;
use crate::support::mount_table::{self, Mount};
use crate::support::quoting;
use crate::utility::{Args, Utility, options};
use sys::{Errno, Status};
use table::{Field, Style, Table};
use text::bytes;

pub const DF: Utility = Utility::new("df", "[OPTION]... [FILE]...", run)
    .about("Show how full the file systems are that hold FILEs, or all of them.")
    .options(OPTIONS)
    .leaves_out("-v");

options! {
    enum Opt {
        All = "-a --all": "also show those that are empty, hidden or mounted twice",
        Local = "-l --local": "leave out those of other machines",
        Type = "-t --type=TYPE": "show only those of this type",
        ExcludeType = "-x --exclude-type=TYPE": "leave out those of this type",
        BlockSize = "-B --block-size=SIZE": "count in blocks of SIZE",
        Kibibytes = "-k": "count in blocks of 1K",
        Mebibytes = "-m": "count in blocks of 1M",
        Human = "-h --human-readable": "print sizes such as 1.5G, in powers of 1024",
        Si = "-H --si": "the same in powers of 1000",
        Inodes = "-i --inodes": "count inodes",
        PrintType = "-T --print-type": "show the types",
        Portable = "-P --portability": "print the headings of POSIX",
        Output = "--output[=FIELDS]": "show source,fstype,itotal,iused,iavail,ipcent,size,used,avail,pcent,file,target",
        Total = "--total": "add a line of sums",
        Sync = "--sync": "write all caches first",
        NoSync = "--no-sync": "do not, as is the default",
    }
}

fn run(context: &mut Context, args: &Args) -> Result<()> {
    let mut table = empty_table(context, args)?;
    if let Some((_, kind)) =
        args.options().find(|&(option, kind): &(Opt, _)| option == Opt::Type && is_excluded(args, kind))
    {
        return Err(failure!("file system type ", quoting::value(kind), " both selected and excluded"));
    }
    if args.last_of(&[Opt::Sync, Opt::NoSync]) == Some(Opt::Sync) {
        rustix::fs::sync();
    }
    // The table of mounts only gives names, unless it has to select.
    let needs_table = args.operands().is_empty() || args.last_of(&[Opt::Local, Opt::Type, Opt::ExcludeType]).is_some();
    let mounts = match mount_table::read(context) {
        read if needs_table => read.explain(&|| bytes!("cannot read table of mounted file systems"))?,
        read => read.caught()?.unwrap_or_default(),
    };
    for path in args.operands() {
        let added = add_file(context, args, &mut table, path, &mounts).about(path);
        context.report(added)?;
    }
    if args.operands().is_empty() {
        add_all(context, args, &mut table, mounts)?;
    }
    match (table.is_empty(), context.status()) {
        (true, Status::SUCCESS) => return Err(failure!("no file systems processed")),
        (true, _) => return Ok(()),
        (false, _) if args.has(Opt::Total) => table.add_total(),
        (false, _) => {}
    }
    table.print(context)
}

fn empty_table(context: &Context, args: &Args) -> Result<Table> {
    let (mut scale, mut fields) = (None, Vec::new());
    for (option, value) in args.options_as_given() {
        match (option, value) {
            (Opt::BlockSize, Some(size)) => scale = Some(Scale::of_option("-B", size, context)?),
            (Opt::Kibibytes, _) => scale = Some(Scale::blocks(1 << 10)),
            (Opt::Mebibytes, _) => scale = Some(Scale::blocks(1 << 20)),
            (Opt::Human, _) => scale = Some(Scale::BINARY),
            (Opt::Si, _) => scale = Some(Scale::DECIMAL),
            (Opt::Output, Some(list)) => table::add_fields(&mut fields, list)?,
            _ => {}
        }
    }
    let style = match (args.has(Opt::Output), args.last_of(&[Opt::Inodes, Opt::PrintType, Opt::Portable])) {
        (true, Some(rival)) => {
            let letter = if rival == Opt::Inodes {
                "i"
            } else if rival == Opt::PrintType {
                "T"
            } else {
                "P"
            };
            return Err(misuse!("options -", letter, " and --output are mutually exclusive"));
        }
        (true, None) => Style::Chosen,
        (false, _) if args.has(Opt::Portable) => Style::Portable,
        (false, _) => Style::Usual,
    };
    if fields.is_empty() {
        let is_shown = |field: &Field| match field {
            Field::Source | Field::Target => true,
            Field::Kind => args.has(Opt::PrintType),
            Field::Inodes | Field::UsedInodes | Field::FreeInodes | Field::InodesPercent => args.has(Opt::Inodes),
            Field::Size | Field::Used | Field::Available | Field::Percent => !args.has(Opt::Inodes),
            Field::File => false,
        };
        fields.extend(table::ALL_FIELDS.into_iter().filter(|field| style == Style::Chosen || is_shown(field)));
    }
    let variables: &[&str] = if style == Style::Portable { &[] } else { &["DF_BLOCK_SIZE", "BLOCK_SIZE", "BLOCKSIZE"] };
    let scale = scale.or_else(|| Scale::of_variables(variables, context)).unwrap_or_else(|| Scale::usual(context));
    Ok(Table::new(fields, scale, style))
}

fn add_file(context: &mut Context, args: &Args, table: &mut Table, path: &[u8], mounts: &[Mount]) -> Result<()> {
    let (mount, found) = match mounts::of_device(context, path, mounts)? {
        Some(mount) => (mount.clone(), context.file_system(&mount.target)?),
        None => (mounts::of_file(context, path, mounts)?, context.file_system(path)?),
    };
    if is_selected(args, &mount) {
        table.add(&mount, path, Some(found));
    }
    Ok(())
}

fn add_all(context: &mut Context, args: &Args, table: &mut Table, mut mounts: Vec<Mount>) -> Result<()> {
    let shows_all = args.has(Opt::All);
    if !shows_all {
        // Even a look at a remote mount may hang.
        mounts.retain(|mount| !mount.is_dummy() && is_selected(args, mount));
        mounts = mounts::without_duplicates(context, mounts, args.has(Opt::Total))?;
    }
    for mount in mounts.iter().filter(|mount| is_selected(args, mount)) {
        match context.file_system(&mount.target).caught()? {
            Ok(_) if shows_all && mounts::is_covered(context, mount, &mounts)? => table.add(mount, b"-", None),
            Ok(found) if shows_all || found.blocks > 0 => table.add(mount, b"-", Some(found)),
            Err(Errno::ACCESS | Errno::NOENT) if shows_all => table.add(mount, b"-", None),
            Ok(_) | Err(Errno::ACCESS | Errno::NOENT) => {}
            failed => _ = context.report(failed.about(&mount.target))?,
        }
    }
    Ok(())
}

fn is_selected(args: &Args, mount: &Mount) -> bool {
    let is_wanted = !args.has(Opt::Type) || args.options().any(|given| given == (Opt::Type, &mount.kind));
    let is_left_out = is_excluded(args, &mount.kind) || args.has(Opt::Local) && mount.is_remote();
    is_wanted && !is_left_out
}

fn is_excluded(args: &Args, kind: &[u8]) -> bool {
    args.options().any(|given| given == (Opt::ExcludeType, kind))
}
