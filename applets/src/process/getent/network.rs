//! The databases of hosts, services and protocols.

use super::{Key, push_padded};
use crate::context::{Context, Result};
use crate::support::network_table;
use sys::hosts::{self, Family, Host};
use text::{Text, append, bytes};

const ADDRESS_WIDTH: usize = 15;
const NAME_WIDTH: usize = 21;

/// The host at an address, or the addresses of a name: those of IPv6 if it has any.
pub fn host(context: &mut Context, key: &[u8]) -> Result<Vec<u8>> {
    let address = hosts::parse_address(key);
    let host = match address.clone() {
        Some(address) => hosts::name_of(&address).map(|name| Host { canonical_name: name, addresses: vec![address] }),
        None => hosts::resolve(key, Family::V6).or_else(|_| hosts::resolve(key, Family::V4)).ok(),
    };
    let mut lines = Vec::new();
    let Some(Host { canonical_name, addresses }) = host else { return Ok(lines) };
    for found in addresses {
        let mut names = network_table::host_aliases(context, &found, &canonical_name)?;
        names.insert(0, Text::new(&canonical_name));
        if address.is_none() && !names.iter().any(|name| name.eq_ignore_ascii_case(key)) {
            names.push(key.into());
        }
        push_entry(&mut lines, &found, ADDRESS_WIDTH, &names);
    }
    Ok(lines)
}

/// The entries of `/etc/hosts` that are good for IPv4.
pub fn all_hosts(context: &mut Context) -> Result<Vec<u8>> {
    let mut lines = Vec::new();
    for entry in network_table::read(context, b"/etc/hosts")? {
        match hosts::parse_address(&entry[0]).as_deref() {
            Some(b"::1") => push_entry(&mut lines, b"127.0.0.1", ADDRESS_WIDTH, &entry[1..]),
            Some(address) if !address.contains(&b':') => push_entry(&mut lines, address, ADDRESS_WIDTH, &entry[1..]),
            _ => {}
        }
    }
    Ok(lines)
}

/// Each address of a name, with each kind of socket.
pub fn addresses(name: &[u8], family: Family, takes_unreachable: bool) -> Vec<u8> {
    let mut lines = Vec::new();
    let resolve = if takes_unreachable { hosts::resolve } else { hosts::resolve_reachable };
    let Ok(mut host) = resolve(name, family) else { return lines };
    for address in &host.addresses {
        for kind in [" STREAM ", " DGRAM  ", " RAW    "] {
            push_padded(&mut lines, address, ADDRESS_WIDTH);
            append!(&mut lines, kind, std::mem::take(&mut host.canonical_name), "\n");
        }
    }
    lines
}

/// `services` or `protocols`, whose entries are a name, a number, and more names. A service's number, and its key, may
/// end in `/PROTOCOL`.
pub fn numbers(context: &mut Context, database: &[u8], key: Key<'_>) -> Result<Vec<u8>> {
    let mut lines = Vec::new();
    for entry in network_table::read(context, &bytes!("/etc/", database))? {
        let is_match = |key| {
            let ((wanted, wanted_protocol), (number, protocol)) = (split_protocol(key), split_protocol(&entry[1]));
            (wanted == number || entry.iter().any(|name| **name == *wanted))
                && (wanted_protocol.is_none() || wanted_protocol == protocol)
        };
        if key.is_none_or(|key| lines.is_empty() && is_match(key)) {
            push_entry(&mut lines, &entry[0], NAME_WIDTH, &entry[1..]);
        }
    }
    Ok(lines)
}

fn split_protocol(word: &[u8]) -> (&[u8], Option<&[u8]>) {
    let mut parts = word.splitn(2, |&byte| byte == b'/');
    (parts.next().unwrap_or_default(), parts.next())
}

fn push_entry(lines: &mut Vec<u8>, first: &[u8], width: usize, others: &[Text]) {
    push_padded(lines, first, width);
    append!(lines, " ", Text::join(others, b" "), "\n");
}
