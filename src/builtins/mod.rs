//! The builtins: a file for each or for a small family, and one table of them all.
//!
//! A builtin is a [`Builtin`] constant, with its name, synopsis, help and function. [`ALL`] lists them in order of
//! name, each with what the interpreter has to know of it. `help`, `type`, `enable`, completion and the manual page all
//! read that table. `echo`, `printf`, `test`, `kill`, `pwd` and `ulimit` are also programs, and so stand in
//! `applets/src/shell`.
//!
//! The function gets the shell and the arguments after the name, and gives a status. For an error it has:
//!
//! - `report_error`, which prints and gives status 1, so that the builtin can go on with its other operands.
//! - `fail_builtin`, `fail_with_usage` and `fail_for_option`, which print and give the `Unwind` that ends the builtin.
//!
//! It prints through the shell and never to descriptor 1, since its output may be captured in memory. A builtin that is
//! marked `in_place` may run in a subshell without a process, and calls `need_process` before an effect that a snapshot
//! cannot undo. `alias.rs` is a short one to start from, and CONTRIBUTING.md shows how to add one.

mod alias;
mod bind;
mod cd;
mod command;
mod complete;
mod control;
mod declare;
mod describe;
mod directory_stack;
mod evaluate;
mod exec;
mod fc;
mod getopts;
mod hash;
mod help;
mod history;
mod job_control;
mod jobs;
mod mapfile;
mod operands;
mod read;
mod report;
mod set;
mod shopt;
mod trap;
mod umask;
mod unset;
mod wait;

pub use shopt::list_options;
pub(crate) use shopt::list_switches;

use crate::exec::Builtin;

/// Whether every byte that could be taken for the letter of an option is one of these.
fn has_no_option_but(args: &[text::Text], letters: &[u8]) -> bool {
    args.iter().filter_map(|arg| arg.strip_prefix(b"-")).flatten().all(|letter| letters.contains(letter))
}

/// In order of name, each with what the interpreter has to know of it.
pub const ALL: &[Builtin] = &[
    evaluate::DOT.in_place().runs_text(),
    control::COLON.in_place().only_prints(|_| true),
    Builtin::applet(applets::BRACKET).in_place(),
    alias::ALIAS,
    job_control::BG,
    bind::BIND.interactive(),
    control::BREAK.in_place(),
    command::BUILTIN.in_place().changes_temporaries().sees_parents_jobs(),
    report::CALLER,
    cd::CD.in_place(),
    command::COMMAND
        .in_place()
        .changes_temporaries()
        .sees_parents_jobs()
        .runs_programs()
        .only_prints(|args| args.first().is_some_and(|first| first == "-v")),
    complete::COMPGEN,
    complete::COMPLETE.interactive(),
    complete::COMPOPT.interactive(),
    control::CONTINUE.in_place(),
    declare::DECLARE.in_place(),
    directory_stack::DIRS,
    job_control::DISOWN,
    Builtin::applet(applets::ECHO).in_place().only_prints(|_| true),
    command::ENABLE,
    evaluate::EVAL.in_place().runs_text(),
    exec::EXEC,
    control::EXIT.in_place(),
    declare::EXPORT.in_place(),
    Builtin::applet(applets::FALSE).in_place(),
    fc::FC.changes_temporaries().interactive(),
    job_control::FG,
    getopts::GETOPTS.in_place(),
    hash::HASH,
    help::HELP,
    history::HISTORY.interactive(),
    jobs::JOBS.sees_parents_jobs(),
    Builtin::applet(applets::KILL).sees_parents_jobs(),
    evaluate::LET.in_place(),
    declare::LOCAL.in_place(),
    control::LOGOUT,
    mapfile::MAPFILE.in_place().changes_temporaries().only_reads(|args| has_no_option_but(args, b"td")),
    directory_stack::POPD,
    Builtin::applet(applets::PRINTF)
        .in_place()
        .only_prints(|args| args.first().is_some_and(|first| !first.starts_with(b"-"))),
    directory_stack::PUSHD,
    Builtin::applet(applets::PWD).in_place(),
    read::READ.in_place().changes_temporaries().only_reads(|args| has_no_option_but(args, b"rad")),
    mapfile::READARRAY.in_place().changes_temporaries().only_reads(|args| has_no_option_but(args, b"td")),
    declare::READONLY.in_place(),
    control::RETURN.in_place(),
    set::SET.in_place(),
    set::SHIFT.in_place(),
    shopt::SHOPT.in_place(),
    evaluate::SOURCE.in_place().runs_text(),
    job_control::SUSPEND,
    Builtin::applet(applets::TEST).in_place(),
    report::TIMES,
    trap::TRAP,
    Builtin::applet(applets::TRUE).in_place(),
    describe::TYPE.in_place().only_prints(|_| true),
    declare::TYPESET.in_place(),
    Builtin::applet(applets::ULIMIT),
    umask::UMASK,
    alias::UNALIAS,
    unset::UNSET.in_place().changes_temporaries(),
    wait::WAIT,
];

#[cfg(test)]
mod tests {
    use super::ALL;

    #[test]
    fn the_table_is_sorted_and_every_builtin_has_help() {
        assert!(ALL.is_sorted_by(|one, next| one.name < next.name));
        assert!(ALL.iter().all(|builtin| !builtin.help.is_empty()));
    }
}
