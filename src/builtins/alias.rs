//! `alias` and `unalias`

use crate::exec::{Builtin, Shell};
use crate::state::Flow;
use sys::Status;
use text::scan::ByteSet;
use text::{Text, bytes, quote};

pub const ALIAS: Builtin = Builtin::regular("alias", "[-p] [name[=value] ... ]", alias).declaration().help(
    "Define or show aliases.\n\n\
     NAME=VALUE defines one, and NAME shows it. If a VALUE ends in a space, the\n\
     word after it may be an alias too. Scripts need `shopt -s expand_aliases'.\n\n\
     -p  show all aliases, as with no operand",
);

pub const UNALIAS: Builtin =
    Builtin::regular("unalias", "[-a] name [name ...]", unalias).help("Remove aliases.\n\n-a  remove them all");

const NOT_IN_NAMES: ByteSet = ByteSet::of(b" \t\n()<>;&|\"'`\\$/");

fn alias(shell: &mut Shell, args: &[Text]) -> Flow {
    let (letters, operands) = shell.flags(args, "p")?;
    let is_reusable = letters.has(b'p') || !shell.is_posix();
    if operands.is_empty() || letters.has(b'p') {
        let mut names: Vec<_> = shell.aliases.iter().map(|(name, _)| name.clone()).collect();
        names.sort_unstable();
        for name in &names {
            show(shell, name, is_reusable)?;
        }
    }
    shell.for_each_operand(operands, &mut |shell, operand| {
        let Some(equals) = memchr::memchr(b'=', operand).filter(|&equals| equals > 0) else {
            return show(shell, operand, is_reusable);
        };
        let name = &operand[..equals];
        if NOT_IN_NAMES.find(name).is_some() {
            return Ok(shell.report_error(&bytes!("`", name, "': invalid alias name")));
        }
        *shell.aliases.entry(name) = operand[equals + 1..].into();
        Ok(Status::SUCCESS)
    })
}

fn show(shell: &mut Shell, name: &[u8], is_reusable: bool) -> Flow {
    let Some(value) = shell.aliases.get(name) else { return Ok(shell.not_found(name)) };
    let command = match name {
        _ if !is_reusable => "",
        [b'-', ..] => "alias -- ",
        _ => "alias ",
    };
    shell.print(&bytes!(command, name, "=", quote::single(value), "\n"))
}

fn unalias(shell: &mut Shell, args: &[Text]) -> Flow {
    let (letters, names) = shell.flags(args, "a")?;
    if letters.has(b'a') {
        shell.aliases.clear();
        return Ok(Status::SUCCESS);
    }
    if names.is_empty() {
        return Err(shell.fail_with_usage());
    }
    shell.for_each_operand(names, &mut |shell, name| {
        Ok(if shell.aliases.remove(name) { Status::SUCCESS } else { shell.not_found(name) })
    })
}
