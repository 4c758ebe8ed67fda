//! `setpriv`
//!
//! All options are read before anything changes, and the command runs only if every change was made.

mod capabilities;
mod dump;

pub use capabilities::{capabilities_named, members};

use crate::Environment;
use crate::context::{Command, Context, Result, failure, misuse};
use crate::support::identity::{self, Identity};
use crate::support::signal;
use crate::support::users::{self, User};
use crate::utility::{Args, Order, Utility, options};
use capabilities::Changes;
use sys::user::Ids;
use sys::{Errno, Status, credentials};
use text::{Text, bytes};

pub const SETPRIV: Utility = Utility::new("setpriv", "[OPTION]... COMMAND [ARGUMENT]...\n--dump", run)
    .about("Run a command with other ids and privileges.\nCHANGES is a list such as -all,+net_bind_service.")
    .options(OPTIONS)
    .leaves_out("--selinux-label --apparmor-profile")
    .order(Order::BeforeOperands);

options! {
    enum Opt {
        User = "--reuid=USER": "set the real and the effective user",
        RealUser = "--ruid=USER": "set the real user",
        EffectiveUser = "--euid=USER": "set the effective user",
        Group = "--regid=GROUP": "set the real and the effective group",
        RealGroup = "--rgid=GROUP": "set the real group",
        EffectiveGroup = "--egid=GROUP": "set the effective group",
        ClearGroups = "--clear-groups": "have no supplementary groups",
        KeepGroups = "--keep-groups": "keep them",
        InitGroups = "--init-groups": "have those of the user",
        Groups = "--groups=GROUP,...": "have these",
        NoNewPrivileges = "--nnp --no-new-privs": "let no program gain privileges",
        Inheritable = "--inh-caps=CHANGES": "change the inheritable capabilities",
        Ambient = "--ambient-caps=CHANGES": "change the ambient capabilities",
        Bounding = "--bounding-set=CHANGES": "shrink the bounding set",
        SecureBits = "--securebits=CHANGES": "change the secure bits",
        DeathSignal = "--pdeathsig=SIGNAL": "the signal for when the parent ends, or keep, or clear",
        ResetEnvironment = "--reset-env": "keep only TERM, and set HOME, SHELL, USER, LOGNAME and PATH",
        Dump = "-d --dump": "print the present state; twice, more of it",
        List = "--list-caps": "list the capabilities",
    }
}

