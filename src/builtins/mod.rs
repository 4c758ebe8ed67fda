//! The builtins: a file for each or for a small family, and one table of them all.

mod control;
mod declare;
mod evaluate;
mod exec;
mod jobs;
mod set;
mod trap;
mod unset;
mod wait;

pub use set::list_options;

use crate::exec::Builtin;

/// In order of name.
pub const ALL: &[Builtin] = &[
    evaluate::DOT,
    control::COLON,
    Builtin::applet(applets::BRACKET).harmless(),
    control::BREAK,
    control::CONTINUE,
    declare::DECLARE,
    Builtin::applet(applets::ECHO).harmless(),
    evaluate::EVAL,
    exec::EXEC,
    control::EXIT,
    declare::EXPORT,
    Builtin::applet(applets::FALSE).harmless(),
    jobs::JOBS,
    Builtin::applet(applets::KILL),
    evaluate::LET,
    declare::LOCAL,
    control::LOGOUT,
    Builtin::applet(applets::PRINTF).harmless(),
    Builtin::applet(applets::PWD).harmless(),
    declare::READONLY,
    control::RETURN,
    set::SET,
    set::SHIFT,
    set::SHOPT,
    evaluate::SOURCE,
    Builtin::applet(applets::TEST).harmless(),
    trap::TRAP,
    Builtin::applet(applets::TRUE).harmless(),
    declare::TYPESET,
    Builtin::applet(applets::ULIMIT),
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
