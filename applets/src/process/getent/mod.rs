//! `getent`

mod accounts;
mod network;

use crate::context::{Context, Error, Result, failure};
use crate::utility::{Args, Utility, options};
use sys::Status;
use sys::hosts::Family;
use text::bytes;

pub const GETENT: Utility = Utility::new("getent", "[-A] DATABASE [KEY]...", run)
    .about(
        "Print entries of a database of the system, or all of them.\n\
         DATABASE is passwd, group, initgroups, shadow, gshadow, hosts, ahosts, ahostsv4, ahostsv6, services or\n\
         protocols. The status is 2 if a key is not found.",
    )
    .options(OPTIONS)
    .leaves_out("-s --service")
    .statuses(1, 64);

options! {
    enum Opt {
        AnyFamily = "-A --no-addrconfig": "give addresses even of a family that this host has none in",
        NoEncoding = "-i --no-idn": "look names up as they are written, as is always so",
    }
}

const NOT_FOUND: Status = Status(2);
const CANNOT_LIST: Status = Status(3);

/// The entry that is wanted, or `None` for all.
type Key<'a> = Option<&'a [u8]>;

fn run(context: &mut Context, args: &Args) -> Result<()> {
    let [database, keys @ ..] = args.operands() else { return Err(failure!("wrong number of arguments")) };
    if keys.is_empty() {
        let lines = look_up(context, args, database, None)?;
        return context.write(&lines);
    }
    for key in keys {
        match &*look_up(context, args, database, Some(key))? {
            [] => context.set_status(NOT_FOUND),
            lines => context.write(lines)?,
        }
    }
    Ok(())
}

/// The lines of the entries that match.
fn look_up(context: &mut Context, args: &Args, database: &[u8], key: Key<'_>) -> Result<Vec<u8>> {
    let addresses = |name, family| Ok(network::addresses(name, family, args.has(Opt::AnyFamily)));
    let (status, problem) = match (database, key) {
        (b"passwd", _) => return Ok(accounts::users(key)),
        (b"group", _) => return Ok(accounts::groups(key)),
        (b"shadow" | b"gshadow", _) => return accounts::secrets(context, database, key),
        (b"initgroups", Some(user)) => return accounts::memberships(user),
        (b"services" | b"protocols", _) => return network::numbers(context, database, key),
        (b"hosts", Some(key)) => return network::host(context, key),
        (b"ahosts", Some(name)) => return addresses(name, Family::Any),
        (b"ahostsv4", Some(name)) => return addresses(name, Family::V4),
        (b"ahostsv6", Some(name)) => return addresses(name, Family::V6OrMapped),
        (b"hosts" | b"ahosts" | b"ahostsv4" | b"ahostsv6", None) => return network::all_hosts(context),
        (b"initgroups", None) => (CANNOT_LIST, "Enumeration not supported on "),
        _ => (Status::FAILURE, "Unknown database: "),
    };
    context.write_error(&bytes!(problem, database, "\n"))?;
    Err(Error::exit(status))
}

/// Appends a text, and spaces up to a width.
fn push_padded(lines: &mut Vec<u8>, text: &[u8], width: usize) {
    lines.extend_from_slice(text);
    lines.resize(lines.len() + width.saturating_sub(text.len()), b' ');
}