/// A change that could not be made: what was tried, and why it failed.
type Refusal = (&'static str, Errno);

const GROUP_OPTIONS: [Opt; 4] = [Opt::ClearGroups, Opt::KeepGroups, Opt::InitGroups, Opt::Groups];

fn run(context: &mut Context, args: &Args) -> Result<()> {
    if let Some(query) = args.last_of(&[Opt::Dump, Opt::List]) {
        let count = count(args, &[query]);
        if count < args.options::<Opt>().count() || !args.operands().is_empty() {
            let name = if query == Opt::Dump { "--dump" } else { "--list-caps" };
            return Err(failure!(name, " is incompatible with all other options"));
        }
        return if query == Opt::Dump { dump::print(context, count > 1) } else { dump::list_capabilities(context) };
    }
    let (identity, entry) = read_identity(args)?;
    let changes = Changes::read(args)?;
    let death_signal = args.value(Opt::DeathSignal).map(read_death_signal).transpose()?;
    let name = args.operands().first().ok_or_else(|| misuse!("No program specified"))?;
    let environment =
        if args.has(Opt::ResetEnvironment) { fresh_environment(context, entry)? } else { context.environment() };
    identity::refuse_set_id(context)?;
    context.need_process()?;
    if let Err((action, errno)) = apply(args, &identity, &changes, death_signal) {
        return Err(context.exit_with(Status::NOT_FOUND, &bytes!(action, " failed: ", errno)));
    }
    Err(context.exec(&Command::new(args.operands()).environment(&environment), &bytes!("failed to execute ", name)))
}

fn apply(args: &Args, identity: &Identity, changes: &Changes, signal: Option<i32>) -> std::result::Result<(), Refusal> {
    if args.has(Opt::NoNewPrivileges) {
        credentials::forbid_new_privileges().map_err(|errno| ("disallow granting new privileges", errno))?;
    }
    changes.apply_around(&|| identity.assume())?;
    // A change of ids clears the signal, so it comes last.
    signal.map_or(Ok(()), credentials::set_parent_death_signal).map_err(|errno| ("set parent death signal", errno))
}

fn count(args: &Args, options: &[Opt]) -> usize {
    args.options().filter(|(option, _)| options.contains(option)).count()
}

/// Also gives the entry of the new real user, if there is one.
fn read_identity(args: &Args) -> Result<(Identity, Option<User>)> {
    let user =
        read_ids(args, [Opt::User, Opt::RealUser, Opt::EffectiveUser], "uid", users::user_id, sys::user::user_ids())?;
    let group = read_ids(
        args,
        [Opt::Group, Opt::RealGroup, Opt::EffectiveGroup],
        "gid",
        users::group_id,
        sys::user::group_ids(),
    )?;
    let real_user = args.value(Opt::User).or(args.value(Opt::RealUser));
    let entry = real_user.and_then(users::user);
    let groups = match args.last_of(&GROUP_OPTIONS) {
        _ if count(args, &GROUP_OPTIONS) > 1 => {
            return Err(failure!("mutually exclusive arguments: --clear-groups --keep-groups --init-groups --groups"));
        }
        None if group.is_some() => {
            return Err(failure!("--[re]gid requires --keep-groups, --clear-groups, --init-groups, or --groups"));
        }
        Some(Opt::ClearGroups) => Some(Vec::new()),
        Some(Opt::InitGroups) => {
            let user = real_user.ok_or_else(|| failure!("--init-groups requires --ruid or --reuid"))?;
            let entry = entry.as_ref().ok_or_else(|| {
                failure!("uid ", user, " not found, --init-groups requires an user that can be found on the system")
            })?;
            Some(users::groups_of(&entry.name, entry.group)?)
        }
        _ => args.value(Opt::Groups).map(read_groups).transpose()?,
    };
    Ok((Identity { groups, group, user }, entry))
}

/// Reads the options that set both ids of a kind, the real one, and the effective one.
fn read_ids(
    args: &Args,
    options: [Opt; 3],
    kind: &str,
    find: fn(&[u8]) -> Option<u32>,
    own: Ids,
) -> Result<Option<Ids>> {
    let [both, real, effective] = options;
    let read = |single: Opt, prefix: &str| {
        if count(args, &[both, single]) > 1 {
            return Err(failure!("duplicate ", prefix, kind));
        }
        let Some(spec) = args.value(both).or(args.value(single)) else { return Ok(None) };
        let prefix = if args.has(both) { "re" } else { prefix };
        find(spec)
            .filter(|&id| id != u32::MAX)
            .map(Some)
            .ok_or_else(|| failure!("failed to parse ", prefix, kind, ": '", spec, "'"))
    };
    let (real, effective) = (read(real, "r")?, read(effective, "e")?);
    Ok(real
        .or(effective)
        .map(|_| Ids { real: real.unwrap_or(own.real), effective: effective.unwrap_or(own.effective) }))
}

fn read_groups(list: &[u8]) -> Result<Vec<u32>> {
    let mut groups = Vec::new();
    for spec in list.split(|&byte| byte == b',') {
        groups.push(users::group_id(spec).ok_or_else(|| failure!("Invalid supplementary group id: '", spec, "'"))?);
    }
    Ok(groups)
}

fn read_death_signal(spec: &[u8]) -> Result<i32> {
    match spec {
        b"keep" => Ok(credentials::parent_death_signal()?),
        b"clear" => Ok(0),
        _ => signal::number(spec, false).ok_or_else(|| failure!("unknown signal: ", spec)),
    }
}

fn fresh_environment(context: &mut Context, entry: Option<User>) -> Result<Vec<Text>> {
    let own = sys::user::user_ids().real;
    let user = entry.or_else(|| User::with_id(own)).ok_or_else(|| failure!("uid ", own, " not found"))?;
    let shell = if user.shell.is_empty() { &b"/bin/sh"[..] } else { &user.shell };
    let path = match user.id {
        0 => "/usr/local/sbin:/usr/local/bin:/sbin:/bin:/usr/sbin:/usr/bin",
        _ => "/usr/local/bin:/bin:/usr/bin",
    };
    let mut environment = Vec::from_iter(context.exported(b"TERM").map(|name| Text::new(&bytes!("TERM=", name))));
    for (name, value) in [
        ("SHELL=", shell),
        ("HOME=", &user.home),
        ("USER=", &user.name),
        ("LOGNAME=", &user.name),
        ("PATH=", path.as_bytes()),
    ] {
        environment.push(Text::new(&bytes!(name, value)));
    }
    Ok(environment)
}
