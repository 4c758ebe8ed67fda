//! The options of `env` that block, ignore and reset signals. For each signal, the last option that names it counts.

use super::{Opt, trace};
use crate::context::{Context, Result, failure};
use crate::support::{signal, signal_operand};
use crate::utility::Args;
use sys::Errno;
use sys::signal::{self as system, Disposition};
use text::bytes;

const UNCHANGEABLE: [i32; 2] = [rustix::process::Signal::KILL.as_raw(), system::SIGSTOP];

/// What is to become of each signal, by its number.
pub struct Changes([Change; system::COUNT]);

#[derive(Clone, Copy, Default)]
struct Change {
    ignores: Option<bool>,
    blocks: Option<bool>,
    /// Only then is it an error that the action of the signal cannot be changed.
    is_named: bool,
}

impl Changes {
    pub fn read(args: &Args) -> Result<Self> {
        let mut changes = Self([Change::default(); system::COUNT]);
        for (option, list) in args.options_as_given() {
            let (ignores, blocks) = match option {
                Opt::Block => (None, Some(true)),
                Opt::Default => (Some(false), Some(false)),
                Opt::Ignore => (Some(true), None),
                _ => continue,
            };
            for number in list.map_or_else(|| Ok(all().collect()), parse_list)? {
                let change = &mut changes.0[number as usize];
                change.blocks = blocks.or(change.blocks);
                if ignores.is_some() {
                    (change.ignores, change.is_named) = (ignores, list.is_some());
                }
            }
        }
        Ok(changes)
    }

    pub fn apply(&self, context: &mut Context, args: &Args) -> Result<()> {
        let numbered = || (0..).zip(&self.0);
        let described = |number| bytes!(signal_operand::name(number), " (", number, ")");
        for (number, change) in numbered() {
            let Some(ignores) = change.ignores else { continue };
            let fails = UNCHANGEABLE.contains(&number);
            if fails && change.is_named {
                return Err(failure!("failed to set signal action for signal ", number, ": ", Errno::INVAL));
            }
            system::set_disposition(number, if ignores { Disposition::Ignore } else { Disposition::Default });
            let (action, remark) =
                (if ignores { "IGNORE" } else { "DEFAULT" }, if fails { " (failure ignored)" } else { "" });
            trace(context, args, &|| bytes!("Reset signal ", described(number), " to ", action, remark))?;
        }
        for (number, change) in numbered() {
            let Some(blocks) = change.blocks else { continue };
            system::set_blocked(number, blocks);
            let state = if blocks { "BLOCK" } else { "UNBLOCK" };
            trace(context, args, &|| bytes!("signal ", described(number), " mask set to ", state))?;
        }
        if args.has(Opt::List) { list_handling(context) } else { Ok(()) }
    }
}

fn all() -> impl Iterator<Item = i32> {
    (1..=signal::LAST).filter(|&number| signal::name(number).is_some())
}

fn parse_list(list: &[u8]) -> Result<Vec<i32>> {
    let mut numbers = Vec::new();
    for word in list.split(|&byte| byte == b',').filter(|word| !word.is_empty()) {
        match signal_operand::parse(word)? {
            0 => return Err(signal_operand::invalid(word)),
            number => numbers.push(number),
        }
    }
    Ok(numbers)
}

fn list_handling(context: &mut Context) -> Result<()> {
    for number in all() {
        let handling = match (system::is_blocked(number), system::is_ignored(number)) {
            (false, false) => continue,
            (true, false) => "BLOCK",
            (false, true) => "IGNORE",
            (true, true) => "BLOCK,IGNORE",
        };
        let mut name = signal_operand::name(number);
        name.resize(10, b' ');
        context.write_error(&bytes!(name, if number < 10 { " ( " } else { " (" }, number, "): ", handling, "\n"))?;
    }
    Ok(())
}
