//! Which processes `ps` lists: each that any option chooses.

use super::snapshot::{Field, Owner, Process};
use crate::context::{Result, misuse};
use crate::support::users;
use text::{Text, number};

#[derive(Default)]
pub struct Selection {
    pub criteria: Vec<Criterion>,
    pub is_bsd: bool,
    /// BSD's `a`.
    pub takes_all_users: bool,
    /// BSD's `x`.
    pub takes_detached: bool,
    pub takes_only_running: bool,
    pub is_negated: bool,
}

pub enum Criterion {
    All,
    NotLeader,
    NotLeaderWithTerminal,
    OwnTerminal,
    Field(Field, i64),
    Owner(Owner, u32),
    Name(Text),
    Terminal(Text),
}

/// The kernel keeps this much of the name of a program.
const NAME_LENGTH: usize = 15;

impl Criterion {
    pub fn field(field: Field, text: &[u8]) -> Result<Self> {
        match number::parse(text).ok_or_else(|| misuse!("process ID list syntax error"))? {
            ..=0 if !matches!(field, Field::Parent) => Err(misuse!("process ID out of range")),
            id => Ok(Self::Field(field, id)),
        }
    }

    pub fn owner(owner: Owner, text: &[u8]) -> Result<Self> {
        let (id, kind) = match owner {
            Owner::User | Owner::RealUser => (users::user_id(text), "user"),
            Owner::Group | Owner::RealGroup => (users::group_id(text), "group"),
        };
        id.map(|id| Self::Owner(owner, id)).ok_or_else(|| misuse!(kind, " name does not exist"))
    }

    fn holds(&self, process: &Process, own_terminal: i64) -> bool {
        match self {
            Self::All => true,
            Self::NotLeader => !process.leads_session(),
            Self::NotLeaderWithTerminal => !process.leads_session() && process.field(Field::Terminal) != 0,
            Self::OwnTerminal => process.field(Field::Terminal) == own_terminal,
            Self::Field(field, value) => process.field(*field) == *value,
            Self::Owner(owner, id) => process.owner(*owner) == *id,
            Self::Name(name) => process.name == **name || name.get(..NAME_LENGTH) == Some(&process.name),
            Self::Terminal(name) => {
                let (wanted, terminal) = (name.strip_prefix(b"/dev/").unwrap_or(name), process.terminal());
                let short = terminal.strip_prefix(b"tty").or(terminal.strip_prefix(b"pts/"));
                wanted == terminal || Some(wanted) == short || wanted == b"-" && terminal == b"?"
            }
        }
    }
}

impl Selection {
    pub fn filter(&self, mut processes: Vec<Process>) -> Vec<Process> {
        let (own_id, own_user) = (i64::from(sys::process::id()), sys::user::user_ids().effective);
        let itself = processes.iter().find(|process| process.field(Field::Id) == own_id);
        let own_terminal = itself.map_or(0, |process| process.field(Field::Terminal));
        let has_default = self.criteria.is_empty() || self.takes_all_users || self.takes_detached;
        processes.retain(|process| {
            let terminal = process.field(Field::Terminal);
            let is_at_terminal =
                if self.is_bsd { self.takes_detached || terminal != 0 } else { terminal == own_terminal };
            let is_chosen =
                has_default && is_at_terminal && (self.takes_all_users || process.owner(Owner::User) == own_user)
                    || self.criteria.iter().any(|criterion| criterion.holds(process, own_terminal));
            (is_chosen && (!self.takes_only_running || matches!(process.state, b'R' | b'D'))) != self.is_negated
        });
        processes
    }
}
