//! Users and groups, by name and by id.
//!
//! A name comes before a number, as POSIX says: `chown 7` means the user called `7` if there is one. `+7` is never a name.

pub use sys::accounts::{Group, User, groups_of};
use text::scan::is_space;
use text::{Text, bytes, number};

/// A decimal id, perhaps after a `+`. The highest number is none, since system calls take it for "leave as it is".
pub fn parse_id(text: &[u8]) -> Option<u32> {
    let text = &text[text.iter().take_while(|&&byte| is_space(byte)).count()..];
    let id = number::unsigned(text.strip_prefix(b"+").unwrap_or(text))?;
    u32::try_from(id).ok().filter(|&id| id != u32::MAX)
}

/// The id that a user's name or a number stands for. A number needs no entry.
pub fn user_id(spec: &[u8]) -> Option<u32> {
    as_name(spec).and_then(User::named).map(|user| user.id).or_else(|| parse_id(spec))
}

/// The id that a group's name or a number stands for. A number needs no entry.
pub fn group_id(spec: &[u8]) -> Option<u32> {
    as_name(spec).and_then(Group::named).map(|group| group.id).or_else(|| parse_id(spec))
}

/// The entry that a name or a number stands for.
pub fn user(spec: &[u8]) -> Option<User> {
    as_name(spec).and_then(User::named).or_else(|| User::with_id(parse_id(spec)?))
}

fn as_name(spec: &[u8]) -> Option<&[u8]> {
    Some(spec).filter(|spec| !spec.is_empty() && !spec.starts_with(b"+"))
}

/// The names of ids, remembered for a utility that asks about many files or processes.
#[derive(Default)]
pub struct Names {
    users: Cache,
    groups: Cache,
}

impl Names {
    pub fn user(&mut self, id: u32) -> Option<Text> {
        self.users.get(id, |id| User::with_id(id).map(|user| user.name))
    }

    pub fn group(&mut self, id: u32) -> Option<Text> {
        self.groups.get(id, |id| Group::with_id(id).map(|group| group.name))
    }

    /// The name of a user, or else its number.
    pub fn user_or_id(&mut self, id: u32) -> Text {
        self.user(id).unwrap_or_else(|| Text::new(&bytes!(id)))
    }

    /// The name of a group, or else its number.
    pub fn group_or_id(&mut self, id: u32) -> Text {
        self.group(id).unwrap_or_else(|| Text::new(&bytes!(id)))
    }
}

/// The ids that have been looked up, in order, each with its name if it has one.
#[derive(Default)]
struct Cache(Vec<(u32, Option<Text>)>);

impl Cache {
    const CAPACITY: usize = 1024;

    fn get(&mut self, id: u32, look_up: fn(u32) -> Option<Vec<u8>>) -> Option<Text> {
        let place = self.0.partition_point(|known| known.0 < id);
        if let Some((_, name)) = self.0.get(place).filter(|known| known.0 == id) {
            return name.clone();
        }
        let name = look_up(id).as_deref().map(Text::new);
        match self.0.len() {
            Self::CAPACITY => self.0[place.min(Self::CAPACITY - 1)] = (id, name.clone()),
            _ => self.0.insert(place, (id, name.clone())),
        }
        name
    }
}
