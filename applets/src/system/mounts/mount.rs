//! `mount`: its arguments, the entries of fstab that they select, and the listing.

use super::attempt::{Attempt, Outcome};
use super::fstab::{self, Field};
use super::options::{self, BIND, Options, REMOUNT};
use super::{REFUSED, canonical, is_mount_of, locate, loop_device};
use crate::context::{Context, Explain, Follow, Result, failure, misuse};
use crate::support::mount_table::{self, Mount};
use crate::system::block::device;
use crate::utility::{Args, Key, Utility, options};
use sys::Status;
use text::{Text, append, bytes};

pub const MOUNT: Utility = Utility::new("mount", "[OPTION]... [[SOURCE] DIRECTORY]", run)
    .about(
        "Mount a file system, or list those that are mounted.\n\
         SOURCE may be a device, an image, or LABEL=, UUID=, PARTLABEL= or PARTUUID=.\n\
         What is not given comes from /etc/fstab.",
    )
    .options(OPTIONS)
    .leaves_out("-F --fork -N --namespace --options-mode --options-source --options-source-force");

options! {
    pub(super) enum Opt {
        Types = "-t --types=LIST": "the type, or those to try, list or select",
        Options = "-o --options=LIST": "flags, and data for the file system",
        Read = "-r --read-only": "as -o ro",
        Write = "-w --rw --read-write": "as -o rw, and never settle for ro",
        Bind = "-B --bind": "show a tree in a second place",
        Rbind = "-R --rbind": "the same, with the mounts below it",
        Move = "-M --move": "move a mount",
        Shared = "--make-shared": "pass mounts to and from its copies",
        Slave = "--make-slave": "only receive them",
        Private = "--make-private": "do neither",
        Unbindable = "--make-unbindable": "and forbid --bind",
        Rshared = "--make-rshared": "for a whole tree",
        Rslave = "--make-rslave": "for a whole tree",
        Rprivate = "--make-rprivate": "for a whole tree",
        Runbindable = "--make-runbindable": "for a whole tree",
        All = "-a --all": "mount all in fstab but noauto",
        Test = "-O --test-opts=LIST": "only those with these options",
        Fstab = "-T --fstab=FILE": "read this fstab",
        Label = "-L --label=LABEL": "as LABEL=",
        Uuid = "-U --uuid=UUID": "as UUID=",
        Source = "--source=SOURCE": "what to mount",
        Target = "--target=DIRECTORY": "where to mount it",
        Prefix = "--target-prefix=PATH": "put this before each DIRECTORY",
        Mkdir = "-m[=MODE] --mkdir[=MODE]": "make DIRECTORY if it is missing",
        NoCanonical = "-c --no-canonicalize": "leave paths as they are",
        Fake = "-f --fake": "do all but mount",
        Internal = "-i --internal-only": "run no /sbin/mount.TYPE",
        NoMtab = "-n --no-mtab": "tell that helper to write no mtab",
        Sloppy = "-s --sloppy": "tell it to allow unknown options",
        Labels = "-l --show-labels": "list labels too",
        Verbose = "-v --verbose": "say what is done",
        Help = "-h": "print this help",
        Version = "-V": "print the version",
    }
}

/// The words in `-o` of the options from `-r` on.
const SHORTHANDS: &str = "ro rw bind rbind move shared slave private unbindable rshared rslave rprivate runbindable";

/// The status when `-a` could mount some, and not others.
const SOME_REFUSED: Status = Status(64);

fn run(context: &mut Context, args: &Args) -> Result<()> {
    let (mut list, mut source, mut target) = (Vec::new(), None, args.value(Opt::Target));
    for (option, value) in args.options() {
        match option {
            Opt::Help => return context.write_help(),
            Opt::Version => return context.write_version(),
            Opt::Options => append!(&mut list, ",", value),
            Opt::Mkdir => append!(&mut list, ",X-mount.mkdir=", value.strip_prefix(b"=").unwrap_or(value)),
            Opt::Label => source = Some(bytes!("LABEL=\"", value, "\"")),
            Opt::Uuid => source = Some(bytes!("UUID=\"", value, "\"")),
            Opt::Source => source = Some(value.to_vec()),
            _ => {
                let place = option.index().wrapping_sub(Opt::Read.index());
                SHORTHANDS.split(' ').nth(place.into()).inspect(|word| append!(&mut list, ",", word));
            }
        }
    }
    match [Opt::Bind, Opt::Move, Opt::Rbind].into_iter().filter(|&option| args.has(option)).count() {
        2.. => return Err(failure!("mutually exclusive arguments: --bind --move --rbind")),
        1 if args.has(Opt::Types) => return Err(misuse!("bad usage")),
        _ => {}
    }
    let mut source = source.as_deref();
    let mut fields: &[Field] = if source.is_some() { &[Field::Source] } else { &[Field::Target] };
    match (source, target, args.operands()) {
        (None, None, []) if args.has(Opt::All) => return mount_all(context, args, &list),
        (None, None, []) if list.is_empty() => return print_mounts(context, args),
        _ if args.has(Opt::All) => return Err(misuse!("bad usage")),
        (None, None, [either]) => (target, fields) = (Some(&**either), &[Field::Target, Field::Source]),
        (None, None, [first, second]) => (source, target) = (Some(&**first), Some(&**second)),
        (Some(_), None, [only]) => target = Some(only),
        (None, Some(_), [only]) => source = Some(only),
        (Some(_), _, []) | (_, Some(_), []) => {}
        _ => return Err(misuse!("bad usage")),
    }
    let mut entry = match (source, target) {
        (Some(source), Some(target)) => Mount { source: source.into(), target: target.into(), ..Mount::default() },
        _ => look_up(context, args, &list, source.or(target).unwrap_or_default(), fields)?,
    };
    entry.options.push(&list);
    if let Some(kind) = args.value(Opt::Types) {
        entry.kind = kind.into();
    }
    let mut attempt = Attempt::new(args, &entry);
    match attempt.run(context)? {
        Outcome::Mounted if args.has(Opt::Verbose) => {
            append!(context.buffer(), "mount: ", attempt.description(), ".\n")
        }
        Outcome::Failed(status) => context.set_status(status),
        _ => {}
    }
    Ok(())
}

