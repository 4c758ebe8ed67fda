//! `find`
//!
//! The arguments are parsed into a [`Plan`] before anything is written or run. The expression is then evaluated for
//! each entry of the shared walk, which looks at a file only when a test needs more than its name and kind.

mod entry;
mod exec;
mod expression;
mod listing;
mod outputs;
mod parse;
mod primaries;
mod printf;
mod search;
mod values;

use crate::context::{Context, Explain, Result, failure};
use crate::support::quoting;
use crate::utility::{Args, Order, Utility};
use expression::Plan;
use search::{Flow, Search};
use text::bytes;

pub const FIND: Utility = Utility::new("find", "[-H | -L | -P] [PATH]... [EXPRESSION]", run)
    .about(
        "Walk trees of files, and evaluate an expression for each. Without an action, print those it is true of.

Operators: ( )  ! -not  -a -and  -o -or  ,
Options:   -depth -maxdepth N -mindepth N -xdev -follow -daystart -warn -nowarn
           -files0-from FILE -ignore_readdir_race -regextype TYPE
Tests, where +N is more than N, and -N is less:
  -[i]name -[i]path -[i]lname PATTERN   -[i]regex REGEX   -type -xtype bcdpfls
  -size N[cwbkMG] -links N -inum N -samefile FILE -empty -fstype TYPE
  -user -group NAME   -uid -gid N   -nouser -nogroup   -perm [-/]MODE
  -readable -writable -executable   -[acm]time -[acm]min -used N
  -[ac]newer FILE   -newer[aBcm][aBcmt] FILE or DATE   -true -false
Actions:
  -print -print0 -printf FORMAT -ls, and with a FILE first -fprint and so on
  -exec -execdir -ok -okdir COMMAND ;   -exec -execdir COMMAND {} +
  -delete -prune -quit",
    )
    .leaves_out("-D -context")
    .order(Order::Nowhere)
    .restartable();

fn run(context: &mut Context, args: &Args) -> Result<()> {
    let plan = parse::parse(context, args.operands())?;
    let mut search = Search::new(context, &plan)?;
    let searched = match plan.settings.list_of_starts {
        Some(list) => search_listed(context, &mut search, list),
        None => search_given(context, &mut search, &plan),
    };
    context.report(searched)?;
    search.finish(context)
}

fn search_given(context: &mut Context, search: &mut Search, plan: &Plan) -> Result<()> {
    for start in plan.starts.iter().map(|start| &**start).chain(plan.starts.is_empty().then_some(&b"."[..])) {
        if search.walk(context, start)? == Flow::Quit {
            break;
        }
    }
    Ok(())
}

/// `-files0-from`
fn search_listed(context: &mut Context, search: &mut Search, list: &[u8]) -> Result<()> {
    let name = quoting::value(if list == b"-" { b"(standard input)" } else { list });
    let mut input = context.input(list).explain(&|| bytes!("cannot open ", name, " for reading"))?;
    let mut count = 0_usize;
    while let Some(record) = input.line(context, 0).explain(&|| bytes!(name, ": read error"))? {
        count += 1;
        match record.strip_suffix(b"\0").unwrap_or(record) {
            b"" => context.report_error(failure!(name, ":", count, ": invalid zero-length file name"))?,
            start if search.walk(context, start)? == Flow::Quit => break,
            _ => {}
        }
    }
    Ok(())
}

/// Parses arguments that are separated by NULs. That may look at files, but it writes and runs nothing.
#[cfg(fuzzing)]
pub fn fuzz(input: &[u8]) {
    let words: Vec<_> = input.split(|&byte| byte == 0).map(text::Text::new).collect();
    let _ = parse::parse(&mut Context::new(&FIND, &mut crate::OwnProcess), &words);
}
