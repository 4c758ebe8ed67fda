//! An owner and a group, as `chown` and `chgrp` are given them.

use crate::context::{Context, Result, Stat, failure};
use crate::support::quoting;
use crate::support::users::{self, Group, Names, User};
use text::{Text, bytes};

/// A user, a group, both or neither.
#[derive(Default)]
pub struct Owner {
    pub user: Option<Id>,
    pub group: Option<Id>,
}

/// A user or a group.
pub struct Id {
    pub number: u32,
    /// What messages call it, unless it was given as a number.
    pub name: Option<Text>,
}

impl Owner {
    /// Reads `USER`, `USER:GROUP`, `:GROUP`, or `USER:` for the user's own group.
    pub fn parse(context: &mut Context, spec: &[u8]) -> Result<Self> {
        let colon = memchr::memchr(b':', spec);
        let problem = match Self::parse_parts(spec, colon) {
            Ok(owner) => return Ok(owner),
            Err(problem) => problem,
        };
        // A dot was once the separator, but it may also be part of a name.
        if colon.is_none()
            && let dot @ Some(_) = memchr::memchr(b'.', spec)
            && let Ok(owner) = Self::parse_parts(spec, dot)
        {
            return context.warn(&bytes!("warning: '.' should be ':': ", quoting::value(spec))).map(|()| owner);
        }
        Err(failure!("invalid ", problem, ": ", quoting::value(spec)))
    }

    /// Reads the group of `chgrp`.
    pub fn parse_group(spec: &[u8]) -> Result<Self> {
        let group = group(spec).map_err(|_| failure!("invalid group: ", quoting::value(spec)))?;
        Ok(Self { user: None, group })
    }

    pub fn of(stat: &Stat, names: &mut Names) -> Self {
        let user = Some(Id { number: stat.user, name: Some(names.user_or_id(stat.user)) });
        Self { user, group: Some(Id { number: stat.group, name: Some(names.group_or_id(stat.group)) }) }
    }

    /// Whether a file has all that is given here.
    pub fn owns(&self, stat: &Stat) -> bool {
        self.user.as_ref().is_none_or(|user| user.number == stat.user)
            && self.group.as_ref().is_none_or(|group| group.number == stat.group)
    }

    /// An error is the word for what is invalid.
    fn parse_parts(spec: &[u8], separator: Option<usize>) -> std::result::Result<Self, &'static str> {
        let (user, group_spec) = separator.map_or((spec, &[][..]), |at| (&spec[..at], &spec[at + 1..]));
        let takes_own_group = separator.is_some() && group_spec.is_empty();
        let user = match (user, if user.is_empty() { None } else { User::named(user) }) {
            ([], _) => None,
            (_, Some(account)) if takes_own_group => {
                let name = Group::with_id(account.group).map_or(i64::from(account.group).into(), |it| it.name.into());
                let group = Some(Id { number: account.group, name: Some(name) });
                return Ok(Self { user: Some(Id { number: account.id, name: Some(user.into()) }), group });
            }
            (_, Some(account)) => Some(Id { number: account.id, name: Some(user.into()) }),
            (_, None) if takes_own_group => return Err("spec"),
            (_, None) => Some(Id::numbered(user).ok_or("user")?),
        };
        Ok(Self { user, group: group(group_spec)? })
    }
}

impl Id {
    fn numbered(spec: &[u8]) -> Option<Self> {
        users::parse_id(spec.trim_ascii_start()).map(|number| Self { number, name: None })
    }

    pub fn label(&self) -> Text {
        self.name.clone().unwrap_or_else(|| i64::from(self.number).into())
    }
}

fn group(spec: &[u8]) -> std::result::Result<Option<Id>, &'static str> {
    if spec.is_empty() {
        return Ok(None);
    }
    let named = Group::named(spec).map(|group| Id { number: group.id, name: Some(spec.into()) });
    named.or_else(|| Id::numbered(spec)).map(Some).ok_or("group")
}
