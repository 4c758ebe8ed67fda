//! `cp`

use crate::context::{Context, Follow, Result, failure, misuse};
use crate::support::backup::Backups;
use crate::support::choice::choose;
use crate::support::copy::{Copier, Method, ModeFrom, Need, Overwrite, Preserve, Settings, When};
use crate::support::path;
use crate::support::place::Place;
use crate::support::target::{Target, TargetOptions};
use crate::support::walk::Links;
use crate::utility::{Args, Utility, options};

pub const CP: Utility = Utility::new("cp", "[OPTION]... SOURCE TARGET\n[OPTION]... SOURCE... DIRECTORY", run)
    .about("Copy files, and with -R whole directories.")
    .options(OPTIONS)
    .leaves_out("-Z --context")
    .in_shell();

options! {
    enum Opt {
        Recursive = "-r -R --recursive": "copy directories and all that is in them",
        Archive = "-a --archive": "-RP --preserve=all",
        PreserveUsual = "-p": "--preserve=mode,ownership,timestamps",
        Preserve = "--preserve[=LIST]": "keep some of mode, ownership, timestamps, links, xattr; or all",
        Drop = "--no-preserve=LIST": "do not keep these",
        KeepLinks = "-d": "-P --preserve=links",
        FollowNone = "-P --no-dereference": "copy symbolic links as links, as is the default with -R",
        FollowOperands = "-H": "follow the links that are operands",
        FollowAll = "-L --dereference": "follow every link",
        Force = "-f --force": "replace a target that cannot be opened",
        RemoveFirst = "--remove-destination": "replace each target, rather than write to it",
        Ask = "-i --interactive": "ask before overwriting",
        Keep = "-n --no-clobber": "never overwrite",
        Update = "-u --update": "overwrite only what is older than its source",
        Backup = "-b --backup[=METHOD]": "rename the target first: none, simple, existing or numbered",
        Suffix = "-S --suffix=SUFFIX": "the end of a simple backup's name, in the place of ~",
        HardLink = "-l --link": "make hard links in the place of copies",
        SymbolicLink = "-s --symbolic-link": "make symbolic links in the place of copies",
        Into = "-t --target-directory=DIRECTORY": "copy every operand into this directory",
        IsName = "-T --no-target-directory": "never take the last operand for a directory to copy into",
        Parents = "--parents": "copy to the whole path of the source within the directory",
        StripSlashes = "--strip-trailing-slashes": "take the slashes off the end of each source",
        OneFileSystem = "-x --one-file-system": "skip what is in directories on other file systems",
        ReadSpecial = "--copy-contents": "read pipes and devices even with -R",
        AttributesOnly = "--attributes-only": "copy no contents",
        Clone = "--reflink[=WHEN]": "share blocks with the source: always, auto or never",
        Holes = "--sparse=WHEN": "leave holes for zeros: always, auto or never",
        Verbose = "-v --verbose": "name each file",
    }
}

fn run(context: &mut Context, args: &Args) -> Result<()> {
    let settings = read_settings(context, args)?;
    let (sources, target) = TargetOptions::new(args, Opt::Into, Opt::IsName).apply(context, args.operands())?;
    let mut copier = Copier::new(settings);
    for source in sources {
        let strips = args.has(Opt::StripSlashes) && matches!(target, Target::Directory(_));
        let source = if strips { path::without_final_slashes(source) } else { source };
        match target {
            Target::Directory(directory) if args.has(Opt::Parents) => {
                copier.copy_with_parents(context, source, directory)?;
            }
            _ if args.has(Opt::Parents) => return Err(misuse!("with --parents, the destination must be a directory")),
            Target::Name(name) if name == source && copy_to_backup(context, args, &copier, source)? => {}
            _ => _ = copier.copy(context, source, &target.path_for(source))?,
        }
    }
    Ok(())
}

/// `cp --force --backup FILE FILE` copies a regular file to the name of its backup. Tells whether this is that case.
fn copy_to_backup(context: &mut Context, args: &Args, copier: &Copier, path: &[u8]) -> Result<bool> {
    let (settings, place) = (copier.settings(), Place::operand(path));
    let Some(backups) = settings.backups.as_ref().filter(|_| settings.is_forced) else { return Ok(false) };
    if !place.look(context, Follow::Yes)?.is_some_and(|stat| stat.is_regular()) {
        return Ok(false);
    }
    let (name, settings) =
        (backups.name(context, &place)?, Settings { backups: None, ..read_settings(context, args)? });
    Copier::new(settings).copy(context, path, &name).map(|_| true)
}

