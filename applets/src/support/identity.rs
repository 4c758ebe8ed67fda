//! Becoming another user, for `gosu`, `su-exec` and `setpriv`.
//!
//! The groups change first, then the group, and the user last, since only root may do the other two. Any failure is an
//! error, after which the caller must run nothing.

use super::users::{self, Group, User};
use super::variables;
use crate::context::{Caught, Context, Follow, Result, failure};
use rustix::fs::Mode;
use sys::user::Ids;
use sys::{Errno, credentials};
use text::{Text, bytes};

/// The ids that a process is to have. What is `None` stays as it is.
pub struct Identity {
    pub groups: Option<Vec<u32>>,
    pub group: Option<Ids>,
    pub user: Option<Ids>,
}

impl Identity {
    /// A failure comes with the name of the call.
    pub fn assume(&self) -> std::result::Result<(), (&'static str, Errno)> {
        if let Some(groups) = &self.groups {
            credentials::set_groups(groups).map_err(|errno| ("setgroups", errno))?;
        }
        if let Some(Ids { real, effective }) = self.group {
            credentials::set_group(real, effective).map_err(|errno| ("setresgid", errno))?;
        }
        if let Some(Ids { real, effective }) = self.user {
            credentials::set_user(real, effective).map_err(|errno| ("setresuid", errno))?;
        }
        Ok(())
    }
}

/// Fails if the program's file is set-uid or the like, since anyone could then become root through it.
pub fn refuse_set_id(context: &mut Context) -> Result<()> {
    let file = match context.stat(b"/proc/self/exe", Follow::Yes).caught()? {
        Err(_) => context.stat(sys::start::executable().unwrap_or_default(), Follow::Yes).caught()?,
        found => found,
    };
    let has_bit = file.is_ok_and(|file| Mode::from_raw_mode(file.mode).intersects(Mode::SUID | Mode::SGID));
    if has_bit || credentials::gained_rights() {
        return Err(failure!("refusing to run from a file that is set-uid, set-gid or has capabilities"));
    }
    Ok(())
}

/// Becomes `USER[:GROUP]`, and gives the environment with that user's `HOME`.
///
/// A number is an id, and needs no entry. Without a GROUP, the groups are those of the user's entry.
pub fn switch_to(context: &mut Context, spec: &[u8]) -> Result<Vec<Text>> {
    refuse_set_id(context)?;
    context.need_process()?;
    let failed = |reason: &[u8]| failure!("failed switching to \"", spec, "\": ", reason);
    let (identity, home) = look_up(spec).map_err(|reason| failed(&reason))?;
    identity.assume().map_err(|(_, errno)| failed(&bytes!(errno).to_ascii_lowercase()))?;
    let mut environment = context.environment();
    variables::assign(&mut environment, &bytes!("HOME=", home));
    Ok(environment)
}

fn look_up(spec: &[u8]) -> std::result::Result<(Identity, Vec<u8>), Vec<u8>> {
    let mut parts = spec.splitn(2, |&byte| byte == b':');
    let (user, group) = (parts.next().unwrap_or_default(), parts.next().unwrap_or_default());
    let unknown = |kind, name: &[u8], file| {
        bytes!("unable to find ", kind, " ", name, ": no matching entries in ", file, " file")
    };
    // An empty USER alone is most likely a variable that was not set, and must not leave the command running as root.
    let keeps_user = user.is_empty() && !group.is_empty();
    let (user, entry) = match if keeps_user { Some(sys::user::user_ids().real) } else { users::parse_id(user) } {
        Some(id) => (id, User::with_id(id)),
        None => {
            let entry =
                User::named(user).filter(|_| !user.is_empty()).ok_or_else(|| unknown("user", user, "passwd"))?;
            (entry.id, Some(entry))
        }
    };
    let (group, groups) = match (group, &entry) {
        ([], Some(entry)) => (entry.group, users::groups_of(&entry.name, entry.group).map_err(|errno| bytes!(errno))?),
        ([], None) => (sys::user::group_ids().real, Vec::new()),
        _ => {
            let id = users::parse_id(group).or_else(|| Group::named(group).map(|entry| entry.id));
            (id.ok_or_else(|| unknown("group", group, "group"))?, Vec::new())
        }
    };
    // An entry may hold the one number that the system calls take for "leave as it is".
    if user == u32::MAX || group == u32::MAX {
        return Err(bytes!(Errno::INVAL));
    }
    let both = |id| Some(Ids { real: id, effective: id });
    let home = entry.map_or_else(|| bytes!("/"), |entry| entry.home);
    Ok((Identity { groups: Some(groups), group: both(group), user: both(user) }, home))
}