/// The entry for a lone operand. A remount starts from the options in fstab, or else from those in force.
fn look_up(context: &mut Context, args: &Args, list: &[u8], operand: &[u8], fields: &[Field]) -> Result<Mount> {
    let bare = Mount { source: "none".into(), target: operand.into(), ..Mount::default() };
    let changes_propagation =
        |(option, _): (Opt, _)| (Opt::Shared.index()..=Opt::Runbindable.index()).contains(&option.index());
    if args.options().any(changes_propagation) {
        return Ok(bare);
    }
    let find = |context: &mut Context, entries: &[Mount]| {
        fields.iter().find_map(|&field| fstab::find(context, entries, field, operand)).cloned()
    };
    let entries = fstab::read(context, args.value(Opt::Fstab))?;
    if let Some(entry) = find(context, &entries) {
        return Ok(entry);
    }
    if Options::parse(list).has(REMOUNT) {
        let mut mounts = mount_table::read(context).unwrap_or_default();
        mounts.reverse();
        return Ok(find(context, &mounts).unwrap_or(bare));
    }
    let what = match fields {
        [Field::Source] => bytes!("mount source ", operand, " "),
        [Field::Target] => bytes!("mount point "),
        _ => Vec::new(),
    };
    Err(failure!(operand, ": can't find ", what, "in ", args.value(Opt::Fstab).unwrap_or(fstab::PATH), "."))
}

/// Mounts what fstab lists, or with `-o remount` changes what is mounted.
fn mount_all(context: &mut Context, args: &Args, list: &[u8]) -> Result<()> {
    let is_remount = Options::parse(list).has(REMOUNT);
    let mounts = mount_table::read(context).unwrap_or_default();
    let entries = if is_remount { mounts.clone() } else { fstab::read(context, args.value(Opt::Fstab))? };
    let (mut has_mounted, mut has_failed) = (false, false);
    for mut entry in entries {
        let is_root = matches!(&*entry.target, b"/" | b"root") && !is_remount;
        let is_selected = !is_root
            && entry.kind != "swap"
            && options::value(&entry.options, "noauto").is_none()
            && mount_table::is_selected(&entry.kind, args.value(Opt::Types))
            && options::is_selected(&entry.options, args.value(Opt::Test));
        entry.options.push(list);
        let mut attempt = Attempt::new(args, &entry);
        let state = if !is_selected {
            "ignored"
        } else if !is_remount && is_mounted(context, &attempt, &mounts) {
            "already mounted"
        } else {
            let outcome = attempt.run(context)?;
            let is_failure = matches!(outcome, Outcome::Failed(_));
            (has_mounted, has_failed) = (has_mounted || !is_failure, has_failed || is_failure);
            if outcome != Outcome::Mounted {
                continue;
            }
            "successfully mounted"
        };
        if args.has(Opt::Verbose) {
            let padding = [b' '; 25].get(entry.target.len()..).unwrap_or_default();
            context.write(&bytes!(entry.target, padding, ": ", state, "\n"))?;
        }
    }
    if has_failed {
        context.set_status(if has_mounted { SOME_REFUSED } else { REFUSED });
    }
    Ok(())
}

fn is_mounted(context: &mut Context, wanted: &Attempt<'_>, mounts: &[Mount]) -> bool {
    let target = Text::new(&canonical(context, &wanted.target));
    mounts.iter().filter(|mount| mount.target == target).any(|mount| {
        if wanted.options.has(BIND) {
            let (source, target) = (context.stat(&wanted.source, Follow::Yes), context.stat(&target, Follow::Yes));
            return source.is_ok_and(|source| target.is_ok_and(|target| source.is_same_file(&target)));
        }
        *mount.source == *wanted.source
            || locate(context, &wanted.source).is_some_and(|source| is_mount_of(context, mount, &source))
    })
}

fn print_mounts(context: &mut Context, args: &Args) -> Result<()> {
    for mount in mount_table::read(context).explain(&|| bytes!("failed to read mtab"))? {
        if !mount_table::is_selected(&mount.kind, args.value(Opt::Types)) {
            continue;
        }
        let source = loop_device::image_of(context, &mount.source);
        let source = source.unwrap_or_else(|| device::lasting_name(context, &mount.source));
        let mut target = mount.target.to_vec();
        target.iter_mut().filter(|byte| byte.is_ascii_control()).for_each(|byte| *byte = b'?');
        let mut line = bytes!(source, " on ", target, " type ", mount.kind, " (", mount.options, ")");
        if args.has(Opt::Labels) && mount.source.starts_with(b"/") {
            device::tags(context, &mount.source, &[])
                .get(b"LABEL")
                .inspect(|label| append!(&mut line, " [", label, "]"));
        }
        context.write_line(&line)?;
    }
    Ok(())
}