fn read_settings(context: &Context, args: &Args) -> Result<Settings> {
    let (mut settings, mut links) = (Settings::default(), None);
    let preserve = &mut settings.preserve;
    for option in args.options_as_given() {
        match option {
            (Opt::Archive, _) => {
                let extended = preserve.extended.filter(|&need| need == Need::Required).unwrap_or(Need::Silent);
                (*preserve, links) = (Preserve::all(extended), Some(Links::Never));
            }
            (Opt::Preserve, Some(list)) => set_preserved(preserve, "--preserve", list, true)?,
            (Opt::Drop, Some(list)) => set_preserved(preserve, "--no-preserve", list, false)?,
            (Opt::PreserveUsual | Opt::Preserve, _) => {
                (preserve.mode, preserve.owner, preserve.times) = (ModeFrom::Source, true, true);
            }
            (Opt::KeepLinks, _) => (preserve.hard_links, links) = (true, Some(Links::Never)),
            (Opt::FollowNone, _) => links = Some(Links::Never),
            (Opt::FollowOperands, _) => links = Some(Links::Operands),
            (Opt::FollowAll, _) => links = Some(Links::Always),
            (Opt::Ask, _) => settings.overwrite = Overwrite::Ask,
            (Opt::Keep, _) => settings.overwrite = Overwrite::Never,
            (Opt::Clone, None) => settings.clone = When::Always,
            (Opt::Clone, Some(word)) => {
                settings.clone =
                    choose("--reflink", word, "auto always never", &[When::Auto, When::Always, When::Never])?;
            }
            (Opt::Holes, Some(word)) => {
                settings.holes =
                    choose("--sparse", word, "never auto always", &[When::Never, When::Auto, When::Always])?;
            }
            _ => {}
        }
    }
    let method = match (args.has(Opt::HardLink), args.has(Opt::SymbolicLink)) {
        (true, true) => return Err(misuse!("cannot make both hard and symbolic links")),
        (true, false) => Method::HardLink,
        (false, true) => Method::SymbolicLink,
        (false, false) => Method::Copy,
    };
    if settings.overwrite == Overwrite::Never && (args.has(Opt::Backup) || args.has(Opt::Suffix)) {
        return Err(misuse!("options --backup and --no-clobber are mutually exclusive"));
    }
    if settings.clone == When::Always && settings.holes != When::Auto {
        return Err(misuse!("--reflink can be used only with --sparse=auto"));
    }
    let is_recursive = args.has(Opt::Recursive) || args.has(Opt::Archive);
    Ok(Settings {
        method,
        links: links.unwrap_or(if is_recursive && method != Method::HardLink { Links::Never } else { Links::Always }),
        is_recursive,
        stays_on_file_system: args.has(Opt::OneFileSystem),
        reads_special_files: !is_recursive || args.has(Opt::ReadSpecial),
        omits_contents: args.has(Opt::AttributesOnly),
        only_if_newer: args.has(Opt::Update),
        is_forced: args.has(Opt::Force),
        removes_target: args.has(Opt::RemoveFirst),
        backups: Backups::from_options(context, args, Opt::Backup, Opt::Suffix)?,
        is_verbose: args.has(Opt::Verbose),
        ..settings
    })
}

/// A word of `--preserve` and `--no-preserve`.
#[derive(Clone, Copy)]
enum Attribute {
    Mode,
    Times,
    Owner,
    Links,
    SecurityContext,
    Extended,
    All,
}

fn set_preserved(preserve: &mut Preserve, option: &str, list: &[u8], is_kept: bool) -> Result<()> {
    use Attribute::*;
    let mode = if is_kept { ModeFrom::Source } else { ModeFrom::Mask };
    for word in list.split(|&byte| byte == b',') {
        let attributes = [Mode, Times, Owner, Links, SecurityContext, Extended, All];
        match choose(option, word, "mode timestamps ownership links context xattr all", &attributes)? {
            Mode => preserve.mode = mode,
            Times => preserve.times = is_kept,
            Owner => preserve.owner = is_kept,
            Links => preserve.hard_links = is_kept,
            SecurityContext if is_kept => {
                return Err(failure!("cannot preserve security context without an SELinux-enabled kernel"));
            }
            SecurityContext => {}
            Extended => preserve.extended = is_kept.then_some(Need::Required),
            All if is_kept => *preserve = Preserve::all(preserve.extended.unwrap_or(Need::Wanted)),
            All => *preserve = Preserve { mode, ..Preserve::default() },
        }
    }
    Ok(())
}
