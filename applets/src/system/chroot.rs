//! `chroot`

use crate::Environment;
use crate::context::{Command, Context, Explain, Follow, Result, failure, misuse};
use crate::support::canonical::{self, Existence};
use crate::support::identity::Identity;
use crate::support::quoting;
use crate::support::users;
use crate::utility::{Args, Order, Utility, options};
use sys::c_path;
use sys::file;
use sys::user::Ids;
use text::bytes;

pub const CHROOT: Utility = Utility::new("chroot", "[OPTION]... ROOT [COMMAND [ARGUMENT]...]", run)
    .about("Run a command, or else $SHELL -i, with another root directory.")
    .options(OPTIONS)
    .order(Order::BeforeOperands)
    .statuses(125, 125);

options! {
    enum Opt {
        User = "--userspec=USER[:GROUP]": "run it as this user",
        Groups = "--groups=GROUP,...": "with these supplementary groups",
        SkipChdir = "--skip-chdir": "stay in the working directory; ROOT must be /",
    }
}

fn run(context: &mut Context, args: &Args) -> Result<()> {
    let [root, words @ ..] = args.operands() else { return Err(misuse!("missing operand")) };
    let stays = args.has(Opt::SkipChdir);
    if stays && !canonical::resolve(context, root, Existence::All, Follow::Yes).is_ok_and(|path| path == b"/") {
        return Err(misuse!("option --skip-chdir only permitted if NEWROOT is old '/'"));
    }
    // The accounts of the new root come first. Asking before also keeps the C library from loading its plug-ins there.
    let outside = identity(args);
    rustix::process::chroot(c_path(root)).when("cannot change root directory to", root)?;
    if !stays {
        file::change_directory(b"/").explain(&|| bytes!("cannot chdir to root directory"))?;
    }
    let identity = identity(args).or_else(|error| outside.or(Err(error)))?;
    identity.assume().map_err(|(call, errno)| failure!(call, ": ", errno))?;
    let shell = [context.exported(b"SHELL").unwrap_or_else(|| "/bin/sh".into()), "-i".into()];
    let words = if words.is_empty() { &shell } else { words };
    Err(context.exec(&Command::new(words), &bytes!("failed to run command ", quoting::value(&words[0]))))
}

/// What the options ask for, by the accounts of the present root.
fn identity(args: &Args) -> Result<Identity> {
    let mut spec = args.value(Opt::User).unwrap_or_default().splitn(2, |&byte| byte == b':');
    let mut next_id = |look_up: fn(&[u8]) -> Option<u32>, kind: &str| match spec.next() {
        None | Some([]) => Ok(None),
        Some(name) => look_up(name).map(Some).ok_or_else(|| failure!("invalid ", kind)),
    };
    let (user, mut group) = (next_id(users::user_id, "user")?, next_id(users::group_id, "group")?);
    let mut groups = args.value(Opt::Groups).map(groups_in).transpose()?;
    if let Some(id) = user {
        let entry = users::User::with_id(id);
        let first = group.or(entry.as_ref().map(|entry| entry.group));
        let first = *group.insert(first.ok_or_else(|| failure!("no group specified for unknown uid: ", id))?);
        if groups.is_none() {
            groups = Some(entry.map_or(Ok(Vec::new()), |entry| users::groups_of(&entry.name, first))?);
        }
    }
    // An entry may hold the one number that the system calls take for "leave as it is".
    if [user, group].contains(&Some(u32::MAX)) {
        return Err(failure!("invalid user"));
    }
    let both = |id| Ids { real: id, effective: id };
    Ok(Identity { groups, group: group.map(both), user: user.map(both) })
}

fn groups_in(list: &[u8]) -> Result<Vec<u32>> {
    let mut groups = Vec::new();
    for name in list.split(|&byte| byte == b',').filter(|name| !name.is_empty()) {
        groups.push(users::group_id(name).ok_or_else(|| failure!("invalid group ", quoting::value(name)))?);
    }
    if groups.is_empty() && !list.is_empty() {
        return Err(failure!("invalid group list ", quoting::value(list)));
    }
    Ok(groups)
}
