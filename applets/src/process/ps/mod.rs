//! `ps`
//!
//! It has two syntaxes, which may be mixed: POSIX's, with a dash, and BSD's, without. Any word of BSD's also brings in
//! BSD's choice of processes and of columns.

mod columns;
mod order;
mod request;
mod selection;
mod snapshot;
mod table;

use crate::context::{Context, Result};
use crate::utility::{Args, Utility, options};
use columns::Facts;
use request::Request;
use snapshot::Machine;
use sys::Status;

pub const PS: Utility = Utility::new("ps", "[OPTION]... [BSD-OPTIONS] [PID]...", run)
    .about(
        "List processes; by default, those of this user at this terminal.\n\
         BSD's options have no dash: a (of all users), x (also without a terminal), T (at this terminal), r (running),\n\
         u, l and j (sets of columns), c (names only), e (with the environment), f (as a tree), h (no headers), w, and\n\
         with a list o, O, p, t, U and k (--sort).",
    )
    .options(OPTIONS)
    .leaves_out("-c -L -m -M -P -T -Z --context --cumulative --headers --lines --rows")
    .rewrite(request::drop_mistaken_dash);

options! {
    enum Opt {
        All = "-A -e": "all processes",
        WithTerminal = "-a": "all with a terminal, but for the leaders of sessions",
        NotLeaders = "-d": "all but the leaders of sessions",
        Others = "-N --deselect": "all but those that are chosen",
        Ids = "-p -q --pid --quick-pid=LIST": "by id",
        Parents = "--ppid=LIST": "by the id of the parent",
        Names = "-C=LIST": "by name",
        Users = "-u --user=LIST": "by effective user",
        RealUsers = "-U --User=LIST": "by real user",
        Groups = "--group=LIST": "by effective group",
        RealGroups = "-G --Group=LIST": "by real group",
        Sessions = "-s --sid=LIST": "by session",
        SessionsOrGroups = "-g=LIST": "by session, or by the name of the effective group",
        Terminals = "-t --tty=LIST": "by terminal",
        Columns = "-o --format=LIST": "these columns, each NAME[:WIDTH][=HEADER]",
        MoreColumns = "-O=LIST": "these, and the usual ones",
        Full = "-f": "more columns",
        ExtraFull = "-F": "yet more",
        Long = "-l": "the long format",
        NoFlags = "-y": "with -l, the resident size in place of the flags",
        Jobs = "-j": "groups and sessions",
        Indented = "-H": "indent children",
        Forest = "--forest": "draw a tree",
        Sort = "--sort=LIST": "sort by these columns, downwards after a -",
        NoHeaders = "--no-headers --no-header --no-heading --no-headings": "print no headers",
        Wide = "-w": "cut lines later, or if given twice, never",
        Width = "--cols --columns --width=COUNT": "cut lines here",
    }
}

fn run(context: &mut Context, args: &Args) -> Result<()> {
    let request = Request::read(args)?;
    let machine = Machine::read(context)?;
    let processes = request.selection.filter(snapshot::processes(context, request.shows_environment)?);
    context.set_status(Status::from(!processes.is_empty()));
    let mut facts = Facts::new(machine);
    let rows = order::arrange(context, &mut facts, &request, &processes)?;
    table::print(context, &mut facts, &request, &rows)
}
