//! The builtins: a file for each or for a small family, and one table of them all.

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

use crate::exec::Builtin;

/// In order of name.
pub const ALL: &[Builtin] = &[
    evaluate::DOT.in_place(),
    control::COLON.in_place(),
    Builtin::applet(applets::BRACKET).in_place(),
    alias::ALIAS,
    job_control::BG,
    bind::BIND,
    control::BREAK.in_place(),
    command::BUILTIN.in_place(),
    report::CALLER,
    cd::CD.in_place(),
    command::COMMAND.in_place(),
    complete::COMPGEN,
    complete::COMPLETE,
    complete::COMPOPT,
    control::CONTINUE.in_place(),
    declare::DECLARE.in_place(),
    directory_stack::DIRS,
    job_control::DISOWN,
    Builtin::applet(applets::ECHO).in_place(),
    command::ENABLE,
    evaluate::EVAL.in_place(),
    exec::EXEC,
    control::EXIT.in_place(),
    declare::EXPORT.in_place(),
    Builtin::applet(applets::FALSE).in_place(),
    fc::FC,
    job_control::FG,
    getopts::GETOPTS.in_place(),
    hash::HASH,
    help::HELP,
    history::HISTORY,
    jobs::JOBS,
    Builtin::applet(applets::KILL),
    evaluate::LET.in_place(),
    declare::LOCAL.in_place(),
    control::LOGOUT,
    mapfile::MAPFILE.in_place(),
    directory_stack::POPD,
    Builtin::applet(applets::PRINTF).in_place(),
    directory_stack::PUSHD,
    Builtin::applet(applets::PWD).in_place(),
    read::READ.in_place(),
    mapfile::READARRAY.in_place(),
    declare::READONLY.in_place(),
    control::RETURN.in_place(),
    set::SET.in_place(),
    set::SHIFT.in_place(),
    shopt::SHOPT.in_place(),
    evaluate::SOURCE.in_place(),
    job_control::SUSPEND,
    Builtin::applet(applets::TEST).in_place(),
    report::TIMES,
    trap::TRAP,
    Builtin::applet(applets::TRUE).in_place(),
    describe::TYPE.in_place(),
    declare::TYPESET.in_place(),
    Builtin::applet(applets::ULIMIT),
    umask::UMASK,
    alias::UNALIAS,
    unset::UNSET.in_place(),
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
