//! The databases of users and groups. A key that is a number is an id, and never a name.

use super::{Key, push_padded};
use crate::context::{Caught, Context, Result};
use crate::support::users::{self, Group, User};
use text::{append, bytes};

pub fn users(key: Key<'_>) -> Vec<u8> {
    let find = |key| Vec::from_iter(users::parse_id(key).map_or_else(|| User::named(key), User::with_id));
    let mut lines = Vec::new();
    for User { name, password, id, group, comment, home, shell } in key.map_or_else(User::all, find) {
        append!(&mut lines, name, ":", password, ":", id, ":", group, ":", comment, ":", home, ":", shell, "\n");
    }
    lines
}

pub fn groups(key: Key<'_>) -> Vec<u8> {
    let find = |key| Vec::from_iter(users::parse_id(key).map_or_else(|| Group::named(key), Group::with_id));
    let mut lines = Vec::new();
    for Group { name, password, id, members } in key.map_or_else(Group::all, find) {
        append!(&mut lines, name, ":", password, ":", id, ":", members.join(&b','), "\n");
    }
    lines
}

/// The groups that list a user as a member.
pub fn memberships(user: &[u8]) -> Result<Vec<u8>> {
    let mut line = Vec::new();
    push_padded(&mut line, user, 21);
    users::groups_of(user, u32::MAX)?.iter().skip(1).for_each(|group| append!(&mut line, " ", group));
    line.push(b'\n');
    Ok(line)
}

/// `shadow` or `gshadow`, which are empty to one who may not read them.
pub fn secrets(context: &mut Context, database: &[u8], key: Key<'_>) -> Result<Vec<u8>> {
    let contents = context.read_file(&bytes!("/etc/", database)).caught()?.unwrap_or_default();
    let mut lines = Vec::new();
    for line in contents.split(|&byte| byte == b'\n').filter(|line| line.contains(&b':') && !line.starts_with(b"#")) {
        if key.is_none() || lines.is_empty() && line.split(|&byte| byte == b':').next() == key {
            append!(&mut lines, line, "\n");
        }
    }
    Ok(lines)
}
