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
    evaluate::DOT,
    control::COLON,
    Builtin::applet(applets::BRACKET),
    alias::ALIAS,
    job_control::BG,
    bind::BIND,
    control::BREAK,
    command::BUILTIN,
    report::CALLER,
    cd::CD,
    command::COMMAND,
    complete::COMPGEN,
    complete::COMPLETE,
    complete::COMPOPT,
    control::CONTINUE,
    declare::DECLARE,
    directory_stack::DIRS,
    job_control::DISOWN,
    Builtin::applet(applets::ECHO),
    command::ENABLE,
    evaluate::EVAL,
    exec::EXEC,
    control::EXIT,
    declare::EXPORT,
    Builtin::applet(applets::FALSE),
    fc::FC,
    job_control::FG,
    getopts::GETOPTS,
    hash::HASH,
    help::HELP,
    history::HISTORY,
    jobs::JOBS,
    Builtin::applet(applets::KILL),
    evaluate::LET,
    declare::LOCAL,
    control::LOGOUT,
    mapfile::MAPFILE,
    directory_stack::POPD,
    Builtin::applet(applets::PRINTF),
    directory_stack::PUSHD,
    Builtin::applet(applets::PWD),
    read::READ,
    mapfile::READARRAY,
    declare::READONLY,
    control::RETURN,
    set::SET,
    set::SHIFT,
    shopt::SHOPT,
    evaluate::SOURCE,
    job_control::SUSPEND,
    Builtin::applet(applets::TEST),
    report::TIMES,
    trap::TRAP,
    Builtin::applet(applets::TRUE),
    describe::TYPE,
    declare::TYPESET,
    Builtin::applet(applets::ULIMIT),
    umask::UMASK,
    alias::UNALIAS,
    unset::UNSET,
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
