//! Users and groups.

use super::accounts::User;

/// The real and the effective id, of a user or of a group.
#[derive(Clone, Copy)]
pub struct Ids {
    pub real: u32,
    pub effective: u32,
}

/// Whom a process belongs to.
#[derive(Clone, Copy, Default)]
pub struct Owner {
    pub user: u32,
    pub group: u32,
}

impl Owner {
    /// Looks at files with these ids, if this process may take them, and else with its own.
    pub fn look_as<T>(self, look: impl FnOnce() -> T) -> T {
        // SAFETY: neither call takes a pointer.
        let set = |user, group| unsafe { (libc::setfsuid(user) as u32, libc::setfsgid(group) as u32) };
        if self.user == user_ids().effective {
            return look();
        }
        let (user, group) = set(self.user, self.group);
        let seen = look();
        set(user, group);
        seen
    }
}

/// What a shell needs of a [`User`].
pub struct Account {
    pub name: Vec<u8>,
    pub home: Vec<u8>,
    pub shell: Vec<u8>,
}

impl Account {
    fn of(user: User) -> Self {
        Self { name: user.name, home: user.home, shell: user.shell }
    }
}

pub fn user_ids() -> Ids {
    Ids { real: rustix::process::getuid().as_raw(), effective: rustix::process::geteuid().as_raw() }
}

pub fn group_ids() -> Ids {
    Ids { real: rustix::process::getgid().as_raw(), effective: rustix::process::getegid().as_raw() }
}

/// Whether the real and effective ids differed at the start. The kernel has said so already, so this makes no call.
pub fn started_set_id() -> bool {
    // SAFETY: `getauxval` has no preconditions.
    let given = |key| unsafe { libc::getauxval(key) };
    given(libc::AT_UID) != given(libc::AT_EUID) || given(libc::AT_GID) != given(libc::AT_EGID)
}

/// Gives up the effective and saved ids for good.
pub fn drop_privileges() -> super::Result<()> {
    let (user, group) = (nix::unistd::getuid(), nix::unistd::getgid());
    nix::unistd::setresgid(group, group, group)
        .and_then(|()| nix::unistd::setresuid(user, user, user))
        .map_err(super::from_nix)
}

/// The groups of this process, the real one first.
pub fn groups() -> Vec<u32> {
    let real = group_ids().real;
    let others = rustix::process::getgroups().unwrap_or_default();
    std::iter::once(real).chain(others.iter().map(|group| group.as_raw()).filter(|&group| group != real)).collect()
}

pub fn own_account() -> Option<Account> {
    User::with_id(user_ids().real).map(Account::of)
}

pub fn account_named(name: &[u8]) -> Option<Account> {
    User::named(name).map(Account::of)
}
