//! `hostname`

use crate::context::{Caught, Context, Result, failure, misuse};
use crate::support::{network_table, quoting};
use crate::utility::{Args, Utility, options};
use sys::Errno;
use sys::hosts::{self, Family};
use text::{Text, append, bytes};

pub const HOSTNAME: Utility = Utility::new("hostname", "[-a|-A|-d|-f|-i|-I|-s]\n[-b] NAME\n[-b] -F FILE", run)
    .about("Print the name of this host, or set it.")
    .options(OPTIONS)
    .leaves_out("-y --yp --nis")
    .statuses(1, 255)
    .in_shell();

options! {
    enum Opt {
        Short = "-s --short": "the name up to its first dot",
        Full = "-f --fqdn --long": "the canonical name",
        Domain = "-d --domain": "what follows the first dot of that",
        Aliases = "-a --alias": "the other names in /etc/hosts",
        Addresses = "-i --ip-address": "the addresses that the name stands for",
        AllAddresses = "-I --all-ip-addresses": "the addresses of the interfaces",
        AllNames = "-A --all-fqdns": "the names of those",
        File = "-F --file=FILE": "set the name that a file holds",
        Boot = "-b --boot": "if it holds none, keep the name, or else set localhost",
    }
}

const QUERIES: [Opt; 7] =
    [Opt::Short, Opt::Full, Opt::Domain, Opt::Aliases, Opt::Addresses, Opt::AllAddresses, Opt::AllNames];

fn run(context: &mut Context, args: &Args) -> Result<()> {
    let name = sys::process::host_name();
    match (args.last_of(&QUERIES), args.value(Opt::File), args.operands()) {
        (None, None, []) => context.write_line(&name),
        (Some(Opt::Short), None, []) => context.write_line(name.split(|&byte| byte == b'.').next().unwrap_or_default()),
        (Some(query), None, []) => print_resolved(context, query, &name),
        (None, None, [new]) => set(new),
        (None, Some(path), []) => {
            let contents = match context.read_file(path).caught()? {
                Err(_) if args.has(Opt::Boot) => Vec::new(),
                contents => contents?,
            };
            let mut lines = contents.split(|&byte| byte == b'\n');
            match lines.find(|line| !line.is_empty() && !line.starts_with(b"#")) {
                None if args.has(Opt::Boot) => {
                    set(if name.is_empty() || name == b"(none)" { b"localhost" } else { &name })
                }
                line => set(line.unwrap_or_default()),
            }
        }
        (.., [.., extra]) => Err(misuse!("extra operand ", quoting::value(extra))),
        (.., []) => Err(misuse!("cannot both print and set the name")),
    }
}

fn print_resolved(context: &mut Context, query: Opt, name: &[u8]) -> Result<()> {
    // The resolver may wait for the network.
    context.need_process()?;
    if matches!(query, Opt::AllAddresses | Opt::AllNames) {
        for address in hosts::own_addresses()? {
            if let Some(word) = if query == Opt::AllNames { hosts::name_of(&address) } else { Some(address) } {
                append!(context.buffer(), word, " ");
            }
        }
        return context.write(b"\n");
    }
    let host = hosts::resolve(name, Family::Any).map_err(|reason| failure!(reason))?;
    let line = match query {
        Opt::Full => host.canonical_name,
        Opt::Domain => match host.canonical_name.splitn(2, |&byte| byte == b'.').nth(1) {
            Some(domain) => domain.to_vec(),
            None => return Ok(()),
        },
        Opt::Aliases => {
            let address = host.addresses.iter().find(|address| !address.contains(&b':')).cloned().unwrap_or_default();
            bytes!(Text::join(&network_table::host_aliases(context, &address, &host.canonical_name)?, b" "))
        }
        _ => host.addresses.join(&b' '),
    };
    context.write_line(&line)
}

fn set(name: &[u8]) -> Result<()> {
    let name = name.trim_ascii();
    let is_label = |label: &[u8]| {
        let ends = [label.first(), label.last()];
        ends.iter().all(|end| end.is_some_and(u8::is_ascii_alphanumeric))
            && label.iter().all(|&byte| byte.is_ascii_alphanumeric() || byte == b'-')
    };
    if !name.split(|&byte| byte == b'.').all(is_label) {
        return Err(failure!("the specified hostname is invalid"));
    }
    rustix::system::sethostname(name).map_err(|errno| match errno {
        Errno::PERM => failure!("you must be root to change the host name"),
        Errno::INVAL => failure!("name too long"),
        other => other.into(),
    })
}
